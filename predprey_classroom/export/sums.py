"""Several units as one, for a column of the LMS that holds their sum."""

from dataclasses import dataclass

from ..people.owners import Owner
from ..totals.student_row import Result, StudentRow
from ..totals.term import Term


@dataclass
class Sum(StudentRow):
    lacking: tuple[str, ...] = ()
    """The units for which nothing was handed in."""
    needs_review: bool = False

    @property
    def status(self) -> str:
        if self.needs_review:
            return "needs_review"
        return "missing" if self.is_missing or (self.lacking and self.total is None) else "graded"


def sums(term: Term, most: float, missing_as_zero: bool) -> list[Sum]:
    """A sum that lacks a part is no grade, unless that part was missing and may count as 0."""
    found = []
    for person, row in term.rows.items():
        lacking = tuple(unit for unit in term.units if unit not in row)
        totals = [one.total for one in row.values()]
        is_whole = row and None not in totals and (missing_as_zero or not lacking)
        result = Result(most, given=round(sum(filter(None, totals)), 2) if is_whole else None)
        owner = Owner(person.keys[0], person) if row else None
        needs_review = any(one.status == "needs_review" for one in row.values())
        where = (person.keys[0], person.name, tuple(person.keys), owner, result)
        found.append(Sum(*where, lacking=lacking, needs_review=needs_review))
    return sorted(found, key=lambda one: one.student.casefold())
