"""Two tests for chaos: what a model settles on as a parameter moves, and how fast errors grow."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import non_negative, positive
from .._progress import Progress, tracked
from ..solvers.adaptive import Model, solve
from ..solvers.results import SolverError
from ._families import member
from ._steady import require_steady
from .cycles import peaks

_NUDGE = 1e-7  # against the size of each population
_RTOL = 1e-11
_E_FOLDS = 4.0  # growth or decay in one round: much more, and a nudge is lost in rounding


class BifurcationDiagram(NamedTuple):
    """The dots of a diagram: at the parameter ``values[i]`` there is a peak of ``heights[i]``."""

    values: NDArray[np.float64]
    heights: NDArray[np.float64]


def bifurcation_diagram(
    make_model: Callable[[float], Model],
    values: ArrayLike,
    start: ArrayLike,
    *,
    species: int = 0,
    transient: float = 1000.0,
    T: float = 1000.0,
) -> BifurcationDiagram:
    """Collect the late peaks of one population, for each value of a parameter.

    Parameters
    ----------
    make_model : callable
        ``make_model(value)`` returns a model for `solve`: for example `ThreeSpecies`, or
        ``lambda k: SaturatingPredator(k=k)``.
    values : array_like
        The values of the parameter.
    start : array_like
        Where every run begins. A model may have attractors that this start does not reach.
    species : int
        The column of the population, from 0.
    transient, T : float
        The time that is thrown away, and the time after it that is watched. Near a bifurcation
        a run settles slowly, and too short a transient smears the dots.

    Returns
    -------
    BifurcationDiagram
        ``values, heights``, ready to plot as dots. A run with no peak in the time watched, such
        as one that has come to rest, gives one dot at its last level.
    """
    transient, T = non_negative("transient", transient), positive("T", T)
    settings = np.asarray(values, dtype=float)
    if settings.ndim != 1 or not settings.size:
        raise ValueError(f"values must be a sequence of one or more numbers, not {values!r}")
    columns = []
    for value in tracked(settings.tolist(), "values"):
        try:
            run = solve(member(make_model, value), start, transient + T)
        except SolverError as error:
            raise SolverError(f"At the value {value:g}: {error}") from None
        heights = peaks(run, species, after=transient).heights
        columns.append(heights if len(heights) else run.states[-1:, int(species)])
    return BifurcationDiagram(np.repeat(settings, list(map(len, columns))), np.concatenate(columns))


def lyapunov_exponents(
    model: Model, start: ArrayLike, *, transient: float = 1000.0, T: float = 5000.0
) -> NDArray[np.float64]:
    """Estimate the mean rates at which small errors grow along an orbit, by Benettin's method.

    A small box is carried along the orbit. After each round its stretch is noted, and it is made
    square and small again.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time.
    start : array_like
        The populations at time 0.
    transient, T : float
        The time that is thrown away, and the time after it that is averaged over. The error
        falls as ``1 / T`` at a fixed point or on a cycle, and as ``1 / sqrt(T)`` in chaos, so
        compare two values of `T` before you trust the sign of a small exponent.

    Returns
    -------
    ndarray
        One exponent for each species, the largest first. That one is negative at a stable fixed
        point, 0 on a cycle, and positive in chaos.
    """
    require_steady(model, "Lyapunov exponents")
    transient, T = non_negative("transient", transient), positive("T", T)
    approach = solve(model, start, transient).states
    state, sizes = approach[-1], np.abs(approach).max(axis=0)
    sizes[sizes == 0] = sizes.max() or 1.0
    axes, growth = np.eye(len(state)), np.zeros(len(state))
    remaining, span = T, T / 10_000
    with Progress("time", T) as progress:
        while remaining > 0:
            span = min(span, remaining)
            end, stretch = _carry(model, state, span, np.maximum(sizes, np.abs(state)))
            # Each population is measured against its own size, so that its units do not matter.
            new_axes, sides = np.linalg.qr((stretch * sizes / sizes[:, None]) @ axes)
            e_folds = np.log(np.maximum(np.abs(sides.diagonal()), 1e-300))
            most = np.abs(e_folds).max()
            if most <= 2 * _E_FOLDS:
                state, axes, growth, remaining = end, new_axes, growth + e_folds, remaining - span
            elif span < 1e-12 * T:
                raise SolverError(f"The model is not smooth near {state}, so it has no exponents.")
            span *= _E_FOLDS / max(most, _E_FOLDS / 1.5)
            progress(T - remaining)
    return np.sort(growth / T)[::-1]


def _carry(model: Model, state: NDArray, span: float, sizes: NDArray) -> tuple[NDArray, NDArray]:
    """Return the state a time `span` later, and its derivatives by the state now."""
    nudges, atol = _NUDGE * sizes, 1e-5 * _RTOL * sizes.min()
    starts = [state, *(state + np.diag(nudges))]
    ends = np.array([solve(model, x, span, rtol=_RTOL, atol=atol).states[-1] for x in starts])
    return ends[0], (ends[1:] - ends[0]).T / nudges
