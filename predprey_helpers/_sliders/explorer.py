"""An explorer is plain data, sliders and a drawing function. Widgets are one way to show it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import ipywidgets
from matplotlib.figure import Figure

from ..plots.output import image_tag
from ._canvas import Canvas, Drawing, sketch
from ._limits import Limits, zoom_to_fit
from ._stand_in import display_with_stand_in

# The number beside a slider invites typing, but a slider with set stops ignores what is typed.
_FIXED_READOUT = "<style>.predprey-sliders .widget-readout { pointer-events: none }</style>"


@dataclass(frozen=True)
class Slider:
    """A slider that sets the drawing function's argument `name` to one of `values`."""

    name: str
    label: str
    values: Sequence[float]
    start: float

    def __post_init__(self) -> None:
        if self.start not in self.values:
            raise ValueError(f"The slider {self.name} starts at {self.start}, not among its values")


@dataclass(frozen=True)
class Explorer:
    """A figure that is redrawn whenever a slider moves.

    Its axes stay still. If `draw` sets every limit, those of the starting picture are kept.
    Otherwise each slider is first tried at both ends, and the axes are made wide enough for those
    pictures too, up to about three times their usual size. Data that leave the axes are marked at
    the edge, and a tick box lets the reader zoom to fit.

    Parameters
    ----------
    draw : callable
        ``draw(figure, **settings)`` fills an empty figure and returns its alt text.
    sliders : sequence of Slider
        One for each setting.
    """

    draw: Callable[..., str]
    sliders: Sequence[Slider]

    def picture(self, **settings: float) -> str:
        """Return an HTML image for these settings; the others stay at their starting values."""
        return image_tag(*self.render(**settings))

    def render(self, **settings: float) -> tuple[str, str]:
        """Return the picture for these settings as a PNG in base64, and its alt text."""
        return self._canvas.render(partial(self._draw_still, settings))

    def _drawing(self, settings: dict[str, float]) -> Drawing:
        starts = {slider.name: slider.start for slider in self.sliders}
        return partial(self.draw, **starts | settings)

    def _draw_still(self, settings: dict[str, float], figure: Figure) -> str:
        alt = self._drawing(settings)(figure)
        return f"{alt} Some values lie beyond the axes." if self._limits.hold(figure) else alt

    def _draw_zoomed(self, settings: dict[str, float], figure: Figure) -> str:
        alt = self._drawing(settings)(figure)
        zoom_to_fit(figure)
        return alt

    def _sketches_at_the_ends(self) -> Iterator[Figure]:
        for slider in self.sliders:
            for value in {slider.values[0], slider.values[-1]} - {slider.start}:
                # A setting that fails or warns can say so when the reader chooses it.
                try:
                    with warnings.catch_warnings(action="ignore"):
                        figure = sketch(self._drawing({slider.name: value}))
                except Exception:
                    continue
                yield figure

    @cached_property
    def _limits(self) -> Limits:
        return Limits(sketch(self._drawing({})), self._sketches_at_the_ends())

    @cached_property
    def _canvas(self) -> Canvas:
        return Canvas(partial(self._draw_still, {}))

    def widget(self) -> ipywidgets.VBox:
        """Return the sliders and the picture as ipywidgets."""
        controls = {
            slider.name: ipywidgets.SelectionSlider(
                options=[(f"{value:g}", value) for value in slider.values],
                value=slider.start,
                description=slider.label,
                style={"description_width": "11em"},
                layout={"width": "27em", "max_width": "95%"},
            )
            for slider in self.sliders
        }
        zoom = ipywidgets.Checkbox(description="zoom to fit", style={"description_width": "11em"})
        image = ipywidgets.HTML(self.picture())

        def redraw(_change: object) -> None:
            settings = {name: control.value for name, control in controls.items()}
            draw = self._draw_zoomed if zoom.value else self._draw_still
            image.value = image_tag(*self._canvas.render(partial(draw, settings)))

        for control in (*controls.values(), zoom):
            control.observe(redraw, "value")
        row = ipywidgets.Box([*controls.values(), zoom], layout={"flex_flow": "row wrap"})
        row.add_class("predprey-sliders")
        return ipywidgets.VBox([row, image])

    def _ipython_display_(self) -> None:
        widget = self.widget()
        styled = ipywidgets.VBox([ipywidgets.HTML(_FIXED_READOUT), *widget.children])
        display_with_stand_in(styled, widget.children[-1].value)
