"""The cards on which a person deals with a whole notebook, or with a conflict between markers.

Each field carries the change that it would make, with the version that the marker is shown.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from nbgrader import api, utils

from ..assignment import grade_id
from ..course import Course
from ..errors import UserError
from ..files import files_in, read_saved_notebook
from ..grading.change_log import Kind, Logged, open_conflicts
from ..intake.receipts import NOT_HANDED_IN, TIMESTAMP, Receipt, read_receipts
from ..reports.pages import render
from ..running.outputs import verdicts
from ..totals.student_row import StudentRow
from .answers import Answers
from .changes import author, change_to, last_change
from .describing import cell_of, in_words, subject
from .targets import Targets

_MOST_FOUND = 12


def review_page(
    targets: Targets,
    answers: Answers,
    everyone: Sequence[StudentRow],
    names: Mapping[str, str],
    search: str,
) -> dict[str, Any]:
    """What has been dealt with stays below what has not, so that it can be taken back."""
    everyone = [one for one in everyone if not one.dropped]
    conflicts = _conflicts(targets, answers, names)
    works = {one.work: one for one in everyone if one.handed_in}
    waiting = {work for work, one in works.items() if _is_open(one)}
    if search:
        found = [one for one in everyone if _fits(one, search)]
        shown = {one.work: one.label for one in found[:_MOST_FOUND] if one.handed_in}
    else:
        found = []
        listed = (work for work, one in works.items() if _is_listed(one))
        shown = {work: names.get(work, "") for work in listed}
    receipts = defaultdict(Receipt, read_receipts(targets.course, targets.assignment.unit))
    cards = [_card(targets, works[work], name, receipts[work]) for work, name in shown.items()]
    cards.sort(key=lambda card: (not card["is_open"], card["id"]))
    page = render(
        "review.html",
        cards=cards,
        conflicts=[] if search else conflicts,
        missing=[one for one in found[:_MOST_FOUND] if not one.handed_in],
        more=max(len(found) - _MOST_FOUND, 0),
        search=search,
        assignment=targets.assignment,
    )
    return {"open": len(waiting) + len(conflicts), "html": page}


def submitted_files(course: Course, unit: str, work: str) -> dict[str, Path]:
    found = files_in(course.student_folder("submitted", work, unit))
    return {name: path for name, path in found.items() if name not in (TIMESTAMP, NOT_HANDED_IN)}


def _is_open(student_row: StudentRow) -> bool:
    """A conflict has a card of its own."""
    others = len(student_row.reasons) - bool(student_row.result.conflicts)
    return student_row.status == "needs_review" and bool(others or student_row.total is None)


def _is_listed(student_row: StudentRow) -> bool:
    result = student_row.result
    is_by_hand = result.given is not None or any(one.reason for one in result.marks.values())
    return _is_open(student_row) or bool(result.record.concerns) or is_by_hand


def _fits(student_row: StudentRow, search: str) -> bool:
    known_as = " ".join((student_row.name, student_row.work, *student_row.keys)).casefold()
    return all(word in known_as for word in search.casefold().split())


def _offer(targets: Targets, kind: Kind, key: str, meant: Any = None) -> dict[str, Any] | None:
    with suppress(UserError):  # the work is being graded again, or has gone
        return asdict(change_to(targets, kind, key, meant))
    return None


def _card(targets: Targets, student_row: StudentRow, name: str, receipt: Receipt) -> dict[str, Any]:
    unit, result = targets.assignment.unit, student_row.result
    reasons = student_row.reasons or result.record.concerns
    for filed, sent in () if name else receipt.sent_as.items():  # it may hold the student's name
        reasons = [text.replace(repr(sent), repr(filed)) for text in reasons]
    entry = targets.gradebook.find_submission_notebook(unit, unit, student_row.work)
    return {
        "id": entry.id,
        "name": name,
        "is_open": _is_open(student_row),
        "reasons": reasons,
        "result": result,
        "files": list(submitted_files(targets.course, unit, student_row.work)),
        "scores": _scores(targets, student_row, entry) if result.record.scored else [],
        "total": _offer(targets, "total", entry.id),
        "flag": _offer(targets, "flag", entry.id, not result.flagged),
    }


def _scores(targets: Targets, student_row: StudentRow, entry: Any) -> list[dict[str, Any]]:
    """Each score, with the answer that it judged and what the check saw."""
    path = targets.course.graded_notebook(student_row.work, targets.assignment.unit)
    notebook, result = read_saved_notebook(path), student_row.result
    grades, comments = ({one.name: one.id for one in of} for of in (entry.grades, entry.comments))
    found, answer = [], None
    for cell in notebook.cells if notebook else ():
        name = grade_id(cell) or ""
        answer = cell if utils.is_solution(cell) else answer
        if name not in grades or name not in targets.assignment.points:
            continue
        said = [f"{one.get('title')} {one.get('seen') or ''}" for one in verdicts(cell)[:1]]
        errors = [
            one.evalue[:300] or one.ename for one in cell.get("outputs", ()) if "ename" in one
        ]
        title, answered = targets.assignment.titles[name], answer and grade_id(answer) or ""
        has_comment = answered in result.marks and result.marks[answered].comment
        found.append(
            {
                "title": title,
                "mark": result.marks[name],
                "answer": answer.source if answer else "",
                "said": " ".join(errors or said),
                "is_named": any(title in text for text in result.record.concerns),
                "override": _offer(targets, "mark", grades[name]),
                "comment": _offer(targets, "comment", comments[answered]) if has_comment else None,
            }
        )
    return found


def _conflicts(
    targets: Targets, answers: Answers, names: Mapping[str, str]
) -> list[dict[str, Any]]:
    """Identical answers that met the same trouble share a card."""
    groups: dict[object, list[Logged]] = defaultdict(list)
    for one in open_conflicts(targets.gradebook, targets.assignment.unit):
        now = _offer(targets, one.kind, one.target)
        alike = now and (
            one.why,
            str(now["before"]),
            now["work"],
            one.kind == "item" and one.target,
        )
        groups[one.action, one.kind, alike].append(one)
    return [_conflict(targets, answers, names, group) for group in groups.values()]


def _conflict(
    targets: Targets, answers: Answers, names: Mapping[str, str], group: Collection[Logged]
) -> dict[str, Any]:
    first = next(iter(group))
    cell = cell_of(targets.gradebook, first)
    where = (targets.assignment, first.kind, cell)
    takes = [_offer(targets, one.kind, one.target, one.after) for one in group]
    settles = [_offer(targets, "conflict", str(one.number), True) for one in group]
    present = takes[0] and takes[0]["before"]
    grade = targets.gradebook.db.get(api.Grade, first.target)
    return {
        "id": f"conflict{first.number}",
        "notebook": grade.notebook_id if grade and takes[0] else "",
        "subject": subject(*where),
        "students": [names.get(one.student, "") for one in group if one.student],
        "marker": first.marker,
        "why": first.why,
        "theirs": in_words(*where, first.after),
        "present": in_words(*where, present),
        "author": author(present, last_change(targets, first.kind, first.target)),
        "answer": answers.of(first.student).answers.get(cell) if first.student else None,
        "items": targets.assignment.rubrics[cell].items
        if cell in targets.assignment.rubrics
        else (),
        "keep": settles,
        "take": [*takes, *settles] if all(takes) else [],
    }
