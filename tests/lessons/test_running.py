"""Each lesson in a real kernel, with the model solutions and untouched."""

import copy
import re

import pytest

from autograder_tests.protocol import VERDICT_TYPE
from notebooks import (
    answer_cells,
    check_cells,
    execute,
    manual_cells,
    marks,
    no_points_cells,
    outputs,
    troubles,
    verdicts,
)
from predprey_classroom.lessons import instructor_notebook, shipped_assignment
from predprey_classroom.running.leaving_out import display_cells, left_out
from predprey_classroom.sealing import opened
from predprey_classroom.shipped import units

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("unit", units())]

# Fails a cell that shows a figure with an unlabelled axis. Shared axes need only one label.
# It paints nothing, which takes most of a lesson's time: the test of the book paints every figure.
LABEL_WATCH = """
import predprey_helpers.plots.output as _output
def _labelled(figure):
    for ax in figure.axes:
        if ax.axison and ax.get_label() != "<colorbar>":
            xs = ax.get_shared_x_axes().get_siblings(ax)
            ys = ax.get_shared_y_axes().get_siblings(ax)
            assert any(a.get_xlabel() for a in xs), "an x axis has no label"
            assert any(a.get_ylabel() for a in ys), "a y axis has no label"
    return ""
_output.encode_png = _labelled
"""


def test_solved_notebook_passes_and_its_figures_have_labels_and_alt_text(unit, tmp_path):
    notebook = opened(instructor_notebook(unit))
    next(cell for cell in notebook.cells if cell.cell_type == "code").source += LABEL_WATCH
    notebook = execute(notebook, tmp_path)
    assert troubles(notebook) == []
    assert [v["passed"] for v in verdicts(notebook)] == [True] * 2 * len(answer_cells(notebook))
    shown = [one.get("data", {}).get(VERDICT_TYPE) for one in outputs(notebook.cells)]
    passed = {verdict["exercise"] for verdict in shown if verdict and verdict["passed"]}
    assert {cell.id for cell in no_points_cells(notebook)} <= passed
    assert "Not attempted" not in str(outputs(notebook.cells))
    for output in outputs(notebook.cells):
        if "image/png" in output.get("data", {}):
            assert len(output.metadata.get("image/png", {}).get("alt", "")) > 30, "Write alt text."
    for cell in manual_cells(notebook):
        if cell.cell_type == "code":
            assert "image/png" in str(cell.outputs), marks(cell)["grade_id"]


def test_leaving_out_the_display_cells_changes_no_score(unit, tmp_path):
    notebook = instructor_notebook(unit)
    unrun = left_out(notebook, display_cells(notebook, notebook))
    assert set() < display_cells(notebook, notebook) <= unrun, (
        "A solution needs a cell that has the tag."
    )
    notebook.cells = [cell for index, cell in enumerate(notebook.cells) if index not in unrun]
    next(cell for cell in notebook.cells if cell.cell_type == "code").source += LABEL_WATCH
    for cell in check_cells(notebook):  # it is the hidden test that gives the score
        cell.source = re.sub(r"(?m)^score\(.*\n(?=### BEGIN HIDDEN)", "", cell.source)
    notebook = execute(notebook, tmp_path)
    assert troubles(notebook) == []
    assert [v["passed"] for v in verdicts(notebook)] == [True] * len(answer_cells(notebook))
    plots = (cell for cell in manual_cells(notebook) if cell.cell_type == "code")
    assert all("image/png" in str(cell.outputs) for cell in plots)


def test_untouched_notebook_runs_to_its_end_and_earns_nothing(unit, tmp_path):
    notebook = copy.deepcopy(shipped_assignment(unit).release)
    next(cell for cell in notebook.cells if cell.cell_type == "code").source += LABEL_WATCH
    notebook = execute(notebook, tmp_path)
    assert troubles(notebook) == []
    found = [(verdict["diagnosis"], verdict["points"]) for verdict in verdicts(notebook)]
    assert found == [("not_attempted", 0)] * len(answer_cells(notebook))
