"""A cell's points are in its metadata, and must agree with its calls of `score` or its rubric."""

import re
from collections.abc import Iterator

from nbformat import NotebookNode

from ..assignment import Assignment, grade_id, is_test

_POINTS = re.compile(r"^(score\(.*\bpoints\s*=\s*)(\d+\.?\d*)(?=\s*[,)])", re.M)


def at_cell_points(cell: NotebookNode) -> str:
    """The cell's code, made to give its marks out of what the cell is worth."""
    if not is_test(cell) or _stated(cell) in (None, cell.metadata.nbgrader.points):
        return cell.source
    return _POINTS.sub(rf"\g<1>{cell.metadata.nbgrader.points}", cell.source)


def mismatches(assignment: Assignment) -> Iterator[str]:
    for cell in filter(is_test, assignment.source.cells):
        if at_cell_points(cell) != cell.source:
            most = cell.metadata.nbgrader.points
            yield (
                f"In the students' notebook and under stock nbgrader, a right answer earns "
                f"{_stated(cell):g} of {most:g} points in {grade_id(cell)}. It was graded out of "
                f"{most:g} here. Write `points={most:g}` in that cell of source/{assignment.unit}."
            )
    for name, rubric in assignment.rubrics.items():
        if rubric.items and rubric.total != (most := assignment.points[name]):
            effect = "ticks cannot earn them all" if rubric.total < most else "a score stops there"
            yield (
                f"The rubric of {name} in source/{assignment.unit} adds up to {rubric.total:g}, "
                f"but the cell is worth {most:g} points, so {effect}."
            )


def _stated(cell: NotebookNode) -> float | None:
    stated = {float(number) for _, number in _POINTS.findall(cell.source)}
    return stated.pop() if len(stated) == 1 else None
