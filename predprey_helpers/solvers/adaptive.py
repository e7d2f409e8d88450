"""Differential equations, solved with steps that adapt to keep the error small.

A *model* is an `Ecosystem` or one of the parameter sets in `predprey_helpers.models`, which run
compiled, or your own function ``f(t, x)`` that returns the rates of change, which runs in SciPy.
"""

import math
import pickle
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, floats, non_negative, positive
from .._names import frame, in_order, labels_of, pick, species_of
from ..models._parameters import Parameters
from ._compiled_curve import step_compiled
from ._logarithms import check_troughs
from ._scipy_curve import slopes_of, step_in_scipy
from ._stepping import CompiledEquations, Limits, compiled_equations

Model: TypeAlias = Parameters | Callable[[float, NDArray[np.float64]], ArrayLike]

_SMALLEST_RTOL = 1e-13


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved model. Call it with times to get the states at those times.

    ``solution["B"]`` is one column of `states`. A solution can be pickled, though it leaves behind
    a function that cannot be, such as a lambda.

    Attributes
    ----------
    model : parameter set or callable
        The model that was solved.
    ts : ndarray
        The times of the solver's own steps, from 0 to T. They are too far apart to plot. The time
        of an intervention appears twice, for the states before and after it.
    states : ndarray
        A row for each of those times, and a column for each species.
    """

    model: Model
    ts: NDArray[np.float64] = field(repr=False)
    states: NDArray[np.float64] = field(repr=False)
    _between: Callable[[NDArray], NDArray] = field(repr=False)

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the columns. A function ``f(t, x)`` has none."""
        return species_of(self.model)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return pick(self.states, name, self.species)

    def to_frame(self, times: ArrayLike | None = None) -> Any:
        """Return a pandas DataFrame with a row for each of `times`, or else for each of `ts`."""
        if times is None:
            return frame(self.states, self.species, t=self.ts)
        wanted = floats("times", times).ravel()
        return frame(self(wanted), self.species, t=wanted)

    def __reduce__(self) -> tuple[Any, ...]:
        model = b""
        with suppress(pickle.PicklingError, AttributeError, TypeError):
            model = pickle.dumps(self.model)
        return _restored, (model, self.ts, self.states, self._between)

    def __deepcopy__(self, _: object = None) -> Self:
        return self  # it never changes

    __copy__ = __deepcopy__

    def __call__(self, times: ArrayLike) -> NDArray[np.float64]:
        """Return a row for each of `times`, or one state for one time. All lie in 0 to T."""
        wanted, T = floats("times", times), self.ts[-1]
        shape = (*wanted.shape, self.states.shape[1])
        if wanted.size == 0:
            return np.empty(shape)
        first, last = wanted.min(), wanted.max()
        slack = 1e-9 * T  # a grid of times may pass its end by a rounding error
        if not -slack <= first <= last <= T + slack:
            outside = first if first < -slack else last
            raise ValueError(f"times must lie between 0 and T={T:g}, but one is {outside:g}")
        return self._between(np.minimum(np.maximum(wanted.ravel(), 0), T)).reshape(shape)


def _restored(saved: bytes, ts: NDArray, states: NDArray, between: Any) -> Solution:
    model: Model = _function_left_behind
    with suppress(EOFError, AttributeError, ImportError):  # this process lacks the function
        model = pickle.loads(saved)
    ts.setflags(write=False)
    states.setflags(write=False)
    return Solution(model, ts, states, between)


def _function_left_behind(t: float, state: NDArray) -> NDArray:
    raise ValueError(
        "This solution was pickled without its function f(t, x), so it knows its states but not "
        "its rates. Solve the model again, or write it as an Ecosystem."
    )


def solve(
    model: Model,
    start: ArrayLike | Mapping[str, float],
    T: float,
    *,
    rtol: float = 1e-9,
    atol: float = 1e-12,
    max_steps: int = 1_000_000,
    max_step: float | None = None,
) -> Solution:
    """Solve a model from time 0 to `T` by DOP853, a Runge-Kutta method of order 8.

    If the model turns out to be stiff, with very fast rates beside slow ones, the solver changes to
    an implicit method by itself. A positive population keeps its relative accuracy however small
    it gets. Below 2e-308, the least that a float can hold, it is shown as that number.

    Parameters
    ----------
    model : parameter set or callable
        A model of the course, such as ``VolterraParameters()``, an `Ecosystem`, or a function
        ``f(t, x)``.
    start : array_like or dict
        The populations at time 0, in the model's order or by name.
    T : float
        How long to run.
    rtol, atol : float
        Each step keeps its error in a population x near or below ``rtol * x``. A variable that is
        0, or has been negative, is allowed the error `atol` as well.
    max_steps : int
        The cap on the number of steps.
    max_step : float, optional
        The longest step. The solver cannot see inside a function ``f(t, x)``, and may step over a
        short pulse in it without a warning, so set this to less than the pulse's length. An
        `Ecosystem` does not need it, since the pulses are found from its formulas.

    Returns
    -------
    Solution

    Raises
    ------
    SolverError
        If the solution blows up, or the cap is reached.

    Examples
    --------
    >>> solution = solve(lambda t, x: -x, [1.0], T=2)
    >>> solution([0, 1, 2]).round(4).tolist()
    [[1.0], [0.3679], [0.1353]]
    """
    equations = _equations(model)
    state = _start(equations, _in_order("start", start, model))
    T, rtol, atol = non_negative("T", T), positive("rtol", rtol), positive("atol", atol)
    if rtol < _SMALLEST_RTOL:
        raise ValueError(f"rtol must be at least {_SMALLEST_RTOL:g}, not {rtol:g}")
    longest = (
        math.inf if max_step is None or max_step == math.inf else positive("max_step", max_step)
    )
    limits = Limits(rtol, atol, count("max_steps", max_steps, least=1), longest)
    curve: Any = (
        step_in_scipy(model, state, T, limits)
        if equations is None
        else step_compiled(equations, state, T, limits)
    )
    if curve.has_rare:
        check_troughs(partial(derivatives, model), curve.ts, curve.states)
    return Solution(model, curve.ts, curve.states, curve)


def derivatives(model: Model, states: ArrayLike, t: ArrayLike = 0) -> NDArray[np.float64]:
    """Return the right-hand side of a model: the rate of change of each population.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`.
    states : array_like
        One state, or rows of states. The last axis runs over the species.
    t : float or array_like
        The time, or a time for each state.

    Returns
    -------
    ndarray
        Of the shape of `states`.
    """
    equations = _equations(model)
    if labels_of(states) is not None:
        columns = _in_order("states", states, model)
        states = np.stack(np.broadcast_arrays(*columns), -1)
    given = np.atleast_1d(floats("states", states))
    _require_species(equations, "a state", given.shape[-1])
    times, ts = floats("t", t), np.empty(given.shape[:-1])
    if times.shape not in ((), ts.shape):
        raise ValueError(f"t must be one time or have the shape {ts.shape}, not {times.shape}")
    ts[...] = times
    rows = given.reshape(-1, given.shape[-1])
    slopes = np.empty_like(rows)
    if equations is None:
        for i, (time, row) in enumerate(zip(ts.ravel(), rows, strict=True)):
            slopes[i] = slopes_of(model, time, row)
    else:
        equations.fill_slopes(ts.ravel(), rows, slopes)
    return slopes.reshape(given.shape)


def _in_order(what: str, given: Any, model: Model) -> Any:
    plain = type(given) in (list, tuple)  # looking for labels is slow beside a compiled solve
    return given if plain else in_order(what, given, species_of(model))


def _equations(model: Model) -> CompiledEquations | None:
    if equations := compiled_equations(model):
        return equations
    if isinstance(model, type):
        raise TypeError(f"model is the class {model.__name__}: write {model.__name__}()")
    if not callable(model):
        raise TypeError(
            "model must be a parameter set such as VolterraParameters(), an Ecosystem, or a "
            f"function f(t, x), not {model!r}"
        )
    return None


def _require_species(equations: CompiledEquations | None, what: str, found: int) -> None:
    if equations is not None and found != equations.species:
        raise ValueError(
            f"{equations.name} has {equations.species} species, but {what} has {found}"
        )


def _start(equations: CompiledEquations | None, start: ArrayLike) -> NDArray[np.float64]:
    state = floats("start", start)
    state = state if state.ndim else state.reshape(1)
    if state.ndim != 1 or not state.size or not all(map(math.isfinite, state.tolist())):
        raise ValueError(f"start must be a finite number for each species, not {start!r}")
    _require_species(equations, "start", len(state))
    if equations is not None and min(state.tolist()) < 0:
        raise ValueError(f"start must hold no negative population, not {start!r}")
    return state
