"""The peaks of a population, and the cycle that a model settles on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, non_negative, positive
from ..solvers.adaptive import Model, Solution, derivatives, solve
from ._steady import require_steady

_RIPPLE = 1e-6  # a rise this small, against the population's largest value, is solver noise
_REFINEMENTS = 6
_MOST_LOOPS = 16  # peaks in one period
_CLOSED = 1e-8  # the gap that an orbit may leave, against its width
_NUDGE = 1e-3
_RTOL = 1e-11


class NoCycleError(ValueError):
    """A run did not settle on a limit cycle. The message says what it did."""


class Peaks(NamedTuple):
    """A population has a peak of ``heights[i]`` at time ``ts[i]``."""

    ts: NDArray[np.float64]
    heights: NDArray[np.float64]


class LimitCycle(NamedTuple):
    """A closed orbit that attracts its neighbours.

    Attributes
    ----------
    period : float
        The time of one round.
    solution : Solution
        One round, from 0 to `period`. It starts at the highest peak of the first species.
    """

    period: float
    solution: Solution


def peaks(solution: Solution, species: int = 0, *, after: float = 0.0) -> Peaks:
    """Find the local maxima of a population, where its rate of change falls through 0.

    Parameters
    ----------
    solution : Solution
        From `solve`.
    species : int
        The column of the population, from 0.
    after : float
        Leave out the peaks before this time, such as those of a transient.

    Returns
    -------
    Peaks
        ``ts, heights``, in order of time. Ripples of under a millionth of the population's
        largest value are left out, so a run that has come to rest has no peaks. A peak at
        the very start or end of the run may be missed.
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"solution must be what solve returns, not a {type(solution).__name__}")
    species, after = count("species", species), non_negative("after", after)
    ts, states = solution.ts, solution.states
    if species >= states.shape[1]:
        raise ValueError(f"species counts from 0 to {states.shape[1] - 1}, so cannot be {species}")
    slopes = derivatives(solution.model, states, ts)[:, species]
    rows = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
    if not len(rows):
        return Peaks(np.empty(0), np.empty(0))
    x = states[:, species]
    troughs = np.minimum.reduceat(x[: rows[-1] + 1], np.append(0, rows[:-1] + 1))
    late = ts[rows + 1] >= after
    rows, troughs = rows[late], troughs[late]
    times = _turning_times(
        solution, species, ts[rows], ts[rows + 1], slopes[rows], slopes[rows + 1]
    )
    heights = solution(times)[:, species]
    real = (heights - troughs > _RIPPLE * np.abs(x).max()) & (times >= after)
    return Peaks(times[real], heights[real])


def _turning_times(
    solution: Solution, species: int, left: NDArray, right: NDArray, rise: NDArray, fall: NDArray
) -> NDArray:
    """Find the zero of the slope in each bracket by the secant method, all brackets at once."""
    old, new, old_slope, slope = left, right, rise, fall
    for _ in range(_REFINEMENTS):
        change = slope - old_slope
        shift = np.divide(slope * (new - old), change, out=np.zeros_like(new), where=change != 0)
        old, old_slope, new = new, slope, np.clip(new - shift, left, right)
        slope = derivatives(solution.model, solution(new), new)[:, species]
    return new


def limit_cycle(model: Model, start: ArrayLike, *, max_time: float = 100_000.0) -> LimitCycle:
    """Run a model until its orbit closes, and return one round of that orbit.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time, and its first species must take part in the
        cycle, with at most 16 peaks a round.
    start : array_like
        The populations at time 0. They need not be near the cycle.
    max_time : float
        The cap on the time spent waiting for the orbit to close.

    Returns
    -------
    LimitCycle

    Raises
    ------
    NoCycleError
        If the run comes to rest, does not repeat by `max_time`, or is on a neutral cycle, as
        every orbit of the Lotka-Volterra model is.
    """
    require_steady(model, "limit cycle")
    max_time = positive("max_time", max_time)
    state, period, width = _closed_orbit(model, start, max_time)
    nudged = state.copy()
    nudged[0] += _NUDGE * width[0]
    again, _, _ = _closed_orbit(model, nudged, max_time)
    if abs(again[0] - state[0]) > _NUDGE * width[0] / 10:
        raise NoCycleError(
            f"The orbit closes, with period {period:.6g}, but a nudged run does not come back to "
            "it. It is a neutral cycle, not a limit cycle."
        )
    return LimitCycle(period, solve(model, state, period, rtol=_RTOL))


def _closed_orbit(
    model: Model, state: ArrayLike, max_time: float
) -> tuple[NDArray, float, NDArray]:
    """Return the state at the highest peak, the period, and the range of each species."""
    elapsed, span = 0.0, 50.0
    while elapsed < max_time:
        span = min(span, max_time - elapsed)
        run = solve(model, state, span, rtol=_RTOL)
        times = peaks(run).ts
        if orbit := _last_round(run, times):
            return orbit
        state = run.states[-1]
        if (np.ptp(run.states, axis=0) <= _RIPPLE * np.abs(state).max()).all() and span > 1000:
            where = ", ".join(f"{x:.4g}" for x in state)
            raise NoCycleError(f"There is no cycle: the run comes to rest at ({where}).")
        elapsed += span
        if len(times) < 4 * _MOST_LOOPS:
            span *= 2
    raise NoCycleError(
        f"The orbit has not closed by max_time={max_time:g}. It may be chaotic, or be settling "
        "very slowly, as it does near a bifurcation."
    )


def _last_round(run: Solution, times: NDArray) -> tuple[NDArray, float, NDArray] | None:
    times = times[-_MOST_LOOPS - 1 :]
    if len(times) < 2:
        return None
    tops = run(times)
    width = np.ptp(run.states[run.ts >= times[-2]], axis=0)
    # The second term lets a species that is dying out, or is constant, count as repeating.
    gaps = (np.abs(tops[-2::-1] - tops[-1]) / (width + 1e-3 * width.max())).max(axis=1)
    if not gaps.min() < _CLOSED:
        return None
    # An orbit that closes in from alternate sides repeats after two rounds sooner than after one.
    loops = 1 + int(np.argmax(gaps < 1000 * _CLOSED))
    if gaps[loops - 1] >= _CLOSED:
        return None
    highest = tops[-loops:][np.argmax(tops[-loops:, 0])]
    return highest, float(times[-1] - times[-1 - loops]), width
