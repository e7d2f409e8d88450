"""Explorers of how the Lotka-Volterra cycle depends on its rates."""

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..analysis.cycles import peaks
from ..analysis.envelopes import envelope, parameter_grid
from ..analysis.sensitivity import local_sensitivity
from ..models.volterra import ConversionParameters
from ..plots.style import BUNNY_COLOUR, FOX_COLOUR, PATH_COLOUR
from ..solvers.adaptive import solve

_P, _START = ConversionParameters(), (1, 2)
_LETTERS = {"alpha": "α", "beta": "β", "delta": "δ", "gamma": "γ"}
_COLOURS = {"alpha": "#009E73", "beta": "#CC79A7", "delta": "#E69F00", "gamma": PATH_COLOUR}


def uncertain_rates() -> Explorer:
    """The range of the runs when two rates are known only to so many per cent."""

    def draw(figure: Figure, alpha: float, beta: float) -> str:
        spread = np.linspace(-0.01, 0.01, 9)
        grid = parameter_grid(
            alpha=_P.alpha * (1 + alpha * spread), beta=_P.beta * (1 + beta * spread)
        )
        ts = np.linspace(0, 50, 201)
        runs, best = envelope(_P.replace, grid, _START, ts), solve(_P, _START, 50)(ts)
        species = ("prey", BUNNY_COLOUR), ("predators", FOX_COLOUR)
        for j, (ax, (name, colour)) in enumerate(zip(figure.subplots(1, 2), species, strict=True)):
            ax.fill_between(ts, runs.low[:, j], runs.high[:, j], color=colour, alpha=0.25, lw=0)
            ax.plot(ts, best[:, j], color=colour)
            ax.set(xlabel="time", ylabel=name, xlim=(0, 50), ylim=(0, 24))
        figure.suptitle("line: the best guess    band: the range of the runs", fontsize="medium")
        return (
            f"With alpha known to {alpha:g}% and beta to {beta:g}%, the band of the prey is up to "
            f"{(runs.high - runs.low)[:, 0].max():.1f} wide."
        )

    shares = (0, 2, 5, 10, 25)
    alpha = Slider("alpha", "doubt about α (± %)", shares, 25)
    return Explorer(draw, [alpha, Slider("beta", "doubt about β (± %)", shares, 25)])


def phase_gap() -> Explorer:
    """Two runs that differ in the predators' death rate, and their difference beside S."""

    def draw(figure: Figure, percent: float) -> str:
        ts, share = np.linspace(0, 100, 801), percent / 100
        old, new = (solve(p, _START, 100) for p in (_P, _P.replace(gamma=_P.gamma * (1 + share))))
        before, after = old(ts)[:, 0], new(ts)[:, 0]
        local = local_sensitivity(_P.replace, {"gamma": _P.gamma}, _START, ts, relative=False)
        periods = [np.diff(peaks(run).ts).mean() for run in (old, new)]
        left, right = figure.subplots(1, 2)
        left.plot(ts, before, color=BUNNY_COLOUR, label=f"period {periods[0]:.2f}")
        left.plot(ts, after, "--", color=PATH_COLOUR, lw=1.2, label=f"period {periods[1]:.2f}")
        left.set(xlabel="time", ylabel="prey", xlim=(0, 100), ylim=(0, 12))
        right.plot(ts, share * local.functions["gamma"][:, 0], color="#009E73", label="from S")
        right.plot(ts, after - before, "--", color=PATH_COLOUR, lw=1.2, label="true")
        right.set(xlabel="time", ylabel="change in the prey", xlim=(0, 100), ylim=(-22, 22))
        for ax in (left, right):
            ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
        return (
            f"Changing gamma by {percent:g}% takes the period from {periods[0]:.2f} to "
            f"{periods[1]:.2f}, so the two runs drift out of step."
        )

    return Explorer(draw, [Slider("percent", "change in γ (%)", (-10, -1, 1, 2, 5, 10, 20), 10)])


def ranking_by_horizon() -> Explorer:
    """Which rate matters most, for forecasts of different lengths."""

    def draw(figure: Figure, T: float) -> str:
        ts = np.arange(4 * T + 1) / 4
        local = local_sensitivity(_P.replace, _P._asdict(), _START, ts, relative=False)
        summary = local.summary()
        total = sum(one.L1 for one in summary.values())
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        for name, S in local.functions.items():
            left.plot(ts, S[:, 0], color=_COLOURS[name], linewidth=1.2, label=_LETTERS[name])
            bar = right.bar(_LETTERS[name], 100 * summary[name].L1 / total, color=_COLOURS[name])
            right.bar_label(bar, [f"{summary[name].L1:.3g}"])
        left.set(xlabel="time", ylabel="S of the prey", xlim=(0, 100), ylim=(-210, 150))
        left.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
        right.set(xlabel="rate", ylabel="share of the total (%)", title="L1, over both species")
        right.set(xlim=(-0.6, 3.6), ylim=(0, 65))
        right.grid(False, axis="x")
        return f"Up to t = {T:g} the rates rank, from the most important: {', '.join(summary)}."

    return Explorer(draw, [Slider("T", "length of the forecast", (2, 5, 10, 20, 30, 50, 100), 50)])
