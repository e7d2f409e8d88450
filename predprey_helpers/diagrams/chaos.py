"""The mechanisms of chaos in three species."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from ..models.three_species import ThreeSpecies
from ..plots import BUNNY_COLOUR, FOX_COLOUR, show
from ..plots._arrow import arrow
from ..plots.style import PATH_COLOUR, PLANT_COLOUR

_RIVAL_COLOUR = "#CC79A7"
_GREY = "#777777"


def room_to_cross() -> None:
    """Show a path that is trapped by its own loops in a plane, and one that passes over them."""
    figure, (plane, space) = plt.subplots(1, 2, figsize=(9, 3.7), layout="constrained")
    for ax, title, words in (
        (plane, "two species: a plane", "After one loop, the path cannot\nleave the grey region."),
        (space, "three species: a space", "The path can rise and pass\nover its earlier loops."),
    ):
        ax.set(aspect="equal", xlim=(-1.7, 1.7), ylim=(-1.35, 1.05), title=title)
        ax.text(0, -1.25, words, ha="center")
        ax.set_axis_off()

    angle = np.linspace(0, 7.5 * np.pi, 600)
    path, first = np.exp((1j - 0.075) * angle), angle <= 2 * np.pi
    plane.fill(path.real[first], path.imag[first], color="#EEEEEE")
    plane.plot(path.real, path.imag, color=PLANT_COLOUR, linewidth=2)
    plane.plot(path.real[first], path.imag[first], color=PATH_COLOUR, linewidth=2)
    for i, colour in ((60, PATH_COLOUR), (599, PLANT_COLOUR)):
        arrow(plane, path[i - 6], path[i], colour)
    arrow(plane, 0.83 - 0.15j, 0.8 + 0.15j, _GREY)
    plane.text(0.88, -0.2, "the flow here\nleads only in", color=_GREY, va="top")

    space.fill([-1.7, 1.3, 1.7, -1.3], [-0.8, -0.8, 0.3, 0.3], color="#EEEEEE")
    angle = np.linspace(0, 6 * np.pi, 500)
    spiral = (0.3 + 0.05 * angle) * np.exp(1j * angle)
    floor = spiral.real + 0.42j * spiral.imag - 0.23j
    space.plot(floor.real, floor.imag, color=PATH_COLOUR, linewidth=2)
    arrow(space, floor[430], floor[436], PATH_COLOUR)
    turn = np.linspace(0, np.pi, 100)
    arch = floor[-1].real / 2 * (1 + np.cos(turn)) + 1j * (1.1 * np.sin(turn) - 0.23)
    space.plot(arch.real[85:-2], arch.imag[85:-2], color="#EEEEEE", linewidth=7)
    space.plot(arch.real[:-2], arch.imag[:-2], color=PLANT_COLOUR, linewidth=2)
    arrow(space, arch[-5], arch[-1], PLANT_COLOUR)
    show(
        figure,
        "In a plane, a path spirals inside its own first loop and cannot get out. In three "
        "dimensions, a path spirals out, rises above its loops and comes down in their centre.",
    )


def food_web() -> None:
    """Show the entries of the matrix as arrows between the three species."""
    figure, ax = plt.subplots(figsize=(8, 4.2), layout="constrained")
    ax.set(xlim=(-1.9, 9.4), ylim=(-1.1, 4.5), aspect="equal")
    ax.set_axis_off()
    places = 0j, 2.5 + 3.3j, 5 + 0j
    names, colours = (
        ("1\nprey", "2\npredator", "3\nrival"),
        (BUNNY_COLOUR, FOX_COLOUR, _RIVAL_COLOUR),
    )
    for place, name, colour in zip(places, names, colours, strict=True):
        ax.add_patch(Circle((place.real, place.imag), 0.72, color=colour))
        _label(ax, place, name, "white")
    for (i, j), entry in np.ndenumerate(ThreeSpecies().matrix):
        colour = PLANT_COLOUR if entry < 0 else PATH_COLOUR
        words = "$a$" if (i, j) == (2, 0) else f"{entry:g}".replace("-", "−")
        if i == j:
            outwards = (-1, 1, 1)[i]
            turn = np.exp(1j * np.linspace(-2.2, 2.2, 40))
            loop = places[i] + outwards * (0.95 + 0.36 * turn)
            ax.plot(loop.real[:-3], loop.imag[:-3], color=colour, linewidth=1.5)
            arrow(ax, loop[-7], loop[-1], colour)
            _label(ax, places[i] + outwards * 1.72, words, colour)
        else:
            along = (places[i] - places[j]) / abs(places[i] - places[j])
            tail, head = places[j] + (0.8 - 0.17j) * along, places[i] - (0.8 + 0.17j) * along
            arrow(ax, tail, head, colour)
            _label(ax, (tail + head) / 2 - 0.42j * along, words, colour)
    ax.text(6.1, 3.7, "An arrow from $j$ to $i$\nshows the entry $A_{ij}$.", va="center")
    for y, words, colour in ((2.8, "holds back", PATH_COLOUR), (2.3, "helps", PLANT_COLOUR)):
        arrow(ax, complex(6.1, y), complex(6.9, y), colour)
        ax.text(7.1, y, words, va="center", color=colour)
    show(
        figure,
        "The prey help the predator, and the predator holds back the prey. The rival and each of "
        "the other two hold each other back. The prey's hold on the rival is a.",
    )


def pulling_back() -> None:
    """Show three rounds of Benettin's method."""
    figure, ax = plt.subplots(figsize=(9, 3.2), layout="constrained")
    ax.set(xlim=(-0.9, 10.6), ylim=(-0.8, 2.7), aspect="equal")
    ax.set_axis_off()
    arrow(ax, 0j, 9.9 + 0j, PATH_COLOUR)
    ax.text(10, 0, "state", va="center")
    offset, share = 0.55j, np.linspace(0, 1, 30)
    ax.plot([0, 0], [0, 0.55], color=_GREY)
    _label(ax, -0.3 + 0.27j, "$d_0$", PATH_COLOUR)
    for n, change in enumerate((1.25 - 0.2j, 0.95 - 0.1j, 1.45 - 0.03j)):
        twin = 3 * (n + share) + offset * np.exp(change * share)
        far = offset * np.exp(change)
        offset = 0.55 * far / abs(far)
        end, back = 3 * (n + 1), 3 * (n + 1) + offset
        ax.plot(twin.real, twin.imag, "o-", color=PLANT_COLOUR, markevery=[0, -1])
        ax.plot([end, back.real], [0, back.imag], color=_GREY)
        arrow(ax, twin[-1], back + 0.12 * offset, _RIVAL_COLOUR)
        _label(ax, twin[-1] + 0.3j, f"$d_{n + 1}$", PATH_COLOUR)
        _label(ax, end - 1.5 - 0.4j, rf"round {n + 1}: a time $\tau$", _GREY)
    ax.plot([0, 3, 6, 9], [0, 0, 0, 0], "o", color=PATH_COLOUR)
    _label(ax, 1.4 + 1.4j, "twin", PLANT_COLOUR)
    ax.text(3.5, 1.45, "pull back\nto $d_0$", color=_RIVAL_COLOUR, va="center")
    show(
        figure,
        "In each of three rounds the twin drifts away from the state, and is then pulled back to "
        "the distance d0 along the line that joins them.",
    )


def _label(ax: Axes, place: complex, words: str, colour: str) -> None:
    ax.text(place.real, place.imag, words, color=colour, ha="center", va="center", size=11.5)
