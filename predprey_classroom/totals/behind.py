"""Who is falling behind, judged by the latest units."""

from collections.abc import Iterator, Mapping

from ..people.person import Person
from .student_row import StudentRow
from .term import Term

_LATEST = 2
_LEAST_SHARE = 0.5


def falling_behind(term: Term) -> dict[Person, str]:
    """Each student who missed one of the two latest units, or earned under half of one, and why."""
    found = {person: list(_signs(term.units[-_LATEST:], row)) for person, row in term.rows.items()}
    worst_first = sorted(found, key=lambda person: (-len(found[person]), person.keys[0].casefold()))
    return {person: "; ".join(found[person]) for person in worst_first if found[person]}


def _signs(units: list[str], row: Mapping[str, StudentRow]) -> Iterator[str]:
    for unit in units:
        if unit not in row:
            yield f"nothing handed in for {unit}"
        elif (total := row[unit].total) is not None:
            result = row[unit].result
            # An answer that still waits for a marker is not held against anyone.
            waiting = (mark for mark in result.marks.values() if mark.score is None)
            offered = result.most - sum(mark.most for mark in waiting) * bool(result.unmarked)
            if total < _LEAST_SHARE * offered:
                yield f"{total:g} of {offered:g} in {unit}"
