"""How much a model's populations depend on its parameters.

The functions here take ``make_model``, which builds a model for `solve` from parameters given by
name. A class such as `ConversionParameters` does that, and so does ``p.replace``, which keeps the
other values of ``p``. For equations of your own::

    def logistic(r, K):
        return lambda t, x: r * x * (1 - x / K)
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import finite, positive, require_memory
from .._progress import tracked
from ..solvers.adaptive import Model, solve
from ..solvers.results import SolverError
from ._families import member

_DIFFERENCE_RTOL = 1e-12  # a difference of two runs keeps only the digits that both have right


@dataclass(frozen=True, eq=False)
class Envelope:
    """Many runs of a model, and the bands that they fill.

    `low`, `high`, `mean` and `sd` each have a row for each time and a column for each species.

    Attributes
    ----------
    ts : ndarray
        The times.
    runs : ndarray
        ``runs[k, i, j]`` is species j at time ``ts[i]`` under the k-th setting.
    """

    ts: NDArray[np.float64]
    runs: NDArray[np.float64]

    @property
    def low(self) -> NDArray[np.float64]:
        """The least value of any run."""
        return self.runs.min(axis=0)

    @property
    def high(self) -> NDArray[np.float64]:
        """The greatest value of any run."""
        return self.runs.max(axis=0)

    @property
    def mean(self) -> NDArray[np.float64]:
        """The mean of the runs."""
        return self.runs.mean(axis=0)

    @property
    def sd(self) -> NDArray[np.float64]:
        """The standard deviation of the runs, with their number as the divisor."""
        return self.runs.std(axis=0)


class SensitivitySummary(NamedTuple):
    """The N values of one parameter's sensitivity functions, boiled down.

    Attributes
    ----------
    L1 : float
        The mean of ``abs(S)``.
    L2 : float
        ``sqrt(sum(S**2)) / N``, for comparison with tables made by the R package FME. It shrinks
        as more times are sampled, so prefer `rms`.
    rms : float
        The root mean square.
    mean, min, max : float
        Those of S, with its sign.
    """

    L1: float
    L2: float
    rms: float
    mean: float
    min: float
    max: float


@dataclass(frozen=True, eq=False)
class LocalSensitivity:
    """The sensitivity functions of a model at one set of parameters.

    Attributes
    ----------
    ts : ndarray
        The times.
    states : ndarray
        The run itself: a row for each time and a column for each species.
    functions : dict of str to ndarray
        For each parameter, its S in the shape of `states`.
    """

    ts: NDArray[np.float64]
    states: NDArray[np.float64]
    functions: dict[str, NDArray[np.float64]]

    def summary(self) -> dict[str, SensitivitySummary]:
        """Summarise each parameter over all times and species, the largest `L1` first."""
        rows = {name: _summarise(S) for name, S in self.functions.items()}
        return dict(sorted(rows.items(), key=lambda row: -row[1].L1))


def parameter_grid(**values: ArrayLike) -> list[dict[str, float]]:
    """List every combination of the values, as settings for `envelope`.

    The last parameter varies fastest. A single number holds a parameter fixed.

    Examples
    --------
    >>> parameter_grid(alpha=[1, 2], beta=0.5)
    [{'alpha': 1.0, 'beta': 0.5}, {'alpha': 2.0, 'beta': 0.5}]
    """
    axes = [[finite(name, v) for v in np.ravel(axis).tolist()] for name, axis in values.items()]
    size = math.prod(map(len, axes))
    if not axes or not size:
        raise ValueError("Give one or more values for each parameter, as in alpha=[0.5, 1.0].")
    require_memory(300 * size, f"A grid of {size:.3g} settings", "Draw a random sample instead.")
    return [dict(zip(values, point, strict=True)) for point in itertools.product(*axes)]


def envelope(
    make_model: Callable[..., Model],
    settings: Iterable[Mapping[str, float]],
    start: ArrayLike,
    times: ArrayLike,
) -> Envelope:
    """Run a model under many settings: a global sensitivity analysis.

    Parameters
    ----------
    make_model : callable
        ``make_model(**setting)`` returns a model for `solve`.
    settings : iterable of dict
        The parameters of each run, from `parameter_grid` or from a sample of your own.
    start : array_like
        The populations at time 0.
    times : array_like
        When to record the populations.

    Returns
    -------
    Envelope
    """
    ts, chosen = _times(times), list(settings)
    if not chosen or not all(isinstance(setting, Mapping) for setting in chosen):
        raise ValueError("settings must be one or more dicts, as parameter_grid returns.")
    shape = len(chosen), len(ts), np.size(start)
    require_memory(8 * math.prod(shape), f"Keeping {shape[0]:,} runs", "Ask for fewer times.")
    runs = np.empty(shape)
    for k, setting in enumerate(tracked(chosen, "runs")):
        runs[k] = _run(make_model, setting, start, ts)
    return Envelope(ts, runs)


def local_sensitivity(
    make_model: Callable[..., Model],
    parameters: Mapping[str, float],
    start: ArrayLike,
    times: ArrayLike,
    *,
    relative: bool = True,
    step: float = 1e-5,
) -> LocalSensitivity:
    """Find ``S = (dv/dp) * p / s`` for each population v and parameter p, by central differences.

    Parameters
    ----------
    make_model : callable
        ``make_model(**parameters)`` returns a model for `solve`.
    parameters : dict
        The parameters to vary, and their values. One whose value is 0 has S = 0.
    start : array_like
        The populations at time 0.
    times : array_like
        When to find S.
    relative : bool
        Whether the scale s is v, so that S is the change in per cent for a change of 1% in p,
        or is 1, so that S has the units of v.
    step : float
        The share by which each parameter is raised and lowered.

    Returns
    -------
    LocalSensitivity

    Raises
    ------
    ValueError
        If `relative` is true and a population is 0 at one of the times.
    """
    ts, step = _times(times), positive("step", step)
    if step >= 1:
        raise ValueError(f"step is a share of each parameter, so must be below 1, not {step:g}")
    if not isinstance(parameters, Mapping) or not parameters:
        raise ValueError(f"parameters must be a dict such as {{'alpha': 1.0}}, not {parameters!r}")
    values = {name: finite(name, value) for name, value in parameters.items()}

    def run(changes: dict[str, float]) -> NDArray:
        return _run(make_model, values | changes, start, ts, rtol=_DIFFERENCE_RTOL, atol=1e-15)

    states = run({})
    if relative and not states.all():
        i, j = np.argwhere(states == 0)[0]
        raise ValueError(
            f"Species {j} is 0 at t={ts[i]:g}, so it has no relative change. Use relative=False."
        )
    functions = {}
    for name, value in values.items():
        change = run({name: value * (1 + step)}) - run({name: value * (1 - step)})
        functions[name] = change / (2 * step) / (states if relative else 1)
    return LocalSensitivity(ts, states, functions)


def _times(times: ArrayLike) -> NDArray[np.float64]:
    ts = np.array(times, dtype=float)
    if ts.ndim != 1 or not ts.size or not (np.isfinite(ts) & (ts >= 0)).all():
        raise ValueError(f"times must be a sequence of finite times from 0 up, not {times!r}")
    return ts


def _run(
    make_model: Callable[..., Model],
    setting: Mapping[str, float],
    start: ArrayLike,
    ts: NDArray,
    *,
    rtol: float = 1e-9,
    atol: float = 1e-12,
) -> NDArray:
    try:
        return solve(member(make_model, **setting), start, ts.max(), rtol=rtol, atol=atol)(ts)
    except SolverError as error:
        raise SolverError(f"With {dict(setting)}: {error}") from None


def _summarise(S: NDArray) -> SensitivitySummary:
    rms = np.sqrt(np.mean(S**2))
    values = np.abs(S).mean(), rms / math.sqrt(S.size), rms, S.mean(), S.min(), S.max()
    return SensitivitySummary(*map(float, values))
