"""Running and editing notebooks in tests."""

import copy
import linecache

import nbclient

from autograder_tests.protocol import VERDICT_TYPE
from predprey_classroom.assignment import is_ungraded
from predprey_classroom.lessons import instructor_notebook
from predprey_classroom.rubrics.rubric import take_rubric


def execute(notebook, folder):
    resources = {"metadata": {"path": str(folder)}}
    client = nbclient.NotebookClient(notebook, timeout=600, allow_errors=True, resources=resources)
    return client.execute()


def marks(cell):
    return cell.metadata.get("nbgrader", {})


def cell_named(notebook, grade_id):
    return next(cell for cell in notebook.cells if marks(cell).get("grade_id") == grade_id)


def answer_cells(notebook):
    """The cells that hold the autograded functions."""
    answers = [c for c in notebook.cells if marks(c).get("solution") and not marks(c)["grade"]]
    return [cell for cell in answers if not is_ungraded(cell)]


def no_points_cells(notebook):
    return [cell for cell in notebook.cells if marks(cell).get("solution") and is_ungraded(cell)]


def check_cells(notebook):
    return [c for c in notebook.cells if marks(c).get("grade") and not marks(c)["solution"]]


def manual_cells(notebook):
    return [c for c in notebook.cells if marks(c).get("grade") and marks(c)["solution"]]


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
    return [output.data[VERDICT_TYPE] for output in shown if VERDICT_TYPE in output.get("data", {})]


def typed_in(student, instructors, cells):
    """The student's notebook with the model solutions of `cells` typed into it."""
    notebook = copy.deepcopy(student)
    for cell in cells:
        model = copy.deepcopy(cell_named(instructors, marks(cell)["grade_id"]))
        take_rubric(model)
        lines = model.source.splitlines()
        typed = "\n".join(line for line in lines if " SOLUTION" not in line)
        cell_named(notebook, marks(cell)["grade_id"]).source = typed
    return notebook


def model_solutions(unit):
    """The namespace of a lesson's locked cells and model solutions, without its plots."""
    namespace = {"__name__": "__main__"}
    notebook = instructor_notebook(unit)
    for cell in notebook.cells:
        if cell.cell_type == "code" and marks(cell) and not marks(cell)["grade"]:
            file = f"<{unit} {cell.id}>"
            linecache.cache[file] = (0, None, cell.source.splitlines(keepends=True), file)
            exec(compile(cell.source, file, "exec"), namespace)
    return namespace
