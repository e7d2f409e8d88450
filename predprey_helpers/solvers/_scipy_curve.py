"""Solves a function ``f(t, x)`` in SciPy: by DOP853, or by BDF once it turns out to be stiff.

A variable counts as a population for as long as it has never been negative. It then keeps its
relative accuracy by the rules of `_steps`, and is held as a logarithm while it is rare.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._progress import Progress
from ._failures import blow_up, in_words, out_of_steps
from ._logarithms import LOG_RARE, RARE, as_counts, raised
from ._noise import lost_digits
from ._stepping import Limits
from ._stiffness import is_stiff
from .results import SolverError

_PATIENCE = 2000  # fewer steps than this are not worth another method
_STEPS_BETWEEN_LOOKS = 128
_FORGIVEN_STEPS = 8
_NUDGE, _ROUNDING = 1e-8, 1e-15


class ScipyCurve(NamedTuple):
    """A finished run. Call it for the states at any times."""

    ts: NDArray
    states: NDArray
    pieces: list[tuple[Callable[[NDArray], NDArray], NDArray]]  # each with its logarithms marked

    def __call__(self, times: NDArray) -> NDArray:
        out = np.tile(self.states[0], (len(times), 1))
        if self.pieces:
            order = np.argsort(times)
            rows = np.searchsorted(self.ts[1:-1], times[order], side="right")
            used, firsts = np.unique(rows, return_index=True)
            for row, chosen in zip(used.tolist(), np.split(order, firsts[1:]), strict=True):
                piece, logs = self.pieces[row]
                out[chosen] = as_counts(piece(times[chosen]).T, logs)
        return out

    @property
    def has_rare(self) -> bool:
        return any(logs.any() for _, logs in self.pieces)


def slopes_of(f: Any, t: float, state: NDArray) -> NDArray:
    result = f(t, state.copy())
    slopes = np.array(result, dtype=float, ndmin=1)
    if result is None or slopes.shape != state.shape:
        raise ValueError(
            f"f(t, x) must return a rate for each of the {len(state)} species, not {result!r}"
        )
    return slopes


def step_in_scipy(f: Any, start: NDArray, T: float, limits: Limits) -> ScipyCurve:
    ts, states = [0.0], [start]
    pieces: list[Any] = []
    # An overflow is reported below, with its time.
    with np.errstate(all="ignore"), Progress("time", T) as progress:
        if not np.isfinite(slopes_of(f, 0.0, start)).all():
            raise SolverError(f"The rates are not finite at the start, {in_words(start)}.")
        run = _Run(f, start, T, limits)
        while ts[-1] < T:
            if len(pieces) == limits.max_steps:
                raise out_of_steps(ts[-1], T, states[-1], limits.max_steps)
            if pieces and len(pieces) % _STEPS_BETWEEN_LOOKS == 0:
                h = (ts[-1] - ts[-33]) / 32
                if run.stiff or h * min(_PATIENCE, limits.max_steps - len(pieces)) < T - ts[-1]:
                    run.look_for_stiffness(h)
            try:
                pieces.append(run.step())
            except OverflowError as error:
                raise blow_up(ts[-1], states[-1]) from error
            ts.append(run.t)
            states.append(run.counts)
            progress(run.t)
    curve = ScipyCurve(np.array(ts), np.array(states), pieces)
    curve.ts.setflags(write=False)
    curve.states.setflags(write=False)
    return curve


class _Run:
    def __init__(self, f: Any, start: NDArray, T: float, limits: Limits) -> None:
        self._f, self._T, self._limits = f, T, limits
        self.t, self.counts, self._held = 0.0, start, start
        self._logs, self._populations = np.zeros(len(start), bool), start >= 0
        self._before, self._lost_digits = start, np.zeros(len(start))
        self._stepper: Any = None
        self.stiff, self._undefined, self._forgiven = False, False, 0

    def step(self) -> tuple[Callable[[NDArray], NDArray], NDArray]:
        """Take one step, and return the curve along it."""
        self._forgiven = max(0, self._forgiven - 1)
        rare = self._populations & (self.counts > 0) & (self.counts < RARE)
        self._hold_as_logarithms(rare & self._logs if self._forgiven else rare)
        while not self._try_step():
            if self.stiff:
                self.stiff = False
            elif self._forgiven:
                raise blow_up(self.t, self.counts)
            else:
                # At a jump in f, a tiny population cannot be followed closely, so atol takes over.
                self._forgiven, instant = _FORGIVEN_STEPS, 1e-12 * self.t
                calm = np.abs(self._slopes(self.t + instant, self._held)) * instant < 1e-6
                self._hold_as_logarithms(self._logs & calm)
            self._stepper = None
        self.t, self._before, self._held = self._stepper.t, self._held, self._stepper.y
        self.counts = as_counts(self._held, self._logs)
        self._populations &= self.counts >= 0
        return self._stepper.dense_output(), self._logs

    def look_for_stiffness(self, h: float) -> None:
        if is_stiff(self._slopes_now, self.counts, h, self._limits.rtol) != self.stiff:
            self.stiff, self._stepper = not self.stiff, None

    def _try_step(self) -> bool:
        from scipy.integrate import BDF, DOP853

        limits, atol = self._limits, self._absolute_tolerance()
        self._undefined = False
        try:
            if self._stepper is None:
                # BDF makes the whole error that it is allowed, and DOP853 far less.
                rtol = limits.rtol / 30 if self.stiff else np.where(self._logs, 0, limits.rtol)
                options = {"rtol": np.maximum(rtol, 3e-14), "max_step": limits.max_step}
                method = BDF if self.stiff else DOP853
                self._stepper = method(
                    self._slopes, self.t, self._held, self._T, atol=atol, **options
                )
            self._stepper.atol = atol
            self._stepper.step()
        except ValueError:  # which is also how BDF refuses a Jacobian that is not finite
            if self.stiff and self._undefined:
                return False
            raise
        return self._stepper.status != "failed" and bool(np.isfinite(self._stepper.y).all())

    def _hold_as_logarithms(self, logs: NDArray) -> None:
        if (logs != self._logs).any():
            held = np.where(logs, np.log(self.counts), self.counts)
            self._held = np.where(logs & self._logs, self._held, held)
            self._logs, self._stepper = logs, None

    def _slopes(self, t: float, held: NDArray) -> NDArray:
        if not (logs := self._logs).any():
            slopes = slopes_of(self._f, t, held)
        elif held[logs].max() < LOG_RARE / 2:
            counts = held.copy()
            counts[logs] = raised(held[logs])
            slopes = slopes_of(self._f, t, counts) / np.where(logs, counts, 1)
        else:  # this refuses the step: a species must be back in plain numbers before it matters
            slopes = np.full(len(held), np.nan)
        self._undefined |= self.stiff and not np.isfinite(slopes).all()
        return slopes

    def _slopes_now(self, states: NDArray) -> NDArray:
        return np.array([slopes_of(self._f, self.t, state) for state in states])

    def _absolute_tolerance(self) -> NDArray | float:
        limits, held = self._limits, self._held
        small = self._populations & (held > 0) & (held * limits.rtol < limits.atol)
        small &= not self._forgiven
        if not (small.any() or self._logs.any()):
            return limits.atol
        allowed = limits.rtol * held / (30 if self.stiff else 1)
        if small.any() and self._stepper is not None and self._stepper.step_size:
            crawls = (np.abs(held - self._before) < 0.05 * held)[small].all()
            if crawls or self._lost_digits.any():
                self._lost_digits = lost_digits(self._slopes_now, self.counts, small)
            noise = self._noise() / (30 if self.stiff else 1) + self._lost_digits
            allowed += self._stepper.step_size * noise
        return np.where(
            self._logs, limits.rtol, np.where(small, np.fmin(allowed, limits.atol), limits.atol)
        )

    def _noise(self) -> NDArray:
        """How far rounding the time and the state moves each slope, from two nudges of them."""
        here, turns = self._slopes(self.t, self._held), np.arange(1.0, len(self._held) + 1)
        nudged = (
            self._slopes(self.t * (1 - _NUDGE), self._held * (1 + _NUDGE * wave(turns)))
            for wave in (np.sin, np.cos)
        )
        return np.abs(np.array([*nudged]) - here).sum(axis=0) * (_ROUNDING / _NUDGE)
