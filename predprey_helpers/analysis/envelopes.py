"""Global sensitivity: the range of a model's populations over many settings.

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
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import finite, floats, require_memory
from .._names import frame, in_order, pick, species_of
from .._progress import tracked
from ..solvers.adaptive import Model
from ._families import member, run_member, sample_times


@dataclass(frozen=True, eq=False)
class Envelope:
    """Many runs of a model, and the bands that they fill.

    `low`, `high`, `mean` and `sd` each have a row for each time and a column for each species.
    ``envelope["F"]`` is one species, with a row for each run and a column for each time.

    Attributes
    ----------
    ts : ndarray
        The times.
    runs : ndarray
        ``runs[k, i, j]`` is species j at time ``ts[i]`` under the k-th setting.
    species : tuple of str
        The names of the species, if the model has names.
    """

    ts: NDArray[np.float64]
    runs: NDArray[np.float64]
    species: tuple[str, ...] = ()

    def __getitem__(self, species: str) -> NDArray[np.float64]:
        return pick(self.runs, species, self.species)

    def to_frame(self) -> Any:
        """Return the runs as a pandas DataFrame, indexed by run and time."""
        return frame(self.runs, self.species, run=range(len(self.runs)), t=self.ts)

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
    start: ArrayLike | Mapping[str, float],
    times: ArrayLike,
) -> Envelope:
    """Run a model under many settings: a global sensitivity analysis.

    Parameters
    ----------
    make_model : callable
        ``make_model(**setting)`` returns a model for `solve`.
    settings : iterable of dict
        The parameters of each run, from `parameter_grid` or from a sample of your own.
    start : array_like or dict
        The populations at time 0.
    times : array_like
        When to record the populations.

    Returns
    -------
    Envelope
    """
    ts, chosen = sample_times(times), list(settings)
    if not chosen or not all(isinstance(setting, Mapping) for setting in chosen):
        raise ValueError("settings must be one or more dicts, as parameter_grid returns.")
    species = species_of(member(make_model, **chosen[0]))
    start = in_order("start", start, species)
    shape = len(chosen), len(ts), floats("start", start).size
    require_memory(8 * math.prod(shape), f"Keeping {shape[0]:,} runs", "Ask for fewer times.")
    runs = np.empty(shape)
    for k, setting in enumerate(tracked(chosen, "runs")):
        runs[k] = run_member(make_model, setting, start, ts)
    return Envelope(ts, runs, species)
