"""Gillespie's direct method for many runs side by side. Read `jumps` first: it is the same law.

A processor can do one sum on four or eight numbers at once, if they all take the same steps. So
each run gets a *lane*, and `_jump` gives every lane one event, with no branch and no call of a
library. That is why the random numbers and the logarithm are written out here.

Each run has a generator of its own, set by the key and the run's number. Its result therefore
does not depend on its lane, its thread or the other runs.
"""

import math
from typing import Any

import numpy as np
from numpy import float64, uint64
from numpy.typing import NDArray

from .._compile import compiled

LANES = 32
_BURST = 24  # events for each lane, between two looks for runs that have stopped
_BURSTS_PER_SLICE = 16_384

_ONE, _ROOT_HALF = (float64(x).view(uint64) for x in (1, math.sqrt(0.5)))
_FRACTION_BITS = uint64(2**52 - 1)
_SERIES = tuple(2 / power for power in range(19, 0, -2))


def new_lanes(first_run: int, stride: int) -> Any:
    """The state of one thread, which makes every `stride`-th run."""
    for_each_lane = {
        "f8": ("t", "until", "B", "F"),
        "i8": ("run", "sample", "events"),
        "u8": ("a", "b", "c", "d"),  # the generator's state
    }
    fields: list[Any] = [(n, kind, LANES) for kind, names in for_each_lane.items() for n in names]
    fields += [(name, "i8") for name in ("busy", "next_run", "stride", "finished", "capped")]
    lanes = np.zeros(1, fields)
    lanes["next_run"], lanes["stride"] = first_run, stride
    return lanes[0]


@compiled(nogil=True)
def advance(
    lanes: Any,
    rates: tuple[float, ...],
    starts: NDArray,
    times: NDArray,
    key: NDArray,
    max_events: int,
    most_capped: int,
    ends: NDArray,
    states: NDArray,
) -> bool:
    """Do a slice of the work, and say whether all is done.

    Run r fills ``states[:, r]`` with B and F at `times`, and ``ends[r]`` with the time at which
    it lost a species. The runs are shared equally between the `starts`.
    """
    for _ in range(_BURSTS_PER_SLICE):
        for i in range(lanes.busy - 1, -1, -1):
            if not _is_running(lanes, i, max_events) and _record(lanes, i, times, ends, states):
                lanes.busy -= 1
                lanes.finished += 1
                _copy_lane(lanes, lanes.busy, i)
        while lanes.busy < LANES and lanes.next_run < len(ends) and lanes.capped < most_capped:
            _begin_run(lanes, starts[lanes.next_run // (len(ends) // len(starts))], times[0], key)
        if lanes.busy == 0:
            return True
        for _ in range(_BURST):
            for i in range(lanes.busy):
                _jump(lanes, i, rates, max_events)
    return False


@compiled(inline="always")
def _is_running(lanes: Any, i: int, max_events: int) -> bool:
    alive = (lanes.B[i] > 0) & (lanes.F[i] > 0)
    return alive & (lanes.t[i] < lanes.until[i]) & (lanes.events[i] < max_events)


@compiled(inline="always")
def _jump(lanes: Any, i: int, rates: tuple[float, ...], max_events: int) -> None:
    alpha, beta, delta, gamma = rates
    t, until, B, F = lanes.t[i], lanes.until[i], lanes.B[i], lanes.F[i]
    bunny_born = alpha * B
    bunny_eaten = bunny_born + beta * B * F
    fox_born = bunny_eaten + delta * B * F
    total = fox_born + gamma * F
    arrival = t - _log(_uniform(lanes, i)) / total
    point = _uniform(lanes, i) * total
    # An event past `until` is dropped. Waits have no memory, so the run may go on from there.
    running = _is_running(lanes, i, max_events)
    happens = running & (arrival < until)
    step = 1.0 if happens else 0.0
    lanes.t[i] = min(arrival, until) if running else t
    lanes.B[i] = B + (step if point < bunny_born else -step if point < bunny_eaten else 0.0)
    lanes.F[i] = F + (0.0 if point < bunny_eaten else step if point < fox_born else -step)
    lanes.events[i] += happens


@compiled
def _record(lanes: Any, i: int, times: NDArray, ends: NDArray, states: NDArray) -> bool:
    """Write down why a lane has stopped, and say whether its run is over."""
    run, sample, B, F = lanes.run[i], lanes.sample[i], lanes.B[i], lanes.F[i]
    if B == 0 or F == 0:
        states[0, run, sample:], states[1, run, sample:], ends[run] = B, F, lanes.t[i]
        return True
    if lanes.t[i] < lanes.until[i]:
        lanes.capped += 1
        return True
    states[0, run, sample], states[1, run, sample] = B, F
    if sample + 1 == len(times):
        ends[run] = math.inf
        return True
    lanes.sample[i], lanes.until[i] = sample + 1, times[sample + 1]
    return False


@compiled
def _begin_run(lanes: Any, start: NDArray, until: float, key: NDArray) -> None:
    i, run = lanes.busy, lanes.next_run
    lanes.t[i], lanes.until[i], lanes.B[i], lanes.F[i] = 0.0, until, start[0], start[1]
    lanes.run[i], lanes.sample[i], lanes.events[i] = run, 0, 0
    lanes.a[i], lanes.b[i] = _scramble(key[0], run), _scramble(key[1], run)
    lanes.c[i], lanes.d[i] = _scramble(key[2], run), _scramble(key[3], run)
    lanes.busy, lanes.next_run = i + 1, run + lanes.stride


@compiled
def _copy_lane(lanes: Any, old: int, new: int) -> None:
    for reals in (lanes.t, lanes.until, lanes.B, lanes.F):
        reals[new] = reals[old]
    for counts in (lanes.run, lanes.sample, lanes.events):
        counts[new] = counts[old]
    for bits in (lanes.a, lanes.b, lanes.c, lanes.d):
        bits[new] = bits[old]


@compiled
def _scramble(key: uint64, run: int) -> uint64:
    """Output number `run`, from 0, of Steele, Lea and Flood's SplitMix64 generator."""
    z = uint64(key) + uint64(run + 1) * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@compiled(inline="always")
def _uniform(lanes: Any, i: int) -> float:
    """A number strictly between 0 and 1, from Blackman and Vigna's xoshiro256+ generator."""
    a, b, c, d = lanes.a[i], lanes.b[i], lanes.c[i], lanes.d[i]
    bits = a + d
    c, d = c ^ a, d ^ b
    lanes.a[i], lanes.b[i], lanes.c[i] = a ^ d, b ^ c, c ^ (b << uint64(17))
    lanes.d[i] = (d << uint64(45)) | (d >> uint64(19))
    # The top 52 bits become the fraction of a float between 1 and 2.
    return uint64(_ONE | (bits >> uint64(12))).view(float64) - (1 - 2.0**-53)


@compiled(inline="always")
def _log(u: float) -> float:
    """The natural logarithm, to a rounding error or two.

    The bits of u give u = m 2^k with m between 0.707 and 1.414. With s = (m - 1) / (m + 1),
    ln m = 2 (s + s^3 / 3 + s^5 / 5 + ...), and ten terms fill a float.
    """
    bits = float64(u).view(uint64) + (_ONE - _ROOT_HALF)
    k = np.int32(bits >> uint64(52)) - np.int32(1023)
    m = uint64((bits & _FRACTION_BITS) + _ROOT_HALF).view(float64)
    s, series = (m - 1) / (m + 1), 0.0
    for coefficient in _SERIES:
        series = series * (s * s) + coefficient
    return np.int32(k) * math.log(2) + s * series
