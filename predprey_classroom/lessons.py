"""Builds the instructor's and the student's notebook from a lesson's one source.

Run ``python -m predprey_classroom.lessons [UNIT ...]`` after an edit.
"""

import base64
import re
from pathlib import Path

import click
import jupytext
import nbformat
from nbformat import NotebookNode

from .assignment import Assignment, take_rubrics
from .files import write_whole
from .releasing.student_copy import student_notebook
from .rubrics.notes import with_table
from .sealing import give_ids, opened, sealed_cells, with_import
from .shipped import COURSE, units

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_CELL_DEFAULTS = {"grade": False, "solution": False, "locked": False, "task": False}


def written_notebook(unit: str) -> NotebookNode:
    """The lesson as its author wrote it, which is what a course gets in source/."""
    return read_myst(COURSE / "source" / unit / f"{unit}.md")


def read_myst(source: Path) -> NotebookNode:
    notebook = jupytext.reads(source.read_text(encoding="utf-8-sig"), fmt="md:myst")
    notebook.metadata = {
        "kernelspec": notebook.metadata.get("kernelspec", _KERNEL),
        "language_info": {"name": "python"},
    } | {key: value for key, value in notebook.metadata.items() if key == "lesson"}
    notebook.cells = list(map(with_import, notebook.cells))
    for cell in notebook.cells:
        _attach_pictures(cell, source.parent)
        del cell["id"]
        if marks := cell.metadata.get("nbgrader"):
            is_test = marks.get("grade", False) and not marks.get("solution", False)
            cell.metadata.nbgrader = (
                _CELL_DEFAULTS | {"locked": is_test, "schema_version": 3} | marks
            )
            cell.id = marks["grade_id"]
    give_ids(notebook.cells)
    notebook = nbformat.from_dict(notebook)
    nbformat.validate(notebook)
    return notebook


def instructor_notebook(unit: str) -> NotebookNode:
    """With its questions sealed, and its solutions still in."""
    notebook = written_notebook(unit)
    notebook.cells = sealed_cells(notebook.cells)
    return notebook


def _attach_pictures(cell: NotebookNode, folder: Path) -> None:
    """An attachment shows before any cell has run, and puts no file beside the notebook."""
    for name in re.findall(r"\]\(attachment:([\w-]+\.png)\)", cell.source):
        png = base64.b64encode((folder / name).read_bytes()).decode("ascii")
        cell.setdefault("attachments", {})[name] = {"image/png": png}


def shipped_assignment(unit: str) -> Assignment:
    source = instructor_notebook(unit)
    rubrics = take_rubrics(source)
    return Assignment(unit, source, student_notebook(source), {}, rubrics=rubrics)


def built_notes(assignment: Assignment) -> str:
    path = COURSE / "notes" / f"{assignment.unit}.md"
    notes = path.read_text(encoding="utf-8") if path.is_file() else ""
    return with_table(notes, assignment.rubrics, assignment.points)


def write_notebook(notebook: NotebookNode, path: Path) -> None:
    write_whole(path, nbformat.writes(notebook) + "\n")


@click.command()
@click.argument("chosen", nargs=-1, type=click.Choice(units()), metavar="[UNIT]...")
@click.option("--redraw", is_flag=True, help="Draw the targets again, even of unchanged plots.")
@click.option(
    "--solved", type=click.Path(path_type=Path), help="Write solved notebooks here instead."
)
def _build(chosen: tuple[str, ...], redraw: bool, solved: Path | None) -> None:
    """Rebuild the student notebooks in course/release, the rubrics and the target figures."""
    from .targets import draw_targets  # it brings in matplotlib, which `init` can do without

    for unit in chosen or units():
        if solved:
            write_notebook(opened(instructor_notebook(unit)), solved / f"{unit}.ipynb")
            continue
        assignment = shipped_assignment(unit)
        write_notebook(assignment.release, COURSE / "release" / unit / f"{unit}.ipynb")
        draw_targets(assignment, redraw)
        if notes := built_notes(assignment):
            write_whole(COURSE / "notes" / f"{unit}.md", notes)


if __name__ == "__main__":
    _build()
