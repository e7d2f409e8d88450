"""A rubric, as its cell holds it: in a comment inside the model answer, which nbgrader removes.

    <!-- RUBRIC                                   # RUBRIC
    - order (1): The foxes rise first.            # - labels (1): Both axes have labels.
    Any other line is for the marker alone.
    -->

Ticks are kept under an item's name, so its words, its points and its place are free to change.
An item with negative points is a deduction. One that is written `- name (1, revisit): ...` sends
the answers that were marked without it back to a marker.
"""

import re
import textwrap
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

from nbformat import NotebookNode

_IN_MARKDOWN = re.compile(r"^<!-- *RUBRIC *\n(?P<body>.*?)^ *--> *(\n|\Z)", re.M | re.S)
_IN_CODE = re.compile(r"^[ \t]*# RUBRIC *\n(?P<body>([ \t]*#( .*)?(\n|\Z))*)", re.M)
_END = re.compile(r"^([ \t]*).*END SOLUTION.*$", re.M)
_HEAD = r"- +(?P<name>\w+) *\((?P<points>[-−]?\d+(\.\d+)?)(?P<revisit>, *revisit)?\):"
_ITEM = re.compile(rf"{_HEAD} *(?P<text>.+)")


@dataclass(frozen=True)
class Item:
    name: str
    points: float
    text: str
    revisit: bool = False


@dataclass(frozen=True)
class Rubric:
    items: tuple[Item, ...] = ()
    """With none, the marker gets a plain score box."""
    note: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(item.name for item in self.items)

    def score(self, ticked: Collection[str], most: float, adjustment: float = 0) -> float:
        """A deduction comes off after the cap, so that it costs something at full marks too."""
        points = [item.points for item in self.items if item.name in ticked]
        earned = min(sum(one for one in points if one > 0), most)
        by_ticks = max(earned + sum(one for one in points if one < 0), 0)
        return round(min(max(by_ticks + adjustment, 0), most), 2)

    @property
    def total(self) -> float:
        """Of the items that earn points."""
        return round(sum(item.points for item in self.items if item.points > 0), 2)

    def with_item(self, name: str, item: Item | None) -> Self:
        """With the item of that name replaced, removed, or added at the end."""
        items = {one.name: one for one in self.items} | {name: item}
        return replace(self, items=tuple(filter(None, items.values())))


def take_rubric(cell: NotebookNode) -> Rubric | None:
    """Removes it from the cell. Raises ValueError if it cannot be read."""
    found = (_IN_CODE if cell.cell_type == "code" else _IN_MARKDOWN).search(cell.source)
    if not found:
        return None
    cell.source = cell.source[: found.start()] + cell.source[found.end() :]
    body = re.sub(r"(?m)^[ \t]*# ?", "", found["body"]) if found.re is _IN_CODE else found["body"]
    items, notes = [], []
    for line in map(str.strip, re.sub(rf"\n +(?! |{_HEAD})", " ", body).splitlines()):
        if item := _ITEM.fullmatch(line):
            points = float(item["points"].replace("−", "-"))
            items.append(Item(item["name"], points, item["text"], bool(item["revisit"])))
        elif line.startswith("- "):
            raise ValueError(f"write the rubric's line {line[:40]!r} as `- name (points): text`")
        elif line:
            notes.append(line)
    if len({item.name for item in items}) < len(items):
        raise ValueError(f"two items of the rubric that begins {items[0].text[:40]!r} share a name")
    return Rubric(tuple(items), " ".join(notes))


def put_rubric(cell: NotebookNode, rubric: Rubric) -> None:
    take_rubric(cell)
    entries = [
        f"- {item.name} ({item.points:g}{', revisit' * item.revisit}): {item.text}"
        for item in rubric.items
    ]
    wrap = textwrap.TextWrapper(
        92, break_on_hyphens=False, break_long_words=False, subsequent_indent="  "
    ).wrap
    lines = [line for entry in (*entries, rubric.note) for line in wrap(entry)]
    ends = list(_END.finditer(cell.source))
    if not ends and not cell.source.endswith("\n"):  # nbgrader then removes the whole cell
        cell.source += "\n"
    at, indent = (ends[-1].start(), ends[-1][1]) if ends else (len(cell.source), "")
    if cell.cell_type == "code":
        block = "".join(f"{indent}# {line}\n" for line in ("RUBRIC", *lines))
    else:
        block = "\n".join(["<!-- RUBRIC", *lines, "-->\n"])
    cell.source = cell.source[:at] + block + cell.source[at:]
