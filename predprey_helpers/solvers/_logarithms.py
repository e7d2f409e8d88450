"""How a population that is too small for a float keeps its size.

A solver holds a population below `RARE` as its logarithm. The rates are still worked out from plain
numbers. That is possible because among such rare species every rate that matters is proportional
to one of them, so all can be raised by one factor and the growth per animal stays the same.
"""

import math
import sys
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

RARE = 1e-30
LOG_RARE = math.log(RARE)
LOG_SMALLEST = -230.0  # a product of three such counts is still a float
LOG_NEGLIGIBLE = 36.0  # across this gap, the rarer species is lost in rounding


def as_counts(values: NDArray, logs: NDArray) -> NDArray:
    """Undo the logarithms that `logs` marks. A living population is never shown as 0."""
    if not logs.any():
        return values
    return np.where(logs, np.maximum(np.exp(np.minimum(values, 0)), sys.float_info.min), values)


def raised(logs: NDArray) -> NDArray:
    """Counts that a float can hold, in the same order and with the same near ratios.

    Only the wide gaps between the logarithms are narrowed, since across those the rarer species
    has no effect on the other.
    """
    if logs.min() > LOG_SMALLEST:
        return np.exp(logs)
    order = np.argsort(-logs)
    widest = max((LOG_RARE - LOG_SMALLEST) / len(logs), LOG_NEGLIGIBLE)
    gaps = np.minimum(-np.diff(logs[order], prepend=LOG_RARE), widest)
    return np.maximum(np.exp(LOG_RARE - np.cumsum(gaps)), 1e-300)[np.argsort(order)]


def check_troughs(
    slopes: Callable[[NDArray, float], NDArray], ts: NDArray, states: NDArray
) -> None:
    """Warn if, in the deepest trough, it matters how far the rare species were `raised`."""
    depths = np.where(states > 0, states, 1).min(axis=1)
    if depths[row := depths.argmin()] < math.exp(LOG_SMALLEST) and ts[-1]:
        trials, rare = np.tile(states[row], (3, 1)), (states[row] > 0) & (states[row] < RARE)
        trials[:, rare] = raised(np.log(states[row, rare])) * [[1], [0.5], [0.25]]
        growth = slopes(trials, ts[row]) / np.where(rare, trials, 1)
        first, second = np.abs(np.diff(growth, axis=0))
        # If the change doubles, the species is fed from outside, and its own size does not matter.
        if ((first > 1e-6 * np.abs(growth[0]) + 1e-9 / ts[-1]) & (second < 1.2 * first)).any():
            warnings.warn(
                f"Near t={ts[row]:.6g} a population is below 1e-100, and the rates are not in "
                "proportion to its size. The solution may be wrong from there on.",
                RuntimeWarning,
                stacklevel=3,
            )
