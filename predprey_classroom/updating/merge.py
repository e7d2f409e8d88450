"""The three-way merge of a list of cells: which cells there are, and in what order."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from nbformat import NotebookNode

from ..assignment import grade_id
from .conflicts import Conflict
from .pairing import Cells, in_order, pair_cells


@dataclass(eq=False)
class Versions:
    """One cell. Any of its versions may be absent."""

    base: NotebookNode | None = None
    theirs: NotebookNode | None = None
    ours: NotebookNode | None = None
    is_moved: bool = False
    is_unwanted: bool = False
    """It is new, but lies inside a part that the instructor has deleted."""


Choice = tuple[NotebookNode | None, str]
"""The cell that stands, if any, and the reason if that is a conflict."""


def merge_cells(
    base: Cells, theirs: Cells, ours: Cells, choose: Callable[[Versions], Choice]
) -> tuple[list[NotebookNode], list[Conflict]]:
    their_order, our_order = _line_up(base, theirs, ours)
    for at, one in enumerate(our_order):
        if not one.base and not one.theirs:
            around = [old for old in _neighbours(our_order, at) if old]
            one.is_unwanted = bool(around) and not any(old.theirs for old in around)
    cells, conflicts = [], []
    for one in _arranged(their_order, our_order):
        cell, reason = choose(one)
        cells += [cell] if cell else []
        if reason:
            conflicts.append(Conflict.at_cell(len(cells), cell, one.ours, reason))
    return cells, conflicts


def _line_up(base: Cells, theirs: Cells, ours: Cells) -> tuple[list[Versions], list[Versions]]:
    """The instructor's cells and ours, each in its own order. They share the cells in common."""
    our_order = [Versions(ours=cell) for cell in ours]
    to_ours = pair_cells(base, ours)
    olds = [our_order[to_ours[i]] if i in to_ours else Versions() for i in range(len(base))]
    for one, cell in zip(olds, base, strict=True):
        one.base = cell
    # The instructor may have some of our new cells already, or have taken one of their names.
    known = {_identity(cell) for cell in base}
    fresh = {_identity(cell): one for cell, one in zip(ours, our_order, strict=True)}
    found = {
        j: fresh.pop(_identity(cell))
        for j, cell in enumerate(theirs)
        if _identity(cell) in fresh and _identity(cell) not in known
    }
    rest_base = [i for i, one in enumerate(olds) if one not in found.values()]
    rest = [j for j in range(len(theirs)) if j not in found]
    pairs = pair_cells([base[i] for i in rest_base], [theirs[j] for j in rest], trust_ids=True)
    unmoved = set(in_order(pairs))
    for i, j in pairs.items():
        found[rest[j]] = olds[rest_base[i]]
        found[rest[j]].is_moved = i not in unmoved
    their_order = [found.get(j) or Versions() for j in range(len(theirs))]
    for one, cell in zip(their_order, theirs, strict=True):
        one.theirs = cell
    return their_order, our_order


def _identity(cell: NotebookNode) -> str | tuple[str, str]:
    return grade_id(cell) or (cell.cell_type, cell.source.strip())


def _neighbours(order: list[Versions], at: int) -> tuple[Versions | None, Versions | None]:
    """The nearest cells on either side that are not new."""

    def nearest(side: Iterable[Versions]) -> Versions | None:
        return next((one for one in side if one.base), None)

    return nearest(reversed(order[:at])), nearest(order[at + 1 :])


def _arranged(their_order: list[Versions], our_order: list[Versions]) -> list[Versions]:
    """Our order, except that a cell which the instructor put somewhere stays there."""
    order = [one for one in our_order if (one.base or one.theirs) and not one.is_moved]
    for at, one in enumerate(their_order):
        if one not in order:
            order.insert(order.index(their_order[at - 1]) + 1 if at else 0, one)
    previous = None
    for at, one in enumerate(our_order):
        if one not in order:
            before, after = _neighbours(our_order, at)
            if before and before.is_moved and after and not after.is_moved:
                place = order.index(after)  # it goes with a moved part only from inside that part
            else:
                place = order.index(previous) + 1 if previous else 0
                while place < len(order) and not (order[place].base or order[place].ours):
                    place += 1  # the instructor's own cells stay next to the one that they follow
            order.insert(place, one)
        previous = one
    return order
