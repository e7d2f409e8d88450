"""An ecosystem's formulas in SymPy, which is imported only when this module is."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from ._arithmetic import evaluate
from ._network import Network, System
from ._parsing import COMPARISONS, Formula, Operation, names_in

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "negative": operator.neg,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    **{
        sign: lambda a, b, sign=sign: sympy.Piecewise((1, sympy.Rel(a, b, sign)), (0, True))
        for sign in COMPARISONS
    },
}
_LARGEST_EXACT = 1000  # a larger number stays a float, or SymPy would write out a power of it


def rates(network: Network) -> list[Any]:
    own = {*network.species, *network.parameters}

    def convert(formula: Formula) -> Any:
        if isinstance(formula, str):
            return sympy.pi if formula == "pi" and formula not in own else sympy.Symbol(formula)
        if not isinstance(formula, Operation):
            return _number(formula)
        if formula.operator == "**" and not names_in(formula):
            with np.errstate(all="ignore"):
                return _number(float(evaluate(formula, {})))
        operate = _OPERATORS.get(formula.operator) or getattr(sympy, formula.operator)
        return operate(*map(convert, formula.operands))

    return [convert(formula) for formula in network.formulas]


def equations(network: Network) -> dict[str, Any]:
    pairs = list(zip(network.events, rates(network), strict=True))
    return {
        name: sympy.Add(*(event.changes.get(name, 0) * rate for event, rate in pairs))
        for name in network.species
    }


@lru_cache(maxsize=64)
def jacobian(network: Network) -> Any:
    slopes = sympy.ImmutableMatrix(list(equations(network).values()))
    species = [sympy.Symbol(name) for name in network.species]
    # SymPy differentiates abs only for symbols that it knows to be real.
    real = {symbol: sympy.Dummy(real=True) for symbol in {*slopes.free_symbols, *species}}
    matrix = slopes.xreplace(real).jacobian([real[symbol] for symbol in species])
    return matrix.xreplace({dummy: symbol for symbol, dummy in real.items()})


def jacobian_at(system: System, state: NDArray, t: float) -> NDArray[np.float64]:
    counts = dict(zip(system.network.species, state.tolist(), strict=True))
    values = {
        sympy.Symbol(k): sympy.Float(v) for k, v in ({"t": t} | system.parameters | counts).items()
    }
    # powsimp turns the n B**n / B of a derivative into a power that is defined at B = 0.
    formula = jacobian(system.network).applyfunc(sympy.powsimp)
    try:
        matrix = np.array(formula.xreplace(values).evalf(), dtype=float)
    except (TypeError, ValueError, ZeroDivisionError):
        matrix = np.array([np.nan])
    if not np.isfinite(matrix).all():
        raise ValueError(f"The equations have no derivative at {system.in_words(state)}.")
    return matrix


def nullclines(network: Network) -> dict[str, list[Any]]:
    first, second = map(sympy.Symbol, network.species)
    lines: dict[str, list[Any]] = {}
    for name, slope in equations(network).items():
        top = sympy.numer(sympy.together(sympy.nsimplify(slope, rational=True)))
        factors = [part.as_base_exp()[0] for part in sympy.Mul.make_args(sympy.factor(top))]
        lines[name] = [_curve(part, first, second) for part in factors if part.has(first, second)]
    return lines


def _curve(factor: Any, first: Any, second: Any) -> Any:
    """factor = 0, solved for a species in which it is linear."""
    for unknown in (second, first):
        if (line := factor.as_poly(unknown)) and line.degree() == 1:
            slope, rest = line.all_coeffs()
            return sympy.Eq(unknown, sympy.factor(-rest / slope), evaluate=False)
    return sympy.Eq(factor, 0, evaluate=False)


def _number(value: float) -> Any:
    whole = value.is_integer() and abs(value) <= _LARGEST_EXACT
    return sympy.Integer(int(value)) if whole else sympy.Float(value)
