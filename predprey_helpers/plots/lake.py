"""The lake's states as a cloud, with the control bias as an arrow."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..analysis.control import control_bias
from .style import FOX_COLOUR, PATH_COLOUR

_MOST_DOTS = 1000


def plot_control_bias(
    x: ArrayLike, y: ArrayLike, target: ArrayLike, ax: Axes | None = None, *, cap: float = np.inf
) -> Axes:
    """Draw the states, and an arrow from a cross at `target` to their mean.

    At most 1,000 states are drawn, evenly spaced, but the mean is of them all. A finite `cap` on y
    is a dashed line.
    """
    bias = control_bias(x, y, target)
    xs, ys, (x0, y0) = np.ravel(x), np.ravel(y), np.asarray(target, float)
    ax = ax or plt.subplots()[1]
    drawn = np.linspace(0, xs.size - 1, min(xs.size, _MOST_DOTS)).astype(int)
    ax.plot(xs[drawn], ys[drawn], ".", color="#999999", markersize=3, alpha=0.5)
    if np.isfinite(cap):
        ax.axhline(cap, color=FOX_COLOUR, linestyle="--", linewidth=1)
    ax.plot(x0, y0, "+", color=PATH_COLOUR, markersize=11, markeredgewidth=1.5)
    if bias > 1e-12:
        arrow = {"arrowstyle": "-|>", "color": PATH_COLOUR, "shrinkA": 0, "shrinkB": 0, "lw": 1.5}
        ax.annotate("", (xs.mean(), ys.mean()), (x0, y0), arrowprops=arrow)
    ax.set(xlabel="crayfish", ylabel="bass")
    return ax
