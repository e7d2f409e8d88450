"""The search that goes downhill from one `Fit` to a better one, and what it leaves unsettled."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..solvers.results import SolverError
from ._fit import Fit, counted, curve, filtered, on_scale, unit_of
from ._kalman import LEAST_VARIANCE

_MOST_TRIALS = 200
_REACH = np.log(1e6)  # no unknown moves further than this factor from its guess
MOST_STEPS = 20_000  # of the solver: a wild trial is given up, not followed
_NUDGE = 1e-6  # for derivatives; well above the solver's error
_LOST = 1e50  # the misses of a trial that cannot be solved, which send the search back
_VAGUE = 2.0  # the standard error of a logarithm beyond which a value is not known at all


class _Unknowns:
    """Lays out the unknowns of a fit as a point x, which is 0 at the fit itself.

    Most are searched in logarithms, so they stay positive and their units do not matter. A start
    that may be 0 is searched as it is, and so is the variance of the filter's counting error.
    """

    def __init__(self, fit: Fit, held: str | None = None) -> None:
        self._fit, species = fit, fit.species
        self._parameters = [name for name in fit.parameters if name != held]
        self._columns = [s for s in range(len(fit.start)) if s not in fit.known_starts]
        self.names = self._parameters + [start_name(species, s) for s in self._columns]
        first = [fit.parameters[name] for name in self._parameters] + [*fit.start[self._columns]]
        units = [0.0] * len(self._parameters)
        units += [_few(fit, s) if s in fit.empty_starts else 0.0 for s in self._columns]
        if fit.noise == "both":
            first.append(fit.counting_error**2)
            units.append((0.1 * unit_of(fit)) ** 2)
        self._units = np.array(units)
        self.logarithmic = self._units == 0
        self._first = np.maximum(first, 0.01 * self._units)  # SciPy cannot set out from a bound
        self.origin = np.zeros(len(first))
        at_zero = -self._first / np.where(self.logarithmic, 1, self._units)
        self.bounds = np.where(self.logarithmic, [[-_REACH], [_REACH]], [at_zero, at_zero + 1e9])

    def at(self, x: NDArray) -> Fit:
        values = self._first * np.exp(x * self.logarithmic) + x * self._units
        values, fit, split = np.maximum(values, 0), self._fit, len(self._parameters)
        start = fit.start.copy()
        start[self._columns] = values[split : len(self.names)]
        return replace(
            fit,
            parameters=fit.parameters | dict(zip(self._parameters, values.tolist(), strict=False)),
            start=start,
            counting_error=float(np.sqrt(values[-1])) if fit.noise == "both" else np.nan,
        )


def start_name(species: tuple[str, ...], column: int) -> str:
    return f"the start of {species[column] if species else f'species {column}'}"


def _few(fit: Fit, column: int) -> float:
    """The smallest count above 0 of a species, or else of any species."""
    own = fit.counts[:, column]
    counts = own if (own > 0).any() else fit.counts
    return float(counts[counts > 0].min())


def misses(fit: Fit) -> NDArray:
    """The numbers whose sum of squares a search makes least."""
    seen = ~np.isnan(fit.counts)
    if fit.noise == "counting":
        return _residuals(fit)[seen] / unit_of(fit)
    # These squares add up to -2 log likelihood, plus a constant that lets us take the roots.
    run = filtered(fit)
    spreads = np.sqrt(1 + np.log(run.variances[seen] / LEAST_VARIANCE))
    return np.concatenate([run.shocks[seen], spreads, np.zeros(len(spreads))])


def misfit(fit: Fit) -> float:
    """A score for choosing among guesses, which is infinite for one that cannot be solved."""
    try:
        return float(np.sum(misses(fit) ** 2))
    except SolverError:
        return np.inf


def _residuals(fit: Fit) -> NDArray:
    return on_scale(fit, fit.counts) - on_scale(fit, curve(fit, fit.ts, MOST_STEPS))


def _misses_at(unknowns: _Unknowns) -> Callable[[NDArray], NDArray]:
    size = len(misses(unknowns.at(unknowns.origin)))

    def at(x: NDArray) -> NDArray:
        try:
            found = misses(unknowns.at(x))
        except SolverError:
            return np.full(size, _LOST)
        return found if np.abs(found).max() < _LOST else np.full(size, _LOST)

    return at


def _completed(fit: Fit, slopes: NDArray, here: NDArray) -> NDArray:
    """Turn the differences of the misses into the Jacobian that the search needs."""
    slopes[:, np.abs(slopes).max(axis=0) >= _LOST] = 0  # a nudge that could not be solved
    # The search takes slopes.T @ slopes for the curvature, which misses half of that due to the
    # variances. The rows for the zeros at the end of the filter's misses make it Fisher's
    # information, and move neither the sum nor its slope.
    if fit.noise == "both":
        n = counted(fit)
        slopes[2 * n :] = here[n : 2 * n, None] * slopes[n : 2 * n]
    return slopes


def descend(fit: Fit, held: str | None = None) -> Fit:
    """Search from the values in `fit`, for every unknown but the parameter `held`."""
    from scipy.optimize import least_squares

    unknowns = _Unknowns(fit, held)
    try:
        misses_at = _misses_at(unknowns)
    except SolverError as error:
        raise SolverError(f"The first guess cannot be solved. {error}") from None

    def slopes(x: NDArray) -> NDArray:
        here, nudged = misses_at(x), x + _NUDGE * np.eye(len(x))
        return _completed(fit, np.array([misses_at(y) - here for y in nudged]).T / _NUDGE, here)

    x, converged = unknowns.origin, True
    if len(x):
        found = least_squares(
            misses_at, x, slopes, bounds=unknowns.bounds, ftol=1e-10, max_nfev=_MOST_TRIALS
        )
        x = found.x
        converged = bool(found.success and (abs(x[unknowns.logarithmic]) < 0.9 * _REACH).all())
    best = replace(unknowns.at(x), converged=converged)
    if fit.noise == "both":
        return replace(best, residuals=filtered(best).residuals)
    residuals = _residuals(best)
    spread = float(np.sqrt(np.nanmean(residuals**2)))
    return replace(best, residuals=residuals, counting_error=spread)


class Unsettled(NamedTuple):
    """The unknowns whose values the counts leave open, by name.

    Attributes
    ----------
    tangled : list of str
        Each of these matters, but a change in it can be made up for by the others.
    idle : list of str
        Each of these makes almost no difference at its present value.
    """

    tangled: list[str]
    idle: list[str]


def unsettled(fit: Fit) -> Unsettled:
    """Compare each unknown's standard error when the others are held with that when they move."""
    unknowns = _Unknowns(fit)
    misses_at = _misses_at(unknowns)
    # Central differences, because exactly parallel columns must come out parallel.
    nudges = 1e-4 * np.eye(len(unknowns.origin))
    columns = np.array([misses_at(x) - misses_at(-x) for x in nudges]).T / 2e-4
    slopes = _completed(fit, columns, misses_at(unknowns.origin))
    # Exact counts would make the solver's own error look like information.
    if fit.noise == "counting":
        slopes /= max(fit.counting_error / unit_of(fit), 1e-3)
    # The last rows say that no logarithm is out by much more than 10, which keeps all finite.
    _, sizes, directions = np.linalg.svd(np.vstack([slopes, 1e3 * nudges]), full_matrices=False)
    together = np.linalg.norm(directions / sizes[:, None], axis=0)
    alone = 1 / np.hypot(np.linalg.norm(slopes, axis=0), 0.1)
    found = Unsettled([], [])
    for i, name in enumerate(unknowns.names):
        if unknowns.logarithmic[i] and together[i] > _VAGUE:
            (found.tangled if together[i] > 10 * alone[i] else found.idle).append(name)
    return found
