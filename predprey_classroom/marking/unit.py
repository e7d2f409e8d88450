"""One unit, open for marking. Each method is one request, and one transaction."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbgrader import api

from ..assignment import Assignment, grade_id, is_test
from ..course import Course
from ..errors import UserError
from ..files import read_saved_notebook
from ..gradebook import open_gradebook
from ..grading.change_log import Logged, last_saved, log_length
from ..grading.model_run import read_model_run
from ..grading.records import read_records
from ..grading.ticks import begin_writing, rescore
from ..releasing.generate import read_assignment, with_history
from ..reports.feedback import feedback_path, write_feedback
from ..reports.pages import render
from ..reports.publish import remove_uploads
from ..totals.closing import closed_units, refuse_if_closed
from ..totals.reading import read_totals
from .answers import Answer, Answers, read_answer, version_of
from .changes import Action, apply
from .history import history_page
from .marks import read_rows
from .questions import Questions
from .review import review_page, submitted_files
from .students import Students
from .targets import Targets

_NAMES_THE_STUDENT = re.compile(r"\*\*Name:\*\*|^\W*name\W*:", re.I | re.M)


class UnitMarking:
    assignment: Assignment

    def __init__(self, course: Course, unit: str) -> None:
        self.course, self.unit, self.answers = course, unit, Answers(course, unit)
        self.students = Students(course, unit)
        self._lesson_version: object = None
        self._without_feedback: set[str] = set()
        self._book = open_gradebook(course)
        with self.gradebook() as gradebook:
            self.identity: str = gradebook.find_assignment(unit).id
            """Differs between courses, and between the units of one."""
            self._follow_the_lesson()

    @contextmanager
    def gradebook(self) -> Iterator[Any]:
        try:
            yield self._book
        finally:
            self._book.db.rollback()  # no lock may outlast a request

    def close(self) -> None:
        self.write_feedback()
        self._book.close()

    def state(self, with_names: bool = False) -> dict[str, Any]:
        with self.gradebook() as gradebook:
            fault = self._follow_the_lesson()
            dropped, last = self.students.dropped(), last_saved(gradebook, self.unit)
            rows = [row for row in read_rows(gradebook, self.unit) if row.student not in dropped]
            questions = self._questions.describe(rows, last, self._names(with_names))
            # The review queue is slow to make, so the page asks for it only when this changes.
            counts = [
                log_length(gradebook, self.unit, kind=kind)
                for kind in ("total", "flag", "conflict")
            ]
            counts.append(log_length(gradebook, self.unit, from_file=True))
        graded = version_of(self.course.results(self.unit) / "grades.csv")
        latest = max((row for row in rows if row.given), key=_time_given, default=None)
        return {
            "questions": questions,
            "lastQuestion": latest.cell if latest else "",
            "reviewVersion": str((counts, graded)),
            "fault": fault,
        }

    def save(self, actions: Sequence[Action], from_file: bool = False) -> list[Logged]:
        """What became of each change. Raises UserError if none can be made now."""
        with self.gradebook() as gradebook:
            fault = self._follow_the_lesson()
            if fault and any(one.kind == "item" for action in actions for one in action.changes):
                raise UserError(fault)
            begin_writing(gradebook)
            refuse_if_closed(gradebook, self.unit)
            outcomes = apply(self._targets(), actions, from_file)
            if any(one.number is None for one in outcomes):
                remove_uploads(self.course, self.unit)
            # A page goes before the commit, so that none is ever older than the gradebook.
            self._remove_feedback({one.student for one in outcomes if one.number is None})
            gradebook.db.commit()
            self._follow_the_lesson()
        return outcomes

    def write_feedback(self, most: int | None = None) -> None:
        """Write the pages of some or all of the students whose marks have changed."""
        works = set(sorted(self._without_feedback)[:most])
        with self.gradebook() as gradebook:
            if works and self.unit not in closed_units(gradebook):
                course = Course(self.course.root)  # with the settings as they now stand
                found = read_totals(course, gradebook, self.assignment, only=works)
                write_feedback(course, self.assignment, found)
        self._without_feedback -= works

    def review(self, with_names: bool = False, search: str = "") -> dict[str, Any]:
        with self.gradebook() as gradebook:
            self._follow_the_lesson()
            everyone = read_totals(Course(self.course.root), gradebook, self.assignment, save=False)
            names = self._names(with_names)
            return review_page(self._targets(), self.answers, everyone, names, search.strip())

    def history(self, with_names: bool = False, most: int = 100) -> str:
        with self.gradebook() as gradebook:
            return history_page(gradebook, self.assignment, self.students.names(), with_names, most)

    def answer(self, key: str) -> str:
        return render("answer.html", answer=self.answers.by_key[key], whose="The student's plot")

    def cells(self, key: str, with_names: bool) -> list[str]:
        """The HTML of each cell of a whole notebook."""
        notebook = read_saved_notebook(self.course.graded_notebook(self._student(key), self.unit))
        return [
            self.answers.as_cell(
                grade_id(cell) or "", read_answer(cell, self.answers.pictures), is_test(cell)
            )
            for cell in (notebook.cells if notebook else ())
            if with_names or cell.cell_type == "code" or not _NAMES_THE_STUDENT.search(cell.source)
        ]

    def models(self, names: Iterable[str]) -> list[Answer]:
        return [self._questions.models[name] for name in names]

    def file(self, key: str, name: str) -> Path:
        return submitted_files(self.course, self.unit, self._student(key))[name]

    def _targets(self) -> Targets:
        return Targets(self.course, self._book, self.assignment, self.answers)

    def _student(self, notebook: str) -> str:
        with self.gradebook() as gradebook:
            if entry := gradebook.db.get(api.SubmittedNotebook, notebook):
                return entry.student.id
        raise KeyError(notebook)

    def _names(self, wanted: bool) -> dict[str, str]:
        return self.students.names() if wanted else {}

    def _remove_feedback(self, works: set[str]) -> None:
        """An empty name stands for everyone, as when a rubric has changed."""
        for work in self.course.submitted_students(self.unit) if "" in works else works:
            feedback_path(self.course, work, self.unit).unlink(missing_ok=True)
            self._without_feedback.add(work)

    def _follow_the_lesson(self) -> str:
        """Read it again if it has been edited. Returns why it cannot be used, if it cannot."""
        course, unit = self.course, self.unit
        paths = [course.notebook("source", unit), course.root / "notes" / f"{unit}.md"]
        version = [*map(version_of, paths), version_of(course.results(unit) / "model_run.json")]
        if version == self._lesson_version:
            return ""
        try:
            refuse_if_closed(self._book, unit)
            self.assignment = with_history(course, read_assignment(course, unit))
        except UserError as fault:
            if self._lesson_version is None:
                raise
            return f"{fault.message} The page shows the lesson as it was."
        self._questions = Questions(
            self.assignment, read_model_run(course, unit).targets, self.answers
        )
        if rescored := rescore(self._book, self.assignment, read_records(course, unit)):
            self._remove_feedback({work for work, _ in rescored})
            remove_uploads(course, unit)
        self._lesson_version = version
        return ""


def _time_given(row: Any) -> float:
    return row.given.time
