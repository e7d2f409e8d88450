"""Shares a unit's unmarked answers out, as one file for each marker that needs only a browser."""

import base64
import re
import secrets
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..course import Course
from ..errors import UserError, some
from ..files import read_json, write_json, write_whole
from ..grading.change_log import open_conflicts
from ..people.spelling import plain
from ..reports.pages import render
from .describing import cell_of, in_words, subject
from .marks import read_rows
from .unit import UnitMarking

STATIC = Path(__file__).with_name("static")
_NO_SECTION = "no section"

Part = list[tuple[str, dict[str, Any]]]
"""Answers that go to one marker together, each with its question's grade id."""


@dataclass(frozen=True)
class Pack:
    marker: str
    path: Path
    parts: list[str]
    answers: int


def read_markers(text: str) -> dict[str, list[str]]:
    """From `ANN,BO` or `ANN=A+B,BO=C`: each marker, with the parts that were named for them."""
    markers: dict[str, list[str]] = {}
    for entry in filter(str.strip, text.split(",")):
        name, _, parts = (one.strip() for one in entry.partition("="))
        if not re.fullmatch(r"\w[\w .'-]{0,40}", name):
            raise UserError(f"{name!r} cannot name a marker's file. Use letters and digits.")
        if name.casefold() in map(str.casefold, markers):
            raise UserError(f"{name} is named twice. Give each marker a name of their own.")
        markers[name] = [part.strip() for part in parts.split("+") if part.strip()]
    if not markers:
        raise UserError("Name the markers, as in --split ANN,BO.")
    return markers


def write_packs(
    marking: UnitMarking, markers: Mapping[str, Sequence[str]], by_section: bool
) -> list[Pack]:
    questions = marking.state()["questions"]
    waiting = [
        (one["name"], entry) for one in questions for entry in one["entries"] if _waits(entry)
    ]
    if not waiting:
        raise UserError(
            f"Every answer in {marking.unit} is marked, so there is nothing to share out."
        )
    parts: dict[str, Part] = defaultdict(list)
    sections = _sections(marking) if by_section else {}
    for name, entry in waiting:  # identical answers get one mark, so they go to one section
        parts[sections[entry["members"][0]["id"]] if by_section else name].append((name, entry))
    known = set(sections.values()) if by_section else {one["name"] for one in questions}
    packs, out = [], out_in_packs(marking.course, marking.unit)
    for marker, share in _deal(parts, markers, known, may_divide=not by_section).items():
        answers = [answer for _, part in share for answer in part]
        path = _folder(marking.course, marking.unit) / f"{marker}.html"
        packs.append(Pack(marker, path, list(dict(share)), len(answers)))
        out = {key: holder for key, holder in out.items() if holder != marker}
        out |= {member["id"]: marker for _, entry in answers for member in entry["members"]}
        if answers:
            write_whole(path, _page(marking, marker, questions, answers))
        else:
            path.unlink(missing_ok=True)
    write_json(_folder(marking.course, marking.unit) / "shares.json", out)
    return packs


def out_in_packs(course: Course, unit: str) -> dict[str, str]:
    """By a grade's id, the marker whose pack has the answer."""
    return read_json(_folder(course, unit) / "shares.json") or {}


def still_out(marking: UnitMarking) -> Counter[str]:
    """By marker, how many answers in their pack have no mark in the gradebook yet."""
    out = out_in_packs(marking.course, marking.unit)
    entries = (entry for one in marking.state()["questions"] for entry in one["entries"])
    ids = (entry["members"][0]["id"] for entry in entries if _waits(entry))
    return Counter(out[key] for key in ids if key in out)


def _folder(course: Course, unit: str) -> Path:
    return course.results(unit) / "packs"


def _waits(entry: dict[str, Any]) -> bool:
    return entry["mark"]["outdated"] if entry["mark"] else not entry["untouched"]


def _sections(marking: UnitMarking) -> dict[str, str]:
    """By a grade's id."""
    sections = marking.students.sections()
    if not any(sections.values()):
        raise UserError(
            "The roster gives no sections. Give `predprey grade` a --roster with a `section` "
            "column, or split by question."
        )
    with marking.gradebook() as gradebook:
        rows = read_rows(gradebook, marking.unit)
    return {row.id: sections.get(row.student) or _NO_SECTION for row in rows}


def _deal(
    parts: dict[str, Part], markers: Mapping[str, Sequence[str]], known: set[str], may_divide: bool
) -> dict[str, list[tuple[str, Part]]]:
    """Parts that nobody named go, largest first, to the freest of those who named none."""
    shares: dict[str, list[tuple[str, Part]]] = {marker: [] for marker in markers}
    spelled, taken = {plain(name): name for name in known}, set()
    for marker, named in markers.items():
        for wanted in named:
            if (name := spelled.get(plain(wanted))) is None:
                choices = some(sorted(known), 30)
                raise UserError(f"There is no {wanted!r} to give {marker}. Choose from {choices}.")
            if name in taken:
                raise UserError(f"{name} is given to two markers. Give it to one of them.")
            taken.add(name)
            shares[marker].append((name, parts.pop(name, [])))
    free = [marker for marker, named in markers.items() if not named]
    left = sorted(parts.items(), key=lambda one: len(one[1]))
    while may_divide and 0 < len(left) < len(free) and len(left[-1][1]) > 1:
        name, part = left.pop()
        left += [(name, part[: len(part) // 2]), (name, part[len(part) // 2 :])]
        left.sort(key=lambda one: len(one[1]))
    for one in reversed(left if free else ()):
        shares[min(free, key=lambda marker: sum(len(part) for _, part in shares[marker]))].append(
            one
        )
    return shares


def _page(marking: UnitMarking, marker: str, questions: list[dict[str, Any]], answers: Part) -> str:
    chosen = {id(entry) for _, entry in answers}
    own: list[dict[str, Any]] = [
        one | {"entries": [e for e in one["entries"] if id(e) in chosen]} for one in questions
    ]
    own = [one for one in own if one["entries"]]
    shown = {entry["key"]: marking.answer(entry["key"]) for _, entry in answers}
    # Most cells are the lesson's own, so each is kept once. Only this share's pictures go along.
    cells: dict[str, int] = {}
    notebooks = {
        key: [cells.setdefault(html, len(cells)) for html in marking.cells(key, with_names=False)]
        for key in {entry["members"][0]["notebook"] for _, entry in answers}
    }
    needed = [
        *(marking.answers.by_key[key] for key in shown),
        *marking.models(one["name"] for one in own),
    ]
    pictures = {key: marking.answers.pictures[key] for answer in needed for key in answer.pictures}
    content = {
        "marker": marker,
        "questions": own,
        "answers": shown,
        "notebooks": notebooks,
        "cells": list(cells),
        "pictures": {key: _address(*picture) for key, picture in pictures.items()},
        "refused": _refused(marking, marker),
    }
    # A page that is opened as a file cannot load modules beside it, so a map leads to each.
    modules = {
        f"marking/{path.name}": _address(
            "text/javascript", path.read_bytes().replace(b'from "./', b'from "marking/')
        )
        for path in STATIC.glob("*.js")
    }
    return render(
        "mark.html",
        marking=marking,
        pack=content,
        modules=modules,
        style=(STATIC / "mark.css").read_text("utf-8"),
        nonce=secrets.token_hex(16),
    )


def _refused(marking: UnitMarking, marker: str) -> list[dict[str, str]]:
    """This marker's earlier changes that could not be merged."""
    found: dict[str, str] = {}
    with marking.gradebook() as gradebook:
        for one in open_conflicts(gradebook, marking.unit):
            where = (marking.assignment, one.kind, cell_of(gradebook, one))
            text = (
                f"{subject(*where)}: your {in_words(*where, one.after)} could not be merged. "
                f"{one.why} The instructor has it for review."
            )
            found |= {one.action: text} if one.marker == marker else {}
    return [{"id": action, "text": text} for action, text in found.items()]


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
