"""Unit 09: the reference values of the sensitivities, and controls for the causes that it names."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from notebooks import model_solutions
from predprey_helpers import VolterraParameters, envelope, local_sensitivity, parameter_grid
from predprey_helpers.analysis.cycles import peaks
from predprey_helpers.explorers.sensitivity import phase_gap, ranking_by_horizon, uncertain_rates
from predprey_helpers.models.volterra import ConversionParameters
from predprey_helpers.solvers.adaptive import solve

P, START, TIMES = ConversionParameters(), (1, 2), np.arange(201) / 4
CORNERS = {  # x(0.5), x(1), y(0.5), y(1)
    (0.75, 0.15): (1.257816, 1.593955, 1.887527, 1.801214),
    (0.75, 0.25): (1.138026, 1.304152, 1.934448, 1.888886),
    (1.25, 0.15): (1.614633, 2.621382, 1.898805, 1.857278),
    (1.25, 0.25): (1.460200, 2.136176, 1.952453, 1.974200),
}
LOCAL = {  # the prey at t = 1 and t = 2
    "alpha": (1.482613, 2.690709),
    "beta": (-0.4145623, -0.9662958),
    "delta": (-0.02898335, -0.20971554),
    "gamma": (0.03862832, 0.16551220),
}
SUMMARY = {  # L1, L2, rms, mean, min, max
    "alpha": (6.5, 0.56, 11.24, 2.2, -35, 44),
    "beta": (8.3, 0.63, 12.55, -4.1, -56, 33),
    "delta": (2.5, 0.21, 4.25, -1.1, -19, 11),
    "gamma": (10.8, 0.91, 18.25, -0.1, -78, 74),
}
GUESS = ConversionParameters()
ALPHAS = np.linspace(0.75, 1.25, 4)


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("09_sensitivity")


def test_corners_of_the_grid(lesson):
    alphas, betas = (0.75, 1.25), (0.15, 0.25)
    runs = envelope(P.replace, parameter_grid(alpha=alphas, beta=betas), START, [0.5, 1]).runs
    own = [
        lesson["grid_of_runs"](lesson[s], alphas, betas)[:, [2, 4]] for s in ("prey", "predators")
    ]
    for found in runs.transpose(0, 2, 1).reshape(4, 4), np.hstack(own):
        assert_allclose(found, list(CORNERS.values()), atol=1e-5, rtol=0)


@pytest.mark.parametrize("betas", [np.linspace(0.15, 0.25, 10), [0.15]])
def test_lesson_envelopes_are_the_helpers(lesson, betas):
    alphas = np.linspace(0.75, 1.25, 10)
    found = envelope(P.replace, parameter_grid(alpha=alphas, beta=betas), START, TIMES)
    own = lesson["envelope_bands"](lesson["grid_of_runs"](lesson["prey"], alphas, betas))
    assert_allclose(own, np.array([found.low, found.high, found.mean, found.sd])[..., 0], atol=1e-5)
    assert (found.mean - found.sd).min() < 0 < found.low.min()


@pytest.mark.parametrize(("name", "expected"), LOCAL.items())
def test_local_sensitivities(lesson, name, expected):
    p = P.replace(alpha=1.5)
    found = local_sensitivity(p.replace, p._asdict(), START, [1, 2]).functions[name]
    assert_allclose(found[:, 0], expected, atol=3e-5, rtol=0)
    own = lesson["sensitivity_function"](lesson["populations"], p, name, True)
    assert_allclose(own[[4, 8], 0], expected, atol=3e-5, rtol=0)


@pytest.mark.parametrize(("name", "expected"), SUMMARY.items())
def test_summary(lesson, name, expected):
    found = local_sensitivity(P.replace, P._asdict(), START, TIMES, relative=False).summary()
    assert list(found) == ["gamma", "beta", "alpha", "delta"]
    S = lesson["sensitivity_function"](lesson["populations"], P, name, False)
    L1, rms, *rest = lesson["summarise_sensitivity"](S)
    assert S.size == 402
    for row in found[name], (L1, rms / np.sqrt(402), rms, *rest):
        assert tuple(map(round, row, (1, 2, 2, 1, 0, 0))) == expected


def test_period_and_lag(lesson):
    for model in P, lambda t, state: lesson["conversion_rates"](P, *state):
        run = solve(model, START, 50)
        prey, predators = peaks(run, 0).ts, peaks(run, 1).ts
        assert set(np.diff(prey).round(2)) == {16.62}
        assert set((predators - prey).round(2)) == {2.10}


def test_higher_gamma_changes_the_period_once(lesson):
    assert set(np.diff(peaks(solve(P.replace(gamma=0.22), START, 200)).ts).round(2)) == {15.75}
    assert lesson["period"](P.replace(gamma=0.22)).round(2) == 15.75


def test_drift_is_all_that_grows(lesson):
    (period,), sensitivity = lesson["period"](P), lesson["sensitivity_function"]
    ts = np.linspace(0, 4 * period, 8001)

    def prey(p):
        return solve(p, START, ts[-1], rtol=1e-12)(ts)[:, 0]

    (E,), S = sensitivity(lesson["period"], P, "gamma", True), sensitivity(prey, P, "gamma", False)
    rest = (S - lesson["drift_term"](ts, prey(P), E))[:-1].reshape(4, -1)
    assert round(E, 2) == -0.57
    assert np.ptp(rest, axis=0).max() < 0.05 and np.abs(S).max() > 100


@pytest.mark.slow
def test_explorers_say_what_they_show():
    assert "up to 0.0 wide" in uncertain_rates().picture(alpha=0, beta=0)
    assert "from 16.62 to 15.75" in phase_gap().picture()
    assert "important: alpha, beta" in ranking_by_horizon().picture(T=10)
    assert "important: gamma, beta" in ranking_by_horizon().picture(T=100)


def booms(betas):
    runs = [solve(GUESS.replace(alpha=a, beta=b), (1, 2), 60) for a in ALPHAS for b in betas]
    return runs, np.array([peaks(run).ts[:3] for run in runs])


def test_the_mean_fades_only_because_the_periods_differ():
    runs, times = booms([0.15, 0.2, 0.25])
    periods, laps = times[:, 1] - times[:, 0], np.linspace(0, 3, 300, endpoint=False)
    assert np.ptp(times, axis=0)[[0, 2]] == approx([2.4, 10], abs=0.06)
    for clocks, kept in ((np.full(len(runs), 16.62), (0, 0.7)), (periods, (0.999, 1.001))):
        mean = np.mean([run(laps * P)[:, 0] for run, P in zip(runs, clocks, strict=True)], axis=0)
        assert kept[0] < mean[200:].max() / mean[:100].max() < kept[1]


def test_any_fixed_beta_tightens_the_timing_but_only_a_low_one_raises_the_booms():
    def height_and_spread(betas):
        runs, times = booms(betas)
        return np.mean([peaks(run).heights[0] for run in runs]), np.ptp(times[:, 2])

    whole, low, middle = map(height_and_spread, ([0.15, 0.2, 0.25], [0.15], [0.2]))
    assert max(low[1], middle[1]) < whole[1] / 2
    assert middle[0] < whole[0] < low[0] / 1.4


def test_the_ranking_depends_on_the_horizon_and_on_the_form_of_the_model():
    def ranking(p, T):
        ts = np.arange(4 * T + 1) / 4
        return local_sensitivity(p.replace, p._asdict(), (1, 2), ts, relative=False).summary()

    early = ranking(GUESS, 10)
    assert list(early) == ["alpha", "beta", "delta", "gamma"]
    assert (early["alpha"].L1, early["gamma"].L1) == approx((7.6, 1.3), abs=0.05)
    same_cycle = VolterraParameters(alpha=1, beta=0.2, delta=0.1, gamma=0.2)
    assert list(ranking(same_cycle, 50)) == ["gamma", "alpha", "beta", "delta"]


def test_the_prey_cannot_tell_twice_the_predators_that_eat_half_as_much():
    ts = np.linspace(0, 50, 51)
    other = solve(GUESS.replace(beta=0.1, delta=1.0), (1, 4), 50)(ts)
    assert other == approx(solve(GUESS, (1, 2), 50)(ts) * [1, 2], rel=1e-6)


def test_more_food_ends_as_more_predators():
    sensitivity = model_solutions("09_sensitivity")["capacity_sensitivity"]
    assert sensitivity(GUESS, 20, (1, 2), np.array([0, 200]))[-1] == approx([0, 0.5], abs=0.005)
