"""The Lotka-Volterra equations, solved with steps of one size."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._arguments import non_negative, positive, require_memory
from .._compile import compiled
from .._progress import tracked
from ..models.volterra import VolterraParameters, as_parameters
from .results import Trajectory

_STEPS_PER_SLICE = 2_000_000


def euler(p: VolterraParameters, dt: float, T: float, B0: float, F0: float) -> Trajectory:
    """Solve the Lotka-Volterra equations by Euler's method, whose error is of order `dt`.

    Parameters
    ----------
    p : VolterraParameters
        The rates.
    dt : float
        The step.
    T : float
        How long to run. The run takes ``round(T / dt)`` steps.
    B0, F0 : float
        Bunnies and foxes at time 0.

    Returns
    -------
    Trajectory
        ``ts, B, F``, with the start as the first entry.

    Warns
    -----
    RuntimeWarning
        If a population turns negative or overflows.
    """
    return _solve(_euler_kernel, p, dt, T, B0, F0)


def rk4(p: VolterraParameters, dt: float, T: float, B0: float, F0: float) -> Trajectory:
    """Solve the equations by the classical Runge-Kutta method, with error of order ``dt**4``.

    The arguments and the result are those of `euler`.
    """
    return _solve(_rk4_kernel, p, dt, T, B0, F0)


def _solve(
    kernel: Callable[..., None], p: VolterraParameters, dt: float, T: float, B0: float, F0: float
) -> Trajectory:
    rates = tuple(as_parameters(p))
    dt, T = positive("dt", dt), non_negative("T", T)
    B0, F0 = non_negative("B0", B0), non_negative("F0", F0)
    require_memory(24 * T / dt, f"A run of {T / dt:.3g} steps", "Raise dt or lower T.")
    steps = round(T / dt)
    B, F = np.empty(steps + 1), np.empty(steps + 1)
    B[0], F[0] = B0, F0
    for first in tracked(range(0, steps, _STEPS_PER_SLICE), "steps"):
        window = slice(first, first + _STEPS_PER_SLICE + 1)
        kernel(rates, dt, B[window], F[window])
    run = Trajectory(np.linspace(0, steps * dt, steps + 1), B, F)
    _warn_if_broken(run, dt)
    return run


def _warn_if_broken(run: Trajectory, dt: float) -> None:
    ts, B, F = run
    if B.min() >= 0 and F.min() >= 0 and np.isfinite(B[-1] + F[-1]):
        return
    first = np.argmin((B >= 0) & (F >= 0) & np.isfinite(B) & np.isfinite(F))
    cause = (
        f"turned negative at t={ts[first]:g}: dt={dt:g} is too large for this run"
        if min(B[first], F[first]) < 0
        else f"overflowed at t={ts[first]:g}"
    )
    warnings.warn(f"A population {cause}.", RuntimeWarning, stacklevel=4)


@compiled
def _slopes(rates: tuple[float, ...], B: float, F: float) -> tuple[float, float]:
    alpha, beta, delta, gamma = rates
    return B * (alpha - beta * F), F * (delta * B - gamma)


@compiled
def _euler_kernel(rates: tuple[float, ...], dt: float, Bs: NDArray, Fs: NDArray) -> None:
    B, F = Bs[0], Fs[0]
    for i in range(1, len(Bs)):
        dB, dF = _slopes(rates, B, F)
        B, F = B + dt * dB, F + dt * dF
        Bs[i], Fs[i] = B, F


@compiled
def _rk4_kernel(rates: tuple[float, ...], dt: float, Bs: NDArray, Fs: NDArray) -> None:
    B, F = Bs[0], Fs[0]
    for i in range(1, len(Bs)):
        b1, f1 = _slopes(rates, B, F)
        b2, f2 = _slopes(rates, B + dt / 2 * b1, F + dt / 2 * f1)
        b3, f3 = _slopes(rates, B + dt / 2 * b2, F + dt / 2 * f2)
        b4, f4 = _slopes(rates, B + dt * b3, F + dt * f3)
        B += dt / 6 * (b1 + 2 * b2 + 2 * b3 + b4)
        F += dt / 6 * (f1 + 2 * f2 + 2 * f3 + f4)
        Bs[i], Fs[i] = B, F
