"""An ecosystem's equations, as `solve` asks for them."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compile import call, compiled
from ..solvers._stepping import CompiledEquations
from ..solvers.results import SolverError
from ._faults import NEGATIVE_RATE, bad_rate, drain, explosion
from ._kernels import new_point, rates_address
from ._network import System
from .results import EventError, EventWarning

_EXPLODED = 1e6  # a population must be at least this to be blamed for a run that is stuck


class EventEquations(CompiledEquations):
    name = "This ecosystem"

    def __init__(self, system: System) -> None:
        self._system, network = system, system.network
        self.species, self.events = len(network.species), len(network.events)
        self.has_thresholds, self.unsteady = network.has_thresholds, network.unsteady

    def kernel(self) -> tuple[int, Any]:
        return rates_address(self._system.network), new_point(self._system)

    def fill_slopes(self, ts: NDArray, states: NDArray, out: NDArray) -> None:
        _fill_slopes(*self.kernel(), ts, states, out)

    def breaks(self, T: float) -> NDArray:
        return self._system.breaks(T)

    def intervention_times(self, T: float) -> Sequence[float]:
        return self._system.intervention_times(T)

    def intervene(self, state: NDArray, t: float) -> NDArray:
        return self._system.intervene(state, t)

    def negative_rate(self, event: int, t: float, state: NDArray, rtol: float) -> None:
        # It is the solver's own error if a slight change of the time or of one count undoes it.
        steps = np.eye(len(state) + 1)
        nudged = np.append(state, t) * (1 + max(1e-6, 10 * rtol) * np.vstack([steps, -steps]))
        if (self._system.rates(nudged[:, :-1], nudged[:, -1])[:, event] < 0).all():
            culprit = self._system.network.events[event]
            warnings.warn(
                f'The rate of "{culprit.name}", {culprit.rate}, is negative in part of this run, '
                "so there the equations run it backwards. A random run that meets a negative rate "
                f"is refused. {NEGATIVE_RATE}",
                EventWarning,
                stacklevel=4,
            )

    def stuck(self, t: float, state: NDArray) -> SolverError:
        system = self._system
        if fault := drain(system, state, t, tiny=1e-6):
            return fault
        emptied = (state == 0) & (system.rates(state, t) @ system.network.changes < 0)
        if state.max() > _EXPLODED and not emptied.any():
            return EventError(explosion(system, state, t))
        if fault := bad_rate(system, state, t, negative=bool(emptied.any())):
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
def _fill_slopes(address: int, point: Any, ts: NDArray, states: NDArray, out: NDArray) -> None:
    for row in range(len(states)):
        point.t = ts[row]
        for s in range(states.shape[1]):
            point.counts[s] = states[row, s]
        call(address, point)
        for s in range(states.shape[1]):
            out[row, s] = point.slopes[s]
