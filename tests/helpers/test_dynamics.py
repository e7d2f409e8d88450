"""Equilibria, peaks, limit cycles, bifurcation diagrams and Lyapunov exponents."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from predprey_helpers import SolverError, VolterraParameters
from predprey_helpers.analysis.chaos import bifurcation_diagram, lyapunov_exponents
from predprey_helpers.analysis.cycles import NoCycleError, limit_cycle, peaks
from predprey_helpers.analysis.equilibria import equilibria
from predprey_helpers.models.lake import Lake
from predprey_helpers.models.saturating import HabitatLoss, SaturatingPredator
from predprey_helpers.models.three_species import ThreeSpecies
from predprey_helpers.solvers.adaptive import solve

START = (0.9, 1.1, 1.0)


def hopf(mu):
    """Settles on a circle of radius sqrt(mu) and period pi about (2, 2), or on its centre."""

    def f(t, x):
        z = complex(*(x - 2))
        change = z * (mu + 2j - abs(z) ** 2)
        return change.real, change.imag

    return f


@pytest.mark.parametrize("seed", range(10))
def test_volterra_has_a_saddle_and_a_centre_in_any_box(seed):
    rng = np.random.default_rng(seed)
    p = VolterraParameters(*10 ** rng.uniform([-1, -4, -4, -1], [1, 0, 0, 1]))
    point = np.array([p.gamma / p.delta, p.alpha / p.beta])
    empty, living = equilibria(p, [(0, x * 10 ** rng.uniform(0.1, 2)) for x in point])
    assert (empty.state.tolist(), empty.kind, empty.stable) == ([0, 0], "saddle", False)
    assert (living.kind, living.stable) == ("centre", False)
    assert_allclose(living.state, point, rtol=1e-9)
    assert_allclose(sorted(living.eigenvalues.imag), np.sqrt(p.alpha * p.gamma) * np.array([-1, 1]))


def test_three_species_have_an_equilibrium_for_each_set_of_survivors():
    A, expected = ThreeSpecies().matrix, []
    for alive in np.array(list(np.ndindex(2, 2, 2)), dtype=bool):
        expected.append(np.zeros(3))
        expected[-1][alive] = np.linalg.solve(A[alive][:, alive], A.sum(axis=1)[alive])
    found = equilibria(ThreeSpecies(), [(0, 20)] * 3)
    assert_allclose([e.state for e in found], sorted(map(list, expected)), atol=1e-9)


def test_lake_has_two_stable_states_and_a_saddle_between():
    found = equilibria(Lake(), [(0.01, 1), (0.01, 1)])
    assert [e.kind for e in found] == ["stable node", "saddle", "stable node"]
    expected = [(0.04864, 0.95613), (0.23422, 0.78878), (0.71133, 0.35931)]
    assert_allclose([e.state for e in found], expected, atol=5e-6)


@pytest.mark.parametrize(
    ("f", "species", "kinds"),
    [
        (hopf(-1), 2, ["stable spiral"]),
        (hopf(0.5), 2, ["unstable spiral"]),
        (lambda t, x: x * (x - 1) * (3 - x), 1, ["stable node", "unstable node", "stable node"]),
        (lambda t, x: -(x**2), 1, ["degenerate"]),
        (lambda t, x: 1 + x**2, 1, []),
        (lambda t, x: [1.0], 1, []),
    ],
)
def test_equilibria_of_own_models(f, species, kinds):
    assert [e.kind for e in equilibria(f, [(0, 4)] * species, guesses=20)] == kinds


def test_line_of_equilibria_is_refused():
    with pytest.raises(ValueError, match="not separate points"):
        equilibria(VolterraParameters(alpha=0), [(0, 500), (0, 500)])


def test_peaks_of_a_damped_wave():
    solution = solve(lambda t, x: [x[1], -0.2 * x[1] - 1.01 * x[0]], (0, 1), 30)
    times = np.arctan(10) + 2 * np.pi * np.arange(5)  # x = exp(-t / 10) sin(t)
    assert_allclose(peaks(solution), (times, np.exp(-times / 10) * np.sin(times)), rtol=1e-7)
    assert_allclose(peaks(solution, after=times[1] + 1e-3).ts, times[2:], rtol=1e-7)
    assert len(peaks(solution, 1, after=40).ts) == 0


def test_limit_cycle_of_an_own_model():
    period, solution = limit_cycle(hopf(0.49), (2.1, 2))
    assert period == pytest.approx(np.pi, rel=1e-8)
    assert_allclose(solution([0, period / 4, period]), [(2.7, 2), (2, 2.7), (2.7, 2)], atol=1e-7)


@pytest.mark.parametrize(("a", "loops"), [(1.2, 1), (1.29, 1), (1.32, 2), (1.387, 4), (1.56, 3)])
def test_limit_cycle_closes_after_all_of_its_loops_and_no_more(a, loops):
    period, solution = limit_cycle(ThreeSpecies(a), START)
    assert_allclose(solution(period), solution(0), rtol=1e-6)
    onward = solve(ThreeSpecies(a), solution(1), period)
    assert len(peaks(onward).ts) == loops


@pytest.mark.parametrize(
    ("model", "start", "message"),
    [
        (SaturatingPredator(k=500), (280, 170), r"rest at \(200, 120\)"),
        (Lake(), (0, 0), "comes to rest"),
        (VolterraParameters(), (400, 200), "neutral cycle"),
        (ThreeSpecies(1.5), START, "may be chaotic"),
    ],
)
def test_absence_of_a_limit_cycle_is_explained(model, start, message):
    with pytest.raises(NoCycleError, match=message):
        limit_cycle(model, start, max_time=20_000)


def test_bifurcation_diagram_of_an_own_model():
    values, heights = bifurcation_diagram(hopf, [-1, 0.25, 1], (3, 2), transient=40, T=10)
    assert set(values) == {-1, 0.25, 1}
    assert_allclose(heights, 2 + np.sqrt(np.maximum(values, 0)), atol=1e-6)


def test_exponents_at_rest_are_the_eigenvalues_even_where_species_are_extinct():
    found = lyapunov_exponents(ThreeSpecies(1.5), (0, 0, 17), transient=0, T=1000)
    assert_allclose(found, [-0.6, -1.7, -2.2], atol=0.01)


def test_exponents_of_an_own_cycle():
    found = lyapunov_exponents(hopf(0.5), (3, 2), transient=20, T=40)
    assert_allclose(found, [0, -1], atol=0.05)


def test_exponents_sum_to_the_mean_divergence():
    # Every population averages 1, and its growth per head 0, so this is minus the trace of A.
    assert lyapunov_exponents(ThreeSpecies(1.5), START).sum() == pytest.approx(-0.5, abs=0.003)


@pytest.mark.slow
def test_exponents_of_the_lorenz_system():
    def lorenz(t, s):
        x, y, z = s
        return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z

    found = lyapunov_exponents(lorenz, (1, 1, 20), transient=20, T=100)
    assert_allclose(found, [0.906, 0, -14.572], atol=0.15)
    assert found.sum() == pytest.approx(-41 / 3, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: equilibria(Lake(), [(1, 0), (0, 1)]), ValueError, "low first"),
        (lambda: equilibria(Lake(), [(0, 1)]), ValueError, "Lake has 2 species"),
        (lambda: equilibria(HabitatLoss(), [(0, 1)] * 2), ValueError, "changes with time"),
        (lambda: limit_cycle(HabitatLoss(), (1, 1)), ValueError, "changes with time"),
        (lambda: lyapunov_exponents(Lake(), (1, 1), T=0), ValueError, "T must"),
        (lambda: peaks([1, 2, 1]), TypeError, "what solve returns"),
        (lambda: peaks(solve(Lake(), (1, 1), 1), 2), ValueError, "from 0 to 1"),
        (lambda: bifurcation_diagram(ThreeSpecies(), [1], START), TypeError, "make_model must"),
        (lambda: bifurcation_diagram(ThreeSpecies, [], START), ValueError, "one or more"),
        (
            lambda: bifurcation_diagram(lambda r: lambda t, x: r * x**2, [3], [1]),
            SolverError,
            "At the value 3",
        ),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
