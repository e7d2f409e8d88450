"""Differential equations, solved with steps that adapt to keep the error small.

A *model* is one of the parameter sets in `predprey_helpers.models`, which runs compiled, or your
own function ``f(t, x)`` that returns the rates of change, which runs through SciPy.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, non_negative, positive
from ..models._parameters import Parameters
from ._compiled_models import EQUATIONS, Equations, advance, fill_slopes, fill_states

Model: TypeAlias = Parameters | Callable[[float, NDArray[np.float64]], ArrayLike]

_FIRST_SLICE, _LARGEST_SLICE = 512, 262_144  # steps between two returns to Python
_FIRST_STEP = 0.01  # only a guess: a step that is too long is refused and shortened
_SMALLEST_RTOL = 1e-13


class SolverError(RuntimeError):
    """A solution blew up, or needed more steps than were allowed."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved model. Call it with times to get the states at those times.

    Attributes
    ----------
    model : parameter set or callable
        The model that was solved.
    ts : ndarray
        The times of the solver's own steps, from 0 to T. They are too far apart to plot.
    states : ndarray
        A row for each of those times, and a column for each species.
    """

    model: Model
    ts: NDArray[np.float64] = field(repr=False)
    states: NDArray[np.float64] = field(repr=False)
    _between: Callable[[NDArray], NDArray] = field(repr=False)

    def __call__(self, times: ArrayLike) -> NDArray[np.float64]:
        """Return a row for each of `times`, or one state for one time. All lie in 0 to T."""
        wanted, T = _floats("times", times), self.ts[-1]
        shape = (*wanted.shape, self.states.shape[1])
        if wanted.size == 0:
            return np.empty(shape)
        first, last = wanted.min(), wanted.max()
        slack = 1e-9 * T  # a grid of times may pass its end by a rounding error
        if not -slack <= first <= last <= T + slack:
            outside = first if first < -slack else last
            raise ValueError(f"times must lie between 0 and T={T:g}, but one is {outside:g}")
        return self._between(np.minimum(np.maximum(wanted.ravel(), 0), T)).reshape(shape)


def solve(
    model: Model,
    start: ArrayLike,
    T: float,
    *,
    rtol: float = 1e-9,
    atol: float = 1e-12,
    max_steps: int = 1_000_000,
) -> Solution:
    """Solve a model from time 0 to `T` by DOP853, a Runge-Kutta method of order 8.

    Parameters
    ----------
    model : parameter set or callable
        A model of the course, such as ``VolterraParameters()``, or a function ``f(t, x)``.
    start : array_like
        The populations at time 0.
    T : float
        How long to run.
    rtol, atol : float
        Each step keeps its error in a population x near or below ``atol + rtol * abs(x)``.
        Lower `atol` if a population falls below it and must then recover.
    max_steps : int
        The cap on the number of steps.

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
    state = _start(model, equations, start)
    T, rtol, atol = non_negative("T", T), positive("rtol", rtol), positive("atol", atol)
    if rtol < _SMALLEST_RTOL:
        raise ValueError(f"rtol must be at least {_SMALLEST_RTOL:g}, not {rtol:g}")
    max_steps = count("max_steps", max_steps, least=1)
    if equations is None:
        return _solve_in_scipy(model, state, T, rtol, atol, max_steps)
    return _solve_compiled(model, equations.number, state, T, rtol, atol, max_steps)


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
    given = np.atleast_1d(_floats("states", states))
    _require_species(model, equations, "a state", given.shape[-1])
    times, ts = _floats("t", t), np.empty(given.shape[:-1])
    if times.shape not in ((), ts.shape):
        raise ValueError(f"t must be one time or have the shape {ts.shape}, not {times.shape}")
    ts[...] = times
    rows = given.reshape(-1, given.shape[-1])
    slopes = np.empty_like(rows)
    if equations is None:
        for i, (time, row) in enumerate(zip(ts.ravel(), rows, strict=True)):
            slopes[i] = _call(model, time, row)
    else:
        fill_slopes(equations.number, np.array(model), ts.ravel(), rows, slopes)
    return slopes.reshape(given.shape)


def _equations(model: Model) -> Equations | None:
    """Find the compiled equations of a model. A function of the user's has none."""
    for kind in type(model).__mro__:
        if kind in EQUATIONS:
            return EQUATIONS[kind]
    if isinstance(model, type):
        raise TypeError(f"model is the class {model.__name__}: write {model.__name__}()")
    if not callable(model):
        raise TypeError(
            "model must be a parameter set such as VolterraParameters(), or a function f(t, x), "
            f"not {model!r}"
        )
    return None


def _floats(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be numbers, not {values!r}") from None


def _require_species(model: Model, equations: Equations | None, what: str, found: int) -> None:
    if equations is not None and found != equations.species:
        raise ValueError(
            f"{type(model).__name__} has {equations.species} species, but {what} has {found}"
        )


def _start(model: Model, equations: Equations | None, start: ArrayLike) -> NDArray[np.float64]:
    state = np.atleast_1d(_floats("start", start))
    if state.ndim != 1 or not state.size or not all(map(math.isfinite, state.tolist())):
        raise ValueError(f"start must be a finite number for each species, not {start!r}")
    _require_species(model, equations, "start", len(state))
    if equations is not None and min(state.tolist()) < 0:
        raise ValueError(f"start must hold no negative population, not {start!r}")
    return state


def _solve_compiled(
    model: Model, number: int, state: NDArray, T: float, rtol: float, atol: float, max_steps: int
) -> Solution:
    p = np.array(model)
    t, h, steps_left, size = 0.0, _FIRST_STEP, max_steps, _FIRST_SLICE
    all_ts: list[NDArray] = []
    all_states: list[NDArray] = []
    while True:
        rows = min(size, steps_left) + 1
        ts, states = np.empty(rows), np.empty((rows, len(state)))
        ts[0], states[0] = t, state
        rows, h = advance(number, p, T, rtol, atol, h, ts, states)
        new = slice(1 if all_ts else 0, rows)  # a slice begins with the end of the one before
        all_ts.append(ts[new])
        all_states.append(states[new])
        t, state = ts[rows - 1], states[rows - 1]
        steps_left, size = steps_left - (rows - 1), min(8 * size, _LARGEST_SLICE)
        if t == T:
            break
        if h == 0:
            raise _blow_up(t, state)
        if steps_left == 0:
            raise _out_of_steps(t, T, state, max_steps)
    ts, states = np.concatenate(all_ts), np.concatenate(all_states)
    return _solution(model, ts, states, partial(_compiled_between, number, p, ts, states))


def _compiled_between(
    number: int, p: NDArray, ts: NDArray, states: NDArray, times: NDArray
) -> NDArray:
    out = np.empty((len(times), states.shape[1]))
    for first in range(0, len(times), _LARGEST_SLICE):
        window = slice(first, first + _LARGEST_SLICE)
        fill_states(number, p, ts, states, times[window], out[window])
    return out


def _call(f: Any, t: float, state: NDArray) -> NDArray:
    result = f(t, state.copy())
    slopes = np.array(result, dtype=float, ndmin=1)
    if result is None or slopes.shape != state.shape:
        raise ValueError(
            f"f(t, x) must return a rate for each of the {len(state)} species, not {result!r}"
        )
    return slopes


def _solve_in_scipy(
    f: Model, state: NDArray, T: float, rtol: float, atol: float, max_steps: int
) -> Solution:
    from scipy.integrate import DOP853, OdeSolution

    ts, states = [0.0], [state]
    pieces: list[Callable] = []
    with np.errstate(all="ignore"):  # an overflow is reported below, with its time
        if not np.isfinite(_call(f, 0.0, state)).all():
            raise SolverError(f"The rates are not finite at the start, {_in_words(state)}.")
        if T == 0:
            return _solution(f, np.array(ts), np.array(states), partial(_still, state))
        stepper = DOP853(partial(_call, f), 0.0, state, T, rtol=rtol, atol=atol)
        while stepper.status == "running":
            if len(pieces) == max_steps:
                raise _out_of_steps(ts[-1], T, states[-1], max_steps)
            try:
                stepper.step()
            except OverflowError as error:
                raise _blow_up(ts[-1], states[-1]) from error
            if stepper.status == "failed" or not np.isfinite(stepper.y).all():
                raise _blow_up(ts[-1], states[-1])
            ts.append(stepper.t)
            states.append(stepper.y)
            pieces.append(stepper.dense_output())
    between = partial(_scipy_between, OdeSolution(ts, pieces))
    return _solution(f, np.array(ts), np.array(states), between)


def _still(state: NDArray, times: NDArray) -> NDArray:
    return np.tile(state, (len(times), 1))


def _scipy_between(curve: Callable[[NDArray], NDArray], times: NDArray) -> NDArray:
    return curve(times).T


def _solution(model: Model, ts: NDArray, states: NDArray, between: Callable) -> Solution:
    # States between the steps are worked out from these, so they must not change.
    ts.flags.writeable = states.flags.writeable = False
    return Solution(model, ts, states, between)


def _in_words(state: NDArray) -> str:
    return "(" + ", ".join(f"{x:.4g}" for x in state) + ")"


def _blow_up(t: float, state: NDArray) -> SolverError:
    return SolverError(
        f"The solution blows up near t={t:.6g}, where the state is {_in_words(state)}: "
        "no step is small enough to follow it. Check the signs and sizes of the rates."
    )


def _out_of_steps(t: float, T: float, state: NDArray, max_steps: int) -> SolverError:
    return SolverError(
        f"The cap of {max_steps:,} steps was reached at t={t:.6g} of T={T:g}, where the state is "
        f"{_in_words(state)}. Lower T or raise max_steps. A model with very fast and very slow "
        "rates (a stiff one) needs many steps."
    )
