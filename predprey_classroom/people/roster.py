"""The class list that a course remembers."""

from collections.abc import Iterable
from dataclasses import asdict, replace

from ..course import Course
from ..files import read_json, write_json
from .person import Person


def saved_roster(course: Course) -> list[Person]:
    return [Person(**one) for one in read_json(course.root / "results" / "roster.json") or ()]


def save_roster(course: Course, people: Iterable[Person]) -> None:
    """A sheet that is given again for a later unit still has the first unit's numbers."""
    before = {
        replace(one, numbered_for=""): one for one in saved_roster(course) if one.numbered_for
    }
    people = [before.get(replace(one, numbered_for=""), one) for one in people]
    write_json(course.root / "results" / "roster.json", [asdict(person) for person in people])
