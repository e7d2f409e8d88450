"""Pictures of the food chain's counts, and of a flow measured from counts."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._arguments import count
from ..analysis.flow import MeasuredFlow
from ..solvers.food_chain import FoodChainRun
from .style import BUNNY_COLOUR, FOX_COLOUR, PATH_COLOUR, PLANT_COLOUR

_KINDS = {"plants": PLANT_COLOUR, "herbivores": BUNNY_COLOUR, "carnivores": FOX_COLOUR}


def plot_food_chain(
    run: FoodChainRun | ArrayLike, ax: Axes | None = None, *, legend: bool = True, **line: Any
) -> Axes:
    """Draw plants, herbivores and carnivores against the step.

    `run` is a run, or a table with a row for each step and those three columns. Further keywords
    go to ``Axes.plot``.
    """
    counts = np.asarray(run.counts if isinstance(run, FoodChainRun) else run)
    if counts.ndim != 2 or counts.shape[1] != 3:
        raise ValueError(f"Expected a row for each step and 3 columns, not shape {counts.shape}")
    ax = ax or plt.subplots()[1]
    for values, (name, colour) in zip(counts.T, _KINDS.items(), strict=True):
        # Green and blue are close for some eyes, so the plants' line is dashed as well.
        style = "--" if name == "plants" else "-"
        defaults: dict[str, Any] = {"color": colour, "label": name, "linestyle": style}
        ax.plot(values, **defaults | line)
    ax.set(xlabel="step", ylabel="number")
    if legend:
        ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, borderaxespad=0)
    return ax


def plot_measured_flow(
    flow: MeasuredFlow, ax: Axes | None = None, *, min_visits: int = 10, **arrow: Any
) -> Axes:
    """Draw the mean change as an arrow in each bin that had at least `min_visits`.

    The arrows share one scale, on which the longest spans about a bin. Further keywords go to
    ``Axes.quiver``.
    """
    if not isinstance(flow, MeasuredFlow):
        raise TypeError(f"flow must be what measured_flow returns, not {type(flow).__name__}")
    shown = flow.visits >= count("min_visits", min_visits, least=1)
    if not shown.any():
        raise ValueError(f"No bin had {min_visits} visits: use fewer bins, or lower min_visits")
    ax = ax or plt.subplots()[1]
    x, y = np.meshgrid(*((e[:-1] + e[1:]) / 2 for e in (flow.x_edges, flow.y_edges)), indexing="ij")
    dx, dy = flow.dx[shown], flow.dy[shown]
    longest = np.hypot(dx / np.diff(flow.x_edges).mean(), dy / np.diff(flow.y_edges).mean()).max()
    defaults: Any = {"angles": "xy", "scale_units": "xy", "pivot": "middle", "width": 0.005}
    defaults |= {"scale": longest / 1.3 or 1, "color": PATH_COLOUR}
    ax.quiver(x[shown], y[shown], dx, dy, **defaults | arrow)
    ax.set(xlabel="x", ylabel="y", xlim=flow.x_edges[[0, -1]], ylim=flow.y_edges[[0, -1]])
    ax.grid(False)
    return ax
