"""A kernel only reports where it had to stop. This finds the event to blame, and says why."""

import numpy as np
from numpy.typing import NDArray

from ._network import System
from .results import EventError

NEGATIVE_RATE = (
    "An event cannot happen a negative number of times, so write what adds animals and what "
    "removes them as separate events. Logistic growth, for example, is births at r*N and deaths "
    "at r*N**2/K."
)


def bad_rate(
    system: System, state: NDArray, t: float, *, negative: bool = True
) -> EventError | None:
    for event, rate in zip(system.network.events, system.rates(state, t), strict=True):
        subject = f'The rate of "{event.name}", {event.rate},'
        where = f"at {system.in_words(state)}" + (f" and t={t:g}" if system.network.timed else "")
        if not np.isfinite(rate):
            return EventError(
                f"{subject} is {rate} {where}. Look for a division by 0, a number that overflows, "
                "or a root or logarithm of a negative number."
            )
        if negative and rate < 0:
            return EventError(f"{subject} is negative ({rate:.4g}) {where}. {NEGATIVE_RATE}")
    return None


def below_zero(system: System, state: NDArray, k: int, s: int) -> EventError:
    """Event k can happen in this state, and takes more of species s than there are."""
    event, name = system.network.events[k], system.network.species[s]
    taken = -event.changes[name]
    remedy = f"For a steady harvest of H, write H*min({name}, 1)."
    if taken > 1:
        factors = "*".join([name, *(f"({name} - {n})" for n in range(1, min(taken, 3)))])
        remedy = f"A factor such as {factors}{'*...' * (taken > 3)} does that."
    return EventError(
        f'"{event.name}" takes {name} below 0: its rate, {event.rate}, is still above 0 at '
        f"{system.in_words(state)}. The rate must be 0 whenever {name} is less than {taken}. "
        + remedy
    )


def fault_after_event(system: System, state: NDArray, t: float = 0.0) -> EventError:
    """Explain the state in which an exact run broke off."""
    if state.min() < 0:
        for k, change in enumerate(system.network.changes):
            before = state - change
            if before.min() >= 0 and system.rates(before, t)[k] > 0:
                return below_zero(system, before, k, int(state.argmin()))
    return bad_rate(system, state, t) or EventError(
        f"The rates are too large to add up at {system.in_words(state)}."
    )


def drain(system: System, state: NDArray, t: float, tiny: float = 0.0) -> EventError | None:
    """Find an event that goes on removing a species which has run out."""
    for s in np.flatnonzero(state <= tiny):
        empty = np.where(np.arange(len(state)) == s, 0.0, state)
        draining = (system.rates(empty, t) > 0) & (system.network.changes[:, s] < 0)
        if draining.any():
            return below_zero(system, empty, int(draining.argmax()), int(s))
    return None


def explosion(system: System, state: NDArray, t: float) -> str:
    """A sentence on the largest population, and the event that feeds it most."""
    s = int(state.argmax())
    gains = np.nan_to_num(system.rates(state, t) * system.network.changes[:, s])
    event = system.network.events[int(gains.argmax())]
    return (
        f"{system.network.species[s]} explodes: at t={t:.5g} the state is "
        f'{system.in_words(state)}, and "{event.name}", at the rate {event.rate}, '
        "still adds to it."
    )
