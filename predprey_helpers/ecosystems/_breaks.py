"""Finds the times at which a solver's step must end, so that it cannot step over a pulse.

Between two breaks, no comparison, min, max or abs of the time changes sides, and each part of a
rate only rises or only falls. So the two ends of a step show all that the time does within it.

A break is the first float on its new side. A step that ends there must therefore read the rates at
the float before it.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache, reduce
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..solvers.results import SolverError
from ._arithmetic import evaluate, operate
from ._bounds import Bounds
from ._parsing import COMPARISONS, Formula, Operation, names_in, parts

_MOST_CELLS = 2**20
_MOST_CELLS_FOR_A_SLOPE = 2048


class Sign(NamedTuple):
    """A comparison that is watched for the times at which it changes."""

    comparison: Formula
    names: tuple[str, ...]
    kind: Literal["wave", "jump", "kink", "slope"]


def signs_of(rate: Formula, species: tuple[str, ...]) -> Iterator[Sign]:
    for part in parts(_shape(rate, species)):
        if not (isinstance(part, Operation) and _is_timed(part)):
            continue
        operator, operands = part
        if operator in COMPARISONS:
            yield _sign(part, "jump")
        elif operator in ("min", "max"):
            yield _sign(Operation(">", operands), "kink")
        elif operator in ("sin", "cos"):
            yield _sign(
                _positive(Operation("cos" if operator == "sin" else "sin", operands)), "wave"
            )
        elif operator in ("abs", "**", "exp", "tanh") and _is_timed(operands[0]):
            yield _sign(_positive(operands[0]), "kink")  # or the middle of a bump or a smooth step
        if operator in ("+", "-", "*", "times", "/", "**") and all(map(_is_timed, operands)):
            yield _sign(_positive(_slope(part)), "slope")


def changes_of(sign: Sign, values: Mapping[str, float], T: float) -> NDArray:
    """The times up to T at which the sign changes."""
    # A fit changes some values thousands of times, but seldom those that set the times.
    return _search(sign, tuple(values[name] for name in sign.names), T)


@lru_cache(maxsize=256)
def _search(sign: Sign, numbers: tuple[float, ...], T: float) -> NDArray:
    """Split the time into cells, again and again, and keep those that may hold a change."""
    values = dict(zip(sign.names, numbers, strict=True))
    lefts, rights = np.array([0.0 if sign.kind == "jump" else 1e-12 * T]), np.array([T])
    found, thorough = [], True
    most = _MOST_CELLS_FOR_A_SLOPE if sign.kind == "slope" else _MOST_CELLS
    with np.errstate(all="ignore"):
        while len(lefts):
            shares = np.linspace(0, 1, 1 + max(2, min(256, 4096 // len(lefts))))
            edges = np.minimum(lefts[:, None] + (rights - lefts)[:, None] * shares, rights[:, None])
            edges[:, -1] = rights
            sides = evaluate(sign.comparison, values | {"t": edges}) + np.zeros_like(edges)
            sides[np.isnan(sides)] = -1
            lefts, rights = edges[:, :-1], edges[:, 1:]
            keep = changed = sides[:, :-1] != sides[:, 1:]
            if thorough:
                bounds = Bounds(operate, lambda x: evaluate(x, values), {"t": (lefts, rights)})
                low, high = bounds.of(sign.comparison)
                keep = changed | ((low != high) & (sides[:, 1:] >= 0))
                if keep.sum() > most and sign.kind == "wave":
                    raise SolverError(f"A rate swings too often to be followed up to T={T:g}.")
                if keep.sum() > most:  # the bounds on a formula such as t - t never close in
                    keep, thorough = changed, False
            narrow = rights <= np.maximum(np.nextafter(lefts, np.inf), 1e-30 * T)
            found.append(rights[changed & narrow])
            lefts, rights = lefts[keep & ~narrow], rights[keep & ~narrow]
    return np.concatenate(found)


def _sign(comparison: Formula, kind: Any) -> Sign:
    return Sign(comparison, tuple(name for name in names_in(comparison) if name != "t"), kind)


def _positive(formula: Formula) -> Formula:
    return Operation(">", (formula, 0.0))


def _is_timed(formula: Formula) -> bool:
    return "t" in names_in(formula)


def _shape(formula: Formula, species: tuple[str, ...]) -> Formula:
    """How a rate moves with the time alone: each part that depends only on the counts is 1."""
    if not _is_timed(formula):
        return 1.0 if set(names_in(formula)) & set(species) else formula
    if isinstance(formula, Operation):
        return Operation(formula.operator, tuple(_shape(x, species) for x in formula.operands))
    return formula


def _slope(formula: Formula) -> Formula:
    """The derivative by t."""
    if not isinstance(formula, Operation):
        return float(formula == "t")
    operator, a, b = formula.operator, formula.operands[0], formula.operands[-1]

    def of(operator: str, *operands: Formula) -> Formula:
        return Operation(operator, operands)

    # The derivative by each operand, for the chain rule.
    factors: tuple[Formula, ...] = {
        "+": (1.0, 1.0),
        "-": (1.0, -1.0),
        "negative": (-1.0,),
        "*": (b, a),
        "times": (b, a),
        "/": (of("/", 1.0, b), of("negative", of("/", formula, b))),
        "**": (of("times", b, of("**", a, of("-", b, 1.0))), of("times", formula, of("log", a))),
        "min": (of("<", a, b), of(">=", a, b)),
        "max": (of(">", a, b), of("<=", a, b)),
        "abs": (of("-", of(">", a, 0.0), of("<", a, 0.0)),),
        "exp": (formula,),
        "expm1": (of("exp", a),),
        "log": (of("/", 1.0, a),),
        "log1p": (of("/", 1.0, of("+", 1.0, a)),),
        "sqrt": (of("/", 0.5, formula),),
        "sin": (of("cos", a),),
        "cos": (of("negative", of("sin", a)),),
        "tanh": (of("-", 1.0, of("**", formula, 2.0)),),
    }.get(operator, ())
    pairs = zip(factors, formula.operands, strict=False)  # a comparison has no slope
    terms = [of("times", factor, _slope(x)) for factor, x in pairs if _is_timed(x)]
    return reduce(lambda x, y: of("+", x, y), terms) if terms else 0.0
