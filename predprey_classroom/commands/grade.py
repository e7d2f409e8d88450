"""`predprey grade`."""

from collections import Counter
from pathlib import Path

import click

from ..course import Course
from ..errors import UserError, coded, counted, some
from ..gradebook import open_gradebook
from ..grading.batch import Options
from ..intake.filing import take_in
from ..intake.sheet_times import note_sheet_times
from ..lms import read_gradesheet
from ..people.roster import save_roster
from ..releasing.generate import load_assignment
from ..reports.publish import publish
from ..totals.closing import refuse_if_closed
from ._printing import tell_changes, tell_removed, warn


def grade_unit(
    course: Course,
    unit: str,
    submissions: Path | None,
    roster: Path | None,
    options: Options,
    layout: str = "",
) -> None:
    with course.sole_writer():
        with open_gradebook(course) as gradebook:
            refuse_if_closed(gradebook, unit)
        assignment = load_assignment(course, unit)
        if sheet := read_gradesheet(roster) if roster else None:
            if leaving := save_roster(course, sheet.as_roster(unit)):
                click.echo(
                    "No longer on the roster, so left out of the tables, with their work kept: "
                    f"{some([one.label for one in leaving], 50)}."
                )
            warn(sheet.warnings)
        if submissions and submissions.resolve() != course.root / "submitted":
            _take_in(course, unit, submissions, options, layout)
        if not course.has_work(unit):
            raise UserError(
                f"Nothing has been handed in for {unit}. Name a folder or an LMS's zip."
            )
        if sheet:
            warn(note_sheet_times(course, unit, sheet))
        published = publish(course, assignment, options)
    everyone = published.everyone
    counts = Counter(one.status for one in everyone)
    unchanged = len(course.submitted_students(unit)) - published.graded
    click.echo(
        f"{unit}: {counts['graded']} graded, {counts['repaired']} repaired, "
        f"{counts['needs_review']} to review, {counts['missing']} missing"
        + (f" ({unchanged} unchanged since the last run)." if unchanged else ".")
    )
    for status, label in (("needs_review", "To review"), ("missing", "Missing")):
        if counts[status]:
            click.echo(f"{label}: {some([one.label for one in everyone if one.status == status])}.")
    if fresh := [one.label for one in published.dropped if one.handed_in and submissions]:
        click.echo(f"Graded, but in no table, since they have left the roster: {some(fresh)}.")
    tell_changes(course, published)
    tell_removed(published.removed)
    warn(published.warnings)
    click.echo(f"Report: {course.results(unit) / 'report.html'}")
    if unmarked := sum({one.work: one.result.unmarked for one in everyone}.values()):
        click.echo(f"{unmarked} answers wait for a marker: predprey mark {course.root} {unit}")


def _take_in(course: Course, unit: str, submissions: Path, options: Options, layout: str) -> None:
    if course.root.is_relative_to(submissions.resolve()):
        raise UserError(f"{submissions} holds the course itself. Name the students' work.")
    intake = take_in(course, unit, submissions, options.limits, layout)
    click.echo(
        f"Took in the work of {counted(intake.students, 'student')} ({intake.layout} layout)."
    )
    remedy = f"To take the download's, delete submitted/STUDENT/{unit} and give it again."
    if older := intake.outcomes["older"]:
        warn(
            [
                coded(
                    "older-download",
                    f"This download is older than the work that was kept for: {some(older)}. "
                    f"{remedy}",
                )
            ]
        )
    if mended := intake.outcomes["mended"]:
        click.echo(f"Kept your edits in submitted/ for: {some(mended)}. {remedy}")
