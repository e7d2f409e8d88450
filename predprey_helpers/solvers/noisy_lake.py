"""The lake in random iterations, under a cap on the bass and a manager's hand."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, generator, non_negative, positive, require_memory
from .._names import in_order, species_of
from .._progress import tracked
from ..models.lake import Lake
from ._named import ByName
from ._stepping import compiled_equations
from .adaptive import Model, derivatives
from .results import SolverError


class _Columns(NamedTuple):
    x: NDArray[np.float64]
    y: NDArray[np.float64]


class LakeRuns(ByName, _Columns):
    """Crayfish ``x[r, i]`` and bass ``y[r, i]`` in run r, after iteration i + 1.

    The start is left out: it may lie above the cap, and would distort a statistic of the run.
    """

    __slots__ = ()
    species = ("x", "y")

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each run and iteration."""
        runs, iterations = self.x.shape
        return self._frame(run=range(runs), iteration=range(1, iterations + 1))


def run_lake(
    model: Model | None = None,
    iterations: int = 100,
    rng: Seed = None,
    *,
    runs: int = 1,
    start: ArrayLike = (0.72, 0.34),
    dt: float = 1.0,
    noise: float = 0.02,
    cap: ArrayLike | None = None,
    crayfish_removed: ArrayLike = 0.0,
    bass_added: ArrayLike = 0.0,
) -> LakeRuns:
    """Run independent copies of a noisy lake.

    An iteration takes one Euler step, adds normal noise to each species, cuts the bass down to the
    cap, and raises a negative population to 0. The manager acts last, so added bass stand above
    the cap until the next iteration.

    Parameters
    ----------
    model : parameter set or callable, optional
        Any model of two species, prey first, as in `solve`. The default is ``Lake()``.
    iterations : int
        The length of a run.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. One seed gives the same noise under any cap and management.
    runs : int
        The number of runs.
    start : array_like
        The crayfish and the bass before the first iteration.
    dt : float
        The Euler step. The noise of an iteration does not depend on it.
    noise : float
        The standard deviation of the noise.
    cap : float or array_like, optional
        The most bass that the lake supports: one number, or one for each iteration. Infinity or
        None is no cap.
    crayfish_removed, bass_added : float or array_like
        The management: one number, or one for each iteration.

    Raises
    ------
    SolverError
        If a run blows up.
    """
    model = Lake() if model is None else model
    iterations, runs = count("iterations", iterations, least=1), count("runs", runs, least=1)
    dt, noise = positive("dt", dt), non_negative("noise", noise)
    require_memory(
        16.0 * runs * (iterations + 8) + 24.0 * iterations,
        f"{runs:,} runs of {iterations:,} iterations",
        "Lower one of these.",
    )
    caps = _schedule("cap", np.inf if cap is None else cap, iterations, finite=False)
    removed = _schedule("crayfish_removed", crayfish_removed, iterations)
    added = _schedule("bass_added", bass_added, iterations)
    if (equations := compiled_equations(model)) and equations.intervention_times(np.inf):
        raise ValueError(
            "run_lake cannot apply an Intervention. Use the ecosystem's own method langevin."
        )
    first = np.asarray(in_order("start", start, species_of(model)))
    if first.shape != (2,):
        raise ValueError(f"start must be two numbers, the crayfish and the bass, not {start!r}")
    states = np.tile([non_negative("start", value) for value in first], (runs, 1))
    rng = generator(rng)

    x, y = np.empty((2, runs, iterations))
    for i in tracked(range(iterations), "iterations"):
        with np.errstate(over="ignore", invalid="ignore"):
            states += dt * derivatives(model, states, i * dt) + rng.normal(0, noise, states.shape)
        if not np.isfinite(states).all():
            raise SolverError(f"A run blew up in iteration {i + 1}. Check the model, or lower dt.")
        x[:, i] = states[:, 0] = np.maximum(states[:, 0] - removed[i], 0)
        y[:, i] = states[:, 1] = np.clip(states[:, 1], 0, caps[i]) + added[i]
    return LakeRuns(x, y)


def _schedule(name: str, given: ArrayLike, iterations: int, finite: bool = True) -> NDArray:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be a number, or one for each iteration, not {given!r}")
    if values.shape not in ((), (iterations,)):
        raise ValueError(
            f"{name} must be one number, or {iterations} of them, one for each iteration. "
            f"It has the shape {values.shape}."
        )
    bad = ~(values >= 0) | (finite & np.isinf(values))
    if bad.any():
        raise ValueError(f"{name} must be {'finite and ' * finite}at least 0, not {values[bad][0]}")
    return np.broadcast_to(values, iterations)
