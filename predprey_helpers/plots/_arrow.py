"""The one arrow that every diagram draws."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .style import PATH_COLOUR


def arrow(
    ax: Axes, tail: ArrayLike, head: ArrayLike, colour: str = PATH_COLOUR, bend: float = 0
) -> None:
    """Each end is a pair (x, y), or the complex number x + iy."""
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.8, "mutation_scale": 15}
    style |= {"shrinkA": 0, "shrinkB": 0, "connectionstyle": f"arc3,rad={bend}"}
    ax.annotate("", _point(head), _point(tail), arrowprops=style)


def _point(end: ArrayLike) -> tuple[float, float]:
    x, y = (end.real, end.imag) if isinstance(end, complex) else np.asarray(end, dtype=float)
    return x, y
