"""A closed unit: its results as they were, and enough of its lesson to explain them.

They are kept in the gradebook. Nothing is worked out afresh for such a unit, so no edit and no
upgrade can move its totals.
"""

import json
from dataclasses import asdict, dataclass
from typing import Any

from nbformat import from_dict
from sqlalchemy import Column, MetaData, String, Table, Text, select

from ..assignment import Assignment
from ..errors import UserError
from ..grading.records import Record
from ..people.owners import Owner
from ..people.person import Person
from ..rubrics.rubric import Item, Rubric
from .student_row import Mark, Result, StudentRow

_TABLE = Table(
    "predprey_closed",
    MetaData(),
    Column("unit", String(128), primary_key=True),
    Column("content", Text),
)


@dataclass(frozen=True)
class Closed:
    assignment: Assignment
    everyone: list[StudentRow]


def make_closed_table(gradebook: Any) -> None:
    _TABLE.create(gradebook.db.connection(), checkfirst=True)


def closed_units(gradebook: Any) -> list[str]:
    return list(gradebook.db.scalars(select(_TABLE.c.unit)))


def refuse_if_closed(gradebook: Any, unit: str) -> None:
    if unit in closed_units(gradebook):
        raise UserError(
            f"{unit} is closed, so only `predprey give` can change its scores. To grade or mark it "
            "again, run `predprey close` with --reopen."
        )


def write_closed(gradebook: Any, unit: str, closed: Closed | None) -> None:
    """None reopens the unit."""
    gradebook.db.execute(_TABLE.delete().where(_TABLE.c.unit == unit))
    if closed:
        content = {
            "notebook": closed.assignment.release,
            "rubrics": {name: asdict(one) for name, one in closed.assignment.rubrics.items()},
            "everyone": [asdict(one) for one in closed.everyone],
        }
        gradebook.db.execute(_TABLE.insert().values(unit=unit, content=json.dumps(content)))


def read_closed(gradebook: Any, unit: str) -> Closed | None:
    if not (text := gradebook.db.scalar(select(_TABLE.c.content).where(_TABLE.c.unit == unit))):
        return None
    content = json.loads(text)
    notebook = from_dict(content["notebook"])
    rubrics = {
        name: Rubric(tuple(Item(**item) for item in one["items"]), one["note"])
        for name, one in content["rubrics"].items()
    }
    assignment = Assignment(unit, notebook, notebook, {}, rubrics=rubrics)
    return Closed(assignment, list(map(_student_row, content["everyone"])))


def _student_row(fields: dict[str, Any]) -> StudentRow:
    result, owner = fields["result"], fields["owner"]
    result["record"] = Record(**result["record"])
    result["marks"] = {name: Mark(**mark) for name, mark in result["marks"].items()}
    if owner:
        people = {role: owner[role] and Person(**owner[role]) for role in ("named", "listed")}
        owner = Owner(**owner | people | {"rivals": tuple(owner["rivals"])})
    parts = {"keys": tuple(fields["keys"]), "owner": owner, "result": Result(**result)}
    return StudentRow(**fields | parts)
