"""How a population that is too small for a float keeps its size.

A solver holds a population below `RARE` as its logarithm. The rates are still worked out from plain
numbers. That is possible because among such rare species every rate that matters is proportional
to one of them, so all can be raised by one factor and the growth per animal stays the same.
"""

import math
import sys

import numpy as np
from numpy.typing import NDArray

RARE = 1e-30
LOG_RARE = math.log(RARE)
LOG_SMALLEST = -650.0  # a rate of this size can still be multiplied by a small parameter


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
    gaps = np.minimum(
        -np.diff(logs[order], prepend=LOG_RARE), (LOG_RARE - LOG_SMALLEST) / len(logs)
    )
    return np.exp(LOG_RARE - np.cumsum(gaps))[np.argsort(order)]
