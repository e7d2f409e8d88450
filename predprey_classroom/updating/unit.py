"""Works out what an update makes of one unit. It writes nothing."""

import builtins
import re
from collections import Counter
from dataclasses import dataclass, field, replace

from nbformat import NotebookNode

from predprey_helpers.spreadsheet import decode_text

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError, coded, counted
from ..grading.ticks import ticked_cells
from ..releasing.generate import read_assignment, read_written
from ..releasing.student_copy import student_notebook
from ..rubrics.notes import move_rubrics, with_table_of
from ..running.leaving_out import names_in
from ..sealing import lone_call
from .choosing import Chooser, merged_settings
from .conflicts import Conflict
from .merge import merge_cells
from .origin import Edition, Origin, edition_named_in
from .unsealing import readable


@dataclass
class UnitUpdate:
    unit: str
    edition: Edition | None
    """None if the course's unit is not ours."""
    summary: str = ""
    is_new: bool = False
    before: Assignment | None = None
    notebook: NotebookNode | None = None
    notes: str | None = None
    """These three are None where nothing is to be merged."""
    conflicts: dict[str, list[Conflict]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def plan_unit(course: Course, origin: Origin, unit: str) -> UnitUpdate:
    ours, path = Edition.installed(unit), course.notebook("source", unit)
    if not any(path.parent.glob("*.ipynb")):
        if unit in origin.units:
            return UnitUpdate(unit, None)
        return UnitUpdate(unit, ours, "it is new", is_new=True)
    if not path.is_file():
        return _own_unit(origin, unit)
    before = read_assignment(course, unit)
    theirs = read_written(course, unit)
    if edition_named_in(theirs) == ours.name:
        return UnitUpdate(unit, ours)
    if (base := origin.base_of(course.root, unit, theirs)) is None:
        return _own_unit(origin, unit)
    return _merged(course, before, base, theirs, ours)


def _own_unit(origin: Origin, unit: str) -> UnitUpdate:
    if unit in origin.units:
        return UnitUpdate(unit, None)
    ours = "\n\n".join(cell.source for cell in Edition.installed(unit).notebook.cells)
    reason = "the new release has a unit with the same name as yours"
    conflict = Conflict("the whole unit", reason, "(your own notebook)", ours)
    return UnitUpdate(unit, None, "yours stays", conflicts={f"source/{unit}": [conflict]})


def _merged(
    course: Course, before: Assignment, base: Edition, theirs: NotebookNode, ours: Edition
) -> UnitUpdate:
    unit, notes, written = before.unit, _their_notes(course, before.unit), theirs
    theirs = readable(theirs, ours.notebook)
    base = replace(base, notebook=readable(base.notebook, ours.notebook))
    move_rubrics(notes or "", theirs)
    move_rubrics(base.notes, base.notebook)
    with course.gradebook() as gradebook:
        choose = Chooser(ticked_cells(gradebook, unit))
    cells, conflicts = merge_cells(base.notebook.cells, theirs.cells, ours.notebook.cells, choose)
    notebook = ours.stamped(NotebookNode(theirs, cells=cells))
    if lesson := merged_settings(
        *(one.metadata.get("lesson") for one in (base.notebook, theirs, ours.notebook))
    ):
        notebook.metadata["lesson"] = lesson
    _give_ids(notebook)
    _stop_waiting_for_deleted_predictions(notebook)
    try:
        student_notebook(notebook, course.config)
    except Exception as error:
        raise UserError(f"nbgrader would refuse the merged notebook: {error}") from None
    update = UnitUpdate(unit, ours, _summary(written, notebook), before=before, notebook=notebook)
    update.conflicts[f"source/{unit}/{unit}.ipynb"] = conflicts
    if undefined := _undefined(notebook) - _undefined(theirs) - _undefined(ours.notebook):
        update.warnings.append(
            coded(
                "undefined-name",
                f"source/{unit} now uses {', '.join(sorted(undefined))}, which no cell defines. "
                "The new release defines that in a cell that you changed or deleted, or has "
                "dropped it. Mend the notebook and run it before you hand it out.",
            )
        )
    if notes is not None or not base.notes:
        merged, update.conflicts[f"notes/{unit}.md"] = _merge_notes(base, notes or "", ours)
        if merged.strip() != (notes or "").strip():
            update.notes = merged
            update.summary += ", and the notes are newer"
    return update


def _their_notes(course: Course, unit: str) -> str | None:
    path = course.root / "notes" / f"{unit}.md"
    if not path.is_file():
        return None
    content = path.read_bytes()
    return decode_text(content, path.name)[0].replace("\r\n", "\n") if content.strip() else ""


def _merge_notes(base: Edition, theirs: str, ours: Edition) -> tuple[str, list[Conflict]]:
    """A paragraph counts as a cell. The table of rubrics is built from the lesson afterwards."""
    old, mine, new = (
        [
            NotebookNode(cell_type="markdown", source=paragraph, metadata=NotebookNode())
            for paragraph in re.split(r"\n[ \t]*\n", with_table_of(theirs, notes).strip("\n"))
            if paragraph
        ]
        for notes in (base.notes, theirs, ours.notes)
    )
    cells, conflicts = merge_cells(old, mine, new, Chooser())
    named = [replace(one, place=one.place.replace("cell", "paragraph", 1)) for one in conflicts]
    return "\n\n".join(cell.source for cell in cells) + "\n", named


def _stop_waiting_for_deleted_predictions(notebook: NotebookNode) -> None:
    asked = set()
    for cell in notebook.cells:
        if (call := lone_call(cell)) and call.function == "predict":
            asked |= set(map(str, call.arguments))
        elif str(cell.metadata.get("after")) not in asked:
            cell.metadata.pop("after", None)


def _give_ids(notebook: NotebookNode) -> None:
    """An editor may have dropped the ids, and a cell that is kept may have one of ours."""
    notebook.nbformat_minor, taken = max(notebook.nbformat_minor, 5), set[str]()
    for number, cell in enumerate(notebook.cells):
        while cell.get("id") in {None, *taken}:
            cell.id, number = f"kept-{number}", number + 1
        taken.add(cell.id)


def _summary(theirs: NotebookNode, merged: NotebookNode) -> str:
    old, new = (Counter(cell.source for cell in one.cells) for one in (theirs, merged))
    changed = max((new - old).total(), (old - new).total())
    return f"{counted(changed, 'cell')} changed" if changed else "no cell changed"


def _undefined(notebook: NotebookNode) -> set[str]:
    """Names that the code reads, and that nothing anywhere in it sets."""
    cells = [names_in(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    used = {name for one in cells for name in one.reads | one.reads_later}
    return used - {name for one in cells for name in one.sets} - set(dir(builtins))
