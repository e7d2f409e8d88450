"""Brings a unit's grades up to date, and writes its table, its report and its feedback."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import click

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError, coded, counted, some
from ..files import write_whole
from ..gradebook import open_gradebook
from ..grading.batch import Batch, Options
from ..grading.by_hand import balance_totals
from ..grading.change_log import log_length, read_log
from ..grading.records import read_records
from ..grading.ticks import Rescored, begin_writing, read_given, rescore
from ..releasing.generate import load_assignment
from ..totals.changes import Change, compare, note_first_state, note_published
from ..totals.closing import closed_units, read_closed
from ..totals.reading import read_result, read_totals
from ..totals.student_row import StudentRow
from .class_report import class_report
from .feedback import write_feedback
from .tables import changes_table, grades_table, questions_table
from .warnings import warnings_about

UPLOAD, FEEDBACK, CHANGES, TOTALS = "upload.csv", "feedback.zip", "changes.csv", "totals.csv"


@dataclass(frozen=True)
class Published:
    assignment: Assignment
    everyone: list[StudentRow]
    """Without the students who have been dropped."""
    dropped: list[StudentRow]
    graded: int
    """How many pieces of work were graded anew."""
    changes: list[Change]
    warnings: list[str]
    removed: list[str]
    """Files for upload that held totals which no longer stand."""


def remove_uploads(course: Course, unit: str) -> list[str]:
    """Delete the files whose totals or comments no longer stand, and return their names."""
    folder = course.results(unit)
    sums = [one for one in folder.parent.glob("*+*") if unit in one.name.split("+")]
    paths = [*(one / UPLOAD for one in (folder, *sums)), folder / FEEDBACK, folder.parent / TOTALS]
    found = [path for path in paths if path.exists()]
    for path in found:
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            raise UserError(f"{path} must be replaced, but another program has it open.") from None
    return list(dict.fromkeys(path.name for path in found))


def lesson_in_force(course: Course, unit: str) -> Assignment:
    """A closed unit keeps the lesson that it was closed with, whatever source/ now holds."""
    with open_gradebook(course) as gradebook:
        closed = read_closed(gradebook, unit)
    return closed.assignment if closed else load_assignment(course, unit)


def publish(course: Course, assignment: Assignment, options: Options | None = None) -> Published:
    """Without `options`, grading is not what was asked for, so it is announced if it is needed."""
    unit, folder = assignment.unit, course.results(assignment.unit)
    with open_gradebook(course) as gradebook:
        is_closed = unit in closed_units(gradebook)
        graded, rescored = (0, {}) if is_closed else _grade(course, gradebook, assignment, options)
        changes_so_far = log_length(gradebook, unit)
        found = read_totals(course, gradebook, assignment)
        everyone = [one for one in found if not one.dropped]
        dropped = [one for one in found if one.dropped]
        warnings = list(
            _since_closing(course, gradebook, assignment, everyone)
            if is_closed
            else warnings_about(course, assignment, everyone, dropped)
        )
        changes, differs = compare(course, assignment, found, rescored)
        removed = remove_uploads(course, unit) if differs else []
        if options or changes or not (folder / CHANGES).exists():
            write_whole(folder / CHANGES, changes_table(changes))
        write_whole(folder / "grades.csv", grades_table(everyone, assignment))
        write_whole(folder / "questions.csv", questions_table(everyone, assignment))
        report = class_report(course, assignment, everyone, dropped, warnings)
        write_whole(folder / "report.html", report)
        write_feedback(course, assignment, found)
        note_published(course, unit, found)
        gradebook.db.rollback()
        if log_length(gradebook, unit) > changes_so_far:
            works = {one.student for one in read_log(gradebook, unit)[changes_so_far:]}
            late = read_totals(course, gradebook, assignment, False, None if "" in works else works)
            write_feedback(course, assignment, late)
            warnings.append(
                coded(
                    "marked-meanwhile",
                    "A marker was at work while this ran, so the tables lack their latest marks. "
                    "Run it again when they have finished.",
                )
            )
    return Published(assignment, everyone, dropped, graded, changes, warnings, removed)


def _grade(
    course: Course, gradebook: Any, assignment: Assignment, options: Options | None
) -> tuple[int, Rescored]:
    unit = assignment.unit
    note_first_state(course, gradebook, unit)
    chosen = options or Options(course.settings.limits, retry=False)
    batch = Batch(course, gradebook, assignment, chosen)
    due = batch.due()
    if due and not options:
        click.echo(f"{unit}: grading {counted(len(due), 'submission')} first, to be up to date.")
    batch.grade(due)
    rescored = rescore(gradebook, assignment, read_records(course, unit))
    begin_writing(gradebook)
    balance_totals(gradebook)
    gradebook.db.commit()
    return len(due), rescored


def _since_closing(
    course: Course, gradebook: Any, assignment: Assignment, everyone: Sequence[StudentRow]
) -> Iterator[str]:
    """Formgrader and nbgrader's exchange know nothing of closing."""
    unit, given = assignment.unit, read_given(gradebook)
    entries = {one.student.id: one for one in gradebook.notebook_submissions(unit, unit)}
    works = {one.work: one for one in everyone if one.handed_in and one.work in entries}
    moved = [
        one.label
        for work, one in works.items()
        if read_result(course, entries[work], assignment, given).points != one.result.points
    ]
    new = [work for work in course.submitted_students(unit) if work not in entries]
    if moved or new:
        yield coded(
            "changed-since-closing",
            f"{unit} is closed, so these changes to the gradebook or to submitted/ do not "
            f"count: {some([*moved, *new])}. Use `predprey give`, or `predprey close` with "
            "--reopen.",
        )
