"""Many runs of the random model, keeping only the time at which a species is lost."""

import math
import warnings

import numpy as np
from numba import njit
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, require_memory
from ..models.volterra import VolterraParameters, as_parameters
from .jumps import EVENTS_PER_SLICE, next_jump
from .results import CapWarning

_EVENTS_SPENT_ON_CAPPED_RUNS = 200_000_000


def extinction_times(
    p: VolterraParameters,
    B0: int,
    F0: int,
    runs: int = 1000,
    rng: Seed = None,
    *,
    max_events: int = 50_000_000,
) -> NDArray[np.float64]:
    """Draw times at which the random model first loses a species.

    Parameters
    ----------
    p : VolterraParameters
        The rates.
    B0, F0 : int
        Bunnies and foxes at time 0.
    runs : int
        How many independent runs to make.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    max_events : int
        The cap on the length of one run.

    Returns
    -------
    ndarray
        A time for each run: ``inf`` if every rate is 0, and ``nan`` if the run was capped.

    Warns
    -----
    CapWarning
        If a run reached `max_events`. Once capped runs have used 200 million events between
        them, the remaining runs are not started, and are ``nan`` too.
    """
    rates = tuple(as_parameters(p))
    B0, F0, runs = count("B0", B0), count("F0", F0), count("runs", runs)
    max_events = count("max_events", max_events, least=1)
    require_memory(9.0 * runs, f"{runs:,} runs", "Lower runs.")
    rng = generator(rng)

    times = np.full(runs, np.nan)
    run, capped, state = 0, 0, (0.0, B0, F0, 0)
    while run < runs and capped * max_events < _EVENTS_SPENT_ON_CAPPED_RUNS:
        run, capped, state = _advance(rates, B0, F0, max_events, rng, times, run, capped, state)
    if capped:
        untried = f" The last {runs - run:,} runs were not made." if run < runs else ""
        warnings.warn(
            f"{capped:,} of {runs:,} runs were stopped at the cap of {max_events:,} events with "
            f"both species alive.{untried} Their times are nan; raise max_events to go further.",
            CapWarning,
            stacklevel=2,
        )
    return times


@njit(cache=True)
def _advance(
    rates: tuple[float, ...],
    B0: int,
    F0: int,
    max_events: int,
    rng: np.random.Generator,
    times: NDArray,
    run: int,
    capped: int,
    state: tuple[float, int, int, int],
) -> tuple[int, int, tuple[float, int, int, int]]:
    t, B, F, events = state
    for _ in range(EVENTS_PER_SLICE):
        over = B == 0 or F == 0 or t == math.inf
        if over or events == max_events:
            if over:
                times[run] = t
            else:
                capped += 1
            run += 1
            t, B, F, events = 0.0, B0, F0, 0
            if run == len(times):
                break
        else:
            wait, B, F = next_jump(rates, B, F, rng)
            t += wait
            events += 1
    return run, capped, (t, B, F, events)
