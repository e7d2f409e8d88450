"""Gillespie's direct method for many runs side by side. Read `jumps` first: it is the same law.

A processor can do one sum on four or eight numbers at once, if they all take the same steps. So
each run gets a *lane*, and a *burst* gives every lane a few events, with no branch and no call of
a library. That is why the random numbers and the logarithm are written out here. A model brings
only its burst: `volterra_burst` is one, and an ecosystem writes its own on that pattern.

Each run has a generator of its own, set by the key and the run's number. Its result therefore
does not depend on its lane, its thread or the other runs.

Rates that depend on time are followed by *thinning*. Events are tried at a rate that is known to be
at least the true total over a window of time, and each try becomes an event with the chance of the
true rate at that moment. This is exact, however loose the bound.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy import float64, uint64
from numpy.typing import NDArray

from .._compile import call, choose, compiled, new_record
from ._point import MOST_CONSTANTS, MOST_SPECIES

LANES = 32
BURST = 24  # events for each lane, between two looks for runs that have stopped
MOST_DRIVERS = 64  # parts of the rates that depend on time alone
FINISHED, CAPPED, TOO_MANY, BROKEN = range(1, 5)  # how a run can end
BAD_RATE = -1  # a burst sets a lane's `pause` to this, or to 0 if a count needs looking at
_BURSTS_PER_SLICE = 1024
_TRIES_PER_WINDOW = 2.0 * BURST

_ONE, _ROOT_HALF = (float64(x).view(uint64) for x in (1, math.sqrt(0.5)))
_FRACTION_BITS = uint64(2**52 - 1)
_SERIES = tuple(2 / power for power in range(19, 0, -2))
_SINE = tuple((-1) ** k * math.tau ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11))

# The state of one thread. Every size is fixed, so that the compiler knows where each number is.
STATE = np.dtype(
    [
        *((name, "f8", LANES) for name in ("t", "until")),
        *((name, "i8", LANES) for name in ("run", "sample", "events", "pause", "gone")),
        *((name, "u8", LANES) for name in "abcd"),  # the generator's state
        *((name, "f8", (MOST_SPECIES, LANES)) for name in ("counts", "lost")),
        ("floors", "f8", (MOST_SPECIES, LANES)),  # a lane pauses when a count falls to its floor
        *((name, "f8", (BURST, LANES)) for name in ("waits", "picks")),  # a burst's random numbers
        ("constants", "f8", MOST_CONSTANTS),
        *((name, "i8") for name in ("busy", "next_run", "stride", "finished", "capped", "broken")),
        *((name, "f8", LANES) for name in ("window", "horizon")),  # its length, and its end
        *((name, "f8", (MOST_DRIVERS, LANES)) for name in ("lows", "highs")),  # within the window
    ]
)


class Rules(NamedTuple):
    """What to simulate. The runs are shared equally between the `starts`."""

    burst: int  # the address of the compiled burst
    starts: NDArray
    stops: NDArray  # for each species, whether a run ends when that is at 0
    watched: NDArray  # whether the burst itself notes when that falls to 0
    t0: float
    times: NDArray
    key: NDArray
    max_events: int
    most_capped: int
    max_count: float
    largest_change: float


class Results(NamedTuple):
    """For each run: why and when it ended, and for each species what became of it."""

    endings: NDArray
    ends: NDArray
    counts: NDArray  # [run, time, species]
    last: NDArray
    lost: NDArray


def new_lanes(first_run: int, stride: int) -> Any:
    """The state of one thread, which makes every `stride`-th run."""
    lanes = new_record(STATE, aligned=True)
    lanes["next_run"], lanes["stride"] = first_run, stride
    return lanes


@compiled(nogil=True)
def advance(lanes: Any, rules: Rules, results: Results) -> bool:
    """Do a slice of the work, and say whether all is done."""
    runs, species = results.last.shape
    for _ in range(_BURSTS_PER_SLICE):
        for i in range(lanes.busy - 1, -1, -1):
            if not _is_running(lanes, i) and _record(lanes, i, rules, results):
                lanes.busy -= 1
                lanes.finished += 1
                _copy_lane(lanes, lanes.busy, i, species)
        while lanes.busy < LANES and lanes.next_run < runs and lanes.capped < rules.most_capped:
            _begin_run(lanes, lanes.next_run // (runs // len(rules.starts)), rules)
        if lanes.busy == 0 or lanes.broken:
            return True
        _draw_ahead(lanes)
        call(rules.burst, lanes)
    return False


@compiled
def _draw_ahead(lanes: Any) -> None:
    """A processor overlaps the turns of a short loop, so each job has a loop of its own."""
    w, p = lanes.waits, lanes.picks
    for turn in range(0, BURST, 4):
        for i in range(lanes.busy):
            # All eight come before any is stored, so that the generator stays in registers.
            u = _uniforms(lanes, i), _uniforms(lanes, i), _uniforms(lanes, i), _uniforms(lanes, i)
            (w[turn, i], p[turn, i]), (w[turn + 1, i], p[turn + 1, i]) = u[0], u[1]
            (w[turn + 2, i], p[turn + 2, i]), (w[turn + 3, i], p[turn + 3, i]) = u[2], u[3]
    for turn in range(0, BURST, 6):
        for i in range(lanes.busy):
            first = w[turn, i], w[turn + 1, i], w[turn + 2, i]
            a, b, c, d, e, f = _logs(first + (w[turn + 3, i], w[turn + 4, i], w[turn + 5, i]))
            w[turn, i], w[turn + 1, i], w[turn + 2, i] = -a, -b, -c
            w[turn + 3, i], w[turn + 4, i], w[turn + 5, i] = -d, -e, -f


def volterra_burst(lanes: Any) -> None:
    rates = lanes.constants
    alpha, beta, delta, gamma = rates[0], rates[1], rates[2], rates[3]
    for turn in range(BURST):
        for i in range(lanes.busy):
            B, F = lanes.counts[0, i], lanes.counts[1, i]
            bunny_born = alpha * B
            bunny_eaten = bunny_born + beta * B * F
            fox_born = bunny_eaten + delta * B * F
            total = fox_born + gamma * F
            point = draw(lanes, turn, i, total, True)
            B += 1.0 if point < bunny_born else -1.0 if point < bunny_eaten else 0.0
            F += 0.0 if point < bunny_eaten else 1.0 if point < fox_born else -1.0 * (point < total)
            lanes.counts[0, i], lanes.counts[1, i] = B, F
            lanes.pause[i] *= (B > 0) & (F > 0)


@compiled(forceinline=True)
def draw(lanes: Any, turn: int, i: int, total: float, sound: bool) -> float:
    """Move a lane's clock on. Return a point below `total` that picks the event, or inf for none.

    The rates add up to `total`, and are `sound` if none is negative or not finite.
    """
    running, until = _is_running(lanes, i), lanes.until[i]
    moves = running & sound
    arrival = lanes.t[i] + choose(moves, lanes.waits[turn, i] / total, 0.0)
    # An event past `until` is dropped. Waits have no memory, so the run may go on from there.
    happens = moves & (arrival < until)
    # No store here keeps an old value by a choice, which is very slow on some processors.
    lanes.t[i] = min(arrival, until)
    lanes.events[i] += happens
    lanes.pause[i] |= BAD_RATE * (running & (not sound))
    return choose(happens, lanes.picks[turn, i] * total, math.inf)


@compiled(forceinline=True)
def open_window(lanes: Any, i: int) -> float:
    """Choose a lane's window for this burst, and return the last time that a bound must cover."""
    t = lanes.t[i]
    last = min(t + lanes.window[i], lanes.until[i])
    lanes.horizon[i] = min(max(last, t * (1 + 2.0**-52), 1e-300), lanes.until[i])
    return last


@compiled(forceinline=True)
def resize_window(lanes: Any, i: int, last: float, ceiling: float) -> None:
    """Aim the next window at a little more than a burst of tries, given this one's `ceiling`."""
    running, span = _is_running(lanes, i), min(lanes.horizon[i] - lanes.t[i], 1e307)
    wanted = choose(ceiling < math.inf, _TRIES_PER_WINDOW / ceiling, 0.0)
    lanes.window[i] = choose(running, min(max(wanted, span / 8), 8 * span), 1.0)
    lanes.pause[i] |= BAD_RATE * (running & (last == lanes.t[i]) & (not ceiling < math.inf))


@compiled(forceinline=True)
def try_event(lanes: Any, turn: int, i: int, ceiling: float) -> float:
    """As `draw`, for thinning. The point lies below `ceiling`, and may be past every event."""
    horizon = lanes.horizon[i]
    moves = (lanes.t[i] < horizon) & (lanes.events[i] < lanes.pause[i]) & (ceiling < math.inf)
    arrival = lanes.t[i] + choose(moves, lanes.waits[turn, i] / ceiling, 0.0)
    happens = moves & (arrival < horizon)
    lanes.t[i] = min(arrival, horizon)
    lanes.events[i] += happens
    return choose(happens, lanes.picks[turn, i] * ceiling, math.inf)


@compiled(forceinline=True, fastmath={"contract"})
def sine(x: float, shift: float) -> float:
    """sin(x + 2 pi shift) by Taylor's series, after folding the angle into a quarter turn."""
    turns = x * (1 / math.tau) + shift
    turns -= np.rint(turns)
    r = math.copysign(0.25 - abs(0.25 - abs(turns)), turns)
    # Two sums side by side wait half as long as one.
    square, c = r * r, _SINE
    u = square * square
    even = c[0] + u * (c[2] + u * (c[4] + u * (c[6] + u * (c[8] + u * c[10]))))
    odd = c[1] + u * (c[3] + u * (c[5] + u * (c[7] + u * c[9])))
    value = r * (even + square * odd)
    return choose(abs(value) > 1.0, math.copysign(1.0, value), value)


@compiled(forceinline=True)
def _is_running(lanes: Any, i: int) -> bool:
    return (lanes.t[i] < lanes.until[i]) & (lanes.events[i] < lanes.pause[i])


@compiled(forceinline=True)
def _record(lanes: Any, i: int, rules: Rules, results: Results) -> bool:
    """Write down why a lane has stopped, and say whether its run is over."""
    run, sample, samples = lanes.run[i], lanes.sample[i], len(rules.times)
    species = results.last.shape[1]
    least, most, extinct = math.inf, 0.0, lanes.gone[i] != 0
    for s in range(species):
        count = lanes.counts[s, i]
        least, most = min(least, count), max(most, count)
        if count == 0 and lanes.floors[s, i] == 0:
            lanes.lost[s, i], lanes.floors[s, i] = lanes.t[i], -1
            extinct |= rules.stops[s]
    ending, reached = 0, sample
    if least < 0 or lanes.pause[i] == BAD_RATE:
        ending, lanes.broken = BROKEN, 1
    elif extinct or lanes.t[i] >= lanes.until[i]:
        reached = samples if extinct else sample + 1
        ending = FINISHED if reached == samples else 0
    elif most > rules.max_count:
        ending = TOO_MANY
    elif lanes.events[i] >= rules.max_events:
        ending = CAPPED
        lanes.capped += 1
    for s in range(species):
        for row in range(sample, reached):
            results.counts[run, row, s] = lanes.counts[s, i]
        if ending:
            results.last[run, s], results.lost[run, s] = lanes.counts[s, i], lanes.lost[s, i]
    if ending:
        results.endings[run] = ending
        results.ends[run] = math.inf if ending == FINISHED and not extinct else lanes.t[i]
        return True
    lanes.sample[i], lanes.until[i] = reached, rules.times[reached]
    # No count can pass its cap before this, so the burst need not watch for that.
    safe = max(0.0, rules.max_count - most) / rules.largest_change
    lanes.pause[i] = int(min(lanes.events[i] + safe + 1, rules.max_events))
    return False


@compiled(forceinline=True)
def _begin_run(lanes: Any, start: int, rules: Rules) -> None:
    i, run, key = lanes.busy, lanes.next_run, rules.key
    most, empty = 0.0, False
    for s in range(rules.starts.shape[1]):
        count = rules.starts[start, s]
        lanes.counts[s, i], lanes.lost[s, i], lanes.floors[s, i] = (
            count,
            math.inf,
            -1.0 * rules.watched[s],
        )
        most, empty = max(most, count), empty | (count == 0)
    safe = max(0.0, rules.max_count - most) / rules.largest_change
    lanes.pause[i] = 0 if empty else int(min(safe + 1, rules.max_events))
    lanes.t[i], lanes.until[i], lanes.window[i] = rules.t0, rules.times[0], 1.0
    lanes.run[i], lanes.sample[i], lanes.events[i], lanes.gone[i] = run, 0, 0, 0
    lanes.a[i], lanes.b[i] = _scramble(key[0], run), _scramble(key[1], run)
    lanes.c[i], lanes.d[i] = _scramble(key[2], run), _scramble(key[3], run)
    lanes.busy, lanes.next_run = i + 1, run + lanes.stride


@compiled
def _copy_lane(lanes: Any, old: int, new: int, species: int) -> None:
    for reals in (lanes.t, lanes.until, lanes.window):
        reals[new] = reals[old]
    for counts in (lanes.run, lanes.sample, lanes.events, lanes.pause, lanes.gone):
        counts[new] = counts[old]
    for bits in (lanes.a, lanes.b, lanes.c, lanes.d):
        bits[new] = bits[old]
    for s in range(species):
        lanes.counts[s, new], lanes.lost[s, new] = lanes.counts[s, old], lanes.lost[s, old]
        lanes.floors[s, new] = lanes.floors[s, old]


@compiled
def _scramble(key: uint64, run: int) -> uint64:
    """Output number `run`, from 0, of Steele, Lea and Flood's SplitMix64 generator."""
    z = uint64(key) + uint64(run + 1) * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@compiled(forceinline=True)
def _uniforms(lanes: Any, i: int) -> tuple[float, float]:
    return _uniform(lanes, i), _uniform(lanes, i)


@compiled(forceinline=True)
def _uniform(lanes: Any, i: int) -> float:
    """A number strictly between 0 and 1, from Blackman and Vigna's xoshiro256+ generator."""
    a, b, c, d = lanes.a[i], lanes.b[i], lanes.c[i], lanes.d[i]
    bits = a + d
    c, d = c ^ a, d ^ b
    lanes.a[i], lanes.b[i], lanes.c[i] = a ^ d, b ^ c, c ^ (b << uint64(17))
    lanes.d[i] = (d << uint64(45)) | (d >> uint64(19))
    # The top 52 bits become the fraction of a float between 1 and 2.
    return uint64(_ONE | (bits >> uint64(12))).view(float64) - (1 - 2.0**-53)


@compiled(forceinline=True)
def _logs(u: tuple[float, ...]) -> tuple[float, ...]:
    """Six natural logarithms, to a rounding error or two.

    For u = m 2^k and s = (m - 1) / (m + 1), ln m = 2 (s + s^3 / 3 + s^5 / 5 + ...), and ten terms
    fill a float. Each term waits for the last, so six sums side by side take hardly more than one.
    """
    (k0, s0), (k1, s1), (k2, s2) = _split(u[0]), _split(u[1]), _split(u[2])
    (k3, s3), (k4, s4), (k5, s5) = _split(u[3]), _split(u[4]), _split(u[5])
    a = b = c = d = e = f = _SERIES[0]
    for term in _SERIES[1:]:
        a, b, c = a * (s0 * s0) + term, b * (s1 * s1) + term, c * (s2 * s2) + term
        d, e, f = d * (s3 * s3) + term, e * (s4 * s4) + term, f * (s5 * s5) + term
    return k0 + s0 * a, k1 + s1 * b, k2 + s2 * c, k3 + s3 * d, k4 + s4 * e, k5 + s5 * f


@compiled(forceinline=True)
def _split(u: float) -> tuple[float, float]:
    """k ln 2 and s, from the bits of u. They are chosen so that m is between 0.707 and 1.414."""
    bits = float64(u).view(uint64) + (_ONE - _ROOT_HALF)
    k = np.int32(bits >> uint64(52)) - np.int32(1023)
    m = uint64((bits & _FRACTION_BITS) + _ROOT_HALF).view(float64)
    return np.int32(k) * math.log(2), (m - 1) / (m + 1)
