"""Runs a check in a thread of its own, and stops it when it takes too much time or memory.

A thread works on every platform, where an alarm signal does not. It also has its own copy of
numba's random state, so seeding that leaves the notebook's untouched.
"""

import ctypes
import math
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import FrameType

import psutil

_MEMORY_GROWTH = 1.5e9  # bytes
_STACK = 64 * 2**20  # a thread's default on macOS overflows before Python's recursion limit


class Stop(BaseException):
    """Thrown into the check's thread to end it."""


class _Park(BaseException):
    """Python builds an exception in the thread that catches it, so this one holds it for good."""

    def __init__(self) -> None:
        threading.Event().wait()


@dataclass(frozen=True)
class Stall:
    """Why the work was stopped, and where it had got to."""

    cause: str
    place: str


class Guard:
    """Allows `seconds` for the whole check, and a quarter of that for one ordinary call."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.call_started = math.inf

    def run(self, work: Callable[[], None], locate: Callable[[FrameType], str]) -> Stall | None:
        finished = threading.Event()

        def target() -> None:
            try:
                work()
            except Stop:
                pass
            finally:
                finished.set()

        thread = threading.Thread(target=target, name="check", daemon=True)
        usual_stack = threading.stack_size(_STACK)
        try:
            thread.start()
        finally:
            threading.stack_size(usual_stack)
        try:
            cause = self._watch(finished)
            if cause is None:
                return None
            frame = sys._current_frames().get(thread.ident or 0)
            return Stall(cause, locate(frame) if frame else "")
        finally:  # reached by the notebook's stop button too
            if not finished.is_set():
                _end(thread)

    def _watch(self, finished: threading.Event) -> str | None:
        process, started = psutil.Process(), time.monotonic()
        most_memory = process.memory_info().rss + _MEMORY_GROWTH
        while not finished.wait(0.05):
            now = time.monotonic()
            if now - self.call_started > self._seconds / 4:
                return f"One call was still running after {self._seconds / 4:g} seconds"
            if now - started > self._seconds:
                return f"The check was still running after {self._seconds:g} seconds"
            if process.memory_info().rss > most_memory:
                return f"The function took more than {_MEMORY_GROWTH / 1e9:g} GB of memory"
        return None


def _end(thread: threading.Thread) -> None:
    # A bare `except:` in an endless loop swallows every Stop.
    for exception in (Stop, Stop, Stop, _Park):
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(thread.ident or 0), ctypes.py_object(exception)
        )
        thread.join(0.3)
        if not thread.is_alive():
            return
