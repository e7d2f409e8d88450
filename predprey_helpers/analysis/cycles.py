"""The peaks of a population, and the cycle that a model settles on."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import non_negative, positive
from .._names import column_of, frame, species_of
from ..solvers.adaptive import Model, Solution, derivatives, solve
from ..solvers.results import SolverError
from ._families import TOO_FEW
from ._steady import changes_with_time, require_steady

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

    def to_frame(self) -> Any:
        """Return the heights as a pandas DataFrame, indexed by time."""
        return frame(self.heights[:, None], ["height"], t=self.ts)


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


def peaks(solution: Solution, species: int | str = 0, *, after: float = 0.0) -> Peaks:
    """Find the local maxima of a population, including those at a switch or an intervention.

    Parameters
    ----------
    solution : Solution
        From `solve`.
    species : int or str
        The name of the population, or its column from 0.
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
    after, ts, states = non_negative("after", after), solution.ts, solution.states
    column = column_of(species, species_of(solution.model), states.shape[1])

    def slope(times: NDArray, states: NDArray | None = None) -> NDArray:
        states = solution(times) if states is None else states
        return derivatives(solution.model, states, times)[:, column]

    slopes, ends = slope(ts, states), np.maximum(np.nextafter(ts[1:], 0), ts[:-1])
    # A rate may switch at the end of a step, so read it just before.
    last = slope(ends, states[1:]) if changes_with_time(solution.model) else slopes[1:]
    steps = np.flatnonzero((slopes[:-1] > 0) & (last <= 0) & (ends >= after) & (ends > ts[:-1]))
    turns = _zeros(slope, ts[steps], ends[steps], slopes[steps], last[steps])
    # The values decide, because they also show a jump, and a stiff model's slopes are noisy.
    times = np.insert(ts, steps + 1, turns)
    x = np.insert(states[:, column], steps + 1, solution(turns)[:, column])
    tops = _tops(x, _RIPPLE * np.abs(x).max())
    tops = tops[times[tops] >= after]
    return Peaks(times[tops], x[tops])


def _tops(x: NDArray, ripple: float) -> NDArray:
    """The places of the maxima to which x rises, and from which it falls, by more than `ripple`."""
    rising = np.diff(x) > 0
    turns = np.append(np.flatnonzero(rising[:-1] != rising[1:]) + 1, len(x) - 1)
    tops, top, low = [], None, x[0]
    for i, value in zip(turns.tolist(), x[turns].tolist(), strict=True):
        if top is None:
            top, low = i if value > low + ripple else None, min(low, value)
        elif value > x[top]:
            top = i
        elif value < x[top] - ripple:
            tops.append(top)
            top, low = None, value
    return np.array(tops, int)


def _zeros(
    f: Callable[[NDArray], NDArray], left: NDArray, right: NDArray, first: NDArray, last: NDArray
) -> NDArray:
    """Find the zero of f in each bracket by the secant method, from its values at the two ends."""
    old, new, old_value, value = left, right, first, last
    for _ in range(_REFINEMENTS * bool(len(left))):
        change = value - old_value
        shift = np.divide(value * (new - old), change, out=np.zeros_like(new), where=change != 0)
        old, old_value, new = new, value, np.clip(new - shift, left, right)
        value = f(new)
    return new


def limit_cycle(
    model: Model, start: ArrayLike | Mapping[str, float], *, max_time: float = 100_000.0
) -> LimitCycle:
    """Run a model until its orbit closes, and return one round of that orbit.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time, and its first species must take part in the
        cycle, with at most 16 peaks a round.
    start : array_like or dict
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


def _closed_orbit(model: Model, state: Any, max_time: float) -> tuple[NDArray, float, NDArray]:
    """Return the state at the highest peak, the period, and the range of each species."""
    elapsed, span = 0.0, 50.0
    while elapsed < max_time:
        span = min(span, max_time - elapsed)
        run = solve(model, state, span, rtol=_RTOL)
        times = _crossings(run)
        if orbit := _last_round(run, times):
            return orbit
        if span > 1000 and _is_at_rest(run):
            where = ", ".join(f"{x:.4g}" for x in run.states[-1] * (abs(run.states[-1]) > TOO_FEW))
            raise NoCycleError(f"There is no cycle: the run comes to rest at ({where}).")
        lost = (np.abs(run.states) < TOO_FEW).sum(axis=1)
        state = run.states[lost == lost.min()][-1]
        elapsed += span
        if len(times) < 4 * _MOST_LOOPS:
            span *= 2
    raise NoCycleError(
        f"The orbit has not closed by max_time={max_time:g}. It may be chaotic, or be settling "
        "very slowly, as it does near a bifurcation."
    )


def _is_at_rest(run: Solution) -> bool:
    """Whether nothing has moved of late, and no scarce species is on its way back."""
    T, state = run.ts[-1], run.states[-1]
    late = np.vstack([run(T / 2), run.states[run.ts > T / 2]])
    little = _RIPPLE * abs(state).max() + TOO_FEW
    returning = (state > 0) & (state < little) & (derivatives(run.model, state) * T > state)
    return bool((np.ptp(late, axis=0) <= little).all() and not returning.any())


def _crossings(run: Solution) -> NDArray:
    """The times at which the first species falls through the middle of its late range.

    These mark the rounds better than its peaks do. On a wide cycle the prey waits at its capacity
    for its predator, and the peak could be anywhere on that plateau.
    """
    ts, x = run.ts, run.states[:, 0]
    late = x[ts >= ts[-1] / 2]
    if np.ptp(late) <= _RIPPLE * np.abs(x).max():
        return np.empty(0)
    level = (late.min() + late.max()) / 2
    steps = np.flatnonzero((x[:-1] > level) & (x[1:] <= level))
    ends = ts[steps], ts[steps + 1], x[steps] - level, x[steps + 1] - level
    return _zeros(lambda times: run(times)[:, 0] - level, *ends)


def _last_round(run: Solution, times: NDArray) -> tuple[NDArray, float, NDArray] | None:
    times = times[-_MOST_LOOPS - 1 :]
    if len(times) < 2:
        return None
    marks = run(times)
    earlier, last = marks[-2::-1], marks[-1]
    width = np.ptp(run.states[run.ts >= times[-2]], axis=0)
    # The second term lets a species that is dying out, or is constant, count as repeating.
    scale = width + 1e-3 * width.max()
    # Any other must repeat in proportion too, since a trough lasts longer the deeper it is.
    dying = (last < earlier) & (width < 1e-3 * width.max())
    scale = np.where((run.states > 0).all(axis=0) & ~dying, np.minimum(scale, 100 * last), scale)
    gaps = (np.abs(earlier - last) / scale).max(axis=1)
    if not gaps.min() < _CLOSED:
        return None
    # An orbit that closes in from alternate sides repeats after two rounds sooner than after one.
    loops = 1 + int(np.argmax(gaps < 1000 * _CLOSED))
    if gaps[loops - 1] >= _CLOSED:
        return None
    ts, heights = peaks(run, after=times[-1 - loops])
    if not len(ts):
        return None
    highest = run(ts[heights.argmax()])
    if ((highest > 0) & (highest < TOO_FEW) & (width > 1e-3 * width.max())).any():
        raise SolverError(f"On this cycle a population falls below {TOO_FEW:g}, too few to record.")
    return highest, float(times[-1] - times[-1 - loops]), width
