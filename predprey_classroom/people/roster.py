"""The class list that a course remembers."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace

from ..course import Course
from ..files import read_json, write_json
from .directory import Directory
from .person import Person


def saved_roster(course: Course) -> list[Person]:
    """With those who have been dropped, so that their work is still known to be theirs."""
    return [Person(**one) for one in read_json(course.root / "results" / "roster.json") or ()]


def save_roster(course: Course, people: Iterable[Person]) -> list[Person]:
    """Returns the students whom this roster drops."""
    earlier = saved_roster(course)
    # A sheet that is given again for a later unit still has the first unit's numbers.
    numbered = {replace(one, numbered_for=""): one.numbered_for for one in earlier}
    people = [
        replace(one, numbered_for=numbered.get(replace(one, numbered_for="")) or one.numbered_for)
        for one in people
    ]
    absent = _absent(earlier, people)
    leaving = [one for one in absent if not one.dropped]
    # A list that lacks most of the class is another section's, or has another kind of id.
    if 2 * len(leaving) > sum(not one.dropped for one in earlier):
        absent, leaving = [one for one in absent if one.dropped], []
    issuers = {one.issuer for one in people}
    people += [
        replace(one, dropped=True, issuer=one.issuer * (one.issuer in issuers)) for one in absent
    ]
    write_json(course.root / "results" / "roster.json", [asdict(person) for person in people])
    return leaving


def _absent(earlier: Sequence[Person], people: Sequence[Person]) -> list[Person]:
    """Those who have none of their ids on the new list, and no namesake who is new to it."""
    before, now = Directory(earlier), Directory(people)
    newcomers = Directory(one for one in people if not before.with_id(*one.keys))
    return [one for one in earlier if not (now.with_id(*one.keys) or newcomers.named(one.name))]
