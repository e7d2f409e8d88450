"""Works out a formula on arrays, with nothing to compile. `_source` must give the same values."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._parsing import COMPARISONS, Formula, Operation

# Two numbers this close, against their size, are equal. Otherwise 1 - 3*0.1/0.3 is a negative rate.
ROUNDING = 5e-16


def _subtract(a: Any, b: Any) -> Any:
    difference = np.subtract(a, b)
    return np.where(np.abs(difference) < ROUNDING * np.abs(a), 0.0, difference)


def _comparison(holds: np.ufunc) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, holds(a, b))


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": _subtract,
    "*": np.multiply,
    "times": lambda a, b: np.where((a == 0) | (b == 0), 0.0, np.multiply(a, b)),
    "/": lambda a, b: np.where(a == 0, 0.0, np.divide(a, b)),
    "**": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "if": lambda condition, a, b: np.where(condition > 0, a, b),
}


def operate(operator: str, *operands: Any) -> Any:
    return (_OPERATORS.get(operator) or getattr(np, operator))(*operands)


def evaluate(formula: Formula, values: Mapping[str, Any]) -> Any:
    if isinstance(formula, Operation):
        return operate(formula.operator, *(evaluate(part, values) for part in formula.operands))
    return values[formula] if isinstance(formula, str) else formula


def for_computing(formula: Formula) -> Formula:
    """The same formula, in a form that floats can work out.

    A product with a false comparison in it is 0 even if another factor overflows, which is what
    the operator "times" does. And 1 - exp(-x) and log(1 + x) keep their digits when x is tiny.
    """
    if not isinstance(formula, Operation):
        return formula
    operator, operands = formula.operator, tuple(map(for_computing, formula.operands))
    match operator, operands:
        case "-", (1.0, Operation("exp", inside)):
            return Operation("negative", (Operation("expm1", inside),))
        case "-", (Operation("exp", inside), 1.0):
            return Operation("expm1", inside)
        case "log", (Operation("+", (1.0, x) | (x, 1.0)),):
            return Operation("log1p", (x,))
        case "*", _ if any(map(_is_switched, operands)):
            return Operation("times", operands)
    return Operation(operator, operands)


def _is_switched(formula: Formula) -> bool:
    return isinstance(formula, Operation) and formula.operator in (*COMPARISONS, "times")
