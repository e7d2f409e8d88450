"""Reads a unit's marks and comments from nbgrader's gradebook, as the page holds them."""

from dataclasses import dataclass
from typing import Any

from nbgrader import api
from sqlalchemy import select

from ..assignment import Assignment
from ..grading.ticks import Given, of_unit, read_given
from ..rubrics.rubric import Rubric


@dataclass(frozen=True)
class Row:
    """One student's mark for one cell. The page knows the student only by `id`, the grade's."""

    id: str
    notebook: str
    student: str
    cell: str
    automatic: float | None
    manual: float | None
    needs_a_look: bool
    comment: str
    given: Given | None

    def mark(self, work: str, assignment: Assignment) -> dict[str, Any] | None:
        """None if no person has given one. `work` is the digest of the answer as it now stands."""
        if self.manual is None:
            return None
        is_ours = self.given and self.given.score == self.manual  # or it was typed in Formgrader
        given = self.given if self.given and is_ours else Given(self.manual, "")
        outdated = (
            self.needs_a_look
            or bool(given.work and work and given.work != work)
            or self.manual > assignment.points[self.cell]
            or given.is_behind(assignment.rubrics.get(self.cell, Rubric()))
        )
        return {
            "score": self.manual,
            "ticked": None if given.ticked is None else sorted(given.ticked),
            "judged": list(given.judged or ()),
            "adjustment": given.adjustment,
            "reason": given.reason,
            "outdated": outdated,
        }


def read_rows(gradebook: Any, unit: str, *ids: str) -> list[Row]:
    """In plain queries, since nbgrader's own objects take seconds for a large class."""
    grade, comment = api.Grade, api.Comment
    where = (api.SubmittedAssignment.student_id, api.BaseCell.name)
    scores = (grade.auto_score, grade.manual_score, grade.needs_manual_grade)
    query = of_unit(select(grade.id, grade.notebook_id, *where, *scores), grade, unit)
    rows = gradebook.db.execute(query.where(grade.id.in_(ids)) if ids else query).all()
    written = of_unit(select(*where, comment.manual_comment), comment, unit)
    written = written.where(comment.manual_comment.is_not(None))
    if ids:
        written = written.where(comment.notebook_id.in_({row[1] for row in rows}))
    comments = {(student, cell): text for student, cell, text in gradebook.db.execute(written)}
    given = read_given(gradebook, *ids)
    return [
        Row(*row, comments.get((row[2], row[3]), ""), given.get(row[0]))  # type: ignore[call-arg]
        for row in rows
    ]
