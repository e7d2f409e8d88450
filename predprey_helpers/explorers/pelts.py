"""Explorers that set the Lotka-Volterra model against the lynx and hare record."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._sliders.explorer import Explorer, Slider
from ..analysis.fitting import fit_model
from ..data import lynx_and_hare
from ..models.volterra import VolterraParameters
from ..plots.records import plot_record
from ..solvers.adaptive import solve

_TIMES = np.linspace(1900, 1920, 301)


def fit_by_eye() -> Explorer:
    """The pelts under a run from the counts of 1900, with a slider for each rate."""

    def draw(figure: Figure, **rates: float) -> str:
        years, counts = _pelts()
        run = solve(VolterraParameters(**rates), counts[0], np.ptp(years))
        misfit = np.sum(np.log(counts / run(years - years[0])) ** 2)
        ax = _draw_pelts(figure, run(_TIMES - years[0]), top=160)
        ax.set_title(f"misfit {misfit:.1f}", loc="left")
        values = ", ".join(f"{name} {value:g}" for name, value in rates.items())
        return f"With {values}, the misfit between the model and the pelts is {misfit:.1f}."

    sliders = [
        Slider("alpha", "hare births α", (0.3, 0.4, 0.5, 0.6, 0.8, 1), 0.8),
        Slider("beta", "hare losses β", (0.015, 0.02, 0.025, 0.03, 0.04), 0.03),
        Slider("delta", "lynx births δ", (0.015, 0.02, 0.025, 0.03, 0.04), 0.02),
        Slider("gamma", "lynx deaths γ", (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2), 1),
    ]
    return Explorer(draw, sliders)


def forecast() -> Explorer:
    """A fit to the early years of the pelts, carried on through the years that it has not seen."""

    def draw(figure: Figure, last: float) -> str:
        years, counts = _pelts()
        seen = years <= last
        guess = {"alpha": 0.5, "beta": 0.025, "delta": 0.025, "gamma": 0.9}
        fit = fit_model(VolterraParameters, guess, years[seen], counts[seen])
        squares = np.log(counts / fit.predict(years)) ** 2
        inside, outside = np.sqrt(squares[seen].mean()), np.sqrt(squares[~seen].mean())
        ax = _draw_pelts(figure, fit.predict(_TIMES), top=100)
        ax.axvspan(last + 0.5, 1920.5, color="0.92", zorder=0)
        errors = f"{inside:.2f} in the fitted years, {outside:.2f} in the hidden ones"
        ax.set_title(f"typical log error: {errors}", loc="left")
        return f"Fitted up to {last:g}, the model's typical log error is {errors}."

    return Explorer(draw, [Slider("last", "last year fitted", range(1906, 1919), 1912)])


def _pelts() -> tuple[NDArray, NDArray]:
    years, hare, lynx = lynx_and_hare()
    return years, np.column_stack([hare, lynx])


def _draw_pelts(figure: Figure, curve: NDArray, top: float) -> Axes:
    years, counts = _pelts()
    ax = plot_record(years, counts, (_TIMES, curve), names=("hare", "lynx"), ax=figure.subplots())
    ax.set(xlabel="year", ylabel="pelts (thousands)", xticks=years[::4])
    ax.set(xlim=(1899.5, 1920.5), ylim=(0, top))
    return ax
