"""What is kept from the run of the instructor's own notebook: its faults, and its plots."""

from dataclasses import asdict, dataclass, field

from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import grade_id, is_manual, is_test
from ..course import Course
from ..errors import coded
from ..files import read_json, write_json
from ..running.outputs import pictures_in


@dataclass
class ModelRun:
    lesson: str = ""
    faults: list[str] = field(default_factory=list)
    targets: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    """By plot cell, the type and the base64 of each picture."""


def read_model_run(course: Course, unit: str) -> ModelRun:
    return ModelRun(**read_json(course.results(unit) / "model_run.json") or {})


def save_model_run(course: Course, unit: str, lesson: str, notebook: NotebookNode) -> None:
    run = ModelRun(lesson)
    for cell in notebook.cells:
        if is_manual(cell):
            run.targets[grade_id(cell) or ""] = pictures_in(cell)
        elif is_test(cell) and (marks := utils.determine_grade(cell))[0] != marks[1]:
            run.faults.append(
                coded(
                    "model-falls-short",
                    f"Your own solution in source/{unit} earns {marks[0]:g} of {marks[1]:g} "
                    f"points in {grade_id(cell)}. Check that cell and the limits.",
                )
            )
    write_json(course.results(unit) / "model_run.json", asdict(run))
