"""Two tests for chaos: what a model settles on as a parameter moves, and how fast errors grow."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import non_negative, positive
from .._names import column_of, frame, species_of
from .._progress import Progress, tracked
from ..solvers.adaptive import Model, Solution, derivatives, solve
from ..solvers.results import SolverError
from ._families import TOO_FEW, member
from ._linear import jacobians
from ._steady import require_smooth, require_steady
from .cycles import peaks

_NUDGE = 1e-7  # against the size of each population
_RTOL = 1e-11
_E_FOLDS = 4.0  # growth or decay in one round: much more, and a nudge is lost in rounding
_STIFF = 1e5  # e-folds in the whole time: a decay faster than this would need too many rounds


class BifurcationDiagram(NamedTuple):
    """The dots of a diagram: at the parameter ``values[i]`` there is a peak of ``heights[i]``."""

    values: NDArray[np.float64]
    heights: NDArray[np.float64]

    def to_frame(self) -> Any:
        """Return the heights as a pandas DataFrame, indexed by the parameter's values."""
        return frame(self.heights[:, None], ["height"], value=self.values)


def bifurcation_diagram(
    make_model: Callable[[float], Model],
    values: ArrayLike,
    start: ArrayLike | Mapping[str, float],
    *,
    species: int | str = 0,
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
    start : array_like or dict
        Where every run begins. A model may have attractors that this start does not reach.
    species : int or str
        The name of the population, or its column from 0.
    transient, T : float
        The time that is thrown away, and the time after it that is watched. Near a bifurcation
        a run settles slowly, and too short a transient smears the dots.

    Returns
    -------
    BifurcationDiagram
        ``values, heights``, ready to plot as dots. A run with no peak in the time watched, such
        as one that has come to rest, gives one dot at its last level.

    Warns
    -----
    RuntimeWarning
        If a run has no peak in the time watched, although some population is growing fast.
    """
    transient, T = non_negative("transient", transient), positive("T", T)
    settings = np.asarray(values, dtype=float)
    if settings.ndim != 1 or not settings.size:
        raise ValueError(f"values must be a sequence of one or more numbers, not {values!r}")
    columns, restless = [], []
    for value in tracked(settings.tolist(), "values"):
        try:
            run = solve(member(make_model, value), start, transient + T)
        except SolverError as error:
            raise SolverError(f"At the value {value:g}: {error}") from None
        column = column_of(species, species_of(run.model), run.states.shape[1])
        heights = peaks(run, column, after=transient).heights
        columns.append(heights if len(heights) else run.states[-1:, column])
        if not len(heights) and _is_growing(run, transient):
            restless.append(f"{value:g}")
    if restless:
        warnings.warn(
            f"At the value {', '.join(restless[:5])}{', ...' * (len(restless) > 5)} the run has no "
            "peak in the time watched, but it is not at rest either, so its dot means little. "
            "Raise transient and T.",
            RuntimeWarning,
            stacklevel=2,
        )
    return BifurcationDiagram(np.repeat(settings, list(map(len, columns))), np.concatenate(columns))


def _is_growing(run: Solution, after: float) -> bool:
    """Whether some population has more than doubled since that time, or is rising out of sight."""
    late, end = np.vstack([run(after), run.states[run.ts > after]]), run.states[-1]
    doubled = (late > 0).all(axis=0) & (end > 2 * late.min(axis=0)) & (end == late.max(axis=0))
    hidden = (end > 0) & (end < TOO_FEW) & (derivatives(run.model, end, run.ts[-1]) > 0)
    return bool((doubled | hidden).any())


def lyapunov_exponents(
    model: Model,
    start: ArrayLike | Mapping[str, float],
    *,
    transient: float = 1000.0,
    T: float = 5000.0,
) -> NDArray[np.float64]:
    """Estimate the mean rates at which small errors grow along an orbit, by Benettin's method.

    A small box is carried along the orbit. After each round its stretch is noted, and it is made
    square and small again. In a stiff model some sides collapse at once, and their exponents are
    the mean eigenvalues of the Jacobian.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time.
    start : array_like or dict
        The populations at time 0.
    transient, T : float
        The time that is thrown away, and the time after it that is averaged over. The error
        falls as ``1 / T`` at a fixed point or on a cycle, and as ``1 / sqrt(T)`` in chaos, so
        compare two values of `T` before you trust the sign of a small exponent. A trough that
        is n powers of e deep adds an error of up to ``n / T``.

    Returns
    -------
    ndarray
        One exponent for each species, the largest first. That one is negative at a stable fixed
        point, 0 on a cycle, and positive in chaos.
    """
    require_steady(model, "Lyapunov exponents")
    require_smooth(model, "A Lyapunov exponent")
    transient, T = non_negative("transient", transient), positive("T", T)
    approach = solve(model, start, transient).states
    state, sizes = approach[-1], np.abs(approach).max(axis=0)
    sizes[sizes == 0] = sizes.max() or 1.0
    axes, growth = np.eye(len(state)), np.zeros(len(state))
    remaining, span = T, T / 10_000
    lost, fast = np.zeros(len(state), bool), np.empty(0)
    with Progress("time", T) as progress:
        while remaining > 0:
            span = min(span, remaining)
            run, stretch = _carry(model, state, span, np.maximum(sizes, np.abs(state)))
            # Each population is measured against its own size, so that its units do not matter.
            box = (stretch * sizes / sizes[:, None]) @ axes
            new_axes, e_folds = _squared(box)
            if len(fast) or span * _STIFF <= 2 * _E_FOLDS * T:  # stiffness forces short rounds
                fast = _fast_decay(run, 1e-4 * sizes, _STIFF / T)
            slow = len(state) - len(fast)
            if len(fast):  # these sides go last, where their noise cannot spoil the others
                collapsed = np.argsort(np.argsort(e_folds)) < len(fast)
                new_axes, e_folds = _squared(box[:, np.argsort(collapsed, kind="stable")])
                e_folds[slow:] = fast * span
            most = np.abs(e_folds[:slow]).max(initial=0)
            if most <= 2 * _E_FOLDS:
                lost |= (state > 0) & (state < TOO_FEW)
                state, axes = run.states[-1], new_axes
                growth, remaining = growth + e_folds, remaining - span
            elif span < 1e-12 * T:
                raise SolverError(f"The model is not smooth near {state}, so it has no exponents.")
            if (state[lost] > 1e3 * TOO_FEW).any():
                raise SolverError(
                    f"A population returns from below {TOO_FEW:g}: too few to follow."
                )
            span *= _E_FOLDS / max(most, _E_FOLDS / 1.5)
            progress(T - remaining)
    return np.sort(growth / T)[::-1]


def _carry(model: Model, state: NDArray, span: float, sizes: NDArray) -> tuple[Solution, NDArray]:
    """Return the run for a time `span`, and the derivatives of its end by its start."""
    nudges, atol = _NUDGE * sizes, 1e-5 * _RTOL * sizes.min()
    starts = [state, *(state + np.diag(nudges))]
    run, *nudged = (solve(model, x, span, rtol=_RTOL, atol=atol) for x in starts)
    return run, np.transpose([one.states[-1] - run.states[-1] for one in nudged]) / nudges


def _squared(box: NDArray) -> tuple[NDArray, NDArray]:
    """Return axes at right angles, and the logarithm of the box's length along each."""
    axes, sides = np.linalg.qr(box)
    lengths = np.abs(sides.diagonal())
    # QR rounds a tiny entry to 1e-16. That error would grow with a species as it leaves a deep
    # trough, so the axes that have not collapsed are worked out again, one row at a time.
    kept = int(np.cumprod(lengths > np.exp(-2 * _E_FOLDS)).sum())
    axes[:, :kept] = box[:, :kept] @ np.linalg.inv(sides[:kept, :kept])
    return axes, np.log(np.maximum(lengths, 1e-300))


def _fast_decay(run: Solution, floor: NDArray, least: float) -> NDArray:
    """The mean of each rate of decay that is above `least`, and far above the other rates."""
    eigenvalues = np.sort(np.linalg.eigvals(np.nan_to_num(jacobians(run.model, run.states, floor))))
    rates, sizes = -eigenvalues.real, np.abs(eigenvalues)
    for fast in range(rates.shape[1], 0, -1):
        if rates[:, fast - 1].min() > max(least, 100 * sizes[:, fast:].max(initial=0)):
            return -np.trapezoid(rates[:, :fast], run.ts, axis=0)[::-1] / run.ts[-1]
    return np.empty(0)
