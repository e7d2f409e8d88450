"""Checks for functions with one right result: compare on drawn cases, then try the suspects."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import pictures
from .exercise import Exercise
from .mistakes import WRONG_ORDER, Diagnosis, Mistake, Picture, sole
from .results import as_array, not_finite, parts, wrong_shape
from .trial import Trial
from .wording import brief

Draw: TypeAlias = Callable[[np.random.Generator], Iterable[tuple[Any, ...]]]
Suspects: TypeAlias = Sequence[tuple[Diagnosis, Callable[..., Any]]]


@dataclass(frozen=True)
class Cases:
    """One criterion of a `formula`.

    Parameters
    ----------
    text : str
        What the student is told that it asks for.
    draw : callable
        ``draw(rng)`` yields tuples of arguments, simplest first.
    weight : float
        Its weight among the criteria.
    part : int, optional
        Judge only this item of the result.
    """

    text: str
    draw: Draw
    weight: float = 1
    part: int | None = None


def formula(
    name: str,
    right: Callable[..., Any],
    criteria: Sequence[Cases],
    *,
    returns: str = "a number",
    suspects: Suspects = (),
    also_right: Sequence[Callable[..., Any]] = (),
    rtol: float = 1e-7,
    atol: float = 1e-10,
    reserved: Sequence[Any] = (),
) -> Exercise:
    """Make the check of a function that has no randomness.

    Parameters
    ----------
    name : str
        The function's name.
    right : callable
        A right answer, with the exercise's argument names. It returns a number, an array, or a
        tuple of them.
    criteria : sequence of Cases
        What earns the marks. The first must draw cases whose right results differ.
    returns : str
        Completes "It should return ...".
    suspects : sequence of (Diagnosis, callable)
        Wrong answers. One is named only if it gives the student's result on every case, and no
        other diagnosis does.
    also_right : sequence of callable
        Other readings of the exercise, which pass too.
    rtol, atol : float
        The tolerance, as in `numpy.allclose`.
    reserved
        As for `Exercise`.
    """
    comparison = _Comparison(right, also_right, suspects, returns, criteria, rtol, atol)
    signature = inspect.signature(right).parameters.values()
    exercise = Exercise(
        name,
        [argument.name for argument in signature if argument.default is argument.empty],
        lambda trial: [args for args, _ in trial.shared(_outcomes(criteria[0].draw))],
        reserved=reserved,
    )
    for cases in criteria:
        exercise.criterion(cases.text, cases.weight)(partial(comparison.test, cases))
    return exercise


@cache
def _outcomes(draw: Draw) -> Callable[[Trial], list[tuple[tuple[Any, ...], Any]]]:
    """Cached, so that criteria with the same `draw` share their calls."""

    def run(trial: Trial) -> list[tuple[tuple[Any, ...], Any]]:
        outcomes = []
        for args in list(draw(trial.rng)):
            try:
                outcomes.append((args, trial.call(*args)))
            except Mistake as mistake:
                if mistake.costs != "criterion":
                    raise
                outcomes.append((args, mistake))
        return outcomes

    return run


@dataclass(frozen=True)
class _Comparison:
    right: Callable[..., Any]
    also_right: Sequence[Callable[..., Any]]
    suspects: Suspects
    returns: str
    criteria: Sequence[Cases]
    rtol: float
    atol: float

    def test(self, cases: Cases, trial: Trial) -> None:
        for args, result in trial.shared(_outcomes(cases.draw)):
            if not (
                self._is_right(args, result, cases.part)
                or self._is_right_on_lists(trial, args, cases.part)
            ):
                raise result if isinstance(result, Mistake) else self._mistake(trial, args, result)

    def _is_right(self, args: tuple[Any, ...], result: Any, part: int | None) -> bool:
        return not isinstance(result, Mistake) and any(
            self._agrees(result, reading(*args), part) for reading in (self.right, *self.also_right)
        )

    def _is_right_on_lists(self, trial: Trial, args: tuple[Any, ...], part: int | None) -> bool:
        """Cases hold arrays, but an answer written for lists is right too."""
        if not any(isinstance(arg, np.ndarray) for arg in args):
            return False
        try:
            result = trial.call(*(a.tolist() if isinstance(a, np.ndarray) else a for a in args))
        except Mistake:
            return False
        return self._is_right(args, result, part)

    def _agrees(self, result: Any, expected: Any, part: int | None = None) -> bool:
        pairs = _paired(result, expected)
        if pairs is None:
            return False
        if part is not None:
            pairs = [pairs[part] if len(pairs) > 1 else (pairs[0][0][part], pairs[0][1][part])]
        return all(self._close(got, wanted).all() for got, wanted in pairs)

    def _close(self, got: NDArray, wanted: NDArray) -> NDArray:
        return np.isclose(got, wanted, self.rtol, self.atol, equal_nan=True)

    def _mistake(self, trial: Trial, args: tuple[Any, ...], result: Any) -> Mistake:
        call, expected = trial.describe(*args), self.right(*args)
        diagnosis = trial.shared(self._diagnose)
        pairs = _paired(result, expected)
        if diagnosis is None and pairs is None:
            return wrong_shape(call, result, f"{self.returns}, here {brief(expected)}")
        if diagnosis is None and any(
            (np.isfinite(wanted) & ~np.isfinite(got)).any() for got, wanted in pairs or ()
        ):
            return not_finite(call, result)
        seen = f"{call} returned {brief(result)}; expected {brief(expected)}."
        picture: Picture | None = None
        for got, wanted in pairs or ():
            if wanted.size > 8 and not (close := self._close(got, wanted)).all():
                at = np.unravel_index(np.argmin(close), close.shape)
                seen += (
                    f" They first differ at index {', '.join(map(str, at))}: {brief(got[at])} "
                    f"for {brief(wanted[at])}."
                )
                if wanted.ndim == 1:
                    index = np.arange(len(got))
                    picture = pictures.curves((index, got), (index, wanted), "index", "value")
                break
        return Mistake(seen, diagnosis, picture)

    def _diagnose(self, trial: Trial) -> Diagnosis | None:
        outcomes = [
            (args, result)
            for draw in dict.fromkeys(cases.draw for cases in self.criteria)
            for args, result in trial.shared(_outcomes(draw))
            if not isinstance(result, Mistake)
        ]

        def explains(suspect: Callable[..., Any]) -> bool:
            try:
                return all(self._agrees(result, suspect(*args)) for args, result in outcomes)
            except (ArithmeticError, ValueError, IndexError):
                return False  # the answer did not fail on this case, so it is not this suspect

        def reversed_result(*args: Any) -> Any:
            expected = self.right(*args)
            return expected[::-1] if isinstance(expected, tuple) else expected

        suspects = (*self.suspects, (WRONG_ORDER, reversed_result))
        return sole(diagnosis for diagnosis, suspect in suspects if explains(suspect))


def _paired(result: Any, expected: Any) -> list[tuple[NDArray, NDArray]] | None:
    """Each array of the result beside the expected one, or None if their shapes differ."""
    if isinstance(expected, tuple):
        items = parts(result)
        if items is None or len(items) != len(expected):
            return None
    else:
        items, expected = [result], (expected,)
    pairs = []
    for item, wanted in zip(items, map(np.asarray, expected), strict=True):
        got = as_array(item)
        if got is None or not (got.shape == wanted.shape or got.size == wanted.size <= 1):
            return None
        pairs.append((got.reshape(wanted.shape), wanted))
    return pairs
