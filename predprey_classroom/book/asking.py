"""Predictions and quizzes on a page with no kernel."""

import html

from nbformat import NotebookNode

from predprey_helpers.asking import KINDS, Prediction, Quiz, unseal

from ..assignment import is_ungraded
from ..points import exercise_in
from ..sealing import lone_call, opened


def for_readers(notebook: NotebookNode) -> NotebookNode:
    """The cells that serve only a notebook become raw, so that they are neither run nor shown."""
    notebook = opened(notebook)
    for cell in notebook.cells:
        call = lone_call(cell)
        cell.metadata.calls = call and call.function
        if call and call.is_sealed_question:
            parts = unseal(call.options["sealed"])
            cell.metadata.asked = [call.function, call.arguments[0], list(parts.items())]
            cell.cell_type = "raw"
        elif (call and call.function not in KINDS) or (
            is_ungraded(cell) and exercise_in(cell.source)
        ):
            cell.cell_type = "raw"
    return notebook


def asked_in(cell: NotebookNode) -> Prediction | Quiz | None:
    if "asked" not in cell.metadata:
        return None
    kind, name, parts = cell.metadata.asked
    return KINDS[kind](name, **dict(parts))


def form_for(asked: Prediction | Quiz) -> str:
    if isinstance(asked, Prediction) and not asked.choices:
        controls = (
            '<label>Your prediction: <input type="number" step="any" required> '
            f"{html.escape(asked.unit)}</label><button>Show the answer</button>"
        )
    else:
        controls = "Your answer: " + "".join(
            f'<button value="{letter}" aria-pressed="false">{letter}</button>'
            for letter in asked.options
        )
    return f'<form class="asked" data-name="{asked.name}" autocomplete="off">{controls}</form>'


def replies_to(asked: Prediction | Quiz) -> dict[str, str]:
    """By letter. Any number gets the one reply."""
    if isinstance(asked, Prediction) and not asked.choices:
        return {"": asked.outcome}
    return {letter: asked.reply(letter) for letter in asked.options}
