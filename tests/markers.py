"""A marker who does what the marking page does, with no browser."""

import itertools
import json
import re

from classes import changed, work
from notebooks import cell_named
from predprey_classroom.marking.changes import Action
from predprey_classroom.rubrics.rubric import Item, Rubric, put_rubric

RUBRIC = Rubric((Item("two", 1, "It has two points."), Item("joined", 3, "They are joined.")))
_numbers = itertools.count()


def saying(text):
    return changed(work(), "why", text)


def with_rubric(desk, rubric=RUBRIC):
    source = desk.source()
    put_rubric(cell_named(source, "why"), rubric)
    desk.edit(source)


def question(state, cell="why"):
    return next(one for one in state["questions"] if one["name"] == cell)


def entries(marking, cell="why"):
    """By the ids of the students who gave each answer."""
    found = question(marking.state(with_names=True), cell)["entries"]
    return {"".join(sorted(m["name"].split()[0] for m in e["members"])): e for e in found}


def change(entry, ticked=None, score=None, comment=None, **more):
    kind = "mark" if comment is None else "comment"
    mark = {"ticked": ticked, "score": score, "adjustment": 0} | more
    meant = comment if kind == "comment" else None if ticked is None and score is None else mark
    return [
        {"kind": kind, "id": one["id"], "work": one["work"], "seen": one["seen"][kind]}
        | {"before": entry[kind], "meant": meant}
        for one in entry["members"]
    ]


def item_change(marking, name, points, text="Words.", revisit=False):
    old = next((one for one in question(marking.state())["items"] if one["name"] == name), {})
    meant = {"points": points, "text": text, "revisit": revisit}
    where = {"kind": "item", "id": f"why/{name}", "work": "", "seen": old.get("seen", "")}
    return [where | {"before": old.get("value"), "meant": meant}]


def action(changes, marker="Ann"):
    return {"id": f"action{next(_numbers)}", "marker": marker, "changes": changes}


def save(marking, changes, marker="Ann"):
    """Gives the cause of a refusal, or nothing."""
    outcomes = marking.save([Action.read(action(changes, marker))])
    return next((one.why for one in outcomes if one.why), "")


def pack_of(desk, marker):
    page = (desk.results / "packs" / f"{marker}.html").read_text("utf-8")
    return json.loads(re.search(r'id="pack">(.*)</script>', page)[1])


def marks_file(desk, marking, actions):
    content = {"format": 1, "unit": desk.unit, "identity": marking.identity, "actions": actions}
    return desk.file(content)
