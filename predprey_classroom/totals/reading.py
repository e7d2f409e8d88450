"""Reads a unit's results from the gradebook, after its work has been graded."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ..assignment import Assignment, is_test
from ..course import Course
from ..grading.change_log import open_conflicts
from ..grading.records import Record, read_record
from ..grading.ticks import Given, read_given
from ..intake.receipts import NOT_HANDED_IN, Receipt, read_receipts
from ..intake.sheet_times import sheet_times
from ..lms import system_named
from ..people.directory import Directory
from ..people.owners import Owner, find_owners
from ..people.person import Person
from ..people.roster import saved_roster
from ..rubrics.rubric import Rubric
from .closing import read_closed
from .lateness import lateness_of
from .student_row import Mark, Result, StudentRow


def read_totals(
    course: Course,
    gradebook: Any,
    assignment: Assignment,
    save: bool = True,
    only: Collection[str] | None = None,
) -> list[StudentRow]:
    """With `save`, the gradebook's due dates and late penalties are brought up to date too.

    `only` names the pieces of work to read, since a whole class takes seconds.
    """
    if closed := read_closed(gradebook, assignment.unit):
        found = [one for one in closed.everyone if only is None or one.work in only]
    else:
        found = _afresh(course, gradebook, assignment, save and only is None, only)
    dropped = {one.keys[0] for one in saved_roster(course) if one.dropped}
    for one in found:
        listed = one.owner.listed if one.owner else Person([one.student])
        one.dropped = listed is not None and listed.keys[0] in dropped
    return sorted(found, key=lambda student_row: (student_row.student.casefold(), student_row.work))


def owners_of_work(course: Course, unit: str, works: Collection[str]) -> dict[str, list[Owner]]:
    receipts, settings = (
        defaultdict(Receipt, read_receipts(course, unit)),
        course.unit_settings(unit),
    )
    named = {work: receipts[work].owners or [Person([work])] for work in works}
    individual = [work for work in works if system_named(receipts[work].system).names_groups]
    roster, found = Directory(saved_roster(course), unit), defaultdict(list)
    for owner in find_owners(named, roster, settings.owners, settings.groups, individual):
        found[owner.work].append(owner)
    return dict(found)


def _afresh(
    course: Course, gradebook: Any, assignment: Assignment, save: bool, only: Collection[str] | None
) -> list[StudentRow]:
    unit, roster = assignment.unit, saved_roster(course)
    receipts = defaultdict(Receipt, read_receipts(course, unit))
    gradebook.db.expire_all()
    entries = {one.student.id: one for one in gradebook.notebook_submissions(unit, unit)}
    present = [work for work in course.submitted_students(unit) if work in entries]
    given, conflicts = read_given(gradebook), open_conflicts(gradebook, unit)
    times, found = sheet_times(course, unit, receipts), list[StudentRow]()
    with lateness_of(course, gradebook, unit, save) as lateness:
        for work, owners in owners_of_work(course, unit, present).items():
            if only is not None and work not in only:
                continue
            result = read_result(course, entries[work], assignment, given)
            result.conflicts = sorted({one.marker for one in conflicts if one.student == work})
            rows = list(_rows(owners, result, _full_name(entries[work].student), bool(roster)))
            lateness.apply(result, entries[work], rows, receipts[work], times.get(work))
            found += rows
        deleted = {work: receipts[work] for work in sorted(entries.keys() - set(present))}
        for work in deleted:
            lateness.forget(entries[work])
    if only is None:
        found += _missing(roster or list(_enrolled(course, gradebook)), found, deleted)
    return found


def read_result(
    course: Course, entry: Any, assignment: Assignment, given: Mapping[str, Given]
) -> Result:
    """What the gradebook holds for one notebook, before any late penalty."""
    work, unit, total = entry.student.id, assignment.unit, given.get(entry.id)
    record = read_record(course, unit, work) or Record()
    result = Result(assignment.total_max, record, flagged=bool(entry.flagged))
    files = [path.name for path in course.student_folder("submitted", work, unit).glob("*")]
    result.is_missing = files == [NOT_HANDED_IN]
    if total:
        result.given, result.reason = total.score, total.reason
    grades = {grade.name: grade for grade in entry.grades}
    comments = {comment.name: comment.manual_comment for comment in entry.comments}
    for name, cell in assignment.cells.items():
        mark = result.marks[name] = Mark(comment=comments.get(name) or "")
        if (grade := grades.get(name)) is None or name not in assignment.points:
            continue
        mark.most, mark.is_test = assignment.points[name], is_test(cell)
        if total and not record.scored:
            continue
        mark.automatic, mark.extra = grade.auto_score, grade.extra_credit or 0
        if total and total.carrier == name:
            mark.extra = round(mark.extra - total.adjustment, 6)
        # A mark for an earlier notebook says nothing about files that could not be run.
        if record.scored or not (grade.needs_manual_grade and name in record.outdated_marks):
            mark.manual = grade.manual_score
        mark.is_waiting = bool(mark.most) and (mark.score is None or grade.needs_manual_grade)
        # The ticks no longer explain a score that has been typed over, as in Formgrader.
        if (made := given.get(grade.id)) and made.score == mark.manual:
            mark.ticked, mark.judged = made.ticked, made.judged or ()
            mark.adjustment, mark.reason = made.adjustment, made.reason
            mark.is_waiting |= made.is_behind(assignment.rubrics.get(name, Rubric()))
    return result


def _rows(
    owners: Sequence[Owner], result: Result, known_as: str, has_roster: bool
) -> Iterator[StudentRow]:
    for owner in owners:
        person = owner.listed or owner.named
        is_own = owner.by in ("id", "name", "") and len({one.named for one in owners}) == 1
        student = owner.work if is_own else person.keys[0]
        # The id on a group's work may be the group's own, and equal some student's.
        on_the_work = () if owner.by in ("group", "share") else (owner.work, *owner.named.keys)
        is_shared = len({one.named for one in owners}) > 1 and owner.by != "setting"
        keys = dict.fromkeys((student, *(() if is_shared else on_the_work), *person.keys))
        row = StudentRow(student, person.name, tuple(keys), owner, result)
        if is_own:
            row.name = row.name or owner.named.name or known_as
        if student != owner.work:
            row.remarks.append(f"The work is in submitted/{owner.work}.")
        if len(owners) > 1:
            row.remarks.append(f"It is the work of a group of {len(owners)}.")
        if owner.by == "name":
            row.remarks.append("Matched to the roster by name alone.")
        if has_roster and not owner.listed:
            row.remarks.append(f"Not on the roster{f': {owner.doubt}' * bool(owner.doubt)}.")
        yield row


def _missing(
    expected: Sequence[Person], found: Sequence[StudentRow], deleted: dict[str, Receipt]
) -> list[StudentRow]:
    claimed = {one.owner.listed.keys[0] for one in found if one.owner and one.owner.listed}
    claimed |= {one.student for one in found}
    rows = {
        person.keys[0]: StudentRow(person.keys[0], person.name, tuple(person.keys))
        for person in expected
        if person.keys[0] not in claimed
    }
    directory = Directory(expected)
    for work, receipt in deleted.items():
        named = receipt.owners or [Person([work])]
        ids = [one.keys[0] for person in named for one in directory.find(person).people]
        if not ids and work not in claimed:
            rows.setdefault(work, StudentRow(work, receipt.name, (work, *named[0].keys)))
        for row in (rows[key] for key in ids or [work] if key in rows):
            row.withdrawn = True
            row.remarks.append("The work was deleted from submitted/, so its grade is withdrawn.")
    return list(rows.values())


def _enrolled(course: Course, gradebook: Any) -> Iterator[Person]:
    """Those whom nbgrader was told of. An LMS's ids can differ from one unit to the next."""
    from_lms = {path.stem for path in course.root.glob("results/*/receipts/*.json")}
    for student in gradebook.students:
        if student.id not in from_lms:
            yield Person([student.id], _full_name(student))


def _full_name(student: Any) -> str:
    return f"{student.first_name or ''} {student.last_name or ''}".strip()
