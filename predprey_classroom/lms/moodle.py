"""Moodle: its submissions zip, its offline grading worksheet, and its zip of feedback files."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from ..people.person import Person
from ..people.spelling import plain
from ._interface import Claim, Column, Entry, Expected, Gradesheet, System, Table
from ._tables import (
    DEFAULT_GROUPS,
    cell_at,
    group_in,
    id_columns,
    keys_in,
    name_in,
    read_people,
    real_group,
)

# The number is a participant's or a group's, and students in no group have none.
_FOLDER = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_PARTICIPANT = re.compile(r"(?P<word>[^\d,;@]*[^\d,;@\s])\s*(?P<id>\d+)")  # in any language
_NUMBER = re.compile(r"\d[\d.,]*")
_ANONYMOUS = re.compile(r"(^|-)(particip|partecip|teilnehm|deelnem|deltag|uczestn)[^\s-]*$", re.I)
_GRADE_TITLES = {
    *("grade", "bewertung", "calificacion", "note", "nota", "valutazione", "avaliacao", "cijfer"),
    *("qualificacio", "cualificacion", "kalifikazioa"),
}
_SCALE_TITLES = {"scale", "skala", "escala", "scala", "bareme", "schaal", "bewertungsskala"}
_TIME_TITLE = "lastmodifiedsubmission"
_OTHER_TITLES = {"lastmodifiedgrade", "onlinetext", "feedbackcomments"}
_DATED = re.compile(r"20\d\d\D.*\d[:.h]\d\d(\s*[ap]\.?\s?m\.?)?$", re.I)
_IN_NO_GROUP = (
    "Moodle gives all students who are in no group one shared submission, and this is it. Say "
    "whose work it is under `owners` in predprey.toml."
)


class Moodle(System):
    name = "Moodle"
    ids_are_stable = False
    names_groups = True
    how_to_upload = (
        "In Moodle, choose Upload grading worksheet first, and then Upload multiple feedback "
        "files in a zip."
    )

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        claims = super().claims(entries, expected)
        ids: dict[str, set[str]] = {}
        for claim in filter(None, claims):
            ids.setdefault(claim.owners[0].name, set()).add(claim.owners[0].keys[0])
        if len(ids) == 1 and len(*ids.values()) > 2:  # blind marking, in whatever language
            return [
                claim and replace(claim, owners=(replace(claim.owners[0], name=""),))
                for claim in claims
            ]
        return claims

    def claim(self, part: str) -> Claim | None:
        if not (found := _FOLDER.fullmatch(part)):
            return None
        file = found["file"] or ""
        if not found["id"]:
            owner = Person([found["name"]], issuer=self.name, anonymous=True)
            return Claim((owner,), file, concern=_IN_NO_GROUP)
        name = "" if _ANONYMOUS.search(found["name"]) else found["name"]
        owner = Person([found["id"]], name, issuer=self.name, unsure=bool(name))
        address = self.address_of(replace(owner, name=found["name"]))
        # An older Moodle gives each member a copy, with the group's name before their own.
        is_shared = plain(name).startswith(DEFAULT_GROUPS)
        return Claim((owner,), file, address=address, concern=_IN_NO_GROUP * is_shared)

    def read_sheet(self, table: Table) -> Gradesheet | None:
        found = {
            index: match
            for index, row in enumerate(table.rows)
            if sum(map(bool, row)) > 2 and (match := _PARTICIPANT.fullmatch(_first(row)))
        }
        words = Counter(plain(one["word"]) for one in found.values())
        word = max(words, key=words.__getitem__, default="")
        rows = [index for index, one in found.items() if plain(one["word"]) == word]
        if not rows or not rows[0] or 2 * len(rows) < sum(map(any, table.rows[rows[0] :])):
            return None
        header = max(reversed(range(rows[0])), key=lambda index: sum(map(bool, table.rows[index])))
        titles = [plain(title) for title in table.rows[header]]
        grade, width = _grade_column(table, header, titles), sum(map(bool, titles))
        # A roster's ids may look like "s1001" too, so ask for a second sign.
        is_a_word = len(word) > 7 or not word.isascii()
        if width > 2 and (_ANONYMOUS.search(word) or (width > 5 and (grade or is_a_word))):
            start = next(index for index, title in enumerate(titles) if title)
            return self._sheet(table, header, titles, start, grade)
        return None

    def _sheet(
        self, table: Table, header: int, titles: list[str], start: int, grade: int | None
    ) -> Gradesheet:
        # The order is: identifier, [name, email...], status, [dates], [group], [marker], grade.
        rows = table.rows[header + 1 :]
        between = range(start + 1, len(titles) if grade is None else grade)
        emails = [i for i in between if any("@" in cell_at(row, i) for row in rows)]
        others = [i for i in dict.fromkeys([*id_columns(titles), *emails]) if i != start]
        is_known = any(title in _GRADE_TITLES for title in titles)
        has_names = bool(emails and emails[0] > start + 1) or (not is_known and len(between) > 1)
        may_have_groups = not is_known and len(between) > 2 + len(emails)

        def read(row: list[str]) -> Person | None:
            if not (found := _PARTICIPANT.fullmatch(cell_at(row, start))):
                return None
            name = name_in(titles, row) or cell_at(row, start + 1) * has_names
            group = group_in(titles, row) or (cell_at(row, between[-1]) if may_have_groups else "")
            return Person([found["id"], *keys_in(row, others)], name, real_group(group), self.name)

        columns = [_column(table, header, titles, i) for i in range(start + 1, len(titles))]
        default = None if grade is None else columns[grade - start - 1]
        people = read_people(table, header, read)
        locked = _locked(table, people, grade) if grade else ()
        times = _times(table, titles, people, grade)
        return Gradesheet(
            self, table, header, people, columns, default, may_have_groups, locked, times
        )

    def feedback_path(self, address: str, student: str) -> str | None:
        return f"{address}_assignsubmission_file_/feedback.html" if address else None

    def address_of(self, person: Person, upload: int = 0) -> str:
        name = " ".join(re.sub(r"[_/\\]", " ", person.name).split()).lstrip(".~")
        return f"{name or 'Participant'}_{person.keys[0]}"


def _grade_column(table: Table, header: int, titles: Sequence[str]) -> int | None:
    """The grade stands just before the maximum, which is the same on every row."""
    if known := [i for i, title in enumerate(titles) if title in _GRADE_TITLES]:
        return known[0]
    rows = [row for row in table.rows[header + 1 :] if _PARTICIPANT.fullmatch(_first(row))]
    values = [{cell_at(row, i) for row in rows} for i in range(len(titles))]
    is_numeric = [all(_NUMBER.fullmatch(cell) for cell in cells - {""}) for cells in values]
    found = [
        i - 1
        for i in range(3, len(titles))
        if len(values[i]) == 1 and values[i] != {""}
        if (is_numeric[i] and is_numeric[i - 1]) or _is_scale(values[i])
    ]
    found = [i for i in found if i + 1 not in found]  # everyone may have the same grade
    return found[0] if len(found) == 1 else None


def _locked(table: Table, rows: Collection[int], grade: int) -> list[int]:
    """The column that says whether a grade can be changed follows the maximum, or a state."""
    cells = ((row, cell_at(table.rows[row], grade + gap)) for row in rows for gap in (2, 3))
    return [row for row, cell in cells if plain(cell) in ("no", "nein", "non", "nao", "nee")]


def _times(
    table: Table, titles: Sequence[str], rows: Collection[int], grade: int | None
) -> dict[int, str]:
    """In any language they are the first dates after the grade. The due date comes before it."""
    after = range(len(titles) if grade is None else grade + 2, len(titles))
    dated = (i for i in after if any(_DATED.search(cell_at(table.rows[row], i)) for row in rows))
    column = titles.index(_TIME_TITLE) if _TIME_TITLE in titles else next(dated, None)
    if column is None or titles[column] in _OTHER_TITLES:
        return {}
    return {row: text for row in rows if plain(text := cell_at(table.rows[row], column))}


def _first(row: Sequence[str]) -> str:
    return next(filter(None, map(str.strip, row)), "")


def _is_scale(cells: set[str]) -> bool:
    return len(cells) == 1 and "\n" in min(cells)  # Moodle lists a scale's steps, a line each


def _column(table: Table, header: int, titles: Sequence[str], index: int) -> Column:
    beside = {cell_at(row, index + 1) for row in table.rows[header + 1 :] if any(row)}
    on_scale = cell_at(titles, index + 1) in _SCALE_TITLES or _is_scale(beside)
    return Column(
        index,
        table.rows[header][index],
        lambda row: cell_at(row, index + 1),
        "is graded on a scale, not in points" * on_scale,
    )
