"""Checks for functions that return one random number: compare its law, then try the suspects."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .exercise import Exercise
from .laws import FITS, two_sample_chance
from .mistakes import Diagnosis, Mistake, Picture, sole
from .pictures import histogram
from .results import sample
from .trial import Trial

Draw: TypeAlias = Callable[..., Any]
Arguments: TypeAlias = tuple[Any, ...]

WRONG_SIZE = Diagnosis(
    "wrong_size",
    "The results have the right shape, but the wrong size.",
    "Look at each rate or scale that you use, factor by factor.",
    vague=True,
)


def distribution(
    name: str,
    right: Draw,
    cases: Callable[[np.random.Generator], Iterable[Arguments]],
    *,
    suspects: Sequence[tuple[Diagnosis, Draw]] = (),
    calls: int = 20_000,
    reserved: Sequence[Any] = (),
) -> Exercise:
    """Make the check of a function that returns one random number, whole or not.

    Parameters
    ----------
    name : str
        The function's name.
    right : callable
        ``right(rng, ...)`` draws one right result. The student's function takes the same
        arguments, but for `rng`.
    cases : callable
        ``cases(rng)`` gives two or three tuples of arguments, whose laws differ.
    suspects : sequence of (Diagnosis, callable)
        Wrong answers, written like `right`. One is named only if its law fits the student's
        results on every case, and no other does.
    calls : int
        For each case. The default nearly always finds an exponential rate that is 10% off.
    reserved
        As for `Exercise`.
    """
    parameters = list(inspect.signature(right).parameters.values())[1:]
    exercise = Exercise(
        name,
        [one.name for one in parameters if one.default is one.empty],
        lambda trial: [tuple(args) for args in cases(trial.rng)],
        random=_never_repeats(right, cases),
        reserved=reserved,
        stand_in=lambda *args, **options: right(_global_generator(), *args, **options),
    )

    def draw(trial: Trial) -> _Samples:
        return _Samples(trial, [tuple(args) for args in cases(trial.rng)], right, calls)

    def judge(trial: Trial) -> None:
        trial.shared(draw).judge(suspects)

    exercise.criterion("The results follow the right probability law")(judge)
    exercise.evidence(lambda trial: trial.shared(draw).resembles_model())
    return exercise


def _never_repeats(
    right: Draw, cases: Callable[[np.random.Generator], Iterable[Arguments]]
) -> bool:
    """Only then is a run of equal results a sure sign that an answer is not random."""
    rng = np.random.default_rng(0)
    return all(
        len({float(np.ravel(right(rng, *args))[0]) for _ in range(100)}) == 100
        for args in cases(rng)
    )


def _global_generator() -> np.random.Generator:
    """A check seeds NumPy's global state, so a stand-in must draw from that."""
    return np.random.Generator(np.random.get_bit_generator())  # type: ignore[attr-defined]


class _Samples:
    def __init__(self, trial: Trial, cases: list[Arguments], right: Draw, calls: int) -> None:
        self._trial, self._cases, self._calls = trial, cases, calls
        self._theirs = [sample(trial, calls, args, "one number") for args in cases]
        self._ours = [self._simulated(right, args) for args in cases]

    def _simulated(self, draw: Draw, args: Arguments) -> NDArray:
        values = [draw(self._trial.rng, *args) for _ in range(self._calls)]
        return np.asarray(values, float).reshape(self._calls)

    def judge(self, suspects: Sequence[tuple[Diagnosis, Draw]]) -> None:
        chances = list(map(_chance, self._theirs, self._ours))
        if min(chances) >= self._trial.spend(0.9) / len(chances):
            return
        worst = int(np.argmin(chances))
        theirs, ours = self._theirs[worst], self._ours[worst]
        seen = (
            f"{self._calls:,} calls of {self._trial.describe(*self._cases[worst])} had mean "
            f"{theirs.mean():.4g} and standard deviation {theirs.std():.3g}. Right ones have about "
            f"{ours.mean():.3g} and {ours.std():.3g}."
        )
        raise Mistake(
            seen, self._cause(suspects) if self._trial.naming else None, _picture(theirs, ours)
        )

    def _cause(self, suspects: Sequence[tuple[Diagnosis, Draw]]) -> Diagnosis | None:
        fitting = [
            diagnosis
            for diagnosis, draw in suspects
            if self._fit(map(partial(self._simulated, draw), self._cases))
        ]
        if fitting:
            return sole(fitting)
        factor = np.mean([abs(a).mean() / abs(b).mean() for a, b in self._pairs()])
        return WRONG_SIZE if self._fit(factor * ours for ours in self._ours) else None

    def _fit(self, samples: Iterable[NDArray]) -> bool:
        return all(_chance(a, b) > FITS for a, b in zip(self._theirs, samples, strict=True))

    def resembles_model(self) -> bool:
        """Whether the results scatter about as widely as right ones, near the right place."""
        return all(
            0.4 * b.std() < a.std() < 2.5 * b.std() and abs(a.mean() - b.mean()) < b.std()
            for a, b in self._pairs()
        )

    def _pairs(self) -> Iterable[tuple[NDArray, NDArray]]:
        return zip(self._theirs, self._ours, strict=True)


def _chance(theirs: NDArray, ours: NDArray) -> float:
    """Rounded first, since two right ways to a value such as 0.3 may differ in the last digit."""
    unit = 2.0 ** np.floor(np.log2(np.abs(ours).max() or 1) - 32)
    return two_sample_chance(np.round(theirs / unit), np.round(ours / unit))


def _picture(theirs: NDArray, ours: NDArray) -> Picture:
    low, high = np.quantile(ours, [0.001, 0.995])
    is_count = (ours == ours.round()).all() and high - low < 60
    edges = np.arange(round(low) - 1.5, high + 2) if is_count else np.linspace(low, high, 31)
    ordered = np.sort(ours)
    return histogram(theirs, lambda x: np.searchsorted(ordered, x) / len(ours), edges, "result")
