"""Writes a notebook that has run as a plain MyST page, with its pictures as files."""

import html
from collections.abc import Iterator, Sequence
from typing import Any

from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import Assignment, grade_id, is_manual, is_test, without_markers
from ..conclusions import conclusion_of, without_conclusion
from .asking import asked_in, for_readers, form_for, replies_to
from .exercises import Exercises, unguarded
from .explorers import Explorers
from .figures import Figures
from .frames import EXPLORER_TYPE
from .markup import Assets, box, folded, raw

SHOWS_ANSWER = "shows-answer"
"""The tag of a supplied cell whose output spells out the answer to an exercise."""
NOTEBOOK_ONLY = "notebook-only"
"""The tag of a cell that has no place in the book."""


class Page:
    """A page with code cells, none of which the reader edits."""

    def __init__(self, assets: Assets) -> None:
        self._assets, self.figures, self._explorers = assets, Figures(assets), Explorers(assets)

    def text(self, cells: Sequence[NotebookNode], outputs: Sequence[Sequence[Any]]) -> str:
        pairs = zip(cells, outputs, strict=True)
        return "\n\n".join(block for pair in pairs for block in self._gated(*pair)) + "\n"

    def _gated(self, cell: NotebookNode, outputs: Sequence[Any]) -> Iterator[str]:
        """questions.js uncovers each of these once the reader has answered."""
        if NOTEBOOK_ONLY in cell.metadata.get("tags", ()):
            return
        if asked := asked_in(cell):
            yield raw(form_for(asked))
            for choice, reply in replies_to(asked).items():
                yield from _covered(asked.name, [reply], f' class="reply" data-choice="{choice}"')
        elif (blocks := list(self._blocks(cell, outputs))) and "after" in cell.metadata:
            yield from _covered(cell.metadata.after, blocks)
        else:
            yield from blocks

    def _blocks(self, cell: NotebookNode, outputs: Sequence[Any]) -> Iterator[str]:
        if is_test(cell) or cell.cell_type == "raw":
            return
        if cell.cell_type == "markdown":
            yield cell.source
            return
        shown = [self._output(output) for output in outputs]
        code = f"````python\n{unguarded(cell.source)}\n````"
        if "remove-input" in cell.metadata.get("tags", ()):
            yield from shown
        elif grade_id(cell) == "setup":
            yield from (*folded("code", "Imports", [code]), *shown)
        elif any("text/markdown" in output.get("data", {}) for output in outputs):
            yield from (code, *shown)  # a model's summary, whose code is what the text explains
        elif any("<img" in block for block in shown):
            yield from shown
            if "\n" in cell.source.strip():  # one call of a diagram or an explorer teaches nothing
                yield from folded("code", "The code behind it", [code])
        else:
            yield from (code, *shown)

    def _output(self, output: dict[str, Any]) -> str:
        data = output.get("data", {})
        if EXPLORER_TYPE in data:
            return raw(self._explorers.markup(data[EXPLORER_TYPE]))
        if "image/png" in data:
            return raw(
                self.figures.markup(data["image/png"], output["metadata"].get("image/png", {}))
            )
        if "application/vnd.jupyter.widget-view+json" in data:
            return "*This widget works only in the notebook.*"
        if "text/markdown" in data:
            return data["text/markdown"]
        if "text/html" in data:
            return raw(self.figures.with_films_apart(data["text/html"]))
        text = output.get("text", data.get("text/plain", "")).rstrip()
        return raw(f'<pre class="printed" tabindex="0">{html.escape(text)}</pre>')


class LessonPage(Page):
    """With `solutions`, the editors start from the model solutions, and model answers show."""

    def __init__(self, assets: Assets, unit: Assignment, solutions: bool) -> None:
        super().__init__(assets)
        self._unit, self._solutions, self._exercises = unit, solutions, Exercises(assets, unit)
        self._target_waits_for: str | None = None
        self._models = {grade_id(cell): cell for cell in unit.source.cells}

    def whole(self, outputs: Sequence[Sequence[Any]], python_note: str) -> str:
        cells = for_readers(self._unit.source if self._solutions else self._unit.release).cells
        heading, _, body = self.text(cells, outputs).partition("\n")
        return "\n\n".join([heading, raw(self._exercises.desk(python_note)), body])

    def _blocks(self, cell: NotebookNode, outputs: Sequence[Any]) -> Iterator[str]:
        if cell.metadata.get("calls") == "show_target":
            self._target_waits_for = cell.metadata.get("after")
        if SHOWS_ANSWER in cell.metadata.get("tags", ()) and not self._solutions:
            return
        if not utils.is_solution(cell):
            yield from super()._blocks(cell, outputs)
        elif cell.cell_type == "markdown":
            yield from self._question(cell)
        else:
            yield raw(self._exercises.editor(cell))
            if is_manual(cell) and outputs:
                shown = [self._output(output) for output in outputs]
                target = list(folded("target", "The target: what a right answer looks like", shown))
                after, self._target_waits_for = self._target_waits_for, None
                yield from _covered(after, target) if after else target
            elif self._solutions:
                yield from map(self._output, outputs)

    def _question(self, cell: NotebookNode) -> Iterator[str]:
        if self._solutions:
            answer = without_markers(without_conclusion(cell.source))
            yield box("admonition", "Model answer", answer, "tip")
        else:
            yield raw(self._exercises.editor(cell))
        if conclusion := conclusion_of(self._models[grade_id(cell)].source):
            yield from folded(
                "conclusion", "What this shows (try the questions first)", [conclusion]
            )


def _covered(name: str, blocks: list[str], attributes: str = "") -> list[str]:
    return [raw(f'<div hidden data-after="{name}"{attributes}>'), *blocks, raw("</div>")]
