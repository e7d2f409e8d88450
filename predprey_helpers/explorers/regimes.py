"""Explorers of a limit cycle, and of a shift from one cycle to another."""

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..analysis.fisher import in_windows, measure_motion
from ..models.saturating import HabitatLoss, SaturatingPredator
from ..plots.style import BUNNY_COLOUR, FOX_COLOUR
from ..solvers.adaptive import solve


def enrichment() -> Explorer:
    """Where a saturating predator and its prey end up, for any carrying capacity and start."""

    def draw(figure: Figure, k: float, prey: float) -> str:
        ts = np.linspace(0, 300, 2401)
        x1, x2 = solve(SaturatingPredator(k=k), [prey, 150], ts[-1])(ts).T
        late = ts >= 280
        left, right = figure.subplots(1, 2, width_ratios=[1.7, 1])
        left.plot(ts, x1, color=BUNNY_COLOUR, linewidth=1, label="prey")
        left.plot(ts, x2, color=FOX_COLOUR, linewidth=1, label="predators")
        left.set(xlabel="time", ylabel="animals", xlim=(0, 300), ylim=(0, 1000))
        left.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
        right.plot(x1, x2, color="0.75", linewidth=0.6)
        right.plot(x1[late], x2[late], color="black", marker="o", markevery=[-1], markersize=4)
        right.set(xlabel="prey", ylabel="predators", xlim=(0, 1000), ylim=(0, 600))
        right.set_title("black: where it ends up")
        return (
            f"With a capacity of {k:g} and {prey:g} prey at the start, the prey end up between "
            f"{x1[late].min():.0f} and {x1[late].max():.0f}."
        )

    capacity = Slider("k", "carrying capacity k", (300, 400, 500, 550, 650, 700, 800, 1000), 700)
    return Explorer(draw, [capacity, Slider("prey", "prey at the start", (20, 100, 220, 600), 220)])


def habitat_loss() -> Explorer:
    """Mean speed and Fisher information in windows, as the carrying capacity falls."""

    def draw(figure: Figure, width: float, a: float) -> str:
        model, ts = HabitatLoss(a=a), np.linspace(0, 600, 12_001)
        motion = measure_motion(ts, solve(model, [61.9, 35.3], ts[-1])(ts), model)
        centres, speeds, information = in_windows(motion, width)
        panels = (
            (ts[::20], model.capacity(ts[::20]), "-", "carrying capacity", (600, 820)),
            (centres, speeds, ".-", "mean speed", (0, 200)),
            (centres, 1e5 * information, ".-", "information × 10⁵", (0, 14)),
        )
        for ax, (x, y, style, label, limits) in zip(figure.subplots(1, 3), panels, strict=True):
            ax.plot(x, y, style, linewidth=1)
            ax.set(xlabel="time", ylabel=label, xlim=(0, 600), ylim=limits)
        return (
            f"In windows of {width:g}, the mean speed goes from {speeds[0]:.0f} to "
            f"{speeds[-1]:.0f}. The information ranges from {1e5 * information.min():.1f} to "
            f"{1e5 * information.max():.1f} hundred-thousandths."
        )

    widths = Slider("width", "window", (6, 9, 11.135, 12, 13.061, 17, 26.122, 40, 78), 13.061)
    return Explorer(draw, [widths, Slider("a", "steepness a", (0.01, 0.02, 0.05, 0.2, 1), 0.05)])
