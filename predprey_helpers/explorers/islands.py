"""An explorer of how much a census can say about a mechanism."""

import warnings

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._sliders.explorer import Explorer, Slider
from ..analysis.fitting import FitWarning, fit_model
from ..data.islands import MECHANISMS, Island, draw_island, island_model
from ..plots.records import plot_record
from ..plots.style import PLANT_COLOUR

_SEED, _TRUTH = 10, "refuge"


def weight_of_evidence() -> Explorer:
    """The Akaike weights of five candidates, as a census gets longer or more exact."""

    def draw(figure: Figure, years: int, percent: float) -> str:
        island = draw_island(_SEED, mechanism=_TRUTH, years=years, noise=percent / 100)
        weights = weigh_candidates(island)
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        plot_record(island.years, island.counts, names=("bunnies", "foxes"), ax=left)
        left.set(xlabel="year", ylabel="animals counted", xlim=(1989, 2030), ylim=(0, 1200))
        colours = [PLANT_COLOUR if name == _TRUTH else "0.6" for name in MECHANISMS]
        right.barh(MECHANISMS, weights, color=colours)
        right.set(xlabel="Akaike weight", ylabel="candidate", xlim=(0, 1), ylim=(4.6, -0.6))
        right.set_title(f"the truth is a {_TRUTH}")
        shares = ", ".join(f"{name} {w:.2f}" for name, w in zip(MECHANISMS, weights, strict=True))
        return f"With {years} censuses and errors of {percent:g}%, the weights are: {shares}."

    sliders = [
        Slider("years", "years counted", (12, 24, 32, 40), 24),
        Slider("percent", "counting error (%)", (2, 5, 15, 30), 15),
    ]
    return Explorer(draw, sliders)


def weigh_candidates(island: Island) -> NDArray[np.float64]:
    """Each mechanism's Akaike weight, with searches that start from the island's true rates."""
    truth, n, scores = island.model.parameters, island.counts.size, []
    for model in map(island_model, MECHANISMS):
        guess = {name: truth.get(name, usual) for name, usual in model.parameters.items()}
        # A mechanism that does not help fades away, and its search then reports no minimum.
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            fit = fit_model(model.replace, guess, island.years, island.counts, start=island.start)
        scores.append(n * np.log(fit.sum_of_squares / n) + 2 * len(guess))
    support = np.exp((min(scores) - np.array(scores)) / 2)
    return support / support.sum()
