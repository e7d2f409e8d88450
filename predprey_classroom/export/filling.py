"""Fills grades into the gradebook or worksheet that the instructor downloaded from their LMS."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..errors import UserError, coded, counted, some
from ..lms import Column, Gradesheet
from ..people.directory import Directory
from ..people.person import Person
from ..people.spelling import names_clash
from ..reports.tables import csv_text, number
from ..totals.student_row import StudentRow
from .columns import grade_column, maximum_of, read_number
from .proofreading import proofread
from .rows import Placed, Placing, place

_NOT_POINTS = re.compile(r"[A-F][+-]?|(in)?complete|pass(ed)?|fail(ed)?|[\d.,]+\s*%", re.I)
_HOW_TO_MATCH = "Give `grade` a --roster with both ids, or set `owners` in predprey.toml."
_MATCHES = {
    "matched-by-name": "Matched by name alone, so check them",
    "unconfirmed-id": "Matched by a number that may be another system's, with no name to "
    "confirm it",
    "shared-with-group": "Given their group's grade",
    "other-name": "Matched by id, under another name (for group work, give a roster with a "
    "`group` column)",
}


@dataclass(frozen=True)
class Export:
    content: bytes
    filled: int
    summary: list[str]
    warnings: list[str]
    placing: Placing = field(default_factory=Placing)


@dataclass(frozen=True)
class Grades:
    """What goes into one column: a unit's totals, or the sums of several."""

    name: str
    most: float
    everyone: Sequence[StudentRow]
    dropped: Sequence[Person] = ()
    missing_as_zero: bool = False


def plain_export(grades: Grades) -> Export:
    most, everyone = number(grades.most), grades.everyone
    totals = [0 if one.is_missing and grades.missing_as_zero else one.total for one in everyone]
    rows = [
        (one.student, one.name, one.status, number(total), most)
        for one, total in zip(everyone, totals, strict=True)
    ]
    text = csv_text([("student_id", "name", "status", "total", "total_max"), *rows])
    summary = [f"Column: total. Scale: out of {most}, as in the unit."]
    return Export(text.encode(), len(totals) - totals.count(None), summary, [])


def fill_in(
    sheet: Gradesheet, ours: Grades, asked: str | None = None, out_of: float | None = None
) -> Export:
    column = grade_column(sheet, ours.name, asked)
    placing = place(sheet, ours.everyone, ours.name)
    cells = {row: sheet.row(row)[column.index].strip() for row in sheet.people}
    if worded := [cell for cell in cells.values() if _NOT_POINTS.fullmatch(cell)]:
        raise UserError(
            f"The column {sheet.titles[column.index]!r} holds grades such as {worded[0]!r}, so it "
            "is on a scale and not in points. Set it to points in your LMS, or give --column."
        )
    kept = {row for row, cell in cells.items() if cell.casefold() in sheet.system.kept_cells}
    kept |= set(sheet.locked)
    scored = {row: one for row, one in placing.rows.items() if one.student_row.total is not None}
    if not scored:
        raise UserError(
            f"No graded student matches a row of {sheet.table.file}: {some(placing.unplaced, 3)}. "
            f"Is it this assignment's file? If it is: {_HOW_TO_MATCH}"
        )
    dropped = _rows_of(sheet, ours.dropped, ours.name) - placing.rows.keys()
    empty = {row for row, cell in cells.items() if cell in ("", "-")} - kept - dropped
    zeros = _zeros(sheet, ours, placing, empty) if ours.missing_as_zero else {}
    scored |= zeros
    stated = {row: maximum_of(sheet, column, row, ours.name, out_of) for row in scored}
    maxima = {row: most or ours.most for row, most in stated.items()}
    mark = _decimal_mark(sheet, column)
    grades = {
        row: _scaled(one.student_row.total or 0, ours.most, maxima[row]).replace(".", mark)
        for row, one in scored.items()
        if row not in kept
    }
    content = sheet.system.fill_in(sheet, column, grades)
    proofread(content, sheet, column, {row: scored[row] for row in grades}, maxima)

    replaced = [r for r in grades if read_number(cells[r]) not in (None, read_number(grades[r]))]
    scales = " or ".join(sorted(set(map(number, maxima.values()))))
    summary = [
        f"Column: {sheet.titles[column.index]}",
        f"Scale: out of {number(ours.most)} here, and {scales} in {sheet.table.file}"
        + ("." if all(stated.values()) else ", which gives no maximum. To scale, give --out-of."),
        f"Rows: {len(grades)} filled in ({counted(len(replaced), 'earlier grade')} replaced), "
        f"{len(kept)} excused or locked, {len(cells) - len(grades) - len(kept)} left as "
        "they were.",
    ]
    if zeros:
        named = some([one.person.label for one in zeros.values()], len(zeros))
        summary.append(f"Given 0, since nothing was handed in: {named}.")
    if dropped:
        named = some([sheet.people[row].label for row in sorted(dropped)], 50)
        summary.append(f"Left as they were, since they are no longer on the roster: {named}.")
    left = [
        row
        for row, cell in cells.items()
        if read_number(cell) is not None and row not in {*grades, *dropped}
    ]
    warnings = [*sheet.warnings, *_warnings(sheet, placing, sorted(kept & scored.keys()), left)]
    return Export(content, len(grades), summary, warnings, placing)


def _rows_of(sheet: Gradesheet, people: Sequence[Person], unit: str) -> set[int]:
    directory = Directory(sheet.people.values(), unit)
    found = {one for person in people for one in directory.find(person).people}
    return {row for row, person in sheet.people.items() if person in found}


def _zeros(sheet: Gradesheet, ours: Grades, placing: Placing, empty: set[int]) -> dict[int, Placed]:
    """Only when all the work has found its row is a row with no work known to be missing."""
    if unsure := placing.unplaced + [one.label for one in ours.everyone if one.is_contested]:
        raise UserError(
            f"--missing-as-zero could give 0 to a student who did hand in, because this work has "
            f"no row of {sheet.table.file}: {some(unsure)}. {_HOW_TO_MATCH}"
        )
    return {
        row: Placed(StudentRow(person.keys[0], person.name), person, "id")
        for row, person in sheet.people.items()
        if row in empty and (row not in placing.rows or placing.rows[row].student_row.is_missing)
    }


def _scaled(total: float, ours: float, theirs: float) -> str:
    return number(min(total * theirs / (ours or 1), math.floor(100 * theirs + 1e-6) / 100))


def _decimal_mark(sheet: Gradesheet, column: Column) -> str:
    """The LMS reads numbers as it writes them."""
    rows = [sheet.row(row) for row in sheet.people]
    numbers = (cell for row in rows for cell in (column.maximum(row), row[column.index]))
    return "," if any(re.search(r"\d,(\d\d?|\d{4,})$", cell.strip()) for cell in numbers) else "."


def _warnings(
    sheet: Gradesheet, placing: Placing, kept: list[int], left: list[int]
) -> Iterator[str]:
    placed = list(placing.rows.values())
    if placing.unplaced:
        yield coded(
            "no-row",
            f"No row of {sheet.table.file} matches, so there is no grade for: "
            f"{some(placing.unplaced, 50)}. {_HOW_TO_MATCH}",
        )
    for code, text in _MATCHES.items():
        if found := [one for one in placed if code in _doubts(one)]:
            listed = [f"{_named(one).label} -> {one.person.label}" for one in found]
            yield coded(code, f"{text}: {some(listed, len(listed))}.")
    for code, text, rows in (
        ("excused", "Excused, not assigned or locked in the LMS, so their cell was kept", kept),
        ("earlier-grade", "The LMS's earlier grade was left in place for", left),
    ):
        if rows:
            yield coded(code, f"{text}: {some([sheet.people[row].label for row in rows], 50)}.")


def _named(placed: Placed) -> Person:
    assert placed.student_row.owner
    return placed.student_row.owner.named


def _doubts(placed: Placed) -> Iterator[str]:
    named = _named(placed)
    if placed.by in ("name", "group", "share"):
        yield "matched-by-name" if placed.by == "name" else "shared-with-group"
    if placed.by == "id" and named.unsure and not (named.issuer or placed.person.name):
        yield "unconfirmed-id"
    if placed.by == "id" and names_clash(placed.student_row.name, placed.person.name):
        yield "other-name"
