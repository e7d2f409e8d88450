"""Extinction times under the right rules or wrong ones, for many runs side by side."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters

from .. import diagnoses as dx
from ..core.mistakes import Diagnosis
from ..shared.mechanisms import (
    JUMPS,
    WRONG_MECHANISMS,
    WRONG_ODDS,
    Mechanism,
    as_rows,
    right_rates,
)

LAST_WAIT_DROPPED = Diagnosis(
    "extinction_dropped",
    "The result is the time of the event before the extinction.",
    "The wait for the last death counts too. See whether your loop leaves before it is added.",
    kind="slip",
)


class Case(NamedTuple):
    p: VolterraParameters
    B0: int
    F0: int


@dataclass(frozen=True)
class Rules:
    mechanism: Mechanism = Mechanism()
    jumps: NDArray = field(default_factory=lambda: JUMPS)
    over: Callable[[NDArray], NDArray] = lambda states: states.min(axis=1) <= 0
    clock: Callable[[NDArray, NDArray, NDArray], NDArray] = lambda t, wait, over: t + wait
    long_runs: bool = False  # they can take many thousands of events, and still end

    def times(self, case: Case, runs: int, rng: Generator, most_events: int = 10**9) -> NDArray:
        """A run that has not ended after `most_events` gets an infinite time."""
        p, starts = as_rows(*case, runs)
        states, t, ended = starts, np.zeros(runs), []
        for _ in range(most_events):
            n = len(t)
            rates = self.mechanism.rates(p[:n], states, starts[:n])
            waits, events = self.mechanism.clock(rates, rng)
            states = states + self.jumps[events]
            over = self.over(states)
            t = self.clock(t, waits, over)
            ended.append(t[over])
            states, t = states[~over], t[~over]
            if len(t) == 0:
                break
        return np.concatenate([*ended, np.full(len(t), np.inf)])


def _with_one_rate_scaled(event: int, factor: float) -> Rules:
    scale = np.where(np.arange(4) == event, factor, 1) if event < 4 else factor
    return Rules(Mechanism(rates=lambda p, states, starts: right_rates(p, states, starts) * scale))


def _badly_chosen(order: tuple[int, ...], cumulative: bool, draws: int) -> Rules:
    """An `if` chain that forgets the running total, or draws anew for each branch."""

    def clock(rates: NDArray, rng: Generator) -> tuple[NDArray, NDArray]:
        total = rates.sum(axis=1)
        thresholds = rates[:, order].cumsum(axis=1) if cumulative else rates[:, order]
        below = rng.random((len(rates), draws)) * total[:, None] < thresholds
        below[:, -1] = True
        return rng.standard_exponential(len(rates)) / total, np.take(order, below.argmax(axis=1))

    return Rules(Mechanism(clock))


_USUAL_ORDERS = (0, 1, 2, 3), (0, 2, 3, 1), (0, 2, 1, 3)
RUNS_PAST = Rules(over=lambda states: states[:, 1] <= 0)
WRONG_RULES: list[tuple[Diagnosis, Rules]] = [
    *((diagnosis, Rules(mechanism)) for diagnosis, mechanism in WRONG_MECHANISMS),
    *(
        (WRONG_ODDS, _badly_chosen(order, cumulative, draws))
        for order in _USUAL_ORDERS
        for cumulative, draws in ((False, 1), (False, 4), (True, 4))
    ),
    *(  # the rates are listed in one order, and the changes in another
        (WRONG_ODDS, Rules(jumps=JUMPS[list(changes)][np.argsort(rates)], long_runs=True))
        for rates, changes in permutations(_USUAL_ORDERS[:2], 2)
    ),
    (
        dx.INTEGER_TRUNCATION,
        Rules(clock=lambda t, wait, over: np.where(over, (t + wait) // 1, t + wait)),
    ),
    (dx.EXTINCTION_MISREAD, Rules(over=lambda states: states.min(axis=1) <= 1)),
    (dx.INDEX_AS_TIME.of_kind("idea"), Rules(clock=lambda t, wait, over: t + 1)),
    (dx.INDEX_AS_TIME.of_kind("idea"), Rules(clock=lambda t, wait, over: t + 1 + over)),
    (LAST_WAIT_DROPPED, Rules(clock=lambda t, wait, over: t + wait * ~over)),
    (dx.CLOCK_NOT_ADVANCED, Rules(clock=lambda t, wait, over: wait)),
    (dx.COUPLED, Rules(jumps=np.array([(1, 0), (0, -1), (-1, 1), (0, 1)]))),
    (dx.COUPLED, Rules(jumps=np.array([(1, 0), (0, -1), (-1, 1), (0, 0)]))),
    (dx.COUPLED, Rules(jumps=np.array([(1, 0), (0, -1), (-1, 0), (-1, 1)]))),
]
SCALED_RULES = [
    _with_one_rate_scaled(event, 1.2**power)
    for event in range(5)
    for power in range(-4, 5)
    if power
]
