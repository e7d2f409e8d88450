"""Keeps an explorer's axes still, so that a change in the picture is a change in the model."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

# A drawing may change its panels or its scales with a slider. Limits do not carry over to those.
_Place: TypeAlias = tuple[int, int, str, str]

_MOST_GROWTH = 3  # or one setting that explodes would flatten all the others
_SLACK = 0.01  # the share of an axis by which data may pass its end without a remark
_EDGES: dict[tuple[str, int], tuple[str, tuple[float, float], str, str]] = {
    ("x", 0): ("←", (0.01, 0.5), "left", "center"),
    ("x", 1): ("→", (0.99, 0.5), "right", "center"),
    ("y", 0): ("↓", (0.5, 0.02), "center", "bottom"),
    ("y", 1): ("↑", (0.5, 0.98), "center", "top"),
}


class Limits:
    """Those of the `first` figure, widened to take in the `others`.

    If the first figure sets all its limits itself, they stand, and `others` is never read.
    """

    def __init__(self, first: Figure, others: Iterable[Figure]) -> None:
        axes = dict(_each_axis(first))
        seen = {place: [_view(ax, place[2])] for place, ax in axes.items()}
        if any(getattr(ax, f"get_autoscale{place[2]}_on")() for place, ax in axes.items()):
            for figure in others:
                for place, ax in _each_axis(figure):
                    seen.get(place, []).append(_view(ax, place[2]))
        self._limits = {
            place: _covering(seen[place], getattr(ax, f"{place[2]}axis"))
            for place, ax in axes.items()
        }

    def hold(self, figure: Figure) -> bool:
        """Apply the limits, and mark each edge that the data pass. Returns whether any do."""
        marks = 0
        for place, ax in _each_axis(figure):
            if place in self._limits:
                ax.set(**{f"{place[2]}lim": self._limits[place]})
                marks += _mark_overflow(ax, place[2])
        return marks > 0


def zoom_to_fit(figure: Figure) -> None:
    for (_, _, name, _), ax in _each_axis(figure):
        getattr(ax, f"set_autoscale{name}_on")(True)
        ax.autoscale_view()


def _each_axis(figure: Figure) -> Iterator[tuple[_Place, Axes]]:
    for index, ax in enumerate(figure.axes):
        if not ax.images and ax.get_label() != "<colorbar>":  # these always fill their panels
            yield (len(figure.axes), index, "x", ax.get_xscale()), ax
            yield (len(figure.axes), index, "y", ax.get_yscale()), ax


def _view(ax: Axes, name: str) -> tuple[float, float]:
    return ax.get_xlim() if name == "x" else ax.get_ylim()


def _covering(views: list[tuple[float, float]], axis: Axis) -> tuple[float, float]:
    if len(set(views)) == 1:
        return views[0]
    scale = axis.get_transform()
    ends = np.sort(scale.transform(np.ravel(views)).reshape(-1, 2))
    sizes = np.maximum(np.ptp(ends, axis=1), np.abs(ends).max(axis=1))
    reach = (_MOST_GROWTH - 1) * max(sizes[0], np.sort(sizes)[(len(sizes) - 1) // 2])
    widest = np.clip([ends.min(), ends.max()], ends[0, 0] - reach, ends[0, 1] + reach)
    low, high = scale.inverted().transform(widest)
    return (high, low) if axis.get_inverted() else (low, high)


def _mark_overflow(ax: Axes, name: str) -> int:
    data, view = getattr(ax.dataLim, f"interval{name}"), _view(ax, name)
    scale = getattr(ax, f"{name}axis").get_transform()
    start, end = scale.transform(np.array(view))
    marks = 0
    for value in set(data[np.isfinite(data)]):
        share = (scale.transform(np.array([value]))[0] - start) / (end - start)
        if share < -_SLACK or share > 1 + _SLACK:
            arrow, at, across, up = _EDGES[name, int(share > 1)]
            number = f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"
            box: Any = {"facecolor": "white", "edgecolor": "0.8", "boxstyle": "round,pad=0.25"}
            style: Any = {"ha": across, "va": up, "fontsize": "small", "bbox": box, "zorder": 10}
            ax.text(*at, f"{arrow} reaches {number}", transform=ax.transAxes, **style)
            marks += 1
    return marks
