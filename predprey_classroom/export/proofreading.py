"""Reads a filled-in sheet back, as the LMS will, before it is written. A fault here is ours."""

import csv
import io
from collections.abc import Iterator, Mapping

from ..errors import UserError
from ..lms import Column, Gradesheet, Table
from .rows import Placed


def proofread(
    content: bytes,
    sheet: Gradesheet,
    column: Column,
    graded: Mapping[int, Placed],
    maxima: Mapping[int, float],
) -> None:
    rows = list(csv.reader(io.StringIO(content.decode(sheet.system.encoding), newline="")))
    if fault := next(_faults(rows, sheet, column, graded, maxima), None):
        raise UserError(
            f"Nothing was written, because the filled-in sheet failed its check: {fault}."
        )


def _faults(
    rows: list[list[str]],
    sheet: Gradesheet,
    column: Column,
    graded: Mapping[int, Placed],
    maxima: Mapping[int, float],
) -> Iterator[str]:
    given = range(sheet.header, len(sheet.table.rows))
    indexes = [index for index in given if "".join(sheet.table.rows[index]).strip()]
    again = sheet.system.read_sheet(Table(rows, sheet.table.file))
    if again is None or len(rows) != len(indexes):
        yield "it does not have the rows that came in"
        return
    for at, (index, row) in enumerate(zip(indexes, rows, strict=True)):
        expected = sheet.row(index)
        if placed := graded.get(index):
            expected[column.index] = cell = row[column.index]
            grade, result = float(cell.replace(",", ".")), placed.student_row.result
            if at not in again.people or again.people[at].keys != placed.person.keys:
                yield f"row {index + 1} is not that of {placed.person.label}"
            if not 0 <= grade <= maxima[index]:
                yield f"row {index + 1} has {cell}, out of {maxima[index]:g}"
            if abs(grade - (result.total or 0) / (result.most or 1) * maxima[index]) > 0.011:
                yield f"row {index + 1} has {cell}, not the grade of {placed.student_row.label}"
        if row != expected:
            yield f"row {index + 1} has changed outside the column of grades"
