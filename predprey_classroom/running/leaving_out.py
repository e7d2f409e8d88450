"""Which cells grading need not run: those tagged as ungraded or as only for display.

The tags are trusted to mean that such a cell changes nothing. But a student may use one of its
names, and then it runs after all.
"""

import ast
import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from nbformat import NotebookNode

from autograder_tests.browser.needs import statements_of

from ..assignment import DISPLAY_ONLY, grade_id, is_ungraded
from ..syntax import PARSING, is_stub, parse

_READ_ANY_NAME = {"globals", "eval", "exec"}


class Names(NamedTuple):
    reads: frozenset[str] = frozenset()
    """The names that a cell reads before it has set them."""
    reads_later: frozenset[str] = frozenset()
    """Those that its functions read, whenever they are called."""
    sets: frozenset[str] = frozenset()


@lru_cache(1000)  # most cells are the same for every student
def names_in(source: str) -> Names:
    """A cell that cannot be read cannot run either, so it has none."""
    found, tree = Names(), parse(source)
    with PARSING, suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        written = [node for node in (tree.body if tree else ()) if not is_stub(node)]
        for one in statements_of("\n".join(map(ast.unparse, written)), "<cell>"):
            reads = found.reads | (one.reads - found.sets)
            found = Names(reads, found.reads_later | one.reads_later, found.sets | one.binds)
    return found


def display_cells(notebook: NotebookNode, *lessons: NotebookNode) -> frozenset[int]:
    """Those that have the tag in one of these versions of the lesson, and are as they were."""
    cells = (cell for lesson in lessons for cell in lesson.cells)
    tagged = {cell.source for cell in cells if DISPLAY_ONLY in cell.metadata.get("tags", ())}
    found = enumerate(notebook.cells)
    return frozenset(at for at, cell in found if cell.source in tagged and not grade_id(cell))


def left_out(notebook: NotebookNode, for_display: Collection[int]) -> set[int]:
    code = {i: names_in(c.source) for i, c in enumerate(notebook.cells) if c.cell_type == "code"}
    ungraded = {index for index in code if is_ungraded(notebook.cells[index])}
    found = ungraded | (code.keys() & set(for_display))

    def is_needed(index: int) -> bool:
        running = {at: names for at, names in code.items() if at not in found}
        wanted = {name for names in running.values() for name in names.reads_later}
        wanted |= {name for at, names in running.items() if at > index for name in names.reads}
        if index not in ungraded:
            return bool(wanted & (code[index].sets | _READ_ANY_NAME))
        # An exercise for no points must not replace a name that a graded answer rests on.
        taken = {name for at, names in running.items() if at < index for name in names.sets}
        return bool(wanted & code[index].sets - taken)

    while needed := set(filter(is_needed, found)):
        found -= needed
    return found


def lacked_a_name(notebook: NotebookNode, unrun: Collection[int]) -> bool:
    """Whether a notebook that has run met an error for want of a name from one of those cells."""
    names = {name for index in unrun for name in names_in(notebook.cells[index].source).sets}
    outputs = (one for cell in notebook.cells for one in cell.get("outputs", ()))
    errors = (one.evalue for one in outputs if one.get("ename") == "NameError")
    return any(names & set(re.findall(r"name '(\w+)'", text)) for text in errors)
