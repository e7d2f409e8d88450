"""Leaves one cell for each grade id. No code of the student's is lost."""

from nbgrader import utils

from ..assignment import is_manual
from ..syntax import answers
from .draft import Draft


def drop_copies(draft: Draft) -> None:
    copied = [name for name in draft.assignment.cells if len(draft.named(name)) > 1]
    for name in copied:
        original, copies = draft.assignment.cells[name], draft.named(name)
        worked = [cell for cell in copies if not draft.is_untouched(cell)]
        if not utils.is_solution(original):
            # A test must follow every attempt, and a setup cell must come before all its uses.
            keep, worked = copies[-1 if utils.is_grade(original) else 0], []
        elif is_manual(original):
            keep = (worked or copies)[0]
            keep.source = "\n\n".join(dict.fromkeys(cell.source for cell in worked or [keep]))
            keep.saved_images = [image for cell in worked for image in cell.saved_images]
            keep.attachments = {k: v for cell in worked for k, v in cell.attachments.items()}
            worked = []
        else:
            function = draft.assignment.functions.get(name, "")
            keep = (
                [cell for cell in worked if answers(cell.source, function)] or worked or copies
            )[-1]
        for cell in copies:
            if cell is not keep and cell in worked:
                draft.assign(cell, None)
            elif cell is not keep:
                draft.cells.remove(cell)
    draft.record("Copied or split cells", copied)
