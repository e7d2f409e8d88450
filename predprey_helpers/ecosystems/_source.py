"""Writes the kernels of a network as Python source, from its parsed formulas.

None of the user's text goes into it, and no value of a parameter or a number. So models that
differ only in names and values share their kernels.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from textwrap import indent
from typing import NamedTuple

from ._arithmetic import ROUNDING
from ._bounds import Bounds, Range
from ._network import Network
from ._parsing import COMPARISONS, Formula, Operation

_HEADER = """from math import inf, nan

import numpy as np

from predprey_helpers._compile import choose
from predprey_helpers.solvers._lanes import (
    BAD_RATE, BURST, draw, open_window, resize_window, sine, try_event
)


def kernel(state):
"""
_OPERATORS = {
    "+": "{0} + {1}",
    "-": f"choose(abs({{0}} - {{1}}) < {ROUNDING} * abs({{0}}), 0.0, {{0}} - {{1}})",
    "*": "{0} * {1}",
    "times": "choose(({0} == 0.0) | ({1} == 0.0), 0.0, {0} * {1})",
    "/": "choose({0} == 0.0, 0.0, np.divide({0}, {1}))",
    "**": "np.power({0}, {1})",
    "negative": "-{0}",
    "abs": "abs({0})",
    "min": "choose(({0} < {1}) | ({0} != {0}), {0}, {1})",
    "max": "choose(({0} > {1}) | ({0} != {0}), {0}, {1})",
    "if": "choose({0} > 0.0, {1}, {2})",
    **{
        holds: f"choose({{0}} {holds} {{1}}, 1.0, choose({{0}} {fails} {{1}}, 0.0, nan))"
        for holds, fails in (("<", ">="), ("<=", ">"), (">", "<="), (">=", "<"))
    },
}
# The vector units can do these, but cannot call the library's functions.
_WAVES = {"sin": "sine({0}, 0.0)", "cos": "sine({0}, 0.25)"}
_SMALL_POWERS = (2.0, 3.0, 4.0)


class Watch(NamedTuple):
    """What a burst must look out for. `_lanes` itself sees only a species' first visit to 0."""

    species: tuple[int, ...] = ()  # when one of these falls to 0, the time is noted
    groups: tuple[tuple[int, ...], ...] = ()  # when one of these totals does, the run ends
    rates: bool = True  # whether a rate might be negative or not finite


def rates_source(network: Network) -> str:
    """The rates and the equations at one `POINT`."""
    steps = _Steps(network, blurs=True)
    rates = list(map(steps.value, network.computed))
    lines = [*_constants(network), "t = state.t", *_counts(network, ""), *steps.lines]
    lines += [f"state.rates[{k}] = {rate}" for k, rate in enumerate(rates)]
    for s, changes in enumerate(network.changes.T.tolist()):
        terms = [f"{n} * {rate}" for n, rate in zip(changes, rates, strict=True) if n]
        lines.append(f"state.slopes[{s}] = {' + '.join(terms) or 0.0}")
    if steps.thresholds:  # no two sets of sides give the same sum
        sides = (
            f"{math.exp(j / 64)} * (1.0 * ({side} > 0.0) + 1.0 * ({side} >= 1.0))"
            for j, side in enumerate(steps.thresholds)
        )
        lines.append(f"state.sides = {' + '.join(sides)}")
    return _HEADER + _block(lines, 1)


def ceiling_source(network: Network) -> str:
    """The `ceiling` of a `POINT`."""
    steps = _Steps(network)
    ceiling = steps.ceiling(steps.bounds({"t": ("state.t", "state.until")}))
    lines = [*_constants(network), *_counts(network, ""), *steps.lines]
    return _HEADER + _block([*lines, f"state.ceiling = {ceiling}"], 1)


def burst_source(network: Network, watch: Watch) -> str:
    """A burst for `_lanes`, on the pattern of `volterra_burst`."""
    steps = _Steps(network, waves=bool(network.timed))
    if network.timed:
        stored: dict[Formula, Range] = {
            driver: (f"state.lows[{j}, i]", f"state.highs[{j}, i]")
            for j, driver in enumerate(network.drivers)
        }
        ceiling = steps.ceiling(steps.bounds(stored))
        steps.lines += [f"point = try_event(state, turn, i, {ceiling})", "t = state.t[i]"]
    rates = list(map(steps.value, network.computed))
    lines = [*_counts(network, ", i"), *steps.lines]
    # The sum starts from 0.0, since a total of -0.0 would send the clock backwards.
    for k, rate in enumerate(rates):
        lines.append(f"upto{k} = {f'upto{k - 1}' if k else '0.0'} + {rate}")
    for k, rate in enumerate(rates):
        lines.append(f"least = choose({rate} < least, {rate}, least)" if k else f"least = {rate}")
    total = f"upto{len(rates) - 1}"
    lines.append(f"sound = (least >= 0.0) & ({total} < inf)" if watch.rates else "sound = True")
    if network.timed:
        lines.append("state.pause[i] |= BAD_RATE * ((point < inf) & (not sound))")
        lines.append("point = choose(sound, point, inf)")
    else:
        lines.append(f"point = draw(state, turn, i, {total}, sound)")
    for s, changes in enumerate(network.changes.T.tolist()):
        lines += _change(s, changes)
    lines += _losses(network, watch)
    loops = "    for turn in range(BURST):\n        for i in range(state.busy):\n"
    opening = _block(_constants(network), 1) + (_windows(network) if network.timed else "")
    return _HEADER + opening + loops + _block(lines, 3)


def _windows(network: Network) -> str:
    """The loop that bounds each lane's drivers, once for the whole burst."""
    steps = _Steps(network, waves=True)
    bounds = steps.bounds({"t": ("t", "last")})
    for j, (low, high) in enumerate(map(bounds.of, network.drivers)):
        steps.lines.append(f"state.lows[{j}, i], state.highs[{j}, i] = {low}, {high}")
    closing = f"resize_window(state, i, last, {steps.ceiling(bounds)})"
    opening = [*_counts(network, ", i"), "t, last = state.t[i], open_window(state, i)"]
    return "    for i in range(state.busy):\n" + _block([*opening, *steps.lines, closing], 2)


def _change(s: int, changes: list[float]) -> Iterator[str]:
    """The rates lie end to end on a line, and the point picks this species' change."""
    step = "0.0"
    for k, (change, following) in reversed(list(enumerate(pairwise([*changes, 0.0])))):
        if change != following:
            yield f"step{s}_{k} = choose(point < upto{k}, {change}, {step})"
            step = f"step{s}_{k}"
    yield f"y{s} = x{s} + {step}"
    yield f"state.counts[{s}, i] = y{s}"


def _losses(network: Network, watch: Watch) -> Iterator[str]:
    def falls(group: Iterable[int]) -> str:
        before, after = (" + ".join(f"{letter}{s}" for s in group) for letter in "xy")
        return f"(({before} > 0.0) & ({after} == 0.0))"

    for s in watch.species:
        lost = f"state.lost[{s}, i]"
        # The built-in min would store by a choice, which `_lanes.draw` warns against.
        yield f"{lost} = np.fmin({lost}, choose({falls([s])}, state.t[i], inf))"
    alive = [f"(y{s} > state.floors[{s}, i])" for s in network.falling]
    if watch.groups:
        yield f"gone = {' | '.join(map(falls, watch.groups))}"
        yield "state.gone[i] |= gone"
        alive.append("(not gone)")
    if alive:
        yield f"state.pause[i] &= -np.int64({' & '.join(alive)})"


def _constants(network: Network) -> list[str]:
    count = len(network.parameters + network.numbers)
    return [f"c{j} = state.constants[{j}]" for j in range(count)]


def _counts(network: Network, lane: str) -> list[str]:
    return [f"x{s} = state.counts[{s}{lane}]" for s in range(len(network.species))]


class _Steps:
    """The formulas as one operation a line. A part that appears twice is worked out once."""

    def __init__(self, network: Network, *, blurs: bool = False, waves: bool = False) -> None:
        self._network, self._blurs = network, blurs
        self._patterns = _OPERATORS | (_WAVES if waves else {})
        self._names: dict[Formula, str] = {"t": "t", "pi": repr(math.pi)}
        self._names |= {x: f"c{j}" for j, x in enumerate(network.parameters + network.numbers)}
        self._names |= {name: f"x{s}" for s, name in enumerate(network.species)}
        self._written: dict[str, str] = {}
        self.lines: list[str] = []
        self.thresholds: list[str] = []

    def value(self, formula: Formula) -> str:
        if isinstance(formula, Operation) and formula not in self._names:
            operands, last = list(map(self.value, formula.operands)), formula.operands[-1]
            if formula.operator == "**" and isinstance(last, float) and last in _SMALL_POWERS:
                name = self._write(" * ".join([operands[0]] * int(last)))
            else:
                name = self._operate(formula.operator, *operands)
            if self._blurs and formula in self._network.thresholds:
                name = self._blurred(formula, name)
            self._names[formula] = name
        return self._names[formula]

    def bounds(self, known: dict[Formula, Range]) -> Bounds:
        return Bounds(self._operate, self.value, known)

    def ceiling(self, bounds: Bounds) -> str:
        """A negative rate counts by its size, so that a run which it would affect finds it."""
        network = self._network
        return self._write(" + ".join(map(bounds.size, network.computed)))

    def _blurred(self, threshold: Operation, sharp: str) -> str:
        """A ramp in place of the jump, whose width is in proportion to the terms compared."""
        a, b = map(self.value, threshold.operands)
        gap = self._write(f"{a} - {b}" if ">" in threshold.operator else f"{b} - {a}")
        size = self._write(" + ".join(f"abs({self.value(term)})" for term in _terms(threshold)))
        width = self._write(f"state.blur * choose({size} > abs({gap}), {size}, state.size)")
        ramp = f"min(max(np.divide({gap}, {width}) + {float('=' in threshold.operator)}, 0.0), 1.0)"
        self.thresholds.append(self._write(f"choose(state.blur > 0.0, {ramp}, {sharp})"))
        return self.thresholds[-1]

    def _operate(self, operator: str, *operands: str | float) -> str:
        return self._write(self._patterns.get(operator, f"np.{operator}({{0}})").format(*operands))

    def _write(self, code: str) -> str:
        if code not in self._written:
            self._written[code] = f"v{len(self._written)}"
            self.lines.append(f"{self._written[code]} = {code}")
        return self._written[code]


def _terms(formula: Formula) -> list[Formula]:
    if isinstance(formula, Operation) and formula.operator in ("+", "-", *COMPARISONS):
        return [term for operand in formula.operands for term in _terms(operand)]
    return [formula]


def _block(lines: list[str], depth: int) -> str:
    return indent("".join(f"{line}\n" for line in lines), "    " * depth)
