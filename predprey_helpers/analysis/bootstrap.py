"""The uncertainty of a fit, from fits to resampled counts."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, generator, number
from .._names import frame
from .._progress import tracked
from ._fit import Fit, FitWarning, counted, filtered, on_scale, unknowns
from ._search import descend, unsettled

_MOST_RESAMPLES = 100_000


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The fits to many resampled records.

    Attributes
    ----------
    fits : tuple of Fit
        One for each record.
    unsettled : tuple of str
        The unknowns that the counts leave open. Every search sets out from the same values and
        has no reason to leave them, so their spread in `fits` says nothing.
    """

    fits: tuple[Fit, ...] = field(repr=False)
    unsettled: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, NDArray[np.float64]]:
        """Each parameter's value in every fit."""
        names = self.fits[0].parameters
        return {name: np.array([fit.parameters[name] for fit in self.fits]) for name in names}

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Return the range that holds the middle share `level` of each parameter's values.

        For a parameter that is `unsettled`, the range is from 0 to infinity.
        """
        ends = {name: _middle(values, level) for name, values in self.parameters.items()}
        return {
            name: (0.0, np.inf) if name in self.unsettled else (float(low), float(high))
            for name, (low, high) in ends.items()
        }

    def band(self, times: ArrayLike, level: float = 0.95) -> NDArray[np.float64]:
        """Return ``low, high``, each as from `Fit.predict`: the middle share of the fitted curves.

        This is the uncertainty of the curve. A new count has its own error on top of that. If
        anything is `unsettled`, a species that was never counted has a band from 0 to infinity.
        """
        first = self.fits[0]
        if first.noise == "both":
            raise ValueError(
                'With noise="both" each record has a history of its own, so there is no one curve '
                "to put a band round. For a forecast, run the model of each of the fits with "
                "simulate, from fit.predict(fit.ts[-1]).round() of the original fit."
            )
        low, high = ends = _middle([fit.predict(times) for fit in self.fits], level)
        if self.unsettled:
            unseen = np.isnan(first.counts).all(axis=0)
            low[..., unseen], high[..., unseen] = 0, np.inf
        return ends

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each fit and a column for each parameter."""
        values = np.transpose(list(self.parameters.values()))
        return frame(values, list(self.parameters), fit=range(len(self.fits)))


def bootstrap_fit(fit: Fit, resamples: int = 200, *, block: int = 1, rng: Seed = None) -> Bootstrap:
    """Refit a model to records made of its own curve and its residuals, drawn with replacement.

    The residuals of one time stay together, and gaps stay where they were. Each species'
    residuals are first centred, and widened by ``sqrt(counts / (counts - unknowns))``, since a
    fit's residuals are smaller than the errors behind them. The intervals assume that the model
    is right and that only the counting is noisy. Even then they are a little narrow on a short
    record: with 21 times, a 95% interval holds the truth about 9 times in 10.

    For a fit with ``noise="both"``, what is drawn is each count's surprise to the filter. The
    filter then makes a record from those, in which the animals wander as the model says.

    Parameters
    ----------
    fit : Fit
        From `fit_model` or `fit_volterra`.
    resamples : int
        The number of records, from 2 to 100,000.
    block : int
        Draw runs of this many successive times, for residuals that resemble their neighbours.
        At most half of the record.
    rng : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    Bootstrap

    Warns
    -----
    FitWarning
        If some searches found no minimum. They are kept: to drop them would hide uncertainty.
        Also if the counts leave a parameter open.
    """
    if not isinstance(fit, Fit):
        raise TypeError(f"fit must be what fit_model or fit_volterra returns, not {fit!r:.80}")
    resamples, block = count("resamples", resamples, least=2), count("block", block, least=1)
    if resamples > _MOST_RESAMPLES:
        raise ValueError(f"resamples must be at most {_MOST_RESAMPLES:,}, not {resamples:,}")
    if 2 * block > len(fit.ts):
        raise ValueError(f"block must be at most half of the {len(fit.ts)} times, not {block}")
    rng = generator(rng)

    errors = filtered(fit).shocks if fit.noise == "both" else fit.residuals.copy()
    seen = ~np.isnan(errors).all(axis=0)
    errors[:, seen] -= np.nanmean(errors[:, seen], axis=0)
    errors *= np.sqrt(counted(fit) / (counted(fit) - unknowns(fit)))
    fits = [
        descend(replace(fit, counts=_record(fit, _resampled(errors, block, rng))))
        for _ in tracked(range(resamples), "fits")
    ]
    tangled, idle = unsettled(fit)
    if names := [name for name in fit.parameters if name in tangled + idle]:
        warnings.warn(
            f"These counts do not settle {', '.join(names)}, so the interval of each is from 0 to "
            "infinity. profile_likelihood shows whether the counts set a limit on one side.",
            FitWarning,
            stacklevel=2,
        )
    if lost := sum(not refit.converged for refit in fits):
        warnings.warn(
            f"{lost} of the {resamples} searches found no minimum. These counts may not settle "
            "every parameter, so read the intervals with care.",
            FitWarning,
            stacklevel=2,
        )
    return Bootstrap(tuple(fits), (*tangled, *idle))


def _record(fit: Fit, errors: NDArray) -> NDArray:
    """The counts that would have left these errors."""
    if fit.noise == "both":
        record = np.array(errors, order="C")
        filtered(fit, observed=record, invent=True)
    else:
        record = on_scale(fit, fit.predict(fit.ts)) + errors
    return np.exp(record) - fit.offset if fit.scale == "log" else record


def _resampled(errors: NDArray, block: int, rng: np.random.Generator) -> NDArray:
    n = len(errors)
    # Blocks wrap round, so that the first and last times are drawn as often as the others.
    firsts = rng.integers(n, size=-(-n // block))
    drawn = errors[(firsts[:, None] + np.arange(block)).ravel()[:n] % n]
    for own, new in zip(errors.T, drawn.T, strict=True):
        holes = np.isnan(new)
        if len(known := own[~np.isnan(own)]):
            new[holes] = rng.choice(known, holes.sum())
    return np.where(np.isnan(errors), np.nan, drawn)


def _middle(values: ArrayLike, level: float) -> NDArray[np.float64]:
    if not 0 < number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, as 0.95 does, not {level}")
    return np.quantile(np.asarray(values), [(1 - level) / 2, (1 + level) / 2], axis=0)
