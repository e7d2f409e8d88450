"""Puts one student's result into nbgrader's gradebook and autograded/."""

import copy
import re
import shutil
from dataclasses import replace
from typing import Any

import nbformat
from nbformat import NotebookNode, v4
from nbgrader import utils

from ..assignment import Assignment, grade_id, is_untouched
from ..course import Course
from ..files import digest, write_whole
from ..intake.receipts import TIMESTAMP
from .by_hand import keep_given_total
from .records import Record, read_record, write_record
from .ticks import begin_writing

EXCHANGE_SECRET = "submission_secret.txt"


def save(
    course: Course,
    gradebook: Any,
    assignment: Assignment,
    student: str,
    name: str,
    record: Record,
    notebook: NotebookNode | None,
) -> None:
    """The record is finished last, so a run that is killed half way does this student again."""
    unit = assignment.unit
    earlier = read_record(course, unit, student) or Record()
    write_record(course, unit, student, replace(earlier, fingerprint="", scored=False))
    _write_notebook(course, unit, student, notebook or _stand_in(assignment))
    _enrol(gradebook, unit, student, name)
    begin_writing(gradebook)
    entry = gradebook.find_submission_notebook(unit, unit, student)
    if notebook:
        _save_scores(entry, notebook)
    else:
        record.work = dict.fromkeys(assignment.points, record.files[:16])
        for grade in entry.grades:
            grade.auto_score = None
    keep_given_total(gradebook, entry, record)
    _settle_marks(entry.grades, record, earlier)
    if (
        not record.concerns
        or set(record.concerns) - set(earlier.concerns)
        or not earlier.work
        or any(record.work.get(name) != work for name, work in earlier.work.items())
    ):
        # A marker's own flag stays, and so does their clearing of ours.
        entry.flagged = bool(record.concerns) or (entry.flagged and not earlier.concerns)
    record.scores = scores_digest(entry)
    gradebook.db.commit()
    write_record(course, unit, student, record)


def withdraw(course: Course, gradebook: Any, unit: str, student: str) -> None:
    """Marks by hand stay in the gradebook, in case the work comes back."""
    if record := read_record(course, unit, student):
        write_record(course, unit, student, replace(record, fingerprint="", scored=False))
    for grade in gradebook.find_submission_notebook(unit, unit, student).grades:
        grade.auto_score = None
    gradebook.db.commit()
    for step in ("autograded", "feedback"):
        shutil.rmtree(course.student_folder(step, student, unit), ignore_errors=True)


def scores_digest(entry: Any) -> str:
    scores = sorted((grade.name, float(grade.auto_score or 0)) for grade in entry.grades)
    return digest({"": str(scores).encode()})[:16]


def _write_notebook(course: Course, unit: str, student: str, notebook: NotebookNode) -> None:
    submitted = course.student_folder("submitted", student, unit)
    graded = course.graded_notebook(student, unit)
    # `nbgrader release_feedback` stops at the first folder that lacks these two. Nobody can guess
    # the stand-in secret, so the page of work that came another way is fetched by nobody.
    secret = digest({f"{student}/{unit}": course.secret_seed.encode()})
    side_files = {TIMESTAMP: "1970-01-01 00:00:00 UTC", EXCHANGE_SECRET: secret}
    for step in ("autograded", "feedback"):
        folder = course.student_folder(step, student, unit)
        # The notebook is replaced in one step and never missing, since a marker may be reading it.
        for old in set(folder.glob("*")) - {graded}:
            if old.is_dir() and not old.is_symlink():
                shutil.rmtree(old, ignore_errors=True)
            else:
                old.unlink(missing_ok=True)
        for file, stand_in in side_files.items():
            if (submitted / file).is_file():
                write_whole(folder / file, (submitted / file).read_bytes())
            elif step == "feedback":
                write_whole(folder / file, stand_in)
    write_whole(graded, nbformat.v4.writes(notebook))


def _stand_in(assignment: Assignment) -> NotebookNode:
    """Formgrader shows its boxes only beside a notebook."""
    notebook = copy.deepcopy(assignment.release)
    note = (
        "**This student's work could not be run, so this is the blank lesson.** Read their files "
        "in `submitted/`, and enter your marks here."
    )
    notebook.cells.insert(0, v4.new_markdown_cell(note, id="could-not-be-run"))
    return notebook


def _enrol(gradebook: Any, unit: str, student: str, name: str) -> None:
    known = gradebook.update_or_create_student(student)
    if not (known.first_name or known.last_name):
        first, _, last = re.sub(r"[<>\"]", "", name)[:120].rpartition(" ")
        known.first_name, known.last_name = first or None, last or None
    with gradebook.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-built rows
        gradebook.update_or_create_submission(unit, student)


def _save_scores(entry: Any, notebook: NotebookNode) -> None:
    """As nbgrader's SaveAutoGrades, but in one transaction, and with settled marks left so."""
    cells = {grade_id(cell): cell for cell in notebook.cells}
    for grade in entry.grades:
        cell = cells[grade.name]
        grade.auto_score = utils.determine_grade(cell)[0] if utils.is_grade(cell) else None
    for comment in entry.comments:
        cell = cells[comment.name]
        is_blank = is_untouched(cell) and not utils.is_task(cell)
        comment.auto_comment = "No response." if is_blank else None


def _settle_marks(grades: list[Any], record: Record, earlier: Record) -> None:
    """Ask for a manual mark again only where the work under it has changed."""
    for grade in grades:
        pairs = ((earlier.work, record.work), (earlier.beneath, record.beneath))
        name = grade.name
        has_changed = any(
            old.get(name, new[name]) != new[name] for old, new in pairs if name in new
        )
        if grade.manual_score is None:
            grade.needs_manual_grade = grade.auto_score is None
        elif has_changed or (grade.needs_manual_grade and name in earlier.outdated_marks):
            grade.needs_manual_grade = True
            record.outdated_marks.append(grade.name)
    if record.outdated_marks and record.scored:
        names = ", ".join(sorted(record.outdated_marks))
        record.concerns.append(f"Marked by hand before the work changed: {names}.")
