"""Which row of the LMS's sheet gets which piece of work's grade."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field

from ..course import Course
from ..files import read_json, write_json
from ..lms import Gradesheet
from ..people.directory import Directory, Match
from ..people.owners import STRONGEST_FIRST, Evidence, Owner
from ..people.person import Person
from ..totals.student_row import StudentRow


@dataclass(frozen=True)
class Placed:
    student_row: StudentRow
    person: Person
    """In the sheet."""
    by: Evidence


@dataclass
class Placing:
    rows: dict[int, Placed] = field(default_factory=dict)
    unplaced: list[str] = field(default_factory=list)
    """Each student who has no row, with the cause."""


def place(sheet: Gradesheet, everyone: Sequence[StudentRow], unit: str) -> Placing:
    directory, placing = Directory(sheet.people.values(), unit), Placing()
    claims: dict[str, dict[str, Placed]] = defaultdict(dict)
    unplaced: dict[str, str] = {}
    for student_row in everyone:
        if student_row.owner is None or student_row.is_contested:
            continue
        found = list(_matches(student_row.owner, directory, sheet.system.names_groups))
        for match, by in found:
            for person in match.people:
                claims[person.keys[0]].setdefault(student_row.work, Placed(student_row, person, by))
        if not any(match.people for match, _ in found):
            unplaced[student_row.label] = found[0][0].doubt
    winners = {}
    for key, by_work in claims.items():
        best, *others = sorted(by_work.values(), key=lambda one: STRONGEST_FIRST.index(one.by))
        if others and others[0].by == best.by:
            others.insert(0, best)
        else:
            winners[key] = best
        for loser in others:
            rivals = " and ".join(work for work in by_work if work != loser.student_row.work)
            unplaced[loser.student_row.label] = f"{rivals} fits the row of {loser.person.label} too"
    for index, person in sheet.people.items():
        if person.keys[0] in winners:
            placing.rows[index] = winners[person.keys[0]]
    placing.unplaced = [f"{who} [{why}]" if why else who for who, why in unplaced.items()]
    return placing


def _matches(
    owner: Owner, directory: Directory, names_groups: bool
) -> Iterator[tuple[Match, Evidence]]:
    """The LMS's own id comes first. The roster leads from one kind of id to another."""
    direct = directory.find(owner.named)
    is_lms_own, is_member = directory.shares_issuer(owner.named), owner.by in ("group", "share")
    own: Evidence = "setting" if owner.by == "setting" else direct.by
    if owner.listed is None or (is_lms_own and not is_member):
        yield direct, own
        return
    if is_lms_own and names_groups and owner.by == "group" and direct.by == "group":
        yield direct, own  # its worksheet knows the members better than a roster does
        return
    through = directory.find(owner.listed)
    if is_member:
        yield through, owner.by
    elif direct.by == "id" and through.people and direct.people != through.people:
        yield Match(doubt=f"it fits {direct.people[0].label} and {through.people[0].label}"), ""
    elif direct.by == "id" or not (through.people or through.doubt):
        yield direct, own
    else:
        yield through, owner.by if through.by == "id" else "name"


def remember_rows(course: Course, unit: str, placing: Placing) -> None:
    """A worksheet knows emails and groups that its zip does not. The term's totals need them."""
    people = defaultdict(list)
    for placed in placing.rows.values():
        people[placed.student_row.student].append(asdict(placed.person))
    write_json(course.results(unit) / "exported_to.json", people)


def remembered_rows(course: Course, unit: str) -> dict[str, list[Person]]:
    saved = read_json(course.results(unit) / "exported_to.json") or {}
    return {work: [Person(**one) for one in people] for work, people in saved.items()}
