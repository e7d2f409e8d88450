"""Many runs of the random model. No path is kept: only what is asked for."""

import math
import warnings
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, counts, floats, generator, require_memory
from .._progress import Progress
from ..models.volterra import VolterraParameters, as_parameters
from ._lanes import LANES, advance, new_lanes
from .results import CapWarning, Ensemble

_EVENTS_SPENT_ON_CAPPED_RUNS = 200_000_000


def extinction_times(
    p: VolterraParameters,
    B0: ArrayLike,
    F0: ArrayLike,
    runs: int = 1000,
    rng: Seed = None,
    *,
    max_events: int = 50_000_000,
    threads: int | None = None,
) -> NDArray[np.float64]:
    """Draw times at which the random model of `gillespie` first loses a species.

    Parameters
    ----------
    p : VolterraParameters
        The rates.
    B0, F0 : int or array_like of int
        Bunnies and foxes at time 0. Pass arrays for a sweep: it is far quicker than a loop.
    runs : int
        How many independent runs to make from each start.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same times on any number of threads.
    max_events : int
        The cap on the length of one run.
    threads : int, optional
        The default is one for each core, or ``NUMBA_NUM_THREADS`` if that is set.

    Returns
    -------
    ndarray
        A time for each run: ``inf`` if every rate is 0, and ``nan`` if the run was capped. With
        arrays of starts, each start has a row of `runs` times.

    Warns
    -----
    CapWarning
        If a run reached `max_events`. Once capped runs have used 200 million events between
        them, the later runs are given up, and are ``nan`` too.

    Examples
    --------
    >>> extinction_times(VolterraParameters(), [10, 20, 30], 50, runs=100, rng=1).shape
    (3, 100)
    """
    return _simulate(p, np.array([np.inf]), B0, F0, runs, rng, max_events, threads).extinction


def gillespie_ensemble(
    p: VolterraParameters,
    times: ArrayLike,
    B0: ArrayLike,
    F0: ArrayLike,
    runs: int = 1000,
    rng: Seed = None,
    *,
    max_events: int = 50_000_000,
    threads: int | None = None,
) -> Ensemble:
    """Make many runs of the random model of `gillespie`, and read each at the same `times`.

    A run stops when it loses a species, and its last counts hold from then on. `times` is one
    time or a rising sequence. The other arguments are those of `extinction_times`.

    Examples
    --------
    >>> runs = gillespie_ensemble(VolterraParameters(), [0, 5, 10], 100, 50, runs=1000, rng=1)
    >>> runs.B.mean(axis=0).shape
    (3,)
    """
    ts = np.atleast_1d(floats("times", times))
    if ts.ndim != 1 or not ts.size or not (ts[0] >= 0 and (ts[1:] >= ts[:-1]).all()):
        raise ValueError(f"times must be one or more rising times from 0 up, not {times!r:.80}")
    return _simulate(p, ts, B0, F0, runs, rng, max_events, threads)


def _simulate(
    p: VolterraParameters,
    ts: NDArray,
    B0: ArrayLike,
    F0: ArrayLike,
    runs: int,
    rng: Seed,
    max_events: int,
    threads: int | None,
) -> Ensemble:
    rates = tuple(as_parameters(p))
    starts = _starts(B0, F0)
    shape = (*starts.shape[:-1], count("runs", runs))
    total, max_events = math.prod(shape), count("max_events", max_events, least=1)
    threads = numba.config.NUMBA_NUM_THREADS if threads is None else threads
    threads = min(count("threads", threads, least=1), max(1, total // LANES))
    require_memory(total * (9.0 + 16 * len(ts)), f"{total:,} runs", "Ask for fewer runs or times.")
    key = generator(rng).integers(2**64, size=4, dtype=np.uint64)

    ends, states = np.full(total, np.nan), np.full((2, total, len(ts)), np.nan)
    most_capped = math.ceil(_EVENTS_SPENT_ON_CAPPED_RUNS / max_events)
    work = (rates, starts.reshape(-1, 2), ts, key, max_events, most_capped, ends, states)
    _share_out(work, total, threads)
    unknown = np.flatnonzero(np.isnan(ends))
    if len(unknown):
        # How many of the later runs were made depends on the threads, so none of them counts.
        made = unknown[most_capped - 1] + 1 if len(unknown) >= most_capped else total
        ends[made:] = states[:, made:] = np.nan
        given_up = f" The last {total - made:,} runs were given up." if made < total else ""
        warnings.warn(
            f"{min(len(unknown), most_capped):,} of {total:,} runs were stopped at the cap of "
            f"{max_events:,} events with both species alive.{given_up} What is not known of "
            "them is nan; raise max_events to go further.",
            CapWarning,
            stacklevel=3,
        )
    B, F = states.reshape(2, *shape, len(ts))
    return Ensemble(ts, B, F, ends.reshape(shape))


def _starts(B0: ArrayLike, F0: ArrayLike) -> NDArray[np.float64]:
    B, F = counts("B0", B0), counts("F0", F0)
    try:
        return np.stack(np.broadcast_arrays(B, F), axis=-1).astype(float, order="C")
    except ValueError:
        raise ValueError(f"B0 and F0 have shapes that differ: {B.shape} and {F.shape}") from None


def _share_out(work: tuple, total: int, threads: int) -> None:
    everyone = busy = [new_lanes(first, threads) for first in range(threads)]
    with ThreadPoolExecutor(threads) as pool, Progress("runs", total) as progress:
        each = pool.map if threads > 1 else map
        while busy:
            done = list(each(lambda lanes: advance(lanes, *work), busy))
            busy = [lanes for lanes, over in zip(busy, done, strict=True) if not over]
            progress(sum(int(lanes["finished"]) for lanes in everyone))
