"""What all sheets share: a header somewhere near the top, and a person on each row below it."""

import re
from collections.abc import Callable, Iterator, Sequence

from predprey_helpers.spreadsheet import NOT_CALCULATED

from ..errors import UserError
from ..people.person import Person
from ..people.spelling import plain
from ._interface import Table

# In order of preference for the student's id.
_IDS = (
    *("studentid", "id", "userid", "username", "login", "loginid", "netid", "sisloginid"),
    *("sisuserid", "orgdefinedid", "idnumber", "studentnumber", "studentno", "sid", "lmsuserid"),
    *("matrikelnummer", "matriculationnumber", "benutzername", "identifier", "identifiant"),
    *("identificador", "email", "emailaddress", "emailadresse", "anonymousid"),
)
_NAMES = (
    *("fullname", "name", "student", "studentname", "vollstandigername", "nombrecompleto"),
    *("nomcomplet", "nomecompleto"),
)
_FIRST_NAMES = ("firstname", "givenname", "forename", "vorname", "prenom", "nombre")
_LAST_NAMES = ("lastname", "surname", "familyname", "nachname", "nom", "apellido", "apellidos")
_GROUPS = ("group", "groupname", "team", "teamname", "gruppe", "groupe", "grupo", "gruppo")
_SECTIONS = ("section", "sections", "sectionname", "labsection", "tutorial", "seminar")
# What a sheet writes for a student who is in no group. Those who share it are not a team.
DEFAULT_GROUPS = (
    *("defaultgroup", "defaultteam", "standardgruppe", "groupepardefaut", "grupopordefecto"),
    *("grupopredefinido", "gruppodidefault"),
)
_NO_GROUP = {
    *DEFAULT_GROUPS,
    *("none", "na", "null", "tbd", "tba", "unassigned", "notassigned", "ungrouped", "individual"),
    *("nogroup", "nogroups", "noteam", "notinagroup", "keine", "keinegruppe", "aucun"),
    *("aucungroupe", "ninguno", "singrupo"),
}
_ABOUT_COLUMNS = {"total", "totals", "average", "mean", "pointspossible"}


def possible_headers(table: Table) -> Iterator[tuple[int, list[str]]]:
    """The first rows, with their titles in plain form. A title may stand above the header."""
    filled = (index for index, row in enumerate(table.rows) if any(row))
    for index, _ in zip(filled, range(30), strict=False):
        yield index, [plain(title) for title in table.rows[index]]


def id_columns(titles: Sequence[str], first: Sequence[str] = ()) -> list[int]:
    return [titles.index(title) for title in dict.fromkeys((*first, *_IDS)) if title in titles]


def cell_at(row: Sequence[str], column: int | None) -> str:
    return row[column].strip() if column is not None and column < len(row) else ""


def name_in(titles: Sequence[str], row: Sequence[str]) -> str:
    first, last = _under(_FIRST_NAMES, titles, row), _under(_LAST_NAMES, titles, row)
    whole = _under(_NAMES, titles, row)
    if whole and (last or not first or plain(first) in plain(whole)):
        return whole
    return f"{first} {last or whole}".strip()  # beside a first name, "Name" is the surname


def group_in(titles: Sequence[str], row: Sequence[str]) -> str:
    return real_group(_under(_GROUPS, titles, row))


def real_group(name: str) -> str:
    return "" if plain(name) in _NO_GROUP else name


def _under(wanted: Sequence[str], titles: Sequence[str], row: Sequence[str]) -> str:
    cells = (cell_at(row, titles.index(title)) for title in wanted if title in titles)
    return " ".join(next(filter(None, cells), "").split())


def keys_in(row: Sequence[str], columns: Sequence[int]) -> list[str]:
    cells = (cell_at(row, column).lstrip("#'") for column in columns)
    keys = (cell for cell in cells if plain(cell) and cell.upper() != "N/A")
    return [re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", key) for key in keys]


def person_in(
    titles: Sequence[str], row: Sequence[str], columns: Sequence[int], issuer: str = ""
) -> Person:
    name, group, section = (
        name_in(titles, row),
        group_in(titles, row),
        _under(_SECTIONS, titles, row),
    )
    return Person(keys_in(row, columns), name, group, issuer, section=section)


def read_people(
    table: Table, header: int, read: Callable[[list[str]], Person | None]
) -> dict[int, Person]:
    """`read` gives None for a row that is about the columns, and not about a person."""
    titles, people, rows_by_id = table.rows[header], {}, dict[str, int]()
    for index in range(header + 1, len(table.rows)):
        row, where = table.rows[index], f"Row {index + 1} of {table.file}"
        if any(cell.strip() for cell in row[len(titles) :]):
            raise UserError(f"{where} has more cells than the header. Is a comma astray?")
        repeats_header = list(map(plain, row)) == list(map(plain, titles))
        if repeats_header or (person := read(row)) is None:
            continue
        if {plain(text) for text in (*person.keys, person.name)} - {""} <= _ABOUT_COLUMNS:
            continue
        if not person.keys:
            raise UserError(f"{where} names {person.name!r} but gives no id.")
        if broken := [key for key in person.keys if _is_error(key)]:
            raise UserError(f"{where} has a formula with no value in place of an id: {broken[0]}.")
        if rounded := [key for key in person.keys if re.fullmatch(r"\d[.,]\d+[eE]\+\d+", key)]:
            raise UserError(f"{where} has the id {rounded[0]}, which a spreadsheet has rounded.")
        people[index] = person
        first = rows_by_id.setdefault(person.keys[0].casefold(), index)
        if people[first].name != person.name:
            raise UserError(
                f"Rows {first + 1} and {index + 1} of {table.file} share the id {person.keys[0]!r}."
            )
    if not people:
        raise UserError(f"{table.file} has a header but no students.")
    return people


def _is_error(key: str) -> bool:
    return key == NOT_CALCULATED.lstrip("#") or bool(re.fullmatch(r"[A-Z/0]+[!?]", key))
