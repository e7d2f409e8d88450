"""One unit as it stands in a course: what students got, and what they are marked on."""

import ast
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from nbformat import NotebookNode
from nbgrader import utils

from .rubrics.rubric import Rubric, take_rubric
from .syntax import parse

_HEADING = re.compile(r"^#+ +((?:Exercise|Plot|Question).*)", re.M)
_MARKER = re.compile(r"^.*(BEGIN|END) SOLUTION.*\n?", re.M)
UNGRADED = "ungraded"
"""The tag of a cell that has no part in any grade, and that grading does not run."""
DISPLAY_ONLY = "display-only"
"""The tag of a supplied cell that only shows something, so that grading can leave it out."""


def grade_id(cell: NotebookNode) -> str | None:
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def cell_label(cell: NotebookNode) -> str:
    """How a message points an instructor to a cell."""
    lines = [line for line in cell.source.splitlines() if not line.startswith(("from ", "import "))]
    start = textwrap.shorten(" ".join(lines) or cell.source, 70, placeholder=" ...")
    return f"The cell {grade_id(cell)}" if grade_id(cell) else f"The cell that reads “{start}”"


def is_test(cell: NotebookNode) -> bool:
    return utils.is_grade(cell) and not utils.is_solution(cell)


def is_manual(cell: NotebookNode) -> bool:
    return utils.is_grade(cell) and utils.is_solution(cell)


def is_ungraded(cell: NotebookNode) -> bool:
    return UNGRADED in cell.metadata.get("tags", ()) and not utils.is_grade(cell)


def is_untouched(cell: NotebookNode) -> bool:
    """For a cell of a graded notebook, as nbgrader decides it."""
    return cell.metadata.nbgrader.get("checksum") == utils.compute_checksum(cell)


def without_markers(source: str) -> str:
    """A model answer, less the lines that tell nbgrader where it begins and ends."""
    return _MARKER.sub("", source)


def prompts_in(notebook: NotebookNode) -> dict[str, str]:
    """For each graded cell, the text that sets its task: from its heading, if it has one."""
    found, text = {}, ""
    for cell in notebook.cells:
        if (name := grade_id(cell)) and (utils.is_grade(cell) or utils.is_task(cell)):
            found[name], text = cell.source if utils.is_task(cell) else text, ""
        elif cell.cell_type == "markdown" and not utils.is_solution(cell):
            headings = list(_HEADING.finditer(cell.source))
            follows = f"{text}\n\n" if _HEADING.match(text) else ""
            text = cell.source[headings[-1].start() :] if headings else follows + cell.source
    return found


def take_rubrics(notebook: NotebookNode) -> dict[str, Rubric]:
    """Removes them from the notebook."""
    found = ((grade_id(cell), take_rubric(cell)) for cell in notebook.cells if grade_id(cell))
    return {name: rubric for name, rubric in found if name and rubric}


@dataclass(frozen=True)
class Assignment:
    unit: str
    source: NotebookNode
    """With its solutions, and with its questions sealed as students get them."""
    release: NotebookNode
    files: dict[str, bytes]
    """What students get beside the notebook, such as the instructor's own checks."""
    held_back: Mapping[str, str] = field(default_factory=dict)
    """Each file or cell of source/ that students do not get, and why."""
    hidden_files: Mapping[str, bytes] = field(default_factory=dict)
    """Those of them that a model solution or a hidden test reads."""
    releases: Mapping[str, NotebookNode] = field(default_factory=dict)
    """The versions that students may hold, by the id in their metadata."""
    rubrics: Mapping[str, Rubric] = field(default_factory=dict)
    """By manual cell. They have been taken out of `source`."""
    earlier: tuple["Assignment", ...] = ()
    """The lesson as it stood before each `predprey update`, the oldest first."""
    faults: tuple[str, ...] = ()
    """Slips in the source that could give an answer away, so that it must not go to students."""

    def as_given_to(self, notebook: NotebookNode) -> "Assignment":
        """The version that a student's notebook is most like. Its metadata may have been lost."""
        texts = {cell.source.strip() for cell in notebook.cells}
        return max(
            (*self.earlier, self),
            key=lambda one: len(texts & {cell.source.strip() for cell in one.release.cells}),
        )

    @property
    def grading_files(self) -> dict[str, bytes]:
        return {**self.hidden_files, **self.files}

    @cached_property
    def cells(self) -> dict[str, NotebookNode]:
        """The released cells that nbgrader tracks, in order."""
        return {name: cell for cell in self.release.cells if (name := grade_id(cell))}

    @cached_property
    def ever_released(self) -> set[tuple[str | None, ...]]:
        """The grade id and then the words of each cell, in any release."""
        cells = (cell for one in (self.release, *self.releases.values()) for cell in one.cells)
        return {(grade_id(cell), *cell.source.split()) for cell in cells}

    @cached_property
    def functions(self) -> dict[str, str]:
        """The name of the function that each autograded answer cell defines."""
        found = {}
        for name, cell in self.cells.items():
            if cell.cell_type == "code" and utils.is_solution(cell) and not is_manual(cell):
                body = tree.body if (tree := parse(cell.source)) else ()
                if defined := [node.name for node in body if isinstance(node, ast.FunctionDef)]:
                    found[name] = defined[-1]
        return found

    @cached_property
    def points(self) -> dict[str, float]:
        """What each graded cell is worth."""
        return {
            name: float(cell.metadata.nbgrader.points)
            for name, cell in self.cells.items()
            if utils.is_grade(cell) or utils.is_task(cell)
        }

    @cached_property
    def prompts(self) -> dict[str, str]:
        return prompts_in(self.release)

    @cached_property
    def titles(self) -> dict[str, str]:
        """A graded cell goes by the heading that the student saw above it."""
        headings = {name: _HEADING.match(prompt) for name, prompt in self.prompts.items()}
        return {
            name: one[1] if one else name.removesuffix("_check") for name, one in headings.items()
        }

    @cached_property
    def auto_max(self) -> float:
        return sum(cell.metadata.nbgrader.points for cell in self.cells.values() if is_test(cell))

    @cached_property
    def total_max(self) -> float:
        return sum(self.points.values())
