"""Fills grades into the gradebook or worksheet that the instructor downloaded from their LMS."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..assignment import Assignment
from ..errors import Slip, counted, some
from ..lms import Column, Gradesheet
from ..people.person import Person
from ..people.spelling import names_clash
from ..reports.tables import csv_text, number
from ..standings.standing import Standing
from .columns import grade_column, maximum_of, read_number
from .proofreading import proofread
from .rows import Placed, Placing, place

_NOT_POINTS = re.compile(r"[A-F][+-]?|(in)?complete|pass(ed)?|fail(ed)?|[\d.,]+\s*%", re.I)
_HOW_TO_MATCH = "Give `grade` a --roster with both ids, or set `owners` in predprey.toml."


@dataclass(frozen=True)
class Export:
    content: bytes
    filled: int
    summary: list[str]
    warnings: list[str]
    placing: Placing = field(default_factory=Placing)


def plain_export(everyone: Sequence[Standing], assignment: Assignment) -> Export:
    most = number(assignment.total_max)
    totals = [one.total for one in everyone]
    rows = [(one.student, one.name, one.status, number(one.total), most) for one in everyone]
    text = csv_text([("student_id", "name", "status", "total", "total_max"), *rows])
    summary = [f"Column: total. Scale: out of {most}, as in the unit."]
    return Export(text.encode(), len(totals) - totals.count(None), summary, [])


def fill_in(
    sheet: Gradesheet,
    everyone: Sequence[Standing],
    assignment: Assignment,
    asked: str | None = None,
    out_of: float | None = None,
) -> Export:
    column = grade_column(sheet, assignment.unit, asked)
    placing = place(sheet, everyone, assignment.unit)
    cells = {row: sheet.row(row)[column.index].strip() for row in sheet.people}
    if worded := [cell for cell in cells.values() if _NOT_POINTS.fullmatch(cell)]:
        raise Slip(
            f"The column {sheet.titles[column.index]!r} holds grades such as {worded[0]!r}, so it "
            "is on a scale and not in points. Set it to points in your LMS, or give --column."
        )
    kept = {row for row, cell in cells.items() if cell.casefold() in sheet.system.kept_cells}
    kept |= set(sheet.locked)
    scored = {row: one for row, one in placing.rows.items() if one.standing.total is not None}
    if not scored:
        raise Slip(
            f"No graded student matches a row of {sheet.table.file}: {some(placing.unplaced, 3)}. "
            f"Is it this assignment's file? If it is: {_HOW_TO_MATCH}"
        )
    stated = {row: maximum_of(sheet, column, row, assignment.unit, out_of) for row in scored}
    maxima = {row: most or assignment.total_max for row, most in stated.items()}
    mark = _decimal_mark(sheet, column)
    grades = {
        row: _scaled(one.standing.total or 0, assignment.total_max, maxima[row]).replace(".", mark)
        for row, one in scored.items()
        if row not in kept
    }
    content = sheet.system.fill_in(sheet, column, grades)
    proofread(content, sheet, column, {row: scored[row] for row in grades}, maxima)

    replaced = [r for r in grades if read_number(cells[r]) not in (None, read_number(grades[r]))]
    scales = " or ".join(sorted(set(map(number, maxima.values()))))
    summary = [
        f"Column: {sheet.titles[column.index]}",
        f"Scale: out of {number(assignment.total_max)} here, and {scales} in {sheet.table.file}"
        + ("." if all(stated.values()) else ", which gives no maximum. To scale, give --out-of."),
        f"Rows: {len(grades)} filled in ({counted(len(replaced), 'earlier grade')} replaced), "
        f"{len(kept)} excused or locked, {len(cells) - len(grades) - len(kept)} left as "
        "they were.",
    ]
    left = [
        row for row, cell in cells.items() if read_number(cell) is not None and row not in grades
    ]
    warnings = [*sheet.warnings, *_warnings(sheet, placing, sorted(kept & scored.keys()), left)]
    return Export(content, len(grades), summary, warnings, placing)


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
        yield (
            f"No row of {sheet.table.file} matches, so there is no grade for: "
            f"{some(placing.unplaced, 50)}. {_HOW_TO_MATCH}"
        )
    pairs = {
        "Matched by name alone, so check them": [one for one in placed if one.by == "name"],
        "Matched by a number that may be another system's, with no name to confirm it": [
            one for one in placed if one.by == "id" and _is_unconfirmed(one)
        ],
        "Given their group's grade": [one for one in placed if one.by in ("group", "share")],
        "Matched by id, under another name (for group work, give a roster with a `group` column)": [
            one
            for one in placed
            if one.by == "id" and names_clash(one.standing.name, one.person.name)
        ],
    }
    for text, found in pairs.items():
        if found:
            listed = [f"{_named(one).label} -> {one.person.label}" for one in found]
            yield f"{text}: {some(listed, len(listed))}."
    for text, rows in (
        ("Excused, not assigned or locked in the LMS, so their cell was kept", kept),
        ("The LMS's earlier grade was left in place for", left),
    ):
        if rows:
            yield f"{text}: {some([sheet.people[row].label for row in rows], 50)}."


def _named(placed: Placed) -> Person:
    assert placed.standing.owner
    return placed.standing.owner.named


def _is_unconfirmed(placed: Placed) -> bool:
    named = _named(placed)
    return named.unsure and not (named.issuer or placed.person.name)
