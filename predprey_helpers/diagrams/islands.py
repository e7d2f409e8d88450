"""The four mechanisms that an island may have."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Ellipse, Rectangle
from numpy.typing import ArrayLike

from ..data.islands import MECHANISMS, island_model
from ..plots import BUNNY_COLOUR, FOX_COLOUR, PLANT_COLOUR, show
from ..plots._arrow import arrow
from ..solvers.adaptive import solve

_SEA, _LAND, _THICKET, _INK = "#E3F1F8", "#F3EBD3", "#A6DDC4", "#333333"


def mechanisms() -> None:
    """Show an island with each mechanism."""
    figure, axes = plt.subplots(2, 2, figsize=(8, 5.4), layout="constrained")
    crowded, sated, sheltered, visited = axes.flat

    _island(crowded, "Crowding: too many bunnies share the grass")
    crowded.add_patch(Circle((4.6, 3), 0.75, color=_THICKET))
    crowded.text(4.6, 3, "grass", ha="center", va="center", color=_INK)
    _bunnies(crowded, np.vstack([_ring((4.6, 3), 1.0, 11), _ring((4.6, 3), 1.45, 14)]))
    crowded.plot([2.3, 2.1, 2.6], [3.6, 2.9, 2.1], "x", color=BUNNY_COLOUR, ms=8, mew=2)
    _label(crowded, "starved", (2.25, 3.75), (1.1, 5.3))
    _foxes(crowded, [(7.6, 3.4), (7.3, 2)])

    _island(sated, "Satiation: a fox that is eating does not hunt")
    _foxes(sated, [(3.4, 3.5), (5, 1.7), (7.6, 3.4)])
    _bunnies(sated, [(2.4, 2.6), (4.5, 4.3), (4.4, 3), (5.7, 3.6), (6.4, 1.7), (3.5, 1.8)])
    for x, y in (3.4, 3.5), (5, 1.7):
        sated.add_patch(Circle((x + 0.1, y), 0.55, fill=False, color=FOX_COLOUR, linestyle=":"))
        sated.plot(x + 0.37, y, "x", color=BUNNY_COLOUR, ms=7, mew=2)
    _label(sated, "busy with a meal", (3.2, 4.05), (1.9, 5.4))
    arrow(sated, (7.3, 3.43), (5.95, 3.58), FOX_COLOUR)

    _island(sheltered, "A refuge: a few bunnies are out of reach")
    sheltered.add_patch(Circle((3, 3), 1.1, facecolor=_THICKET, edgecolor=PLANT_COLOUR, lw=2.5))
    _bunnies(sheltered, [*_ring((3, 3), 0.55, 5), (5.4, 4.1), (5.6, 1.8), (6.2, 3)])
    _foxes(sheltered, [(7.3, 4), (7.5, 2.2)])
    arrow(sheltered, (7, 4.02), (5.65, 4.09), FOX_COLOUR)
    arrow(sheltered, (7.2, 2.14), (5.85, 1.85), FOX_COLOUR)
    _label(sheltered, "a thicket with $R$ places", (2.8, 4.1), (2.5, 5.45))

    _island(visited, "Immigration: bunnies arrive from elsewhere", centre=6.6, width=6)
    visited.add_patch(Rectangle((0, 0), 1.3, 6, color=_LAND))
    visited.text(0.45, 3, "mainland", rotation=90, ha="center", va="center", color=_INK)
    _bunnies(visited, [(1, 1), (0.95, 2.2), (1, 4), (0.9, 5), (2, 3.35), (2.9, 3.35)])
    _bunnies(visited, [(4.8, 3.4), (5.6, 2), (6.3, 4.2), (6.6, 2.9)])
    _foxes(visited, [(8, 3.7), (7.9, 2.1)])
    arrow(visited, (1.4, 2.9), (4, 2.9), BUNNY_COLOUR)
    visited.text(2.5, 2.3, "$m$ a year", ha="center", va="center", color=_INK)

    key = [crowded.lines[0], crowded.lines[-1]]
    figure.legend(key, ["bunny", "fox"], loc="outside lower center", ncols=2, frameon=False)
    show(
        figure,
        "Four islands. On the first, bunnies crowd round the grass and some starve. On the second, "
        "two of three foxes are busy eating. On the third, five bunnies hide in a thicket while "
        "foxes chase the rest. On the fourth, bunnies cross over from the mainland.",
    )


def fingerprints() -> None:
    """Show how each mechanism changes the growth for each bunny, and so the swings."""
    figure, axes = plt.subplots(2, 5, figsize=(10, 4.4), sharex="row", sharey="row")
    figure.set_layout_engine("constrained")
    bunnies, ts = np.linspace(100, 1000), np.linspace(0, 30, 301)
    states = np.column_stack([bunnies, np.full_like(bunnies, 105)])
    for (upper, lower), name in zip(axes.T, MECHANISMS, strict=True):
        model = island_model(name, **({"h": 0.03} if name == "satiation" else {}))
        upper.plot(bunnies, model(0, states)[:, 0] / bunnies, color=BUNNY_COLOUR)
        upper.set(title=name, xlabel="bunnies")
        run = solve(model, [700, 70], ts[-1])(ts)
        lower.plot(ts, run[:, 0], color=BUNNY_COLOUR, label="bunnies")
        lower.plot(ts, run[:, 1], color=FOX_COLOUR, label="foxes")
        lower.set(xlabel="years")
    axes[0, 0].set(ylabel="growth per bunny\n(with 105 foxes)")
    axes[1, 0].set(ylabel="animals")
    axes[1, -1].legend()
    show(
        figure,
        "With no mechanism, growth per bunny is flat and the swings keep their size. With "
        "satiation it rises with the number of bunnies, and the swings grow. With crowding, a "
        "refuge or immigration it falls, and the swings shrink in much the same way.",
    )


def _island(ax: Axes, title: str, centre: float = 5, width: float = 8) -> None:
    ax.set(xlim=(0, 10), ylim=(0, 6), aspect="equal", title=title)
    ax.set_axis_off()
    ax.add_patch(Rectangle((0, 0), 10, 6, color=_SEA))
    ax.add_patch(Ellipse((centre, 3), width, 4.4, color=_LAND))


def _ring(centre: tuple[float, float], radius: float, points: int) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)
    return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def _bunnies(ax: Axes, places: ArrayLike) -> None:
    ax.plot(*np.transpose(places), "o", color=BUNNY_COLOUR, markersize=7)


def _foxes(ax: Axes, places: ArrayLike) -> None:
    ax.plot(*np.transpose(places), "s", color=FOX_COLOUR, markersize=10)


def _label(ax: Axes, words: str, target: tuple[float, float], place: tuple[float, float]) -> None:
    line = {"arrowstyle": "-", "color": _INK, "linewidth": 0.8}
    ax.annotate(words, target, place, ha="center", color=_INK, arrowprops=line)
