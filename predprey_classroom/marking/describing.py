"""Puts a change into words, for the history, the review queue and the terminal."""

from typing import Any

from nbgrader import api

from ..assignment import Assignment
from ..grading.change_log import Kind, Logged
from ..rubrics.rubric import Rubric


def cell_of(gradebook: Any, entry: Logged) -> str:
    """The grade id that the change is about, or nothing if it is about a whole notebook."""
    if entry.kind == "item":
        return entry.target.rpartition("/")[0]
    kinds = (api.Grade, api.Comment) if entry.kind in ("mark", "comment") else ()
    return next((row.name for kind in kinds if (row := gradebook.db.get(kind, entry.target))), "")


def subject(assignment: Assignment, kind: Kind, cell: str) -> str:
    title = assignment.titles.get(cell, cell) or "a question that has gone"
    return {
        "mark": f"The mark for {title}",
        "comment": f"The comment on {title}",
        "item": f"An item in the rubric of {title}",
        "total": "The total by hand",
        "flag": "The flag for review",
        "conflict": "A conflict",
    }[kind]


def in_words(assignment: Assignment, kind: Kind, cell: str, value: Any) -> str:
    if kind in ("flag", "conflict"):
        return {"flag": ("cleared", "set"), "conflict": ("open", "settled")}[kind][bool(value)]
    if not value:
        return "none"
    if not isinstance(value, dict):
        return f"“{value}”"
    if kind == "item":
        return f"“{value.get('text')}”, worth {_number(value.get('points'))}"
    names = assignment.rubrics.get(cell, Rubric()).names
    ticks = sorted(str(names.index(n) + 1) if n in names else n for n in value.get("ticked") or ())
    details = [f"item{'s' * (len(ticks) > 1)} {', '.join(ticks)}"] * bool(ticks)
    details += [f"adjusted by {_number(value.get('adjustment'))}"] * bool(value.get("adjustment"))
    details += [f"“{value.get('reason')}”"] * bool(value.get("reason"))
    return _number(value.get("score")) + f" ({'; '.join(details)})" * bool(details)


def _number(value: Any) -> str:
    """A refused change may hold anything."""
    return f"{value:g}" if isinstance(value, int | float) else str(value)
