"""Envelopes and sensitivity functions, against the closed form of logistic growth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from predprey_helpers import SolverError, envelope, local_sensitivity, parameter_grid
from predprey_helpers.models.volterra import ConversionParameters

TIMES = np.linspace(0, 8, 17)
P = ConversionParameters()


def logistic(r, K):
    return lambda t, x: r * x * (1 - x / K)


def exact(r, K):
    return (K / (1 + (K - 1) * np.exp(-r * TIMES)))[:, None]


def test_envelope_of_an_own_model():
    found = envelope(logistic, parameter_grid(r=[0.5, 1], K=(10, 20, 40)), [1], TIMES)
    runs = np.array([exact(r, K) for r in (0.5, 1) for K in (10, 20, 40)])
    assert_allclose(found.runs, runs, rtol=1e-7)
    assert_allclose((found.low, found.high), (exact(0.5, 10), exact(1, 40)), rtol=1e-7)
    assert_allclose((found.mean, found.sd), (runs.mean(0), runs.std(0)), atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("relative", [False, True])
def test_sensitivity_functions_of_an_own_model(seed, relative):
    r, K = np.random.default_rng(seed).uniform([0.3, 5], [2, 500])
    found = local_sensitivity(logistic, {"r": r, "K": K}, [1], TIMES, relative=relative)
    x, t = exact(r, K), TIMES[:, None]
    scale = x if relative else 1
    assert_allclose(found.states, x, rtol=1e-9)
    by_r, by_K = r * t * x * (1 - x / K), x**2 / K * (1 - np.exp(-r * t))
    assert_allclose(found.functions["r"], by_r / scale, rtol=1e-5, atol=1e-5)
    assert_allclose(found.functions["K"], by_K / scale, rtol=1e-5, atol=1e-5)


def test_summary_of_exponential_growth():
    decay = local_sensitivity(lambda r: lambda t, x: r * x, {"r": -1}, [1], [0, 3, 4])  # S = r t
    assert_allclose(decay.summary()["r"], (7 / 3, 5 / 3, 5 / 3**0.5, -7 / 3, -4, 0), atol=1e-6)


def test_scaling_all_rates_is_scaling_time():
    S = local_sensitivity(P.replace, P._asdict(), (1, 2), TIMES)
    x, y = S.states.T
    per_head = np.column_stack([P.alpha - P.beta * y, P.delta * P.beta * x - P.gamma])
    together = sum(S.functions[name] for name in ("alpha", "beta", "gamma"))
    assert_allclose(together, TIMES[:, None] * per_head, atol=1e-6)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: parameter_grid(), ValueError, "one or more values"),
        (lambda: parameter_grid(alpha=[1, np.nan]), ValueError, "alpha must be finite"),
        (lambda: parameter_grid(**dict.fromkeys("abcdef", range(99))), ValueError, "GB of memory"),
        (lambda: envelope(P.replace, {"alpha": [1]}, (1, 2), TIMES), ValueError, "dicts"),
        (lambda: envelope(P, [{"alpha": 1}], (1, 2), TIMES), TypeError, "p.replace"),
        (lambda: envelope(lambda r: r, [{"r": 1}], [1], TIMES), TypeError, "must return"),
        (lambda: envelope(P.replace, [{}], (1, 2), [-1, 1]), ValueError, "times must"),
        (lambda: envelope(logistic, [{"r": 1, "K": -1}], [1], TIMES), SolverError, "'K': -1"),
        (lambda: local_sensitivity(P.replace, P, (1, 2), TIMES), ValueError, "must be a dict"),
        (lambda: local_sensitivity(P.replace, {"beta": 1}, (1, 0), TIMES), ValueError, "is 0 at"),
        (
            lambda: local_sensitivity(P.replace, {"beta": 1}, (1, 2), [1], step=1),
            ValueError,
            "step",
        ),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
