"""The islands, and the claims that unit 14 makes about them."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from notebooks import model_solutions
from predprey_helpers import solve
from predprey_helpers.data import draw_island, island_model
from predprey_helpers.data.islands import MECHANISMS
from predprey_helpers.explorers.islands import weigh_candidates


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("14_own_model")


@pytest.fixture(scope="module")
def fits(lesson):
    return lesson["fit_all"](lesson["candidates"](), lesson["years"], lesson["counts"])


def equations(t, state, p):
    """Every mechanism at once, written without events."""
    B, F = state
    meals = p["beta"] * max(B - p.get("R", 0), 0) * F / (1 + p["beta"] * p.get("h", 0) * B)
    growth = p["alpha"] * B * (1 - B / p.get("K", np.inf)) + p.get("m", 0)
    return growth - meals, p["epsilon"] * meals - p["gamma"] * F


def fixed_point(model, near=(400, 100)):
    return fsolve(lambda state: model(0, state), near)


def true_run(island):
    ts, p = island.years - island.years[0], island.model.parameters
    return solve_ivp(equations, (0, ts[-1]), island.start, t_eval=ts, args=[p], rtol=1e-9).y.T


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_census_without_errors_is_scipys_run(mechanism):
    island = draw_island(3, mechanism=mechanism, years=40, noise=0)
    assert island.counts == approx(true_run(island), abs=0.51)


def test_counting_errors_are_normal_on_a_log_scale():
    errors = [np.log(one.counts / true_run(one)) for one in map(draw_island, range(15))]
    assert stats.kstest(np.ravel(errors), stats.norm(0, 0.15).cdf).pvalue > 0.01


def test_seed_fixes_the_island_and_printing_keeps_its_secret():
    short, long = draw_island(24, years=12), draw_island(24, years=30)
    assert short.model == long.model and np.array_equal(short.counts, long.counts[:12])
    assert short.mechanism not in repr(short) and "Event" not in repr(short)
    assert {draw_island(seed, years=2).mechanism for seed in range(30)} == set(MECHANISMS)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mechanism": "fear"}, "must be one of"),
        ({"years": 1}, "from 2 to 40"),
        ({"years": 41}, "from 2 to 40"),
        ({"noise": 15}, "pass 0.15"),
        ({"noise": -1}, "noise"),
    ],
)
def test_bad_survey_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        draw_island(1, **options)


@pytest.mark.parametrize(
    ("mechanism", "sign"), list(zip(MECHANISMS, [0, -1, 1, -1, -1], strict=True))
)
def test_slope_of_growth_per_bunny_decides_whether_swings_shrink(mechanism, sign):
    model = draw_island(5, mechanism=mechanism).model
    B, F = fixed_point(model)
    assert [B, F] == approx(fixed_point(draw_island(5, mechanism="none").model))
    slope = (model(0, [B + 1, F])[0] / (B + 1) - model(0, [B - 1, F])[0] / (B - 1)) / 2
    decay = np.linalg.eigvals(model.jacobian_at([B, F])).real
    assert decay == approx([B * slope / 2] * 2, abs=1e-5)
    assert np.sign(round(decay[0], 6)) == sign


def test_refuge_is_immigration_with_the_hidden_bunnies_added():
    ts = np.arange(30.0)
    hiding = solve(island_model("refuge", alpha=0.8, R=50), [750, 60], 29)(ts)
    arriving = solve(island_model("immigration", alpha=0.8, m=0.8 * 50), [700, 60], 29)(ts)
    assert hiding == approx(arriving + np.array([50, 0]), rel=1e-5)


@pytest.mark.parametrize("mechanism", ["none", "crowding", "immigration"])
def test_fixed_point_under_trapping(lesson, mechanism):
    model = island_model(mechanism)
    p = {"K": np.inf, "m": 0} | model.parameters
    B = 2 * p["gamma"] / (p["epsilon"] * p["beta"])
    F = (p["alpha"] * (1 - B / p["K"]) + p["m"] / B) / p["beta"]
    assert fixed_point(lesson["with_trapping"](model, p["gamma"]), (700, 90)) == approx([B, F])


def test_aic_is_that_of_the_normal_likelihood(lesson, fits):
    for name, fit in fits.items():
        sigma = np.sqrt(np.mean(fit.residuals**2))
        full = -2 * stats.norm(0, sigma).logpdf(fit.residuals).sum() + 2 * (7 + (name != "none"))
        assert lesson["aic"](fit) == approx(full - 48 * (1 + np.log(2 * np.pi)))


def test_the_wardens_census_leaves_three_stories_open(lesson, fits):
    weights, counts = lesson["akaike_weights"](fits), lesson["counts"]
    assert weights == approx([0, 0.33, 0, 0.19, 0.48], abs=0.005)
    # The benchmark starts its searches at the truth, and must reach the same minima.
    assert weigh_candidates(lesson["island"]) == approx(weights, abs=1e-4)
    assert fits["satiation"].sum_of_squares == approx(fits["none"].sum_of_squares, rel=1e-4)
    errors = [
        lesson["forecast_error"](
            model, lesson["first_guesses"](model, counts[:16])[1:], lesson["years"], counts, 2005
        )
        for model in map(island_model, ("none", "crowding", "refuge", "immigration"))
    ]
    assert errors == approx([0.35, 0.21, 0.21, 0.21], abs=0.006)


def test_the_advice_and_what_would_follow_it(lesson, fits):
    island, efforts, foxes = lesson["island"], lesson["EFFORTS"], lesson["forecasts"](fits)
    assert lesson["safe_effort"](efforts, foxes, lesson["akaike_weights"](fits), 90, 0.1) == 0.5
    assert lesson["safe_effort"](efforts, foxes, np.eye(5)[4], 90, 0.1) == 1.2
    assert island.mechanism == "crowding"
    left = lesson["foxes_left"](island.model, true_run(island)[-1])
    assert left[[4, 11]] == approx([88, 58], abs=0.5)


def test_accuracy_helps_the_explorers_refuge_more_than_years_do():
    usual, longer, sharper = (
        weigh_candidates(draw_island(10, mechanism="refuge", years=years, noise=noise))[3]
        for years, noise in ((24, 0.15), (40, 0.15), (24, 0.05))
    )
    assert usual < longer < 0.6 and sharper > 0.95
