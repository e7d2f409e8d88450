"""Runs one cell of a lesson from a clean start, after those statements above it that it needs."""

import json
import linecache
import logging
import os
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Collection
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from typing import Any

from predprey_helpers.cells import run_cell

from ..core.guard import Limits, Stop
from ..core.guard_alarm import AlarmGuard
from ..core.kernel import stand_in_for_missing
from ..core.student_code import is_students, own_frame, place
from . import stand_ins
from .fetching import NotFetched, Wanted
from .needs import Statement, needed, statements_of
from .outputs import Outputs, own_traceback

_PLOT = Limits(seconds=120, call_seconds=120)
_DEFINITIONS = Limits(seconds=60, call_seconds=10)


@dataclass(frozen=True)
class Cell:
    name: str
    source: str

    @property
    def file(self) -> str:
        """Its name in a traceback, where Python can now find its lines."""
        file = f"cell {self.name}"
        linecache.cache[file] = (len(self.source), None, self.source.splitlines(True), file)
        return file


class Session:
    """`on_offer` names the modules that the page can fetch."""

    def __init__(self, on_offer: Collection[str]) -> None:
        self._wanted = Wanted(set(on_offer))
        sys.meta_path.append(self._wanted)
        stand_ins.install()
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        os.environ.update(MPLBACKEND="agg", TQDM_DISABLE="1")
        logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
        # Compiled, the kernels let their random numbers overflow in silence.
        warnings.filterwarnings("ignore", category=RuntimeWarning, module="predprey_")
        warnings.filterwarnings("ignore", category=UserWarning, message=".*non-interactive")

    def run(self, request: str) -> str:
        """Takes and returns JSON. With a module under ``wanted``, fetch that and ask again."""
        asked = json.loads(request)
        above, cell = [Cell(**one) for one in asked["above"]], Cell(**asked["cell"])
        self._wanted.module, out = None, Outputs()
        with redirect_stdout(out), redirect_stderr(out), suppress(NotFetched):
            _Run(out).whole(above, cell, asked["check"])
        # A check takes any exception for the answer's, so what it said then does not count.
        if self._wanted.module:
            return json.dumps({"wanted": self._wanted.module})
        return json.dumps({"html": out.markup(), "verdicts": out.verdicts})


class _Run:
    def __init__(self, outputs: Outputs) -> None:
        self._outputs = outputs
        self._names: dict[str, Any] = {"__name__": "__main__", "display": stand_ins.display}
        self._error: BaseException | None = None

    def whole(self, above: list[Cell], cell: Cell, check: str | None) -> None:
        _close_figures()
        try:
            own = statements_of(cell.source, cell.file)
        except (SyntaxError, ValueError) as error:
            self._outputs.notice("Python cannot read this code", _MEND, own_traceback(error))
            return
        checking = Cell("check", check or "")
        earlier = [one for other in above for one in _readable(other)]
        wanted = [*own, *_readable(checking)]
        if check is None and above:  # a plot needs the style and the seed that the first cell sets
            first = len(_readable(above[0]))
            wanted += [one for one in earlier[:first] if not (one.is_import or one.binds)]
        guard = AlarmGuard(_PLOT if check is None else _DEFINITIONS)
        chosen = needed(earlier, wanted)

        def work() -> None:
            guard.call_started = time.monotonic()
            self._prepare(chosen)
            self._attempt(cell, show_value=check is None)

        if stall := guard.run(work, _locate):
            advice = "If no loop is endless, this needs the notebook, which is much faster."
            self._outputs.notice(
                "It was stopped", f"This was taking too long. {stall.place}{advice}"
            )
        elif self._error:
            self._explain(self._error)
        elif check is None:
            self._outputs.show_figures()
        else:
            self._check(checking)

    def _prepare(self, statements: list[Statement]) -> None:
        """As in a notebook, a cell that fails does not keep the later ones from running."""
        failed = set()
        for one in statements:
            if (file := one.code.co_filename) in failed:
                continue
            try:
                with redirect_stdout(Outputs()):
                    exec(one.code, self._names)
            except Exception as error:
                failed.add(file)
                if not _stub_in(error):
                    self._outputs.write(f"Code that this needs failed:\n{own_traceback(error)}\n")
        _close_figures()

    def _attempt(self, cell: Cell, show_value: bool) -> None:
        try:
            value = run_cell(cell.source, cell.file, self._names)
            if show_value and value is not None and not _has_figures():
                self._outputs.display(value)
        except (Stop, NotFetched):
            raise
        except BaseException as error:
            self._error = error

    def _check(self, cell: Cell) -> None:
        stand_in_for_missing(cell.source, self._names)
        self._attempt(cell, show_value=False)
        if self._error:
            self._outputs.notice("The check failed", _MEND, own_traceback(self._error))
        elif not self._outputs.verdicts:  # an instructor's cell of plain asserts
            self._outputs.verdicts.append({"passed": True, "diagnosis": None})
            self._outputs.notice("Passed", "The check ran to its end.")

    def _explain(self, error: BaseException) -> None:
        if stub := _stub_in(error):
            task = f"Write {stub} above" if stub.isidentifier() else _FILL_IN
            self._outputs.notice("Not attempted yet", f"{task}, and then try again.")
        else:
            self._outputs.notice("The code stopped with an error", _MEND, own_traceback(error))


_MEND = "The last line below names the error, and the lines before it show where it arose."
_FILL_IN = "Put your code in place of raise NotImplementedError()"


def _readable(cell: Cell) -> list[Statement]:
    """A cell that Python cannot read defines nothing."""
    try:
        return statements_of(cell.source, cell.file)
    except (SyntaxError, ValueError):
        return []


def _stub_in(error: BaseException) -> str | None:
    frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
    is_stub = isinstance(error, NotImplementedError) and is_students(frame.f_code)
    return frame.f_code.co_name if is_stub else None


def _locate(innermost: Any) -> str:
    found = own_frame(traceback.walk_stack(innermost))
    return f"It was at {place(*found).replace('`', '')}. " if found else ""


def _has_figures() -> bool:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return bool(pyplot and pyplot.get_fignums())


def _close_figures() -> None:
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
