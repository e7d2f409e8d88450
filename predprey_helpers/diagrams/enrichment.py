"""The mechanisms of an island with limited grass and foxes that can be full."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.lines import Line2D

from ..plots import BUNNY_COLOUR, FOX_COLOUR, PLANT_COLOUR, show
from ..plots._arrow import arrow

_GREY = "#555555"
_SEARCHING = "#E4E4E4"
_KEY = (("grass", "$w$", PLANT_COLOUR), ("bunnies", "o", BUNNY_COLOUR), ("foxes", "^", FOX_COLOUR))


def two_islands() -> None:
    """Show an island before its grass is fertilised, and a question mark for afterwards."""
    figure, ax = plt.subplots(figsize=(8, 3), layout="constrained")
    ax.set(xlim=(-1.7, 6.3), ylim=(-1.45, 1.45), aspect="equal")
    ax.set_axis_off()
    rng = np.random.default_rng(3)
    turn = np.linspace(0, 2 * np.pi, 200)
    shore = np.exp(1j * turn) * (1 + 0.07 * np.sin(3 * turn) + 0.05 * np.cos(5 * turn))
    # A sunflower's spiral spreads the places evenly, so that no two symbols overlap.
    places = 0.86 * np.sqrt(np.arange(0.5, 90) / 90) * np.exp(2.39996j * np.arange(90))
    for x, ground, title in ((0, "#F3EBCF", "today"), (4.6, "#CDEBD3", "with richer grass")):
        ax.fill(x + 1.5 * shore.real, shore.imag, facecolor=ground, edgecolor="#B9AE86")
        ax.text(x, 1.2, title, ha="center", size=12)
    groups = np.split(rng.permutation(places)[:46], [20, 41])
    for (name, marker, colour), group in zip(_KEY, groups, strict=True):
        ax.plot(1.5 * group.real, group.imag, marker=marker, color=colour, ls="", ms=7, label=name)
    lush = places[22:]
    ax.plot(4.6 + 1.5 * lush.real, lush.imag, marker="$w$", color=PLANT_COLOUR, ls="", ms=7)
    ax.text(4.6, -0.04, "?", ha="center", va="center", size=44, color=_GREY)
    arrow(ax, (1.75, 0), (2.9, 0), _GREY)
    ax.text(2.3, 0.14, "fertiliser", ha="center", color=_GREY)
    ax.legend(loc="lower center", ncols=3, borderpad=0, handletextpad=0)
    show(
        figure,
        "An island has sparse grass, bunnies and a few foxes. After fertiliser it has thick grass, "
        "and a question mark in place of the animals.",
    )


def crowding() -> None:
    """Show one bunny's rates of birth and death against the number of bunnies."""
    figure, ax = plt.subplots(figsize=(6, 3), layout="constrained")
    ax.plot([0, 1.7], [1, 1], color=BUNNY_COLOUR)
    ax.plot([0, 1.7], [0, 1.7], "--", color=_GREY)
    ax.fill([0, 0, 1], [0, 1, 1], color=BUNNY_COLOUR, alpha=0.1, linewidth=0)
    ax.fill([1, 1.7, 1.7], [1, 1, 1.7], color=_GREY, alpha=0.1, linewidth=0)
    ax.plot(1, 1, "ko")
    ax.text(0.05, 1.05, "gives birth", color=BUNNY_COLOUR)
    ax.text(1.42, 1.5, "dies of crowding", color=_GREY, ha="right")
    for start, end, words in ((0.35, 0.97, "population grows"), (1.65, 1.03, "population shrinks")):
        arrow(ax, (start, 0.1), (end, 0.1), BUNNY_COLOUR)
        ax.text((start + end) / 2, 0.18, words, ha="center")
    ax.set(xlim=(0, 1.7), ylim=(0, 1.75), xlabel="bunnies", ylabel="rate for one bunny")
    ax.set_xticks([0, 1], ["0", "$K$"])
    ax.set_yticks([0, 1], ["0", r"$\alpha$"])
    show(
        figure,
        "One bunny's birth rate is level at alpha. Its death rate rises in a straight line from 0, "
        "and crosses the birth rate at K bunnies. The population moves towards K from both sides.",
    )


def time_budget() -> None:
    """Show how one fox spends its time among few, more and very many bunnies."""
    figure, ax = plt.subplots(figsize=(8, 2.7), layout="constrained")
    rng, handling, span = np.random.default_rng(8), 0.5, 10
    rows = {"100": 0.5, "400": 2.0, "4000": 20.0}  # bunnies, and finds in a unit of searching time
    meals = []
    for row, finds in enumerate(rows.values()):
        catches = np.cumsum(rng.exponential(1 / finds, 40) + handling) - handling
        catches = catches[catches < span]
        ax.broken_barh([(0, span)], (row - 0.25, 0.5), color=_SEARCHING)
        bars = [(catch, min(handling, span - catch)) for catch in catches]
        ax.broken_barh(bars, (row - 0.25, 0.5), facecolor=FOX_COLOUR, edgecolor="white")
        ax.plot(catches, np.full(len(catches), row - 0.36), "v", color=BUNNY_COLOUR, markersize=5)
        ax.text(span + 0.15, row, f"{len(catches)} meals", va="center")
        meals.append(len(catches))
    key = [
        Line2D([], [], color=_SEARCHING, linewidth=9, label="searching"),
        Line2D([], [], color=BUNNY_COLOUR, marker="v", linestyle="", label="a catch"),
        Line2D([], [], color=FOX_COLOUR, linewidth=9, label="handling, for a time $h$"),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=3)
    ax.set(xlim=(0, span + 1.3), ylim=(2.5, -0.6), xlabel="time", ylabel="bunnies on the island")
    ax.set_yticks(range(3), list(rows))
    ax.tick_params(left=False)
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    show(
        figure,
        "Three time lines of one fox. Among 100 bunnies it mostly searches, and among 4000 it "
        f"handles almost without a pause. It gets {meals[0]}, {meals[1]} and {meals[2]} meals.",
    )


def two_sides_of_the_hump() -> None:
    """Show what becomes of a few extra bunnies on each side of their nullcline's top."""
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.3), sharey=True, layout="constrained")
    sides = (
        (0.68, -1, "Right of the top: the nudge is undone", "above the curve,\nbunnies fall"),
        (0.12, +1, "Left of the top: the nudge grows", "below the curve,\nbunnies rise"),
    )

    def hump(x: np.ndarray | float) -> np.ndarray | float:
        return (1 - x) * (x + 0.2) / 0.36

    bunnies = np.linspace(0, 1, 200)
    for ax, (x, way, title, words) in zip(panels, sides, strict=True):
        y, nudged = float(hump(x)), x + 0.2
        ax.plot(bunnies, hump(bunnies), color=BUNNY_COLOUR, linewidth=2)
        ax.fill_between(bunnies, hump(bunnies), color=BUNNY_COLOUR, alpha=0.08)
        ax.axvline(x, color=FOX_COLOUR, linestyle="--", linewidth=2)
        ax.plot([x, nudged], [y, y], ":", color=_GREY)
        ax.plot(x, y, "ko")
        ax.plot(nudged, y, "o", color="white", markeredgecolor="black", zorder=5)
        arrow(ax, (nudged, y), (nudged + 0.13 * way, y), BUNNY_COLOUR)
        ax.text(nudged + 0.03, y + (0.07 if way < 0 else -0.27), words, ha="center")
        ax.set(title=title, xlabel="bunnies", xlim=(0, 1.1), ylim=(0, 1.15), xticks=[], yticks=[])
    panels[0].set_ylabel("foxes")
    show(
        figure,
        "The bunnies' nullcline is a hump. From a balance on its falling side, extra bunnies land "
        "above the curve and decline. From its rising side, they land below it and multiply.",
    )
