"""No LMS: files that people named themselves, and a sheet of their own making."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath

from ..errors import UserError
from ..people.person import Person
from ..people.spelling import plain, words
from ._interface import IGNORED, Claim, Column, Entry, Expected, Gradesheet, System, Table
from ._tables import cell_at, id_columns, person_in, possible_headers, read_people

_Path = tuple[str, ...]
_MAXIMUM = re.compile(r"(total)?max(imum)?(grade|points|score)?|outof|pointspossible")
_COPY = re.compile(r"(.+?) ?\((\d+)\)")  # as a browser names a second download
# A name made of these, of numbers and of the unit's own words is a file's, and not a person's.
_NOBODY = re.compile(
    r"(my|work|final|draft|full|copy|of|old|new|blank|notebooks?|untitled|solutions?|answers?|hw"
    r"|homework|lab|unit|version|v|attempt|submission|backup|checkpoint|part|predprey|course)\d*"
)


class Folder(System):
    name = "folder"
    looseness = 100
    has_maximum = False

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        paths = [entry.parts for entry in entries if ".." not in entry.parts]
        work = [path for path in paths if path[-1].lower().endswith((".ipynb", ".zip"))]
        around = _folders_around(work, (), expected)
        claims = []
        for entry in entries:
            depth = max((len(one) for one in around if entry.parts[: len(one)] == one), default=0)
            claims.append(_claim(entry.parts[depth:], expected))
        return claims

    def read_sheet(self, table: Table) -> Gradesheet | None:
        for header, titles in possible_headers(table):
            if ids := id_columns(titles):
                people = read_people(table, header, partial(person_in, titles, columns=ids))
                columns = [one for one in _columns(table, header) if one.index not in ids]
                grade = [one for one in columns if titles[one.index] == "grade"]
                default = grade[0] if len(grade) == 1 else None
                return Gradesheet(self, table, header, people, columns, default)
        return None


def _columns(table: Table, header: int) -> list[Column]:
    """A maximum is in the next column, or in a row of maxima. One elsewhere must be asked for."""
    titles = table.rows[header]
    maxima = [i for i, title in enumerate(titles) if _MAXIMUM.fullmatch(plain(title))]
    rows = (row for row in table.rows[header + 1 :] if "pointspossible" in map(plain, row))
    possible, elsewhere = next(rows, []), titles[maxima[0]] if maxima else ""

    def maximum(index: int, row: list[str]) -> str:
        if index + 1 in maxima:
            return cell_at(row, index + 1) or "empty"
        return cell_at(possible, index) or elsewhere

    return [Column(index, title, partial(maximum, index)) for index, title in enumerate(titles)]


def _claim(parts: _Path, expected: Expected) -> Claim | None:
    if ".." in parts or not parts:
        return None
    if len(parts) > 2 and parts[1] in expected.units:  # nbgrader's own layout
        mine = parts[1] == expected.unit
        return Claim((Person([parts[0]]),), "/".join(parts[2:])) if mine else IGNORED
    if len(parts) > 1:
        return Claim((Person([parts[0]]),), "/".join(parts[1:]))
    path = PurePosixPath(parts[0])
    copy = _COPY.fullmatch(path.stem)
    stem = copy[1] if copy else path.stem
    owner = _without_unit(stem, expected.unit)
    if path.suffix.lower() not in (".ipynb", ".zip") or not owner or stem in expected.units:
        return None
    file = f"{expected.unit}.ipynb" if path.suffix.lower() == ".ipynb" else parts[0]
    person = Person(list(dict.fromkeys([owner, stem])))
    return Claim((person,), file, sent_as=parts[0], order=int(copy[2]) if copy else 0)


def _without_unit(stem: str, unit: str) -> str:
    unit = re.escape(unit)
    return re.sub(rf"^{unit}([-_. ]+|$)|[-_. ]+{unit}$", "", stem, flags=re.I)


def _folders_around(paths: Sequence[_Path], root: _Path, expected: Expected) -> set[_Path]:
    """The folders below `root` that hold a class or a section, and are not one student's."""
    inside: dict[str, list[_Path]] = defaultdict(list)
    for path in paths:
        if len(path) > len(root) + 1:
            inside[path[len(root)]].append(path)
    is_alone = len(inside) == 1 and all(len(path) > len(root) + 1 for path in paths)
    people = {
        folder: _people_in({path[len(root) + 1] for path in below}, expected)
        for folder, below in inside.items()
    }
    names = [name for found in people.values() for name in found]
    # Every student may have a notes.ipynb and a plots.ipynb, but sections share no students.
    all_crowded = all(len(found) > 1 for found in people.values()) and len(set(names)) == len(names)
    around = set()
    for folder, below in inside.items():
        if _is_known(folder, expected):
            continue
        on_roster = sum(_is_known(name, expected) for name in people[folder])
        is_wrapper = is_alone and (expected.is_zip or on_roster) and bool(people[folder])
        children = {path[len(root) + 1] for path in below}
        if is_wrapper or on_roster > 1 or (all_crowded and _look_alike(children, expected)):
            here = (*root, folder)
            around |= {here, *_folders_around(below, here, expected)}
        elif all_crowded:
            raise UserError(
                f"The folder {folder!r} holds {', '.join(sorted(children)[:4])}, and it is not "
                "clear whether that is one student's work or several students'. Give --roster, "
                "or name the folder that holds the students' own files."
            )
        elif is_alone and len(children) == 1 and not children & set(expected.units):
            deeper = _folders_around(below, (*root, folder), expected)
            around |= deeper and {(*root, folder), *deeper}
    return around


def _people_in(children: set[str], expected: Expected) -> set[str]:
    """The names among a folder's files and folders that could be people's."""
    own = {word for unit in expected.units for word in words(unit)}
    stems = [re.sub(r"\.(ipynb|zip)$", "", child, flags=re.I) for child in children]
    stems = [_COPY.sub(r"\1", stem) for stem in stems]
    if expected.unit in stems:  # a class would not have left one notebook unnamed
        return set()
    return {
        _without_unit(stem, expected.unit)
        for stem in stems
        if not all(
            word in own or _NOBODY.fullmatch(word) or (word.isdigit() and word != stem)
            for word in words(stem)
        )
    }


def _is_known(name: str, expected: Expected) -> bool:
    roster = expected.roster
    return bool(roster.with_id(name, *name.split("_")) or roster.named(name))


def _look_alike(children: set[str], expected: Expected) -> bool:
    """As when a class follows one rule for naming, such as <student>_<unit>.ipynb."""
    names = [words(PurePosixPath(child).stem) for child in children]
    same_ending = len({name[-1] if len(name) > 1 else None for name in names} - {None}) == 1
    return (same_ending and all(len(name) > 1 for name in names)) or all(
        expected.unit.casefold() in child.casefold() for child in children
    )
