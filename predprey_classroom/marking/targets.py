"""The things that a marker can change. Each kind says how it is read, checked and written.

| Kind | Its id | Its value |
|---|---|---|
| `mark` | a grade's | as `Row.mark` gives it, or None |
| `comment` | a grade's or a comment's | text |
| `item` | `CELL/NAME` | the points, text and `revisit` of a rubric's item, or None |
| `total` | a notebook's | a score and a reason, or None |
| `flag` | a notebook's | whether it needs review |
| `conflict` | its number in the log | whether it has been settled |
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from nbgrader import api

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError
from ..grading.by_hand import withdraw_total, write_total
from ..grading.change_log import Kind, read_log
from ..grading.ticks import Given, read_given, write_given
from ..releasing.generate import rewrite_rubric
from ..rubrics.rubric import Item, Rubric
from .answers import Answers
from .marks import read_rows

_GONE = "The work has been withdrawn or replaced."
_BREAKS_THE_LESSON = re.compile(r"-->|<!--|(BEGIN|END) (SOLUTION|HIDDEN)")


@dataclass(frozen=True)
class Target:
    value: Any
    check: Callable[[Any], Any]
    """Takes what a marker meant, and gives the value to keep. Raises UserError if it cannot be."""
    write: Callable[[Any], None]
    student: str = ""
    work: str = ""
    """A digest of the student's work that the value is about."""


class Targets:
    def __init__(
        self, course: Course, gradebook: Any, assignment: Assignment, answers: Answers
    ) -> None:
        self.course, self.gradebook, self.assignment = course, gradebook, assignment
        self._answers, self._unit = answers, assignment.unit

    def find(self, kind: Kind, key: str) -> Target:
        """Raises UserError if there is no longer such a thing."""
        return getattr(self, f"_{kind}")(key)

    def _mark(self, key: str) -> Target:
        row = next(iter(read_rows(self.gradebook, self._unit, key)), None)
        if row is None or row.cell not in self.assignment.points:
            raise UserError(_GONE)
        work, most = self._work(row.student, row.cell), self.assignment.points[row.cell]
        rubric = self.assignment.rubrics.get(row.cell, Rubric())

        def check(meant: Any) -> Any:
            return None if meant is None else _checked_mark(meant, rubric, most)

        def write(mark: Any) -> None:
            grade = self.gradebook.db.get(api.Grade, key)
            grade.manual_score = mark and mark["score"]
            grade.needs_manual_grade = row.automatic is None
            given = mark and _given(mark, work)
            if given:  # what the rubric itself asks for needs no flag
                grade.needs_manual_grade = mark["outdated"] and not given.is_behind(rubric)
            write_given(self.gradebook, key, given)

        return Target(row.mark(work, self.assignment), check, write, row.student, work)

    def _comment(self, key: str) -> Target:
        found = self.gradebook.db.get(api.Grade, key) or self.gradebook.db.get(api.Comment, key)
        comments = found.notebook.comments if found else ()
        if not (comment := next((one for one in comments if one.name == found.name), None)):
            raise UserError(_GONE)
        student = found.student.id
        return Target(
            comment.manual_comment or "",
            lambda text: str(text or "").strip(),
            lambda text: setattr(comment, "manual_comment", text or None),
            student,
            self._work(student, found.name),
        )

    def _work(self, student: str, cell: str) -> str:
        record = self._answers.of(student).record
        if not record.scored:
            raise UserError(_GONE)
        return record.answer(cell)

    def _item(self, key: str) -> Target:
        cell, _, name = key.rpartition("/")
        if cell not in self.assignment.points or not re.fullmatch(r"\w+", name):
            raise UserError("The lesson no longer has that question.")
        most, rubric = self.assignment.points[cell], self.assignment.rubrics.get(cell, Rubric())

        def check(meant: Any) -> Any:
            return None if meant is None else _checked_item(meant, most)

        def write(fields: Any) -> None:
            now = self.assignment.rubrics.get(cell, Rubric())
            now = now.with_item(name, fields and Item(name, **fields))
            rewrite_rubric(self.course, self._unit, cell, now)
            rubrics = {**self.assignment.rubrics, cell: now}
            self.assignment = replace(self.assignment, rubrics=rubrics)

        present = next((item_value(one) for one in rubric.items if one.name == name), None)
        return Target(present, check, write)

    def _total(self, key: str) -> Target:
        entry, total = self._entry(key), read_given(self.gradebook, key).get(key)
        record = self._answers.of(entry.student.id).record

        def check(meant: Any) -> Any:
            if meant is None:
                return None
            score = checked_score(meant["score"], self.assignment.total_max)
            return {"score": score, "reason": str(meant.get("reason", "")).strip()}

        def write(fields: Any) -> None:
            if fields is None:
                withdraw_total(self.gradebook, entry, record)
                return
            given = Given(work=record.files, overrides=record.scored, **fields)
            write_total(self.gradebook, entry, given)
            entry.flagged &= record.scored

        present = total and {"score": total.score, "reason": total.reason}
        return Target(present, check, write, entry.student.id, record.files)

    def _flag(self, key: str) -> Target:
        entry = self._entry(key)
        return Target(
            bool(entry.flagged),
            bool,
            lambda flagged: setattr(entry, "flagged", flagged),
            entry.student.id,
            self._answers.of(entry.student.id).record.files,
        )

    def _entry(self, key: str) -> Any:
        entry = self.gradebook.db.get(api.SubmittedNotebook, key)
        is_ours = entry and entry.name == self._unit
        if not (is_ours and self.course.graded_notebook(entry.student.id, self._unit).exists()):
            raise UserError(_GONE)
        return entry

    def _conflict(self, key: str) -> Target:
        """The log itself is all that says whether one has been settled."""
        if not (key.isdigit() and (found := read_log(self.gradebook, self._unit, number=int(key)))):
            raise UserError("There is no such conflict.")
        said = read_log(self.gradebook, self._unit, kind="conflict", target=key, outcome="saved")
        return Target(bool(said and said[-1].after), bool, lambda _: None, found[0].student)


def item_value(item: Item) -> dict[str, Any]:
    return {"points": item.points, "text": item.text, "revisit": item.revisit}


def checked_score(score: Any, most: float, least: float = 0) -> float:
    if type(score) not in (int, float) or not (math.isfinite(score) and least <= score <= most):
        raise UserError(f"It must be a number from {least:g} to {most:g}.")
    return float(score)


def _checked_mark(meant: dict[str, Any], rubric: Rubric, most: float) -> dict[str, Any]:
    """With ticks and no adjustment, the adjustment is whatever leads to the score."""
    ticked, adjustment, outdated = meant.get("ticked"), 0.0, bool(meant.get("outdated"))
    ticked = None if ticked is None else sorted(map(str, ticked))
    is_scored_by_ticks = ticked is not None and set(ticked) <= set(rubric.names)
    if ticked is not None and not (is_scored_by_ticks or outdated):
        raise UserError("One of the items that it ticks is no longer in the rubric.")
    if ticked is not None and meant.get("adjustment") is None:
        adjustment = round(checked_score(meant["score"], most) - rubric.score(ticked, most), 2)
    elif ticked is not None:
        adjustment = checked_score(meant["adjustment"], most, -most)
    by_ticks = rubric.score(ticked or (), most, adjustment)
    return {
        "score": by_ticks if is_scored_by_ticks else checked_score(meant["score"], most),
        "ticked": ticked,
        "judged": [] if ticked is None else list(map(str, meant.get("judged", rubric.names))),
        "adjustment": adjustment,
        "reason": str(meant.get("reason", "")).strip(),
        "outdated": outdated,
    }


def _given(mark: dict[str, Any], work: str) -> Given:
    return Given(
        mark["score"],
        work,
        None if mark["ticked"] is None else tuple(mark["ticked"]),
        judged=tuple(mark["judged"]),
        adjustment=mark["adjustment"],
        reason=mark["reason"],
    )


def _checked_item(meant: dict[str, Any], most: float) -> dict[str, Any]:
    text = " ".join(str(meant["text"]).split())
    if not text:
        raise UserError("An item of a rubric needs some words.")
    if found := _BREAKS_THE_LESSON.search(text):
        raise UserError(
            f"An item cannot hold `{found[0]}`, which means something in the lesson's source."
        )
    points = round(checked_score(meant["points"], most, -most), 2)
    return {"points": points, "text": text, "revisit": bool(meant.get("revisit"))}
