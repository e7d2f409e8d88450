"""Counts from the field, under a model's curve."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .style import BUNNY_COLOUR, FOX_COLOUR


def plot_record(
    ts: ArrayLike,
    counts: ArrayLike,
    curve: tuple[ArrayLike, ArrayLike] | None = None,
    *,
    names: tuple[str, str] = ("prey", "predators"),
    ax: Axes | None = None,
) -> Axes:
    """Draw counts as points, and a model as lines.

    Parameters
    ----------
    ts, counts : array_like
        The times, and a row of prey and predators for each.
    curve : (times, states), optional
        A model's run, in the same form. Without it, the points are joined.
    names : pair of str
        The two species, for the legend.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    """
    points = _table("counts", ts, counts)
    line = None if curve is None else _table("the curve", *curve)
    ax = ax or plt.subplots()[1]
    for i, (name, colour, marker) in enumerate(
        zip(names, (BUNNY_COLOUR, FOX_COLOUR), "os", strict=True), start=1
    ):
        style = marker + "-" * (line is None)
        ax.plot(points[0], points[i], style, color=colour, label=name, markersize=5, linewidth=1)
        if line is not None:
            ax.plot(line[0], line[i], color=colour)
    ax.set(xlabel="time", ylabel="count")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
    return ax


def _table(name: str, ts: ArrayLike, rows: ArrayLike) -> np.ndarray:
    times, values = np.ravel(ts), np.asarray(rows)
    if values.shape != (len(times), 2):
        raise ValueError(f"{name} must have the shape ({len(times)}, 2), not {values.shape}")
    return np.vstack([times, values.T])
