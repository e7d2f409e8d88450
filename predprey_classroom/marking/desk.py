"""One unit, open for marking. Each method is one request, and one transaction."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbgrader import api

from ..assignment import Assignment, is_test
from ..course import Course
from ..errors import Slip
from ..files import read_saved_notebook
from ..grading.model_run import read_model_run
from ..grading.records import read_records
from ..grading.ticks import make_table, rescore
from ..releasing.generate import read_assignment, rewrite_rubric, with_history
from ..reports.pages import render
from ..reports.publish import remove_uploads
from ..rubrics.rubric import Rubric
from .answers import Answers, read_answer
from .marks import checked_score, read_rows, save_marks
from .questions import Questions
from .review import act, review_queue, submitted_files

_PRESENT_SECONDS = 15
_NAMES_THE_STUDENT = re.compile(r"\*\*Name:\*\*|^\W*name\W*:", re.I | re.M)


class Desk:
    assignment: Assignment

    def __init__(self, course: Course, unit: str) -> None:
        self.course, self.unit, self.answers = course, unit, Answers(course, unit)
        self._lesson_version: object = None
        self._markers: dict[str, tuple[str, float]] = {}
        self._book = course.gradebook()
        with self._gradebook() as gradebook:
            make_table(gradebook)

    @contextmanager
    def _gradebook(self) -> Iterator[Any]:
        try:
            yield self._book
        finally:
            self._book.db.rollback()  # no lock may outlast a request

    def state(self, marker: str = "", at: str = "", with_names: bool = False) -> dict[str, Any]:
        """`at` is the answer that this marker has open, which the others then pass over."""
        now = time.monotonic()
        self._markers[marker] = at, now
        others = (one for name, one in self._markers.items() if name != marker)
        with self._gradebook() as gradebook:
            fault = self._follow_the_lesson()
            rows = read_rows(gradebook, self.unit)
            questions = self._questions.describe(rows, self._names(with_names))
        latest = max((row for row in rows if row.given), key=_time_given, default=None)
        return {
            "questions": questions,
            "lastQuestion": latest.cell if latest else "",
            "busy": [place for place, seen in others if place and now - seen < _PRESENT_SECONDS],
            "fault": fault,
        }

    def save(self, changes: list[dict[str, Any]]) -> None:
        with self._gradebook() as gradebook:
            self._follow_the_lesson()
            remove_uploads(self.course, self.unit)
            save_marks(gradebook, self.assignment, self.answers, changes)

    def set_points(self, cell: str, item: str, points: Any) -> None:
        """In the lesson's source, which is the rubric's one home."""
        if fault := self._follow_the_lesson():
            raise Slip(fault)
        rubric = self.assignment.rubrics.get(cell, Rubric())
        points = checked_score(points, self.assignment.points[cell])
        remove_uploads(self.course, self.unit)
        rewrite_rubric(self.course, self.unit, cell, rubric.with_points(item, points))
        with self._gradebook():
            self._follow_the_lesson()

    def review(self, with_names: bool) -> dict[str, Any]:
        with self._gradebook() as gradebook:
            course = Course(self.course.root)  # with the settings as they now stand
            return review_queue(course, gradebook, self.assignment, self._names(with_names))

    def act(self, action: dict[str, Any]) -> None:
        with self._gradebook() as gradebook:
            remove_uploads(self.course, self.unit)
            act(self.course, gradebook, self.assignment, action)

    def answer(self, key: str) -> str:
        return render("answer.html", answer=self.answers.by_key[key], whose="The student's plot")

    def notebook(self, key: str, with_names: bool) -> str:
        notebook = read_saved_notebook(self.course.graded_notebook(self._student(key), self.unit))
        cells = [
            (cell.metadata.get("nbgrader", {}).get("grade_id", ""), cell)
            for cell in (notebook.cells if notebook else ())
            if with_names or cell.cell_type == "code" or not _NAMES_THE_STUDENT.search(cell.source)
        ]
        shown = [
            (name, read_answer(cell, self.answers.pictures), is_test(cell)) for name, cell in cells
        ]
        return render("notebook.html", cells=shown)

    def file(self, key: str, name: str) -> Path:
        return submitted_files(self.course, self.unit, self._student(key))[name]

    def _student(self, notebook: str) -> str:
        with self._gradebook() as gradebook:
            if entry := gradebook.db.get(api.SubmittedNotebook, notebook):
                return entry.student.id
        raise KeyError(notebook)

    def _names(self, wanted: bool) -> dict[str, str]:
        columns = (api.Student.id, api.Student.first_name, api.Student.last_name)
        people = self._book.db.query(*columns) if wanted else ()
        names = {key: " ".join(filter(None, name)) for key, *name in people}
        return {key: f"{name} ({key})" if name else key for key, name in names.items()}

    def _follow_the_lesson(self) -> str:
        """Read it again if it has been edited. Returns why it cannot be used, if it cannot."""
        course, unit = self.course, self.unit
        paths = [course.notebook("source", unit), course.root / "notes" / f"{unit}.md"]
        paths.append(course.results(unit) / "model_run.json")
        version = [(path.stat().st_mtime_ns, path.stat().st_ino) for path in paths if path.exists()]
        if version == self._lesson_version:
            return ""
        try:
            self.assignment = with_history(course, read_assignment(course, unit))
        except Slip as fault:
            if self._lesson_version is None:
                raise
            return f"{fault.message} Marking goes on with the lesson as it was."
        self._questions = Questions(
            self.assignment, read_model_run(course, unit).targets, self.answers
        )
        rescore(self._book, self.assignment, read_records(course, unit))
        self._lesson_version = version
        return ""


def _time_given(row: Any) -> float:
    return row.given.time
