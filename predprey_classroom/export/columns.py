"""Which column takes the grades, and out of how many points. Neither is ever guessed."""

import math
import re
from collections.abc import Sequence

from ..errors import UserError
from ..lms import Column, Gradesheet
from ..people.spelling import plain, words


def grade_column(sheet: Gradesheet, unit: str, asked: str | None) -> Column:
    if asked is None and sheet.default and sheet.system.has_maximum:
        column = sheet.default
    else:
        candidates = _asked_for(sheet, asked) if asked else _named_for(sheet.columns, unit)
        column = _sole(
            sheet, candidates or [sheet.default] * bool(not asked and sheet.default), asked
        )
    if column.unfit:
        raise UserError(
            f"The column {sheet.titles[column.index]!r} of {sheet.table.file} {column.unfit}, so a "
            "number of points would be misread. Set it to points in your LMS and download the "
            "file again, or choose another with --column."
        )
    return column


def _asked_for(sheet: Gradesheet, asked: str) -> list[Column]:
    titled = [(one, sheet.titles[one.index]) for one in sheet.columns]
    return (
        [one for one, title in titled if title.strip() == asked.strip()]
        or [one for one, title in titled if plain(asked) in (plain(title), plain(one.label))]
        or [one for one, title in titled if _holds(title, asked)]
    )


def _named_for(columns: Sequence[Column], unit: str) -> list[Column]:
    number, _, topic = unit.partition("_")
    spelled = [f"{int(number)} {topic}"] if number.isdigit() and topic else []
    exact = [one for one in columns if plain(one.label) == plain(unit)]
    found = exact or [
        one
        for one in columns
        if any(_holds(one.label, name) for name in (unit, *spelled))
        or (spelled and plain(one.label) == plain(topic))
    ]
    return [one for one in found if not one.unfit] or found


def _holds(title: str, phrase: str) -> bool:
    """As whole words: 01_euler is not in 101_euler."""
    return bool(words(phrase)) and f" {' '.join(words(phrase))} " in f" {' '.join(words(title))} "


def _sole(sheet: Gradesheet, candidates: Sequence[Column | None], asked: str | None) -> Column:
    found = list(filter(None, candidates))
    if len(found) == 1:
        return found[0]
    file = sheet.table.file
    choices = " | ".join(sheet.titles[one.index] for one in found or sheet.columns)
    if not choices:
        raise UserError(
            f"{file} has no column that could take grades, so --column cannot name one. Make the "
            "assignment in your LMS and download the file again, or give no file for a plain CSV."
        )
    wanted = repr(asked) if asked else "the unit's name"
    cause = f"Several columns of {file} fit" if found else f"No column of {file} fits"
    raise UserError(f"{cause} {wanted}. Say with --column which one takes the grades: {choices}.")


def maximum_of(
    sheet: Gradesheet, column: Column, row: int, unit: str, given: float | None
) -> float:
    """`given` is the instructor's word for it. 0 means that the sheet has no scale of its own."""
    title, text = sheet.titles[column.index], column.maximum(sheet.row(row))
    stated = read_number(text)
    if given and stated and not math.isclose(given, stated):
        raise UserError(
            f"--out-of is {given:g}, but {sheet.table.file} has {title!r} out of {text}."
        )
    if most := given or stated:
        return most
    if stated == 0:
        raise UserError(
            f"The column {title!r} of {sheet.table.file} is worth 0 points, so no grade fits in "
            "it. Set its points in your LMS and download the file again, choose another with "
            "--column, or, if it is for extra credit, give its scale with --out-of."
        )
    # In a sheet of no known LMS, a number in the title may be a maximum that is not understood.
    is_bare = not ("%" in title or re.search(r"\d|percent", plain(title).replace(plain(unit), "")))
    if not sheet.system.has_maximum and not text and is_bare:
        return 0
    found = f"gives {text!r} as" if text else "does not give"
    in_the_lms = ", or set the assignment's points in your LMS and download the file again"
    raise UserError(
        f"{sheet.table.file} {found} the maximum of {title!r} in a form that can be trusted, so "
        "the grades cannot be scaled. Give it with --out-of"
        f"{in_the_lms * sheet.system.has_maximum}."
    )


def read_number(text: str) -> float | None:
    """A maximum as an LMS writes it: 100, 100.00, 20,00, 1,000.00 or 1.000,00."""
    text = re.sub(r"[\s']", "", text)
    if found := re.fullmatch(r"(\d{1,3}(?:([.,])\d{3})+|\d+)(?:(?!\2)[.,](\d+))?", text):
        whole, mark, fraction = found.groups()
        # 100.000 has three decimals, and 1,000 is a thousand: no assignment is out of 100,000.
        if mark and fraction is None and len(whole) > 5 and whole.count(mark) == 1:
            return float(whole.replace(mark, "."))
        if mark == "." and fraction is None:
            return None  # 1.000 is one or a thousand
        return float(f"{re.sub('[.,]', '', whole)}.{fraction or 0}")
    return None
