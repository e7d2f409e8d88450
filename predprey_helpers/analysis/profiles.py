"""How the likelihood falls as one parameter leaves its best value, with the others refitted."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats, number
from .._names import frame
from ..solvers.results import SolverError
from ._fit import Fit, FitWarning
from ._search import descend, misfit, unsettled

_FURTHEST = 1e4  # the factor from the best value at which a side is taken to have no end
_FURTHEST_IDLE = 1e15  # the same for a parameter that has faded, and has a long way to come back
_LONGEST_STEP, _SHORTEST_STEP = 1.5, 1e-9  # in the logarithm of the parameter
_BETTER = 0.2  # a gain in log likelihood that would visibly move the interval


@dataclass(frozen=True, eq=False)
class Profile:
    """The best log likelihood at each value of one parameter.

    Attributes
    ----------
    parameter : str
        Its name.
    values : ndarray
        The values that were tried, rising.
    log_likelihood : ndarray
        At each of them, with every other unknown fitted afresh.
    interval : tuple of float
        The lowest and highest value that the counts allow. An end is 0 or infinity if the counts
        set no limit on that side.
    """

    parameter: str
    values: NDArray[np.float64] = field(repr=False)
    log_likelihood: NDArray[np.float64] = field(repr=False)
    interval: tuple[float, float]

    def to_frame(self) -> Any:
        """Return the log likelihood as a pandas DataFrame, indexed by the parameter's values."""
        axis = {self.parameter: self.values}
        return frame(self.log_likelihood[:, None], ["log_likelihood"], **axis)


def profile_likelihood(
    fit: Fit, parameter: str, values: ArrayLike = (), *, level: float = 0.95
) -> Profile:
    """Hold one parameter at value after value, and fit the other unknowns again each time.

    The interval holds the values whose log likelihood is within 1.92 of the best, for a `level`
    of 0.95. A flat profile means that the counts cannot settle the parameter.

    Parameters
    ----------
    fit : Fit
        From `fit_model` or `fit_volterra`.
    parameter : str
        One of ``fit.parameters``.
    values : array_like, optional
        The values to report. By default they reach from just below the interval to just above it.
    level : float
        The confidence level of the interval.

    Returns
    -------
    Profile

    Warns
    -----
    FitWarning
        If some value fits better than `fit` does, or the profile cannot be followed far enough
        to find an end.
    """
    if not isinstance(fit, Fit):
        raise TypeError(f"fit must be what fit_model or fit_volterra returns, not {fit!r:.80}")
    if not isinstance(parameter, str) or parameter not in fit.parameters:
        raise ValueError(
            f"{parameter!r} was not fitted. The fitted parameters are {', '.join(fit.parameters)}."
        )
    if not 0 < number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, as 0.95 does, not {level}")
    wanted = np.unique(floats("values", values))
    if not ((wanted > 0) & np.isfinite(wanted)).all():
        raise ValueError(f"values must be finite and greater than 0, not {values!r:.80}")

    walk, limit = _Walk(fit, parameter), NormalDist().inv_cdf((1 + level) / 2)
    furthest = _FURTHEST_IDLE if parameter in unsettled(fit).idle else _FURTHEST
    low, high = (walk.to_end(side, limit, math.log(furthest)) for side in (-1, 1))
    for x in sorted(np.log(wanted), key=lambda x: abs(x - walk.centre)):
        walk.distance(x)
    places = np.log(wanted) if len(wanted) else np.array(sorted(walk.fits))
    best = max(walk.fits.values(), key=lambda found: found.log_likelihood)
    if best.log_likelihood > fit.log_likelihood + _BETTER:
        guess = ", ".join(f"{name}={value:.3g}" for name, value in best.parameters.items())
        warnings.warn(
            f"The fit was not the best one, so this interval is wrong. Fit again from {guess}.",
            FitWarning,
            stacklevel=2,
        )
    heights = np.array([walk.fits[x].log_likelihood for x in places])
    return Profile(parameter, wanted if len(wanted) else np.exp(places), heights, (low, high))


class _Walk:
    """The fits along a profile, by the logarithm x of the parameter that is held."""

    def __init__(self, fit: Fit, parameter: str) -> None:
        self._parameter, self._top = parameter, fit.log_likelihood
        self.centre = math.log(fit.parameters[parameter])
        self.fits = {self.centre: fit}

    def distance(self, x: float) -> float:
        """How many standard errors x is from the best value, if the profile were a parabola."""
        if x not in self.fits:
            self.fits[x] = descend(min(self._guesses(x), key=misfit), held=self._parameter)
        return math.sqrt(2 * max(self._top - self.fits[x].log_likelihood, 0))

    def _guesses(self, x: float) -> Iterator[Fit]:
        """Follow the valley that the best fit lies in, from the last two fits on the way to x."""
        inner = [y for y in self.fits if min(x, self.centre) <= y <= max(x, self.centre)]
        last, *earlier = sorted(inner, key=lambda y: abs(y - x))
        near = self.fits[last]
        yield replace(near, parameters=near.parameters | {self._parameter: math.exp(x)})
        if earlier and (onward := (x - last) / (last - earlier[0])) < 3:
            before = self.fits[earlier[0]]
            parameters = {
                name: value * (value / before.parameters[name]) ** onward
                for name, value in near.parameters.items()
            }
            growth = np.divide(
                near.start, before.start, np.ones(len(near.start)), where=before.start > 0
            )
            yield replace(near, parameters=parameters, start=near.start * growth**onward)

    def to_end(self, side: int, limit: float, reach: float) -> float:
        from scipy.optimize import brentq

        x, step = self.centre, 0.01
        try:
            while abs(x - self.centre) < reach:
                new = x + side * step
                rise = self.distance(new) - self.distance(x)
                if rise > 1:  # the search may have lost the valley
                    del self.fits[new]
                    if (step := step / 3) < _SHORTEST_STEP:
                        raise SolverError("The profile has a cliff.")
                elif self.distance(new) > limit:
                    end = brentq(lambda y: self.distance(y) - limit, x, new, xtol=step / 1000)
                    return math.exp(end)
                else:
                    x, step = new, min(step * 0.4 / max(rise, 0.2), _LONGEST_STEP)
        except SolverError:
            warnings.warn(
                f"The profile cannot be followed beyond {self._parameter}={math.exp(x):.3g}, so "
                "the interval is left open on that side.",
                FitWarning,
                stacklevel=3,
            )
        return 0.0 if side < 0 else math.inf
