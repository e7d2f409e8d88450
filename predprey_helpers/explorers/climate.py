"""Explorers of the warming lake. Each has a fixed seed, so a setting always looks the same."""

import math
from functools import cache

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..analysis.control import control_bias, control_deviation
from ..analysis.entropy import entropy, mutual_information
from ..plots.lake import plot_control_bias
from ..plots.style import BUNNY_COLOUR, FOX_COLOUR
from ..solvers.noisy_lake import run_lake

_RUNS, _WIDTH = 100, 0.05


@cache
def _uncapped_mean(noise: float = 0.02) -> tuple[float, float]:
    x, y = run_lake(runs=_RUNS, noise=noise, rng=1)
    return x.mean(), y.mean()


def warming_lake() -> Explorer:
    """The lake's states under a cap on the bass, with their entropies and shared information."""

    def draw(figure: Figure, cap: float, noise: float) -> str:
        x, y = run_lake(runs=_RUNS, cap=cap, noise=noise, rng=1)
        target = _uncapped_mean(noise)
        bias, shared = control_bias(x, y, target), mutual_information(x, y, width=_WIDTH)
        left, right = figure.subplots(1, 2, width_ratios=[1.5, 1])
        plot_control_bias(x, y, target, left, cap=cap)
        left.set(xlim=(0.4, 1.05), ylim=(0, 0.65), title=f"control bias {bias:.2f}")
        bits = [entropy(x, width=_WIDTH), entropy(y, width=_WIDTH), shared]
        colours = [BUNNY_COLOUR, FOX_COLOUR, "#999999"]
        right.bar_label(right.bar(["H(X)", "H(Y)", "I(X; Y)"], bits, color=colours), fmt="%.2f")
        right.set(xlabel=f"{_RUNS} runs, pooled", ylabel="bits", xlim=(-0.6, 2.6), ylim=(0, 3.2))
        right.grid(False, axis="x")
        return (
            f"With a cap of {cap:g}, the bass have an entropy of {bits[1]:.2f} bits and share "
            f"{shared:.2f} with the crayfish. The mean state has moved by {bias:.2f}."
        )

    caps = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, math.inf)
    return Explorer(
        draw,
        [
            Slider("cap", "cap on the bass", caps, 0.35),
            Slider("noise", "noise σ", (0.01, 0.02, 0.03), 0.02),
        ],
    )


def managed_lake() -> Explorer:
    """The cap falls after iteration 40, and a manager removes crayfish or adds bass."""

    def draw(figure: Figure, removed: float, added: float) -> str:
        iterations = np.arange(1, 101)
        warm, target = iterations > 40, _uncapped_mean()
        x, y = run_lake(
            runs=_RUNS,
            cap=np.where(warm, 0.2, 0.4),
            crayfish_removed=removed * warm,
            bass_added=added * warm,
            rng=1,
        )
        deviation = control_deviation(x, y, target).mean(axis=0)
        left, right = figure.subplots(1, 2, width_ratios=[1.5, 1])
        kinds = (x[0], "crayfish", BUNNY_COLOUR), (y[0], "bass", FOX_COLOUR)
        for (values, name, colour), wanted in zip(kinds, target, strict=True):
            left.plot(iterations, values, color=colour, label=name)
            left.axhline(wanted, color=colour, linestyle=":", linewidth=1)
        left.set(xlabel="iteration", ylabel="share of capacity", xlim=(0, 100), ylim=(-0.02, 1))
        left.set_title("one run; dotted: the target", loc="left")
        left.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
        late = deviation[60:].mean()
        right.plot(iterations, deviation)
        right.set(xlabel="iteration", ylabel=f"deviation, mean of {_RUNS} runs")
        right.set(xlim=(0, 100), ylim=(0, 0.8))
        right.set_title(f"iterations 61 to 100: {late:.2f}")
        return (
            f"With {removed:g} crayfish removed and {added:g} bass added in each warm iteration, "
            f"the lake ends {late:.2f} from its target."
        )

    efforts = (0, 0.05, 0.1, 0.15, 0.2)
    return Explorer(
        draw,
        [
            Slider("removed", "crayfish removed", efforts, 0),
            Slider("added", "bass added", efforts, 0),
        ],
    )
