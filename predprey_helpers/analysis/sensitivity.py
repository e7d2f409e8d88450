"""Local sensitivity: how the populations answer a small change in one parameter.

``make_model`` is as for `envelope`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import finite, positive
from .._names import frame, in_order, pick, species_of
from ..solvers.adaptive import Model
from ._families import TOO_FEW, member, run_member, sample_times

_DIFFERENCE_RTOL = 1e-12  # a difference of two runs keeps only the digits that both have right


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
    mean : float
        The mean of S, with its sign.
    min : float
        The lowest S.
    max : float
        The highest S.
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

    ``sensitivity["F"]`` is one species' functions, as a dict with an array for each parameter.

    Attributes
    ----------
    ts : ndarray
        The times.
    states : ndarray
        The run itself: a row for each time and a column for each species.
    functions : dict of str to ndarray
        For each parameter, its S in the shape of `states`.
    species : tuple of str
        The names of the species, if the model has names.
    """

    ts: NDArray[np.float64]
    states: NDArray[np.float64]
    functions: dict[str, NDArray[np.float64]]
    species: tuple[str, ...] = ()

    def __getitem__(self, species: str) -> dict[str, NDArray[np.float64]]:
        return {name: pick(S, species, self.species) for name, S in self.functions.items()}

    def to_frame(self) -> Any:
        """Return the functions as a pandas DataFrame, indexed by parameter and time."""
        values = np.array(list(self.functions.values()))
        return frame(values, self.species, parameter=list(self.functions), t=self.ts)

    def summary(self) -> dict[str, SensitivitySummary]:
        """Summarise each parameter over all times and species, the largest `L1` first."""
        rows = {name: _summarise(S) for name, S in self.functions.items()}
        return dict(sorted(rows.items(), key=lambda row: -row[1].L1))


def local_sensitivity(
    make_model: Callable[..., Model],
    parameters: Mapping[str, float],
    start: ArrayLike | Mapping[str, float],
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
    start : array_like or dict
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
    ts, step = sample_times(times), positive("step", step)
    if step >= 1:
        raise ValueError(f"step is a share of each parameter, so must be below 1, not {step:g}")
    if not isinstance(parameters, Mapping) or not parameters:
        raise ValueError(f"parameters must be a dict such as {{'alpha': 1.0}}, not {parameters!r}")
    values = {name: finite(name, value) for name, value in parameters.items()}
    species = species_of(member(make_model, **values))
    start = in_order("start", start, species)

    def run(changes: dict[str, float]) -> NDArray:
        return run_member(
            make_model, values | changes, start, ts, rtol=_DIFFERENCE_RTOL, atol=1e-15
        )

    states = run({})
    if relative and len(gone := np.argwhere(abs(states) < TOO_FEW)):
        i, j = gone[0]
        raise ValueError(
            f"Species {species[j] if species else j} is 0 at t={ts[i]:g}, so it has no relative "
            "change. Use relative=False."
        )
    functions = {}
    for name, value in values.items():
        change = run({name: value * (1 + step)}) - run({name: value * (1 - step)})
        functions[name] = change / (2 * step) / (states if relative else 1)
    return LocalSensitivity(ts, states, functions, species)


def _summarise(S: NDArray) -> SensitivitySummary:
    rms = np.sqrt(np.mean(S**2))
    values = np.abs(S).mean(), rms / math.sqrt(S.size), rms, S.mean(), S.min(), S.max()
    return SensitivitySummary(*map(float, values))
