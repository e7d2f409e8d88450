"""Checks of values that were sampled along an axis, such as time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats
from .._names import in_order, labels_of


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


def rows_for(
    ts: NDArray, name: str, values: Any, species: Sequence[str] = (), *, missing: Any = None
) -> NDArray[np.float64]:
    """A table with a row for each time, from rows of numbers or from columns given by name."""
    if labels_of(values) is not None:
        columns = [floats(name, one) for one in in_order(name, values, species, missing=missing)]
        if wrong := [column.shape for column in columns if column.shape != ts.shape]:
            raise ValueError(
                f"Each column of {name} must have a number for each of the {len(ts)} times, not "
                f"shape {wrong[0]}"
            )
        values = np.transpose(columns)
    table = floats(name, values)
    if table.ndim != 2 or len(table) != len(ts) or not table.size:
        raise ValueError(
            f"{name} must have a row for each of the {len(ts)} times and a column for each "
            f"species, not shape {table.shape}. np.column_stack([B, F]) makes such a table."
        )
    if species and table.shape[1] != len(species):
        raise ValueError(
            f"{name} must have {len(species)} columns ({', '.join(species)}), not "
            f"{table.shape[1]}. To leave a species out of a fit, give the others by name."
        )
    return table


def require_same_order(*series: Any) -> None:
    """Values are paired by position, so refuse pandas objects with one index in two orders."""
    indexes = [list(one.index) for one in series if hasattr(one, "iloc")]
    if any(index != indexes[0] and set(index) == set(indexes[0]) for index in indexes):
        raise ValueError(
            "These series have the same row labels (their pandas index) in different orders. Sort "
            "them alike, or add .to_numpy() to pair them by position."
        )


def require_finite(name: str, values: NDArray) -> None:
    if len(bad := np.argwhere(~np.isfinite(values))):
        place = ", ".join(map(str, bad[0]))
        raise ValueError(f"{name} must be finite, but {name}[{place}] is {values[tuple(bad[0])]}")
