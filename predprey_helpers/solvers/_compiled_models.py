"""The equations of the course's models, and the adaptive steps that solve them, compiled.

One kernel serves every model, which it knows by a number: numba cannot cache a kernel that takes
a function. A state is always three floats, the third being 0 in a model of two species, so that
it can stay in the processor's registers. That makes these steps several times quicker than the
general ones of `_steps`, which take over when a run is stiff or a species all but vanishes.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._compile import compiled
from ..models.lake import Lake
from ..models.saturating import HabitatLoss, SaturatingPredator
from ..models.three_species import ThreeSpecies
from ..models.volterra import ConversionParameters, VolterraParameters
from ._tableau import COUPLING, ERROR_3, ERROR_5, NODES, STAGES, WEIGHTS

_State: TypeAlias = tuple[float, float, float]
_Rates: TypeAlias = tuple[float, ...]
_Step: TypeAlias = tuple[int, _Rates, float, _State, float, NDArray]
_TINY = 1e-200  # `_steps` takes over from here, before a population is lost to underflow
_ZERO, _PADDING = (0.0,) * 3, (0.0,) * 9
_VOLTERRA, _CONVERSION, _THREE_SPECIES, _SATURATING, _HABITAT_LOSS, _LAKE = range(6)


class Equations(NamedTuple):
    number: int
    species: int


EQUATIONS: dict[type, Equations] = {
    VolterraParameters: Equations(_VOLTERRA, 2),
    ConversionParameters: Equations(_CONVERSION, 2),
    ThreeSpecies: Equations(_THREE_SPECIES, 3),
    SaturatingPredator: Equations(_SATURATING, 2),
    HabitatLoss: Equations(_HABITAT_LOSS, 2),
    Lake: Equations(_LAKE, 2),
}

_compiled = compiled(fastmath={"contract"})
_inlined = compiled(fastmath={"contract"}, forceinline=True)


def padded(model: Any) -> _Rates:
    """A parameter set as a tuple of the longest one's length, so that one kernel serves all."""
    return (model + _PADDING)[: len(_PADDING)]


@_inlined
def _slopes(model: int, p: _Rates, t: float, x: float, y: float, z: float) -> _State:
    if model == _VOLTERRA:
        alpha, beta, delta, gamma = p[0], p[1], p[2], p[3]
        return x * (alpha - beta * y), y * (delta * x - gamma), 0.0
    if model == _CONVERSION:
        alpha, beta, delta, gamma = p[0], p[1], p[2], p[3]
        return x * (alpha - beta * y), y * (delta * beta * x - gamma), 0.0
    if model == _THREE_SPECIES:
        u, v, w = 1 - x, 1 - y, 1 - z
        return (
            x * (0.5 * u + 0.5 * v + 0.1 * w),
            y * (-0.5 * u - 0.1 * v + 0.1 * w),
            z * (p[0] * u + 0.1 * v + 0.1 * w),
        )
    if model == _LAKE:
        alpha, beta, delta, gamma, epsilon, kappa = p[0], p[1], p[2], p[3], p[4], p[5]
        catch = delta * y * x * x / (kappa * kappa + x * x)
        return (
            x * (1 - x - alpha * y) - catch,
            gamma * y * (1 - beta * x - y) - epsilon * catch,
            0.0,
        )
    g1, m2, l12, g21, beta, k = p[0], p[1], p[2], p[3], p[4], p[5]
    if model == _HABITAT_LOSS:
        k2, a, t_star = p[6], p[7], p[8]
        k -= (k - k2) * (math.tanh(a * (t - t_star)) + 1) / 2
    meetings = x * y / (1 + beta * x)
    return g1 * x * (1 - x / k) - l12 * meetings, g21 * meetings - m2 * y, 0.0


@_inlined
def _read(states: NDArray, row: int) -> _State:
    return states[row, 0], states[row, 1], states[row, 2] if states.shape[1] == 3 else 0.0


@_inlined
def _write(states: NDArray, row: int, state: _State) -> None:
    states[row, 0], states[row, 1] = state[0], state[1]
    if states.shape[1] == 3:
        states[row, 2] = state[2]


@_inlined
def _mix(weights: NDArray, stages: NDArray, used: int, h: float, base: _State) -> _State:
    """base + h times the weighted sum of the first `used` stages."""
    x, y, z = base
    for j in range(STAGES):
        if j < used and weights[j]:
            weight = h * weights[j]
            x, y, z = (
                x + weight * stages[j, 0],
                y + weight * stages[j, 1],
                z + weight * stages[j, 2],
            )
    return x, y, z


@_inlined
def _stage(step: _Step, i: int) -> int:
    """Work out the slopes of stage i, and return the next stage's number."""
    model, p, t, state, h, stages = step
    x, y, z = _mix(COUPLING[i], stages, i, h, state)
    stages[i, 0], stages[i, 1], stages[i, 2] = _slopes(model, p, t + NODES[i] * h, x, y, z)
    return i + 1


@_inlined
def _step(model: int, p: _Rates, t: float, state: _State, h: float, stages: NDArray) -> _State:
    """Return the state a time h later, and leave the twelve slopes that were used in `stages`.

    A loop would be four times slower. Written out, each stage has a number that the compiler
    knows, so it builds the coefficients into the code and drops those that are 0.
    """
    step, i = (model, p, t, state, h, stages), np.int64(0)
    i = _stage(step, _stage(step, _stage(step, _stage(step, i))))
    i = _stage(step, _stage(step, _stage(step, _stage(step, i))))
    i = _stage(step, _stage(step, _stage(step, _stage(step, i))))
    return _mix(WEIGHTS, stages, i, h, state)


@_compiled
def advance(
    model: int,
    p: _Rates,
    T: float,
    rtol: float,
    atol: float,
    h: float,
    ts: NDArray,
    states: NDArray,
) -> tuple[int, float]:
    """Step on from row 0 until T, the last row or a tiny population, trying h first.

    Returns the rows that are now filled, and the next step: 0 if no step is small enough.
    """
    stages = np.empty((STAGES, 3))
    t, state, row = ts[0], _read(states, 0), 1
    while t < T and row < len(ts):
        if t + h / 16 == t:
            return row, 0.0
        last = h >= T - t
        h = min(h, T - t)
        new = _step(model, p, t, state, h, stages)
        fifth = _mix(ERROR_5, stages, len(ERROR_5), h, _ZERO)
        third = _mix(ERROR_3, stages, len(ERROR_3), h, _ZERO)
        fine = coarse = 0.0
        for i in range(3):
            relative = rtol * max(state[i], abs(new[i]))
            share = 1 / (min(atol, relative) + relative) if relative else 0.0
            fine += (fifth[i] * share) ** 2
            coarse += (third[i] * share) ** 2
        if not math.isfinite(fine + coarse + new[0] + new[1] + new[2]) or min(new) < 0:
            h *= 0.2
            continue
        error = fine / math.sqrt((fine + 0.01 * coarse) * states.shape[1]) if fine else 0.0
        if error <= 1:
            t, state = T if last else t + h, new
            ts[row] = t
            _write(states, row, state)
            row += 1
        # The error grows as the eighth power of the step.
        h *= min(6.0, max(0.2, 0.85 / math.sqrt(math.sqrt(math.sqrt(error or 1e-300)))))
        if 0 < state[0] < _TINY or 0 < state[1] < _TINY or 0 < state[2] < _TINY:
            break
    return row, h


@_compiled
def fill_states(
    model: int, p: _Rates, ts: NDArray, states: NDArray, times: NDArray, out: NDArray
) -> None:
    """Reach each time by a short step from the row before it, as exact as the rows themselves."""
    stages = np.empty((STAGES, 3))
    for i, time in enumerate(times):
        row = np.searchsorted(ts, time, side="right") - 1
        _write(out, i, _step(model, p, ts[row], _read(states, row), time - ts[row], stages))


@_compiled
def fill_slopes(model: int, p: _Rates, ts: NDArray, states: NDArray, out: NDArray) -> None:
    for row in range(len(states)):
        x, y, z = _read(states, row)
        _write(out, row, _slopes(model, p, ts[row], x, y, z))


def at_point(point: Any) -> None:
    """The slopes at a `POINT`, whose constants are the model's number and then its parameters."""
    c, x = point.constants, point.counts
    p = c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8], c[9]
    slopes = _slopes(int(c[0]), p, point.t, x[0], x[1], x[2])
    point.slopes[0], point.slopes[1], point.slopes[2] = slopes
