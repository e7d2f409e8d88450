"""The Langevin approximation: the equations, with normal noise for each event.

In a step h, an event of rate r happens about r h times, give or take the square root of that.
The mean moves by Heun's rule, since Euler's would make every cycle grow.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, positive
from .._compile import call, compiled
from .._progress import Progress
from ..solvers._lanes import FINISHED, TOO_MANY, Results
from ..solvers.results import CapWarning
from ._ensembles import count_cap, explosion_message, with_unknowns
from ._extinction import stops_of
from ._faults import bad_rate, drain
from ._kernels import new_point, rates_address
from ._network import System
from ._stages import in_stages
from ._time_scales import CLOSE, pace_of
from .results import EventError, EventWarning, Runs

_STEPS_PER_SLICE, _MOST_STEPS = 100_000, 50_000_000
_LONGEST_STEP = 0.5  # of the shortest time scale, which makes the spread 4% too small
_SOUND, _BROKEN, _DRAINED = range(3)


def run_langevin(
    system: System,
    start: NDArray,
    ts: NDArray,
    runs: int,
    rng: Seed,
    dt: float | None,
    max_count: float | None,
) -> Runs:
    network, runs, T = system.network, count("runs", runs), ts[-1]
    pace = pace_of(system, start, T)
    dt = pace.step if dt is None else positive("dt", dt)
    if not T / dt <= _MOST_STEPS:
        raise ValueError(f"A run to t={T:g} needs over {_MOST_STEPS:,} steps of dt={dt:g}.")
    point, cap, source = new_point(system), count_cap(max_count, pace.states), generator(rng)
    stops = stops_of(system, start, False)
    # Rates are read just inside each step, since at its very end one may have switched.
    inset = 2 * CLOSE * T if network.timed else 0.0
    rules = rates_address(network), network.changes, dt, inset, cap, source
    mends = 0

    def stage(starts: NDArray, each: int, t0: float, times: NDArray) -> Results:
        nonlocal mends
        starts = np.repeat(starts, each, axis=0)
        made = Results(
            np.full(len(starts), FINISHED, np.int8),
            np.full(len(starts), np.inf),
            np.full((len(starts), len(times), len(start)), np.nan),
            starts,
            np.where(stops.absent, t0, np.full(starts.shape, np.inf)),
        )
        grid, rows = _grid(t0, times, pace.marks, CLOSE * T)
        place, mended = np.zeros(3, np.int64), np.zeros(len(starts), bool)
        with Progress("runs", len(starts)) as progress:
            while place[0] < len(starts):
                if (ending := _runs(point, *rules, grid, rows, place, made, mended)) != _SOUND:
                    state, t = point["counts"][: len(start)], float(point["t"])
                    raise (drain if ending == _DRAINED else bad_rate)(
                        system, state, t
                    ) or EventError(f"The rates cannot be used at {system.in_words(state)}.")
                progress(place[0])
        mends = max(mends, int(mended.sum()))
        return made

    made = in_stages(system, start, ts, runs, stops, stage, system.intervene)
    if min(dt, np.diff(ts, prepend=0).max()) * pace.fastest > _LONGEST_STEP:
        warnings.warn(
            f"dt={dt:g} is too long for this model, which changes within a time of "
            f"{1 / pace.fastest:.3g}, so the runs have the wrong spread. Lower dt or leave it out.",
            EventWarning,
            stacklevel=3,
        )
    if pace.slides:
        warnings.warn(
            "A count comes to rest on the threshold of a comparison. Each step overshoots it, so "
            "the spread there depends on dt. simulate is exact.",
            EventWarning,
            stacklevel=3,
        )
    if exploded := explosion_message(system, made, cap):
        warnings.warn(exploded, CapWarning, stacklevel=3)
    if mends:
        warnings.warn(
            f"In {'at least ' * bool(network.interventions)}{mends:,} of {runs:,} runs a count, or "
            "a rate between two whole counts, fell below 0 and was set to 0. That biases the "
            "result: the Langevin approximation needs many animals of every species. simulate is "
            "exact.",
            EventWarning,
            stacklevel=3,
        )
    return Runs(network.species, ts, made.counts, with_unknowns(made).lost)


def _grid(t0: float, times: NDArray, marks: NDArray, close: float) -> tuple[NDArray, NDArray]:
    """All the times at which a step must end, each with its row of the results or with -1."""
    marks = marks[(marks > t0) & (marks < times[-1])]
    marks = marks[np.diff(marks, prepend=t0) > close]
    marks = marks[np.searchsorted(times, marks - close) == np.searchsorted(times, marks + close)]
    grid = np.concatenate([[t0], times, marks])
    rows = np.concatenate([[-1], np.arange(len(times)), np.full(len(marks), -1)])
    order = np.argsort(grid, kind="stable")
    return grid[order], rows[order].astype(np.int64)


@compiled
def _runs(
    point: Any,
    address: int,
    changes: NDArray,
    dt: float,
    inset: float,
    max_count: float,
    rng: np.random.Generator,
    grid: NDArray,
    rows: NDArray,
    place: NDArray,
    made: Results,
    mended: NDArray,
) -> int:
    """Do a slice of the work, from the run, the interval and the step that `place` holds."""
    events, species = changes.shape
    noise, rates = np.empty(species), np.empty((2, events))
    run, interval, step = place[0], place[1], place[2]
    work = 0
    while run < len(mended) and work < _STEPS_PER_SLICE:
        x, span = made.last[run], grid[interval + 1] - grid[interval]
        steps = math.ceil(span / dt)
        h, exploded = span / max(steps, 1), False
        while step < steps and work < _STEPS_PER_SLICE and not exploded:
            t, margin = grid[interval] + step * h, min(inset, h / 2)
            point.t = t + margin
            for s in range(species):
                point.counts[s], noise[s] = x[s], 0.0
            for stage in range(2):
                ending = _rates(point, address, changes, rates[stage], mended[run:])
                if ending != _SOUND:
                    return ending
                if stage == 0:
                    for k in range(events):
                        kick = math.sqrt(rates[0, k] * h) * rng.standard_normal()
                        for s in range(species):
                            noise[s] += changes[k, s] * kick
                point.t = t + h - margin
                for s in range(species):
                    moved = x[s] + noise[s]
                    for k in range(events):
                        moved += changes[k, s] * h * (rates[0, k] + rates[stage, k]) / 2
                    mended[run] |= stage == 1 and moved < 0
                    point.counts[s] = max(moved, 0.0)
            for s in range(species):
                if point.counts[s] == 0 < x[s]:
                    made.lost[run, s] = min(made.lost[run, s], t + h)
                x[s] = point.counts[s]
                exploded |= x[s] > max_count
            step, work = step + 1, work + 1
        if exploded:
            made.endings[run], made.ends[run] = TOO_MANY, grid[interval] + step * h
        elif step == steps:
            interval, step, work = interval + 1, 0, work + 1
            for s in range(species if rows[interval] >= 0 else 0):
                made.counts[run, rows[interval], s] = x[s]
        if exploded or interval == len(grid) - 1:
            run, interval, step = run + 1, 0, 0
    place[0], place[1], place[2] = run, interval, step
    return _SOUND


@compiled
def _rates(point: Any, address: int, changes: NDArray, rates: NDArray, mended: NDArray) -> int:
    """A rate such as X*(X - 1) is negative only between whole counts, and is no fault."""
    call(address, point)
    doubtful = False
    for k in range(len(rates)):
        rate = point.rates[k]
        if not math.isfinite(rate):
            return _BROKEN
        for s in range(changes.shape[1]):
            if point.counts[s] == 0 and changes[k, s] < 0 and rate > 0:
                return _DRAINED
        doubtful |= rate < 0
        rates[k] = max(rate, 0.0)
    if doubtful:
        mended[0] = True
        for s in range(changes.shape[1]):
            point.counts[s] = math.floor(point.counts[s])
        call(address, point)
        for k in range(len(rates)):
            if point.rates[k] < 0:
                return _BROKEN
    return _SOUND
