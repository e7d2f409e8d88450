"""What `solve` needs to know of a compiled model, and of how closely to follow it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import singledispatch
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .._compile import entry_point, new_record
from ..models._parameters import Parameters
from ..models.saturating import HabitatLoss
from ._compiled_models import EQUATIONS, at_point, fill_slopes, padded
from ._failures import blow_up
from ._point import POINT
from .results import SolverError


class Limits(NamedTuple):
    """The arguments of `solve`. Below `negligible`, a population is followed only to `atol`."""

    rtol: float
    atol: float
    max_steps: int
    max_step: float = math.inf
    negligible: float = 0.0


class CompiledEquations(ABC):
    """A compiled model. It holds no machine address, so it can be pickled."""

    species: int
    name: str
    events = 0
    has_thresholds = False
    unsteady: str | None = None
    """If the rules change with time: a sentence on what to use in their place."""
    quick: Any = None
    """For a model of the course: the first two arguments of the kernels in `_compiled_models`."""

    @abstractmethod
    def kernel(self) -> tuple[int, Any]:
        """The address of the compiled rates, and a `POINT` that holds their constants."""

    @abstractmethod
    def fill_slopes(self, ts: NDArray, states: NDArray, out: NDArray) -> None: ...

    def breaks(self, T: float) -> Sequence[float] | NDArray:
        """The rising times between 0 and T at which a step must end."""
        return ()

    def intervention_times(self, T: float) -> Sequence[float]:
        return ()

    def intervene(self, state: NDArray, t: float) -> NDArray:
        return state

    def negative_rate(self, event: int, t: float, state: NDArray, rtol: float) -> None:
        """Hear that an event's rate was below 0 in a run, and lowest here."""
        return

    def stuck(self, t: float, state: NDArray) -> SolverError:
        """The error for a state from which no step is small enough."""
        return blow_up(t, state)


@singledispatch
def compiled_equations(model: Any) -> CompiledEquations | None:
    """Find the compiled equations of a model. A function of the user's has none."""
    return None


class _CourseEquations(CompiledEquations):
    def __init__(self, model: Parameters, number: int, species: int) -> None:
        self.quick, self.species, self.name = (number, padded(model)), species, type(model).__name__
        if isinstance(model, HabitatLoss):
            self.unsteady = "Use a SaturatingPredator with k=k1 or k=k2."

    def kernel(self) -> tuple[int, Any]:
        point, (number, rates) = new_record(POINT), self.quick
        point["constants"][: 1 + len(rates)] = number, *rates
        return entry_point(at_point, POINT).address, point

    def fill_slopes(self, ts: NDArray, states: NDArray, out: NDArray) -> None:
        fill_slopes(*self.quick, ts, states, out)


for _kind, _known in EQUATIONS.items():
    compiled_equations.register(_kind, lambda model, known=_known: _CourseEquations(model, *known))
