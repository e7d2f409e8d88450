"""An ecosystem's events, equations and parameters as Markdown, for a notebook.

Rates keep the order in which they were typed. SymPy would sort their factors.
"""

import re

from sympy import Symbol, latex

from ._network import Network, System
from ._parsing import COMPARISONS, Formula, Operation

_SUM, _PRODUCT, _POWER, _SINGLE = range(4)  # how tightly a formula holds together
_STRENGTHS = {"+": _SUM, "-": _SUM, "negative": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}
_SIGNS = {"<": r"\lt", "<=": r"\le", ">": r"\gt", ">=": r"\ge"}
_PATTERNS = {
    "/": r"\dfrac{{{0}}}{{{1}}}",
    "sqrt": r"\sqrt{{{0}}}",
    "abs": r"\left\vert {0} \right\vert",  # a plain bar would end a cell of the table
}


def summary(system: System) -> str:
    network = system.network
    lines = ["| Event | Rate | Change |", "|:--|:--|:--|"]
    for event, formula in zip(network.events, network.formulas, strict=True):
        changes = ", ".join(
            rf"${_latex(name)} \to {_latex(name)} {n:+}$" for name, n in event.changes.items()
        )
        lines.append(f"| {_escaped(event.name)} | ${_latex(formula)}$ | {changes} |")
    for one, new, at in zip(network.interventions, network.new_values, network.times, strict=True):
        times = list(map(_latex, at))
        times = times if len(times) < 6 else [*times[:3], r"\ldots", times[-1]]
        changes = ", ".join(rf"${_latex(name)} \to {_latex(x)}$" for name, x in new.items())
        lines.append(f"| {_escaped(one.name)} | at $t = {', '.join(times)}$ | {changes} |")
    equations = [rf"\frac{{d{_latex(s)}}}{{dt}} &= {_slope(network, s)}" for s in network.species]
    lines += [
        "",
        "$$",
        r"\begin{aligned}",
        " \\\\[1ex]\n".join(equations),
        r"\end{aligned}",
        "$$",
        "",
    ]
    if values := [f"${_latex(name)} = {_latex(x)}$" for name, x in system.parameters.items()]:
        lines.append(f"with {', '.join(values)}.")
    return "\n".join(lines)


def _escaped(name: str) -> str:
    return re.sub(r"[^\w ]|_", lambda mark: f"&#{ord(mark[0])};", name)


def _slope(network: Network, species: str) -> str:
    """A term for each event, in the order of the table."""
    terms = []
    for event, formula in zip(network.events, network.formulas, strict=True):
        if change := event.changes.get(species):
            term = formula if abs(change) == 1 else Operation("*", (float(abs(change)), formula))
            terms.append(f"{'+' if change > 0 else '-'} {_latex(term, _PRODUCT)}")
    return " ".join(terms).removeprefix("+ ") or "0"


def _latex(formula: Formula, needed: int = _SUM) -> str:
    if isinstance(formula, str):
        return str(latex(Symbol(formula))).replace(r"\epsilon", r"\varepsilon")  # as in lessons
    if not isinstance(formula, Operation):
        return f"{formula:.12g}".replace("e", r"\text{e}")
    operator, first, last = formula.operator, formula.operands[0], formula.operands[-1]
    if operator in ("+", "-"):
        text = f"{_latex(first)} {operator} {_latex(last, _PRODUCT)}"
    elif operator == "negative":
        text = f"-{_latex(first, _PRODUCT)}"
    elif operator == "*":
        right = _latex(last, _PRODUCT)
        text = _latex(first, _PRODUCT) + (r" \cdot " if right[0].isdigit() else r"\,") + right
    elif operator == "**":
        text = f"{{{_latex(first, _SINGLE)}}}^{{{_latex(last)}}}"
    elif operator in COMPARISONS:
        text = rf"\left[{_latex(first)} {_SIGNS[operator]} {_latex(last)}\right]"
    elif operator in _PATTERNS:
        text = _PATTERNS[operator].format(*map(_latex, formula.operands))
    else:
        text = rf"\{operator}\left({', '.join(map(_latex, formula.operands))}\right)"
    return rf"\left({text}\right)" if _STRENGTHS.get(operator, _SINGLE) < needed else text
