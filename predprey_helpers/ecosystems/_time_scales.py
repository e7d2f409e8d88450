"""How quickly an ecosystem's equations change, for the solvers that must choose a step."""

import warnings
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..solvers._compiled_curve import Method, step_compiled
from ..solvers._stepping import Limits
from ..solvers.results import SolverError
from ._equations import EventEquations
from ._network import System
from .results import EventWarning

_STEPS_PER_TIME_SCALE, _FEWEST_STEPS = 30, 200
_ROUGHLY = Limits(rtol=1e-8, atol=1e-10, max_steps=100_000, negligible=1e-10)
_BRIEF = 0.02  # of the whole time
_UNEVEN = 1e-3
CLOSE = 1e-12  # times this close, against the whole time, count as one


class Pace(NamedTuple):
    """What a solver with steps of its own can learn from the equations."""

    fastest: float  # the rate, apart from brief spells that `marks` takes care of
    step: float  # one that is short enough
    marks: NDArray  # times at which a step must end
    states: NDArray
    slides: bool = False


def follow(system: System, state: NDArray, T: float) -> tuple[NDArray, NDArray, bool]:
    """The solver's own times and states, or only the start if the equations break down.

    The last value says whether a count came to rest on a threshold.
    """
    with suppress(SolverError), warnings.catch_warnings(action="ignore", category=EventWarning):
        curve = step_compiled(EventEquations(system), state, T, _ROUGHLY)
        return curve.ts, curve.states, Method.SLIDING in curve.methods.values()
    return np.zeros(1), state[None], False


def fastest_rates(system: System, ts: NDArray, states: NDArray) -> NDArray:
    """The largest eigenvalue of the Jacobian, in size, at each of these states."""
    steps = 1e-6 * np.maximum(states, 1)
    nudged = states[:, None] + steps[:, :, None] * np.eye(states.shape[1])
    change = system.rates(nudged, ts[:, None]) - system.rates(states, ts)[:, None]
    if system.network.has_thresholds:  # a jump is not a slope, and lies on only one side
        lower = 2 * states[:, None] - nudged
        below = system.rates(states, ts)[:, None] - system.rates(lower, ts[:, None])
        change = np.where(np.abs(below) < np.abs(change), below, change)
    jacobians = change @ system.network.changes / steps[:, :, None]
    return np.abs(np.linalg.eigvals(np.nan_to_num(jacobians, posinf=0, neginf=0))).max(axis=1)


def pace_of(system: System, start: NDArray, T: float) -> Pace:
    if not 0 < T < np.inf:
        return Pace(0.0, 1.0, np.empty(0), start[None])
    ts, states, slides = follow(system, start, T)
    if system.network.has_thresholds:  # the solver crowds its steps where it crosses one
        _, rows = np.unique(np.floor(ts * (_FEWEST_STEPS / T)), return_index=True)
        rows = np.union1d(rows, np.flatnonzero(np.isin(ts, system.breaks(T))))
        ts, states = ts[rows], states[rows]
    rates = fastest_rates(system, ts, states)
    if not system.network.timed:
        steps = max(_STEPS_PER_TIME_SCALE * rates.max() * T, 4 * len(ts), _FEWEST_STEPS)
        return Pace(rates.max(), T / steps, np.empty(0), states, slides)
    # A pulse may be very fast, but only its own steps need be that short.
    order = np.argsort(-rates)
    fastest = rates[order][np.searchsorted(np.cumsum(np.diff(ts, append=T)[order]), _BRIEF * T)]
    steps = max(_STEPS_PER_TIME_SCALE * fastest * T, _FEWEST_STEPS)
    return Pace(fastest, T / steps, _marks(system, ts, states, T, fastest), states, slides)


def _marks(system: System, ts: NDArray, states: NDArray, T: float, usual: float) -> NDArray:
    """Start from the breaks, and halve each step in which the time changes a rate too much."""
    breaks = np.concatenate([[0.0], system.breaks(T), [T]])
    marks = breaks
    while True:
        spans, at = np.diff(marks), states[np.searchsorted(ts, marks[:-1], side="right") - 1]
        ends = marks[:-1], np.nextafter(marks[1:], 0)
        first, last = (np.nan_to_num(system.rates(at, t), posinf=0, neginf=0) for t in ends)
        piece = np.searchsorted(breaks, marks[:-1], side="right") - 1
        totals = np.zeros((len(breaks), first.shape[1]))
        np.add.at(totals, piece, np.abs(first + last) / 2 * spans[:, None])
        uneven = (np.abs(last - first) * spans[:, None] > _UNEVEN * totals[piece]).any(axis=1)
        fastest = np.maximum(*(fastest_rates(system, t, at) for t in ends))
        fast = (fastest > 2 * usual) & (_STEPS_PER_TIME_SCALE * fastest * spans > 1)
        if not (halved := (uneven | fast) & (spans > 100 * CLOSE * T)).any():
            return marks
        if len(marks) > 2_000_000:
            raise ValueError(f"The rates change too quickly for a Langevin run up to t={T:g}.")
        marks = np.sort(np.append(marks, (marks[:-1] + spans / 2)[halved]))
