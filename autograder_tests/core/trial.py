"""One answer under one seed: what a criterion works with."""

import copy
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from numbers import Number
from typing import Any, TypeVar

import numpy as np

from predprey_helpers import Bunny, Fox, VolterraParameters

from .delegation import Watch
from .errors import explain
from .exercise import Exercise
from .guard import Guard, Stop
from .mistakes import NO_RETURN, Mistake
from .student_code import uncompiled, uses_numba
from .wording import call_text

T = TypeVar("T")
_UNCHANGEABLE = (int, float, str, Number, VolterraParameters)


class Trial:
    """Calls the answer for a criterion. A fault in a call is raised as a `Mistake`.

    Attributes
    ----------
    rng : numpy.random.Generator
        Draw every case from this, so that the hidden test has cases of its own.
    answer : callable
        The student's function. Call it through `call` or `repeat`.
    """

    def __init__(
        self, exercise: Exercise, answer: Any, rng: np.random.Generator, level: float, guard: Guard
    ) -> None:
        self.rng, self.answer = rng, answer
        self._exercise, self._guard, self._level = exercise, guard, level
        self._watch = Watch(exercise.reserved)
        self._twin = uncompiled(answer) if uses_numba(answer) else None
        self._spent = 0.0
        self._shared: dict[Callable[..., Any], Any] = {}
        self._notes: list[str] = []
        self._not_random: Mistake | None = None
        self._established: Mistake | None = None

    def call(self, *args: Any, long: bool = False) -> Any:
        """Call the answer on copies of `args`. A `long` call may use all the time that is left."""
        return self._call(args, [_copied(arg) for arg in args], watched=True, long=long)

    def repeat(self, times: int, *args: Any, long: bool = False) -> list[Any]:
        """Call the answer many times on the same arguments, and return the results."""
        fixed = all(isinstance(arg, _UNCHANGEABLE) for arg in args)
        return [
            self._call(args, args if fixed else [_copied(arg) for arg in args], i < 3, long)
            for i in range(times)
        ]

    def shared(self, make: Callable[["Trial"], T]) -> T:
        """Return ``make(trial)``, worked out once for all the criteria that ask for it."""
        if make not in self._shared:
            try:
                self._shared[make] = make(self)
            except Mistake as mistake:
                self._shared[make] = mistake
        if isinstance(self._shared[make], Mistake):
            raise self._shared[make]
        return self._shared[make]

    def spend(self, share: float) -> float:
        """Take a share of the chance of failing a right answer, for one statistical test.

        Returns the level below which that test's chance counts as a failure. The shares of a
        check may add up to 1 at most.
        """
        if self._not_random:
            raise self._not_random
        self._spent += share
        if self._spent > 1 + 1e-9:
            raise RuntimeError(f"The tests of {self._exercise.name} spend more than their level")
        return share * self._level

    def establish(self, mistake: Mistake) -> None:
        """Keep a mistake to report in case further calls, made to diagnose it, never return."""
        self._established = self._established or mistake

    def note(self, text: str) -> None:
        """Add a remark that costs no marks."""
        if text not in self._notes:
            self._notes.append(text)

    def describe(self, *args: Any) -> str:
        """Return the call as text, for a message."""
        return call_text(self._exercise.name, self._exercise.arguments, args)

    def _call(
        self, args: Sequence[Any], copies: Sequence[Any], watched: bool, long: bool = False
    ) -> Any:
        self._guard.call_started = math.inf if long else time.monotonic()
        try:
            if self._twin and watched and not long:
                # Compiled code cannot be stopped, so first see that it ends as plain Python.
                with suppress(Exception):
                    self._twin(*map(_copied, args))
            result = self._watch.call(self.answer, copies) if watched else self.answer(*copies)
            if type(result) is not float and isinstance(result, Iterator):
                result = list(result)
        except (Stop, Mistake):
            raise
        except BaseException as error:
            self._watch.raise_if_found()
            raise explain(error, self._exercise.name, self.describe(*args)) from None
        finally:
            self._guard.call_started = math.inf
        self._watch.raise_if_found()
        if result is None:
            raise Mistake(f"{self.describe(*args)} returned `None`.", NO_RETURN)
        return result if type(result) is float else _snapshot(result)


def _snapshot(result: Any) -> Any:
    """An answer may reuse its lists in the next call, or return a view of a huge buffer."""
    if isinstance(result, np.ndarray):
        return result.copy()
    if type(result) in (list, tuple):
        return type(result)(map(_snapshot, result) if len(result) < 8 else result)
    return result


def _copied(value: Any) -> Any:
    """`copy.deepcopy`, with short cuts for the long lists of animals that checks pass."""
    if isinstance(value, _UNCHANGEABLE):
        return value
    if type(value) is tuple and all(type(item) is float for item in value):
        return value
    if type(value) is list:
        return [_copied(item) for item in value]
    if type(value) is Bunny:
        return Bunny(list(value.location), value.eaten)
    if type(value) is Fox:
        return Fox(list(value.location), value.full)
    return copy.deepcopy(value)
