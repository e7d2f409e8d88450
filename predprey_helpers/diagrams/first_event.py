"""How the random model's next event is chosen, and where it can lead."""

import matplotlib.pyplot as plt
import numpy as np

from ..plots import BUNNY_COLOUR, FOX_COLOUR, show
from ..plots.style import PATH_COLOUR


def rates_in_a_row() -> None:
    """Show the four rates laid end to end, and the random point that picks one of them."""
    figure, ax = plt.subplots(figsize=(7.5, 1.9), layout="constrained")
    ax.set(xlim=(-0.4, 10.4), ylim=(-1, 2))
    ax.set_axis_off()
    events = (
        ("bunny born\n$\\alpha B$", 3.2, BUNNY_COLOUR),
        ("fox dies\n$\\gamma F$", 1.9, FOX_COLOUR),
        ("bunny eaten\n$\\beta BF$", 3.4, BUNNY_COLOUR),
        ("fox born\n$\\delta BF$", 1.5, FOX_COLOUR),
    )
    left = 0.0
    for name, rate, colour in events:
        ax.barh(0.2, rate, 1.3, left, color=colour, edgecolor="white", linewidth=3)
        ax.text(left + rate / 2, 0.2, name, ha="center", va="center", color="white", size=12)
        left += rate
    ax.text(0, -0.85, "0", ha="center")
    ax.text(10, -0.85, "total rate", ha="center")
    words = "a random point lands here, so a bunny is eaten"
    ax.annotate(words, (6.2, 0.85), (6.2, 1.6), ha="center", arrowprops={"arrowstyle": "-|>"})
    show(
        figure,
        "The four rates lie end to end on a line from 0 to the total rate. A random point on the "
        "line lands in the third piece, so the event is that a bunny is eaten.",
    )


def four_neighbours() -> None:
    """Show the states that one event can lead to, and those at which a run ends."""
    figure, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    B, F = np.mgrid[:8, :6]
    ended = B * F == 0
    ax.plot(B[~ended], F[~ended], "o", color="#BBBBBB", label="both alive: $m$ is unknown")
    ax.plot(B[ended], F[ended], "x", color=PATH_COLOUR, label="a species is gone: $m = 0$")
    ax.plot(4, 3, "o", color=PATH_COLOUR, markersize=9, label="the state now")
    for right, up, chance, colour in (
        (1, 0, r"$\alpha B/R$", BUNNY_COLOUR),
        (-1, 0, r"$\beta BF/R$", BUNNY_COLOUR),
        (0, 1, r"$\delta BF/R$", FOX_COLOUR),
        (0, -1, r"$\gamma F/R$", FOX_COLOUR),
    ):
        style = {"arrowstyle": "-|>", "color": colour, "lw": 2.2, "shrinkA": 7, "shrinkB": 4}
        ax.annotate("", (4 + right, 3 + up), (4, 3), arrowprops=style)
        place = 4 + 1.1 * right, 3 + 1.35 * up + 0.35 * abs(right)
        ax.text(*place, chance, color=colour, ha="center", va="center", size=12)
    ax.set(xlabel="bunnies, $B$", ylabel="foxes, $F$")
    ax.grid(False)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    show(
        figure,
        "States form a lattice of bunnies against foxes. From one state, four arrows lead to its "
        "neighbours, each with its share of the total rate. On both axes the time left is zero.",
    )
