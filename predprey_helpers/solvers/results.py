"""What the solvers return."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._named import ByName

Ending: TypeAlias = Literal["steps", "bunnies extinct", "foxes extinct", "cap"]


class CapWarning(RuntimeWarning):
    """A run was stopped at a cap before it reached its own end."""


class SolverError(RuntimeError):
    """A solution blew up, or needed more steps than were allowed."""


class _Columns(NamedTuple):
    ts: NDArray[np.float64]
    B: NDArray
    F: NDArray


class Trajectory(ByName, _Columns):
    """Bunnies ``B[i]`` and foxes ``F[i]`` at time ``ts[i]``. Unpacks as ``ts, B, F``."""

    __slots__ = ()

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each time."""
        return self._frame(t=self.ts)


@dataclass(frozen=True, eq=False)
class Ensemble(ByName):
    """Many random runs, read at the same times. Arrays of starts add their axes in front.

    Attributes
    ----------
    ts : ndarray
        The times.
    B : ndarray
        ``B[r, i]`` is the number of bunnies in run r at time ``ts[i]``, or ``nan`` past a cap.
    F : ndarray
        The same for the foxes.
    extinction : ndarray
        When each run lost a species: ``inf`` if it had not by the last time, ``nan`` if capped.
    """

    ts: NDArray[np.float64]
    B: NDArray[np.float64]
    F: NDArray[np.float64]
    extinction: NDArray[np.float64]

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each run and time, and for each start."""
        *starts, runs = self.extinction.shape
        axes = {"start": range(int(np.prod(starts)))} if starts else {}
        return self._frame(**axes, run=range(runs), t=self.ts)


@dataclass(frozen=True, eq=False)
class GridRun(ByName):
    """A run of the grid world. Index 0 is the start, and index i the state after step i.

    Attributes
    ----------
    B : ndarray
        The number of bunnies.
    F : ndarray
        The number of foxes.
    frames : ndarray or None
        A picture of the grid for each step, if asked for. A cell is 0 when empty, 1 with
        bunnies, 2 with foxes and 3 with both.
    ending : {"steps", "bunnies extinct", "foxes extinct", "cap"}
        Why the run stopped.
    """

    B: NDArray[np.int64]
    F: NDArray[np.int64]
    frames: NDArray[np.uint8] | None
    ending: Ending

    @property
    def ts(self) -> NDArray[np.int64]:
        """The step numbers, from 0."""
        return np.arange(len(self.B))

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each step."""
        return self._frame(t=self.ts)
