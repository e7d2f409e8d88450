"""The mechanisms of the noisy lake, of shared information, and of control."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from ..plots import BUNNY_COLOUR, FOX_COLOUR, show
from ..plots._arrow import arrow

_GREY = "#555555"
Point = tuple[float, float]


def proposed_loop() -> None:
    """Show the bass as a controller of the crayfish, with the climate acting on the bass."""
    figure, ax = plt.subplots(figsize=(7.5, 2.8), layout="constrained")
    _box(ax, (0, 0), "crayfish, X\nthe controlled", BUNNY_COLOUR)
    _box(ax, (2, 0), "bass, Y\nthe controller", FOX_COLOUR)
    _box(ax, (3.6, 0), "climate", _GREY)
    arrow(ax, (0.2, 0.35), (1.8, 0.35), bend=-0.3)
    arrow(ax, (1.8, -0.35), (0.2, -0.35), bend=-0.3)
    arrow(ax, (3.25, 0), (2.5, 0))
    ax.text(1, 0.85, "sensing: the bass respond to the crayfish", ha="center")
    ax.text(1, -0.95, "acting: the bass eat them", ha="center")
    ax.text(2.9, 0.1, "caps", ha="center")
    ax.set(xlim=(-0.6, 4), ylim=(-1.05, 1.1), title="The paper's picture")
    ax.set_axis_off()
    show(
        figure, "A loop runs from crayfish to bass and back. Climate acts on the bass from outside."
    )


def iteration() -> None:
    """Show the three parts of one iteration in the plane of the two species."""
    figure, ax = plt.subplots(figsize=(6.5, 3.3), layout="constrained")
    path = [(0.5, 0.6), (3, 1.5), (4.4, 3.2), (4.4, 2.2)]
    ax.axhspan(2.2, 3.7, color="0.93")
    ax.axhline(2.2, color=FOX_COLOUR, linestyle="--")
    ax.text(0.1, 2.3, "the cap", color=FOX_COLOUR)
    for tail, head in zip(path, path[1:], strict=False):
        arrow(ax, tail, head)
    ax.plot(*zip(*path[1:3], strict=True), "o", color=_GREY, markerfacecolor="white")
    ax.plot(*zip(*path[::3], strict=True), "o", color="black")
    ax.text(0.5, 0.25, "old state", ha="center")
    ax.text(4.4, 1.85, "new state", ha="center")
    ax.text(1.9, 0.8, "1. an Euler step")
    ax.text(3.85, 2.75, "2. a random kick", ha="right")
    ax.text(4.55, 2.65, "3. cut to the cap")
    ax.set(xlim=(0, 6.3), ylim=(0, 3.7), xticks=[], yticks=[], xlabel="crayfish", ylabel="bass")
    show(figure, "An Euler step and a kick take the state above the cap, and it is cut back to it.")


def shared_information() -> None:
    """Show two entropies as bars whose overlap is the mutual information."""
    figure = plt.figure(figsize=(6, 2), layout="none")
    ax = figure.add_axes((0, 0, 1, 1))
    for row, left, right, name, colour in [
        (3, 0, 6, "H(X)", BUNNY_COLOUR),
        (2, 4, 9, "H(Y)", FOX_COLOUR),
        (1, 0, 9, "H(X, Y)", _GREY),
        (0, 0, 4, "H(X | Y)", "#777777"),
        (0, 4, 6, "I(X; Y)", "black"),
        (0, 6, 9, "H(Y | X)", "#777777"),
    ]:
        ax.barh(row, right - left, 0.75, left, color=colour, edgecolor="white")
        ax.text((left + right) / 2, row, name, ha="center", va="center", color="white", size=12)
    ax.vlines([4, 6], -0.4, 3.4, color="black", linestyle=":", linewidth=1, zorder=0)
    ax.set_axis_off()
    show(
        figure,
        "Together, the bars of H(X) and H(Y) span H(X, Y). Their overlap is I(X; Y).",
    )


def two_loops() -> None:
    """Show what follows a rise of the crayfish, under a thermostat and under competition."""
    figure, axes = plt.subplots(1, 2, figsize=(9, 2.9), layout="constrained")
    stories = [
        ("A thermostat: negative feedback", "more bass", "fewer crayfish:\nthe rise is undone"),
        ("This lake: positive feedback", "fewer bass", "more crayfish:\nthe rise is prolonged"),
    ]
    for ax, (title, bass, crayfish) in zip(axes, stories, strict=True):
        _box(ax, (0, 2), "a kick raises the crayfish", BUNNY_COLOUR)
        _box(ax, (0, 1), bass, FOX_COLOUR)
        _box(ax, (0, -0.1), crayfish, BUNNY_COLOUR)
        arrow(ax, (0, 1.75), (0, 1.25))
        arrow(ax, (0, 0.75), (0, 0.25))
        ax.set(xlim=(-1, 1), ylim=(-0.55, 2.4), title=title)
        ax.set_axis_off()
    show(
        figure,
        "Under a thermostat, more crayfish lead to more bass, which undo the rise. In this lake, "
        "more crayfish lead to fewer bass, which prolongs the rise.",
    )


def _box(ax: Axes, at: Point, words: str, colour: str) -> None:
    box = {"boxstyle": "round,pad=0.6", "color": colour}
    ax.text(*at, words, color="white", weight="bold", ha="center", va="center", bbox=box)
