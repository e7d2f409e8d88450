"""Blackboard: its assignment download, and its Grade Center file."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial

from ..people.person import Person
from ..people.spelling import plain
from ._interface import Claim, Column, Entry, Expected, Gradesheet, System, Table
from ._tables import id_columns, person_in, possible_headers, read_people

# The head is the assignment's title and then the user name. Both may hold "_".
_FILE = re.compile(r"(?P<head>.+)_[^_\d]+_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
_RECEIPT = re.compile(r"\W*[^:\n]+:\s*(?P<name>[^\n]*?)\s*\((?P<user>[^()\n]+)\)\s*$", re.M)
_COLUMN = re.compile(r"(?P<label>.*?)\s*(?:\[(?P<about>[^\[\]]*:[^\[\]]*)\])?\s*\|\s*\d+\s*", re.S)
_POINTS = re.compile(r"[^:]*:\s*(?P<before>\D*)(?P<most>\d(?:[\d.,\s]*\d)?)\s*(?P<kind>.*)")
_IN_POINTS = {
    *("", "score", "points", "puntuacion", "pontuacao", "punktzahl", "punkte", "punteggio"),
    *("note", "resultat"),
}


class Blackboard(System):
    name = "Blackboard"
    how_to_upload = (
        "In Blackboard, use Work Offline > Upload, or Upload Gradebook in Ultra. It has no bulk "
        "upload of feedback, so the zip holds a folder for each student."
    )

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        found = {entry: _FILE.fullmatch(entry.parts[-1]) for entry in entries}
        heads = {one["head"] for one in found.values() if one}
        owners = {
            one["head"]: owner
            for entry, one in found.items()
            if one and not one["file"] and (owner := self._from_receipt(entry, one["head"]))
        }
        titles = [head.removesuffix(owner.keys[0]) for head, owner in owners.items()]
        for head in heads - owners.keys():
            user = _user(head, [*titles, _shared_title(heads)], expected)
            owners[head] = Person([user], issuer=self.name)
        return [self.claim_within(entry, partial(self._claim, owners)) for entry in entries]

    def _from_receipt(self, entry: Entry, head: str) -> Person | None:
        """Its first line is "Name: Jane Doe (jdoe)"."""
        with suppress(Exception), entry.open() as file:  # without it, the name must do
            found = _RECEIPT.match(file.read(1000).decode("utf-8", "replace"))
            if found and head.endswith(f"_{found['user']}"):
                return Person([found["user"]], found["name"], issuer=self.name)
        return None

    def _claim(self, owners: dict[str, Person], part: str) -> Claim | None:
        if not (found := _FILE.fullmatch(part)):
            return None
        try:
            time = datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S")
        except ValueError:
            return None
        head = found["head"]
        owner = owners.get(head) or Person([head.rpartition("_")[2]], issuer=self.name)
        return Claim((owner,), found["file"] or "receipt.txt", time=time)

    def read_sheet(self, table: Table) -> Gradesheet | None:
        for header, titles in possible_headers(table):
            found = {i: _COLUMN.fullmatch(title) for i, title in enumerate(table.rows[header])}
            columns = [_column(i, one) for i, one in found.items() if one]
            if not (columns or {"username", "lastaccess"} <= set(titles)):
                continue
            if "username" not in titles and columns[0].index >= 3:  # in another language
                titles[:3] = ["lastname", "firstname", "username"]
            if "username" in titles:
                ids = id_columns(titles, first=["username"])
                read = partial(person_in, titles, columns=ids, issuer=self.name)
                return Gradesheet(self, table, header, read_people(table, header, read), columns)
        return None


def _user(head: str, titles: Sequence[str], expected: Expected) -> str:
    """The longest ending that is on the roster, or else what follows the title."""
    words = head.split("_")
    endings = ["_".join(words[cut:]) for cut in range(1, len(words))]
    known = next((ending for ending in endings if expected.roster.with_id(ending)), None)
    title = next((title for title in titles if title and head.startswith(title)), None)
    return known or (head.removeprefix(title) if title else words[-1])


def _shared_title(heads: set[str]) -> str:
    if len(heads) < 2:
        return ""
    words = [head.split("_")[:-1] for head in heads]
    differ = (i for i, same in enumerate(zip(*words, strict=False)) if len(set(same)) > 1)
    return "".join(f"{word}_" for word in min(words, key=len)[: next(differ, None)])


def _column(index: int, title: re.Match[str]) -> Column:
    points = _POINTS.fullmatch(title["about"] or "")
    if not points:
        return Column(index, title["label"])
    unfit = ""
    if plain(points["before"]):  # "up to 100"
        unfit = "is one that Blackboard calculates"
    elif plain(points["kind"]) not in _IN_POINTS:
        unfit = f"is shown as {points['kind']!r}, not as a score"
    return Column(index, title["label"], lambda row: points["most"], unfit)
