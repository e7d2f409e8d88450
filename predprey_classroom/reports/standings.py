"""Where each student stands in a unit, from the gradebook as it is now."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ..assignment import Assignment, is_test
from ..course import Course
from ..grading.batch import submitted_students
from ..grading.records import Record, read_record
from ..intake.receipts import Receipt, read_receipts, saved_roster
from ..intake.roster import Person, find_person
from ..settings import Dates


@dataclass
class Mark:
    score: float | None
    most: float
    comment: str = ""


@dataclass
class Standing:
    student: str
    name: str = ""
    keys: tuple[str, ...] = ()
    """Every id by which an LMS may know the student."""
    handed_in: bool = False
    record: Record = field(default_factory=Record)
    flagged: bool = False
    marks: dict[str, Mark] = field(default_factory=dict)
    auto_score: float | None = None
    earned: float | None = None
    """Automatic and manual marks together, before any penalty."""
    unmarked: int = 0
    has_time: bool = False
    days_late: int = 0
    late_by_unknown_time: bool = False
    penalty: float = 0

    @property
    def label(self) -> str:
        """An LMS's id alone tells an instructor nothing."""
        return f"{self.student} ({self.name})" if self.name else self.student

    @property
    def status(self) -> str:
        if not self.handed_in:
            return "missing"
        if self.earned is None or self.flagged:
            return "needs_review"
        return "repaired" if self.record.repairs else "graded"

    @property
    def total(self) -> float | None:
        return None if self.earned is None else round(self.earned - self.penalty, 2)

    @property
    def reasons(self) -> list[str]:
        """Why a person should look."""
        return self.record.concerns or ["It is flagged in Formgrader."] * self.flagged

    @property
    def notes(self) -> list[str]:
        late = ["The LMS calls it late, and gives no time."] * self.late_by_unknown_time
        return [*self.reasons, *self.record.repairs, *self.record.remarks, *late]


def standings(course: Course, assignment: Assignment) -> list[Standing]:
    """Also brings the gradebook's due dates and late penalties up to date."""
    unit, roster = assignment.unit, saved_roster(course)
    receipts, dates = read_receipts(course, unit), course.settings.units.get(unit, Dates())
    found = []
    with course.gradebook() as gradebook:
        if dates.due:
            gradebook.find_assignment(unit).duedate = dates.due
        entries = {one.student_id: one for one in gradebook.assignment_submissions(unit)}
        claimed = set()
        for student in sorted({*entries, *submitted_students(course, unit)}):
            receipt = receipts.get(student, Receipt())
            ids = [key for key in (student, receipt.lms_id) if key]
            person = find_person(roster, ids, receipt.name or student)
            claimed.add(person.keys[0] if person else student)
            standing = Standing(
                student, receipt.name, (*ids, *(person.keys if person else ())), True
            )
            standing.record = _record(course, unit, student, student in entries)
            if student in entries:
                _read_marks(standing, entries[student], assignment)
                _apply_dates(standing, entries[student], dates, course, receipt)
            if person:
                standing.name = person.name or standing.name
            elif roster:
                standing.record.remarks.append("Not on the roster.")
            found.append(standing)
        expected = {person.keys[0]: person for person in roster or _enrolled(course, gradebook)}
        gradebook.db.commit()
    missing = (person for key, person in expected.items() if key not in claimed)
    found += [Standing(person.keys[0], person.name, tuple(person.keys)) for person in missing]
    return sorted(found, key=lambda standing: standing.student.casefold())


def _record(course: Course, unit: str, student: str, in_gradebook: bool) -> Record:
    record = read_record(course, unit, student)
    if record is None and in_gradebook:  # graded by nbgrader itself
        return Record(
            scored=(course.student_folder("autograded", student, unit) / f"{unit}.ipynb").is_file()
        )
    if record and in_gradebook and (record.fingerprint or not record.scored and record.concerns):
        return record
    return Record(concerns=["It has not been graded yet: run `predprey grade`."])


def _enrolled(course: Course, gradebook: Any) -> Iterator[Person]:
    """Those whom nbgrader was told of. An LMS's ids can differ from one unit to the next."""
    from_lms = {student for unit in course.units() for student in read_receipts(course, unit)}
    for student in gradebook.students:
        if student.id not in from_lms:
            yield Person([student.id], _full_name(student))


def _full_name(student: Any) -> str:
    return f"{student.first_name or ''} {student.last_name or ''}".strip()


def _read_marks(standing: Standing, entry: Any, assignment: Assignment) -> None:
    (notebook,) = entry.notebooks
    grades = {grade.name: grade for grade in notebook.grades}
    comments = {comment.name: comment.manual_comment for comment in notebook.comments}
    standing.name = standing.name or _full_name(entry.student)
    standing.flagged = bool(notebook.flagged)
    if not standing.record.scored:
        return
    for name in assignment.cells:
        grade, comment = grades.get(name), comments.get(name) or ""
        if grade is None:
            standing.marks[name] = Mark(None, 0, comment)
            continue
        given = grade.manual_score is not None or grade.auto_score is not None
        most = assignment.cells[name].metadata.nbgrader.points
        standing.marks[name] = Mark(grade.score if given else None, most, comment)
    tests = (grades[name] for name, cell in assignment.cells.items() if is_test(cell))
    standing.auto_score = round(sum(grade.auto_score or 0 for grade in tests), 2)
    standing.earned = round(sum(grade.score for grade in grades.values()), 2)
    standing.unmarked = sum(grade.needs_manual_grade for grade in grades.values())


def _apply_dates(
    standing: Standing, entry: Any, dates: Dates, course: Course, receipt: Receipt
) -> None:
    def own(table: dict[str, datetime]) -> datetime | None:
        keys = {key.casefold() for key in standing.keys}
        return next((moment for key, moment in table.items() if key.casefold() in keys), None)

    due, policy = entry.assignment.duedate, course.settings.late
    if due and (extended := own(dates.extensions)):
        entry.extension = extended - due
    entry.timestamp = own(dates.handed_in) or entry.timestamp
    standing.has_time = entry.timestamp is not None
    standing.late_by_unknown_time = receipt.late and entry.timestamp is None and not entry.extension
    seconds = entry.total_seconds_late if due else 0
    if seconds > 60 * policy.grace_minutes:
        standing.days_late = math.ceil(seconds / 86_400)
    (notebook,) = entry.notebooks
    if policy.percent_per_day or standing.record.fingerprint:
        share = min(1, standing.days_late * policy.percent_per_day / 100)
        notebook.late_submission_penalty = round(share * (standing.earned or 0), 2) or None
    standing.penalty = notebook.late_submission_penalty or 0
