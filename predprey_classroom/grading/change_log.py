"""Every change that a marker has asked for, whether it was saved or refused.

It is a table of our own inside nbgrader's gradebook, so that a change and the record of it are
saved in one transaction. Rows are only ever added.
"""

import json
from dataclasses import asdict, dataclass
from typing import Any, Literal

from sqlalchemy import Boolean, Column, Float, Integer, MetaData, String, Table, Text, func, select

Kind = Literal["mark", "comment", "item", "total", "flag", "conflict"]
_TABLE = Table(
    "predprey_changes",
    MetaData(),
    Column("number", Integer, primary_key=True),
    *(Column(name, String(128)) for name in ("unit", "action", "marker", "kind", "student")),
    Column("target", String(256), index=True),
    *(Column(name, Text) for name in ("work", "before", "after", "outcome", "why")),
    Column("from_file", Boolean),
    Column("time", Float),
)


@dataclass(frozen=True)
class Logged:
    unit: str
    action: str
    """The id that the page gave to one press of a key or a button. It may hold many changes."""
    marker: str
    kind: Kind
    target: str
    student: str
    """The folder in submitted/. It is empty for an item of a rubric."""
    work: str
    before: Any
    after: Any
    outcome: Literal["saved", "agreed", "refused"]
    """A change has `agreed` if someone else had just made the same one."""
    why: str
    """The cause of a refusal."""
    from_file: bool
    time: float
    number: int | None = None


def make_log(gradebook: Any) -> None:
    _TABLE.create(gradebook.db.connection(), checkfirst=True)


def write_log(gradebook: Any, entry: Logged) -> None:
    values = asdict(entry) | {"before": json.dumps(entry.before), "after": json.dumps(entry.after)}
    del values["number"]
    gradebook.db.execute(_TABLE.insert().values(**values))


def read_log(gradebook: Any, unit: str, **fields: object) -> list[Logged]:
    """The oldest first. `fields` narrow it, as in `target=...`."""
    return _read(gradebook, select(_TABLE).filter_by(unit=unit, **fields))


def last_saved(gradebook: Any, unit: str) -> dict[tuple[Kind, str], Logged]:
    """By kind and target."""
    last = select(func.max(_TABLE.c.number)).where(_TABLE.c.unit == unit)
    last = last.where(_TABLE.c.outcome == "saved").group_by(_TABLE.c.kind, _TABLE.c.target)
    rows = _read(gradebook, select(_TABLE).where(_TABLE.c.number.in_(last)))
    return {(one.kind, one.target): one for one in rows}


def log_length(gradebook: Any, unit: str, **fields: object) -> int:
    return gradebook.db.scalar(
        select(func.count()).select_from(_TABLE).filter_by(unit=unit, **fields)
    )


def open_conflicts(gradebook: Any, unit: str) -> list[Logged]:
    """Refused changes from markers' files, each its maker's last word on that target."""
    from_files = read_log(gradebook, unit, from_file=True)
    last = {(one.marker, one.kind, one.target): one for one in from_files}
    settled = read_log(gradebook, unit, kind="conflict", outcome="saved")
    is_settled = {one.target: one.after for one in settled}
    refused = (one for one in last.values() if one.outcome == "refused")
    return [one for one in refused if not is_settled.get(str(one.number))]


def _read(gradebook: Any, query: Any) -> list[Logged]:
    rows = (row._asdict() for row in gradebook.db.execute(query.order_by(_TABLE.c.number)))
    return [
        Logged(**row | {"before": json.loads(row["before"]), "after": json.loads(row["after"])})
        for row in rows
    ]
