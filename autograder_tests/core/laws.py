"""Statistical tests whose error rates hold exactly, at any sample size.

Each returns a chance. For a right answer, that chance falls below any level with probability at
most that level. None relies on a normal approximation, which fails far out in the tails.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import special

FITS = 1e-4
"""A suspected mistake explains a sample if the sample's chance under it is above this."""
_SPLITS = np.array([0.001, 0.01, 0.03, *np.linspace(0.1, 0.9, 9), 0.97, 0.99, 0.999])
_RATE_FACTORS = np.array([0.02, 0.5, 0.75, 0.9, 0.95, 1.05, 1.1, 1.3, 2, 10])


def binomial_chance(hits: ArrayLike, tries: ArrayLike, p: ArrayLike) -> float:
    """Test counts that should each be binomial, on both sides. They need not be independent."""
    k, n, chance = np.broadcast_arrays(np.asarray(hits, int), np.asarray(tries, int), p)
    at_most = np.where(k < n, special.betaincc(k + 1, np.maximum(n - k, 1), chance), 1)
    at_least = np.where(k > 0, special.betainc(np.maximum(k, 1), n - k + 1, chance), 1)
    return _smallest(at_most, at_least)


def law_chance(sample: ArrayLike, cdf: Callable[[NDArray], NDArray]) -> float:
    """Test independent draws against a continuous law, given by its distribution function."""
    values = np.ravel(np.asarray(sample, float))
    if np.isnan(values).any():
        return 0.0
    ranks = np.sort(cdf(values))
    below = np.searchsorted(ranks, _SPLITS)
    hits, shares = np.append(below, np.diff(below)), np.append(_SPLITS, np.diff(_SPLITS))
    return binomial_chance(hits, len(ranks), shares)


def two_sample_chance(sample: ArrayLike, reference: ArrayLike) -> float:
    """Test whether two sets of independent draws have one law, continuous or not.

    If they have, then given all the values, the number of `sample`'s that lie at or below each
    pooled quantile is hypergeometric.
    """
    own, pooled = np.sort(np.ravel(sample)), np.sort(np.append(sample, reference))
    if np.isnan(own).any():
        return 0.0
    cuts = pooled[(_SPLITS * len(pooled)).astype(int)]
    n, total = len(own), len(pooled)
    tails = []
    for cut in cuts:
        hits, marked = (int(np.searchsorted(values, cut, "right")) for values in (own, pooled))
        k = np.arange(max(0, n + marked - total), min(n, marked) + 1)
        log_mass = _log_choose(marked, k) + _log_choose(total - marked, n - k)
        mass = np.exp(log_mass - _log_choose(total, n))
        tails.append((mass[k <= hits].sum(), mass[k >= hits].sum()))
    return _smallest(*np.transpose(tails))


def poisson_chance(count: ArrayLike, mean: ArrayLike) -> float:
    """Test counts that should each be Poisson."""
    k, mean = np.broadcast_arrays(count, mean)
    at_least = np.where(k > 0, special.gammainc(np.maximum(k, 1), mean), 1)
    return _smallest(special.gammaincc(k + 1, mean), at_least)


def exponential_mean_chance(waits: NDArray, rate: float) -> float:
    """Test the mean of waits that should be exponential: their sum has a gamma law."""
    n, total = len(waits), max(rate * waits.sum(), 0)
    return _smallest(special.gammainc(n, total), special.gammaincc(n, total))


def exposure_chance(counts: ArrayLike, exposures: ArrayLike) -> float:
    """Test counts of events against their exposures, the integrals of their rates over time.

    The rates may depend on the whole past, and the run may stop by any rule. For each factor c,
    ``c**count * exp((1 - c) * exposure)`` is a martingale that starts at 1. So is the average of
    them all, and Ville's inequality bounds the chance that it ever reaches 1 / level by level.
    """
    n, exposure = np.ravel(counts)[:, None], np.ravel(exposures)[:, None]
    logs = n * np.log(_RATE_FACTORS) + (1 - _RATE_FACTORS) * exposure
    return float(np.exp(min(0, np.log(logs.size) - special.logsumexp(logs))))


def tie_chance(sample: NDArray, most_mass: float) -> float:
    """Test the count of the commonest value, under a law that gives no value over `most_mass`."""
    ties = int(np.unique(sample, return_counts=True)[1].max())
    return float(np.exp(min(0, _log_choose(len(sample), ties) + (ties - 1) * np.log(most_mass))))


def _smallest(lower_tails: ArrayLike, upper_tails: ArrayLike) -> float:
    """Bonferroni's bound over all the tails."""
    tails = np.append(lower_tails, upper_tails)
    return float(min(1, tails.size * tails.min()))


def _log_choose(n: int, k: NDArray | int) -> NDArray:
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)
