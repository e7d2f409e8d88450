"""Tells the gradebook which cells a unit has. Unlike nbgrader, it can add cells to graded work."""

import json
from typing import Any

from nbformat import NotebookNode
from nbgrader import api, utils

from ..assignment import grade_id
from ..course import Course
from ..errors import UserError

_KINDS = {
    api.GradeCell: utils.is_grade,
    api.SolutionCell: utils.is_solution,
    api.TaskCell: utils.is_task,
}


def save_cells(course: Course, unit: str, notebook: NotebookNode) -> None:
    """`notebook` has its stubs and its hidden tests. The change is one transaction."""
    cells = {name: cell for cell in notebook.cells if (name := grade_id(cell))}
    with course.gradebook() as gradebook:
        saved = _saved_notebook(gradebook, unit, notebook)
        rows = {
            (type(row), row.name): row
            for row in (*saved.grade_cells, *saved.solution_cells, *saved.task_cells)
        }
        wanted = [(k, n) for n, cell in cells.items() for k, fits in _KINDS.items() if fits(cell)]
        lost = [rows[key] for key in rows.keys() - set(wanted)]
        if lost and saved.submissions:
            raise UserError(
                f"source/{unit} has lost graded cells ({', '.join(sorted({r.name for r in lost}))})"
                " since work was graded, and their marks would be lost too. Put them back, and "
                "set their points to 0 if they should not count."
            )
        for row in (*lost, *(one for one in saved.source_cells if one.name not in cells)):
            gradebook.db.delete(row)
        with gradebook.db.no_autoflush:
            for kind, name in wanted:
                row = rows.get((kind, name)) or _add(gradebook, kind, name, saved)
                if kind is not api.SolutionCell:
                    row.max_score = float(cells[name].metadata.nbgrader.points)
                    row.cell_type = cells[name].cell_type
            _save_sources(gradebook, saved, cells)
        gradebook.db.commit()


def _saved_notebook(gradebook: Any, unit: str, notebook: NotebookNode) -> Any:
    try:
        return gradebook.find_notebook(unit, unit)
    except api.MissingEntry:
        gradebook.update_or_create_assignment(unit)
        kernel = json.dumps(notebook.metadata.get("kernelspec", {}))
        return gradebook.add_notebook(unit, unit, kernelspec=kernel)


def _add(gradebook: Any, kind: Any, name: str, saved: Any) -> Any:
    row = kind(id=api.new_uuid(), name=name, notebook=saved)
    gradebook.db.add(row)
    for submission in saved.submissions:
        if kind is not api.SolutionCell:
            gradebook.db.add(api.Grade(cell=row, notebook=submission))
        if kind is not api.GradeCell:
            gradebook.db.add(api.Comment(cell=row, notebook=submission))
    return row


def _save_sources(gradebook: Any, saved: Any, cells: dict[str, NotebookNode]) -> None:
    rows = {row.name: row for row in saved.source_cells}
    for name, cell in cells.items():
        if name not in rows:
            rows[name] = api.SourceCell(name=name, notebook=saved)
            gradebook.db.add(rows[name])
        row = rows[name]
        row.cell_type, row.locked = cell.cell_type, utils.is_locked(cell)
        row.source, row.checksum = cell.source, cell.metadata.nbgrader.get("checksum")
