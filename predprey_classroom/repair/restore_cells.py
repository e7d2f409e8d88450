"""Puts back tracked cells that were deleted, and locked cells that were edited."""

import ast

from nbgrader import utils

from ..assignment import grade_id, is_test, is_ungraded
from ..syntax import parse
from .draft import Cell, Draft


def restore_cells(draft: Draft) -> None:
    deleted, edited = [], []
    for place, original in enumerate(draft.assignment.release.cells):
        if not (name := grade_id(original)):
            continue
        if not draft.named(name):
            restored = Cell(original.cell_type, original.source, name, place=place)
            draft.cells.insert(_position(draft, place, late=is_test(original)), restored)
            deleted += [name] * (name not in draft.never_had and not is_ungraded(original))
        (cell,) = draft.named(name)
        if utils.is_locked(original):
            with_hidden_tests = draft.assignment.source.cells[place].source
            if not draft.is_untouched(cell) and cell.source.split() != with_hidden_tests.split():
                edited.append(name)
            _keep_added_imports(draft, cell, f"{original.source}\n{with_hidden_tests}")
            cell.source = original.source
    draft.record("Deleted cells restored", deleted)
    draft.record("Edited locked cells restored", edited)


def _position(draft: Draft, place: int, late: bool) -> int:
    """A test goes after the student's own cells in its gap, and anything else before them."""
    before = [
        (c.place, i) for i, c in enumerate(draft.cells) if c.place is not None and c.place < place
    ]
    index = max(before, default=(0, -1))[1] + 1
    while late and index < len(draft.cells) and draft.cells[index].place is None:
        index += 1
    return index


def _keep_added_imports(draft: Draft, cell: Cell, original: str) -> None:
    """The answers may need an import that was added here, or that an earlier release had."""
    given = _imports(original)
    imports = [line for line in _imports(cell.source) if line not in given]
    if imports and cell.kind == "code":
        draft.cells.insert(draft.cells.index(cell), Cell("code", "\n".join(imports)))


def _imports(source: str) -> list[str]:
    """One name a line. A cell that cannot be parsed is read line by line."""
    whole = parse(source)
    trees = [whole] if whole else filter(None, map(parse, source.splitlines()))
    lines = []
    for node in (node for tree in trees for node in tree.body):
        if isinstance(node, ast.Import):
            lines += [ast.unparse(ast.Import([name])) for name in node.names]
        elif isinstance(node, ast.ImportFrom):
            lines += [ast.unparse(ast.ImportFrom(node.module, [n], node.level)) for n in node.names]
    return lines
