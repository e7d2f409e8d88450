"""The uncertainty of a fit, from fits to resampled counts."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, generator, number
from .._progress import tracked
from .fitting import Fit, FitWarning, descend, on_scale

_MOST_RESAMPLES = 100_000


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The fits to many resampled records.

    Attributes
    ----------
    fits : tuple of Fit
        One for each record.
    """

    fits: tuple[Fit, ...] = field(repr=False)

    @property
    def parameters(self) -> dict[str, NDArray[np.float64]]:
        """Each parameter's value in every fit."""
        names = self.fits[0].parameters
        return {name: np.array([fit.parameters[name] for fit in self.fits]) for name in names}

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Return the range that holds the middle share `level` of each parameter's values."""
        ends = {name: _middle(values, level) for name, values in self.parameters.items()}
        return {name: (float(low), float(high)) for name, (low, high) in ends.items()}

    def band(self, times: ArrayLike, level: float = 0.95) -> NDArray[np.float64]:
        """Return ``low, high``, each as from `Fit.predict`: the middle share of the fitted curves.

        This is the uncertainty of the curve. A new count has its own error on top of that.
        """
        return _middle([fit.predict(times) for fit in self.fits], level)


def bootstrap_fit(fit: Fit, resamples: int = 200, *, block: int = 1, rng: Seed = None) -> Bootstrap:
    """Refit a model to records made of its own curve and its residuals, drawn with replacement.

    The residuals of one time stay together, and gaps stay where they were. Each species'
    residuals are first centred, and widened by ``sqrt(counts / (counts - unknowns))``, since a
    fit's residuals are smaller than the errors behind them. The intervals assume that the model
    is right and that only the counting is noisy. Even then they are a little narrow on a short
    record: with 21 times, a 95% interval holds the truth about 9 times in 10.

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
    """
    if not isinstance(fit, Fit):
        raise TypeError(f"fit must be what fit_model or fit_volterra returns, not {fit!r:.80}")
    resamples, block = count("resamples", resamples, least=2), count("block", block, least=1)
    if resamples > _MOST_RESAMPLES:
        raise ValueError(f"resamples must be at most {_MOST_RESAMPLES:,}, not {resamples:,}")
    if 2 * block > len(fit.ts):
        raise ValueError(f"block must be at most half of the {len(fit.ts)} times, not {block}")
    rng = generator(rng)

    known = np.count_nonzero(~np.isnan(fit.counts))
    widening = np.sqrt(known / (known - len(fit.parameters) - len(fit.start)))
    errors = widening * (fit.residuals - np.nanmean(fit.residuals, axis=0))
    curve = on_scale(fit.predict(fit.ts), fit.scale, fit.offset)
    fits = []
    for _ in tracked(range(resamples), "fits"):
        record = curve + _resampled(errors, block, rng)
        counts = np.exp(record) - fit.offset if fit.scale == "log" else record
        fits.append(
            descend(fit.family, fit.parameters, fit.start, fit.ts, counts, fit.scale, fit.offset)
        )
    if lost := sum(not refit.converged for refit in fits):
        warnings.warn(
            f"{lost} of the {resamples} searches found no minimum. These counts may not settle "
            "every parameter, so read the intervals with care.",
            FitWarning,
            stacklevel=2,
        )
    return Bootstrap(tuple(fits))


def _resampled(errors: NDArray, block: int, rng: np.random.Generator) -> NDArray:
    n = len(errors)
    # Blocks wrap round, so that the first and last times are drawn as often as the others.
    firsts = rng.integers(n, size=-(-n // block))
    drawn = errors[(firsts[:, None] + np.arange(block)).ravel()[:n] % n]
    for own, new in zip(errors.T, drawn.T, strict=True):
        holes = np.isnan(new)
        new[holes] = rng.choice(own[~np.isnan(own)], holes.sum())
    return np.where(np.isnan(errors), np.nan, drawn)


def _middle(values: ArrayLike, level: float) -> NDArray[np.float64]:
    if not 0 < number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, as 0.95 does, not {level}")
    return np.quantile(np.asarray(values), [(1 - level) / 2, (1 + level) / 2], axis=0)
