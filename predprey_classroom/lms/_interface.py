"""The four things that a system does: claim files, read its sheet, fill it in, name feedback."""

import csv
import io
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import IO

from ..errors import coded
from ..people.directory import Directory
from ..people.person import Person


@dataclass(frozen=True)
class Entry:
    """A file in a download."""

    parts: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    saved: float = 0
    """When it was written, as a POSIX time."""

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        with self.open() as file:
            return file.read()


@dataclass(frozen=True)
class Expected:
    """What the course knows that helps to read a file's name."""

    unit: str
    units: Collection[str]
    roster: Directory
    is_zip: bool


@dataclass(frozen=True)
class Claim:
    """What a file's name says about it."""

    owners: tuple[Person, ...]
    """More than one only where the download itself lists a group's members."""
    file: str
    alias: str = ""
    """The name that the file may have had before the system changed it."""
    sent_as: str = ""
    """The file's own name, if `file` is one of our making."""
    time: datetime | None = None
    """Of handing in. Each time is an attempt of its own."""
    chosen_over: datetime | None = None
    """The time of the student's latest attempt, if they went back from it to this one."""
    upload: int = 0
    """A number that grows with each upload, within an attempt and from one to the next."""
    order: int = 0
    """Among copies of one notebook, a higher order replaces a lower."""
    late: bool = False
    address: str = ""
    """Whatever the system needs to name this student's feedback."""
    concern: str = ""


IGNORED = Claim((), "")
"""For a system's own index, and for work on another unit."""


@dataclass(frozen=True)
class Table:
    rows: list[list[str]]
    file: str
    code_page: str = ""
    """Set if the encoding had to be guessed."""


@dataclass(frozen=True)
class Column:
    """A column that can take grades."""

    index: int
    label: str
    """Its title, without the id and the points that the system adds."""
    maximum: Callable[[list[str]], str] = lambda row: ""
    """The text that gives a row's maximum."""
    unfit: str = ""
    """Completes "The column ...", if a number of points cannot go into it."""


@dataclass(frozen=True)
class Gradesheet:
    system: "System"
    table: Table
    header: int
    people: Mapping[int, Person]
    """By row."""
    columns: Sequence[Column]
    default: Column | None = None
    """The column for the grades, if the sheet's form leaves no choice."""
    guessed_groups: bool = False
    """The column of groups has no known title, so it may hold something else."""
    locked: Collection[int] = ()
    """Rows whose grade the LMS will not let an upload change."""
    handed_in: Mapping[int, str] = field(default_factory=dict)
    """By row, the time of handing in as the sheet words it."""

    @property
    def titles(self) -> list[str]:
        return self.table.rows[self.header]

    @property
    def warnings(self) -> list[str]:
        file, code_page = self.table.file, self.table.code_page
        guess = f'{file} was read as {code_page}. If names look wrong, save it as "CSV UTF-8".'
        return [coded("code-page", guess)] * bool(code_page)

    def as_roster(self, unit: str) -> list[Person]:
        """Its people, without what holds for one assignment only."""
        is_stable = self.system.ids_are_stable
        return [
            replace(
                person,
                issuer=person.issuer if is_stable else "",
                numbered_for="" if is_stable else unit,
                group="" if self.guessed_groups else person.group,
            )
            for person in self.people.values()
        ]

    def row(self, index: int) -> list[str]:
        cells = self.table.rows[index]
        return cells + [""] * (len(self.titles) - len(cells))


class System:
    name: str
    looseness = 0
    """Systems whose names are easier to match by accident are tried later."""
    encoding = "utf-8-sig"
    """Of the sheet that goes back."""
    kept_cells: Collection[str] = ("ex", "exempt", "exempted", "excused")
    """Grade cells that say that a student gets no grade. They are never overwritten."""
    ids_are_stable = True
    """Whether a student has the same id in every assignment."""
    names_groups = False
    """Whether a group's work always carries the group's name."""
    has_maximum = True
    """Whether its grades are out of a maximum of its own."""
    how_to_upload = ""

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        """One for each entry, or None where its name is not one of this system's."""
        return [self.claim_within(entry, self.claim) for entry in entries]

    def claim(self, part: str) -> Claim | None:
        """Read the name of one file or folder."""
        return None

    @staticmethod
    def claim_within(entry: Entry, read: Callable[[str], Claim | None]) -> Claim | None:
        """The claim of the outermost part of the path that has one."""
        for depth, part in enumerate(entry.parts):
            if claim := read(part):
                inside = "/".join(entry.parts[depth + 1 :])
                return replace(claim, file=inside, alias="") if inside else claim
        return None

    def read_sheet(self, table: Table) -> Gradesheet | None:
        """None if the table is not one of this system's."""
        return None

    def fill_in(self, sheet: Gradesheet, column: Column, grades: Mapping[int, str]) -> bytes:
        """The sheet from its header down, with these rows' grades in it."""
        text = io.StringIO()
        writer = csv.writer(text)
        for index in range(sheet.header, len(sheet.table.rows)):
            row = sheet.row(index)
            row[column.index] = grades.get(index, row[column.index])
            if any(cell.strip() for cell in row):
                writer.writerow(row)
        return text.getvalue().encode(self.encoding)

    def feedback_path(self, address: str, student: str) -> str | None:
        """Where a page goes in the feedback zip, or None if the system cannot take it."""
        return f"{student}/feedback.html"

    def address_of(self, person: Person, upload: int = 0) -> str:
        """For work whose download gave no address, if one can be made without it."""
        return ""
