"""Shannon's entropy and mutual information, in bits."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, generator, number, positive, require_memory
from .._progress import tracked
from ._series import require_same_order

_REACH = 9  # standard deviations; a normal law has less than 1e-18 beyond


def entropy(values: ArrayLike, *, width: float | None = None) -> float:
    """Return the entropy of the shares in which the values occur.

    Parameters
    ----------
    values : array_like
        Observations, of any shape. Each distinct number or string is one outcome.
    width : float, optional
        Round numbers to the nearest multiple of this first. Measurements need it, or each would be
        an outcome of its own. A cap at such a multiple lies safely in the middle of its bin.

    Examples
    --------
    >>> entropy(["bass", "bass", "perch", "pike"])
    1.5
    """
    return _entropy(_labels("values", values, width))


def mutual_information(x: ArrayLike, y: ArrayLike, *, width: float | None = None) -> float:
    """Return H(X) + H(Y) - H(X, Y) for paired observations.

    From few observations this comes out too high: see `shuffled_information`.

    Parameters
    ----------
    x, y : array_like
        Of one shape, with a pair at each index.
    width : float, optional
        As for `entropy`.
    """
    return _information(*_pairs(x, y, width))


def shuffled_information(
    x: ArrayLike, y: ArrayLike, shuffles: int = 100, rng: Seed = None, *, width: float | None = None
) -> NDArray[np.float64]:
    """Return the `mutual_information` after each of several random re-pairings of x and y.

    This is what chance alone gives for independent draws with the same shares. A shuffle also
    destroys a series' memory of itself, so for slowly changing series chance gives more still.

    Parameters
    ----------
    x, y, width
        As for `mutual_information`.
    shuffles : int
        The number of re-pairings.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    """
    xs, ys = _pairs(x, y, width)
    shuffles, rng = count("shuffles", shuffles, least=1), generator(rng)
    rounds = tracked(range(shuffles), "shuffles")
    return np.array([_information(xs, rng.permutation(ys)) for _ in rounds])


def capped_normal_entropy(mean: float, sd: float, cap: float, *, width: float = 1.0) -> float:
    """Return the exact entropy of a normal quantity that is clipped to `cap`, and then rounded.

    Parameters
    ----------
    mean, sd : float
        The mean and the standard deviation without the cap.
    cap : float
        Larger values become this. Infinity is no cap.
    width : float
        As for `entropy`. The default makes the quantity a count.
    """
    from scipy.special import entr, ndtr

    mean, cap = number("mean", mean), number("cap", cap)
    sd, width = positive("sd", sd), positive("width", width)
    if not math.isfinite(mean) or math.isnan(cap):
        raise ValueError(f"mean must be finite and cap must not be NaN, but they are {mean}, {cap}")
    low, high = mean - _REACH * sd, mean + _REACH * sd
    require_memory(
        40 * (high - low) / width, f"Bins of {width:g} for an sd of {sd:g}", "Widen them."
    )
    edges = (np.arange(round(low / width), round(min(max(cap, low), high) / width)) + 0.5) * width
    shares = np.diff(ndtr((edges - mean) / sd), prepend=0, append=1)
    return float(abs(entr(shares).sum()) / math.log(2))


def _labels(name: str, values: ArrayLike, width: float | None) -> NDArray[np.intp]:
    """Number the distinct outcomes from 0."""
    array = np.ravel(values)
    if array.size == 0:
        raise ValueError(f"{name} holds no observations")
    if array.dtype.kind not in ("biufSU" if width is None else "iuf"):
        wanted = "numbers or strings" if width is None else "numbers, to be rounded to a width"
        raise TypeError(f"{name} must be {wanted}, not {array[:3].tolist()}")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity: leave out the missing observations")
    if width is not None:
        array = np.round(array / positive("width", width))
    return np.unique(array, return_inverse=True)[1]


def _pairs(x: ArrayLike, y: ArrayLike, width: float | None) -> tuple[NDArray, NDArray]:
    if np.shape(x) != np.shape(y):
        raise ValueError(f"x and y must have one shape, not {np.shape(x)} and {np.shape(y)}")
    require_same_order(x, y)
    return _labels("x", x, width), _labels("y", y, width)


def _entropy(labels: NDArray) -> float:
    shares = np.unique(labels, return_counts=True)[1] / len(labels)
    return float(shares @ np.log2(1 / shares))


def _information(x: NDArray, y: NDArray) -> float:
    of_x, of_y = _entropy(x), _entropy(y)
    shared = of_x + of_y - _entropy(x * (y.max() + 1) + y)
    return min(max(shared, 0.0), of_x, of_y)  # rounding must not break the bounds
