"""Makes a lesson readable again. Earlier releases put it into source/ with its questions sealed."""

import copy
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

from predprey_helpers.asking import KINDS, unseal

from ..assignment import is_test
from ..points import with_points
from ..sealing import Call, lone_call, opened, ungraded_cell, with_import

_POSED = re.compile(
    r"\*\*\w+\.\*\* (?P<question>.*?)(?P<choices>(\n+- \*\*\(\w\)\*\* [^\n]*)*)", re.S
)


def readable(notebook: NotebookNode, ours: NotebookNode) -> NotebookNode:
    """A question that `ours` has too gets its layout from there, so that it shows as unchanged."""
    layouts = {repr(call): cell.source for cell in ours.cells if (call := lone_call(cell))}
    cells: list[NotebookNode] = []
    for sealed in notebook.cells:
        cell = copy.deepcopy(sealed)
        with suppress(ValueError, KeyError, TypeError):  # a damaged seal stays as it is
            (cell,) = opened(NotebookNode(cells=[cell])).cells
            cell = with_import(cell) if "after" in cell.metadata else cell
            if cells and (call := _question(cells[-1], cell)):
                cell.source = layouts.get(repr(call)) or _source(call)
                cells.pop()
        cell.source = with_points(cell.source, None) if is_test(cell) else cell.source
        cells.append(cell)
    return NotebookNode(notebook, cells=cells)


def _question(above: NotebookNode, cell: NotebookNode) -> Call | None:
    """None unless `above` poses it, as we wrote it or as the instructor has reworded it."""
    call, text = lone_call(cell), above.source.strip()
    if not (call and call.is_sealed_question):
        return None
    parts = unseal(call.options["sealed"])
    readings = [parts]
    if above.cell_type == "markdown" and (posed := _POSED.fullmatch(text)):
        old, new = parts.get("choices", ()), re.findall(r"\)\*\* (.*)", posed["choices"])
        choices = dict(zip(new, old.values(), strict=True)) if isinstance(old, Mapping) else new
        readings.append(
            parts | {"question": posed["question"]} | ({"choices": choices} if new else {})
        )
    fitting = (one for one in readings if KINDS[call.function](*call.arguments, **one).text == text)
    return next((call._replace(options=one) for one in fitting), None)


def _source(call: Call) -> str:
    options = (f"{name}={_literal(value)}" for name, value in call.options.items())
    lines = "".join(f"    {line},\n" for line in (*map(_literal, call.arguments), *options))
    return ungraded_cell(call.function, f"{call.function}(\n{lines})").source


def _literal(value: Any) -> str:
    """JSON's numbers, strings, lists and dicts are Python's too."""
    return json.dumps(value, ensure_ascii=False, indent=4).replace("\n", "\n    ")
