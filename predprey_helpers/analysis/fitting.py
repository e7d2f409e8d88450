"""Fits of a model to counts."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import positive
from ..models.volterra import VolterraParameters
from ..solvers.adaptive import Model
from ..solvers.results import SolverError
from ._doubts import reported
from ._families import as_family
from ._fit import Fit, FitWarning, Noise, Scale, curve
from ._record import first_fit, read_record
from ._search import MOST_STEPS, descend

__all__ = ["Fit", "FitWarning", "fit_model", "fit_volterra"]


def fit_model(
    family: Callable[..., Model],
    guess: Mapping[str, float],
    ts: ArrayLike,
    counts: ArrayLike | Mapping[str, ArrayLike],
    *,
    start: ArrayLike | Mapping[str, float] | None = None,
    known_start: ArrayLike | Mapping[str, float] | None = None,
    scale: Scale = "log",
    offset: float = 0.0,
    noise: Noise = "counting",
) -> Fit:
    """Find the parameters and the start under which the counts are likeliest.

    The search goes downhill from the guess, so try several. Every parameter stays positive.

    Parameters
    ----------
    family : Ecosystem or callable
        ``family(**parameters)`` returns a model: use a class such as `SaturatingPredator`, or a
        function of yours that returns an ``f(t, x)``. An `Ecosystem` can be given as it is. The
        model's time 0 is ``ts[0]``.
    guess : mapping
        A first guess, above 0, for each parameter to fit. Any others keep their defaults.
    ts : array_like
        The times of the counts, rising.
    counts : array_like, dict or DataFrame
        A row for each time and a column for each species, or the columns by name. NaN marks a
        gap. A species that was never counted is left out by name, or is a column of NaN.
    start : array_like or dict, optional
        A first guess at the populations at ``ts[0]``. The default is the first counts above 0,
        and for a species with none, the best of many sizes.
    known_start : array_like or dict, optional
        Populations at ``ts[0]`` that are known exactly, and so are not fitted. Their counts at
        that time are not used. Name only some species, or give NaN for the others.
    scale : {"log", "plain"}
        Compare logarithms, when errors are in proportion to the counts, or the counts themselves.
    offset : float
        Added to both counts and model before logarithms are taken. Needed if a count is 0.
    noise : {"counting", "both"}
        With "counting" the animals follow the equations exactly, and the fit is by least squares.
        With "both" their births and deaths are random too, and an extended Kalman filter gives
        the likelihood. That needs an `Ecosystem`, and counts of single animals, not of thousands.

    Returns
    -------
    Fit

    Warns
    -----
    FitWarning
        If no minimum is reached in 200 trials, or within a factor of a million of the guess; if
        the fit explains less than a fifth of the variation (`Fit.r_squared`); if the counts cannot
        separate some unknowns; or if there are too few animals for the filter.
    """
    if not callable(family):
        raise TypeError(f"family must be a class or function that makes a model, not {family!r}")
    if not isinstance(guess, Mapping):
        raise TypeError(f"guess must map names to numbers, as in {{'alpha': 1.0}}, not {guess!r}")
    guess = {name: positive(f"the guess at {name}", value) for name, value in guess.items()}
    family = as_family(family)
    first = first_fit(
        family,
        guess,
        *read_record(ts, counts, family(**guess)),
        scale=scale,
        offset=offset,
        start=start,
        known_start=known_start,
        noise=noise,
    )
    return reported(descend(first))


def fit_volterra(
    ts: ArrayLike, counts: ArrayLike, *, scale: Scale = "log", offset: float = 0.0
) -> Fit:
    """Fit the Lotka-Volterra model, with no need for a guess.

    It searches from cycles of many periods around the mean counts, and keeps the best fit whose
    small orbits last more than two counts. A quicker cycle could pass through any points.

    The arguments and the result are those of `fit_model`. The prey's column comes first.

    Examples
    --------
    >>> from predprey_helpers.data import lynx_and_hare
    >>> years, hare, lynx = lynx_and_hare()
    >>> fit = fit_volterra(years, np.column_stack([hare, lynx]))
    >>> round(fit.parameters["alpha"], 3)
    0.54
    """
    usual = VolterraParameters()
    ts, counts = read_record(ts, counts, usual)
    if counts.shape[1] != 2:
        raise ValueError(f"counts must have 2 columns, prey and predators, not {counts.shape[1]}")
    if not (alive := (counts > 0).any(axis=0)).all():
        raise ValueError(
            f"Column {np.argmin(alive)} of counts has no count above 0. For a species that was "
            "never counted, use fit_model."
        )
    first = first_fit(VolterraParameters, usual._asdict(), ts, counts, scale=scale, offset=offset)
    shortest, fits = 2 * np.median(np.diff(ts)), []
    for guess in _promising_cycles(first, shortest):
        with suppress(SolverError):
            fits.append(descend(guess))
    if not fits:
        raise SolverError("The model could not be solved from any guess. Is a count mistyped?")

    def rank(fit: Fit) -> tuple[bool, float]:
        period = 2 * np.pi / np.sqrt(fit.parameters["alpha"] * fit.parameters["gamma"])
        return period < shortest, fit.sum_of_squares

    return reported(min(fits, key=rank))


def _promising_cycles(first: Fit, shortest: float, keep: int = 8) -> list[Fit]:
    """Guesses whose fixed point is the mean count, as it is over any whole cycle."""
    ts, counts = first.ts, first.counts
    prey, predators = means = np.nanmean(counts, axis=0)
    # One more step along this list fits a third of a cycle more into the record.
    cycles = np.linspace(1 / 3, np.ptp(ts) / shortest, min(3 * len(ts) // 2, 150))
    scored = []
    for omega in 2 * np.pi * cycles / np.ptp(ts):
        for skew in (0.5, 1, 2):
            alpha, gamma = omega * skew, omega / skew
            p = VolterraParameters(alpha, alpha / predators, gamma / prey, gamma)
            with suppress(SolverError):
                run = curve(replace(first, parameters=p._asdict()), ts, MOST_STEPS)
                scored.append((np.nansum((np.sqrt(abs(run)) - np.sqrt(counts)) ** 2 / means), p))
    return [replace(first, parameters=p._asdict()) for _, p in sorted(scored)[:keep]]
