"""Many exact runs of an ecosystem, on the lanes that the Lotka-Volterra ensembles use."""

import math
import warnings
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, positive
from ..solvers._lanes import BROKEN, FINISHED, TOO_MANY, Results
from ..solvers._threads import LaneModel, cap_message, run_lanes
from ..solvers.results import CapWarning
from ._arithmetic import evaluate, operate
from ._bounds import Bounds, Range
from ._extinction import Stops
from ._faults import explosion, fault_after_event
from ._kernels import burst_address
from ._network import System
from ._parsing import Formula, parts
from ._source import Watch
from ._stages import in_stages, whole_animals

_USUAL_MAX_COUNT = 1e6


def count_cap(max_count: float | None, expected: NDArray) -> float:
    if max_count is None:
        return max(_USUAL_MAX_COUNT, 100 * expected.max())
    return positive("max_count", max_count)


def run_many(
    system: System,
    start: NDArray,
    ts: NDArray,
    runs: int,
    rng: Seed,
    stops: Stops,
    max_count: float | None,
    max_events: int,
    threads: int | None,
) -> Results:
    network, cap, source = system.network, count_cap(max_count, start), generator(rng)
    # The lanes take any visit to 0 for a loss, which is wrong for a species that is yet to come.
    watched = ((start == 0) | bool(network.interventions)) & ~stops.absent
    plain = stops.at_once | ((stops.groups.sum(axis=1) == 1) & ~(stops.groups @ watched))
    watch = Watch(
        tuple(s for s in network.falling if watched[s]),
        tuple(tuple(np.flatnonzero(group).tolist()) for group in stops.groups[~plain]),
    )
    stopping, largest = stops.groups[plain].any(axis=0), max(1.0, network.changes.max())

    def stage(starts: NDArray, each: int, t0: float, times: NDArray) -> Results:
        nonlocal cap
        cap = max(cap, count_cap(max_count, starts))
        doubtful = _may_be_unsound(system, max(cap, starts.max()) + largest)
        burst = burst_address(network, watch._replace(rates=doubtful))
        model = LaneModel(burst, system.constants, stopping, cap, largest, watched, t0)
        made = run_lanes(model, starts, times, each, source, max_events, threads)
        if len(broken := np.flatnonzero(made.endings == BROKEN)):
            raise fault_after_event(system, made.last[broken[0]], made.ends[broken[0]])
        return made

    def intervene(states: NDArray, t: float) -> NDArray:
        return system.intervene(states, t, lambda after: whole_animals(after, source))

    made = in_stages(system, start, ts, count("runs", runs), stops, stage, intervene)
    advice = (
        " Add an event that limits it, pass stop_at_extinction=True if it has lost its predator, "
        "or raise max_count."
    )
    if exploded := explosion_message(system, made, cap):
        warnings.warn(exploded + advice, CapWarning, stacklevel=3)
    if capped := cap_message(made, max_events):
        warnings.warn(capped, CapWarning, stacklevel=3)
    return with_unknowns(made)


@lru_cache(maxsize=64)
def _may_be_unsound(system: System, most: float) -> bool:
    """Most rates are plainly neither negative nor infinite, and a burst is quicker unchecked."""
    network, values = system.network, {"pi": math.pi} | system.parameters
    if network.timed:
        return True
    counts: dict[Formula, Range] = dict.fromkeys(network.species, (0.0, most))
    bounds = Bounds(operate, lambda formula: evaluate(formula, values), counts)
    with np.errstate(all="ignore"):
        finite = all(bounds.size(x) < 1e300 for rate in network.computed for x in parts(rate))
        return not (finite and all(bounds.of(rate)[0] >= 0 for rate in network.computed))


def explosion_message(system: System, made: Results, cap: float) -> str | None:
    if not len(exploded := np.flatnonzero(made.endings == TOO_MANY)):
        return None
    return (
        f"{len(exploded):,} of {len(made.endings):,} runs were stopped when a count passed "
        f"max_count={cap:,.0f}, and are nan from then on. In the first of them, "
        f"{explosion(system, made.last[exploded[0]], made.ends[exploded[0]])}"
    )


def with_unknowns(made: Results) -> Results:
    """Put nan for what is not known of the runs that met a cap."""
    unfinished = made.endings != FINISHED
    made.ends[unfinished] = np.nan
    made.lost[unfinished[:, None] & np.isinf(made.lost)] = np.nan
    return made
