"""A lesson as it stood before each update, for grading the work of students who hold that version.

Their code was written against its setup cells and its checks, and the repairs find their answers
by its text. What the instructor has changed since the update applies to them as to everyone.
"""

import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader import utils

from ..assignment import Assignment, grade_id, take_rubrics
from ..course import Course
from ..errors import UserError
from ..files import read_json, write_json
from ..sealing import seal_where_possible
from .student_copy import student_notebook


def record_update(course: Course, before: Assignment, after: NotebookNode, edition: str) -> None:
    """`after` is the notebook that is about to replace `before`."""
    old, new = copy.deepcopy(before.source), copy.deepcopy(after)
    take_rubrics(new)
    new.cells, _ = seal_where_possible(new.cells)
    for cell in old.cells:
        cell.update({"outputs": [], "execution_count": None} if cell.cell_type == "code" else {})
    left = {name: cell.source for cell in new.cells if (name := grade_id(cell))}
    # The last may be from a run that was killed before it replaced the notebook.
    updates = [one for one in _read(course, before.unit) if one["edition"] != edition]
    updates.append({"edition": edition, "before": old.cells, "after": left})
    write_json(_path(course, before.unit), updates)


def earlier_lessons(course: Course, assignment: Assignment) -> tuple[Assignment, ...]:
    """The oldest first."""
    lessons = [assignment]
    for update in reversed(_read(course, assignment.unit)):
        source = _undone(lessons[0].source, from_dict(update["before"]), update["after"])
        release = student_notebook(source, course.config)
        lessons.insert(0, replace(assignment, source=source, release=release))
    return tuple(lessons[:-1])


def _undone(now: NotebookNode, before: list[NotebookNode], after: dict[str, str]) -> NotebookNode:
    """It has the same tracked cells and points as `now`, since the gradebook has only one set."""
    tracked = {name: cell for cell in now.cells if (name := grade_id(cell))}
    cells = []
    for old in before:
        if not (name := grade_id(old)):
            cells.append(old)
        elif cell := copy.deepcopy(tracked.pop(name, None)):
            if cell.source == after.get(name) and cell.cell_type == old.cell_type:
                cell.source = old.source
            cells.append(cell)
        elif name not in after and not (utils.is_grade(old) or utils.is_solution(old)):
            cells.append(old)  # a locked cell that the update dropped
    # New cells come last, where they cannot replace a name that an older answer uses.
    cells += tracked.values()
    return NotebookNode(now, cells=cells)


def _path(course: Course, unit: str) -> Path:
    return course.root / "history" / unit / "updates.json"


def _read(course: Course, unit: str) -> Any:
    path = _path(course, unit)
    if (updates := read_json(path)) is None and path.exists():
        raise UserError(
            f"{path} is damaged. Restore it from a backup. If you delete it, work on older "
            "handouts is graded with the present lesson's setup cells and checks."
        )
    return updates or []
