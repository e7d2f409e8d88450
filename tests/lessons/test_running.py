"""Each lesson in a real kernel: untouched, and with the model solutions."""

import pytest

from autograder_tests.core.points import VERDICT_TYPE
from notebooks import answer_cells, check_cells, execute, manual_cells, marks
from predprey_classroom.lessons import instructor_notebook, student_notebook
from predprey_classroom.shipped import units

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("unit", units())]

# Fails a cell that shows a figure with an unlabelled axis. Shared axes need only one label.
LABEL_WATCH = """
import predprey_helpers.plots.output as _output
def _labelled(figure, encode=_output.encode_png):
    for ax in figure.axes:
        if ax.axison and ax.get_label() != "<colorbar>":
            xs, ys = (axes.get_siblings(ax) for axes in (ax.get_shared_x_axes(), ax.get_shared_y_axes()))
            assert any(a.get_xlabel() for a in xs), "an x axis has no label"
            assert any(a.get_ylabel() for a in ys), "a y axis has no label"
    return encode(figure)
_output.encode_png = _labelled
"""


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def troubles(notebook):
    return [
        output.get("evalue", output.get("text"))
        for output in outputs(notebook.cells)
        if output.output_type == "error" or output.get("name") == "stderr"
    ]


def verdicts(notebook):
    shown = outputs(check_cells(notebook))
    return [output.data[VERDICT_TYPE] for output in shown if VERDICT_TYPE in output.data]


def test_untouched_notebook_runs_to_its_end(unit, tmp_path):
    notebook = execute(student_notebook(instructor_notebook(unit)), tmp_path)
    assert troubles(notebook) == []
    diagnoses = [verdict["diagnosis"] for verdict in verdicts(notebook)]
    assert diagnoses == ["not_attempted"] * len(answer_cells(notebook))


def test_solved_notebook_passes_and_its_figures_have_labels_and_alt_text(unit, tmp_path):
    notebook = instructor_notebook(unit)
    next(cell for cell in notebook.cells if cell.cell_type == "code").source += LABEL_WATCH
    notebook = execute(notebook, tmp_path)
    assert troubles(notebook) == []
    assert [v["passed"] for v in verdicts(notebook)] == [True] * 2 * len(answer_cells(notebook))
    assert "Not attempted" not in str(outputs(notebook.cells))
    for output in outputs(notebook.cells):
        if "image/png" in output.get("data", {}):
            assert len(output.metadata["image/png"]["alt"]) > 30
    for cell in manual_cells(notebook):
        if cell.cell_type == "code":
            assert "image/png" in str(cell.outputs), marks(cell)["grade_id"]
