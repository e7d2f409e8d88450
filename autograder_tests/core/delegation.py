"""Notices an answer that hands its exercise to the helpers or to the checks."""

import inspect
import sys
from collections.abc import Callable, Sequence
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from predprey_helpers._compile import is_jitted
from predprey_helpers.workspace import OWN_CHECKS

from . import quiet
from .mistakes import Mistake
from .student_code import CHECKS_FOLDER, is_students, outside_values, plain_function
from .symptoms import DELEGATED

# Watching slows Python several times over, and a call that delegates does so early.
_EVENTS_WATCHED = 2000


class Watch:
    """Watches calls for `reserved` modules and functions, and for the checks' own code.

    What the check has `lent` to the answer may be called freely.
    """

    def __init__(self, reserved: Sequence[Any], lent: Sequence[Any] = ()) -> None:
        self._lent = lent
        self._files = {item.__file__ for item in reserved if isinstance(item, ModuleType)}
        self._codes = {f.__code__ for item in reserved if (f := plain_function(item))}
        self._found: CodeType | None = None

    def scan(self, answer: Any) -> None:
        """Compiled calls cannot be watched, so look for them in the answer's code."""
        for value in (answer, *outside_values(answer).values()):
            if is_jitted(value) and self._is_reserved(value.py_func.__code__):
                self._found = value.py_func.__code__
        self.raise_if_found()

    def call(self, answer: Callable[..., Any], args: Sequence[Any]) -> Any:
        given = {f.__code__ for arg in filter(callable, (*args, *self._lent)) if (f := _body(arg))}
        events, inside_given, here = 0, None, sys._getframe()

        def observe(frame: FrameType, event: str, _: Any) -> None:
            nonlocal events, inside_given
            if inside_given:  # a function that the check passed in may call what it likes
                if event == "return" and frame is inside_given:
                    inside_given = None
            elif event == "call" and frame.f_code in given:
                inside_given = frame
            elif event == "call" and self._is_reserved(frame.f_code):
                # numba reports a compiled call with a made-up frame, whose `f_back` crashes
                # Python 3.11.0. The frame that is really running is then the caller.
                running = sys._getframe(1)
                if _is_direct(running.f_back if running is frame else running, here):
                    self._found = self._found or frame.f_code
            events += 1
            if events > _EVENTS_WATCHED:
                sys.setprofile(None)

        sys.setprofile(observe)
        try:
            return answer(*args)
        finally:
            sys.setprofile(None)

    def raise_if_found(self) -> None:
        if self._found:
            raise Mistake(f"It calls `{self._found.co_name}`.", DELEGATED, costs="everything")

    def _is_reserved(self, code: CodeType) -> bool:
        file = code.co_filename
        # Python itself calls these: it closes old generators, and prints what it was given.
        if code.co_flags & inspect.CO_GENERATOR or code.co_name.startswith("__"):
            return False
        in_checks = file.startswith(CHECKS_FOLDER) and file != quiet.__file__
        return in_checks or file.endswith(OWN_CHECKS) or file in self._files or code in self._codes


def _body(given: Any) -> FunctionType | None:
    return plain_function(given) or plain_function(type(given).__call__)


def _is_direct(parent: FrameType | None, caller: FrameType) -> bool:
    """An allowed helper may use a reserved one: only a direct call is the student's doing."""
    return parent is None or parent is caller or is_students(parent.f_code)
