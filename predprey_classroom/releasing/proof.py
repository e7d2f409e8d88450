"""Runs an edited unit with its model solutions, before students find what the edit has broken."""

import ast
import copy
import re
from contextlib import suppress

import click
from nbformat import NotebookNode
from nbgrader import utils

from predprey_helpers.asking import unseal

from ..assignment import UNGRADED, Assignment, cell_label, is_manual, is_test, take_rubrics
from ..course import Course
from ..errors import UserError
from ..files import digest, read_json, write_json
from ..grading.workers import workers
from ..points import with_points
from ..running.job import Job, run_job
from ..running.outputs import verdicts
from ..sealing import lone_call, opened, seal_where_possible
from ..syntax import parse
from ..updating.origin import Origin


def failing_cells(course: Course, assignment: Assignment) -> list[str]:
    """A unit whose code is as we gave it, or as it last passed, is not run."""
    unit, code = assignment.unit, _code(assignment.source)
    path = course.results(unit) / "proved.json"
    version = digest({**assignment.grading_files, "/code": repr(code).encode()})
    if read_json(path) == version or not code or _is_as_given(course, assignment):
        return []
    click.echo(f"{unit} has been edited, so its model solution is being run.")
    limits = course.settings.limits
    notebook, private = _as_a_student_runs_it(assignment.source), (str(course.root),)
    job = Job(
        notebook, assignment.grading_files, limits, course.secret_seed, private, "pp", {}, True
    )
    with workers(1, None, limits) as (pool, _):
        outcome = pool.submit(run_job, job).result()
    pairs = zip(opened(assignment.source).cells, outcome.notebook.cells, strict=True)
    faults = [f"{cell_label(cell)} {why}" for cell, ran in pairs if (why := _failure(ran))]
    if not faults:
        write_json(path, version)
    return faults


def _code(notebook: NotebookNode) -> list[tuple[str, bool]]:
    """Without the questions and the text that waits for them, whose wording cannot break a run."""
    return [
        (with_points(cell.source, None).strip(), "after" in cell.metadata)
        for cell in opened(notebook).cells
        if cell.cell_type == "code" and not lone_call(cell)
    ]


def _is_as_given(course: Course, assignment: Assignment) -> bool:
    modules = (text for name, text in assignment.grading_files.items() if name.endswith(".py"))
    trees = (parse(text.decode(errors="replace")) for text in modules)
    if any(not tree or len(tree.body) > bool(ast.get_docstring(tree)) for tree in trees):
        return False
    with suppress(UserError):  # with no record of what was given, the unit is simply run
        if base := Origin.read(course.root).base_of(
            course.root, assignment.unit, assignment.source
        ):
            given = copy.deepcopy(base.notebook)
            take_rubrics(given)
            given.cells, _ = seal_where_possible(given.cells)
            return _code(given) == _code(assignment.source)
    return False


def _as_a_student_runs_it(source: NotebookNode) -> NotebookNode:
    """With every prediction made, so that the sealed cells run, and with no cell left out."""
    notebook = copy.deepcopy(source)
    for cell in notebook.cells:
        cell.metadata.tags = [tag for tag in cell.metadata.get("tags", ()) if tag != UNGRADED]
        if (call := lone_call(cell)) and call.is_sealed_question:
            with suppress(ValueError, KeyError):  # the run will say what is wrong with it
                answer = unseal(call.options["sealed"])["answer"]
                cell.source = cell.source.replace("mine=None", f"mine={answer!r}", 1)
    return notebook


def _failure(cell: NotebookNode) -> str:
    error = next((one for one in cell.get("outputs", ()) if one.output_type == "error"), None)
    if error and "raises-exception" not in cell.metadata.tags:
        has_no_model = is_manual(cell) and error.ename == "NotImplementedError"
        cause = re.sub(r"\s+", " ", error.evalue)[:200].rstrip(".?")
        return "" if has_no_model else f"fails with {error.ename}: {cause}."
    if is_test(cell) and (marks := utils.determine_grade(cell))[0] != marks[1]:
        said = " ".join(str(one.get("title")) for one in verdicts(cell)[-1:])
        return f"gives your own solution {marks[0]:g} of {marks[1]:g} points. {said}".strip()
    return ""
