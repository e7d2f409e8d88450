"""Due dates and late penalties. The gradebook's copies always follow the settings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from ..course import Course
from ..files import read_json, write_json
from ..intake.receipts import TIMESTAMP, Receipt, timestamp_of
from .student_row import Result, StudentRow


@contextmanager
def lateness_of(course: Course, gradebook: Any, unit: str, save: bool) -> Iterator["Lateness"]:
    """Commits the gradebook if asked to `save`, and otherwise leaves it as it was.

    A date in the gradebook is Formgrader's, and stands, unless it was copied there from the
    settings. So the copies are noted before the commit, and a kill cannot leave one unaccounted.
    """
    path = course.results(unit) / "copied_dates.json"
    lateness = Lateness(course, gradebook.find_assignment(unit), read_json(path))
    with gradebook.db.no_autoflush:  # markers must not wait while a whole class is read
        yield lateness
    if not save:
        gradebook.db.rollback()
        return
    write_json(path, sorted({*(lateness.copied_before or ()), *lateness.copied}))
    gradebook.db.commit()
    write_json(path, sorted(lateness.copied))


class Lateness:
    def __init__(self, course: Course, assignment: Any, copied_before: list[str] | None) -> None:
        self._course, self._unit = course, assignment.name
        self._settings = course.unit_settings(assignment.name)
        self.copied_before, self.copied = copied_before, set[str]()
        if due := self._settings.due:
            assignment.duedate = due
            self.copied.add(f"due {due}")
        elif f"due {assignment.duedate}" in (copied_before or ()):
            assignment.duedate = None
        self.due: datetime | None = assignment.duedate

    def apply(
        self,
        result: Result,
        entry: Any,
        owners: Sequence[StudentRow],
        receipt: Receipt,
        in_sheet: datetime | None,
    ) -> None:
        """`entry` is the gradebook's. An extension for one member of a group holds for all."""
        submission, policy = entry.assignment, self._course.settings.late
        extended = _own(self._settings.extensions, owners)
        self._extend(submission, extended)
        submission.timestamp = (
            _own(self._settings.handed_in, owners) or self._time(submission, receipt) or in_sheet
        )
        result.has_time = submission.timestamp is not None
        result.late_by_unknown_time = receipt.late and not (result.has_time or extended)
        seconds = submission.total_seconds_late
        if seconds > 60 * policy.grace_minutes:
            result.days_late = math.ceil(seconds / 86_400)
        result.late_share = min(1, result.days_late * policy.percent_per_day / 100)
        entry.late_submission_penalty = result.penalty or None

    def forget(self, entry: Any) -> None:
        self._extend(entry.assignment, None)
        entry.late_submission_penalty = None

    def _extend(self, submission: Any, until: datetime | None) -> None:
        """Release 0.1 noted no copies, but Formgrader cannot grant an extension."""
        was_copied = (
            self.copied_before is None
            or f"{submission.student_id} {submission.extension}" in self.copied_before
        )
        if self.due and until:
            submission.extension = until - self.due
            self.copied.add(f"{submission.student_id} {submission.extension}")
        elif was_copied or not self.due:
            submission.extension = None

    def _time(self, submission: Any, receipt: Receipt) -> datetime | None:
        folder = self._course.student_folder("submitted", submission.student_id, self._unit)
        path = folder / TIMESTAMP
        if receipt.time and path.is_file() and path.read_bytes() == receipt.timestamp.encode():
            return self._course.settings.to_utc(datetime.fromisoformat(receipt.time))
        return timestamp_of(folder)


def _own(dates: Mapping[str, datetime], owners: Sequence[StudentRow]) -> datetime | None:
    theirs = (date for key, date in dates.items() if any(one.answers_to(key) for one in owners))
    return max(theirs, default=None)
