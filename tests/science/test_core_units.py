"""The reference values of units 01 to 06, from the helpers and from the model solutions."""

from functools import cache

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

import notebooks
from predprey_helpers import (
    GridRules,
    VolterraParameters,
    euler,
    extinction_times,
    gillespie,
    mean_extinction_time,
    rk4,
    run_grid,
)

model = cache(notebooks.model_solutions)
P = VolterraParameters(alpha=1.0, beta=0.005, delta=0.003, gamma=0.6)
BALANCED = P.replace(delta=0.001)
FRAGILE = VolterraParameters(alpha=1.0, beta=0.008, delta=0.002, gamma=0.3)


def test_euler_run_and_its_drift():
    lesson = model("01_euler")
    for solver in (euler, lesson["run_predator_prey"]):
        ts, B, F = solver(P, 0.001, 50, 400, 200)
        assert (len(ts), ts[-1]) == (50_001, 50)
        assert (B[-1], F[-1]) == pytest.approx((354.262431, 134.273080), abs=1e-6)
        V = lesson["conserved_quantity"](P, B, F)
        assert (V[0], V[-1]) == pytest.approx((-6.693196, -6.687746), abs=1e-6)
    assert lesson["rates_of_change"](P, 400, 200) == (0, 120)


def test_runge_kutta_reaches_the_exact_flow():
    state = 400, 200
    for _ in range(10_000):
        state = model("01_euler")["rk4_step"](P, 0.005, *state)
    for end in (state, np.array(rk4(P, 0.005, 50, 400, 200))[1:, -1]):
        assert end == pytest.approx((355.640992, 137.342808), abs=1e-6)


def test_fewest_bunnies():
    starts = [50, 100, 200, 400, 600, 800, 1000, 1200, 1600]
    expected = [5.0525, 22.7822, 78.0396, 80.1206, 28.5451, 8.6990, 2.4022, 0.5968, 0.0316]
    found = model("01_euler")["fewest_bunnies"](P, 0.001, 50, starts)
    assert found == pytest.approx(expected, abs=5e-5)


def test_search_for_the_fixed_point():
    lesson = model("02_fixed_points")
    deviation = lesson["get_deviation"]
    assert deviation([500, 150]) == pytest.approx(167.64, abs=0.005)
    for guess in ([400, 200], [100, 100]):
        assert lesson["minimise_deviation"](deviation, guess) == pytest.approx((600, 200), abs=1e-3)
        assert not minimize(deviation, guess).success
    assert lesson["minimise_deviation"](deviation, [50, 50]) == pytest.approx((2240, 361), rel=0.01)


def test_fixed_point_by_hand():
    lesson = model("02_fixed_points")
    eigenvalues = np.linalg.eigvals(lesson["jacobian"](BALANCED, *lesson["fixed_point"](BALANCED)))
    assert sorted(eigenvalues, key=np.imag) == pytest.approx([-1j * 0.6**0.5, 1j * 0.6**0.5])
    assert lesson["small_orbit_period"](BALANCED) == pytest.approx(8.1116, abs=5e-5)
    ts, B, _ = rk4(BALANCED, 0.001, 100, 601, 200)
    assert lesson["measure_period"](ts, B) == pytest.approx(8.1116, abs=2e-4)
    flake = VolterraParameters(alpha=3.029850, beta=4.094132, delta=1.967217, gamma=2.295942)
    assert lesson["fixed_point"](flake) == pytest.approx((1.1671, 0.740047), abs=5e-6)
    misread = flake.replace(delta=flake.gamma, gamma=flake.delta)
    assert lesson["fixed_point"](misread) == pytest.approx((0.8568, 0.7400), abs=5e-5)


def test_both_waits_are_exponential():
    lesson = model("03_poisson")
    np.random.seed(1)
    stepped = [lesson["time_of_first_bunny"](1, 0.001) for _ in range(1000)]
    direct = [lesson["time_of_first_bunny2"](1) for _ in range(10_000)]
    assert min(stats.kstest(waits, "expon").pvalue for waits in (stepped, direct)) > 0.01


def endings(p, T, starts):
    """The last time, bunnies and foxes, and the number of events, of a run from each start."""
    paths = (gillespie(p, T, *start, rng=seed) for seed, start in enumerate(starts))
    return np.array([(ts[-1], B[-1], F[-1], len(ts) - 1) for ts, B, F in paths]).T


@pytest.mark.slow
def test_share_of_runs_that_lose_a_species():
    _, B, F, _ = endings(P, 50, [(100, 50)] * 4000)
    assert np.mean(B * F == 0) == pytest.approx(0.38, abs=0.025)
    t, B, F, events = endings(BALANCED, 1000, [(600, 200)] * 300)
    assert np.mean(B * F == 0) == pytest.approx(0.97, abs=0.03)
    assert np.median(t) == pytest.approx(290, rel=0.12)
    assert events.mean() == pytest.approx(500_000, rel=0.12)


@pytest.mark.slow
def test_mean_extinction_times():
    starts = np.arange(20, 601)
    exact = dict(zip(starts, mean_extinction_time(FRAGILE, starts, starts), strict=True))
    assert [round(exact[n], 1) for n in (20, 60, 130, 300)] == [17.0, 93.6, 151.3, 50.4]
    assert max(exact, key=exact.get) == 130
    assert exact[600] == pytest.approx(1.87, abs=2 * 0.03)
    for start in (20, 60, 130, 300, 600):
        times = extinction_times(FRAGILE, start, start, 600, rng=start)
        assert times.mean() == pytest.approx(exact[start], abs=4 * stats.sem(times))


@pytest.mark.slow
def test_the_sweeps_size_and_which_species_goes_first():
    _, B, _, events = endings(FRAGILE, np.inf, [(start, start) for start in range(20, 600)])
    assert events.sum() == pytest.approx(12.7e6, rel=0.15)
    assert np.mean(B == 0) > 0.99


@pytest.mark.slow
def test_default_grid_gives_one_boom_and_bust():
    runs = [run_grid(GridRules(), 700, seed, keep_frames=False) for seed in range(40)]
    ends = [run.ts[-1] for run in runs if run.ending == "foxes extinct"]
    assert len(ends) > 20
    assert np.median(ends) == pytest.approx(410, rel=0.1)
