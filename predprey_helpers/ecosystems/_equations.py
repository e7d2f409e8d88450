"""An ecosystem's equations for `solve`: the steps of `_compiled_models`, in any dimension.

The rule for the step size is repeated here, since a cached kernel can call only its own file.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compile import call, compiled
from ..solvers._stepping import CompiledEquations
from ..solvers._tableau import COUPLING, ERROR_3, ERROR_5, NODES, STAGES, WEIGHTS
from ..solvers.results import SolverError
from ._faults import NEGATIVE_RATE, bad_rate, drain, explosion
from ._kernels import new_point, rates_address
from ._network import System
from .results import EventError, EventWarning

_NOISE = 1e-6  # a rate this far below 0, against the largest rate, is the solver's own error
_EXPLODED = 1e6  # a population must be at least this to be blamed for a run that is stuck


class EventEquations(CompiledEquations):
    name = "This ecosystem"

    def __init__(self, system: System) -> None:
        self._system, network = system, system.network
        self.species = len(network.species)
        self._kernel = rates_address(network), new_point(system)
        if network.timed:
            self.unsteady = f'The rate of "{network.timed[0].name}" depends on t.'

    def advance(
        self, T: float, rtol: float, atol: float, h: float, ts: NDArray, states: NDArray
    ) -> tuple[int, float]:
        events = self._system.network.events
        extremes = np.zeros((2, len(events)))
        rows, h = _advance(*self._kernel, T, rtol, atol, h, ts, states, extremes)
        lowest, highest = extremes.tolist()
        if min(lowest) < -_NOISE * max(highest):
            event = events[lowest.index(min(lowest))]
            warnings.warn(
                f'The rate of "{event.name}", {event.rate}, is negative in part of this run, so '
                "there the equations run it backwards. A random run that meets a negative rate is "
                f"refused. {NEGATIVE_RATE}",
                EventWarning,
                stacklevel=5,
            )
        return rows, h

    def fill_states(self, ts: NDArray, states: NDArray, times: NDArray, out: NDArray) -> None:
        _fill_states(*self._kernel, ts, states, times, out)

    def fill_slopes(self, ts: NDArray, states: NDArray, out: NDArray) -> None:
        _fill_slopes(*self._kernel, ts, states, out)

    def stuck(self, t: float, state: NDArray) -> SolverError:
        system = self._system
        if state.max() > _EXPLODED and not drain(system, state, t, tiny=1e-6):
            return EventError(explosion(system, state, t))
        if fault := drain(system, state, t, tiny=1e-6) or bad_rate(
            system, state, t, negative=False
        ):
            return fault
        flows = np.abs(system.rates(state, t)[:, None] * system.network.changes).max(axis=1)
        event = system.network.events[int(flows.argmax())]
        return EventError(
            f"No step is small enough to follow the equations beyond t={t:.6g}, where "
            f'{system.in_words(state)}. The fastest event there is "{event.name}", at the rate '
            f"{event.rate}. Look for a rate that is about to divide by 0, or to take a root of a "
            "negative number."
        )


@compiled
def _step(
    address: int, point: Any, t: float, state: NDArray, h: float, stages: NDArray, new: NDArray
) -> None:
    """Put the state a time h later in `new`, and leave the twelve slopes in `stages`."""
    for i in range(STAGES):
        for s in range(len(state)):
            change = 0.0
            for j in range(i):
                change += COUPLING[i, j] * stages[j, s]
            # A trial may overshoot 0, where a rate need not be defined.
            point.counts[s] = max(state[s] + h * change, 0.0)
        point.t = t + NODES[i] * h
        call(address, point)
        for s in range(len(state)):
            stages[i, s] = point.slopes[s]
    for s in range(len(state)):
        new[s] = state[s] + h * _mix(WEIGHTS, stages, s)


@compiled
def _mix(weights: NDArray, stages: NDArray, s: int) -> float:
    total = 0.0
    for j in range(STAGES):
        total += weights[j] * stages[j, s]
    return total


@compiled
def _advance(
    address: int,
    point: Any,
    T: float,
    rtol: float,
    atol: float,
    h: float,
    ts: NDArray,
    states: NDArray,
    extremes: NDArray,
) -> tuple[int, float]:
    """As `_compiled_models.advance`. It also notes each event's lowest and highest rate."""
    species = states.shape[1]
    stages, t, row = np.empty((STAGES, species)), ts[0], 1
    while t < T and row < len(ts):
        if t + h / 16 == t:
            return row, 0.0
        last = h >= T - t
        h = min(h, T - t)
        state, new = states[row - 1], states[row]
        _step(address, point, t, state, h, stages, new)
        fine = coarse = size = 0.0
        for s in range(species):
            share = h / (atol + rtol * max(abs(state[s]), abs(new[s])))
            fine += (_mix(ERROR_5, stages, s) * share) ** 2
            coarse += (_mix(ERROR_3, stages, s) * share) ** 2
            size += new[s]
            point.counts[s] = max(new[s], 0.0)
        call(address, point)
        usable = math.isfinite(fine + coarse + size)
        for s in range(species):
            usable &= new[s] >= 0 or point.slopes[s] >= 0  # else an event pushes it below 0
            new[s] = point.counts[s]
        if not usable:
            h *= 0.2
            continue
        error = fine / math.sqrt((fine + 0.01 * coarse) * species) if fine else 0.0
        if error <= 1:
            t = ts[row] = T if last else t + h
            row += 1
            for k in range(extremes.shape[1]):
                extremes[0, k] = min(extremes[0, k], point.rates[k])
                extremes[1, k] = max(extremes[1, k], point.rates[k])
        h *= min(6.0, max(0.2, 0.85 / math.sqrt(math.sqrt(math.sqrt(error)))))
    return row, h


@compiled
def _fill_states(
    address: int, point: Any, ts: NDArray, states: NDArray, times: NDArray, out: NDArray
) -> None:
    stages = np.empty((STAGES, states.shape[1]))
    for i in range(len(times)):
        row = np.searchsorted(ts, times[i], side="right") - 1
        _step(address, point, ts[row], states[row], times[i] - ts[row], stages, out[i])
        for s in range(states.shape[1]):
            out[i, s] = max(out[i, s], 0.0)


@compiled
def _fill_slopes(address: int, point: Any, ts: NDArray, states: NDArray, out: NDArray) -> None:
    for row in range(len(states)):
        point.t = ts[row]
        for s in range(states.shape[1]):
            point.counts[s] = states[row, s]
        call(address, point)
        for s in range(states.shape[1]):
            out[row, s] = point.slopes[s]
