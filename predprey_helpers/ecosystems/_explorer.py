"""Sliders for any ecosystem."""

import textwrap
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._arguments import finite, positive
from .._sliders.explorer import Explorer, Slider
from ..plots.style import PATH_COLOUR, species_colours, species_label
from ..solvers.adaptive import solve
from ..solvers.results import SolverError

_MOST_ROOM = 8  # times the height of the first run


def explore(
    ecosystem: Any, start: NDArray, T: float, values: Mapping[str, Sequence[float]]
) -> Explorer:
    ts, species = np.linspace(0, positive("T", T), 600), ecosystem.species
    ecosystem.replace(**dict.fromkeys(values, 1))  # refuses an unknown name
    stops = values or {name: _around(value) for name, value in ecosystem.parameters.items()}
    sliders = [_slider(name, stops[name], ecosystem.parameters[name]) for name in stops]

    def run(settings: Mapping[str, float]) -> NDArray:
        with warnings.catch_warnings(action="ignore"):
            return solve(ecosystem.replace(**settings), start, T, rtol=1e-7, max_steps=50_000)(ts)

    # The axes make room for the ends of sliders that the user chose, unless a run explodes there.
    room, first = start, {slider.name: slider.start for slider in sliders}
    for slider in sliders if values else ():
        for end in (slider.values[0], slider.values[-1]):
            with suppress(SolverError):
                highest = np.minimum(
                    run(first | {slider.name: end}).max(axis=0), _MOST_ROOM * run(first).max(axis=0)
                )
                room = np.maximum(room, highest)

    def draw(figure: Figure, /, **settings: float) -> str:
        labels, has_plane = list(map(species_label, species)), len(species) == 2
        series, *planes = figure.subplots(
            1, 1 + has_plane, width_ratios=[1.7, 1][: 1 + has_plane], squeeze=False
        )[0]
        series.set(xlabel="time", ylabel="count", xlim=(0, T))
        for plane in planes:
            plane.set(xlabel=labels[0], ylabel=labels[1])
        try:
            states = run(settings)
        except SolverError as error:
            where: dict[str, Any] = {"ha": "center", "va": "center", "transform": series.transAxes}
            series.text(0.5, 0.5, textwrap.fill(str(error), 55), parse_math=False, **where)
            return str(error)
        for counts, label, colour in zip(states.T, labels, species_colours(species), strict=True):
            series.plot(ts, counts, color=colour, label=label)
        series.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=6, borderaxespad=0)
        for plane in planes:
            plane.plot(*states.T, color=PATH_COLOUR, linewidth=0.8)
            plane.plot(*start, "o", color=PATH_COLOUR)
            plane.update_datalim([(0, 0), room if settings == first else start])
        series.update_datalim([(0, 0), (0, room.max() if settings == first else 0)])
        ranges = zip(labels, states.min(axis=0), states.max(axis=0), strict=True)
        parts = [f"{label} from {low:,.4g} to {high:,.4g}" for label, low, high in ranges]
        return f"The counts against time: {', '.join(parts)}."

    return Explorer(draw, sliders)


def _around(value: float) -> list[float]:
    if value == 0:
        return np.linspace(0, 1, 21).round(2).tolist()
    return [float(f"{value * 2 ** (k / 6):.3g}") if k else value for k in range(-12, 13)]


def _slider(name: str, values: Sequence[float], value: float) -> Slider:
    if np.ndim(values) != 1 or len(values) < 2:
        raise ValueError(f"The slider for {name} needs two or more values, not {values!r}")
    stops = sorted({finite(f"A value of {name}", stop) for stop in values})
    return Slider(name, name, stops, min(stops, key=lambda stop: abs(stop - value)))
