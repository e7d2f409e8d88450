"""Brightspace: its submissions zip, its grade export, and its zip of feedback files."""

import re
from collections.abc import Sequence
from functools import partial

from ..people.person import Person
from ..people.spelling import plain
from ._dates import read_time
from ._interface import IGNORED, Claim, Column, Entry, Expected, Gradesheet, System, Table
from ._tables import id_columns, person_in, possible_headers, read_people

_FOLDER = re.compile(
    r"(?P<folder>(?P<id>\d+)-\d+ - (?P<name>.*?) ?- "
    r"(?P<time>(?:(?!- ).)*(?<!\d)20\d\d\D(?:(?! - ).)*))(?: - (?P<file>.+))?"
)
# Some sites put the university's id, or a username, before the name.
_OWN_ID = re.compile(r"(?P<id>\S*[\d@]\S*|[a-z._]+) - (?P<name>.+)")
_ITEM = re.compile(r"(?P<label>.*?)\s*(?P<kind>Points Grade|Grade Symbol|Text Grade)\b.*", re.I)
_MOST = re.compile(r"MaxPoints:\s*([\d.,]*\d)", re.I)


class Brightspace(System):
    name = "Brightspace"
    how_to_upload = "In Brightspace, use Grades > Import, and the assignment's Add Feedback Files."

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        claims = super().claims(entries, expected)
        return [
            claim or (IGNORED if entry.parts[-1] == "index.html" and any(claims) else None)
            for claim, entry in zip(claims, entries, strict=True)
        ]

    def claim(self, part: str) -> Claim | None:
        if not (found := _FOLDER.fullmatch(part)):
            return None
        # The number is Brightspace's own. Its grade export knows students by other ids.
        owner = Person([found["id"]], found["name"], unsure=True)
        if both := _OWN_ID.fullmatch(found["name"]):
            owner = Person([both["id"], found["id"]], both["name"], unsure=True)
        time = read_time(found["time"])
        concern = "" if time else f"The time {found['time']!r} in a file's name could not be read."
        file, address = found["file"] or "", found["folder"]
        return Claim((owner,), file, time=time, address=address, concern=concern)

    def read_sheet(self, table: Table) -> Gradesheet | None:
        for header, titles in possible_headers(table):
            found = {i: _ITEM.fullmatch(title) for i, title in enumerate(table.rows[header])}
            columns = [_column(i, one) for i, one in found.items() if one]
            is_ours = "endoflineindicator" in titles or any(map(_MOST.search, table.rows[header]))
            if is_ours and (ids := id_columns(titles, first=["orgdefinedid", "username"])):
                people = read_people(table, header, partial(person_in, titles, columns=ids))
                return Gradesheet(self, table, header, people, columns)
        return None

    def feedback_path(self, address: str, student: str) -> str | None:
        return f"{address}/feedback.html" if address else None


def _column(index: int, title: re.Match[str]) -> Column:
    most = _MOST.search(title[0])
    in_points = plain(title["kind"]) == "pointsgrade" and "<passfail" not in title[0].lower()
    unfit = "" if in_points else "is not a numeric item"
    return Column(index, title["label"].strip(), lambda row: most[1] if most else "", unfit)
