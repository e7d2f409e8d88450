"""Times the filter on unit 14's five candidates, and measures what it does for model choice.

    python benchmarks/fitting.py

The islands of the second part are run once with `simulate`, so their animals wander by chance, and
are then counted with an error of 15%. Each search starts from the island's true rates, so that what
is measured is the evidence in a census, and not the luck of a search. It takes about two minutes.
"""

import time
import warnings
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import Fit, FitWarning, fit_model
from predprey_helpers.data import Island, draw_island, island_model
from predprey_helpers.data.islands import MECHANISMS

_ISLANDS = 60  # for each truth


class Choices(NamedTuple):
    wins: dict[str, int]
    truth_ruled_out: int  # islands on which the true model's Akaike weight is under 0.01
    counting_error: float  # the median, in the fits of the true model


def fit_candidates(guess: dict[str, float], ts: NDArray, counts: NDArray, noise: str) -> list[Fit]:
    fits = []
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # idle mechanisms fade
        for model in map(island_model, MECHANISMS):
            first = {name: guess.get(name, usual) for name, usual in model.parameters.items()}
            fits.append(fit_model(model, first, ts, counts, noise=noise))
    return fits


def wandering(seed: int, mechanism: str) -> tuple[Island, NDArray] | None:
    """An island and a census of one exact run, or None if the run lost a species."""
    rng = np.random.default_rng(seed)
    island = draw_island(rng, mechanism=mechanism)
    ts = island.years - island.years[0]
    runs = island.model.simulate(island.start.round(), ts, 1, rng, stop_at_extinction=True)
    counts = runs.counts[0] * rng.lognormal(0, 0.15, island.counts.shape)
    return (island, np.maximum(counts.round(), 1)) if counts.all() else None


def choices(truth: str, noise: str, islands: int) -> Choices:
    records = islice(filter(None, (wandering(seed, truth) for seed in count())), islands)
    fits = [fit_candidates(one.model.parameters, one.years, seen, noise) for one, seen in records]
    aic = np.array([[2 * len(f.parameters) - 2 * f.log_likelihood for f in row] for row in fits])
    weights = np.exp((aic.min(axis=1, keepdims=True) - aic) / 2)
    weights /= weights.sum(axis=1, keepdims=True)
    wins, true = np.bincount(aic.argmin(axis=1), minlength=len(MECHANISMS)), MECHANISMS.index(truth)
    return Choices(
        dict(zip(MECHANISMS, wins.tolist(), strict=True)),
        int((weights[:, true] < 0.01).sum()),
        float(np.median([row[true].counting_error for row in fits])),
    )


def time_unit_14() -> float:
    island, times = draw_island(24), []
    for _ in range(6):  # the first round compiles
        began = time.process_time()
        fit_candidates({}, island.years, island.counts, "both")
        times.append(time.process_time() - began)
    return float(np.median(times[1:]))


if __name__ == "__main__":
    print(f'Unit 14\'s five candidates, with noise="both": {time_unit_14():.2f} s of CPU')
    for truth in ("none", "crowding"):
        for noise in ("counting", "both"):
            wins, ruled_out, error = choices(truth, noise, _ISLANDS)
            print(f'Truth {truth}, noise="{noise}", {_ISLANDS} islands: wins {wins}')
            print(f"  truth's weight under 0.01: {ruled_out}; median counting error {error:.3f}")
