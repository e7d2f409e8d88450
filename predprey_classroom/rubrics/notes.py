"""The table of rubrics in a unit's notes. It is built from the lesson, and read for older ones."""

import re
from collections.abc import Mapping
from copy import copy

from nbformat import NotebookNode

from ..assignment import grade_id
from .rubric import Item, Rubric, put_rubric, take_rubric

_TABLE = re.compile(r"(^## Rubric\n(?:(?!^[#|]).*\n)*)((?:\|.*\n?)+)", re.M)
_ROW = re.compile(r"^\| `(\w+)` \| [\d.]+ \| (.*?) *\|$", re.M)
_SHARE = re.compile(r"(?:^|(?<=[.*] ))(\d+(?:\.\d+)?)(?: for (\(\w\)(?: and \(\w\))?))?: ")


def with_table(notes: str, rubrics: Mapping[str, Rubric], points: Mapping[str, float]) -> str:
    rows = ["| Cell | Points | What earns the points |", "|---|---|---|"]
    for name, rubric in rubrics.items():
        parts = [*(f"{item.points:g}: {item.text}" for item in rubric.items), rubric.note]
        text = " ".join(filter(None, parts)).replace("|", r"\|")
        rows.append(f"| `{name}` | {points[name]:g} | {text} |")
    return _TABLE.sub(lambda found: found[1] + "\n".join(rows) + "\n", notes, count=1)


def with_table_of(other: str, notes: str) -> str:
    table = _TABLE.search(other)
    return _TABLE.sub(lambda found: found[1] + table[2], notes, count=1) if table else notes


def move_rubrics(notes: str, notebook: NotebookNode) -> bool:
    """Release 0.1 kept rubrics only in the notes. Returns whether a cell took one from there."""
    cells = {name: cell for cell in notebook.cells if (name := grade_id(cell))}
    lacking = {n: c.metadata.nbgrader for n, c in cells.items() if not take_rubric(copy(c))}
    found = rubrics_in(
        notes, {name: one.points for name, one in lacking.items() if "points" in one}
    )
    for name, rubric in found.items():
        put_rubric(cells[name], rubric)
    return bool(found)


def rubrics_in(notes: str, points: Mapping[str, float]) -> dict[str, Rubric]:
    """Items are taken only where they add up to the cell's points. Other text is a note."""
    table, found, items = _TABLE.search(notes), {}, list[Item]()
    for name, text in _ROW.findall(table[2] if table else ""):
        items = items if text.startswith("The same") else _items(text)
        if name in points:
            fits = items and abs(sum(item.points for item in items) - points[name]) < 1e-9
            lead, *shares = _SHARE.split(text)
            note = lead.strip() if shares else ""
            found[name] = Rubric(tuple(items), note) if fits else Rubric(note=text)
    return found


def _items(text: str) -> list[Item]:
    if each := re.match(r"(\d+(?:\.\d+)?) each\. (?=\(a\))", text):
        parts = re.split(r"(?<=\.) (?=\([a-z]\) )", text[each.end() :])
        shares = [(each[1], part) for part in parts]
    else:
        _, *found = _SHARE.split(text)
        triples = zip(found[0::3], found[1::3], found[2::3], strict=True)
        shares = [(n, f"{part or ''} {words[:1].upper()}{words[1:]}") for n, part, words in triples]
    return [Item(f"item{i}", float(n), words.strip()) for i, (n, words) in enumerate(shares, 1)]
