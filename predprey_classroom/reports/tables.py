"""CSV files that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from ..assignment import Assignment
from ..totals.changes import Change
from ..totals.student_row import Mark, StudentRow
from ..totals.term import Term

_COLUMNS = (
    *("student_id", "name", "status", "auto_score", "auto_max", "unmarked", "days_late"),
    *("late_penalty", "total", "total_max", "notes"),
)


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")


def _as_text(cell: str) -> str:
    """A spreadsheet would run a name such as =HYPERLINK(...) as a formula."""
    formula = re.match(r"\s*[=+@-]|[\t\r]", cell) and not re.fullmatch(r"\s*-?[\d.,]*\s*", cell)
    return f"'{cell}" if formula else cell


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue()


def grades_table(student_rows: Sequence[StudentRow], assignment: Assignment) -> str:
    rows = (
        (
            *(one.student, one.name, one.status),
            *map(number, (one.result.auto_score, assignment.auto_max, one.result.unmarked)),
            *map(
                number, (one.result.days_late, one.result.penalty, one.total, assignment.total_max)
            ),
            " ".join(one.notes),
        )
        for one in student_rows
    )
    return csv_text([_COLUMNS, *rows])


def changes_table(changes: Sequence[Change]) -> str:
    rows = (
        (one.student, one.name, number(one.before), number(one.after), one.why) for one in changes
    )
    return csv_text([("student_id", "name", "before", "after", "why"), *rows])


def questions_table(student_rows: Sequence[StudentRow], assignment: Assignment) -> str:
    """Scores before any late penalty. One that has not been given is left empty."""
    rows = (
        (
            *(one.student, one.name),
            *(number(one.result.marks.get(name, Mark()).score) for name in assignment.points),
        )
        for one in student_rows
    )
    return csv_text([("student_id", "name", *assignment.points), *rows])


def totals_table(term: Term) -> str:
    rows = []
    for person, row in term.rows.items():
        totals = [row[unit].total if unit in row else None for unit in term.units]
        whole = sum(filter(None, totals))
        rows.append((person.keys[0], person.name, *map(number, (*totals, whole))))
    by_id = sorted(rows, key=lambda row: row[0].casefold())
    return csv_text([("student_id", "name", *term.units, "total"), *by_id])
