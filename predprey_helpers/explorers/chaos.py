"""Explorers of the three-species model."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..analysis.chaos import BifurcationDiagram, bifurcation_diagram
from ..analysis.cycles import peaks
from ..models.three_species import ThreeSpecies
from ..plots.style import BUNNY_COLOUR, PATH_COLOUR
from ..solvers.adaptive import solve

_START = (0.9, 1.1, 1.0)
_TRANSIENT = 2000
_SAME_HEIGHT = 0.001
_USELESS = 0.1  # the error at which a forecast has failed


@cache
def _diagram() -> BifurcationDiagram:
    return bifurcation_diagram(ThreeSpecies, np.linspace(0.85, 1.6, 220), _START, T=600)


def route_to_chaos() -> Explorer:
    """What the three species settle on, and its place in the bifurcation diagram."""

    def draw(figure: Figure, a: float) -> str:
        run = solve(ThreeSpecies(a), _START, _TRANSIENT + 600)
        ts = np.linspace(_TRANSIENT, _TRANSIENT + 600, 2401)
        prey, _, rival = run(ts).T
        heights = peaks(run, after=_TRANSIENT).heights
        left, middle, right = figure.subplots(1, 3, width_ratios=[1.3, 1, 1.2])
        left.plot(ts[:1001], prey[:1001], color=BUNNY_COLOUR, linewidth=1.2)
        left.set(xlabel="time", ylabel="prey", xlim=(ts[0], ts[1000]), ylim=(0.2, 2.2))
        middle.plot(prey, rival, color=PATH_COLOUR, linewidth=0.6, marker="o", markevery=[-1])
        middle.set(xlabel="prey", ylabel="rival", xlim=(0.2, 2.2), ylim=(-0.2, 6))
        right.plot(*_diagram(), ".", color="0.7", markersize=1)
        marked = heights if len(heights) else prey[-1:]
        right.plot(np.full(len(marked), a), marked, "o", color=BUNNY_COLOUR, markersize=3.5)
        right.set(xlabel="a", ylabel="peaks of the prey", xlim=(0.83, 1.62), ylim=(0.75, 2.2))
        if not len(heights):
            return f"At a = {a:g} all three populations come to rest at 1."
        different = 1 + np.count_nonzero(np.diff(np.sort(heights)) > _SAME_HEIGHT)
        variety = f"{different} different heights" if different > 1 else "the same height"
        return (
            f"At a = {a:g} the prey keep oscillating, with peaks from {heights.min():.2f} to "
            f"{heights.max():.2f}. The {len(heights)} peaks have {variety}."
        )

    regular = (0.9, 1, 1.1, 1.2, 1.28, 1.32, 1.36, 1.38, 1.387, 1.392)
    beyond = (1.41, 1.42, 1.43, 1.443, 1.5, 1.56)
    return Explorer(draw, [Slider("a", "a", regular + beyond, 1.2)])


def forecast_horizon() -> Explorer:
    """A run beside a forecast of it, whose start is right to only so many decimal places."""

    def draw(figure: Figure, a: float, decimals: float) -> str:
        ts = np.linspace(0, 900, 1801)
        truth, forecast = (
            solve(ThreeSpecies(a), np.add(_START, (error, 0, 0)), ts[-1], rtol=1e-12)(ts)
            for error in (0, 10.0**-decimals)
        )
        gaps = np.linalg.norm(forecast - truth, axis=1)
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        left.plot(ts, truth[:, 0], color=BUNNY_COLOUR, linewidth=1.2, label="truth")
        left.plot(ts, forecast[:, 0], "--", color=PATH_COLOUR, linewidth=0.9, label="forecast")
        left.set(xlabel="time", ylabel="prey", xlim=(0, 900), ylim=(0, 2.5))
        left.legend(ncols=2, loc="upper right")
        right.semilogy(ts, np.maximum(gaps, 1e-16), color=PATH_COLOUR, linewidth=0.9)
        right.axhline(_USELESS, color="0.6", linestyle=":")
        right.set(xlabel="time", ylabel="error of the forecast", xlim=(0, 900), ylim=(1e-10, 10))
        right.set_yticks([1e-9, 1e-6, 1e-3, 1], ["10⁻⁹", "10⁻⁶", "10⁻³", "1"])
        right.minorticks_off()
        failed = ts[gaps > _USELESS]
        outcome = f"passes {_USELESS} at t = {failed[0]:.0f}" if len(failed) else "stays small"
        left.set_title(f"The error {outcome}", loc="left")
        return f"At a = {a:g}, from a start right to {decimals:g} decimals, the error {outcome}."

    a = Slider("a", "a", (0.75, 1.2, 1.387, 1.43, 1.5), 1.5)
    return Explorer(draw, [a, Slider("decimals", "decimals known", range(2, 10), 3)])
