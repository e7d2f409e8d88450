"""Shares the runs of an ensemble between threads, each with its own `_lanes`."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, require_memory
from .._compile import usual_threads
from .._progress import Progress
from ._lanes import CAPPED, LANES, Results, Rules, advance, new_lanes

_EVENTS_SPENT_ON_CAPPED_RUNS = 200_000_000


class LaneModel(NamedTuple):
    """A compiled burst with the numbers that it reads. See `_lanes` for each."""

    burst: int
    constants: Sequence[float] | NDArray
    stops: Sequence[bool] | NDArray
    max_count: float = math.inf
    largest_change: float = 1.0
    watched: Sequence[bool] | NDArray = (False, False)
    t0: float = 0.0


def run_lanes(
    model: LaneModel,
    starts: NDArray,
    ts: NDArray,
    runs: int,
    rng: Seed,
    max_events: int,
    threads: int | None,
) -> Results:
    """Make `runs` runs from each start. A run that was given up has an ending of 0."""
    total, species = len(starts) * runs, starts.shape[1]
    max_events = count("max_events", max_events, least=1)
    threads = usual_threads() if threads is None else threads
    threads = min(count("threads", threads, least=1), max(1, total // LANES))
    needed = total * (9.0 + 8 * species * (len(ts) + 2))
    require_memory(needed, f"{total:,} runs", "Ask for fewer runs or times.")
    key = generator(rng).integers(2**64, size=4, dtype=np.uint64)

    most_capped = math.ceil(_EVENTS_SPENT_ON_CAPPED_RUNS / max_events)
    limits = max_events, most_capped, float(model.max_count), float(model.largest_change)
    stops, watched = np.array(model.stops, bool), np.array(model.watched, bool)
    rules = Rules(model.burst, starts, stops, watched, float(model.t0), ts, key, *limits)
    shapes = total, (total, len(ts), species), (total, species), (total, species)
    results = Results(np.zeros(total, np.int8), *(np.full(shape, np.nan) for shape in shapes))
    _share_out(model, rules, results, threads)
    capped = np.flatnonzero(results.endings == CAPPED)
    if len(capped) >= most_capped:
        # How many of the later runs were made depends on the threads, so none of them counts.
        later = slice(capped[most_capped - 1] + 1, None)
        results.endings[later] = 0
        for array in results[1:]:
            array[later] = np.nan
    return results


def cap_message(results: Results, max_events: int, circumstance: str = "") -> str | None:
    capped, given_up = (np.count_nonzero(results.endings == ending) for ending in (CAPPED, 0))
    if not capped:
        return None
    rest = f" The last {given_up:,} runs were given up." if given_up else ""
    return (
        f"{capped:,} of {len(results.endings):,} runs were stopped at the cap of "
        f"{int(max_events):,} events{circumstance}.{rest} What is not known of them is nan; "
        "raise max_events to go further."
    )


def _share_out(model: LaneModel, rules: Rules, results: Results, threads: int) -> None:
    everyone = busy = [new_lanes(first, threads) for first in range(threads)]
    for lanes in everyone:
        lanes["constants"][: len(model.constants)] = model.constants
    with ThreadPoolExecutor(threads) as pool, Progress("runs", len(results.ends)) as progress:
        each = pool.map if threads > 1 else map
        while busy and not any(lanes["broken"] for lanes in everyone):
            done = list(each(lambda lanes: advance(lanes, rules, results), busy))
            busy = [lanes for lanes, over in zip(busy, done, strict=True) if not over]
            progress(sum(int(lanes["finished"]) for lanes in everyone))
