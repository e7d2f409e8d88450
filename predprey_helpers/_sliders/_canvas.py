"""Turns a drawing function into a picture, quickly enough to follow a slider.

Most of matplotlib's time goes on margins and ticks. So the margins are worked out once, with room
to spare, which also keeps the axes still while a slider moves. And there are fewer ticks.
"""

import base64
import io
from collections.abc import Callable
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator
from PIL import Image

from ..plots.style import STYLE

Drawing: TypeAlias = Callable[[Figure], str]

_INCHES = (9.5, 3.4)
_SPARE_INCHES = 0.2  # beside each panel, for tick labels that gain a digit or two
_SETTINGS: Any = STYLE | {
    "axes.titley": 1.0,  # or each title searches for a free place
    "figure.constrained_layout.w_pad": _SPARE_INCHES,
    "figure.constrained_layout.wspace": 0.0,
}


def sketch(drawing: Drawing) -> Figure:
    """The filled figure, to be measured. It is never painted, which saves most of the time."""
    with mpl.rc_context(_SETTINGS):
        figure = Figure(figsize=_INCHES)
        drawing(figure)
    return figure


class Canvas:
    """Takes its margins from a `first` drawing. A later one that does not fit gets its own."""

    def __init__(self, first: Drawing) -> None:
        self._agg = FigureCanvasAgg()  # kept, since it remembers the size of each piece of text
        with mpl.rc_context(_SETTINGS):
            figure, _ = self._fill(first, "constrained")
            self._agg.draw()
        self._boxes = [ax.get_position(original=True) for ax in figure.axes]
        self._y_label_reaches = _y_label_reaches(figure)

    def render(self, drawing: Drawing) -> tuple[str, str]:
        """The picture as a PNG in base64, and its alt text."""
        with mpl.rc_context(_SETTINGS):
            figure, alt = self._fill(drawing, "none")
            if not self._draw_in_margins(figure):
                self._fill(drawing, "constrained")
                self._agg.draw()
        image, buffer = Image.fromarray(np.asarray(self._agg.buffer_rgba())), io.BytesIO()
        image.convert("RGB").save(buffer, "png", compress_level=1)
        return base64.b64encode(buffer.getvalue()).decode("ascii"), alt

    def _fill(self, drawing: Drawing, layout: Any) -> tuple[Figure, str]:
        figure = self._agg.figure = Figure(figsize=_INCHES, facecolor="white", layout=layout)
        figure.set_canvas(self._agg)
        alt = drawing(figure)
        for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
            if isinstance(locator := axis.get_major_locator(), AutoLocator):
                locator.set_params(nbins=5)
        return figure, alt

    def _draw_in_margins(self, figure: Figure) -> bool:
        if len(figure.axes) != len(self._boxes):
            return False
        for ax, box in zip(figure.axes, self._boxes, strict=True):
            ax.set_position(box)
        self._agg.draw()
        moves = _y_label_reaches(figure) - self._y_label_reaches
        return bool((moves <= _SPARE_INCHES * figure.dpi).all())


def _y_label_reaches(figure: Figure) -> np.ndarray:
    """In pixels from the middle of its panel. Wider tick labels push a label outwards."""
    return np.abs(
        [ax.yaxis.label.get_position()[0] - ax.bbox.intervalx.mean() for ax in figure.axes]
    )
