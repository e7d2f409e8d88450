"""Tells whether a solver's steps are short only because the model is stiff."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._logarithms import RARE


def is_stiff(slopes: Callable[[NDArray], NDArray], state: NDArray, h: float, rtol: float) -> bool:
    """Whether some disturbance dies away within a step of length `h`.

    An explicit method cannot take longer steps than that, however smooth the solution is.
    `slopes` gives the right-hand side for each row of states.
    """
    rare = (state > 0) & (state < RARE)
    state = np.where(rare, RARE, state)
    nudges = 1e-7 * np.where(state == 0, 1e-6, np.abs(state))
    with np.errstate(all="ignore"):
        here, *nudged = slopes(np.vstack([state, state + np.diag(nudges)]))
        jacobian = (np.array(nudged) - here) / nudges[:, None]
        # The steady decline of a rare species is no burden, since it is held as a logarithm.
        jacobian -= np.diag(np.where(rare, here / RARE, 0))
    present = (state != 0) | (here != 0)
    jacobian = jacobian[np.ix_(present, present)]
    if not (jacobian.size and np.isfinite(jacobian).all()):
        return False
    # To follow a decay accurately, DOP853 takes steps of about half this length.
    return bool(-h * np.linalg.eigvals(jacobian).real.min() > min(11 * rtol ** (1 / 8), 3))
