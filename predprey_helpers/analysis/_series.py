"""Checks of values that were sampled along an axis, such as time."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats


def rising(name: str, values: ArrayLike, least: int) -> NDArray[np.float64]:
    axis = floats(name, values)
    if axis.ndim != 1 or len(axis) < least:
        raise ValueError(
            f"{name} must be a row of at least {least} numbers, not shape {axis.shape}"
        )
    require_finite(name, axis)
    if (steps := np.diff(axis)).min(initial=1) <= 0:
        i = np.argmax(steps <= 0)
        raise ValueError(f"{name} must rise, but {axis[i]:g} is followed by {axis[i + 1]:g}")
    return axis


def rows_for(ts: NDArray, name: str, values: ArrayLike) -> NDArray[np.float64]:
    table = floats(name, values)
    if table.ndim != 2 or len(table) != len(ts) or not table.size:
        raise ValueError(
            f"{name} must have a row for each of the {len(ts)} times and a column for each "
            f"species, not shape {table.shape}. np.column_stack([B, F]) makes such a table."
        )
    return table


def require_finite(name: str, values: NDArray) -> None:
    if len(bad := np.argwhere(~np.isfinite(values))):
        place = ", ".join(map(str, bad[0]))
        raise ValueError(f"{name} must be finite, but {name}[{place}] is {values[tuple(bad[0])]}")
