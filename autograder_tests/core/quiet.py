"""Keeps an answer's side effects out of the notebook, and puts global state back afterwards."""

import builtins
import io
import logging
import random
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, NoReturn
from unittest.mock import patch

import numpy as np


class InputRefused(BaseException):
    """Not an `Exception`, so that a loop which asks again after an error still ends."""


class _Sink(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


class _NoKeyboard(io.TextIOBase):
    def read(self, *_: Any) -> NoReturn:
        raise InputRefused

    readline = read


@contextmanager
def quiet() -> Iterator[None]:
    keyboard = _NoKeyboard()
    with ExitStack() as stack:
        for manager in (
            redirect_stdout(_Sink()),
            redirect_stderr(_Sink()),
            patch.object(sys, "stdin", keyboard),
            patch.object(builtins, "input", lambda *_, **__: keyboard.read()),
            patch.object(sys, "breakpointhook", _ignore),
            warnings.catch_warnings(action="ignore"),
            _no_logging(),
            _no_displays(),
            _own_figures(),
            _kept_random_state(),
        ):
            stack.enter_context(manager)
        yield


def _ignore(*_: Any, **__: Any) -> None:
    return None


@contextmanager
def _no_logging() -> Iterator[None]:
    # The first `logging.warning` adds a handler, which would keep writing to the sink for ever.
    disabled = logging.root.manager.disable
    logging.disable()
    try:
        with patch.object(logging.root, "handlers", list(logging.root.handlers)):
            yield
    finally:
        logging.disable(disabled)


@contextmanager
def _no_displays() -> Iterator[None]:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    with ExitStack() as stack:
        if shell is not None:
            stack.enter_context(patch.object(shell.display_pub, "publish", _ignore))
            stack.enter_context(patch.object(shell.display_pub, "clear_output", _ignore))
            # In a notebook, a bare `exit()` would end the kernel.
            stack.enter_context(patch.object(shell, "ask_exit", sys.exit, create=True))
        yield


@contextmanager
def _own_figures() -> Iterator[None]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    before = set(pyplot.get_fignums()) if pyplot else set()
    current = pyplot.gcf() if pyplot and before else None

    def close_new(*_: Any, **__: Any) -> None:
        if loaded := sys.modules.get("matplotlib.pyplot"):  # the answer may have imported it
            for number in set(loaded.get_fignums()) - before - spare:
                loaded.close(number)

    # A spare figure takes any `plt.plot` that would have landed on one of the student's.
    spare = {pyplot.figure().number} if pyplot and before else set()
    with ExitStack() as stack:
        if pyplot:
            stack.enter_context(patch.object(pyplot, "show", close_new))
        try:
            yield
        finally:
            spare.clear()
            close_new()
            if pyplot and current and pyplot.fignum_exists(current.number):
                pyplot.figure(current)


@contextmanager
def _kept_random_state() -> Iterator[None]:
    python_state, numpy_state = random.getstate(), np.random.get_state(legacy=False)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
