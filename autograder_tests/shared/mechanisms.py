"""The right way to draw the next event, and the wrong ways that learners find.

Everything here works on many states at once: `rates` has a row for each state and a column for
each event. A suspect is named by simulating it and seeing whether it behaves as the answer did.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters

from .. import diagnoses as dx
from ..core.mistakes import Diagnosis

EVENTS = ("bunny born", "fox dies", "bunny eaten", "fox born")
JUMPS = np.array([(1, 0), (0, -1), (-1, 0), (0, 1)])

Clock: TypeAlias = Callable[[NDArray, Generator], tuple[NDArray, NDArray]]
"""Takes rates, and returns a wait and an event for each row."""
RateLaw: TypeAlias = Callable[[NDArray, NDArray, NDArray], NDArray]
"""Takes the parameters, states and starting states, a row each, and returns rates."""

SHARED_NUMBER = Diagnosis(
    "shared_random_number",
    "One random number serves for all the clocks.",
    "The event with the highest rate then always wins. Each clock needs a draw of its own.",
)
NUMBER_REUSED = Diagnosis(
    "random_number_reused",
    "The wait and the choice of event come from the same random number.",
    "Short waits then always go with the same events. The two need separate draws.",
)
LATEST_WINS = Diagnosis(
    "latest_clock_wins",
    "The last clock to ring decides, not the first.",
    "Look at how you choose among the waits.",
)
OWN_RATE_WAIT = Diagnosis(
    "wait_from_one_rate",
    "The wait is drawn from the chosen event's rate alone.",
    "All the events are racing, so the first of them comes sooner than any one would by itself.",
)
MEAN_WAIT = Diagnosis(
    "wait_not_random",
    "Every wait equals its mean.",
    "The mean is right, but real waits scatter widely about it. Draw each one.",
)
WRONG_ODDS = Diagnosis(
    "wrong_odds",
    "The events are chosen with the wrong odds.",
    "An event's chance is its share of the total rate. If you compare a random number with "
    "thresholds, see that they build on one another, and that each leads to its own event.",
    vague=True,
)
WRONG_WAITS = Diagnosis(
    "wrong_waits",
    "The events come with the right odds, but after the wrong waits.",
    "Look at how you draw the wait and add it to the clock.",
    vague=True,
)


def right_rates(p: NDArray, states: NDArray, starts: NDArray) -> NDArray:
    (alpha, beta, delta, gamma), (B, F) = p.T, states.T
    return np.column_stack([alpha * B, gamma * F, beta * B * F, delta * B * F])


def race(rates: NDArray, rng: Generator) -> tuple[NDArray, NDArray]:
    clocks = rng.standard_exponential(rates.shape) / rates
    return clocks.min(axis=1), clocks.argmin(axis=1)


@dataclass(frozen=True)
class Mechanism:
    clock: Clock = race
    rates: RateLaw = right_rates


def _retimed(change: Callable[[NDArray, NDArray, NDArray], NDArray]) -> Clock:
    """Right odds, and a wait of ``change(standard exponential, rates, event)``."""

    def clock(rates: NDArray, rng: Generator) -> tuple[NDArray, NDArray]:
        waits, events = race(rates, rng)
        return change(waits * rates.sum(axis=1), rates, events), events

    return clock


def _shared_number(rates: NDArray, rng: Generator) -> tuple[NDArray, NDArray]:
    return rng.standard_exponential(len(rates)) / rates.max(axis=1), rates.argmax(axis=1)


def _latest(rates: NDArray, rng: Generator) -> tuple[NDArray, NDArray]:
    clocks = rng.standard_exponential(rates.shape) / rates
    return clocks.max(axis=1), clocks.argmax(axis=1)


def _with_odds(odds: Callable[[NDArray], NDArray]) -> Clock:
    return lambda rates, rng: (race(rates, rng)[0], race(odds(rates), rng)[1])


WRONG_CLOCKS: list[tuple[Diagnosis, Clock]] = [
    (SHARED_NUMBER, _shared_number),
    (LATEST_WINS, _latest),
    (dx.RATE_AS_SCALE, lambda rates, rng: race(1 / rates, rng)),
    (dx.RATE_AS_SCALE, _retimed(lambda e, rates, _: e * rates.sum(axis=1))),
    (OWN_RATE_WAIT, _retimed(lambda e, rates, k: e / rates[np.arange(len(k)), k])),
    (MEAN_WAIT, _retimed(lambda e, rates, _: 1 / rates.sum(axis=1))),
    (dx.WRONG_LOGARITHM, _retimed(lambda e, rates, _: e / np.log(10) / rates.sum(axis=1))),
    (WRONG_ODDS, _with_odds(np.ones_like)),
]


def _swapped(i: int, j: int) -> RateLaw:
    order = [{i: j, j: i}.get(k, k) for k in range(4)]
    return lambda p, states, starts: right_rates(p[:, order], states, starts)


def _without(species: int, events: list[int]) -> RateLaw:
    def rates(p: NDArray, states: NDArray, starts: NDArray) -> NDArray:
        found = right_rates(p, states, starts)
        found[:, events] /= states[:, [species]]
        return found

    return rates


WRONG_MECHANISMS: list[tuple[Diagnosis, Mechanism]] = [
    *((diagnosis, Mechanism(clock)) for diagnosis, clock in WRONG_CLOCKS),
    (dx.FROZEN_RATES, Mechanism(rates=lambda p, states, starts: right_rates(p, starts, starts))),
    *((dx.RATES_SWAPPED, Mechanism(rates=_swapped(i, j))) for i, j in combinations(range(4), 2)),
    *(
        (dx.MISSING_FACTOR, Mechanism(rates=_without(species, events)))
        for species in (0, 1)
        for events in ([2], [3], [2, 3])
    ),
]


def as_rows(p: VolterraParameters, B: int, F: int, count: int) -> tuple[NDArray, NDArray]:
    return np.tile(p, (count, 1)), np.tile((B, F), (count, 1))
