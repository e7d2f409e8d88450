"""Writes a unit's table, report and feedback from the gradebook, and says what needs attention."""

from collections.abc import Iterator, Sequence

from ..assignment import Assignment
from ..course import Course
from ..files import write_whole
from ..intake.receipts import unmatched_files
from ..running.sandbox import sandbox_problem
from .class_report import class_report
from .feedback import write_feedback
from .standings import Standing, standings
from .tables import grades_table


def publish(
    course: Course, assignment: Assignment, warnings: Sequence[str] = ()
) -> tuple[list[Standing], list[str]]:
    everyone = standings(course, assignment)
    warnings = [*warnings, *_warnings(course, assignment.unit, everyone)]
    folder = course.results(assignment.unit)
    write_whole(folder / "grades.csv", grades_table(everyone, assignment))
    write_whole(folder / "report.html", class_report(course, assignment, everyone, warnings))
    for standing in everyone:
        if standing.handed_in:
            write_feedback(course, assignment, standing)
    return everyone, warnings


def some(names: Sequence[str]) -> str:
    printable = ["".join(c if c.isprintable() else "?" for c in name) for name in names[:8]]
    return ", ".join(printable) + f" and {len(names) - 8} more" * (len(names) > 8)


def _warnings(course: Course, unit: str, everyone: Sequence[Standing]) -> Iterator[str]:
    if any(not one.record.sandboxed for one in everyone):
        yield (
            f"Students' code ran without a sandbox ({sandbox_problem() or 'no bubblewrap'}). The "
            "limits held, but it could read your files and reach the network."
        )
    if files := unmatched_files(course, unit):
        yield f"Files that matched nobody: {some(files)}."
    if strangers := [one.student for one in everyone if "Not on the roster." in one.record.remarks]:
        yield f"Graded, but not on the roster: {some(strangers)}."
    untimed = [one.student for one in everyone if one.handed_in and not one.has_time]
    dates = course.settings.units.get(unit)
    if untimed and course.settings.late.percent_per_day and dates and dates.due:
        yield (
            f"No late penalty can apply without a time of handing in: {some(untimed)}. Give times "
            "under `handed_in` in predprey.toml, or leave lateness to the LMS."
        )
    known = {key.casefold() for one in everyone for key in one.keys}
    named = [*dates.extensions, *dates.handed_in] if dates else []
    if unknown := [student for student in named if student.casefold() not in known]:
        yield f"predprey.toml gives dates for nobody who is known in {unit}: {some(unknown)}."
    if unknown := sorted(course.settings.units.keys() - set(course.units())):
        yield f"predprey.toml gives dates for units that the course lacks: {some(unknown)}."
