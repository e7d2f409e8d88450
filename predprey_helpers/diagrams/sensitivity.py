"""The ideas behind sensitivity analysis."""

import matplotlib.pyplot as plt
import numpy as np

from ..plots import BUNNY_COLOUR, FOX_COLOUR, show
from ..plots._arrow import arrow
from ..plots.style import PATH_COLOUR, PLANT_COLOUR


def conversion() -> None:
    """Show the flows of the model in which eaten prey are converted into predators."""
    figure, ax = plt.subplots(figsize=(9.5, 1.7), layout="constrained")
    ax.set(xlim=(0, 14), ylim=(-1, 1))
    ax.set_axis_off()
    for x, name, colour in (
        (2.9, "prey, $x$", BUNNY_COLOUR),
        (6.5, "food", "#777777"),
        (10.8, "predators, $y$", FOX_COLOUR),
    ):
        box = {"boxstyle": "round,pad=0.6", "color": colour}
        ax.text(x, 0, name, ha="center", va="center", color="white", size=12, bbox=box)
    for left, right, event, rate, colour in (
        (0.2, 2.0, "born", r"$\alpha$ for each", BUNNY_COLOUR),
        (3.8, 5.85, "eaten", r"$\beta xy$ in all", BUNNY_COLOUR),
        (7.15, 9.6, "born", r"$\delta$ for each meal", FOX_COLOUR),
        (12.0, 13.8, "die", r"$\gamma$ for each", FOX_COLOUR),
    ):
        arrow(ax, (left, 0), (right, 0), colour)
        ax.text((left + right) / 2, 0.18, event, ha="center", va="bottom", size=11)
        ax.text((left + right) / 2, -0.18, rate, ha="center", va="top", size=11)
    show(
        figure,
        "Prey are born, and are eaten at the rate beta x y. Each meal gives delta new predators, "
        "and each predator dies at the rate gamma.",
    )


def global_and_local() -> None:
    """Show which rates the two kinds of analysis try."""
    figure, (grid, nudges) = plt.subplots(
        1, 2, figsize=(8, 3.3), sharex=True, sharey=True, layout="constrained"
    )
    for ax in (grid, nudges):
        ax.fill_between([0.75, 1.25], 0.15, 0.25, color="#EEEEEE")
        ax.plot(1, 0.2, "*", color=PATH_COLOUR, markersize=13, zorder=4)
        ax.set(xlabel=r"$\alpha$", xticks=[0.75, 1, 1.25], yticks=[0.15, 0.2, 0.25])
        ax.grid(False)
    alphas, betas = np.meshgrid(np.linspace(0.75, 1.25, 10), np.linspace(0.15, 0.25, 10))
    grid.plot(alphas, betas, "o", color=PLANT_COLOUR, markersize=4)
    grid.set(ylabel=r"$\beta$", title="global: a run at every dot")
    arrow(nudges, (1, 0.2), (1.07, 0.2), PLANT_COLOUR)
    arrow(nudges, (1, 0.2), (1, 0.22), PLANT_COLOUR)
    nudges.text(1.08, 0.2, r"nudge $\alpha$", va="center")
    nudges.text(1, 0.223, r"nudge $\beta$", ha="center")
    nudges.text(1, 0.192, "best guess", ha="center", va="top")
    nudges.set(title="local: one extra run for each rate")
    show(
        figure,
        "Global analysis covers the rectangle of plausible rates with a grid. Local analysis takes "
        "one small step from the best guess for each rate.",
    )


def shifted_boom() -> None:
    """Show how a shift in time becomes a difference in numbers."""
    figure, axes = plt.subplots(1, 2, figsize=(9, 3), sharey=True, layout="constrained")
    ts, marks = np.linspace(-3.5, 3, 200), np.array([-1.1, 0.7])
    for ax, shift, when in zip(axes, (0.15, 0.45), ("one cycle", "three cycles"), strict=True):
        ax.plot(ts, np.exp(-(ts**2) / 2), color=BUNNY_COLOUR, label="best guess")
        ax.plot(ts, np.exp(-((ts + shift) ** 2) / 2), "--", color=PATH_COLOUR, label="new run")
        ax.vlines(
            marks,
            np.exp(-(marks**2) / 2),
            np.exp(-((marks + shift) ** 2) / 2),
            color=PLANT_COLOUR,
            linewidth=4,
            label="change in the prey",
        )
        ax.text(-1.75, 0.68, "more prey", ha="right", color=PLANT_COLOUR)
        ax.text(1.1, 0.68, "fewer prey", color=PLANT_COLOUR)
        ax.set(xlabel="time", xticks=[], yticks=[], title=f"a boom after {when}")
    axes[0].set(ylabel="prey")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    show(
        figure,
        "A boom that comes early has more prey on its rising side and fewer on its falling side. "
        "After three cycles the shift, and so the difference, is about three times as large.",
    )
