"""Explorers of the random models. Each has a fixed seed, so a setting always looks the same."""

import warnings

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..models.animals import GridRules
from ..models.volterra import VolterraParameters
from ..plots.charts import draw_run, plot_grid, plot_populations
from ..plots.style import BUNNY_COLOUR, PATH_COLOUR
from ..solvers.ensembles import extinction_times
from ..solvers.fixed_step import rk4
from ..solvers.grid import run_grid
from ..solvers.jumps import gillespie
from ..solvers.waiting import waiting_times

_SEED = Slider("seed", "which run", range(1, 11), 1)


def waits() -> Explorer:
    """Waits drawn step by step, against the exponential density that they approach."""

    def draw(figure: Figure, alpha: float, dt: float, runs: int) -> str:
        times = waiting_times(alpha, runs, dt=dt, rng=1)
        width = dt * np.ceil(0.1 / dt)  # a whole number of steps to each bar
        edges = np.arange(0, 6 + width, width)
        counts, _ = np.histogram(times - dt / 2, edges)
        ax = figure.subplots()
        ax.stairs(counts / (runs * width), edges, fill=True, color=BUNNY_COLOUR, label="in steps")
        t = np.linspace(0, 6, 200)
        ax.plot(t, alpha * np.exp(-alpha * t), color=PATH_COLOUR, label="exponential")
        ax.set(xlabel="wait for the first birth", ylabel="probability density")
        ax.set(xlim=(0, 6), ylim=(0, 2.2))
        ax.legend()
        return (
            f"A histogram of {runs} waits in steps of {dt:g}, with mean {times.mean():.2f}, "
            f"under the exponential density of rate {alpha:g}."
        )

    return Explorer(
        draw,
        [
            Slider("dt", "step Δt", (0.001, 0.01, 0.05, 0.1, 0.25, 0.5), 0.5),
            Slider("alpha", "birth rate α", (0.25, 0.5, 1, 1.5, 2), 1),
            Slider("runs", "waits drawn", (100, 300, 1000, 10_000, 100_000), 10_000),
        ],
    )


def random_runs() -> Explorer:
    """One random run over the equations' solution, in a habitat of any size."""

    def draw(figure: Figure, area: float, seed: int) -> str:
        p = VolterraParameters(beta=0.005 / area, delta=0.003 / area)
        start = round(100 * area), round(50 * area)
        run = gillespie(p, 30, *start, rng=seed)
        rows = np.unique(np.linspace(0, len(run.ts) - 1, 3000).astype(int))
        ts, B, F = rk4(p, 0.02, 30, *start)
        # Per unit of area, so that every habitat fits the same axes.
        densities = run.ts[rows], run.B[rows] / area, run.F[rows] / area
        left, right = draw_run(figure, densities, (ts, B / area, F / area))
        left.set(ylabel="animals per unit of area", xlim=(0, 30), ylim=(0, 1400))
        right.set(xlabel="bunnies per unit of area", ylabel="foxes per unit of area")
        right.set(xlim=(0, 1400), ylim=(0, 1100))
        lost = "bunnies" if run.B[-1] == 0 else "foxes" if run.F[-1] == 0 else None
        outcome = f"{lost} gone at t = {run.ts[-1]:.1f}" if lost else "both survive"
        left.set_title(f"{len(run.ts) - 1:,} events; {outcome}", loc="left", pad=22)
        right.set_title("green: the equations")
        return f"A random run from {start[0]} bunnies and {start[1]} foxes: {outcome}."

    return Explorer(draw, [Slider("area", "habitat area", (0.1, 0.3, 1, 3, 10, 30), 1), _SEED])


def extinction() -> Explorer:
    """The spread of extinction times from one start, beside the orbit that it lies on."""

    def draw(figure: Figure, start: int) -> str:
        p = VolterraParameters(alpha=1, beta=0.008, delta=0.002, gamma=0.3)
        times = extinction_times(p, start, start, runs=100, rng=1)
        _, B, F = rk4(p, 0.02, 40, start, start)
        left, right = figure.subplots(1, 2, width_ratios=[1.7, 1])
        left.step([0, *np.sort(times)], np.linspace(100, 0, 101), where="post")
        left.set(xlabel="time", ylabel="runs with both species alive", xlim=(0, 400), ylim=(0, 102))
        left.set_title(f"100 runs; mean time {times.mean():.3g}", loc="left")
        right.semilogx(B, F)
        right.plot(start, start, "o", color=PATH_COLOUR)
        right.axvline(1, color=BUNNY_COLOUR, linestyle="--")
        right.set(xlabel="bunnies (dashed: one bunny)", ylabel="foxes", title="the equations")
        right.set(xlim=(0.003, 3000), ylim=(0, 750), xticks=[0.01, 1, 100])
        right.minorticks_off()
        right.xaxis.set_major_formatter("{x:g}")
        return (
            f"From {start} of each species, a species is lost after {times.mean():.3g} on average. "
            f"The equations' orbit comes down to {B.min():.3g} bunnies."
        )

    starts = (20, 40, 60, 90, 130, 180, 240, 300, 400, 500, 600)
    return Explorer(draw, [Slider("start", "start B₀ = F₀", starts, 60)])


def grid_world() -> Explorer:
    """The grid world under other rules."""

    def draw(figure: Figure, alpha: float, f: float, R: float, seed: int) -> str:
        with warnings.catch_warnings(action="ignore"):  # the title reports the cap
            run = run_grid(GridRules(alpha=alpha, f=f, R=R), 800, seed, max_animals=20_000)
        assert run.frames is not None
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        ending = {"steps": "both alive", "cap": "over 20,000 animals"}.get(run.ending, run.ending)
        plot_populations(run, left).set_title(f"step {run.ts[-1]}: {ending}", loc="left")
        left.set_yscale("symlog", linthresh=10, linscale=0.5)  # from none to 20,000 animals
        left.set(ylabel="animals (log scale)", xlim=(0, 800), ylim=(0, 30_000))
        left.yaxis.set_major_formatter("{x:,g}")
        plot_grid(run.frames[-1], right).set_title("the last step")
        return f"The grid world stops at step {run.ts[-1]}: {ending}."

    return Explorer(
        draw,
        [
            Slider("alpha", "bunny births α", (0.005, 0.01, 0.02, 0.04, 0.07), 0.01),
            Slider("f", "fox hunger f", (0.05, 0.1, 0.15, 0.2, 0.3), 0.1),
            Slider("R", "breeding fullness R", (3, 4, 5, 8), 5),
            _SEED,
        ],
    )
