"""`predprey grade`, and `predprey give` for work that it cannot score."""

from collections import Counter
from pathlib import Path

import click

from ..course import Course
from ..errors import Slip, counted, some
from ..grading.batch import Options
from ..grading.by_hand import give_total
from ..intake.filing import take_in
from ..lms import read_gradesheet
from ..people.roster import save_roster
from ..releasing.generate import load_assignment
from ..reports.publish import publish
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
        assignment = load_assignment(course, unit)
        if roster:
            sheet = read_gradesheet(roster)
            save_roster(course, sheet.as_roster(unit))
            warn(sheet.warnings)
        if submissions and submissions.resolve() != course.root / "submitted":
            _take_in(course, unit, submissions, options, layout)
        if not course.has_work(unit):
            raise Slip(f"Nothing has been handed in for {unit}. Name a folder or an LMS's zip.")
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
    tell_changes(course, published)
    tell_removed(published)
    warn(published.warnings)
    click.echo(f"Report: {course.results(unit) / 'report.html'}")
    if unmarked := sum({one.work: one.result.unmarked for one in everyone}.values()):
        click.echo(f"{unmarked} answers wait for a marker: predprey mark {course.root} {unit}")


def _take_in(course: Course, unit: str, submissions: Path, options: Options, layout: str) -> None:
    if course.root.is_relative_to(submissions.resolve()):
        raise Slip(f"{submissions} holds the course itself. Name the students' work.")
    intake = take_in(course, unit, submissions, options.limits, layout)
    click.echo(
        f"Took in the work of {counted(intake.students, 'student')} ({intake.layout} layout)."
    )
    remedy = f"To take the download's, delete submitted/STUDENT/{unit} and give it again."
    if older := intake.outcomes["older"]:
        warn([f"This download is older than the work that was kept for: {some(older)}. {remedy}"])
    if mended := intake.outcomes["mended"]:
        click.echo(f"Kept your edits in submitted/ for: {some(mended)}. {remedy}")


def give(course: Course, unit: str, student: str, points: float) -> None:
    with course.sole_writer():
        assignment = load_assignment(course, unit)
        if points > assignment.total_max:
            raise Slip(f"{unit} is out of {assignment.total_max:g}, so {points:g} is too many.")
        before = publish(course, assignment)
        tell_changes(course, before)
        everyone = [one for one in before.everyone if one.handed_in]
        found = [one for one in everyone if one.student == student] or [
            one for one in everyone if student == one.work or one.answers_to(student)
        ]
        if len({one.work for one in found}) != 1:
            raise Slip(
                f"{student!r} is not the id of one student with work in {unit}; see grades.csv. If "
                f"the work came another way, put a file in submitted/STUDENT/{unit} first."
            )
        if found[0].result.record.scored:
            raise Slip(
                f"The notebook of {found[0].label} was scored. Change its marks with `predprey "
                "mark`, or in Formgrader."
            )
        with course.gradebook() as gradebook:
            give_total(course, gradebook, unit, found[0].work, points)
        published = publish(course, assignment)
    for one in published.everyone:
        if one.handed_in and one.work == found[0].work:
            late = f", after {one.result.penalty:g} off for lateness" * bool(one.result.penalty)
            click.echo(f"{one.label} has {one.result.total:g} of {assignment.total_max:g}{late}.")
    tell_removed(published)
