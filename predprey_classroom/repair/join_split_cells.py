"""Joins an answer whose cell was split in the middle of a block."""

from nbgrader import utils

from ..syntax import parse
from .draft import Cell, Draft


def join_split_cells(draft: Draft) -> None:
    cells: list[Cell] = []
    joined = []
    for cell in draft.cells:
        if cells and _continues(draft, cells[-1], cell):
            first = cells[-1]
            first.source += "\n" + cell.source
            first.saved_images += cell.saved_images
            draft.assign(first, cell.place if first.place is None else first.place)
            joined.append(first.grade_id or "")
        else:
            cells.append(cell)
    draft.cells = cells
    draft.record("Split cells joined", joined)


def _continues(draft: Draft, first: Cell, second: Cell) -> bool:
    # Depending on the editor, either half or both keep the metadata.
    originals = [one for one in map(draft.original, (first, second)) if one is not None]
    if not originals or originals[0] is not originals[-1] or not utils.is_solution(originals[0]):
        return False
    if not (first.kind == second.kind == "code" and second.source.strip()):
        return False
    indented = second.source.lstrip("\n")[0] in " \t"
    broken = indented or parse(first.source) is None
    return broken and parse(f"{first.source}\n{second.source}") is not None
