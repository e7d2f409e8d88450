"""One exact run of an ecosystem by Gillespie's direct method, with every event recorded.

Rates that depend on time are followed by thinning, as `_lanes` explains.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, number, require_memory
from .._compile import call, compiled
from .._progress import Progress
from ..solvers.results import CapWarning
from ._ensembles import count_cap
from ._extinction import Stops
from ._faults import explosion, fault_after_event
from ._kernels import ceiling_address, new_point, rates_address
from ._network import System
from ._stages import whole_animals
from .results import Run

_FIRST_SLICE, _LARGEST_SLICE = 4096, 100_000
_TRIES_PER_WINDOW = 4.0
_GOING, _ON_TIME, _EXTINCT, _BROKEN, _TOO_MANY, _CAPPED = range(6)


def run_once(
    system: System,
    start: NDArray,
    T: float,
    rng: Seed,
    stops: Stops,
    max_count: float | None,
    max_events: int,
) -> Run:
    T, max_events = number("T", T), count("max_events", max_events, least=1)
    if not T >= 0:
        raise ValueError(f"T must be at least 0, not {T}")
    network, point, rng = system.network, new_point(system), generator(rng)
    state, cap = point["counts"][: len(start)], count_cap(max_count, start)
    state[:] = start
    kernels = rates_address(network), ceiling_address(network) if network.timed else 0
    changes, window = network.changes.astype(np.int64), np.ones(1)
    pieces = [(np.zeros(1), start[None].astype(np.int64), np.array([-1]))]
    events, ending = 0, _EXTINCT if stops.at_once.any() else _ON_TIME
    with Progress("time", T) as progress:
        for until, which in [*system.schedule(T), (T, None)]:
            ending = _GOING if ending == _ON_TIME else ending
            while ending == _GOING:
                # One event over the cap proves that the run was not over.
                room = min(max(3 * events, _FIRST_SLICE), _LARGEST_SLICE, max_events + 1 - events)
                needed = 16.0 * (len(start) + 2) * (events + room)
                require_memory(needed, f"{events + room:,} events", "Lower T, or use simulate.")
                ts, picked, first = np.empty(room), np.empty(room, np.int64), state.astype(np.int64)
                rules = network.changes, stops.groups, cap, until, rng
                made, ending = _record_events(point, *kernels, *rules, window, ts, picked)
                if events + made > max_events and ending != _BROKEN:
                    made, ending = made - 1, _CAPPED
                counts = first + np.cumsum(changes[picked[:made]], axis=0)
                pieces.append((ts[:made], counts, picked[:made]))
                events += made
                progress(point["t"])
            if which is None or ending != _ON_TIME:
                break
            after = whole_animals(system.apply(which, state, until), rng)
            ending = _EXTINCT if stops.met(state, after) else ending
            state[:], cap = after, max(cap, count_cap(max_count, after))
            place = len(network.events) + which
            pieces.append((np.array([until]), after[None].astype(np.int64), np.array([place])))
    if ending == _BROKEN:
        raise fault_after_event(system, state, point["t"])
    ts, counts, picked = map(np.concatenate, zip(*pieces, strict=True))
    if ending in (_TOO_MANY, _CAPPED):
        why = (
            f"at the cap of {max_events:,} events, at t={ts[-1]:g}. Raise max_events to go further."
        )
        if ending == _TOO_MANY:
            why = f"when a count passed max_count={cap:,.0f}. {explosion(system, state, ts[-1])}"
        warnings.warn(f"The run was stopped {why}", CapWarning, stacklevel=3)
    run = Run(ts, counts, picked)
    run.species = network.species
    return run


@compiled
def _record_events(
    point: Any,
    address: int,
    bounding: int,
    changes: NDArray,
    groups: NDArray,
    max_count: float,
    T: float,
    rng: np.random.Generator,
    window: NDArray,
    ts: NDArray,
    picked: NDArray,
) -> tuple[int, int]:
    """Go on from the point. Return how many rows were filled, and why no more were.

    `bounding` is the address of the ceiling's kernel, or 0 if no rate depends on time.
    """
    events, species = changes.shape
    row = 0
    for _ in range(len(ts)):
        for s in range(species):
            if point.counts[s] > max_count:
                return row, _TOO_MANY
        if bounding:
            horizon = _open_window(point, bounding, T, window)
            if not point.ceiling < math.inf:
                return row, _BROKEN
            wait = rng.standard_exponential() / point.ceiling if point.ceiling else math.inf
            point.t = min(point.t + wait, horizon)
            if point.t == T:
                return row, _ON_TIME
            if point.t == horizon:
                continue
        call(address, point)
        least = total = 0.0
        for k in range(events):
            least, total = min(least, point.rates[k]), total + point.rates[k]
            point.rates[k] = total
        if least < 0 or not total < math.inf:
            return row, _BROKEN
        if not bounding:
            arrival = point.t + rng.standard_exponential() / total
            point.t, point.ceiling = min(arrival, T), total
            if total == 0 or arrival > T:
                return row, _ON_TIME
        mark, event = rng.random() * point.ceiling, 0
        if mark >= total:
            continue
        for k in range(events - 1):
            event += mark >= point.rates[k]
        for s in range(species):
            point.counts[s] += changes[event, s]
            least = min(least, point.counts[s])
        ts[row], picked[row] = point.t, event
        row += 1
        if least < 0:
            return row, _BROKEN
        for g in range(len(groups)):
            left = change = 0.0
            for s in range(species):
                left += groups[g, s] * point.counts[s]
                change += groups[g, s] * changes[event, s]
            if left == 0 and change < 0:
                return row, _EXTINCT
    return row, _GOING


@compiled
def _open_window(point: Any, bounding: int, T: float, window: NDArray) -> float:
    """Find a window that needs few tries, leave its ceiling in the point, and return its end."""
    t, span = point.t, min(4 * window[0], 1e308)
    while True:
        point.until = min(t + span, T)
        call(bounding, point)
        if not point.ceiling or point.until == t:
            break
        if point.ceiling * (point.until - t) <= _TRIES_PER_WINDOW:
            break
        span = min(span, point.until - t) / 4
    horizon = min(max(point.until, t * (1 + 2.0**-52), 1e-300), T)
    window[0] = max(span, horizon - t)
    return float(horizon)
