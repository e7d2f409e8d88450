"""What a lesson asks and shows between its exercises. None of it stops a notebook's run."""

import base64
import html
import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from PIL import Image

from .asking import KINDS, unseal
from .cells import run_cell
from .plots.output import image_tag

__all__ = ["once_answered", "predict", "quiz", "reveal", "show_target"]

TARGETS = Path(__file__).with_name("targets")
_predicted: set[str] = set()


@contextmanager
def once_answered() -> Iterator[None]:
    """Run a block that needs an answer. If it meets a stub, say so in place of a traceback.

    Only `NotImplementedError` is caught, so a real mistake still shows its traceback.
    """
    figures = set(plt.get_fignums())
    try:
        yield
    except NotImplementedError as error:
        if error.args:  # a stub's error has no message; this one comes from a library
            raise
        for number in set(plt.get_fignums()) - figures:
            plt.close(number)
        stub = traceback.extract_tb(error.__traceback__)[-1].name
        if stub.isidentifier():
            print(f"Not attempted yet: write `{stub}` above, then run this cell again.")
        else:
            print("Not attempted yet: put your code in place of `raise NotImplementedError()`.")


def predict(name: str, *, mine: str | float | None = None, sealed: str = "", **parts: Any) -> None:
    """Take a prediction, and only then show the answer and the reason for it.

    Parameters
    ----------
    name : str
        A word or two, by which `reveal` knows this prediction.
    mine : str or float, optional
        The student's letter or number. It stands in the cell, so it is saved with the notebook.
    sealed : str
        The parts below, as the build of a lesson has hidden them.
    **parts
        ``question``, ``answer`` and ``why``. With ``choices``, a list, the answer is a letter.
        Without, it is a number, which may have a ``unit``. Texts may hold Markdown and maths.
    """
    _predicted.discard(name)
    if _ask("predict", name, mine, sealed, parts):
        _predicted.add(name)


def quiz(name: str, *, mine: str | None = None, sealed: str = "", **parts: Any) -> None:
    """Ask a question, and reply to the choice. A wrong choice does not give the answer away.

    Parameters
    ----------
    name, mine, sealed
        As for `predict`.
    **parts
        ``question``; ``choices``, a dict from each choice to its reply; and ``answer``, a letter.
    """
    _ask("quiz", name, mine, sealed, parts)


def _ask(kind: str, name: str, mine: object, sealed: str, parts: dict[str, Any]) -> bool:
    asked = KINDS[kind](name, **(unseal(sealed) if sealed else parts))
    if not sealed:  # otherwise the cell above poses it
        _show_markdown(asked.text)
    if mine is None:
        print("Not answered yet." if sealed else "Add `mine=` with your answer, and run again.")
    elif (choice := asked.read(mine)) is None:
        wanted = f"one of the letters {', '.join(asked.options)}" if asked.choices else "a number"
        print(f"Your answer must be {wanted}, not {mine!r}.")
    else:
        _show_markdown(asked.reply(choice))
        return True
    return False


def reveal(after: str, *, sealed: str) -> None:
    """Show a sealed text, or run a sealed cell, if the prediction named `after` has been made.

    The code can read the notebook's names, but those that it binds stay its own.
    """
    content = unseal(sealed)
    source = content["source"]
    if after not in _predicted:
        print(f"Make the prediction `{after}` above, then run this cell again.")
    elif content["cell_type"] == "markdown":
        _show_markdown(source)
    else:
        file = f"<after {after}, {hash(source):x}>"  # so that a traceback can show its lines
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        if (value := run_cell(source, file, dict(sys._getframe(1).f_globals))) is not None:
            display(value)
        if "show_target(" not in source:
            _show_folded("The code behind it", f"<pre>{html.escape(source)}</pre>", source)


def show_target(plot: str) -> None:
    """Show, folded, the figure that a plot task asks for.

    Parameters
    ----------
    plot : str
        The unit and the plot's cell, as in ``"01_euler/plot_cycle"``.
    """
    path = TARGETS / f"{plot}.png"
    if not path.is_file():
        print(f"This copy of the course has no target for {plot}.")
        return
    with Image.open(path) as image:
        alt = image.info["alt"]
    picture = image_tag(base64.b64encode(path.read_bytes()).decode("ascii"), alt)
    _show_folded("The target: what a right answer looks like", picture, "The target figure.")


def _show_markdown(text: str) -> None:
    """JupyterLab strips scripts and forms from a saved output, but shows Markdown and maths."""
    display({"text/markdown": text, "text/plain": text}, raw=True)


def _show_folded(title: str, markup: str, plain: str) -> None:
    folded = f'<details><summary style="cursor:pointer">{title}</summary>{markup}</details>'
    display({"text/html": folded, "text/plain": plain}, raw=True)
