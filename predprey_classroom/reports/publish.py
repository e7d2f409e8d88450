"""Brings a unit's grades up to date, and writes its table, its report and its feedback."""

from dataclasses import dataclass

import click

from ..assignment import Assignment
from ..course import Course
from ..errors import Slip, counted
from ..files import write_whole
from ..grading.batch import Batch, Options
from ..grading.records import read_records
from ..grading.ticks import make_table, rescore
from ..standings.changes import Change, compare, note_first_state, note_published
from ..standings.reading import standings
from ..standings.standing import Standing
from .class_report import class_report
from .feedback import write_feedback
from .tables import changes_table, grades_table
from .warnings import warnings_about

UPLOAD, FEEDBACK, CHANGES, TOTALS = "upload.csv", "feedback.zip", "changes.csv", "totals.csv"


@dataclass(frozen=True)
class Published:
    assignment: Assignment
    everyone: list[Standing]
    graded: int
    """How many pieces of work were graded anew."""
    changes: list[Change]
    warnings: list[str]
    removed: list[str]
    """Files for upload that held totals which no longer stand."""


def remove_uploads(course: Course, unit: str) -> list[str]:
    """Delete the files whose totals or comments no longer stand, and return their names."""
    folder = course.results(unit)
    found = [p for p in (folder / UPLOAD, folder / FEEDBACK, folder.parent / TOTALS) if p.exists()]
    for path in found:
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            raise Slip(f"{path} must be replaced, but another program has it open.") from None
    return [path.name for path in found]


def publish(course: Course, assignment: Assignment, options: Options | None = None) -> Published:
    """Without `options`, grading is not what was asked for, so it is announced if it is needed."""
    unit, folder = assignment.unit, course.results(assignment.unit)
    with course.gradebook() as gradebook:
        make_table(gradebook)
        note_first_state(course, gradebook, unit)
        chosen = options or Options(course.settings.limits, retry=False)
        batch = Batch(course, gradebook, assignment, chosen)
        due = batch.due()
        if due and not options:
            click.echo(
                f"{unit}: grading {counted(len(due), 'submission')} first, to be up to date."
            )
        batch.grade(due)
        rescored = rescore(gradebook, assignment, read_records(course, unit))
        everyone = standings(course, gradebook, assignment)
    warnings = list(warnings_about(course, assignment, everyone))
    changes, differs = compare(course, assignment, everyone, rescored)
    removed = remove_uploads(course, unit) if differs else []
    if options or changes or not (folder / CHANGES).exists():
        write_whole(folder / CHANGES, changes_table(changes))
    write_whole(folder / "grades.csv", grades_table(everyone, assignment))
    write_whole(folder / "report.html", class_report(course, assignment, everyone, warnings))
    for work in {one.work for one in everyone if one.handed_in}:
        write_feedback(course, assignment, [o for o in everyone if o.handed_in and o.work == work])
    note_published(course, unit, everyone)
    return Published(assignment, everyone, len(due), changes, warnings, removed)
