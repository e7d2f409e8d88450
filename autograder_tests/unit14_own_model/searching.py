"""The best of several searches."""

from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from predprey_helpers import Ecosystem, Fit, fit_model

from ..core.exercise import Exercise
from ..core.mistakes import Diagnosis, Mistake, Unjudged, sole
from ..core.symptoms import WRONG_SHAPE
from ..core.trial import Trial
from ..core.wording import brief
from ._censuses import Guess, Problem, plain_problem, with_false_minima

FIRST_GUESS = Diagnosis(
    "first_guess_only",
    "The result is always the fit from the first guess.",
    "Look for a `return` inside the loop, or a best fit so far that is never replaced.",
)
LAST_GUESS = Diagnosis(
    "last_guess_only",
    "The result is always the fit from the last guess.",
    "Each new fit should replace the one that you keep only if it is better.",
)
WORST_KEPT = Diagnosis(
    "worst_fit_kept",
    "The result is the worst of the fits.",
    "The sum of squares measures how far a fit misses, so less is better.",
)
NO_CHOICE = Diagnosis(
    "all_fits_returned",
    "All of the fits are returned.",
    "Compare their sums of squares, and return only the best fit.",
)
PLAIN_SCALE = Diagnosis(
    "plain_residuals",
    "The fit compares counts, where the lesson compares their logarithms.",
    "The errors of a census are percentages. Leave the `scale` of `fit_model` as it is.",
)
PART_OF_FIT = Diagnosis(
    "part_of_the_fit",
    "The result is one part of the fit.",
    "Return the whole object that `fit_model` gave you, because later steps need the rest of it.",
    kind="slip",
)
EXTRA_RESULT = Diagnosis(
    "extra_result",
    "The fit is returned together with something else.",
    "Return the fit alone. It already holds its parameters and its sum of squares.",
    kind="slip",
)
YEARS_SHIFTED = Diagnosis(
    "years_shifted",
    "The fit has lost the calendar, so its `predict` would give the wrong years.",
    "Unlike `solve`, `fit_model` takes the years as they are.",
    kind="slip",
)

_SAME = 1e-3  # of a sum of squares: far above a search's own error, far below a false minimum's
_CHOICES: list[tuple[Diagnosis, Callable[[list[float]], float]]] = [
    (FIRST_GUESS, lambda sums: sums[0]),
    (LAST_GUESS, lambda sums: sums[-1]),
    (WORST_KEPT, max),
]


def _fit_from_guesses(model: Ecosystem, guesses: Sequence[Guess], ts: Any, counts: Any) -> Fit:
    fits = (fit_model(model.replace, guess, ts, counts) for guess in guesses)
    return min(fits, key=lambda fit: fit.sum_of_squares)


def _single_guesses(trial: Trial) -> list[Problem]:
    return [plain_problem(trial.rng, mechanism, 16) for mechanism in ("none", "crowding")]


FIT_FROM_GUESSES = Exercise(
    "fit_from_guesses",
    ["model", "guesses", "ts", "counts"],
    lambda trial: trial.shared(_single_guesses),
    stand_in=_fit_from_guesses,
    made_of=["fit_model"],
    reads_slips=True,
)


@FIT_FROM_GUESSES.criterion("It fits the given model to the given counts")
def fits_the_model(trial: Trial) -> None:
    for problem in trial.shared(_single_guesses):
        _require_least(problem, _sum_of_squares(trial, problem))


@FIT_FROM_GUESSES.criterion(
    "It keeps the best fit, wherever its guess stands in the list", weight=2
)
def keeps_the_best(trial: Trial) -> None:
    island = with_false_minima(trial.rng, years=16, fitted=16, wanted=2)
    good, bad, worse = island.guesses
    problems = [island._replace(guesses=order) for order in ([bad, good], [good, worse, bad])]
    try:
        found = [_sum_of_squares(trial, problem) for problem in problems]
    except Mistake as mistake:
        raise Unjudged(mistake) if mistake.diagnosis is PLAIN_SCALE else mistake from None
    try:
        for problem, size in zip(problems, found, strict=True):
            _require_least(problem, size)
    except Mistake as mistake:
        if trial.naming:  # one more order tells "the last" from "better than the one before"
            problems.append(island)
            mistake.diagnosis = _choice(problems, [*found, _sum_of_squares(trial, island)])
        raise


def _choice(problems: list[Problem], found: list[float]) -> Diagnosis | None:
    sums = [[fit.sum_of_squares for fit in problem.fits()] for problem in problems]
    return sole(
        diagnosis
        for diagnosis, choose in _CHOICES
        if np.allclose(found, list(map(choose, sums)), rtol=_SAME)
    )


def _require_least(problem: Problem, size: float) -> None:
    sums = [fit.sum_of_squares for fit in problem.fits()]
    if not size <= (1 + _SAME) * min(sums):
        listed = ", ".join(f"{one:.4g}" for one in sums)
        raise Mistake(
            f"On a census of {len(problem.ts)} years, the fit that was returned has a sum of "
            f"squares of {size:.4g}. Searching from the given guesses, in order, reaches {listed}."
        )


def _sum_of_squares(trial: Trial, problem: Problem) -> float:
    """How far the answer's fit misses the whole census, measured afresh."""
    result = trial.call(*problem)
    seen = f"On a census of {len(problem.ts)} years, it returned"
    if isinstance(result, tuple) and sum(isinstance(one, Fit) for one in result) == 1 < len(result):
        trial.allow(Mistake(f"{seen} {len(result)} things.", EXTRA_RESULT))
        result = next(one for one in result if isinstance(one, Fit))
    if isinstance(result, Fit):
        if result.scale == "plain":
            raise Mistake(f'{seen} a fit with `scale="plain"`.', PLAIN_SCALE)
        model = result.model
        events = (*model.events, *model.interventions) if isinstance(model, Ecosystem) else None
        if events != problem.model.events:
            raise Mistake(f"{seen} a fit of another model.")
        same_steps = np.array_equal(np.diff(result.ts), np.diff(problem.ts))
        if not (same_steps and np.array_equal(result.counts, problem.counts)):
            raise Mistake(f"{seen} a fit to other counts or other years.")
        if result.ts[0] != problem.ts[0]:
            trial.allow(Mistake(f"{seen} a fit that begins in {result.ts[0]:g}.", YEARS_SHIFTED))
        return float(np.sum(np.log(problem.counts / result.predict(result.ts)) ** 2))
    is_list = isinstance(result, list | tuple) and len(result) == len(problem.guesses)
    if is_list and all(isinstance(one, Fit) for one in result):
        raise Mistake(f"{seen} a list, with a fit for each guess.", NO_CHOICE)
    seen += f" {brief(result)}. It should return a `Fit`, as `fit_model` does."
    for fit in problem.fits():
        if _is_part_of(fit, result):
            trial.allow(Mistake(seen, PART_OF_FIT))
            return fit.sum_of_squares
    raise Mistake(seen, WRONG_SHAPE)


def _is_part_of(fit: Fit, result: Any) -> bool:
    if isinstance(result, Real):
        return bool(np.isclose(float(result), fit.sum_of_squares, rtol=1e-6))
    return isinstance(result, dict | Ecosystem) and result in (fit.parameters, fit.model)
