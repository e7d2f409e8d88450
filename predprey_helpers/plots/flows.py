"""A diagram of an ecosystem: a box for each species, and arrows for the events."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from ..ecosystems.events import Event
from ._arrow import arrow
from .style import PATH_COLOUR, species_colours

# In inches, which are also the units of the axes.
_ROW, _GAP, _TRANSFER_GAP, _LETTER = 0.56, 0.22, 0.75, 0.085


def draw_flows(species: Sequence[str], events: Sequence[Event]) -> Figure:
    """Gains come from the left and losses leave to the right. Neighbours pass animals directly."""
    transfers = _transfers(species, events)
    rest = [event for event in events if all(event is not one for one in transfers.values())]
    gains = [[e for e in rest if e.changes.get(name, 0) > 0] for name in species]
    losses = [[e for e in rest if e.changes.get(name, 0) < 0] for name in species]
    texts = [text for e in events for name in e.changes for text in (_title(e, name), e.rate)]
    arm, half = max(1.8, _LETTER * max(map(len, texts)) + 0.3), 0.35 + 0.06 * max(map(len, species))

    figure = plt.figure(layout="none")
    ax, top = figure.add_axes((0, 0, 1, 1)), 0.0
    for s, (name, colour) in enumerate(zip(species, species_colours(species), strict=True)):
        height = _ROW * max(len(gains[s]), len(losses[s]), 1)
        box = FancyBboxPatch(
            (-half, top - height), 2 * half, height, "round,pad=0,rounding_size=0.1"
        )
        box.set(facecolor=(colour, 0.15), edgecolor=colour, linewidth=2)
        ax.add_patch(box)
        ax.text(0, top - height / 2, name, ha="center", va="center", size=14, weight="bold")
        for side, left in ((gains[s], -half - arm), (losses[s], half)):
            for row, event in enumerate(side):
                y = top - height * (row + 0.5) / len(side)
                arrow(ax, (left, y), (left + arm, y), colour)
                _label(ax, left + arm / 2, y, _title(event, name), event.rate, "center")
        top -= height
        gap = _TRANSFER_GAP if {(s, s + 1), (s + 1, s)} & transfers.keys() else _GAP
        for way, x, ends in (
            ((s, s + 1), 0.15, (top, top - gap)),
            ((s + 1, s), -0.15, (top - gap, top)),
        ):
            if passing := transfers.get(way):
                arrow(ax, (x, ends[0]), (x, ends[1]), PATH_COLOUR)
                _label(
                    ax,
                    2 * x,
                    top - gap / 2,
                    passing.name,
                    passing.rate,
                    "left" if x > 0 else "right",
                )
        top -= gap
    reach = half + arm + 0.1
    ax.set(xlim=(-reach, reach), ylim=(top, _GAP))
    ax.set_axis_off()
    figure.set_size_inches(2 * reach, _GAP - top)
    return figure


def flows_in_words(species: Sequence[str], events: Sequence[Event]) -> str:
    def listed(name: str, sign: int) -> str:
        found = [event.name for event in events if sign * event.changes.get(name, 0) > 0]
        return ", ".join(found) or "nothing"

    parts = [
        f"{name} gains by {listed(name, 1)}, and loses by {listed(name, -1)}." for name in species
    ]
    return " ".join(["A diagram of the flows.", *parts])


def _transfers(species: Sequence[str], events: Sequence[Event]) -> dict[tuple[int, int], Event]:
    """The first event, for each pair of neighbouring boxes, that turns one animal into another."""
    found: dict[tuple[int, int], Event] = {}
    for event in events:
        if sorted(event.changes.values()) == [-1, 1]:
            old, new = map(species.index, sorted(event.changes, key=event.changes.__getitem__))
            if abs(old - new) == 1:
                found.setdefault((old, new), event)
    return found


def _title(event: Event, name: str) -> str:
    if len(event.changes) == 1 and abs(event.changes[name]) == 1:
        return event.name
    changes = ", ".join(f"{species} {change:+}" for species, change in event.changes.items())
    return f"{event.name} ({changes.replace('-', '−')})"


def _label(ax: Axes, x: float, y: float, title: str, rate: str, align: str) -> None:
    common: dict[str, Any] = {"ha": align, "parse_math": False}
    ax.text(x, y + 0.03, title, va="bottom", size=10, **common)
    ax.text(x, y - 0.05, rate, va="top", size=9, family="monospace", color="#555555", **common)
