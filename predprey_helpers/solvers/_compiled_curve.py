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
from ._noise import lost_digits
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
    ends: Any  # the times at which a step had to end, unless all steps were QUICK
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

    @property
    def has_rare(self) -> bool:
        return self.states is not self.held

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
    interventions = equations.intervention_times(T) if equations.unsteady else ()
    if not interventions:
        run.take_slice(T)
    if interventions or run.t < T:  # most runs fit in the first slice
        with Progress("time", T) as progress:
            for t in interventions:
                run.go_on(t, progress)
                run.intervene()
            run.go_on(T, progress)
    return run.finish()


class _Run:
    def __init__(self, equations: CompiledEquations, start: NDArray, T: float, limits: Limits):
        self._equations, self._T, self._limits = equations, T, limits
        self.t, self._state, self._h = 0.0, start, _FIRST_STEP
        self._method = Method.QUICK
        if equations.quick is None or limits.max_step < math.inf or _has_rare(start):
            self._method, self._state = Method.EXPLICIT, _with_logarithms(start)
        self._methods = {0: self._method}
        self._slices: list[tuple[NDArray, NDArray]] = []  # each begins with the last one's end
        self._taken, self._row, self._room = 0, 0, _FIRST_SLICE
        self._ends = None if self._method is Method.QUICK else np.array([*equations.breaks(T), T])
        self._work: Any = None
        self._size = 0.0

    def go_on(self, until: float, progress: Progress) -> None:
        while self.t < until:
            if self._taken or not self._h:
                self._reconsider()
            self.take_slice(until)
            progress(self.t)

    def take_slice(self, until: float) -> None:
        equations, limits, method = self._equations, self._limits, self._method
        steps = min(self._room, limits.max_steps - self._taken)
        ts, states = np.empty(steps + 1), np.empty((steps + 1, len(self._state)))
        ts[0], states[0] = self.t, self._state
        if method is Method.QUICK:
            rows, self._h = _compiled_models.advance(
                *equations.quick, until, limits.rtol, limits.atol, self._h, ts, states
            )
        else:
            if self._ends is None:
                self._ends = np.array([self._T])
            point, self._work, matrix = _workspace(
                equations, limits, method, self._size, self._work
            )
            rows, self._h = _steps.advance(
                point, self._work, self._ends, until, self._h, ts, states, matrix
            )
        if rows > steps:
            self._room = min(8 * self._room, _LARGEST_SLICE[method])
        self._slices.append((ts[:rows], states[:rows]))
        self.t, self._state = ts.item(rows - 1), states[rows - 1]
        self._taken, self._row = self._taken + rows - 1, self._row + rows - 1

    def intervene(self) -> None:
        before, rare = self._state.copy(), self._state < 0
        if rare.any():
            before[rare] = raised(before[rare])
        after = _with_logarithms(self._equations.intervene(before, self.t))
        still_rare = rare & (after < 0)
        after[still_rare] += self._state[still_rare] - np.log(before[still_rare])
        self._slices.append((np.full(2, self.t), np.array([self._state, after])))
        self._state, self._row = after, self._row + 1

    def finish(self) -> CompiledCurve:
        ts, held = self._slices[0]
        if later := self._slices[1:]:
            ts = np.concatenate([ts, *(more[1:] for more, _ in later)])
            held = np.concatenate([held, *(more[1:] for _, more in later)])
        ts.setflags(write=False)  # the states between the steps are worked out from these
        held.setflags(write=False)
        states = held
        if self._method is not Method.QUICK:
            states = as_counts(held, held < 0)
            states.setflags(write=False)
        equations, ends = self._equations, self._ends
        curve = CompiledCurve(
            equations, self._limits, ts, states, held, ends, self._methods, self._size
        )
        if self._work is not None:
            for event in self._work["lowest"].nonzero()[0].tolist():
                when = self._work["lowest_at"][event : event + 1]
                equations.negative_rate(event, when[0], curve(when)[0], self._limits.rtol)
        return curve

    def _counts(self) -> NDArray:
        return as_counts(self._state, self._state < 0)

    def _reconsider(self) -> None:
        """Change the method if the last slice shows that another is needed, or else give up."""
        equations, limits, method = self._equations, self._limits, self._method
        if self._taken == limits.max_steps:
            raise out_of_steps(self.t, self._T, self._counts(), limits.max_steps)
        ts, patience = self._slices[-1][0][-64:], min(_PATIENCE, limits.max_steps - self._taken)
        h = np.ptp(ts) / (len(ts) - 1) if len(ts) > 16 else math.inf
        slow = h * patience < self._T - self.t
        if equations.events and (slow or self._work["lost_digits"].any()):
            self._allow_for_lost_digits(h)
        hopeless = h * (limits.max_steps - self._taken) < self._T - self.t
        if equations.has_thresholds and (not self._h or (hopeless and self._work["crossings"] > 4)):
            method = Method.SLIDING
            self._size = self._size or 0.01 * (float(self._work["size"]) or 1.0)
        elif method is Method.IMPLICIT:
            method = method if self._is_stiff(h) else Method.EXPLICIT
        elif slow and method is not Method.SLIDING and self._is_stiff(h):
            method = Method.IMPLICIT
        elif method is Method.QUICK and _has_rare(self._state):
            method = Method.EXPLICIT
        if self._h == 0 and (method <= self._method or method is Method.EXPLICIT):
            raise equations.stuck(self.t, self._counts())
        if method is not self._method:
            self._method = self._methods[self._row] = method
            self._room, self._h = _FIRST_SLICE, self._h or _FIRST_STEP

    def _allow_for_lost_digits(self, h: float) -> None:
        rtol, counts = self._limits.rtol, self._counts()
        small = (self._state > 0) & (self._state * rtol < self._limits.atol)
        noise = lost_digits(self._slopes, counts, small)
        noise[noise < rtol * counts / (1000 * h)] = 0  # too little to matter
        self._work["lost_digits"][: len(noise)] = noise
        if noise.any():  # the noise changes with the other counts, so it is soon measured again
            self._room = 17

    def _is_stiff(self, h: float) -> bool:
        return h == math.inf or is_stiff(self._slopes, self._counts(), h, self._limits.rtol)

    def _slopes(self, states: NDArray) -> NDArray:
        out = np.empty_like(states)
        self._equations.fill_slopes(np.full(len(states), self.t), states, out)
        return out


def _has_rare(counts: NDArray) -> bool:
    return bool([x for x in counts.tolist() if 0 < x < RARE])


def _with_logarithms(counts: NDArray) -> NDArray:
    if not _has_rare(counts):
        return counts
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
        work["rtol"], work["atol"], _, work["max_step"], work["negligible"] = limits
    return point, work, _steps.new_matrix(equations.species) if method >= Method.IMPLICIT else None
