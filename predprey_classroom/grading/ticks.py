"""What a mark by hand was made of, and for which answer.

It is a table of our own inside nbgrader's gradebook, so that a score and its ticks are saved in one
transaction. The score that counts is always nbgrader's.
"""

import json
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from nbgrader import api
from sqlalchemy import Column, Float, MetaData, String, Table, Text, inspect, select, text, update

from ..assignment import Assignment
from ..rubrics.rubric import Rubric
from .records import Record

Rescored = dict[tuple[str, str], float]
_TABLE = Table(
    "predprey_marks",
    MetaData(),
    Column("id", String(32), primary_key=True),  # of a grade, or of a notebook for a whole total
    Column("ticked", Text),
    Column("score", Float),
    Column("work", String(128)),
    Column("time", Float),
    Column("details", Text),  # the other fields of `Given`, as JSON
)


@dataclass(frozen=True)
class Given:
    score: float
    work: str
    """A digest of what the marker was looking at."""
    ticked: tuple[str, ...] | None = None
    time: float = 0
    judged: tuple[str, ...] | None = None
    """The rubric's items that the marker had before them. An item added later is not missed."""
    adjustment: float = 0
    """Points beside the ticks. For a total, the extra credit that makes nbgrader's sum equal it."""
    reason: str = ""
    carrier: str = ""
    """For a total, the cell that holds that extra credit."""
    overrides: bool = False
    """For a total, whether the work had scores of its own when it was given."""

    def is_behind(self, rubric: Rubric) -> bool:
        """Whether an item that it earned has gone, or a new one asks for it to be marked again."""
        if self.ticked is None or not rubric.items:
            return False
        asking = {item.name for item in rubric.items if item.revisit}
        return not (set(self.ticked) <= set(rubric.names) and asking <= set(self.judged or ()))


def make_table(gradebook: Any) -> None:
    _TABLE.create(gradebook.db.connection(), checkfirst=True)
    columns = inspect(gradebook.db.connection()).get_columns(_TABLE.name)
    if "details" not in {column["name"] for column in columns}:  # an earlier release made it
        gradebook.db.execute(text(f"ALTER TABLE {_TABLE.name} ADD COLUMN details TEXT"))


def begin_writing(gradebook: Any) -> None:
    """Wait for other writers, and shut them out until the commit. What is then read stays true."""
    gradebook.db.execute(update(api.Course).values(id=api.Course.id))
    gradebook.db.expire_all()


def of_unit(query: Any, kind: Any, unit: str) -> Any:
    """Narrow a query on nbgrader's Grade or Comment, and join it to its cell and its student."""
    notebook, submission = api.SubmittedNotebook, api.SubmittedAssignment
    return (
        query.select_from(kind)
        .join(api.BaseCell, kind.cell_id == api.BaseCell.id)
        .join(notebook, kind.notebook_id == notebook.id)
        .join(submission, notebook.assignment_id == submission.id)
        .join(api.Assignment, submission.assignment_id == api.Assignment.id)
        .where(api.Assignment.name == unit)
    )


def read_given(gradebook: Any, *ids: str) -> dict[str, Given]:
    """All of them, if no ids are named."""
    query = select(_TABLE).where(_TABLE.c.id.in_(ids)) if ids else select(_TABLE)
    return {row.id: _given(row) for row in gradebook.db.execute(query)}


def _given(row: Any) -> Given:
    details = json.loads(row.details or "{}")
    details["judged"] = None if details.get("judged") is None else tuple(details["judged"])
    ticked = row.ticked and tuple(json.loads(row.ticked))
    return Given(row.score, row.work, ticked, row.time, **details)


def with_totals(gradebook: Any) -> list[Any]:
    """nbgrader's entries for the notebooks that have a total by hand."""
    query = select(api.SubmittedNotebook).join(_TABLE, _TABLE.c.id == api.SubmittedNotebook.id)
    return list(gradebook.db.scalars(query))


def ticked_cells(gradebook: Any, unit: str) -> frozenset[str]:
    """The cells of a unit in which some mark is made of a rubric's items."""
    if not inspect(gradebook.engine).has_table(_TABLE.name):
        return frozenset()
    query = of_unit(select(api.BaseCell.name), api.Grade, unit).join(
        _TABLE, (_TABLE.c.id == api.Grade.id) & _TABLE.c.ticked.is_not(None)
    )
    return frozenset(gradebook.db.scalars(query))


def write_given(gradebook: Any, key: str, given: Given | None) -> None:
    gradebook.db.execute(_TABLE.delete().where(_TABLE.c.id == key))
    if given:
        details = asdict(replace(given, time=given.time or time.time()))
        values = {name: details.pop(name) for name in ("score", "work", "time", "ticked")}
        values["ticked"] = None if given.ticked is None else json.dumps(given.ticked)
        gradebook.db.execute(_TABLE.insert().values(id=key, details=json.dumps(details), **values))


def rescore(gradebook: Any, assignment: Assignment, records: Mapping[str, Record]) -> Rescored:
    """Bring ticked marks up to the present rubric. Returns what they were, by student and cell.

    A mark that was given while its answer was being replaced goes back to the marker here.
    """
    begin_writing(gradebook)
    earlier = {}
    columns = (api.Grade, api.BaseCell.name, api.SubmittedAssignment.student_id)
    query = of_unit(select(*columns), api.Grade, assignment.unit).join(
        _TABLE, (_TABLE.c.id == api.Grade.id) & (_TABLE.c.score == api.Grade.manual_score)
    )
    marks = read_given(gradebook)
    for grade, cell, student in gradebook.db.execute(query).all():
        given, rubric = marks[grade.id], assignment.rubrics.get(cell, Rubric())
        now = replace(given, work=records.get(student, Record()).answer(cell) or given.work)
        if given.ticked is not None and given.judged is None:  # an earlier release did not note it
            now = replace(now, judged=tuple(one.name for one in rubric.items if not one.revisit))
        if given.ticked is not None and rubric.items and set(given.ticked) <= set(rubric.names):
            score = rubric.score(given.ticked, assignment.points[cell], given.adjustment)
            now = replace(now, score=score)
        if now.score != given.score:
            earlier[student, cell], grade.manual_score = given.score, now.score
        if given.work and now.work != given.work:
            grade.needs_manual_grade = True
        if now != given:
            write_given(gradebook, grade.id, now)
    gradebook.db.commit()
    return earlier
