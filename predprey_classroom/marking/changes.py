"""The one way in which a marker's work reaches the gradebook: from the page, a file or `give`.

A change says what the marker meant, and which version of its target they saw. It is refused if that
version has gone. A target's version is the id of the action that last changed it, so a page knows
the version of its own changes without asking, and can go on working with no server.
"""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, get_args

from ..errors import UserError
from ..files import digest
from ..grading.by_hand import balance_totals
from ..grading.change_log import Kind, Logged, read_log, write_log
from .targets import Target, Targets


@dataclass(frozen=True)
class Change:
    kind: Kind
    id: str
    work: str
    seen: str
    before: Any
    meant: Any


@dataclass(frozen=True)
class Action:
    """One press of a key or a button."""

    id: str
    marker: str
    changes: tuple[Change, ...]

    @classmethod
    def read(cls, fields: Mapping[str, Any]) -> Self:
        """Raises KeyError or TypeError if it is not one."""
        changes = tuple(
            Change(
                kind=one["kind"],
                id=str(one["id"]),
                work=str(one["work"]),
                seen=str(one["seen"]),
                before=one["before"],
                meant=one["meant"],
            )
            for one in fields["changes"]
        )
        if any(change.kind not in get_args(Kind) for change in changes):
            raise TypeError("it changes something of an unknown kind")
        return cls(str(fields["id"])[:64], str(fields["marker"]).strip()[:64], changes)


def essence(value: Any) -> Any:
    """What a marker decided. A ticked mark stays the same when its items' points change."""
    if not (isinstance(value, dict) and "ticked" in value):
        return value or None
    how_much = value["score"] if value["ticked"] is None else value["adjustment"]
    return value["ticked"], float(how_much), value["reason"]


def version(value: Any, last: Logged | None) -> str:
    """`last` is the target's last saved change. Formgrader or an edit may have come after it."""
    if last and essence(last.after) == essence(value):
        return last.action
    return digest({"": json.dumps(essence(value), sort_keys=True).encode()})[:12]


def author(value: Any, last: Logged | None) -> str:
    """Empty if the value did not come through the log."""
    return last.marker if last and version(value, last) == last.action else ""


def last_change(targets: Targets, kind: Kind, key: str) -> Logged | None:
    unit = targets.assignment.unit
    saved = read_log(targets.gradebook, unit, kind=kind, target=key, outcome="saved")
    return saved[-1] if saved else None


def change_to(targets: Targets, kind: Kind, key: str, meant: Any = None) -> Change:
    """A change by someone who sees the target as it now stands."""
    target = targets.find(kind, key)
    seen = version(target.value, last_change(targets, kind, key))
    return Change(kind, key, target.work, seen, target.value, meant)


def apply(targets: Targets, actions: Sequence[Action], from_file: bool = False) -> list[Logged]:
    """What became of each change. The caller holds the gradebook's lock, and then commits.

    A change that has come before is not made again: it has its number, and its first outcome.
    An action from the page is saved whole or not at all, since its maker is there to try again.
    """
    outcomes = []
    for action in actions:
        groups = [(one,) for one in action.changes] if from_file else [action.changes]
        for changes in groups:
            outcomes += _apply_together(targets, replace(action, changes=changes), from_file)
    balance_totals(targets.gradebook)
    return outcomes


def _apply_together(targets: Targets, action: Action, from_file: bool) -> list[Logged]:
    gradebook, unit = targets.gradebook, targets.assignment.unit
    known = [
        entry
        for one in action.changes
        for entry in read_log(gradebook, unit, target=one.id, kind=one.kind, action=action.id)
    ]
    if known:
        return known
    judged = [_judge(targets, action, change, from_file) for change in action.changes]
    if why := next((entry.why for entry, _ in judged if entry.outcome == "refused"), ""):
        judged = [(replace(entry, outcome="refused", why=why), None) for entry, _ in judged]
    for entry, target in judged:
        if target and entry.outcome == "saved":
            target.write(entry.after)
        write_log(gradebook, entry)
    gradebook.db.flush()
    return [entry for entry, _ in judged]


def _judge(
    targets: Targets, action: Action, change: Change, from_file: bool
) -> tuple[Logged, Target | None]:
    last = last_change(targets, change.kind, change.id)
    entry = Logged(
        unit=targets.assignment.unit,
        action=action.id,
        marker=action.marker,
        kind=change.kind,
        target=change.id,
        student="",
        work=change.work,
        before=change.before,
        after=change.meant,
        outcome="saved",
        why="",
        from_file=from_file,
        time=time.time(),
    )
    try:
        target = targets.find(change.kind, change.id)
        entry = replace(entry, student=target.student, before=target.value)
        entry = replace(entry, after=target.check(change.meant))
        if change.work and change.work != target.work:
            raise UserError("The student's work has changed since it was shown.")
        is_still_empty = not (target.value or change.before)
        if is_still_empty or change.seen == version(target.value, last):
            return entry, target
        if essence(entry.after) == essence(target.value):
            return replace(entry, outcome="agreed"), target
        raise UserError(f"{author(target.value, last) or 'Someone else'} changed it first.")
    except UserError as refusal:
        return replace(entry, outcome="refused", why=refusal.message), None
