"""What the slopes of a model reveal: its Jacobian, and the totals that it conserves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..solvers.adaptive import Model, derivatives

_ROUNDING = 1e-13  # a total that changes this slowly, against its parts, is conserved


def jacobians(model: Model, states: NDArray, floor: NDArray, nudge: float = 1e-5) -> NDArray:
    """Differentiate to second order, from above only: a model may be undefined below 0.

    `floor` is the size of a population that is at or near 0.
    """
    steps = nudge * np.maximum(np.abs(states), floor)
    shifts = steps[:, :, None] * np.eye(len(floor))
    here = derivatives(model, states)[:, None]
    near, far = (derivatives(model, states[:, None] + k * shifts) for k in (1, 2))
    return ((4 * near - far - 3 * here) / (2 * steps[:, :, None])).transpose(0, 2, 1)


class Freedom(NamedTuple):
    """The ways in which a state can change while every conserved total stays as it is.

    Attributes
    ----------
    moves : ndarray
        A column for each way. If nothing is conserved, this is the identity matrix.
    amounts : ndarray
        ``amounts @ change`` says how much of each move there is in a change of state.
    """

    moves: NDArray[np.float64]
    amounts: NDArray[np.float64]

    @property
    def is_limited(self) -> bool:
        return self.moves.shape[1] < len(self.moves)


def freedom_of(model: Model, states: NDArray, sizes: NDArray) -> Freedom:
    """Find the directions that the slopes at many states span.

    The events alone would not tell. Births that replace the dead keep S + I + R constant, although
    each birth and each death changes it.
    """
    n = len(sizes)
    slopes = derivatives(model, states)
    slopes = slopes[np.isfinite(slopes).all(axis=1) & slopes.any(axis=1)]
    if len(slopes) > n:
        # Each row and column is scaled, so that a slow species is not taken for a constant one.
        slopes /= np.abs(slopes / sizes).max(axis=1, keepdims=True)
        speeds = np.abs(slopes).max(axis=0)
        _, spans, ways = np.linalg.svd(slopes / np.where(speeds, speeds, 1), full_matrices=False)
        if (free := int((spans > _ROUNDING * spans[0]).sum())) < n:
            basis, _ = np.linalg.qr((ways[:free] * speeds / sizes).T)
            return Freedom(basis * sizes[:, None], basis.T / sizes)
    return Freedom(np.eye(n), np.eye(n))
