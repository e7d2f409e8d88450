"""Joins each student's units into one row, though an LMS may know them by another id in each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..course import Course
from ..export.rows import remembered_rows
from ..intake.receipts import Receipt, read_receipts
from ..lms import system_named
from ..people.directory import Directory, Match
from ..people.person import Person
from ..people.roster import saved_roster
from .student_row import StudentRow


@dataclass
class Term:
    units: list[str]
    rows: dict[Person, dict[str, StudentRow]]
    """By student and unit. A unit is absent if nothing was handed in."""
    by_name: list[str] = field(default_factory=list)
    apart: list[str] = field(default_factory=list)
    """Work that has a row of its own, because it may be more than one student's."""


_Claim = tuple[StudentRow, Person, Match]


def term(course: Course, student_rows: Mapping[str, Sequence[StudentRow]]) -> Term:
    found = Term(list(student_rows), {one: {} for one in saved_roster(course) if not one.dropped})
    for unit, everyone in student_rows.items():
        claims = list(_claims(course, unit, everyone, Directory(found.rows)))
        works = defaultdict(set)
        for student_row, _, match in claims:
            works[match.people, match.by].add(student_row.student)
        for student_row, person, match in claims:
            label = f"{student_row.label} in {unit}"
            row = match.people[0] if match.by in ("id", "name") else None
            is_outranked = match.by == "name" and works[match.people, "id"]
            if row and (len(works[match.people, match.by]) > 1 or is_outranked):
                row = None
            if row is None and (match.people or match.doubt):
                found.apart.append(label)
            elif "name" in (match.by, student_row.owner and student_row.owner.by):
                found.by_name.append(label)
            row = row or _unlike(person, found.rows, unit)
            found.rows.setdefault(row, {})[unit] = student_row
    return found


def _claims(
    course: Course, unit: str, everyone: Sequence[StudentRow], known: Directory
) -> Iterator[_Claim]:
    receipts, from_sheet = read_receipts(course, unit), remembered_rows(course, unit)
    for student_row in {
        one.student: one for one in everyone
    }.values():  # contested work comes twice
        if (owner := student_row.owner) is None or student_row.is_missing:
            continue
        if owner.listed:
            is_same = owner.listed in known.people  # a closed unit may have had another roster
            match = Match((owner.listed,), "id") if is_same else known.find(owner.listed)
            yield student_row, owner.listed, match
            continue
        system = system_named(receipts.get(student_row.work, Receipt()).system)
        for person in from_sheet.get(student_row.student) or [owner.named]:
            if not system.ids_are_stable:
                person = _lasting(person, unit)
            elif len(from_sheet.get(student_row.student, ())) == 1:
                # A unit that has not been exported knows only the download's id.
                keys = dict.fromkeys([*owner.named.keys, *person.keys])
                person = replace(owner.named, keys=list(keys), name=person.name)
            yield student_row, person, known.find(person) if known.people else Match()


def _lasting(person: Person, unit: str) -> Person:
    """Without the number that holds for one assignment only."""
    return Person(person.keys[1:] or [f"{person.keys[0]} in {unit}"], person.name)


def _unlike(person: Person, rows: Mapping[Person, object], unit: str) -> Person:
    is_taken = any(row.keys[0] == person.keys[0] for row in rows)
    return replace(person, keys=[f"{person.keys[0]} in {unit}"]) if is_taken else person
