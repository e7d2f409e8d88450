"""Reading rates, and the messages for what cannot be read."""

import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
import sympy

from networks import EPIDEMIC, ISLAND, MEADOW
from predprey_helpers import Ecosystem, Event, EventWarning, derivatives
from predprey_helpers.ecosystems._summary import summary


def with_rate(rate, **values):
    return Ecosystem(Event("meal", rate, B=-1), Event("birth", "alpha*F", F=+1), alpha=2, **values)


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("B^2", "power with **"),
        ("B²", "power with **"),
        ("2B", "* is missing between 2 and B"),
        ("alpha B", "* is missing between alpha and B"),
        ("(1 - B)(1 - F)", "* is missing between ) and ("),
        ("alpha(1 - B)", "a * is missing"),
        ("alphaBF", "If you meant alpha*B*F"),
        ("alpah*B", "Did you mean alpha?"),
        ("b*F", "Did you mean B?"),
        ("K*B", "unknown name K"),
        ("p.alpha*B", "alpha for p.alpha"),
        ("np.exp(B)", "exp for np.exp"),
        ("0,5*B", "0.5"),
        ("B − F", "minus sign"),
        ("B × F", "product with *"),
        ("B if F else 0", "multiply by it"),
        ("B*F > 3", "needs brackets"),
        ("B*(t == 3)", "use an Intervention"),
        ("B*(t ≥ 3)", "Write <= or >="),
        ("B*(t >)", "missing after >"),
        ("B*(1 - F", "never closed"),
        ("B)", "never opened"),
        ("B*", "missing after *"),
        ("", "empty"),
        ("min(B)", "two arguments"),
        ("exp*B", "needs brackets"),
        ("1e999*B", "too large"),
        ("B+" * 200 + "B", "longer than"),
        ("__import__('os').getpid()", "not one of the functions"),
        ("B; F", 'It holds ";"'),
    ],
)
def test_bad_rate_names_its_event_and_the_cause(rate, cause):
    with pytest.raises(ValueError, match='"meal"') as raised:
        with_rate(rate)
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Event("birth", "B"), "changes no species"),
        (lambda: Event("birth", "B", F=0.6), "whole numbers"),
        (lambda: Event("birth", lambda B: B, B=1), "formula in quotes"),
        (lambda: Ecosystem(), "at least one"),
        (lambda: Ecosystem(list(ISLAND.events)), r"Put \* before"),
        (lambda: with_rate("B", B=100), "it is a species"),
        (lambda: with_rate("k*B", k=math.nan), "k must be finite"),
        (lambda: ISLAND.replace(Alpha=2), "Did you mean alpha"),
        (lambda: Ecosystem(*[Event("e", 1, B=1)] * 49), "48 events"),
        (lambda: Ecosystem(Event("e", 1, **{f"x{i}": 1 for i in range(17)})), "16 species"),
        (lambda: ISLAND.simulate([0.3, 5], [1]), "B in start must be a whole number"),
        (lambda: ISLAND.run([5], 1), r"2 species \(B, F\)"),
        (lambda: ISLAND.run({"B": 5}, 1), "must name B, F"),
        (lambda: ISLAND.extinction_times([5, 5], species="G"), "no species 'G'"),
        (lambda: EPIDEMIC.nullclines(), "two species"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()


def test_parameter_that_no_rate_uses_is_pointed_out():
    with pytest.warns(EventWarning, match="No rate uses K"):
        with_rate("B", K=3)


def test_every_name_is_the_students_own():
    values = {
        "Sa": 2,
        "E": 3,
        "N": 5,
        "lambda": 7,
        "pi": 11,
        "t": 13,
        "exp": 17,
        "self": 19,
        "µ": 23,
    }
    model = Ecosystem(Event("all", "S*I*" + "*".join(values), S=-1, I=+1), **values)
    assert model.rates([1, 1]) == math.prod(values.values())
    assert len(model.equations()["I"].free_symbols) == len(values) + 2
    assert model.jacobian_at([1, 1])[1, 0] == math.prod(values.values())


def random_rate(rng, depth):
    if not depth:
        return rng.choice(["B", "F", "alpha", "2", "0.5", "1e-1", "t", "pi"])
    a, b = random_rate(rng, depth - 1), random_rate(rng, rng.randrange(depth))
    forms = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "({})*({})", "-{} + {}", "min({}, {})"]
    forms += ["max({}, {})", "sin({}) - cos({})**2", "exp(-abs({}))*tanh({})", "2**-sin({})**2*{}"]
    forms += ["({} < {})", "(0.4 <= {} >= {})", "(1 - exp(-abs({})))*log(1 + abs({}))"]
    forms += ["sqrt(abs({}))/log(2 + abs({}))", "F**B**0.5 + {}*({})**3"]
    return rng.choice(forms).format(a, b)


def test_rates_mean_what_python_means_in_numpy_in_sympy_and_compiled():
    rng, point = random.Random(1), {"B": 1.7, "F": 2.9, "alpha": 0.83, "t": 0.37}
    rates = [random_rate(rng, 3) for _ in range(16)]
    expected = [eval(rate, vars(math) | point) for rate in rates]
    names = ["B", "F", *(f"x{i}" for i in range(14))]
    events = [Event(name, rate, **{name: 1}) for name, rate in zip(names, rates, strict=True)]
    model, state = Ecosystem(*events, alpha=0.83), [1.7, 2.9] + [0] * 14
    np.testing.assert_allclose(model(0.37, state), expected, rtol=1e-12)
    np.testing.assert_allclose(derivatives(model, state, 0.37), expected, rtol=1e-12)
    symbolic = [float(formula.subs(point)) for formula in model.equations().values()]
    np.testing.assert_allclose(symbolic, expected, rtol=1e-12)


def test_nothing_happens_where_there_is_nobody_and_rounding_makes_no_negative_rate():
    assert with_rate("B*F/(B + F)").rates([0, 0]).tolist() == [0, 0]
    assert with_rate("1 - B*0.1/0.3").rates([3, 0])[0] == 0


def test_formulas_are_those_worked_by_hand():
    B, F, alpha, beta, delta, gamma, K, h, epsilon = sympy.symbols(
        "B F alpha beta delta gamma K h epsilon"
    )
    assert ISLAND.species == ("B", "F")
    assert ISLAND.jacobian() == sympy.Matrix(
        [[alpha - beta * F, -beta * B], [delta * F, delta * B - gamma]]
    )
    lines = MEADOW.nullclines()
    assert [(line.lhs, line.rhs == 0) for line in lines["B"]] == [(B, True), (F, False)]
    assert (lines["B"][1].rhs - alpha * (1 - B / K) * (1 + beta * h * B) / beta).simplify() == 0
    assert (lines["F"][1].rhs - gamma / (beta * (epsilon - gamma * h))).simplify() == 0


def test_display_keeps_the_rates_as_they_were_typed():
    text = summary(MEADOW._system)
    assert r"\alpha\,B - \dfrac{\alpha\,{B}^{2}}{K} - \dfrac{\beta\,B\,F}{1 + \beta\,h\,B}" in text
    assert r"- \left(B - \left(F + 1\right)\right)" in summary(with_rate("B - (F + 1)")._system)


def test_replace_leaves_the_original_and_a_copy_survives_pickling():
    changed = pickle.loads(pickle.dumps(ISLAND.replace(alpha=2)))
    assert (ISLAND.parameters["alpha"], changed.parameters["alpha"]) == (1, 2)
    assert changed.replace(alpha=1) == ISLAND == eval(repr(ISLAND)) != changed


def test_sympy_is_not_imported_until_it_is_needed():
    script = (
        "import sys; from predprey_helpers import *\n"
        "Ecosystem(Event('death', 'X', X=-1)).rates([1]); print('sympy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize("name", ["खरगोश", "กระต่าย", "lambda", "x_1"])
def test_any_word_can_be_a_name_and_be_pasted_back(name):
    as_species = Ecosystem(Event("dies", f"2*{name}", **{name: -1}))
    as_parameter = Ecosystem(Event("born", f"{name}*X", X=+1), **{name: 2})
    for model in (as_species, as_parameter):
        assert model.rates([3]) == 6 and eval(repr(model)) == model


def test_false_comparison_switches_off_a_product_that_overflows():
    model = with_rate("B*(t > 5)*exp(1000*(5 - t))")
    assert model.rates([[2, 0]] * 2, [0, 5.001])[:, 0] == pytest.approx([0, 2 / math.e])
    assert r"\left[t \gt 5\right]" in summary(model._system)
