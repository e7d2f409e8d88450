"""One unit as it stands in a course: what students got, and what they are marked on."""

import ast
from dataclasses import dataclass
from functools import cached_property

import click
import nbformat
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.api import MissingEntry

from .course import Course
from .errors import Slip
from .files import files_in
from .lessons import student_notebook


def grade_id(cell: NotebookNode) -> str | None:
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def is_test(cell: NotebookNode) -> bool:
    return utils.is_grade(cell) and not utils.is_solution(cell)


def is_manual(cell: NotebookNode) -> bool:
    return utils.is_grade(cell) and utils.is_solution(cell)


@dataclass(frozen=True)
class Assignment:
    unit: str
    source: NotebookNode
    release: NotebookNode
    files: dict[str, bytes]
    """What lies beside the notebook, such as the instructor's own checks."""

    @cached_property
    def cells(self) -> dict[str, NotebookNode]:
        """The released cells that nbgrader tracks, in order."""
        return {name: cell for cell in self.release.cells if (name := grade_id(cell))}

    @cached_property
    def functions(self) -> dict[str, str]:
        """The name of the function that each autograded answer cell defines."""
        found = {}
        for name, cell in self.cells.items():
            if cell.cell_type == "code" and utils.is_solution(cell) and not is_manual(cell):
                try:
                    body = ast.parse(cell.source).body
                except SyntaxError:
                    continue
                if defined := [node.name for node in body if isinstance(node, ast.FunctionDef)]:
                    found[name] = defined[-1]
        return found

    @cached_property
    def auto_max(self) -> float:
        return sum(cell.metadata.nbgrader.points for cell in self.cells.values() if is_test(cell))

    @cached_property
    def total_max(self) -> float:
        return sum(cell.metadata.nbgrader.get("points", 0) for cell in self.cells.values())


def read_assignment(course: Course, unit: str) -> Assignment:
    path = course.notebook("source", unit)
    beside = files_in(path.parent)
    if [name for name in beside if name.endswith(".ipynb")] != [path.name]:
        raise Slip(f"{path.parent} must hold one notebook, named {path.name}.")
    try:
        source = nbformat.read(path, 4)
        release = student_notebook(source)
    except Exception as error:
        raise Slip(f"Cannot use {path}: {str(error).splitlines()[0]}") from None
    files = {name: file.read_bytes() for name, file in beside.items() if name != path.name}
    return Assignment(unit, source, release, files)


def load_assignment(course: Course, unit: str) -> Assignment:
    """Read the unit, and bring the gradebook up to date with an edited source."""
    assignment = read_assignment(course, unit)
    if not _gradebook_is_current(course, assignment):
        course.generate(unit)
        click.echo(f"source/{unit} has changed, so release/{unit} was generated again.")
    return assignment


def _gradebook_is_current(course: Course, assignment: Assignment) -> bool:
    # A locked cell's checksum covers its hidden tests, and any other's covers only the stub.
    now = {
        name: utils.compute_checksum(cell if utils.is_locked(cell) else assignment.cells[name])
        for cell in assignment.source.cells
        if (name := grade_id(cell)) and "checksum" in assignment.cells[name].metadata.nbgrader
    }
    with course.gradebook() as gradebook:
        try:
            saved = gradebook.find_notebook(assignment.unit, assignment.unit)
        except MissingEntry:
            return False
        stored = {cell.name: cell.checksum for cell in saved.source_cells}
        if saved.submissions and stored.keys() != now.keys():
            changed = ", ".join(sorted(stored.keys() ^ now.keys()))
            raise Slip(
                f"source/{assignment.unit} has gained or lost graded cells ({changed}) since work "
                "was graded. Undo that, or copy the unit under a new name."
            )
    return stored == now
