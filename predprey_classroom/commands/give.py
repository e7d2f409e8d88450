"""`predprey give`: one score or one total by hand, which goes into the log like any mark."""

import secrets
from collections.abc import Sequence
from typing import Any

import click

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError, coded, some
from ..files import digest, files_in, write_whole
from ..gradebook import open_gradebook
from ..grading.batch import Batch, Options
from ..grading.ticks import begin_writing, read_given
from ..intake.names import safe_id
from ..intake.receipts import NOT_HANDED_IN, Receipt, write_receipt
from ..marking.answers import Answers
from ..marking.changes import Action, apply, change_to
from ..marking.targets import Targets
from ..people.person import Person
from ..people.spelling import plain
from ..reports.publish import lesson_in_force, publish, remove_uploads
from ..totals.closing import Closed, read_closed, write_closed
from ..totals.reading import owners_of_work, read_result
from ..totals.student_row import StudentRow
from ._printing import tell_changes, tell_removed, warn


def give(
    course: Course, unit: str, student: str, points: float, question: str = "", reason: str = ""
) -> None:
    with course.sole_writer():
        assignment = lesson_in_force(course, unit)
        question = question and _question(assignment, question)
        most = assignment.points[question] if question else assignment.total_max
        if not points <= most:
            what = assignment.titles[question] if question else unit
            raise UserError(f"{what} is out of {most:g}, so {points:g} is too many.")
        before = publish(course, assignment)
        tell_changes(course, before)
        found = _whose([*before.everyone, *before.dropped], student, unit)
        _refuse_if_unfit(found, question, reason)
        with open_gradebook(course) as gradebook:
            work = (
                found.work if found.handed_in else _stand_in(course, gradebook, assignment, found)
            )
            begin_writing(gradebook)
            removed = remove_uploads(course, unit)
            entry = gradebook.find_submission_notebook(unit, unit, work)
            targets = Targets(course, gradebook, assignment, Answers(course, unit))
            _save(targets, entry, question, {"score": points, "reason": reason})
            if closed := read_closed(gradebook, unit):
                _amend(course, gradebook, closed, found, entry, question)
            gradebook.db.commit()
        published = publish(course, assignment)
    for one in (*published.everyone, *published.dropped):
        if one.handed_in and one.work == work:
            late = f", after {one.result.penalty:g} off for lateness" * bool(one.result.penalty)
            part = (
                f"{points:g} of {most:g} for {assignment.titles[question]}, and "
                if question
                else ""
            )
            click.echo(
                f"{one.label} has {part}{one.result.total:g} of {assignment.total_max:g}{late}."
            )
    if question and found.result.given is not None:
        warn(
            [
                coded(
                    "total-by-hand",
                    "Their total was given by hand, so this score does not move it.",
                )
            ]
        )
    if found.dropped:
        warn([coded("dropped", "They are no longer on the roster, so this is in no table.")])
    tell_removed([*before.removed, *removed])


def _question(assignment: Assignment, asked: str) -> str:
    """By its grade id, by its exercise's name, or by the title that the student sees."""
    found = [
        name
        for name, title in assignment.titles.items()
        if plain(asked) in map(plain, (name.removesuffix("_check"), title, title.partition(":")[0]))
    ]
    if asked in assignment.points or len(found) == 1:
        return asked if asked in assignment.points else found[0]
    choices = some(found or list(assignment.points), 30)
    raise UserError(f"{asked!r} is not one question of {assignment.unit}. Choose from {choices}.")


def _whose(everyone: Sequence[StudentRow], student: str, unit: str) -> StudentRow:
    found = [one for one in everyone if one.student == student] or [
        one for one in everyone if student == one.work or one.answers_to(student)
    ]
    if len({one.work for one in found}) != 1:
        raise UserError(
            f"{student!r} is not the id of one student in {unit}; see grades.csv. A student who "
            "handed nothing in is known only from the roster, which `grade` takes with --roster."
        )
    return found[0]


def _refuse_if_unfit(found: StudentRow, question: str, reason: str) -> None:
    if question and not found.result.record.scored:
        raise UserError(
            f"{found.label} has no notebook that could be scored, so there is no score to "
            "override. Leave out --question to give a total."
        )
    if found.result.record.scored and not reason.strip():
        choice = " To change one score and not the total, add --question too." * (not question)
        raise UserError(
            f"The notebook of {found.label} was scored, so say why with --reason. The student "
            f"will read it.{choice}"
        )


def _stand_in(course: Course, gradebook: Any, assignment: Assignment, missing: StudentRow) -> str:
    """The gradebook keeps a total only for a submission, so a note becomes one."""
    unit, work = assignment.unit, safe_id(missing.student)
    folder = course.student_folder("submitted", work, unit)
    if folder.exists():
        raise UserError(f"{folder} holds work that has not been graded, or is another student's.")
    write_whole(folder / NOT_HANDED_IN, "This note stands in for work that was not handed in.\n")
    owner = Person(missing.keys or [missing.student], missing.name)
    write_receipt(course, unit, work, Receipt([owner], digest=digest(files_in(folder))))
    Batch(course, gradebook, assignment, Options(course.settings.limits, jobs=1)).grade([work])
    return work


def _save(targets: Targets, entry: Any, question: str, meant: dict[str, Any]) -> None:
    if question:
        key = next(grade.id for grade in entry.grades if grade.name == question)
        mark = targets.find("mark", key).value
        if mark and not mark["outdated"]:  # the ticks stay, with an adjustment beside them
            meant |= {"ticked": mark["ticked"], "judged": mark["judged"]}
        change = change_to(targets, "mark", key, meant)
    else:
        change = change_to(targets, "total", entry.id, meant)
    [outcome] = apply(targets, [Action(secrets.token_hex(8), "predprey give", (change,))])
    if outcome.why:
        raise UserError(outcome.why)


def _amend(
    course: Course, gradebook: Any, closed: Closed, found: StudentRow, entry: Any, question: str
) -> None:
    """Take only this one change into a closed unit, whatever else the gradebook has gained."""
    unit, work = closed.assignment.unit, entry.student.id
    now = read_result(course, entry, closed.assignment, read_given(gradebook))
    for one in (one for one in closed.everyone if one.work == found.work):
        if not one.handed_in:
            one.owner, one.result = owners_of_work(course, unit, [work])[work][0], now
        elif question:
            one.result.marks[question] = now.marks[question]
        else:
            one.result.given, one.result.reason = now.given, now.reason
    write_closed(gradebook, unit, closed)
