"""A page for each student: their answers, marks, diagnoses and the marker's comments."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import Assignment, grade_id, is_test, is_untouched
from ..course import Course
from ..files import read_saved_notebook, write_whole
from ..rubrics.rubric import Rubric
from ..running.outputs import pictures_in, safe_images, verdicts
from ..totals.student_row import Result, StudentRow
from .pages import render


def feedback_path(course: Course, work: str, unit: str) -> Path:
    return course.student_folder("feedback", work, unit) / f"{unit}.html"


def write_feedback(
    course: Course, assignment: Assignment, student_rows: Iterable[StudentRow]
) -> None:
    """One page for each piece of work, which the members of a group share."""
    owners = defaultdict(list)
    for one in (one for one in student_rows if one.handed_in):
        owners[one.work].append(one)
    for work, rows in owners.items():
        write_whole(feedback_path(course, work, assignment.unit), _page(course, assignment, rows))


def _page(course: Course, assignment: Assignment, owners: Sequence[StudentRow]) -> str:
    result = owners[0].result
    saved = read_saved_notebook(course.graded_notebook(owners[0].work, assignment.unit))
    is_shown = result.record.scored or (result.total is not None and result.given is None)
    return render(
        "feedback.html",
        title=course.settings.title,
        assignment=assignment,
        whose=", ".join(one.name or one.student for one in owners),
        result=result,
        parts=_parts(saved.cells, assignment, result) if saved and is_shown else [],
        comments=[] if is_shown else [m.comment for m in result.marks.values() if m.comment],
    )


def _parts(
    cells: list[NotebookNode], assignment: Assignment, result: Result
) -> list[dict[str, Any]]:
    """One for each graded cell. What the code printed is left out: it could hold hidden cases."""
    by_name = {grade_id(cell): cell for cell in cells}
    parts, answers = [], []
    for name in assignment.cells:
        if (cell := by_name.get(name)) is None:
            continue
        if utils.is_solution(cell):
            answers.append(name)
        if name not in assignment.points:
            continue
        was_absent = name in result.record.never_had
        shown = [by_name[one] for one in answers if result.record.scored and not was_absent]
        outputs = [output for one in shown for output in one.get("outputs", ())]
        comments = (result.marks[one].comment for one in dict.fromkeys([*answers, name]))
        written = [one for one in shown if not is_untouched(one)]
        rubric, mark = assignment.rubrics.get(name, Rubric()).items, result.marks[name]
        parts.append(
            {
                "name": assignment.titles[name],
                "mark": mark,
                "rubric": rubric,
                "unjudged": any(one.points > 0 and one.name not in mark.judged for one in rubric),
                "was_absent": was_absent,
                "is_blank": bool(shown) and not written,
                "answers": [
                    (one.cell_type, one.source, one.get("attachments", {})) for one in written
                ],
                "images": [picture for one in shown for picture in pictures_in(one)],
                "errors": _errors(cell, outputs) if written else [],
                "comments": list(filter(None, comments)),
                **(_verdicts(cell) if shown else {"verdict": None}),
            }
        )
        answers = []
    return parts


def _errors(cell: NotebookNode, answer_outputs: list[NotebookNode]) -> list[str]:
    outputs = [*answer_outputs, *(cell.outputs if is_test(cell) else ())]
    errors = [output for output in outputs if output.output_type == "error"]
    worded = ("Stopped", "NameError", "SyntaxError", "IndentationError")  # these hold no values
    return [f"{e.ename}: {e.evalue[:200]}" if e.ename in worded else e.ename for e in errors]


def _verdicts(cell: NotebookNode) -> dict[str, Any]:
    """The hidden verdict gives the marks. The visible one has an example of the same mistake."""
    found = verdicts(cell)
    if not found:
        return {"verdict": None}
    visible, counted = found[0], found[-1]
    examples = {} if visible.get("hidden") else {one["title"]: one for one in _findings(visible)}
    findings = [
        one | {"seen": examples.get(one["title"], {}).get("seen")} for one in _findings(counted)
    ]
    is_same = not visible.get("hidden") and visible.get("title") == counted.get("title")
    picture = visible["image"] if is_same and isinstance(visible.get("image"), dict) else {}
    return {
        "verdict": counted,
        "findings": findings,
        "picture": safe_images(picture).get("image/png"),
        "alt": picture.get("alt"),
        "only_visible": visible.get("passed") and not counted.get("passed"),
    }


def _findings(verdict: dict[str, Any]) -> list[dict[str, Any]]:
    """The headline, and then the other mistakes."""
    mistakes = [one for one in verdict.get("mistakes") or () if isinstance(one, dict)]
    others = mistakes if verdict.get("undecided") else mistakes[1:]
    return [
        {key: one.get(key) for key in ("title", "seen", "advice")} for one in (verdict, *others)
    ]
