"""What one step of a solver does. The steps are very long, so that their errors can be seen."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from ..models.volterra import VolterraParameters
from ..plots import FOX_COLOUR, show
from ..plots._arrow import arrow
from ..plots.style import PATH_COLOUR
from ..solvers.fixed_step import euler, rk4

_P = VolterraParameters()
_GREY = "#777777"
_SLOPE_COLOURS = ("#009E73", "#B8860B", "#CC79A7", "#5D3A9B")


def euler_step() -> None:
    """Show one Euler step beside the true curve, and the same time covered in shorter steps."""
    start = 280, 110
    ts, _, true = rk4(_P, 0.01, 1, *start)
    figure, (left, right) = plt.subplots(1, 2, figsize=(9.5, 3.7), layout="constrained")
    for ax, title in ((left, "one step"), (right, "the same time in shorter steps")):
        ax.plot(ts, true, color=FOX_COLOUR, linewidth=2.5, label="true solution")
        ax.set(xlabel="time", ylabel="foxes", title=title, xlim=(-0.05, 1.42), ylim=(98, 180))
        ax.set_xticks([0, 1], labels=["$t$", r"$t + \Delta t$"])
        ax.grid(False)

    low, reached = euler(_P, 1, 1, *start).F
    left.plot([0, 1], [low, reached], "o-", color=PATH_COLOUR, label="Euler: along the tangent")
    left.plot([0, 1, 1], [low, low, reached], ":", color=_GREY)
    left.text(0.5, low - 2, r"$\Delta t$", ha="center", va="top")
    left.text(1.04, (low + reached) / 2, r"$\Delta t \times$ slope", va="center")
    left.annotate("", (1, true[-1]), (1, reached + 1), arrowprops={"arrowstyle": "<->"})
    left.text(1.04, (reached + true[-1]) / 2, "error", va="center")

    for steps in (1, 2, 4):
        run = euler(_P, 1 / steps, 1, *start)
        right.plot(run.ts, run.F, "o-", color=PATH_COLOUR, linewidth=1, markersize=4)
        right.text(1.04, run.F[-1], f"{steps} step{'s' * (steps > 1)}", va="center")
    for ax in (left, right):
        ax.legend(loc="upper left")
    show(
        figure,
        "Left: the true number of foxes curves upwards, while an Euler step follows the straight "
        "tangent and ends below it. Right: two steps, and then four, end closer to the curve.",
    )


def rk4_slopes() -> None:
    """Show where RK4 takes each of its four slopes, and how they add up to one step."""
    start, dt = np.array([380.0, 150.0]), 1.2
    _, true_B, true_F = rk4(_P, 0.01, dt, *start)
    figure, axes = plt.subplot_mosaic(
        "12SS;34SS", figsize=(10, 5.2), sharex=True, sharey=True, layout="constrained"
    )
    for ax in axes.values():
        ax.plot(true_B, true_F, color="0.8", linewidth=4, label="true path")
        ax.plot(*start, "o", color=PATH_COLOUR, zorder=4)
        ax.set(xlabel="bunnies", ylabel="foxes", xlim=(205, 510), ylim=(135, 355))
        ax.grid(False)
        ax.label_outer()

    places = ("at the start", "half way, by $k_1$", "half way, by $k_2$", "at the end, by $k_3$")
    whole, slope, reached = axes["S"], np.zeros(2), start
    for i, (reach, weight) in enumerate(((0, 1), (0.5, 2), (0.5, 2), (1, 1))):
        ax, colour, trial = axes[str(i + 1)], _SLOPE_COLOURS[i], start + reach * dt * slope
        slope = _slope(trial)
        ax.plot(*np.transpose([start, trial]), "--", color=_SLOPE_COLOURS[i - 1])
        ax.plot(*trial, "o", color=colour, zorder=5)
        arrow(ax, trial, trial + dt / 3 * slope, colour)
        ax.set_title(f"$k_{i + 1}$: {places[i]}")
        piece = weight * dt / 6 * slope
        arrow(whole, reached, reached + piece, colour)
        name = rf"$\frac{{{weight}}}{{6}}\,\Delta t\,k_{i + 1}$"
        x, y = reached + piece / 2 + (12, 2)
        whole.text(x, y, name, color=colour, size=13)
        reached = reached + piece
    whole.plot(*reached, "s", color=PATH_COLOUR, label="end of the RK4 step")
    whole.plot(*(start + dt * _slope(start)), "x", color=PATH_COLOUR, label="end of an Euler step")
    whole.set_title("the step: a weighted sum of the four")
    whole.legend(loc="lower left")
    show(
        figure,
        "Four small phase planes show the slope at the start, at two trial points half way, and at "
        "a trial point at the end. In a fifth, the four weighted slopes are laid end to end, and "
        "finish near the end of the true path.",
    )


def _slope(state: NDArray) -> NDArray:
    B, F = state
    return np.array([B * (_P.alpha - _P.beta * F), F * (_P.delta * B - _P.gamma)])
