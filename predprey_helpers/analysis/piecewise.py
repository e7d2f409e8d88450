"""Straight lines, joined end to end, fitted by least squares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, floats
from ._series import require_finite, require_same_order, rising

_MOST_BREAKS = 10
_CANDIDATES = 60
_SEARCH_POINTS = 1000  # the coarse search thins longer series to about this many


@dataclass(frozen=True, eq=False)
class PiecewiseLine:
    """A continuous line with corners. Call it with x to get y.

    Attributes
    ----------
    breaks : ndarray
        The x of each corner, in order.
    slopes : ndarray
        The slope of each piece, so one more than `breaks`.
    intercept : float
        The value of the first piece's line at x = 0.
    """

    breaks: NDArray[np.float64]
    slopes: NDArray[np.float64]
    intercept: float

    def __call__(self, x: ArrayLike) -> NDArray[np.float64]:
        at = floats("x", x)
        bends = np.maximum(at[..., None] - self.breaks, 0) @ np.diff(self.slopes)
        return self.intercept + self.slopes[0] * at + bends


def fit_piecewise_line(x: ArrayLike, y: ArrayLike, breaks: int = 1) -> PiecewiseLine:
    """Fit joined straight pieces to points, choosing the corners as well as the slopes.

    The corners are tried on a grid, one at a time, and then refined together. With several
    corners and noisy points, the result may be only a local best.

    Parameters
    ----------
    x, y : array_like
        The points, with x rising. There must be at least two for each piece.
    breaks : int
        The number of corners, from 0 to 10. The fit uses them all, whether or not the points bend.

    Returns
    -------
    PiecewiseLine

    Examples
    --------
    >>> line = fit_piecewise_line([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5])
    >>> print(line.breaks.round(3), line.slopes[0].round(3))
    [2.5] 2.0
    """
    from scipy.optimize import least_squares

    breaks = count("breaks", breaks)
    if breaks > _MOST_BREAKS:
        raise ValueError(f"breaks must be at most {_MOST_BREAKS}, not {breaks}")
    require_same_order(x, y)
    x, y = rising("x", x, least=2 * breaks + 2), floats("y", y)
    if y.shape != x.shape:
        raise ValueError(f"y must have the shape of x, {x.shape}, not {y.shape}")
    require_finite("y", y)

    span, height = np.ptp(x), np.ptp(y) or 1.0
    u, v = (x - x[0]) / span, (y - y[0]) / height  # so that the tolerances have no units
    stride = max(1, len(x) // _SEARCH_POINTS)
    corners = _search(u[::stride], v[::stride], breaks)
    if breaks:
        best = least_squares(lambda c: _pieces(u, v, c)[1], corners, bounds=(0, 1), gtol=1e-14)
        corners = np.sort(best.x)
    weights, _ = _pieces(u, v, corners)
    slopes = np.cumsum(weights[1:]) * height / span
    intercept = y[0] + weights[0] * height - slopes[0] * x[0]
    return PiecewiseLine(x[0] + corners * span, slopes, float(intercept))


def _pieces(x: NDArray, y: NDArray, corners: ArrayLike) -> tuple[NDArray, NDArray]:
    """With the corners fixed the fit is linear. Return its weights and its residuals."""
    design = np.column_stack([np.ones_like(x), x, np.maximum(x[:, None] - corners, 0)])
    weights = np.linalg.lstsq(design, y)[0]
    return weights, y - design @ weights


def _search(x: NDArray, y: NDArray, breaks: int) -> NDArray:
    candidates = np.quantile(x, (np.arange(_CANDIDATES) + 0.5) / _CANDIDATES)

    def with_best_corner(others: list[float]) -> list[float]:
        errors = [np.linalg.norm(_pieces(x, y, [*others, c])[1]) for c in candidates]
        return [*others, candidates[np.argmin(errors)]]

    corners: list[float] = []
    for _ in range(breaks):
        corners = with_best_corner(corners)
    for _ in range(4 * breaks * (breaks > 1)):  # early corners were placed without the later ones
        corners = with_best_corner(corners[1:])
    return np.sort(corners)
