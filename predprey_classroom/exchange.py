"""nbgrader's `release_feedback`, with each page first written again from the gradebook.

A course's nbgrader_config.py names this class, so a mark that was typed in Formgrader a moment ago
is on the page that the student fetches.
"""

from pathlib import Path

from nbgrader.exchange.default import ExchangeReleaseFeedback

from .course import Course
from .errors import UserError
from .gradebook import open_gradebook
from .reports.feedback import write_feedback
from .reports.publish import lesson_in_force
from .totals.reading import read_totals


class ReleaseFeedback(ExchangeReleaseFeedback):
    def copy_files(self) -> None:
        try:
            _write_pages(Course(Path(self.coursedir.root)), self.coursedir.assignment_id)
        except UserError as error:
            self.fail(f"The feedback could not be brought up to date. {error.message}")
        super().copy_files()


def _write_pages(course: Course, unit: str) -> None:
    """Work that only stock nbgrader has graded keeps nbgrader's own page."""
    if not (course.results(unit) / "grades.csv").is_file():
        return
    assignment = lesson_in_force(course, unit)
    with open_gradebook(course) as gradebook:
        everyone = read_totals(course, gradebook, assignment)
    write_feedback(course, assignment, (one for one in everyone if one.result.record.files))
