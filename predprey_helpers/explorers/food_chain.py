"""The explorer of the food chain. It has a fixed seed, so a setting always looks the same."""

import numpy as np
from matplotlib.figure import Figure

from .._sliders.explorer import Explorer, Slider
from ..models.food_chain import FoodChainRules
from ..plots.charts import plot_grid
from ..plots.food_chain import plot_food_chain
from ..solvers.food_chain import run_food_chain

_SIZE, _STEPS, _SETTLED = 70, 400, 200


def trophic_cascade() -> Explorer:
    """The food chain with more fertile ground, or with better fed carnivores."""

    def draw(figure: Figure, growth: float, carnivore_gain: float, seed: int) -> str:
        rules = FoodChainRules(size=_SIZE, growth=growth, carnivore_gain=carnivore_gain)
        run = run_food_chain(rules, _STEPS, seed)
        assert run.frames is not None
        left, right = figure.subplots(1, 2, width_ratios=[2.2, 1])
        plot_food_chain(np.where(run.counts > 0, run.counts, np.nan), left, linewidth=1.2)
        left.set(yscale="log", xlim=(0, _STEPS), ylim=(1, 7000))
        left.minorticks_off()
        left.yaxis.set_major_formatter("{x:g}")
        plot_grid(run.frames[-1], right, world="food_chain").set_title("the last step")
        kinds = np.array(["plants", "herbivores", "carnivores"])
        alive = run.counts[-1] > 0
        means = zip(run.counts[_SETTLED:].mean(axis=0)[alive], kinds[alive], strict=True)
        lasting, gone = ", ".join(f"{n:.0f} {k}" for n, k in means), ", ".join(kinds[~alive])
        reports = {f"Means from step {_SETTLED}": lasting, f"Gone by step {_STEPS}": gone}
        outcome = ". ".join(f"{label}: {text}" for label, text in reports.items() if text)
        figure.suptitle(outcome, fontsize="medium")
        return f"The three populations against time, and the last picture of the grid. {outcome}."

    return Explorer(
        draw,
        [
            Slider("carnivore_gain", "energy in a kill", (0, 3, 4, 5, 6, 8), 5),
            Slider("growth", "plant growth g", (0.03, 0.06, 0.1, 0.15, 0.2, 0.3), 0.1),
            Slider("seed", "which run", range(1, 6), 1),
        ],
    )
