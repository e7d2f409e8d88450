"""A total that the instructor gives in place of the sum of a student's scores.

nbgrader has no place for one. The difference goes in as extra credit on one cell, so that
nbgrader's own sum is that total and no mark is overwritten.
"""

from dataclasses import replace
from typing import Any

from .records import Record
from .ticks import Given, read_given, with_totals, write_given


def write_total(gradebook: Any, entry: Any, total: Given | None) -> None:
    """`entry` is nbgrader's, for one notebook. None withdraws the total."""
    grades = sorted(entry.grades, key=lambda grade: grade.name)
    if old := read_given(gradebook, entry.id).get(entry.id):
        _take_out(grades, old)
    write_given(gradebook, entry.id, total and _put_in(grades, total))


def withdraw_total(gradebook: Any, entry: Any, record: Record) -> None:
    """Work that could not be run is left with no score again, and not with 0."""
    write_total(gradebook, entry, None)
    if not record.scored:
        entry.flagged = True
        for grade in entry.grades:
            grade.auto_score = None
            grade.needs_manual_grade |= grade.manual_score is None


def keep_given_total(gradebook: Any, entry: Any, record: Record) -> None:
    """It holds for as long as the files are those that the instructor read."""
    given = read_given(gradebook, entry.id).get(entry.id)
    if given and given.work == record.files and (given.overrides or not record.scored):
        write_total(gradebook, entry, given)
    elif given:
        write_total(gradebook, entry, None)
        record.concerns.append(
            f"The total of {given.score:g} that was given by hand no longer counts, since "
            f"{'the work now runs' if given.work == record.files else 'the files have changed'}."
        )


def balance_totals(gradebook: Any) -> None:
    """Keep nbgrader's sums equal to the totals, after the marks beneath them have moved."""
    for entry in with_totals(gradebook):
        total = read_given(gradebook, entry.id)[entry.id]
        is_withdrawn = all(grade.auto_score is None for grade in entry.grades)
        if not is_withdrawn and round(_sum(entry.grades), 6) != total.score:
            write_total(gradebook, entry, total)


def _put_in(grades: list[Any], total: Given) -> Given:
    if not total.overrides:
        for grade in grades:
            grade.auto_score = 0
            grade.needs_manual_grade &= grade.manual_score is not None
    # nbgrader counts extra credit only on a cell that has a score.
    carrier = next((grade for grade in grades if grade.auto_score is not None), grades[0])
    carrier.auto_score = carrier.auto_score or 0
    difference = total.score - _sum(grades)
    carrier.extra_credit = (carrier.extra_credit or 0) + difference
    return replace(total, carrier=carrier.name, adjustment=difference)


def _take_out(grades: list[Any], total: Given) -> None:
    for grade in grades:
        if grade.name == total.carrier:
            grade.extra_credit = round((grade.extra_credit or 0) - total.adjustment, 6) or None
        elif not total.carrier and grade.extra_credit is not None:
            grade.extra_credit = None  # an earlier release used the first cell that had any
            return


def _sum(grades: list[Any]) -> float:
    scores = ((g.auto_score if g.manual_score is None else g.manual_score, g) for g in grades)
    return sum(score + (grade.extra_credit or 0) for score, grade in scores if score is not None)
