"""Whose each piece of work is, read again only when the roster or the work changes."""

from contextlib import suppress

from ..course import SETTINGS_FILE, Course
from ..errors import UserError
from ..people.owners import Owner
from ..people.person import Person
from ..totals.reading import owners_of_work
from .answers import version_of


class Students:
    def __init__(self, course: Course, unit: str) -> None:
        self._course, self._unit = course, unit
        self._version: object = None
        self._owners: dict[str, list[Owner]] = {}

    def names(self) -> dict[str, str]:
        return {
            work: ", ".join(person.label for person in people)
            for work, people in self._people().items()
        }

    def sections(self) -> dict[str, str]:
        return {work: people[0].section for work, people in self._people().items()}

    def dropped(self) -> set[str]:
        found = self._people().items()
        return {work for work, people in found if all(person.dropped for person in people)}

    def _people(self) -> dict[str, list[Person]]:
        root, results = self._course.root, self._course.results(self._unit)
        paths = [results.parent / "roster.json", results / "records", root / SETTINGS_FILE]
        if (version := list(map(version_of, paths))) != self._version:
            with suppress(UserError):  # settings in mid-edit must not stop the marking
                self._course = Course(root)
            works = self._course.submitted_students(self._unit)
            self._owners, self._version = owners_of_work(self._course, self._unit, works), version
        return {
            work: [one.listed or one.named for one in owners]
            for work, owners in self._owners.items()
        }
