"""Whose total a run moved, and why. A marker's own changes are not a run's doing."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..assignment import Assignment
from ..course import Course
from ..files import read_json, write_json
from ..grading.records import Record, read_record
from ..grading.ticks import Rescored
from .student_row import Result, StudentRow


@dataclass(frozen=True)
class Change:
    student: str
    name: str
    before: float | None
    after: float | None
    why: str


@dataclass
class _Seen:
    """What a student's total was made of, when it was last published."""

    work: str = ""
    name: str = ""
    total: float | None = None
    late_share: float = 0
    days_late: int = 0
    automatic: dict[str, float | None] = field(default_factory=dict)
    points: dict[str, float] = field(default_factory=dict)
    scored: bool = False
    files: str = ""
    lesson: str = ""
    grader: str = ""
    is_listed: bool = False
    given: float | None = None
    dropped: bool = False


def note_first_state(course: Course, gradebook: Any, unit: str) -> None:
    """For work that release 0.1 or stock nbgrader graded, before anything is graded again."""
    path = course.results(unit) / "published.json"
    if path.exists():
        return
    seen = {}
    for entry in gradebook.notebook_submissions(unit, unit):
        record = read_record(course, unit, entry.student.id) or Record(scored=True)
        penalty = entry.late_submission_penalty or 0
        seen[entry.student.id] = _Seen(
            entry.student.id,
            total=round(entry.score - penalty, 2) if record.scored else None,
            late_share=round(penalty / entry.score, 3) if entry.score else 0,
            automatic={grade.name: grade.auto_score for grade in entry.grades},
            scored=record.scored,
        )
    write_json(path, {student: asdict(one) for student, one in seen.items()})


def compare(
    course: Course, assignment: Assignment, everyone: Sequence[StudentRow], rescored: Rescored
) -> tuple[list[Change], bool]:
    """The moves, and whether any total differs from the last published, for whatever reason."""
    saved = read_json(course.results(assignment.unit) / "published.json") or {}
    earlier = {student: _Seen(**fields) for student, fields in saved.items()}
    changes, differs = [], False
    for student, old, student_row in _pairs(earlier, everyone) if earlier else ():
        differs |= bool(old.points) and sum(old.points.values()) != assignment.total_max
        ticked = {cell: one for (work, cell), one in rescored.items() if work == student_row.work}
        before = _with_present_marks(old, student_row, ticked)
        differs |= old.total != student_row.total or old.dropped != (
            student_row.dropped and student_row.handed_in
        )
        differs |= bool(old.work) != student_row.handed_in  # an upload may hold 0 for missing work
        if before != student_row.total and not student_row.dropped:
            rubrics = [f"The rubric of {cell} changed." for cell in ticked]
            why = " ".join([*_reasons(old, student_row), *rubrics]) or "It was graded again."
            changes.append(Change(student, student_row.name, before, student_row.total, why))
    return changes, differs


def _pairs(
    earlier: dict[str, _Seen], everyone: Sequence[StudentRow]
) -> Iterator[tuple[str, _Seen, StudentRow]]:
    """A roster may give work that nobody had claimed new ids, which moves no total."""
    now = {one.student: one for one in everyone}
    present = {one.work for one in everyone if one.handed_in}
    kept = {(one.student, one.work) for one in everyone if one.handed_in}
    renamed = {
        student: old
        for student, old in earlier.items()
        if not old.is_listed and old.work in present and (student, old.work) not in kept
    }
    by_work = {old.work: old for old in renamed.values()}
    for student in sorted({*(earlier.keys() - renamed.keys()), *now}, key=str.casefold):
        own = None if student in renamed else earlier.get(student)
        student_row = now.get(student) or StudentRow(student, own.name if own else "")
        yield (
            student,
            own or (student_row.handed_in and by_work.get(student_row.work)) or _Seen(),
            student_row,
        )


def note_published(course: Course, unit: str, everyone: Sequence[StudentRow]) -> None:
    seen = {one.student: asdict(_seen(one)) for one in everyone if one.handed_in}
    write_json(course.results(unit) / "published.json", seen)


def _seen(student_row: StudentRow) -> _Seen:
    result, record = student_row.result, student_row.result.record
    return _Seen(
        *(
            student_row.work,
            student_row.name,
            student_row.total,
            result.late_share,
            result.days_late,
        ),
        {name: mark.automatic for name, mark in result.marks.items()},
        {name: mark.most for name, mark in result.marks.items()},
        *(record.scored, record.files, record.lesson, record.grader),
        bool(student_row.owner and student_row.owner.listed),
        *(result.given, student_row.dropped),
    )


def _with_present_marks(
    old: _Seen, student_row: StudentRow, ticked: dict[str, float]
) -> float | None:
    result = student_row.result
    if old.total is None and old.scored:  # it was contested
        return None
    if (
        old.work != student_row.work
        or not student_row.handed_in
        or old.scored != result.record.scored
    ):
        return old.total
    if not old.scored:
        is_same = old.files in ("", result.record.files)
        return replace(result, late_share=old.late_share).total if is_same else old.total
    if old.given is not None and old.files != result.record.files:
        return old.total
    marks = {
        name: replace(
            mark,
            automatic=old.automatic[name],
            manual=ticked.get(name, mark.manual),
            most=old.points.get(name, 1e9),
        )
        for name, mark in result.marks.items()
        if name in old.automatic
    }
    most = sum(mark.most for mark in marks.values())
    return Result(most, result.record, marks, given=result.given, late_share=old.late_share).total


def _reasons(old: _Seen, student_row: StudentRow) -> Iterator[str]:
    new = _seen(student_row)
    if not student_row.handed_in:
        yield (
            "The work was withdrawn." if student_row.withdrawn else "The work is no longer theirs."
        )
        return
    if student_row.is_contested or (old.scored and old.total is None):
        yield f"{'Two' if student_row.is_contested else 'No longer two'} pieces of work are theirs."
        return
    if old.work != new.work:
        yield (
            "The work is new." if new.work == student_row.student else f"{new.work} is their work."
        )
        return
    causes = {
        "The files in submitted/ changed.": old.files not in ("", new.files),
        "The lesson or its checks changed.": old.lesson not in ("", new.lesson),
        "Another release of predprey graded it.": old.grader != new.grader,
    }
    if old.scored != new.scored:
        yield from (cause for cause, holds in causes.items() if holds)
        yield "It can now be scored." if new.scored else "It can no longer be scored."
    elif moved := [
        f"{name.removesuffix('_check')} went "
        f"from {old.automatic.get(name) or 0:g} to {score or 0:g}"
        for name, score in new.automatic.items()
        if (old.automatic.get(name) or 0) != (score or 0)
    ]:
        yield from (cause for cause, holds in causes.items() if holds)
        yield f"The score of {', and of '.join(moved)}."
    if old.given is not None and new.given is None:
        yield "The total by hand no longer counts."
    if changed := [n for n, most in new.points.items() if old.points.get(n, most) != most]:
        yield f"The points of {', '.join(changed)} changed."
    if abs(old.late_share - new.late_share) > 1e-3:
        yield f"The late penalty went from {old.late_share:.0%} to {new.late_share:.0%}."
