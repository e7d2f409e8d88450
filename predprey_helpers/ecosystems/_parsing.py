"""Reads a rate as arithmetic. Python never sees the text, so any word can be a name."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

# Each function, with the number of its arguments.
FUNCTIONS = dict.fromkeys(("exp", "log", "sqrt", "sin", "cos", "tanh", "abs"), 1) | {
    "min": 2,
    "max": 2,
}
COMPARISONS = ("<", "<=", ">", ">=")
LONGEST_RATE = 300  # characters, which also bounds the depth of a formula

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|\*\*|//|[<>=!]=|\S")
_SWITCH = "A comparison in brackets is 1 or 0, so multiply by it, as in H*(t >= 10)*(B > 50)."
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_ADVICE = {
    **dict.fromkeys("^" + _SUPERSCRIPTS, "Write a power with **, as in B**2."),
    **dict.fromkeys("×·⋅∙∗", "Write a product with *."),
    **dict.fromkeys("−–—", "Type the minus sign of the keyboard, -."),
    **dict.fromkeys(("÷", "//"), "Write a quotient with one /."),
    **dict.fromkeys("[]{}", "Use round brackets."),
    **dict.fromkeys("≤≥", "Write <= or >=."),
    **dict.fromkeys("&|", _SWITCH),
    **dict.fromkeys(
        ("==", "!="),
        "Compare with <, <=, > or >=, as in (B < 1). For a change at one time, use an "
        "Intervention.",
    ),
    ".": "Write a name by itself: alpha for p.alpha, and exp for np.exp.",
    ",": "A comma only separates the two arguments of min or max. Write one half as 0.5.",
    "=": "Give only the right-hand side.",
}


class Operation(NamedTuple):
    """`operator` is one of + - * / ** < <= > >=, "negative", or a function's name."""

    operator: str
    operands: tuple["Formula", ...]


Formula: TypeAlias = float | str | Operation


class RateSyntaxError(ValueError):
    """Says what is wrong with a rate. The event adds its own name."""


def parse(text: str) -> Formula:
    if len(text) > LONGEST_RATE:
        raise RateSyntaxError(f"It is longer than {LONGEST_RATE} characters.")
    if raised := next((character for character in text if character in _SUPERSCRIPTS), None):
        raise _unexpected(raised)
    # Python treats the names of keyword arguments in the same way, so that µ and μ are one name.
    reader = _Reader(list(_tokens(unicodedata.normalize("NFKC", text))))
    if not reader.next:
        raise RateSyntaxError("It is empty.")
    if reader.compares_a_product():
        raise RateSyntaxError(f"Its comparison needs brackets. {_SWITCH}")
    try:
        formula = reader.comparison()
    except RecursionError:
        raise RateSyntaxError("Its brackets are nested too deeply.") from None
    reader.expect("")
    return formula


def parts(formula: Formula) -> Iterator[Formula]:
    """The formula, and everything in it."""
    yield formula
    if isinstance(formula, Operation):
        for operand in formula.operands:
            yield from parts(operand)


def leaves(formula: Formula) -> list[float | str]:
    """The numbers and names, from left to right."""
    if isinstance(formula, Operation):
        return [leaf for operand in formula.operands for leaf in leaves(operand)]
    return [formula]


def names_in(formula: Formula) -> list[str]:
    return list(dict.fromkeys(leaf for leaf in leaves(formula) if isinstance(leaf, str)))


def _tokens(text: str) -> Iterator[str]:
    """A name is whatever Python takes for one, which in many scripts includes combining marks."""
    place = 0
    while found := _TOKEN.search(text, place):
        first, place = found.span()
        while place < len(text) and text[first : place + 1].isidentifier() and text[place] != "·":
            place += 1
        yield text[first:place]


class _Reader:
    """Recursive descent, with Python's order of operations."""

    def __init__(self, tokens: list[str]) -> None:
        self._tokens, self._last = ["", *reversed(tokens)], ""

    @property
    def next(self) -> str:
        return self._tokens[-1]

    def compares_a_product(self) -> bool:
        """E*N*t >= 10 would be 1 or 0 as a whole, which is seldom what was meant."""
        outside, depth = set(), 0
        for token in reversed(self._tokens):
            depth += (token == "(") - (token == ")")
            outside |= set() if depth else {token}
        return "*" in outside and not outside.isdisjoint(COMPARISONS)

    def comparison(self) -> Formula:
        """As in Python, 10 <= t < 20 means that both comparisons hold."""
        formula = left = self._sum()
        while self.next in COMPARISONS:
            holds = Operation(self._take(), (left, right := self._sum()))
            formula, left = holds if formula is left else Operation("*", (formula, holds)), right
        return formula

    def _sum(self) -> Formula:
        formula = self._product()
        while self.next in ("+", "-"):
            formula = Operation(self._take(), (formula, self._product()))
        return formula

    def expect(self, token: str) -> None:
        if self.next == token:
            self._take()
        elif not self.next:
            raise RateSyntaxError("A bracket is opened and never closed.")
        elif self.next == ")":
            raise RateSyntaxError("A bracket is closed that was never opened.")
        elif self.next in ("if", "and", "or"):
            raise _unexpected(self.next, _SWITCH)
        elif self.next == "(" or self.next.isidentifier() or _is_number(self.next):
            raise RateSyntaxError(f"A * is missing between {self._last} and {self.next}.")
        else:
            raise _unexpected(self.next)

    def _take(self) -> str:
        self._last = self._tokens.pop() if self.next else ""
        return self._last

    def _product(self) -> Formula:
        formula = self._signed()
        while self.next in ("*", "/"):
            formula = Operation(self._take(), (formula, self._signed()))
        return formula

    def _signed(self) -> Formula:
        if self.next in ("+", "-"):
            return (
                self._signed() if self._take() == "+" else Operation("negative", (self._signed(),))
            )
        base = self._single()
        return Operation(self._take(), (base, self._signed())) if self.next == "**" else base

    def _single(self) -> Formula:
        before, token = self._last, self._take()
        if token == "(":
            inside = self.comparison()
            self.expect(")")
            return inside
        if _is_number(token):
            if math.isinf(float(token)):
                raise RateSyntaxError(f"The number {token} is too large.")
            return float(token)
        if token.isidentifier():
            return self._call(token) if self.next == "(" else token
        if token in ("", ")", "*", "/", "**", *COMPARISONS):
            where = f"after {before}" if before else f"before {token}"
            raise RateSyntaxError(f"A name or a number is missing {where}.")
        raise _unexpected(token)

    def _call(self, name: str) -> Formula:
        if name not in FUNCTIONS:
            raise RateSyntaxError(
                f"If {name} multiplies the bracket after it, a * is missing. It is not one of the "
                f"functions, which are {', '.join(FUNCTIONS)}."
            )
        arguments: list[Formula] = []
        while self.next == ("," if arguments else "("):
            self._take()
            arguments.append(self.comparison())
        self.expect(")")
        if len(arguments) != FUNCTIONS[name]:
            wanted = "two arguments" if FUNCTIONS[name] == 2 else "one argument"
            raise RateSyntaxError(f"{name} takes {wanted}, not {len(arguments)}.")
        return Operation(name, tuple(arguments))


def _is_number(token: str) -> bool:
    return re.match(r"\.?[0-9]", token) is not None


def _unexpected(token: str, advice: str = "") -> RateSyntaxError:
    general = "A rate holds only names, numbers, round brackets, comparisons and + - * / **."
    return RateSyntaxError(f'It holds "{token}". {advice or _ADVICE.get(token, general)}')
