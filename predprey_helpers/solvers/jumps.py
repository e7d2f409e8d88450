"""The random Lotka-Volterra model: whole animals, born and dying one at a time."""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, number, require_memory
from .._compile import compiled
from .._progress import Progress
from ..models.volterra import VolterraParameters, as_parameters
from .results import CapWarning, Trajectory

_EVENTS_PER_SLICE = 2_000_000


def gillespie(
    p: VolterraParameters,
    T: float,
    B0: int,
    F0: int,
    rng: Seed = None,
    *,
    max_events: int = 10_000_000,
) -> Trajectory:
    """Simulate the random model event by event, by Gillespie's direct method.

    A bunny is born at rate ``alpha B`` and eaten at rate ``beta B F``. A fox is born at rate
    ``delta B F`` and dies at rate ``gamma F``. The run ends at `T`, or when either species
    reaches 0.

    Parameters
    ----------
    p : VolterraParameters
        The rates.
    T : float
        How long to run. It may be infinite.
    B0, F0 : int
        Bunnies and foxes at time 0.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    max_events : int
        The cap on the length of the run.

    Returns
    -------
    Trajectory
        ``ts, B, F``: the start, then a row for each event up to `T`.

    Warns
    -----
    CapWarning
        If the run was stopped at `max_events`.
    """
    rates = tuple(as_parameters(p))
    T = number("T", T)
    if not T >= 0:
        raise ValueError(f"T must be at least 0, not {T}")
    B0, F0 = count("B0", B0), count("F0", F0)
    max_events = count("max_events", max_events, least=1)
    if max_events > 10_000_000:
        require_memory(48.0 * max_events, f"{max_events:,} events", "Lower max_events.")
    rng = generator(rng)

    # Copying costs more than the events do, so begin with room for a likely run.
    alpha, beta, delta, gamma = rates
    first_rate = alpha * B0 + (beta + delta) * B0 * F0 + gamma * F0
    likely = 2 * first_rate * T
    room, events = 1024 + (int(likely) if likely < _EVENTS_PER_SLICE else 65_536), 0
    run = Trajectory(np.zeros(1), np.array([B0], np.int64), np.array([F0], np.int64))
    with Progress("time", T) as progress:
        while events <= max_events:  # one event over the cap proves that the run was not over
            if events + 1 == len(run.ts):
                rows = min(max(4 * events, room), max_events + 1) + 1
                run = Trajectory(*(_lengthened(column, rows) for column in run))
            stop = min(events + _EVENTS_PER_SLICE, len(run.ts) - 1)
            events = _record_events(rates, T, events, stop, rng, *run)
            if events < stop:
                break
            progress(run.ts[events])
    for column in run:
        column.resize(min(events, max_events) + 1, refcheck=False)
    if events > max_events:
        warnings.warn(
            f"The run was stopped at the cap of {max_events:,} events, at t={run.ts[-1]:g} of "
            f"T={T:g}. Raise max_events to go further.",
            CapWarning,
            stacklevel=2,
        )
    return run


def _lengthened(column: NDArray, rows: int) -> NDArray:
    longer = np.empty(rows, column.dtype)
    longer[: len(column)] = column
    return longer


@compiled(inline="always")
def _next_jump(
    rates: tuple[float, ...], B: int, F: int, rng: np.random.Generator
) -> tuple[float, int, int]:
    """The wait for the next event, and the populations after it."""
    alpha, beta, delta, gamma = rates
    # The four rates lie end to end on a line, and a uniform point on it picks the event.
    bunny_born = alpha * B
    bunny_eaten = bunny_born + beta * B * F
    fox_born = bunny_eaten + delta * B * F
    total = fox_born + gamma * F
    if total == 0:
        return math.inf, B, F
    wait = rng.standard_exponential() / total
    point = rng.random() * total
    # Sums of comparisons, not `if`s: a processor cannot predict a random branch.
    past_birth, past_bunnies = int(point >= bunny_born), int(point >= bunny_eaten)
    past_fox_birth = int(point >= fox_born)
    return wait, B + 1 - 2 * past_birth + past_bunnies, F + past_bunnies - 2 * past_fox_birth


@compiled
def _record_events(
    rates: tuple[float, ...],
    T: float,
    last: int,
    stop: int,
    rng: np.random.Generator,
    ts: NDArray,
    Bs: NDArray,
    Fs: NDArray,
) -> int:
    """Fill the rows after `last`, up to `stop` or the end of the run. Return the last filled."""
    t, B, F = ts[last], Bs[last], Fs[last]
    while B > 0 and F > 0 and last < stop:
        wait, B, F = _next_jump(rates, B, F, rng)
        t += wait
        if t > T or t == math.inf:
            break
        last += 1
        ts[last], Bs[last], Fs[last] = t, B, F
    return last
