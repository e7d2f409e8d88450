"""Finds rates that lose their digits as a population gets small, as 1 - 0.99**x does.

No step is short enough to follow such a rate to a relative accuracy, so a solver must allow for it.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_SPACING = 1.234e-9
_FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1])


def lost_digits(slopes: Callable[[NDArray], NDArray], state: NDArray, small: NDArray) -> NDArray:
    """The rounding error in each slope, if it is far more than a well-written formula would have.

    Over so short a range of the `small` species, a smooth slope is a straight line. `slopes` gives
    the right-hand side for each row of states.
    """
    with np.errstate(all="ignore"):
        found = slopes(np.where(small, _SPACING * np.arange(1, 8)[:, None], state))
        wobble = np.max([abs(_FOURTH_DIFFERENCE @ found[i : i + 5]) for i in range(3)], axis=0)
        rise = np.ptp(found, axis=0)
        return np.where(small & (wobble > 1e-12 * rise) & (wobble < 1e-2 * rise), 10 * wobble, 0.0)
