"""Adaptive steps for any compiled model of populations: DOP853, or Radau IIA if it is stiff.

A population is never negative, so a negative number in a state stands for the logarithm of a rare
one (see `_logarithms`). The model is called through a `POINT`, and all else is kept in a `WORK`.
The argument `matrix` is None for DOP853, so that numba leaves Radau out until it is needed.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compile import call, compiled, inner
from ._logarithms import LOG_NEGLIGIBLE, LOG_RARE, LOG_SMALLEST, RARE
from ._point import MOST_EVENTS, MOST_SPECIES
from ._tableau import (
    COUPLING,
    ERROR_3,
    ERROR_5,
    NODES,
    RADAU_COUPLING,
    RADAU_EIGENVALUE,
    RADAU_ERROR,
    RADAU_NODES,
    STAGES,
    WEIGHTS,
)

_ROUNDING = 4e-15  # a relative difference that rounding alone can make
_NUDGE = 1e-8  # relative, for a derivative
_MOST_FORCED = 60  # forced steps in one place, before the run counts as stuck

WORK = np.dtype(
    [
        *((name, "i8") for name in ("address", "species", "events")),
        *((name, "f8") for name in ("rtol", "atol", "negligible", "max_step")),
        ("h", "f8"),  # the next step to try
        ("t", "f8"),
        ("latest", "f8"),  # the rates are never read after this time, where they may switch
        ("rare", "i8"),  # how many species are held as logarithms
        ("size", "f8"),  # the largest count so far
        ("sides", "f8"),
        ("crossed", "i8"),  # whether the step that is being tried has crossed a threshold
        ("crossings", "i8"),
        ("forced", "i8"),
        ("forced_at", "f8"),
        *((name, "f8", MOST_SPECIES) for name in ("state", "trial", "new", "noise")),
        ("lost_digits", "f8", MOST_SPECIES),  # noise that only `_noise` can see
        ("stages", "f8", (STAGES, MOST_SPECIES)),
        ("jacobian", "f8", (MOST_SPECIES, MOST_SPECIES)),
        ("moves", "f8", (3, MOST_SPECIES)),  # how far each of Radau's stages is from the state
        ("lowest", "f8", MOST_EVENTS),  # each event's most negative rate,
        ("lowest_at", "f8", MOST_EVENTS),  # and the time of it
    ]
)


@compiled
def advance(
    point: Any,
    work: Any,
    ends: NDArray,
    T: float,
    h: float,
    ts: NDArray,
    states: NDArray,
    matrix: NDArray | None,
) -> tuple[int, float]:
    """As `_compiled_models.advance`. A step never passes one of `ends`, among which is T."""
    t, row = ts[0], 1
    work.h, work.forced, work.crossings = h, 0, 0
    piece = _count_up_to(ends, t)
    while True:
        end = ends[min(piece, len(ends) - 1)]
        _begin(point, work, t, end, states, row - 1)
        for k in range(work.events):
            if point.rates[k] < work.lowest[k]:
                work.lowest[k], work.lowest_at[k] = point.rates[k], min(t, work.latest)
        if t == T or row == len(ts):
            return row, work.h
        doubtful = matrix is not None
        for s in range(work.species):
            work.size, work.noise[s] = max(work.size, work.state[s]), 0.0
            doubtful |= 0 < work.state[s] * work.rtol < work.atol
        if doubtful:
            _differentiate(point, work, min(work.h, end - t))
        while True:
            wanted = min(work.h, work.max_step)
            h = min(wanted, end - t)
            if h < _shortest(t):
                h = min(_shortest(t), end - t)
                if not _force(point, work, h):
                    return row, 0.0
                work.h = max(work.h, 4 * h)
                break
            if matrix is None:
                error = _explicit_step(point, work, h)
                shrinking = math.sqrt(math.sqrt(math.sqrt(error)))
            else:
                error = _implicit_step(point, work, h, matrix)
                shrinking = math.sqrt(math.sqrt(error))
            hazard = _hazard(work, h)
            if not (error < math.inf and hazard <= 1):
                work.h = h * (0.4 if work.crossed else 0.2)
                continue
            work.h = h * min(6.0, max(0.2, 0.85 / shrinking))
            if error <= 1:
                work.crossings += work.crossed
                if h < wanted:  # a step that was cut short says little about the next
                    work.h = max(work.h, wanted)
                break
        t = ts[row] = end if h == end - t else min(t + h, end)
        piece += t == end
        _store(work, states, row)
        row += 1


@compiled
def fill_states(
    point: Any,
    work: Any,
    ends: NDArray,
    ts: NDArray,
    states: NDArray,
    times: NDArray,
    out: NDArray,
    matrix: NDArray | None,
) -> None:
    """Reach each time by a short step from the row before it, as exact as the rows themselves."""
    for i in range(len(times)):
        row = _count_up_to(ts, times[i]) - 1
        t, h = ts[row], times[i] - ts[row]
        _begin(point, work, t, ends[min(_count_up_to(ends, t), len(ends) - 1)], states, row)
        if h <= 2 * _shortest(t):
            for s in range(work.species):
                work.new[s] = work.state[s]
        elif matrix is None:
            _explicit_step(point, work, h)
        else:
            _differentiate(point, work, h)
            _implicit_step(point, work, h, matrix)
        _store(work, out, i)


@inner
def _count_up_to(times: NDArray, t: float) -> int:
    """How many of the rising `times` are at most t. NumPy's search takes long to compile."""
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times[middle] <= t else (low, middle)
    return low


@inner
def _shortest(t: float) -> float:
    return max(_ROUNDING * t, 1e-300)


@inner
def _begin(point: Any, work: Any, t: float, end: float, states: NDArray, row: int) -> None:
    work.t, work.latest, work.rare = t, end * (1 - 2.0**-53), 0  # the float just before `end`
    for s in range(work.species):
        work.state[s] = work.trial[s] = states[row, s]
        work.rare += work.state[s] < 0
    _evaluate(point, work, t, np.int64(0))
    work.sides = point.sides


@inner
def _store(work: Any, states: NDArray, row: int) -> None:
    for s in range(work.species):
        new = work.new[s]
        if work.state[s] < 0:
            states[row, s] = new if new < LOG_RARE else math.exp(new)
        else:
            states[row, s] = math.log(new) if 0 < new < RARE else max(new, 0.0)


@inner
def _evaluate(point: Any, work: Any, t: float, stage: int) -> None:
    """Put the slopes at `work.trial` in a row of `work.stages`."""
    point.t = min(t, work.latest)
    for s in range(work.species):
        point.counts[s] = max(work.trial[s], 0.0)  # below 0, a rate need not be defined
    if work.rare:
        _raise_rare(point, work)
    call(work.address, point)
    work.crossed |= point.sides != work.sides
    for s in range(work.species):
        slope = point.slopes[s]
        work.stages[stage, s] = slope / point.counts[s] if work.state[s] < 0 else slope


@inner
def _raise_rare(point: Any, work: Any) -> None:
    """As `_logarithms.raised`."""
    deepest, widest = 0.0, max((LOG_RARE - LOG_SMALLEST) / work.rare, LOG_NEGLIGIBLE)
    for s in range(work.species):
        if work.state[s] < 0:
            deepest = min(deepest, work.trial[s])
            point.counts[s] = math.exp(min(work.trial[s], 0.0))
    above, level = 0.0, 0.0
    while deepest < LOG_SMALLEST and above > deepest:
        highest = deepest
        for s in range(work.species):
            if work.state[s] < 0 and highest < work.trial[s] < above:
                highest = work.trial[s]
        above, level = highest, max(level - (above - highest), min(level, LOG_RARE) - widest)
        for s in range(work.species):
            if work.state[s] < 0 and work.trial[s] == highest:
                point.counts[s] = math.exp(level)


@inner
def _differentiate(point: Any, work: Any, h: float) -> None:
    """Find the Jacobian, and the noise that rounding the time and the state gives each slope."""
    for j in range(-1, work.species):
        for nudge in (_NUDGE, -_NUDGE):  # the second is for when the first crosses a threshold
            for s in range(work.species):
                work.trial[s] = work.state[s]
            if j >= 0:
                size = abs(work.state[j]) or max(h * abs(work.stages[0, j]), work.atol)
                work.trial[j] += nudge * size
            _evaluate(point, work, work.t * (1 + _NUDGE * (j < 0)), np.int64(1))
            if point.sides == work.sides:
                break
        for s in range(work.species):
            change = work.stages[1, s] - work.stages[0, s]
            if point.sides != work.sides or not math.isfinite(change):
                change = 0.0
            if j >= 0:
                work.jacobian[s, j] = change / (work.trial[j] - work.state[j])
            noise = abs(change) * _ROUNDING / _NUDGE if s != j else 0.0
            work.noise[s] = noise + (work.lost_digits[s] if j < 0 else work.noise[s])


@inner
def _tolerance(work: Any, s: int, h: float) -> float:
    """The error that a step may make. `atol` would lose a trough, so it counts only at 0, or as
    far as the slope is noise anyway."""
    if work.state[s] < 0:
        return work.rtol - _ROUNDING * work.state[s]
    relative = work.rtol * max(work.state[s], abs(work.new[s]))
    if work.state[s] <= work.negligible:
        return relative + work.atol
    return relative + min(work.atol, relative + work.negligible + h * work.noise[s])


@inner
def _hazard(work: Any, h: float) -> float:
    """Above 1 if the step must be refused whatever its estimated error."""
    hazard = 0.0
    for s in range(work.species):
        state, new, first = work.state[s], work.new[s], work.stages[0, s]
        last = work.stages[STAGES - 1, s]
        if state < 0:
            refused = new > LOG_RARE / 2  # it must be back in plain numbers before it matters
        else:
            refused = new < 0 and (state > work.negligible or last < 0)
        if refused or not math.isfinite(new):
            return math.inf
        if work.crossed:  # the estimate assumes smooth rates, so bound what the jump can do
            size = 1.0 if state < 0 else max(state, 1e-3 * work.size, work.atol)
            hazard = max(hazard, h * (abs(last - first) + 1e-3 * abs(first)) / (work.rtol * size))
    return hazard


@inner
def _force(point: Any, work: Any, h: float) -> bool:
    """Take one of Euler's steps, where the clock cannot tell a shorter one. Say if that is safe.

    It carries a run past the moment at which a species runs out, or a rare one is fed again.
    """
    work.forced = work.forced + 1 if work.t <= work.forced_at * (1 + 1e-9) + 1e-290 else 0
    work.forced_at = work.t
    for s in range(work.species):
        work.trial[s] = work.state[s]
    _evaluate(point, work, work.t + h, np.int64(1))
    _evaluate(point, work, work.t, np.int64(0))
    for s in range(work.species):
        change, slope = h * point.slopes[s], work.stages[0, s]
        from_nothing = point.counts[s] < 1e-3 * change < math.inf
        steady = abs(work.stages[1, s] - slope) <= 1e-3 * slope
        if not (abs(change) <= 1e-6 * max(work.size, 1.0) or (from_nothing and steady)):
            return False
        if work.state[s] < 0 and abs(change) < point.counts[s] / 2:
            work.new[s] = work.state[s] + math.log1p(change / point.counts[s])
        else:
            work.state[s], work.new[s] = point.counts[s], point.counts[s] + change
    return bool(work.forced < _MOST_FORCED)


@inner
def _explicit_step(point: Any, work: Any, h: float) -> float:
    """Put the state a time h later in `work.new`. Return its error, against the tolerance."""
    work.crossed = 0
    for i in range(1, STAGES):
        for s in range(work.species):
            change = 0.0
            for j in range(i):
                change += COUPLING[i, j] * work.stages[j, s]
            work.trial[s] = work.state[s] + h * change
        _evaluate(point, work, work.t + NODES[i] * h, i)
    fine = coarse = 0.0
    for s in range(work.species):
        change = fifth = third = 0.0
        for j in range(STAGES):
            change += WEIGHTS[j] * work.stages[j, s]
            fifth += ERROR_5[j] * work.stages[j, s]
            third += ERROR_3[j] * work.stages[j, s]
        work.new[s] = work.state[s] + h * change
        share = h / _tolerance(work, s, h)
        fine += (fifth * share) ** 2
        coarse += (third * share) ** 2
    if not fine + coarse < math.inf:
        return math.inf
    return fine / math.sqrt((fine + 0.01 * coarse) * work.species) if fine > 1e-300 else 1e-300


@inner
def _implicit_step(point: Any, work: Any, h: float, matrix: NDArray) -> float:
    """As `_explicit_step`. Newton's method finds the three stages together."""
    n, first = work.species, STAGES - 3  # so that the last stage is in the last row, as in DOP853
    size = 3 * n
    for a in range(size):
        work.moves[a // n, a % n] = 0.0
        for b in range(size):
            coupled = RADAU_COUPLING[a // n, b // n] * work.jacobian[a % n, b % n]
            matrix[a, b] = (a == b) - h * coupled
    _factorise(matrix, size)
    right, settled = matrix[-1], False
    for _ in range(12):
        work.crossed = 0
        for i in range(3):
            for s in range(n):
                work.trial[s] = work.state[s] + work.moves[i, s]
            _evaluate(point, work, work.t + RADAU_NODES[i] * h, first + i)
        for a in range(size):
            right[a] = -work.moves[a // n, a % n]
            for j in range(3):
                right[a] += h * RADAU_COUPLING[a // n, j] * work.stages[first + j, a % n]
        _substitute(matrix, size)
        settled = True
        for a in range(size):
            s = a % n
            work.moves[a // n, s] += right[a]
            work.new[s] = work.state[s] + work.moves[2, s]
            settled &= abs(right[a]) <= 0.03 * _tolerance(work, s, h)
        if settled:
            break
    if not settled:
        return math.inf
    # The distance from a step of order 3, less the part that the model damps away by itself.
    for s in range(n):
        right[s] = work.stages[0, s]
        for i in range(3):
            right[s] += RADAU_ERROR[i] * work.moves[i, s] / h
        for j in range(n):
            matrix[s, j] = (s == j) * RADAU_EIGENVALUE / h - work.jacobian[s, j]
    _factorise(matrix, n)
    _substitute(matrix, n)
    total = 1e-300
    for s in range(n):
        total += (right[s] / _tolerance(work, s, h)) ** 2
    return math.sqrt(total / n)


def new_matrix(species: int) -> NDArray:
    """Room for Radau's linear system, a row for its pivots, and a row for its right-hand side."""
    return np.empty((3 * species + 2, 3 * species))


@inner
def _factorise(matrix: NDArray, size: int) -> None:
    """Gaussian elimination in place. numba's own would need SciPy, and is slow at this size."""
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[pivot, k]):
                pivot = i
        matrix[-2, k] = pivot
        for j in range(k, size):
            matrix[k, j], matrix[pivot, j] = matrix[pivot, j], matrix[k, j]
        for i in range(k + 1, size):
            factor = matrix[i, k] = matrix[i, k] / matrix[k, k]
            for j in range(k + 1, size):
                matrix[i, j] -= factor * matrix[k, j]


@inner
def _substitute(matrix: NDArray, size: int) -> None:
    """Turn the right-hand side into the solution."""
    for k in range(size):
        pivot = int(matrix[-2, k])
        matrix[-1, k], matrix[-1, pivot] = matrix[-1, pivot], matrix[-1, k]
        for i in range(k + 1, size):
            matrix[-1, i] -= matrix[i, k] * matrix[-1, k]
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            matrix[-1, k] -= matrix[k, j] * matrix[-1, j]
        matrix[-1, k] /= matrix[k, k]
