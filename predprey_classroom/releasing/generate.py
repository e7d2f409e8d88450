"""Reads a unit from source/, and brings release/, history/ and the gradebook into line with it."""

import dataclasses
import re
from contextlib import chdir

import click
import nbformat
from nbformat import NotebookNode
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import IncludeHeaderFooter

from ..assignment import Assignment, grade_id, take_rubrics
from ..course import Course
from ..errors import SILENT, UserError
from ..files import files_in, read_saved_notebook, write_whole
from ..lessons import write_notebook
from ..rubrics.notes import move_rubrics, rubrics_in, with_table
from ..rubrics.rubric import Rubric, put_rubric
from ..sealing import seal_where_possible
from .earlier import earlier_lessons
from .gradebook_cells import save_cells
from .markers import marker_faults
from .privacy import is_declared_private, is_private_cell, mentioned, reasons_to_hold
from .student_copy import release_id, student_notebook, without_solutions

_MARKERS = re.compile(rb"(BEGIN|END) (SOLUTION|HIDDEN TESTS)")


class StraySolution(UserError):
    """A solution lies where students could get it."""


def read_assignment(course: Course, unit: str) -> Assignment:
    path = course.notebook("source", unit)
    if not path.is_file():
        raise UserError(f"{path.parent} must hold a notebook named {path.name}.")
    faults: list[str] = []
    try:
        source, held_back = _read_source(course, unit)
        faults += marker_faults(source, course.config)
        rubrics = take_rubrics(source)
        source.cells, unsealed = seal_where_possible(source.cells)
        release = student_notebook(source, course.config)
    except UserError:
        raise
    except Exception as error:
        cause = " ".join(faults) or (str(error) or repr(error)).splitlines()[0]
        raise UserError(f"Cannot use {path}: {cause}") from None
    lists = CourseDirectory(config=course.config)
    files = {name: file.read_bytes() for name, file in files_in(path.parent).items()}
    del files[path.name]
    private = {
        name: "it is another notebook" if name.endswith(".ipynb") else "it is private"
        for name in files
        if name.endswith(".ipynb") or is_declared_private(name, lists.ignore, lists.include)
    }
    others = {name: content for name, content in files.items() if name not in private}
    held = private | reasons_to_hold(others, source, release, course.unit_settings(unit).files)
    needed = mentioned(held, (cell.source for cell in source.cells if cell.cell_type == "code"))
    assignment = Assignment(
        unit,
        source,
        release,
        {name: content for name, content in files.items() if name not in held},
        held_back | held,
        {name: files[name] for name in needed},
        faults=(*faults, *unsealed),
    )
    in_order = {name: rubrics[name] for name in assignment.points if name in rubrics}
    return dataclasses.replace(assignment, rubrics=in_order)


def read_written(course: Course, unit: str) -> NotebookNode:
    """The notebook in source/ as it stands, with nothing sealed or taken out."""
    return nbformat.reads(course.notebook("source", unit).read_text(encoding="utf-8-sig"), 4)


def rewrite_rubric(course: Course, unit: str, name: str, rubric: Rubric) -> None:
    notebook = read_written(course, unit)
    put_rubric(next(cell for cell in notebook.cells if grade_id(cell) == name), rubric)
    write_notebook(notebook, course.notebook("source", unit))
    _build_notes(course, read_assignment(course, unit))


def _build_notes(course: Course, assignment: Assignment) -> None:
    notes = course.notes(assignment.unit)
    built = with_table(notes, assignment.rubrics, assignment.points)
    if rubrics_in(built, assignment.points) != rubrics_in(notes, assignment.points):
        write_whole(course.root / "notes" / f"{assignment.unit}.md", built)


def require_no_solution(course: Course, assignment: Assignment) -> None:
    """A copy of the solutions that is not marked as private is one slip away from going out."""
    if faults := assignment.faults:
        more = f" {len(faults) - 3} more cells are at fault." * (len(faults) > 3)
        where = f"source/{assignment.unit}/{assignment.unit}.ipynb"
        raise StraySolution(f"{where} is not safe to hand out. {' '.join(faults[:3])}{more}")
    unit, folder = assignment.unit, course.notebook("source", assignment.unit).parent
    contents = {f"{unit}.ipynb": nbformat.writes(assignment.release).encode()} | {
        name: path.read_bytes()
        for name, path in files_in(folder).items()
        if not name.endswith(".ipynb") and assignment.held_back.get(name) != "it is private"
    }
    for name, content in contents.items():
        if _MARKERS.search(content):
            raise StraySolution(
                f"source/{unit}/{name} would give students a solution. Move it to a folder named "
                "private, or, in the notebook, make the cell an answer cell or tag it as private."
            )


def _read_source(course: Course, unit: str) -> tuple[NotebookNode, dict[str, str]]:
    with chdir(course.root):  # nbgrader names a header from there
        framing = IncludeHeaderFooter(config=course.config, log=SILENT)
        source, _ = framing.preprocess(read_written(course, unit), {})
    private = {index for index, cell in enumerate(source.cells) if is_private_cell(cell)}
    source.cells = [cell for index, cell in enumerate(source.cells) if index not in private]
    return source, {f"cell {index + 1}": "it is private" for index in sorted(private)}


def load_assignment(course: Course, unit: str, quietly: bool = False) -> Assignment:
    """As `nbgrader generate_assignment --force`, if anything has changed."""
    assignment, target = read_assignment(course, unit), course.notebook("release", unit)
    written = read_written(course, unit)
    if move_rubrics(course.notes(unit), written):
        write_notebook(written, course.notebook("source", unit))
        assignment = read_assignment(course, unit)
    before = _remember(course, unit, read_saved_notebook(target))
    save_cells(course, unit, without_solutions(assignment.source, course.config))
    _build_notes(course, assignment)
    if assignment.faults:  # work can still be graded, but release/ stays as it was
        return with_history(course, assignment)
    now = _remember(course, unit, assignment.release)
    if before and before != now and not quietly:
        click.echo(f"source/{unit} has changed, so release/{unit} was generated again.")
    released = (nbformat.writes(assignment.release) + "\n").encode()
    wanted, present = assignment.files | {target.name: released}, files_in(target.parent)
    for name in present.keys() - wanted.keys():
        present[name].unlink()
    for name, content in wanted.items():
        if name not in present or present[name].read_bytes() != content:
            write_whole(target.parent / name, content)
    return with_history(course, assignment)


def with_history(course: Course, assignment: Assignment) -> Assignment:
    saved = sorted(course.root.glob(f"history/{assignment.unit}/*.ipynb"))
    releases = {path.stem: one for path in saved if (one := read_saved_notebook(path))}
    assignment = dataclasses.replace(assignment, releases=releases)
    return dataclasses.replace(assignment, earlier=earlier_lessons(course, assignment))


def _remember(course: Course, unit: str, release: NotebookNode | None) -> str | None:
    """Students may hold any version that has stood in release/, so each is kept."""
    if release is None:
        return None
    path = course.root / "history" / unit / f"{release_id(release)}.ipynb"
    if not path.exists():
        write_notebook(release, path)
    return path.stem
