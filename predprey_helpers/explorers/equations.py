"""Explorers of the Lotka-Volterra equations."""

import warnings

from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..models.volterra import VolterraParameters
from ..plots.charts import draw_run
from ..solvers.fixed_step import euler, rk4

_ALPHA = Slider("alpha", "bunny births α", (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2), 1)
_GAMMA = Slider("gamma", "fox deaths γ", (0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 1.2), 0.6)


def orbits() -> Explorer:
    """The cycle, for any start and for other birth and death rates."""

    def draw(figure: Figure, B0: float, F0: float, alpha: float, gamma: float) -> str:
        run = rk4(VolterraParameters(alpha=alpha, gamma=gamma), 0.02, 50, B0, F0)
        left, right = draw_run(figure, run)
        left.set(xlim=(0, 50), ylim=(0, 900))
        right.set(xlim=(0, 900), ylim=(0, 900))
        return (
            f"From {B0:g} bunnies and {F0:g} foxes, the bunnies range from {run.B.min():.0f} to "
            f"{run.B.max():.0f} and the foxes from {run.F.min():.0f} to {run.F.max():.0f}."
        )

    bunnies = Slider("B0", "bunnies at the start", range(50, 801, 50), 400)
    foxes = Slider("F0", "foxes at the start", range(50, 501, 50), 200)
    return Explorer(draw, [bunnies, foxes, _ALPHA, _GAMMA])


def step_size() -> Explorer:
    """Euler's method against the true orbit, as the step grows."""

    def draw(figure: Figure, dt: float) -> str:
        p = VolterraParameters()
        with warnings.catch_warnings(action="ignore"):  # the title reports a negative count
            ts, B, F = euler(p, dt, 50, 400, 200)
        broken = ((B < 0) | (F < 0)).nonzero()[0]
        end = broken[0] + 1 if len(broken) else len(ts)
        left, right = draw_run(figure, (ts[:end], B[:end], F[:end]), rk4(p, 0.02, 50, 400, 200))
        outcome = (
            f"a population turns negative at t = {ts[end - 1]:.1f}"
            if len(broken)
            else f"the bunnies reach {B.max():.0f}"
        )
        left.set_title(f"dt = {dt:g}: {outcome}", loc="left", pad=22)
        left.set(xlim=(0, 50), ylim=(-50, 1000))
        right.set(xlim=(-50, 1000), ylim=(-50, 900), title="green: the true orbit")
        return f"With Euler steps of {dt:g}, {outcome}; the true orbit never passes 400 bunnies."

    steps = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
    return Explorer(draw, [Slider("dt", "step dt", steps, 0.02)])


def perturbations() -> Explorer:
    """A population at rest at (600, 200), disturbed by extra bunnies or by a change of rates."""

    def draw(figure: Figure, extra: float, alpha: float, gamma: float) -> str:
        p = VolterraParameters(alpha=alpha, delta=0.001, gamma=gamma)
        run = rk4(p, 0.02, 50, 600 + extra, 200)
        left, right = draw_run(figure, run)
        centre = p.gamma / p.delta, p.alpha / p.beta
        right.plot(*centre, "+", color="#009E73", markersize=12, markeredgewidth=2)
        left.set(xlim=(0, 50), ylim=(0, 2200))
        right.set(xlim=(0, 2200), ylim=(0, 750), title="dot: start    cross: fixed point")
        return (
            f"The fixed point is at {centre[0]:.0f} bunnies and {centre[1]:.0f} foxes. The "
            f"bunnies range from {run.B.min():.0f} to {run.B.max():.0f}."
        )

    extra = Slider("extra", "extra bunnies", range(-400, 801, 100), 0)
    return Explorer(draw, [extra, _ALPHA, _GAMMA])
