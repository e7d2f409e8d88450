"""Reads a notebook that has run, and decides what a person needs to look at."""

from itertools import takewhile

from nbformat import NotebookNode, v4
from nbgrader import utils

from ..assignment import grade_id, is_manual, is_test, is_untouched
from ..errors import some
from ..repair.draft import Draft
from ..running.execute import error_in
from ..running.job import Outcome
from ..running.outputs import ALTERED, pictures_in, safe_images, verdicts
from .records import Record


def review(outcome: Outcome, draft: Draft, record: Record) -> bool:
    """Add the findings to `record`. Returns whether the work met a limit."""
    cells, met_limit = outcome.notebook.cells, bool(outcome.incidents)
    record.scored, record.sandboxed = True, outcome.sandboxed
    for incident in outcome.incidents:
        text = f"{_label(cells, incident.index, draft)} {incident.what}."
        cell, later = cells[incident.index], cells[incident.index + 1 :]
        if utils.is_grade(cell) or utils.is_locked(cell) or incident.what.startswith(ALTERED):
            record.concerns.append(text)
        elif incident.in_replay or any(map(_fell_short, later)):
            record.concerns.append(f"{text} Later answers may have lost points for want of it.")
        else:
            record.repairs.append(f"{text} Grading went on without it.")
    stopped = {incident.index for incident in outcome.incidents if not incident.in_replay}
    # Before the first answer, an error in one of the lesson's own cells is no student's mistake.
    for index, cell in enumerate(takewhile(lambda one: not utils.is_solution(one), cells)):
        if utils.is_locked(cell) and index not in stopped and (error := error_in(cell)):
            record.concerns.append(
                f"{_label(cells, index, draft)}, which sets the lesson up, raised {error}."
            )
    for index, cell in enumerate(cells):
        name = grade_id(cell) or ""
        if is_test(cell) and index not in stopped:
            met_limit |= _review_test(cell, draft.assignment.titles.get(name, name), record)
        elif is_manual(cell) and cell.cell_type == "code":
            _keep_saved_picture(cell, name, draft, record)
    replaced = {str(n) for cell in cells for one in verdicts(cell) for n in one.get("replaced", ())}
    if replaced:
        record.concerns.append(
            f"Its code replaces {some(sorted(replaced))}. That was undone for the checks."
        )
    return met_limit


def _label(cells: list[NotebookNode], index: int, draft: Draft) -> str:
    cell, name = cells[index], grade_id(cells[index])
    if title := draft.assignment.titles.get(name or ""):
        return f"The {'check' if is_test(cell) else 'cell'} of “{title}”"
    return f"The cell {name}" if name else f"Cell {index + 1}"


def _fell_short(cell: NotebookNode) -> bool:
    if is_test(cell):
        earned, most = utils.determine_grade(cell)
        return earned < most
    return is_manual(cell) and bool(error_in(cell)) and not is_untouched(cell)


def _review_test(cell: NotebookNode, title: str, record: Record) -> bool:
    if any(output.get("ename") == "Stopped" for output in cell.outputs):
        record.concerns.append(f"The check of “{title}” gave no verdict.")
    elif (found := verdicts(cell)) and not any(o.output_type == "error" for o in cell.outputs):
        last = found[-1]
        record.checks[grade_id(cell) or ""] = {
            key: last.get(key) for key in ("diagnosis", "mistakes")
        }
        if last.get("undecided"):
            record.concerns.append(f"{title}: {last.get('title')}")
            return True
        if found[0].get("passed") and not last.get("passed"):
            record.remarks.append(f"“{title}” passes only the visible cases.")
    return False


def _keep_saved_picture(cell: NotebookNode, name: str, draft: Draft, record: Record) -> None:
    """If a plot could not be made again, the marker can still see the one that was handed in."""
    saved = [images for images in map(safe_images, draft.named(name)[0].saved_images) if images]
    if saved and not pictures_in(cell):
        note = "This cell drew nothing in grading. The picture below was saved in the notebook.\n"
        cell.outputs.append(v4.new_output("stream", name="stdout", text=note))
        cell.outputs += [v4.new_output("display_data", images) for images in saved[:6]]
        record.remarks.append(f"The picture in {name} is the one that was saved in the notebook.")
