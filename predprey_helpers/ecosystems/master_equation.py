"""The exact law of a small ecosystem: the chance of every state, from the master equation."""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._names import column_of, frame, pick
from .._progress import Progress
from ..solvers.results import CapWarning
from ._extinction import Stops
from ._faults import bad_rate, below_zero, fault_after_event
from ._network import System

MOST_STATES = 250_000
_MOST_WORK = 4e10  # multiplications
_NEGLIGIBLE, _NOTICEABLE = 1e-10, 1e-6  # shares of the probability that pass the caps
_FIRST_CAP = 32


@dataclass(frozen=True, eq=False)
class Law:
    """The chance of every state at each time. ``law["B"]`` is one column of `mean`.

    Attributes
    ----------
    species : tuple of str
        The names, in the order of the columns of `states`.
    ts : ndarray
        The times.
    states : ndarray
        A row for each state that can be reached.
    probabilities : ndarray
        Indexed by ``[time, state]``.
    missing : ndarray
        For each time, the chance that a count has passed its cap. It is left out of the rest.
    """

    species: tuple[str, ...]
    ts: NDArray[np.float64] = field(repr=False)
    states: NDArray[np.int64] = field(repr=False)
    probabilities: NDArray[np.float64] = field(repr=False)
    missing: NDArray[np.float64] = field(repr=False)

    @property
    def mean(self) -> NDArray[np.float64]:
        """The mean counts, indexed by ``[time, species]``."""
        return self.probabilities @ self.states

    @property
    def sd(self) -> NDArray[np.float64]:
        """The standard deviations, indexed by ``[time, species]``."""
        rows = zip(self.probabilities, self.mean, strict=True)
        return np.sqrt([chances @ (self.states - mean) ** 2 for chances, mean in rows])

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return pick(self.mean, name, self.species)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame of the mean counts, with a row for each time."""
        return frame(self.mean, self.species, t=self.ts)

    def marginal(self, species: str) -> NDArray[np.float64]:
        """Return the chance of each count of one species, indexed by ``[time, count]``."""
        counts = self.states[:, column_of(species, self.species)]
        return np.array([np.bincount(counts, chances) for chances in self.probabilities])


def exact_law(
    system: System, start: NDArray, ts: NDArray, stops: Stops, max_counts: NDArray | None
) -> Law:
    system.require_steady("the master equation")
    if not math.isfinite(ts[-1]):
        raise ValueError("The master equation needs finite times. Take a long one.")
    caps = np.maximum(np.ceil(1.5 * start), _FIRST_CAP) if max_counts is None else max_counts
    if (start > caps).any():
        raise ValueError(f"The start, {system.in_words(start)}, lies beyond max_counts.")
    while True:
        states, flow = _flow(system, start, caps, stops)
        chances = _carry(flow, ts)
        passed = chances[-1, len(states) :]  # by the species whose cap was passed
        if max_counts is not None or passed.sum() < _NEGLIGIBLE:
            break
        caps = np.where(passed >= _NEGLIGIBLE / len(caps), np.ceil(1.6 * caps), caps)
    if passed.sum() > _NOTICEABLE:
        warnings.warn(
            f"By the last time, {system.network.species[passed.argmax()]} may have passed its cap: "
            f"a chance of {passed.sum():.2g} is missing from the law. Raise max_counts.",
            CapWarning,
            stacklevel=3,
        )
    inside, outside = np.split(chances, [len(states)], axis=1)
    # A state may have been listed twice, for the runs that go on and for those that have stopped.
    _, firsts, kinds = np.unique(states, axis=0, return_index=True, return_inverse=True)
    kept, owners = np.sort(firsts), firsts[kinds.ravel()]
    again = np.flatnonzero(owners != np.arange(len(states)))
    inside[:, owners[again]] += inside[:, again]
    return Law(system.network.species, ts, states[kept], inside[:, kept], outside.sum(axis=1))


def _flow(system: System, start: NDArray, caps: NDArray, stops: Stops) -> tuple[NDArray, Any]:
    """The states that can be reached, and the sparse matrix Q of dP/dt = Q P.

    After the states, Q has one more place for each species, where a run goes if it passes that cap.
    """
    from scipy.sparse import coo_array, diags_array

    changes = system.network.changes.astype(np.int64)
    # Each state is followed by whether the run has stopped.
    places = {(*start.astype(np.int64).tolist(), int(stops.at_once.any())): 0}
    newest, pieces = list(places), []
    while newest:
        (states, stopped), first = np.hsplit(np.array(newest), [-1]), len(places) - len(newest)
        rates = np.where(stopped, 0, system.rates(states))
        if len(unsound := states[~((rates >= 0) & np.isfinite(rates)).all(axis=1)]):
            raise bad_rate(system, unsound[0], 0.0) or fault_after_event(system, unsound[0])
        rows, events = np.nonzero(rates)
        after = states[rows] + changes[events]
        if len(negative := np.argwhere(after < 0)):
            i, s = negative[0]
            raise below_zero(system, states[rows[i]], int(events[i]), int(s))
        over, newest = after > caps, []
        targets = over.argmax(axis=1) - len(caps)  # counted from the end
        inside = np.flatnonzero(~over.any(axis=1))
        reached = np.column_stack([after, stops.met(states[rows], after)])[inside]
        for i, state in zip(inside.tolist(), map(tuple, reached.tolist()), strict=True):
            if state not in places:
                places[state] = len(places)
                newest.append(state)
            targets[i] = places[state]
        pieces.append((rates[rows, events], targets, first + rows))
        if len(places) > MOST_STATES:
            raise _too_large(
                f"over {MOST_STATES:,} states, with counts up to {system.in_words(caps)}"
            )
    rates, targets, sources = map(np.concatenate, zip(*pieces, strict=True))
    size = len(places) + len(caps)
    gains = coo_array((rates, (targets % size, sources)), shape=(size, size))
    return np.array(list(places))[:, :-1], (gains - diags_array(gains.sum(axis=0))).tocsr()


def _carry(flow: Any, ts: NDArray) -> NDArray:
    """Solve by uniformisation, which adds only positive terms: no chance can come out below 0.

    One clock ticks at the fastest rate of any state, and at some ticks nothing happens. The law is
    then that after n ticks, averaged over a Poisson number n.
    """
    from scipy.sparse import eye_array
    from scipy.stats import poisson

    size, clock = flow.shape[0], -flow.diagonal().min() or 1.0
    if clock * ts[-1] * (flow.nnz + 10_000) > _MOST_WORK:
        raise _too_large(f"{clock * ts[-1]:,.0f} steps of {size:,} states each")
    tick = (eye_array(size) + flow / clock).tocsr()
    now, chances = np.eye(1, size)[0], np.zeros((len(ts), size))
    with Progress("time", ts[-1]) as progress:
        for row, span in enumerate(np.diff(ts, prepend=0)):
            mean = clock * span
            weights = poisson.pmf(np.arange(int(mean + 8 * math.sqrt(mean)) + 20), mean)
            for n, weight in enumerate(weights / weights.sum()):
                if weight > 1e-18:
                    chances[row] += weight * now
                now = tick @ now
                progress(ts[row] - span * (1 - n / len(weights)))
            now = chances[row]
    return chances


def _too_large(need: str) -> ValueError:
    return ValueError(
        f"This is too large for the master equation: it would need {need}. Use fewer animals or a "
        "shorter time, set max_counts, or estimate the law with simulate."
    )
