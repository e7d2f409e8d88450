"""Carries the mean and the covariance of an ecosystem's populations forward in time.

The mean x follows the equations. The covariance P follows the linear noise approximation,
``P' = J P + P J.T + D``, where J is the Jacobian and D adds up the chance in every event.
A *belief* is x followed by the rows of P, in one flat array.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compile import call, compiled
from ..ecosystems._network import System
from ..solvers._tableau import COUPLING, ERROR_3, ERROR_5, NODES, STAGES, WEIGHTS
from ..solvers.results import SolverError

_RTOL = 1e-8
_NOBODY = 1e-12  # animals; a population that starts from 0 can have no relative accuracy at first
_MOST_STEPS = 1000  # for each method between two stops: a wild trial is given up, not followed


def carry(rates: tuple[int, Any, NDArray], belief: NDArray, t: float, end: float) -> None:
    """Move `belief` from `t` to `end` in place. `rates` is an address, a point and changes."""
    if not np.isfinite(belief).all():
        raise SolverError(f"The filter's estimate of the populations is not finite at t={t:.6g}.")
    t = _advance(*rates, belief, t, end)
    if t < end:
        _advance_stiff(rates, belief, t, end)


def intervene(system: System, belief: NDArray, t: float) -> None:
    """Make the interventions at `t` in place. Halving a population quarters its variance."""
    n = len(system.network.species)
    nudges = 1e-6 * np.maximum(belief[:n], 1)
    after = system.intervene(belief[:n] + np.vstack([np.zeros(n), np.diag(nudges)]), t)
    stretch = (after[1:] - after[0]).T / nudges
    belief[:n], belief[n:] = after[0], (stretch @ belief[n:].reshape(n, n) @ stretch.T).ravel()


def _advance_stiff(rates: tuple[int, Any, NDArray], belief: NDArray, t: float, end: float) -> None:
    from scipy.integrate import LSODA

    species = rates[2].shape[1]

    def slopes(t: float, belief: NDArray) -> NDArray:
        out = np.empty_like(belief)
        _slopes(*rates, min(t, np.nextafter(end, 0)), belief, np.empty((species, species)), out)
        return out

    atol = np.full(len(belief), _RTOL)
    atol[:species] = np.where(belief[:species] > 0, 1e-100, _NOBODY)
    with warnings.catch_warnings(action="ignore"):  # a failure is reported below
        stepper = LSODA(slopes, t, belief, end, rtol=_RTOL / 10, atol=atol)
        for _ in range(2 * _MOST_STEPS):
            if stepper.status == "running":
                stepper.step()
    if stepper.status != "finished" or not np.isfinite(stepper.y).all():
        raise SolverError(
            f"The filter cannot follow the populations from t={t:.6g} to t={end:.6g}. They may "
            "explode, or swing very many times between two counts."
        )
    belief[:] = stepper.y


@compiled
def _slopes(
    address: int,
    point: Any,
    changes: NDArray,
    t: float,
    belief: NDArray,
    jacobian: NDArray,
    out: NDArray,
) -> None:
    events, n = changes.shape
    point.t = t
    for i in range(n):
        point.counts[i] = max(belief[i], 0.0)
    call(address, point)
    for i in range(n):
        out[i] = point.slopes[i]
        for j in range(n):
            chance = 0.0
            for k in range(events):
                chance += changes[k, i] * changes[k, j] * abs(point.rates[k])
            out[n + i * n + j] = chance
    for j in range(n):
        x = point.counts[j]
        nudge = 1e-6 * max(x, 1.0)
        point.counts[j] = x + nudge
        call(address, point)
        point.counts[j] = x
        for i in range(n):
            jacobian[i, j] = (point.slopes[i] - out[i]) / nudge
    for i in range(n):
        for j in range(n):
            spread = 0.0
            for k in range(n):
                spread += jacobian[i, k] * belief[n + k * n + j]
            out[n + i * n + j] += spread
            out[n + j * n + i] += spread


@compiled
def _advance(
    address: int, point: Any, changes: NDArray, belief: NDArray, t: float, end: float
) -> float:
    """Step by DOP853, as `solve` does, and return the time that was reached."""
    n, size, h = changes.shape[1], len(belief), (end - t) / 2
    stages, new, jacobian = np.empty((STAGES, size)), np.empty(size), np.empty((n, n))
    just_before = np.nextafter(end, 0.0)  # a rate may switch at the end
    for _ in range(_MOST_STEPS):
        last = h >= end - t
        h = min(h, end - t)
        for stage in range(STAGES + 1):
            for i in range(size):
                change = 0.0
                for j in range(stage):
                    change += (COUPLING[stage, j] if stage < STAGES else WEIGHTS[j]) * stages[j, i]
                new[i] = belief[i] + h * change
            if stage < STAGES:
                time = min(t + NODES[stage] * h, just_before)
                _slopes(address, point, changes, time, new, jacobian, stages[stage])
        fine = coarse = 0.0
        for i in range(size):
            if i < n:
                scale = max(abs(belief[i]), abs(new[i])) + (1e-290 if belief[i] > 0 else _NOBODY)
            else:  # a covariance is measured against the two variances that it lies between
                row, column = (i - n) // n, (i - n) % n
                scale = 1 + math.sqrt(abs(new[n + row * (n + 1)] * new[n + column * (n + 1)]))
            fifth = third = 0.0
            for j in range(STAGES):
                fifth += ERROR_5[j] * stages[j, i]
                third += ERROR_3[j] * stages[j, i]
            fine += (fifth * h / (_RTOL * scale)) ** 2
            coarse += (third * h / (_RTOL * scale)) ** 2
        if not math.isfinite(fine + coarse):
            h *= 0.2
            continue
        error = fine / math.sqrt((fine + 0.01 * coarse) * size) if fine else 0.0
        if error <= 1:
            for i in range(size):
                belief[i] = new[i]
            if last:
                return end
            t += h
        h *= min(6.0, max(0.2, 0.85 / (error + 1e-30) ** 0.125))
    return t
