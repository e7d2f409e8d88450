"""`predprey demo`: a generated class, made by editing the model solutions. None is a student's."""

import copy
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .assignment import Assignment, grade_id
from .conclusions import without_conclusion
from .course import SETTINGS_FILE, Course
from .files import write_whole
from .new_course import create_course
from .releasing.generate import load_assignment

UNIT = "01_euler"
_LABEL = "Generated sample class: no real students"
_SEQUENTIAL = (
    "F.append(F[-1] + dt * dF)",
    "F.append(F[-1] + dt * rates_of_change(p, B[-1], F[-1])[1])",
)
_EQUAL_WEIGHTS = [(f"2 * {x}2 + 2 * {x}3 + {x}4) / 6", f"{x}2 + {x}3 + {x}4) / 4") for x in "bf"]
_EDITS = {
    "generated_right": [],
    "generated_sequential_update": [_SEQUENTIAL],
    "generated_two_mistakes": [_SEQUENTIAL, *_EQUAL_WEIGHTS],
    "generated_wrong_logarithm": [
        (
            "np.log(B) + p.beta * F - p.alpha * np.log",
            "np.log10(B) + p.beta * F - p.alpha * np.log10",
        )
    ],
    "generated_uses_the_helper": [
        ("    steps = round(T / dt)\n", "    return euler(p, dt, T, B0, F0)\n")
    ],
}
_HASTY_PLOTS = [
    ('    left.set(xlabel="time", ylabel="animals", ylim=(0, 470))\n', ""),
    ("right.plot(B, F)", "right.plot(ts, F)"),
    ("right.semilogy(", "right.plot("),
]
_ANSWERS = {
    "generated_sequential_update": {
        "questions_cycle": "**(a)** The foxes, since $B'(0) = 400 - 400 = 0$ and $F'(0) = 120$.\n\n"
        "**(b)** The bunnies fall first, and the orbit is a larger one.\n\n"
        "**(c)** They peak together.\n\n"
        "**(d)** Grass runs out, so I would use $\\alpha B \\left(1 - \\frac{B}{K}\\right)$."
    },
    "generated_two_mistakes": {
        "questions_cycle": "**(a)** The bunnies, because there are more of them.\n\n"
        "**(b)** It is the same orbit, backwards.\n\n"
        "**(c)** The bunnies, by about a quarter of a cycle: the foxes go on increasing for as "
        "long as $B > \\gamma / \\delta$.",
        "questions_error": "**(a)** A step of about 0.001.\n\n**(b)** Halve the step and compare.",
    },
}


def create_demo(root: Path) -> tuple[Course, Path, Path]:
    """The course, the folder of submissions, and the roster."""
    create_course(root)
    settings = (root / SETTINGS_FILE).read_text(encoding="utf-8")
    write_whole(
        root / SETTINGS_FILE,
        settings.replace('# title = "Predator-prey modelling"', f'title = "{_LABEL}"'),
    )
    course = Course(root)
    assignment, folder = load_assignment(course, UNIT), course.root / "generated_class"
    files = {}
    for name, edits in _EDITS.items():
        notebook = _solved(assignment, edits + _HASTY_PLOTS * (name == "generated_wrong_logarithm"))
        for cell in notebook.cells:
            cell.source = _ANSWERS.get(name, {}).get(grade_id(cell) or "", cell.source)
        files[f"{name}.ipynb"] = nbformat.writes(notebook)
    files["generated_half_done.ipynb"] = nbformat.writes(_solved(assignment, [], answers=5))
    untidy = _solved(assignment, [])
    untidy.cells = [cell for cell in untidy.cells if grade_id(cell) != "rk4_step_check"]
    untidy.cells.insert(0, nbformat.v4.new_code_cell("%pip install numpy"))
    files[f"generated_untidy/{UNIT} (1).ipynb"] = nbformat.writes(untidy)
    files[f"generated_untidy/{UNIT}.ipynb"] = nbformat.writes(assignment.release)
    files["generated_cut_off.ipynb"] = files["generated_right.ipynb"][:5000]
    for name, text in files.items():
        write_whole(folder / name, text)
    students = {Path(name).parts[0].removesuffix(".ipynb") for name in files} | {"generated_absent"}
    write_whole(course.root / "generated_roster.csv", "\n".join(["id", *sorted(students), ""]))
    return course, folder, course.root / "generated_roster.csv"


def _solved(
    assignment: Assignment, edits: list[tuple[str, str]], answers: int | None = None
) -> NotebookNode:
    notebook = copy.deepcopy(assignment.release)
    pairs = zip(notebook.cells, assignment.source.cells, strict=True)
    for cell, model in [pair for pair in pairs if "BEGIN SOLUTION" in pair[1].source][:answers]:
        cell.source = "\n".join(
            line
            for line in without_conclusion(model.source).splitlines()
            if " SOLUTION" not in line
        )
        for old, new in edits:
            cell.source = cell.source.replace(old, new)
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(f"**{_LABEL}.**"))
    return notebook
