"""The checks of unit 11's two exercises on control, which are for no points."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers.analysis.entropy import entropy
from predprey_helpers.models.lake import Lake
from predprey_helpers.solvers import noisy_lake
from predprey_helpers.solvers.adaptive import derivatives

from ..core import draws
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis
from .lake import draw_lake, rates

RISE_NOT_DROP = Diagnosis(
    "rise_not_drop",
    "The result is the rise in entropy, where it should be the drop.",
    "If the crayfish vary less afterwards, the result should be positive.",
    kind="slip",
)
NO_KICKS = Diagnosis(
    "kicks_left_out",
    "The random kicks are not added.",
    "They are the disturbance that a controller has to work against.",
)
NO_STEP = Diagnosis(
    "step_left_out",
    "The crayfish are kicked, but they take no Euler step.",
    "The bass can act on the crayfish only through the crayfish's rate of change.",
)
RATE_AS_STATE = Diagnosis(
    "rate_as_state",
    "The rate of change is taken for the new population.",
    "An Euler step adds the change to the old population.",
)
ROUNDED_DOWN = Diagnosis(
    "bins_rounded_down",
    "The populations are rounded down, where they should go to the nearest 0.05.",
    "The lesson's `binned` does the rounding for you.",
    kind="slip",
)
NOT_BINNED = Diagnosis(
    "not_binned",
    "The result is always 0, as it is when the populations are not rounded.",
    "Without rounding, every lake is an outcome of its own, both before and after the iteration. "
    "Use `binned` before you take each entropy.",
)


def _drop(
    lake: Lake,
    x: NDArray,
    y: NDArray,
    kicks: NDArray,
    move: Callable[..., NDArray] = lambda x, rate, kicks: x + rate + kicks,
    rounding: Callable[..., NDArray] = np.round,
) -> float:
    after = move(x, derivatives(lake, np.column_stack([x, y]))[:, 0], kicks)
    return entropy(rounding(x / 0.05).astype(int)) - entropy(rounding(after / 0.05).astype(int))


def _many_lakes(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for lakes, slope in ((12, 0.5), (60, -0.8), (200, 0)):
        x = rng.uniform(0.5, 0.9, lakes)
        y = 0.35 + slope * (x - 0.7) + rng.uniform(-0.1, 0.1, lakes)
        yield draw_lake(rng), x, y, rng.uniform(-0.08, 0.08, lakes)


ENTROPY_DROP = formula(
    "entropy_drop",
    lambda lake, x, y, kicks: _drop(lake, x, y, kicks),
    [Cases("It gives the drop in the crayfish's entropy, in bits", _many_lakes)],
    made_of=["entropy log2", "lake_rates kappa"],
    suspects=[
        (RISE_NOT_DROP, lambda *args: -_drop(*args)),
        (NO_KICKS, partial(_drop, move=lambda x, rate, kicks: x + rate)),
        (NO_STEP, partial(_drop, move=lambda x, rate, kicks: x + kicks)),
        (RATE_AS_STATE, partial(_drop, move=lambda x, rate, kicks: rate + kicks)),
        (ROUNDED_DOWN, partial(_drop, rounding=np.floor)),
        (NOT_BINNED, lambda *args: 0.0),
    ],
    atol=1e-6,
)

CATCH_FORGOTTEN = Diagnosis(
    "catch_not_carried_on",
    "The trapped crayfish are back in the lake in the next iteration.",
    "Each iteration should start from what the manager has left.",
)
NEGATIVE_CATCH = Diagnosis(
    "negative_catch",
    "When the survey is below the goal, the manager puts crayfish into the lake.",
    "A trap can only take crayfish out, so the catch is then 0.",
)
EXACT_SURVEY = Diagnosis(
    "survey_error_ignored",
    "The manager acts on the true number of crayfish.",
    "The manager knows only the survey, which has an error in it.",
)
TRUE_EXCESS = Diagnosis(
    "catch_from_true_number",
    "The survey decides whether to trap, but the size of the catch comes from the true number.",
    "The manager knows only the survey, so the excess is that of the survey over the goal.",
)
UNCAPPED = Diagnosis(
    "cap_missing",
    "The bass are not held to the cap.",
    "Before the manager acts, the lake goes through all three parts of an iteration.",
)
OVERTRAPPED = Diagnosis(
    "negative_crayfish",
    "The manager can trap more crayfish than there are.",
    "A survey that is far too high should leave 0 crayfish, and no fewer.",
    kind="slip",
)


def _managed(
    lake: Lake,
    cap: float,
    goal: float,
    gain: float,
    kicks: NDArray,
    errors: NDArray,
    *,
    mistake: Diagnosis | None = None,
) -> tuple[NDArray, NDArray]:
    state, (before, after) = np.array([0.72, 0.34]), np.empty((2, len(errors)))
    for i, error in enumerate(errors):
        state = state + rates(lake, *state) + kicks[i]
        state = np.clip(state, 0, [np.inf, np.inf if mistake is UNCAPPED else cap])
        before[i] = state[0]
        wanted = gain * (before[i] + error * (mistake is not EXACT_SURVEY) - goal)
        least = -np.inf if mistake is NEGATIVE_CATCH else 0
        after[i] = before[i] - np.clip(wanted, least, None if mistake is OVERTRAPPED else before[i])
        if mistake is TRUE_EXCESS and wanted > 0:
            after[i] = before[i] - gain * (before[i] - goal)
        if mistake is not CATCH_FORGOTTEN:
            state[0] = after[i]
    return before, after


def _seasons(rng: Generator, goals: tuple[float, ...], error: float) -> Iterator[tuple[Any, ...]]:
    for goal in goals:
        cap, gain = draws.number(rng, 0.15, 0.25, 2), draws.number(rng, 0.5, 0.9, 2)
        kicks, errors = rng.uniform(-0.04, 0.04, (6, 2)), rng.uniform(-0.05, 0.05, 6)
        errors[[2, 4]] += -error, error
        yield draw_lake(rng), cap, goal, gain, kicks.round(3), errors.round(3)


TRAP_BY_SURVEY = formula(
    "trap_by_survey",
    lambda lake, cap, goal, gain, kicks, errors: _managed(lake, cap, goal, gain, kicks, errors),
    [
        Cases(
            "The manager traps by the survey, and only when it is above the goal",
            partial(_seasons, goals=(0.45, 0.6, 0.7), error=0.25),
        ),
        Cases(
            "A survey that is far too high leaves 0 crayfish",
            partial(_seasons, goals=(0.5,), error=2),
            detail=True,
        ),
    ],
    returns="two arrays, the crayfish before and after each trapping",
    made_of=["lake_rates lake_iteration kappa", "loop"],
    suspects=[
        (mistake, partial(_managed, mistake=mistake))
        for mistake in (
            CATCH_FORGOTTEN,
            NEGATIVE_CATCH,
            EXACT_SURVEY,
            TRUE_EXCESS,
            UNCAPPED,
            OVERTRAPPED,
        )
    ],
    reserved=[noisy_lake],
)
