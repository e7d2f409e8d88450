"""The editors of a lesson's page, and what their code needs in order to run."""

import html
import json
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import Assignment, grade_id, is_test, without_markers
from ..points import exercise_in
from .asking import for_readers
from .markup import Assets

NEEDS_NOTEBOOK = "needs-notebook"
"""The tag of an answer cell that is too slow in a browser."""


class Exercises:
    def __init__(self, assets: Assets, unit: Assignment) -> None:
        self._assets, self._unit = assets, unit
        self._cells = for_readers(unit.release).cells
        self._checks = _checks_by_answer(self._cells)

    def desk(self, python_note: str) -> str:
        """The head of the page: progress, the downloads, and where Python comes from."""
        add, unit = self._assets.add, self._unit
        notebook = add(f"{unit.unit}.ipynb", nbformat.writes(unit.release).encode())
        files = {
            name: add(name, content)
            for name, content in unit.files.items()
            if not (name.endswith(".py") and b"import" not in content)  # an unused own_checks.py
        }
        lesson = add(
            "lesson.json", json.dumps({"cells": self._runnable(), "files": files}).encode()
        )
        links = [
            f'<a class="download" download data-notebook href="{notebook}">'
            "Download the notebook</a>",
            *(
                f'<a class="download" download href="{address}">{html.escape(name)}</a>'
                for name, address in files.items()
            ),
        ]
        return (
            f'<div class="desk" data-lesson="{lesson}"><p>{" ".join(links)} '
            '<span data-progress></span></p><p class="aside">'
            "You can do the exercises in this page, and the other cells have been run for you. "
            "Your answers stay in this browser, and the notebook that you download holds them. "
            f"{python_note}</p></div>"
        )

    def editor(self, cell: NotebookNode) -> str:
        name = grade_id(cell) or ""
        source = without_markers(cell.source)
        if cell.cell_type == "markdown":
            return f'<div class="writing">{_textbox(name, source, "Your answer", "")}</div>'
        if check := self._checks.get(name):
            exercise = exercise_in(check) or name
            kind, button = f'data-exercise="{html.escape(exercise)}"', "Check"
        else:
            kind, button = f'data-plot="{html.escape(name)}"', "Run"
        if NEEDS_NOTEBOOK in cell.metadata.get("tags", ()):
            kind += " data-needs-notebook"
        plain = 'wrap="off" spellcheck="false" autocapitalize="off" autocorrect="off"'
        return (
            f'<div class="editor" {kind}>'
            f"{_textbox(name, unguarded(source), f'Your code for {name}', plain)}"
            f'<p class="buttons"><button type="button" data-run>{button}</button>'
            '<button type="button" data-stop hidden>Stop</button>'
            '<button type="button" data-reset>Start again</button>'
            '<span role="status"></span></p><div class="result" aria-live="polite"></div></div>'
        )

    def _runnable(self) -> list[dict[str, Any]]:
        """From the students' version, so that no edition carries a hidden test."""
        return [
            {
                "name": (name := grade_id(cell) or f"{index + 1} of the lesson"),
                "source": unguarded(cell.source),
                "check": self._checks.get(name),
            }
            for index, cell in enumerate(self._cells)
            if cell.cell_type == "code" and not _is_check(cell)
        ]


def unguarded(source: str) -> str:
    """The page itself says when an answer is missing, so `with once_answered():` is clutter."""
    block = re.compile(r"^with once_answered\(\):\n((?:(?: .*)?(?:\n|\Z))*)", re.M)
    return block.sub(lambda found: textwrap.dedent(found[1]), source)


def _is_check(cell: NotebookNode) -> bool:
    return is_test(cell) or (cell.cell_type == "raw" and bool(exercise_in(cell.source)))


def _checks_by_answer(cells: Sequence[NotebookNode]) -> dict[str, str]:
    """A check belongs to the last answer cell above it."""
    found: dict[str, str] = {}
    answer = None
    for cell in cells:
        if cell.cell_type == "code" and utils.is_solution(cell):
            answer = grade_id(cell)
        elif answer and _is_check(cell) and cell.source.strip():
            found[answer] = f"{found.get(answer, '')}{cell.source}\n"
    return found


def _textbox(name: str, text: str, label: str, options: str) -> str:
    # Line ends are written as entities, so that no step of the build can indent the code.
    content = html.escape(text).replace("\n", "&#10;")
    return (
        f'<textarea data-cell="{html.escape(name)}" aria-label="{html.escape(label)}" '
        f'rows="{text.count(chr(10)) + 2}" autocomplete="off" {options}>{content}</textarea>'
    )
