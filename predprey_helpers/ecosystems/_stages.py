"""Takes many random runs from one intervention to the next, and joins up the stages."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._arguments import require_memory
from ..solvers._lanes import FINISHED, Results
from ._extinction import Stops
from ._network import System


def in_stages(
    system: System,
    start: NDArray,
    ts: NDArray,
    runs: int,
    stops: Stops,
    stage: Callable[[NDArray, int, float, NDArray], Results],
    intervene: Callable[[NDArray, float], NDArray],
) -> Results:
    """``stage(starts, runs, t0, times)`` makes that many runs from each start at the time t0."""
    needed = 8.0 * runs * (len(ts) + 3) * len(start)
    require_memory(needed, f"{runs:,} runs", "Ask for fewer runs or times.")
    times = system.intervention_times(ts[-1])
    if not times or not runs:
        return stage(start[None], runs, 0.0, ts)
    whole = Results(
        np.full(runs, FINISHED, np.int8),
        np.full(runs, np.inf),
        np.full((runs, len(ts), len(start)), np.nan),
        np.tile(start, (runs, 1)),
        np.full((runs, len(start)), np.inf),
    )
    going, first = np.arange(runs), 0
    for t0, until in zip([0.0, *times], [*times, None], strict=True):
        last = len(ts) if until is None else int(np.searchsorted(ts, until))
        wanted = ts[first:] if until is None else np.append(ts[first:last], until)
        part = stage(whole.last[going], 1, t0, wanted)
        whole.counts[going, first:last] = part.counts[:, : last - first]
        whole.endings[going], whole.ends[going] = part.endings, part.ends
        whole.last[going], whole.lost[going] = part.last, np.fmin(whole.lost[going], part.lost)
        finished = going[part.endings == FINISHED]
        going = finished[np.isinf(whole.ends[finished])]
        if until is not None:
            before = whole.last[going]
            after = whole.last[going] = intervene(before, until)
            fallen = np.where((before > 0) & (after == 0), until, np.inf)
            whole.lost[going] = np.minimum(whole.lost[going], fallen)
            whole.ends[going[stops.met(before, after)]] = until
        stopped = finished[np.isfinite(whole.ends[finished])]
        whole.counts[stopped, last:] = whole.last[stopped, None]
        going, first = going[np.isinf(whole.ends[going])], last
        if not len(going):
            break
    return whole


def whole_animals(states: NDArray, rng: np.random.Generator) -> NDArray:
    """Round each count up or down at random, so that its mean is right.

    The fractions in a row lie end to end, and a comb with teeth 1 apart picks those that are
    rounded up. So a total that is a whole number stays the same.
    """
    whole = np.floor(states)
    ends = np.cumsum(states - whole, axis=-1) + rng.random((*states.shape[:-1], 1))
    return whole + np.diff(np.floor(ends), axis=-1, prepend=0)
