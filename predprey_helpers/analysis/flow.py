"""A phase portrait measured from counts, where there are no equations to draw one from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, require_memory
from ._series import require_same_order


@dataclass(frozen=True, eq=False)
class MeasuredFlow:
    """The mean change in one step, by state. Index ``[i, j]`` is bin i of x and bin j of y.

    Attributes
    ----------
    x_edges : ndarray
        The edges of the bins of x.
    y_edges : ndarray
        The same for y.
    dx : ndarray
        The mean change of x over the steps that began in the bin, or NaN if none did.
    dy : ndarray
        The same for y.
    visits : ndarray
        The number of those steps.
    """

    x_edges: NDArray[np.float64]
    y_edges: NDArray[np.float64]
    dx: NDArray[np.float64]
    dy: NDArray[np.float64]
    visits: NDArray[np.int64]


def measured_flow(
    x: ArrayLike, y: ArrayLike, bins: int | tuple[int | ArrayLike, int | ArrayLike] = 12
) -> MeasuredFlow:
    """Bin the steps of two populations by the state in which they began, and average them.

    Parameters
    ----------
    x, y : array_like
        The populations at evenly spaced times. For several runs, give a row to each: no step is
        then counted from the end of one run to the start of the next. NaN marks a missed census,
        and the steps into and out of it are not counted.
    bins : int or pair
        The number of equal bins across the range of each population, or a pair with a number or
        the edges for each. As in `numpy.histogram`, a bin holds its lower edge, and the last its
        upper edge too. Steps that begin outside the edges are not counted.
    """
    require_same_order(x, y)
    xs, ys = np.asarray(x, float), np.asarray(y, float)
    if xs.shape != ys.shape or xs.ndim not in (1, 2):
        raise ValueError(
            f"x and y must be series, or rows of them, of one shape, not {xs.shape} and {ys.shape}"
        )
    if np.isinf(xs).any() or np.isinf(ys).any():
        raise ValueError("x and y must not hold infinity")
    dx, dy = np.diff(xs), np.diff(ys)
    known = ~np.isnan(dx + dy)
    if not known.any():
        raise ValueError("There is no step to measure: x and y need two censuses in a row")
    starts = xs[..., :-1][known], ys[..., :-1][known]
    pair = bins if isinstance(bins, tuple | list) else (bins, bins)
    if len(pair) != 2:
        raise ValueError(f"bins must be a number, or a pair with an item for x and for y: {bins}")
    edges = [_edges(values, choice) for values, choice in zip(starts, pair, strict=True)]
    require_memory(64.0 * len(edges[0]) * len(edges[1]), "These bins", "Use fewer.")
    visits, x_total, y_total = (
        np.histogram2d(*starts, edges, weights=weights)[0]
        for weights in (None, dx[known], dy[known])
    )
    divisor = np.where(visits > 0, visits, np.nan)
    return MeasuredFlow(
        edges[0], edges[1], x_total / divisor, y_total / divisor, visits.astype(np.int64)
    )


def _edges(values: NDArray, choice: Any) -> NDArray[np.float64]:
    if np.ndim(choice) == 0:
        return np.histogram_bin_edges(values, count("bins", choice, least=1))
    edges = np.array(choice, float)
    if edges.ndim != 1 or len(edges) < 2 or not np.all(np.isfinite(edges[1:] - edges[:-1])):
        raise ValueError(f"The edges of bins must be two or more finite numbers, not {choice}")
    if (np.diff(edges) <= 0).any():
        raise ValueError(f"The edges of bins must increase, unlike {choice}")
    return edges
