"""Unit 08: the reference values of the chaos, and controls for the causes that it names."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import brentq

from notebooks import model_solutions
from predprey_helpers.analysis.chaos import bifurcation_diagram, lyapunov_exponents
from predprey_helpers.analysis.cycles import peaks
from predprey_helpers.analysis.equilibria import equilibria
from predprey_helpers.explorers.chaos import forecast_horizon, route_to_chaos
from predprey_helpers.models.three_species import ThreeSpecies
from predprey_helpers.solvers.adaptive import solve

START = np.array([0.9, 1.1, 1.0])
PEAKS = {1.2: [1.594], 1.32: [1.555, 1.734], 1.387: [1.402, 1.531, 1.768, 1.817]}


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("08_chaos")


def lesson_peaks(lesson, a):
    ts, states = lesson["long_run"](a, T=4000)
    return lesson["peak_heights"](ts, states[:, 0], 3000)


def test_lesson_equations_are_the_compiled_ones(lesson):
    A = np.array([[0.5, 0.5, 0.1], [-0.5, -0.1, 0.1], [1.5, 0.1, 0.1]])
    own = solve(lambda t, x: lesson["community_rates"](A, x), START, 50, rtol=1e-11)
    assert_allclose(own(50), solve(ThreeSpecies(1.5), START, 50, rtol=1e-11)(50), rtol=1e-7)


def test_spiral_into_the_fixed_point(lesson):
    (point,) = equilibria(ThreeSpecies(0.75), [(0.5, 2)] * 3)
    assert point.kind == "stable spiral"
    run = solve(ThreeSpecies(0.75), START, 2000)
    assert_allclose([point.state, run(2000), lesson["long_run"](0.75)[1][-1]], 1, atol=1e-7)
    assert len(peaks(run, after=1000).ts) == 0


def test_stability_is_lost_at_0_955(lesson):
    for growth in (
        lambda a: equilibria(ThreeSpecies(a), [(0.5, 2)] * 3)[0].eigenvalues[0].real,
        lambda a: lesson["nudge_growth_rate"](ThreeSpecies(a).matrix),
    ):
        hopf = brentq(growth, 0.75, 1.2, xtol=1e-9)
        assert round(hopf, 3) == 0.955
        assert hopf == pytest.approx(21 / 22, abs=1e-7)


@pytest.mark.parametrize(("a", "expected"), PEAKS.items())
def test_periods_and_peaks(lesson, a, expected):
    diagram = bifurcation_diagram(ThreeSpecies, [a], START, transient=3000)
    assert np.unique(diagram.heights.round(3)).tolist() == expected
    heights = lesson_peaks(lesson, a)
    assert lesson["cycle_length"](heights, 0.001) == len(expected)
    # The lesson samples every 0.1, which can miss the top of a peak by 1e-4.
    assert_allclose(np.sort(heights[: len(expected)]), expected, atol=6e-4, rtol=0)


def test_chaos_never_repeats(lesson):
    for heights in lesson_peaks(lesson, 1.5), bifurcation_diagram(ThreeSpecies, [1.5], START)[1]:
        assert len(heights) > 40 and lesson["cycle_length"](heights, 0.001) == 0


@pytest.mark.parametrize(
    ("a", "expected", "within"),
    [(0.75, -0.033, 5e-4), (1.2, 0, 1e-3), (1.32, 0, 1e-3), (1.387, 0, 1e-3), (1.5, 0.03, 0.008)],
)
def test_largest_exponents(lesson, a, expected, within):
    library = lyapunov_exponents(ThreeSpecies(a), START, T=10_000)[0]
    assert_allclose([library, lesson["exponent_at"](a)], expected, atol=within, rtol=0)


def test_twins_part_at_about_that_rate(lesson):
    assert lesson["divergence_rate"](*lesson["twins"](1.5), 0.01) == pytest.approx(0.03, abs=0.003)


@pytest.mark.parametrize(("fork", "period"), [(1.2984, 2), (1.3734, 4), (1.3899, 8), (1.3935, 16)])
def test_forks_in_the_lesson_table(lesson, fork, period):
    for a, expected in ((fork - 1e-4, period // 2), (fork + 1e-4, period)):
        heights = peaks(solve(ThreeSpecies(a), START, 200_000), after=198_000).heights
        assert lesson["cycle_length"](heights, 1e-4) == expected


@pytest.mark.parametrize("a", [1.443, 1.56])
def test_windows_of_period_3(lesson, a):
    assert lesson["cycle_length"](lesson_peaks(lesson, a), 0.001) == 3


@pytest.mark.slow
def test_explorer_tells_the_windows_from_chaos():
    explorer = route_to_chaos()
    found = {
        a: int(re.search(r"(\d+) different heights", explorer.render(a=a)[1])[1])
        for a in (1.42, 1.443, 1.5, 1.56)
    }
    assert found[1.443] == found[1.56] == 3
    assert min(found[1.42], found[1.5]) > 10


@pytest.mark.slow
def test_explorers_say_what_they_show():
    assert "come to rest" in route_to_chaos().picture(a=0.9)
    assert "peaks from 1.56 to 1.73" in route_to_chaos().picture(a=1.32)
    assert "stays small" in forecast_horizon().picture(a=1.2)
    assert "passes 0.1 at t = 101" in forecast_horizon().picture()


@pytest.mark.parametrize(
    ("hold", "growth", "cycles"), [(0.25, 0, False), (0, 0.25, True), (0.25, 0.25, True)]
)
def test_the_rivals_growth_makes_the_cycle_and_the_preys_hold_does_not(hold, growth, cycles):
    A, r = ThreeSpecies(0.75 + hold).matrix, np.array([1.1, -0.5, 0.95 + growth])
    late = solve(lambda t, x: x * (r - A @ x), START, 400)(np.linspace(360, 400, 100))
    assert np.ptp(late[:, 0]) > 0.3 if cycles else np.ptp(late[:, 0]) < 1e-6


def test_each_chaotic_peak_fixes_the_next():
    heights = peaks(solve(ThreeSpecies(1.5), START, 10_000), after=1000).heights
    next_peaks = heights[1:][np.argsort(heights[:-1])]
    assert len(heights) == approx(450, abs=15)
    assert np.abs(np.diff(next_peaks)).mean() < 0.05 * heights.std()


@pytest.mark.parametrize(("error", "horizon"), [(1e-3, 100), (1e-6, 340), (1e-8, 500)])
def test_horizons(error, horizon):
    ts = np.linspace(0, 600, 1201)
    first, second = (
        solve(ThreeSpecies(1.5), START + [e, 0, 0], 600, rtol=1e-12)(ts) for e in (0, error)
    )
    assert ts[np.argmax(np.linalg.norm(first - second, axis=1) > 0.1)] == approx(horizon, abs=10)


def test_a_harvest_of_predators_calms_the_chaos_and_then_kills_the_rival():
    harvested, A = model_solutions("08_chaos")["harvested_community"], ThreeSpecies(1.5).matrix

    def growth(effort, species):
        return harvested(A, effort * np.eye(3)[species])[1]

    def end(effort):
        return solve(lambda t, x: x * (A @ (1 - x) - [0, effort, 0]), START, 600)(600)

    assert brentq(growth, 0, 0.1, args=(1,)) == approx(0.056, abs=5e-4)
    assert brentq(growth, 0, 0.4, args=(2,)) == approx(0.24, abs=5e-3)
    assert min(growth(effort, 0) for effort in np.linspace(0, 0.5, 50)) > 0
    assert end(0.08) == approx(harvested(A, np.array([0, 0.08, 0]))[0], abs=1e-6)
    assert end(0.08)[1] > 1 and end(0.168)[2] < 1e-6
