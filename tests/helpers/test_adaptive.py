"""The models' parameter sets, and the adaptive solver against SciPy and closed forms."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from numba import njit
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from predprey_helpers import SolverError, rk4
from predprey_helpers.models.lake import Lake
from predprey_helpers.models.saturating import HabitatLoss, SaturatingPredator
from predprey_helpers.models.three_species import ThreeSpecies
from predprey_helpers.models.volterra import ConversionParameters, VolterraParameters
from predprey_helpers.solvers.adaptive import derivatives, solve


def volterra(p, t, x, y):
    return [p.alpha * x - p.beta * x * y, p.delta * x * y - p.gamma * y]


def conversion(p, t, x, y):
    return [p.alpha * x - p.beta * x * y, p.delta * p.beta * x * y - p.gamma * y]


def three_species(p, t, *x):
    return x * (p.matrix @ np.subtract(1, x))


def saturating(p, t, x, y):
    k = p.capacity(t) if isinstance(p, HabitatLoss) else p.k
    meals = x * y / (1 + p.beta * x)
    return [p.g1 * x * (1 - x / k) - p.l12 * meals, p.g21 * meals - p.m2 * y]


def lake(p, t, x, y):
    h = p.delta * y * x**2 / (p.kappa**2 + x**2)
    return [x * (1 - x - p.alpha * y) - h, p.gamma * y * (1 - p.beta * x - y) - p.epsilon * h]


MODELS = [
    (VolterraParameters(), volterra, (400, 200)),
    (ConversionParameters(), conversion, (1, 2)),
    (ThreeSpecies(1.2), three_species, (0.9, 1.1, 1)),
    (SaturatingPredator(), saturating, (280, 170)),
    (HabitatLoss(t_star=15, a=0.3), saturating, (62, 35)),
    (Lake(epsilon=-0.01), lake, (0.5, 0.5)),
]
PARAMETER_SETS = [model for model, _, _ in MODELS]
BOTH_ROUTES = [VolterraParameters(), lambda t, x: volterra(VolterraParameters(), t, *x)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("model", "equations", "start"), MODELS)
def test_steps_dense_output_and_slopes_agree_with_scipy(model, equations, start, seed):
    rng = np.random.default_rng(seed)
    p = model._make(model * rng.uniform(0.9, 1.1, len(model)))
    reference = solve_ivp(
        lambda t, x: equations(p, t, *x),
        (0, 30),
        start,
        "LSODA",
        None,
        True,
        rtol=1e-12,
        atol=1e-14,
    ).sol
    solution, times = solve(p, start, 30), rng.uniform(0, 30, 50)
    assert (solution.ts[0], solution.ts[-1]) == (0, 30)
    assert_allclose(solution.states, reference(solution.ts).T, rtol=1e-6)
    assert_allclose(solution(times), reference(times).T, rtol=1e-6)
    expected = [equations(p, t, *x) for t, x in zip(times, solution(times), strict=True)]
    assert_allclose(derivatives(p, solution(times), times), expected, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("model", BOTH_ROUTES)
def test_exact_flow_of_unit_01(model):
    assert_allclose(solve(model, (400, 200), 50)(50), [355.640992, 137.342808], atol=2e-6, rtol=0)


@pytest.mark.parametrize("rtol", [1e-5, 1e-7, 1e-9, 1e-11])
def test_error_follows_the_tolerance(rtol):
    times = np.linspace(0, 10, 77)
    states = solve(SaturatingPredator(k=500), (5, 0), 10, rtol=rtol)(times)
    assert_allclose(states[:, 0], 500 / (1 + 99 * np.exp(-times)), rtol=10 * rtol)
    assert not states[:, 1].any()


def test_long_run_joins_its_slices_and_keeps_the_conserved_quantity():
    p = VolterraParameters()
    solution = solve(p, (400, 200), 5000, rtol=1e-11)
    assert len(solution.ts) > 10_000 and (np.diff(solution.ts) > 0).all()
    B, F = solution(np.linspace(0, 5000, 300_000)).T
    assert np.ptp(p.delta * B - p.gamma * np.log(B) + p.beta * F - p.alpha * np.log(F)) < 1e-7


@pytest.mark.parametrize("model", BOTH_ROUTES)
def test_shapes_of_dense_output_and_slopes(model):
    solution = solve(model, [400, 200], 1)
    for shape in ((), (0,), (1,), (4, 3)):
        assert solution(np.full(shape, 0.5)).shape == (*shape, 2)
        assert derivatives(model, np.ones((*shape, 2))).shape == (*shape, 2)
    assert_allclose(solution(solution.ts), solution.states, rtol=1e-14)
    assert_allclose(solution(1 + 1e-15), solution.states[-1], rtol=1e-14)
    assert_array_equal(solve(model, (4, 2), 0)([0, 0]), [[4, 2], [4, 2]])
    for outside in (-0.1, 1.1, np.nan):
        with pytest.raises(ValueError, match="between 0 and T=1"):
            solution([0.5, outside])


def test_own_function_may_change_its_argument_and_reuse_its_result():
    buffer = np.empty(1)

    def decay(t, x):
        x *= -1
        buffer[:] = x
        return buffer

    assert_allclose(solve(decay, 1, 3)(3), [np.exp(-3)], rtol=1e-8)


@pytest.mark.parametrize(
    ("model", "start", "when"),
    [(VolterraParameters(beta=0, delta=0), (1, 0), "t=70"), (lambda t, x: x**2, [0.5], "t=2")],
)
def test_blow_up_is_reported_with_its_time(model, start, when):
    with pytest.raises(SolverError, match=f"blows up near {when}"):
        solve(model, start, 1000)


@pytest.mark.parametrize("model", BOTH_ROUTES)
def test_step_cap_is_exact(model):
    steps = len(solve(model, (400, 200), 5).ts) - 1
    assert solve(model, (400, 200), 5, max_steps=steps).ts[-1] == 5
    with pytest.raises(SolverError, match=f"cap of {steps - 1} steps"):
        solve(model, (400, 200), 5, max_steps=steps - 1)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"model": Lake}, TypeError, r"write Lake\(\)"),
        ({"model": (1, 2)}, TypeError, "model must be"),
        ({"model": lambda t, x: [1]}, ValueError, "each of the 2 species"),
        ({"model": lambda t, x: None, "start": 1}, ValueError, "not None"),
        ({"model": lambda t, x: x * np.nan}, SolverError, "not finite at the start"),
        ({"start": (1, 1, 1)}, ValueError, "Lake has 2 species, but start has 3"),
        ({"start": (1, -1)}, ValueError, "negative"),
        ({"start": (1, np.nan)}, ValueError, "finite"),
        ({"start": "many"}, TypeError, "start must be numbers"),
        ({"T": -1}, ValueError, "T must"),
        ({"rtol": 1e-16}, ValueError, "rtol must be at least"),
        ({"atol": 0}, ValueError, "atol must"),
        ({"max_steps": 0}, ValueError, "max_steps must"),
    ],
)
def test_bad_input_is_named(changes, error, message):
    with pytest.raises(error, match=message):
        solve(**{"model": Lake(), "start": (1, 1), "T": 1} | changes)


@pytest.mark.parametrize("model", PARAMETER_SETS)
def test_parameter_sets_are_checked_tuples_of_floats(model):
    name = model._fields[0]
    changed = model.replace(**{name: 2})
    assert type(changed) is type(model) and changed == (2.0, *model[1:])
    assert type(changed[0]) is float
    assert pickle.loads(pickle.dumps(model)) == model
    for replace in (model.replace, model._replace):
        with pytest.raises(ValueError, match=f"{name} must be finite and at least 0"):
            replace(**{name: -1})
    with pytest.raises(TypeError, match="typo"):
        model.replace(typo=1)


def test_divisors_must_be_positive():
    for kind, name in ((SaturatingPredator, "k"), (HabitatLoss, "k2"), (Lake, "kappa")):
        with pytest.raises(ValueError, match=f"{name} must be finite and greater than 0"):
            kind(**{name: 0})


def test_parameter_sets_pass_into_compiled_code():
    assert njit(lambda p: p.kappa)(Lake()) == 0.1


def test_fixed_step_solvers_read_the_other_delta_rightly():
    p = ConversionParameters()
    _, x, y = rk4(p, 0.01, 10, 1, 2)
    assert_allclose((x[-1], y[-1]), solve(p, (1, 2), 10)(10), rtol=1e-7)


@pytest.mark.slow
def test_new_process_compiles_nothing_and_needs_no_scipy_solver():
    script = """
import sys
from predprey_helpers.models.lake import Lake
from predprey_helpers.solvers import _compiled_models as kernels
from predprey_helpers.solvers.adaptive import derivatives, solve
derivatives(Lake(), solve(Lake(), (1, 1), 1)([0.5]))
used = kernels.advance, kernels.fill_states, kernels.fill_slopes
print([len(kernel.stats.cache_hits) for kernel in used], "scipy.integrate" in sys.modules)
"""
    derivatives(Lake(), solve(Lake(), (1, 1), 1)([0.5]))
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == "[1, 1, 1] False"
