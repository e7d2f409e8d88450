"""Solves a compiled model: picks a method for each slice of steps, and applies interventions."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compile import HAS_NUMBA, new_record
from .._progress import Progress
from . import _compiled_models, _steps
from ._failures import out_of_steps
from ._logarithms import RARE, as_counts, raised
from ._stepping import CompiledEquations, Limits
from ._stiffness import is_stiff

_FIRST_STEP = 0.01  # only a guess: a step that is too long is refused and shortened
_FIRST_SLICE = 512  # steps between two returns to Python
_PATIENCE = 100_000 if HAS_NUMBA else 2000  # fewer steps than this are not worth another method
_BLUR = 1e-6


class Method(IntEnum):
    QUICK = 0  # `_compiled_models`, for a model of the course until a species is very rare
    EXPLICIT = 1
    IMPLICIT = 2
    SLIDING = 3  # implicit, with each threshold blurred so that a count can rest on it


_LARGEST_SLICE = 262_144, 32_768, 2048, 2048  # for each method, a fraction of a second


class CompiledCurve(NamedTuple):
    """A finished run. Call it for the states at any times."""

    equations: CompiledEquations
    limits: Limits
    ts: NDArray
    states: NDArray
    held: NDArray  # the states as `_steps` holds them, with logarithms for rare species
    ends: Any  # the times at which a step had to end
    methods: dict[int, Method]  # each with the row from which it was used
    size: float = 0.0  # for a `POINT`, if a method is SLIDING

    def __call__(self, times: NDArray) -> NDArray:
        if len(self.methods) == 1:
            return self._reach(self.methods[0], times)
        out = np.empty((len(times), self.equations.species))
        rows = np.searchsorted(self.ts, times, side="right") - 1
        used = np.array([*self.methods.values()])[
            np.searchsorted([*self.methods], rows, "right") - 1
        ]
        for method in np.unique(used):
            out[used == method] = self._reach(Method(method), times[used == method])
        return out

    def _reach(self, method: Method, times: NDArray) -> NDArray:
        out, size = np.empty((len(times), self.equations.species)), _LARGEST_SLICE[method]
        for first in range(0, len(times), size):
            rows = self.ts, self.held, times[first : first + size], out[first : first + size]
            if method is Method.QUICK:
                _compiled_models.fill_states(*self.equations.quick, *rows)
            else:
                point, work, matrix = _workspace(self.equations, self.limits, method, self.size)
                _steps.fill_states(point, work, self.ends, *rows, matrix)
        return out if method is Method.QUICK else as_counts(out, out < 0)


def step_compiled(
    equations: CompiledEquations, start: NDArray, T: float, limits: Limits
) -> CompiledCurve:
    run = _Run(equations, start, T, limits)
    if run.method is Method.QUICK:  # most such runs fit in one slice, and need nothing else
        ts, states = run.take_slice(T)
        if ts[-1] == T:
            return CompiledCurve(equations, limits, ts, states, states, None, run.methods)
    with Progress("time", T) as progress:
        for t in equations.intervention_times(T):
            run.go_on(t, progress)
            run.intervene()
        run.go_on(T, progress)
    ts, held = map(np.concatenate, zip(*run.slices, strict=True))
    ts.setflags(write=False)  # as `solve` does, or numba would compile for both kinds of array
    held.setflags(write=False)
    curve = CompiledCurve(
        equations, limits, ts, as_counts(held, held < 0), held, run.ends, run.methods, run.size
    )
    for event in np.flatnonzero(run.work["lowest"]).tolist() if run.work is not None else ():
        when = run.work["lowest_at"][event : event + 1]
        equations.negative_rate(event, when[0], curve(when)[0], limits.rtol)
    return curve


class _Run:
    def __init__(self, equations: CompiledEquations, start: NDArray, T: float, limits: Limits):
        self._equations, self._T, self._limits = equations, T, limits
        rare = any(0 < x < RARE for x in start.tolist())
        quick = equations.quick is not None and limits.max_step == math.inf and not rare
        self.method = Method.QUICK if quick else Method.EXPLICIT
        self.methods = {0: self.method}
        self.ends = (
            np.concatenate([equations.breaks(T), [T]]) if equations.unsteady else np.array([T])
        )
        self.slices = [(np.zeros(1), (_with_logarithms(start) if rare else start)[None])]
        self.work: Any = None
        self.size = 0.0
        self._t, self._state, self._h = 0.0, self.slices[0][1][0], _FIRST_STEP
        self._taken, self._row, self._room, self._crossings = 0, 0, _FIRST_SLICE, 0

    def go_on(self, until: float, progress: Progress) -> None:
        while self._t < until:
            if len(self.slices) > 1:
                self._reconsider()
            self.take_slice(until)
            progress(self._t)

    def take_slice(self, until: float) -> tuple[NDArray, NDArray]:
        equations, limits = self._equations, self._limits
        steps = min(self._room, limits.max_steps - self._taken)
        ts, states = np.empty(steps + 1), np.empty((steps + 1, len(self._state)))
        ts[0], states[0] = self._t, self._state
        if self.method is Method.QUICK:
            rules = *equations.quick, until, limits.rtol, limits.atol, self._h
            rows, self._h = _compiled_models.advance(*rules, ts, states)
        else:
            point, self.work, matrix = _workspace(
                equations, limits, self.method, self.size, self.work
            )
            self.work["h"], self.work["crossings"] = self._h, 0
            ends = self.ends[: np.searchsorted(self.ends, until) + 1]
            rows = _steps.advance(point, self.work, ends, ts, states, matrix)
            self._h, self._crossings = float(self.work["h"]), int(self.work["crossings"])
        if rows > steps:
            self._room = min(8 * self._room, _LARGEST_SLICE[self.method])
        ts, states = ts[:rows], states[:rows]
        self.slices.append((ts[1:], states[1:]))
        self._t, self._state = float(ts[-1]), states[-1]
        self._taken, self._row = self._taken + rows - 1, self._row + rows - 1
        return ts, states

    def intervene(self) -> None:
        before, rare = self._state.copy(), self._state < 0
        if rare.any():
            before[rare] = raised(before[rare])
        after = _with_logarithms(self._equations.intervene(before, self._t))
        still_rare = rare & (after < 0)
        after[still_rare] += self._state[still_rare] - np.log(before[still_rare])
        self.slices.append((np.array([self._t]), after[None]))
        self._state, self._row, self._h = after, self._row + 1, self._h or _FIRST_STEP

    def _counts(self) -> NDArray:
        return as_counts(self._state, self._state < 0)

    def _reconsider(self) -> None:
        """Change the method if the last slice shows that another is needed, or else give up."""
        equations, limits, method = self._equations, self._limits, self.method
        if self._taken == limits.max_steps:
            raise out_of_steps(self._t, self._T, self._counts(), limits.max_steps)
        ts, patience = self.slices[-1][0][-64:], min(_PATIENCE, limits.max_steps - self._taken)
        h = np.ptp(ts) / (len(ts) - 1) if len(ts) > 16 else math.inf
        slow = h * patience < self._T - self._t
        chatters = slow and self._crossings > 4 and h < 1e-7 * self._T
        if equations.has_thresholds and (chatters or self._h == 0):
            method, self.size = Method.SLIDING, self.size or 0.01 * float(self.work["size"]) or 0.01
        elif method is Method.IMPLICIT:
            method = method if self._is_stiff(h) else Method.EXPLICIT
        elif slow and method is not Method.SLIDING and self._is_stiff(h):
            method = Method.IMPLICIT
        elif method is Method.QUICK and any(0 < x < RARE for x in self._state.tolist()):
            method = Method.EXPLICIT
        if self._h == 0 and (method <= self.method or method is Method.EXPLICIT):
            raise equations.stuck(self._t, self._counts())
        if method is not self.method:
            self.method = self.methods[self._row] = method
            self._room, self._h = _FIRST_SLICE, self._h or _FIRST_STEP

    def _is_stiff(self, h: float) -> bool:
        def slopes(states: NDArray) -> NDArray:
            out = np.empty_like(states)
            self._equations.fill_slopes(np.full(len(states), self._t), states, out)
            return out

        return h == math.inf or is_stiff(slopes, self._counts(), h, self._limits.rtol)


def _with_logarithms(counts: NDArray) -> NDArray:
    return np.log(counts, out=counts.copy(), where=(counts > 0) & (counts < RARE))


def _workspace(
    equations: CompiledEquations, limits: Limits, method: Method, size: float, work: Any = None
) -> tuple[Any, Any, NDArray | None]:
    """The `point`, `work` and `matrix` for a kernel of `_steps`."""
    address, point = equations.kernel()
    if method is Method.SLIDING:
        point["blur"], point["size"] = _BLUR, size
    if work is None:
        work = new_record(_steps.WORK)
        work["address"], work["species"] = address, equations.species
        work["events"] = equations.events
        for name in ("rtol", "atol", "max_step", "negligible"):
            work[name] = getattr(limits, name)
    work["forced"] = 0
    return point, work, _steps.new_matrix(equations.species) if method >= Method.IMPLICIT else None
