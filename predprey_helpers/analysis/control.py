"""How far two populations are from the state at which they should be held."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._names import in_order, labels_of
from ._series import require_same_order


def control_bias(x: ArrayLike, y: ArrayLike, target: ArrayLike) -> float:
    """Return the distance of the mean state from `target`. Errors on opposite sides cancel.

    Parameters
    ----------
    x, y : array_like
        The two populations, in arrays of one shape. The mean is over all of their entries.
    target : array_like
        The wanted x and y.
    """
    dx, dy = _errors(x, y, target)
    return float(np.hypot(dx.mean(), dy.mean()))


def control_deviation(x: ArrayLike, y: ArrayLike, target: ArrayLike) -> NDArray[np.float64]:
    """Return the distance of each state from `target`. Its mean is never below the bias.

    Parameters
    ----------
    x, y, target : array_like
        As for `control_bias`. The result has the shape of `x`.
    """
    return np.hypot(*_errors(x, y, target))


def _errors(x: ArrayLike, y: ArrayLike, target: ArrayLike) -> tuple[NDArray, NDArray]:
    require_same_order(x, y)
    target = in_order(
        "target", target, ("x", "y") if set(labels_of(target) or ()) == {"x", "y"} else ()
    )
    xs, ys, goal = (np.asarray(values, float) for values in (x, y, target))
    if xs.shape != ys.shape or xs.size == 0:
        raise ValueError(
            f"x and y must have one shape, not empty, unlike {xs.shape} and {ys.shape}"
        )
    if goal.shape != (2,):
        raise ValueError(f"target must be two numbers, the wanted x and y, not {target!r}")
    for name, values in (("x", xs), ("y", ys), ("target", goal)):
        if not np.isfinite(values).all():
            raise ValueError(f"{name} holds NaN or infinity")
    return xs - goal[0], ys - goal[1]
