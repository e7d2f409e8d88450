"""One page for the instructor: the spread of scores, what to teach again, and whom to look at."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ..assignment import Assignment, is_test
from ..course import Course
from ..intake.receipts import unmatched_files
from ..totals.student_row import Result, StudentRow
from .pages import render

# The tip is in the last column. Notes from release 0.1 have no column for the kind of mistake.
_TIP = r"(?m)^\| (`.*?) \| (?:.* \| )?(.*) \|$"


def class_report(
    course: Course,
    assignment: Assignment,
    student_rows: Sequence[StudentRow],
    dropped: Sequence[StudentRow],
    warnings: Sequence[str],
) -> str:
    results = {one.work: one.result for one in student_rows if one.handed_in}.values()
    scored = [one for one in results if one.auto_score is not None]
    scores = [one.auto_score or 0 for one in scored]
    tenths = Counter(min(9, int(10 * score / (assignment.auto_max or 1))) for score in scores)
    return render(
        "report.html",
        title=course.settings.title,
        assignment=assignment,
        student_rows=student_rows,
        dropped=[one for one in dropped if one.handed_in],
        warnings=warnings,
        unmarked=sum(one.unmarked for one in results),
        statuses=Counter(one.status for one in student_rows),
        median=statistics.median(scores) if scores else None,
        spread=[tenths[tenth] for tenth in range(10)],
        exercises=_pass_rates(assignment, scored),
        mistakes=_common_mistakes(assignment, scored, teaching_tips(course, assignment.unit)),
        missed=_missed_items(assignment, scored),
        unmatched=unmatched_files(course, assignment.unit),
    )


def _pass_rates(assignment: Assignment, scored: Sequence[Result]) -> list[dict[str, Any]]:
    rows = []
    for name in (name for name, cell in assignment.cells.items() if is_test(cell) and scored):
        marks = [one.marks[name] for one in scored]
        diagnoses = [one.record.checks.get(name, {}).get("diagnosis") for one in scored]
        rows.append(
            {
                "title": assignment.titles[name],
                "passed": sum((mark.score or 0) >= mark.most for mark in marks) / len(marks),
                "untried": diagnoses.count("not_attempted") / len(marks),
                "mean": statistics.mean(mark.score or 0 for mark in marks),
                "most": marks[0].most,
            }
        )
    return rows


def _common_mistakes(
    assignment: Assignment, scored: Sequence[Result], tips: dict[str, str]
) -> list[dict[str, Any]]:
    found: dict[str, list[tuple[int, str, dict[str, Any]]]] = defaultdict(list)
    for student, one in enumerate(scored):
        for name, verdict in one.record.checks.items():
            for mistake in verdict.get("mistakes") or ():
                if mistake["diagnosis"] not in (None, "not_attempted"):
                    found[str(mistake["title"])].append((student, name, mistake))
    rows = [
        {
            "title": title,
            "diagnosis": cases[0][2]["diagnosis"],
            "students": len({student for student, _, _ in cases}),
            "exercises": [
                heading.partition(":")[0]
                for name, heading in assignment.titles.items()
                if name in {case[1] for case in cases}
            ],
            "tip": tips.get(str(cases[0][2]["diagnosis"])),
            "advice": cases[0][2]["advice"],
        }
        for title, cases in found.items()
    ]
    return sorted(rows, key=lambda row: -row["students"])[:12]


def _missed_items(assignment: Assignment, scored: Sequence[Result]) -> list[dict[str, Any]]:
    """Among the answers that were judged on the item, so a blank one is no miss."""
    rows: list[dict[str, Any]] = []
    for name, rubric in assignment.rubrics.items():
        marks = [one.marks[name] for one in scored]
        for item in (item for item in rubric.items if item.points > 0):
            marked = [mark.ticked or () for mark in marks if item.name in mark.judged]
            if missed := sum(item.name not in ticked for ticked in marked):
                row = {"title": assignment.titles[name], "text": item.text}
                rows.append(row | {"missed": missed, "marked": len(marked)})
    return sorted(rows, key=lambda row: -row["missed"] / row["marked"])[:12]


def teaching_tips(course: Course, unit: str) -> dict[str, str]:
    """From the table of usual mistakes in the unit's notes, which the instructor can edit."""
    text = course.notes(unit)
    rows = re.findall(_TIP, text.partition("## Usual mistakes")[2])
    return {
        name: tip.replace("*", "") for names, tip in rows for name in re.findall(r"`(\w+)`", names)
    }
