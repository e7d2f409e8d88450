"""Bounds on a formula over a range of times or of counts, by interval arithmetic.

The bounds may be loose but are never too tight, so no pulse is too short for them. Every sum is
handed to `operate`, which either works it out on arrays or writes it as a line of a kernel.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from ._parsing import Formula, Operation, parts

Range: TypeAlias = tuple[Any, Any]

_RISING = {"+", "min", "max", "exp", "expm1", "log", "log1p", "sqrt", "tanh"}


class Bounds:
    """`known` has the range of each part that varies, and `value` works out the other parts."""

    def __init__(
        self,
        operate: Callable[..., Any],
        value: Callable[[Formula], Any],
        known: dict[Formula, Range],
    ) -> None:
        self._do, self._value, self._known = operate, value, dict(known)
        self._varying = set(known)

    def of(self, formula: Formula) -> Range:
        """The least and the most that the formula can be. Either is nan if it may be undefined."""
        if formula not in self._known:
            if isinstance(formula, Operation) and self._varies(formula):
                ranges = map(self.of, formula.operands)
                self._known[formula] = self._combine(formula.operator, *ranges)
            else:
                self._known[formula] = (self._value(formula),) * 2
        return self._known[formula]

    def size(self, formula: Formula) -> Any:
        """The most that the formula can be, without its sign."""
        if not self._varies(formula):
            return self._do("abs", self._value(formula))
        if isinstance(formula, Operation) and formula not in self._known:
            operator, operands = formula  # these two cases only save work
            if operator in ("*", "times"):
                return self._do("times", *map(self.size, operands))
            if operator == "/" and not self._varies(operands[1]):
                return self._do("/", *map(self.size, operands))
        low, high = self.of(formula)
        return self._do("max", self._do("negative", low), high)

    def _varies(self, formula: Formula) -> bool:
        return not self._varying.isdisjoint(parts(formula))

    def _combine(self, operator: str, a: Range, b: Range = (None, None)) -> Range:
        do = self._do
        if operator in _RISING:
            ends = zip(a, b, strict=True) if b[0] is not None else zip(a)
            low, high = (do(operator, *end) for end in ends)
            return low, high
        if operator in ("-", ">", ">="):
            return do(operator, a[0], b[1]), do(operator, a[1], b[0])
        if operator in ("<", "<="):
            return do(operator, a[1], b[0]), do(operator, a[0], b[1])
        if operator == "negative":
            return do(operator, a[1]), do(operator, a[0])
        if operator in ("*", "times"):
            return self._extremes("times", a, b)
        if operator == "/":
            pole = do("*", do("<=", b[0], 0.0), do(">=", b[1], 0.0))
            pole = do("*", pole, do("+", do("<", a[0], 0.0), do(">", a[1], 0.0)))
            low, high = self._extremes("/", a, b)
            return do("if", pole, -math.inf, low), do("if", pole, math.inf, high)
        if operator in ("sin", "cos"):
            return self._wave(operator, a)
        nearest_zero = do("min", do("max", a[0], 0.0), a[1])
        if operator == "abs":
            return do("abs", nearest_zero), do("max", do("negative", a[0]), a[1])
        return self._extremes("**", (*a, nearest_zero), b)

    def _extremes(self, operator: str, a: tuple[Any, ...], b: Range) -> Range:
        a, others = a[:1] if a[0] is a[1] else a, b[:1] if b[0] is b[1] else b
        corners = [self._do(operator, x, y) for x in a for y in others]
        return (
            reduce(lambda x, y: self._do("min", x, y), corners),
            reduce(lambda x, y: self._do("max", x, y), corners),
        )

    def _wave(self, operator: str, a: Range) -> Range:
        do, crest = self._do, 0.25 if operator == "sin" else 0.0  # in turns

        def passes(phase: float) -> Any:
            first, last = (do("floor", do("+", do("*", x, 1 / math.tau), -phase)) for x in a)
            return do(">", last, first)

        ends = do(operator, a[0]), do(operator, a[1])
        return (
            do("if", passes(crest + 0.5), -1.0, do("min", *ends)),
            do("if", passes(crest), 1.0, do("max", *ends)),
        )
