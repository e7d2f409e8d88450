"""Turns the cells that an author writes readably into cells that give no answer away."""

import ast
import copy
import hashlib
import itertools
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from nbformat import NotebookNode, from_dict, v4

from predprey_helpers.asking import KINDS, seal, unseal

from .assignment import UNGRADED, cell_label, grade_id
from .errors import UserError
from .points import at_cell_points
from .syntax import parse

_HOMES = dict.fromkeys(("predict", "quiz", "reveal", "show_target"), "predprey_helpers.notebook")
_HOMES["scoreboard"] = "autograder_tests"


class Call(NamedTuple):
    function: str
    arguments: list[Any]
    options: dict[str, Any]

    @property
    def is_sealed_question(self) -> bool:
        return self.function in KINDS and "sealed" in self.options


def lone_call(cell: NotebookNode) -> Call | None:
    """If, but for imports, the cell is one call of a function in `_HOMES` on plain values."""
    tree = parse(cell.source) if cell.cell_type == "code" else None
    match [one for one in (tree.body if tree else ()) if not isinstance(one, ast.ImportFrom)]:
        case [ast.Expr(ast.Call(ast.Name(name), given, named))] if name in _HOMES:
            try:
                options = {str(one.arg): ast.literal_eval(one.value) for one in named}
                return Call(name, list(map(ast.literal_eval, given)), options)
            except ValueError:
                return None
    return None


def with_import(cell: NotebookNode) -> NotebookNode:
    """A lone call gets its import, so that it runs in the instructor's notebook too."""
    if not (call := lone_call(cell)):
        return cell
    cell = copy.deepcopy(cell)
    imports = (one for one in ast.parse(cell.source).body if isinstance(one, ast.ImportFrom))
    if not any(alias.name == call.function for one in imports for alias in one.names):
        cell.source = ungraded_cell(call.function, cell.source.strip()).source
    cell.metadata.tags = list(dict.fromkeys([*cell.metadata.get("tags", ()), UNGRADED]))
    return cell


def sealed_cells(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Raises UserError for the first cell that cannot be sealed."""
    sealed, faults = seal_where_possible(cells)
    if faults:
        raise UserError(faults[0])
    return sealed


def seal_where_possible(cells: Sequence[NotebookNode]) -> tuple[list[NotebookNode], list[str]]:
    """The cells for students, and why any was left open. One that is sealed already stays so."""
    asked: dict[str, str] = {}
    sealed, faults = [], []
    for cell in cells:
        try:
            sealed += _sealed(cell, asked)
        except UserError as fault:
            sealed.append(cell)
            faults.append(f"{cell_label(cell)}: {fault.message}")
    give_ids(sealed)
    return sealed, faults


def give_ids(cells: Sequence[NotebookNode]) -> None:
    """To the cells that have none. Random ones would change the file at every build."""
    taken = {cell.get("id") for cell in cells}
    for cell in (cell for cell in cells if "id" not in cell):
        texts = (f"{count} {cell.source}".encode() for count in itertools.count(1))
        ids = (hashlib.sha256(text).hexdigest()[:12] for text in texts)
        cell.id = next(one for one in ids if one not in taken)
        taken.add(cell.id)


def _sealed(cell: NotebookNode, asked: dict[str, str]) -> list[NotebookNode]:
    """`asked` holds the kind of each question so far, by its name."""
    call, after = lone_call(cell), cell.metadata.get("after")
    if call and call.is_sealed_question:
        asked |= dict.fromkeys(map(str, call.arguments), call.function)
        return [cell]
    if call and call.function in KINDS and call.options.keys() & {"question", "answer"}:
        if after:
            raise UserError(f"A question cannot wait for the prediction {after}.")
        return _question(call, asked)
    if cell.cell_type == "code" and _asks(cell.source):
        raise UserError("A question needs a cell of its own, and plain values as its arguments.")
    if call and call.function in ("show_target", "scoreboard") and not grade_id(cell):
        cell = with_import(cell)
    if after is None:
        return [NotebookNode(cell, source=at_cell_points(cell))]
    if not isinstance(after, str) or asked.get(after) != "predict":
        raise UserError(
            f"It waits for {after!r}, but no prediction above it has that name. Put the prediction "
            "back, or take `after` out of the cell's metadata."
        )
    if grade_id(cell):
        raise UserError("It has a grade id, so it cannot wait for a prediction.")
    hidden = seal({"cell_type": cell.cell_type, "source": cell.source})
    return [ungraded_cell("reveal", f'reveal(\n    after="{after}",\n    sealed="{hidden}",\n)')]


def _asks(source: str) -> bool:
    tree = parse(source)
    if tree is None:
        return "answer" in source and any(f"\n{kind}(" in f"\n{source}" for kind in KINDS)
    calls = (one for one in ast.walk(tree) if isinstance(one, ast.Call))
    return any(
        {"question", "answer"} <= {word.arg for word in one.keywords} and _is_ours(one)
        for one in calls
    )


def _is_ours(call: ast.Call) -> bool:
    return ast.unparse(call.func).rpartition(".")[2] in KINDS


def _question(call: Call, asked: dict[str, str]) -> list[NotebookNode]:
    parts = {key: value for key, value in call.options.items() if key != "mine"}
    try:
        (name,) = call.arguments
        question = KINDS[call.function](name, **parts)
    except (TypeError, ValueError, AttributeError) as error:
        known = ", ".join(one.name for one in fields(KINDS[call.function])[1:])
        cause = str(error).rpartition("() ")[2].rstrip(".")
        raise UserError(f"{cause}. A {call.function} takes a name, and then {known}.") from None
    if name in asked:
        raise UserError(f"Two questions are named {name}.")
    asked[name] = call.function
    lines = (f'"{name}",', f"mine=None,  # {question.how_to_answer}", f'sealed="{seal(parts)}",')
    return [
        from_dict({"cell_type": "markdown", "metadata": {}, "source": question.text}),
        ungraded_cell(call.function, "\n    ".join([f"{call.function}(", *lines]) + "\n)"),
    ]


def ungraded_cell(function: str, code: str) -> NotebookNode:
    source = f"from {_HOMES[function]} import {function}\n\n{code}"
    cell = v4.new_code_cell(source, metadata={"tags": [UNGRADED]})
    del cell["id"]
    return cell


def opened(notebook: NotebookNode) -> NotebookNode:
    """A copy in which each cell that waits for a prediction stands as its author wrote it."""
    notebook = copy.deepcopy(notebook)
    for index, cell in enumerate(notebook.cells):
        if (call := lone_call(cell)) and call.function == "reveal":
            content = unseal(call.options["sealed"])
            make = v4.new_code_cell if content["cell_type"] == "code" else v4.new_markdown_cell
            metadata = {"after": call.options["after"]}
            notebook.cells[index] = make(content["source"], id=cell.id, metadata=metadata)
    return notebook
