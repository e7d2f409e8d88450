"""Puts one student's result into nbgrader's gradebook and autograded/."""

import re
import shutil
from dataclasses import replace
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import SaveAutoGrades

from ..course import Course
from ..errors import SILENT
from ..files import write_whole
from ..intake.filing import TIMESTAMP, timestamp_of
from .records import Record, read_record, write_record
from .submission import nbgrader_resources

_SIDE_FILES = (TIMESTAMP, "submission_secret.txt")  # `nbgrader release_feedback` needs them


def save(
    course: Course,
    unit: str,
    student: str,
    name: str,
    record: Record,
    notebook: NotebookNode | None,
) -> None:
    """The record is finished last, so a run that is killed half way does this student again."""
    earlier = read_record(course, unit, student) or Record()
    write_record(course, unit, student, replace(earlier, fingerprint="", scored=False))
    submitted = course.student_folder("submitted", student, unit)
    with course.gradebook() as gradebook:
        known = gradebook.update_or_create_student(student)
        if not (known.first_name or known.last_name):
            first, _, last = re.sub(r"[<>\"]", "", name)[:120].rpartition(" ")
            known.first_name, known.last_name = first or None, last or None
        gradebook.db.commit()
        with gradebook.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-built rows
            gradebook.update_or_create_submission(unit, student, timestamp=timestamp_of(submitted))
        grades = gradebook.find_submission_notebook(unit, unit, student).grades
        was_settled = {grade.name: not grade.needs_manual_grade for grade in grades}
    for step in ("autograded", "feedback"):
        folder = course.student_folder(step, student, unit)
        shutil.rmtree(folder, ignore_errors=True)
        for file in filter(lambda file: (submitted / file).is_file(), _SIDE_FILES):
            write_whole(folder / file, (submitted / file).read_bytes())
    if notebook:
        SaveAutoGrades(log=SILENT).preprocess(notebook, nbgrader_resources(course, unit, student))
        target = course.student_folder("autograded", student, unit) / f"{unit}.ipynb"
        write_whole(target, nbformat.writes(notebook))
    with course.gradebook() as gradebook:
        entry = gradebook.find_submission_notebook(unit, unit, student)
        _settle_marks(entry.grades, record, earlier, was_settled)
        if (
            not record.concerns
            or record.concerns != earlier.concerns
            or record.work != earlier.work
        ):
            # A marker's own flag stays, and so does their clearing of ours.
            entry.flagged = bool(record.concerns) or (entry.flagged and not earlier.concerns)
        gradebook.db.commit()
    write_record(course, unit, student, record)


def _settle_marks(
    grades: list[Any], record: Record, earlier: Record, was_settled: dict[str, bool]
) -> None:
    """nbgrader asks for every manual mark again. Ask only where the work has changed."""
    changed = []
    for grade in grades:
        if not record.scored:
            grade.auto_score, grade.needs_manual_grade = None, True
        elif grade.manual_score is not None:
            same = earlier.work.get(grade.name, record.work.get(grade.name)) == record.work.get(
                grade.name
            )
            grade.needs_manual_grade = not (same and was_settled[grade.name])
            changed += [grade.name] * (not same)
    if not record.scored:
        record.work = earlier.work
    if changed:
        record.concerns.append(
            f"Marked by hand before the work changed: {', '.join(sorted(changed))}."
        )
