"""Opens nbgrader's gradebook, with our own three tables in it."""

from typing import Any

from .course import Course
from .grading.change_log import make_log
from .grading.ticks import begin_writing, make_table
from .totals.closing import make_closed_table


def open_gradebook(course: Course) -> Any:
    gradebook = course.gradebook()
    begin_writing(gradebook)
    for make in (make_table, make_log, make_closed_table):
        make(gradebook)
    gradebook.db.commit()
    return gradebook
