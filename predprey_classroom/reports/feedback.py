"""A page for each student: their answers, marks, diagnoses and the marker's comments."""

from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader import utils

from ..assignment import Assignment, grade_id, is_test
from ..course import Course
from ..files import read_json, write_whole
from ..running.outputs import safe_images, verdicts
from .pages import render
from .standings import Standing


def write_feedback(course: Course, assignment: Assignment, standing: Standing) -> None:
    unit = assignment.unit
    saved = read_json(course.student_folder("autograded", standing.student, unit) / f"{unit}.ipynb")
    cells = from_dict(saved).cells if saved and standing.record.scored else []
    page = render(
        "feedback.html",
        title=course.settings.title,
        assignment=assignment,
        standing=standing,
        parts=_parts(cells, assignment, standing),
    )
    write_whole(course.student_folder("feedback", standing.student, unit) / f"{unit}.html", page)


def _parts(
    cells: list[NotebookNode], assignment: Assignment, standing: Standing
) -> list[dict[str, Any]]:
    """One for each graded cell. What the code printed is left out: it could hold hidden cases."""
    by_name = {grade_id(cell): cell for cell in cells}
    parts, answers = [], []
    for name in assignment.cells:
        if (cell := by_name.get(name)) is None:
            continue
        if utils.is_solution(cell):
            answers.append(name)
        if not (utils.is_grade(cell) or utils.is_task(cell)):
            continue
        shown = [by_name[answer] for answer in answers]
        outputs = [output for one in shown for output in one.get("outputs", ())]
        parts.append(
            {
                "name": name.removesuffix("_check"),
                "mark": standing.marks[name],
                "answers": [(one.cell_type, "".join(one.source)) for one in shown],
                "images": [
                    image for one in outputs for image in safe_images(one.get("data", {})).items()
                ],
                "errors": _errors(cell, outputs),
                "comments": [c for one in {*answers, name} if (c := standing.marks[one].comment)],
                **_verdicts(cell),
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
    same = not visible.get("hidden") and visible.get("title") == counted.get("title")
    example = visible if same else {}
    picture = example.get("image") if isinstance(example.get("image"), dict) else {}
    return {
        "verdict": counted,
        "seen": example.get("seen"),
        "picture": safe_images(picture or {}).get("image/png"),
        "alt": (picture or {}).get("alt"),
        "only_visible": visible.get("passed") and not counted.get("passed"),
    }
