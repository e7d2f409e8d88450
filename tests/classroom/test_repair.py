"""Repairs, judged on the notebook that they make, with no kernel."""

import copy
import json
import random
from functools import cache

import nbformat
import pytest
from nbformat import v4
from nbgrader.preprocessors import CheckCellMetadata

from classes import (
    BLANK,
    SOURCE,
    UNIT,
    as_bytes,
    changed,
    inserted,
    stripped,
    without,
    work,
    write_files,
)
from notebooks import answer_cells, cell_named, manual_cells, marks, typed_in
from predprey_classroom.assignment import Assignment
from predprey_classroom.files import files_in
from predprey_classroom.intake.receipts import Receipt
from predprey_classroom.lessons import instructor_notebook, student_notebook
from predprey_classroom.repair import repair
from predprey_classroom.repair.choosing import choose_notebook
from predprey_classroom.repair.reading import Unreadable, read_notebook
from predprey_classroom.shipped import units

SMALL = Assignment(UNIT, SOURCE, BLANK, {})
RIGHT = "def fixed_point(p):\n    return p.gamma / p.delta, p.alpha / p.beta"


@cache
def solved(unit):
    source = instructor_notebook(unit)
    assignment = Assignment(unit, source, student_notebook(source), {})
    return assignment, typed_in(
        assignment.release, source, answer_cells(source) + manual_cells(source)
    )


def repaired(notebook, assignment=SMALL):
    draft = repair(read_notebook(as_bytes(notebook))[0], assignment)
    result = draft.notebook()
    nbformat.validate(result)
    CheckCellMetadata().preprocess(result, {})
    assert {marks(c)["grade_id"] for c in result.cells if marks(c)} == assignment.cells.keys()
    return result, draft.repairs


def answers_in(notebook):
    return {marks(cell)["grade_id"]: cell.source.split() for cell in notebook.cells if marks(cell)}


def live_function(notebook, name):
    """What `name` stands for when its check runs."""
    namespace = {}
    for cell in notebook.cells[: notebook.cells.index(cell_named(notebook, f"{name}_check"))]:
        if cell.cell_type == "code" and not marks(cell).get("grade"):
            exec(cell.source, namespace)
    return namespace[name]


class Rates:
    alpha, beta, delta, gamma = 1, 0.5, 0.25, 2


@pytest.mark.parametrize("unit", units())
def test_clean_work_needs_no_repair_and_stripped_work_is_recognised(unit):
    assignment, notebook = solved(unit)
    clean, repairs = repaired(notebook, assignment)
    assert repairs == []
    assert answers_in(repaired(stripped(notebook), assignment)[0]) == answers_in(clean)
    blank = repaired(stripped(assignment.release), assignment)[0]
    assert answers_in(blank) == answers_in(assignment.release)


@pytest.mark.parametrize("after", ["setup", "fixed_point", "fixed_point_check", "why"])
@pytest.mark.parametrize("stub_deleted", [False, True])
def test_answer_in_a_new_cell_meets_its_check(after, stub_deleted):
    notebook = inserted(
        copy.deepcopy(BLANK), after, "def half(x): return x / 2", RIGHT + " * half(2)"
    )
    result, repairs = repaired(without(notebook, *["fixed_point"] * stub_deleted))
    assert live_function(result, "fixed_point")(Rates) == (8, 2)
    assert repairs


def test_blank_copy_after_the_real_answer_does_not_override_it():
    notebook = inserted(work(), "fixed_point", cell_named(BLANK, "fixed_point"))
    assert live_function(repaired(notebook)[0], "fixed_point")(Rates) == (8, 2)


def test_later_of_two_attempts_is_the_one_checked():
    first = changed(work(), "fixed_point", "def fixed_point(p): return 0, 0")
    second = [cell_named(work(), name) for name in ("fixed_point", "fixed_point_check")]
    result, _ = repaired(inserted(first, "fixed_point_check", *second))
    assert live_function(result, "fixed_point")(Rates) == (8, 2)


def test_plot_and_prose_in_new_cells_reach_the_marker():
    notebook = inserted(work(), "plot_line", "plt.plot([1, 2])")
    result, _ = repaired(inserted(notebook, "why", v4.new_markdown_cell("Since it is linear.")))
    assert cell_named(result, "plot_line").source == "plt.plot([1, 2])"
    assert cell_named(result, "why").source == "Since it is linear."


def test_import_added_to_a_locked_cell_survives():
    notebook = changed(work(), "setup", "import numpy as np\nfrom math import tau")
    changed(notebook, "small_orbit_period", "def small_orbit_period(p): return tau")
    assert live_function(repaired(notebook)[0], "small_orbit_period")(Rates) > 6


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_cell_accidents_keeps_the_answers(seed):
    rng, notebook = random.Random(seed), work(manual=True)
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(notebook.cells))
        cell, accident = notebook.cells[at], rng.choice(["copy", "delete", "strip", "add"])
        if accident == "copy":
            notebook.cells.insert(at + 1, copy.deepcopy(cell))
        elif accident == "delete" and not ("def " in cell.source or "two points" in cell.source):
            del notebook.cells[at]
        elif accident == "strip":
            cell.metadata, cell.id = {}, f"new-{at}"
        elif accident == "add":
            notebook.cells.insert(at, v4.new_code_cell("scratch = 1"))
    result, _ = repaired(notebook)
    assert live_function(result, "fixed_point")(Rates) == (8, 2)
    assert "It has two points." in cell_named(result, "why").source


@pytest.mark.parametrize("seed", range(60))
def test_malformed_json_values_never_raise_anything_but_unreadable(seed):
    rng, raw = random.Random(seed), json.loads(as_bytes(work()))
    for holder in rng.sample([raw, *raw["cells"]], 4):
        holder[rng.choice(sorted(holder))] = rng.choice(
            [None, 3, "x", [], [1], {}, {"nbgrader": []}, "\ud800"]
        )
    if isinstance(raw["cells"], list):
        assert len(repaired(raw)[0].cells) >= len(SMALL.cells)
    else:
        with pytest.raises(Unreadable):
            repaired(raw)


@pytest.mark.parametrize(
    ("files", "order", "chosen", "review"),
    [
        ({"mini.ipynb": BLANK, "b.ipynb": work()}, {}, "b.ipynb", False),
        ({"a.ipynb": work(), "b.ipynb": BLANK}, {"b.ipynb": 2}, "a.ipynb", False),
        ({"a.ipynb": work(), "b.ipynb": work("jacobian")}, {"b.ipynb": 2}, "b.ipynb", False),
        ({"a.ipynb": work(), "b.ipynb": work("jacobian")}, {}, "a.ipynb", True),
        ({"a.ipynb": work(), "b.ipynb": work()}, {}, "a.ipynb", False),
        ({"mini.ipynb": BLANK, "b.ipynb": "{"}, {}, "", True),
        ({"a.ipynb": work(), "b.ipynb": "{"}, {"b.ipynb": 2}, "", True),
        (
            {"mini.ipynb.json": as_bytes(work()).decode().encode("utf-16")},
            {},
            "mini.ipynb.json",
            False,
        ),
    ],
)
def test_which_notebook_counts(files, order, chosen, review, tmp_path):
    found = files_in(write_files(tmp_path, files))
    choice = choose_notebook(found, Receipt(order=order), SMALL, {}, 50)
    assert (choice.file, bool(choice.concerns)) == (chosen, review)
