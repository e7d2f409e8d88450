"""What an ecosystem's random solvers return, and how they complain."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._names import frame, pick
from ..solvers.results import SolverError


class EventError(SolverError, ValueError):
    """An event asked for something impossible, such as a negative number of animals."""


class EventWarning(RuntimeWarning):
    """A result was found, but something about the events needs a second look."""


class _Columns(NamedTuple):
    ts: NDArray[np.float64]
    counts: NDArray[np.int64]
    events: NDArray[np.int64]


class Run(_Columns):
    """One random run, with a row for the start and a row for each event or intervention.

    It unpacks as ``ts, counts, events``, and ``run["B"]`` is one column of `counts`.

    Attributes
    ----------
    ts : ndarray
        The times.
    counts : ndarray
        ``counts[i, s]`` is the number of species s from ``ts[i]`` until the next event.
    events : ndarray
        The place in the ecosystem's list of the event that led to each row, and -1 for the start.
        The interventions are numbered after the events.
    """

    species: tuple[str, ...] = ()

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return pick(self.counts, key, self.species)
        return super().__getitem__(key)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame of the counts, with a row for each time."""
        return frame(self.counts, self.species, t=self.ts)


@dataclass(frozen=True, eq=False)
class Runs:
    """Many random runs, read at the same times. ``runs["B"]`` is indexed by ``[run, time]``.

    Attributes
    ----------
    species : tuple of str
        The names, in the order of the last axis.
    ts : ndarray
        The times.
    counts : ndarray
        Indexed by ``[run, time, species]``. It is ``nan`` after a run has met a cap.
    extinction : ndarray
        Indexed by ``[run, species]``: when that species first fell to 0. It is ``inf`` if it had
        not when the run ended, and ``nan`` if a cap came first. It is 0 for a species that starts
        at 0 and can never appear.
    """

    species: tuple[str, ...]
    ts: NDArray[np.float64] = field(repr=False)
    counts: NDArray[np.float64] = field(repr=False)
    extinction: NDArray[np.float64] = field(repr=False)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return pick(self.counts, name, self.species)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame of the counts, with a row for each run and time."""
        return frame(self.counts, self.species, run=range(len(self.counts)), t=self.ts)
