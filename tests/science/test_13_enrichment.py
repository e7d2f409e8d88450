"""The reference values of unit 13, and a control for each claim of cause in its text."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.stats import binomtest

from notebooks import model_solutions
from predprey_helpers import limit_cycle


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("13_enrichment")


def balance(lesson, K, **changes):
    return np.array(lesson["island_balance"](K=K, **lesson["usual"] | changes))


def eigenvalues(model, state):
    return np.sort_complex(np.linalg.eigvals(model.jacobian_at(state)))


def late_bunnies(model):
    """By SciPy, so that nothing is compiled."""
    ts = np.linspace(170, 200, 300)
    return solve_ivp(model, (0, 200), [450, 350], "DOP853", ts, rtol=1e-5).y[0]


@pytest.mark.parametrize(
    ("K", "expected"),
    [
        (450, [-0.7912, -0.0421]),
        (500, [-0.6, -0.1]),
        (800, [-0.125 - 0.3666j, -0.125 + 0.3666j]),
        (1000, [-0.05 - 0.4213j, -0.05 + 0.4213j]),
        (1200, [-0.4472j, 0.4472j]),
        (1400, [0.0357 - 0.4615j, 0.0357 + 0.4615j]),
        (2000, [0.1 - 0.4796j, 0.1 + 0.4796j]),
        (3000, [0.15 - 0.4873j, 0.15 + 0.4873j]),
    ],
)
def test_the_balance_and_its_eigenvalues(lesson, K, expected):
    state, model = balance(lesson, K), lesson["island"](K)
    assert state == approx([400, 400 * (1 - 400 / K)])
    assert model(0, state) == approx([0, 0], abs=1e-9)
    assert eigenvalues(model, state) == approx(expected, abs=1e-4)


def test_the_critical_capacity_is_where_stability_is_lost(lesson):
    assert lesson["critical_capacity"](0.005, 0.5, 0.6, 0.6) == approx(1200)
    foxes = {"beta": 0.002, "h": 0.3, "epsilon": 0.8, "gamma": 0.45}
    K = lesson["critical_capacity"](**foxes)
    found = eigenvalues(lesson["island"](K, **foxes), balance(lesson, K, **foxes))
    assert found.real == approx([0, 0], abs=1e-12)


@pytest.mark.parametrize(
    ("K", "period", "fewest", "most"),
    [(1400, 15.395, 117.32, 945.7), (2000, 19.637, 15.64, 1789.1), (3000, 27.112, 0.568, 2927.6)],
)
def test_the_limit_cycles(lesson, K, period, fewest, most):
    cycle = limit_cycle(lesson["island"](K), [450, 250])
    assert cycle.period == approx(period, abs=1e-3)
    bunnies = cycle.solution(np.linspace(0, cycle.period, 2000))[:, 0]
    assert (bunnies.min(), bunnies.max()) == approx((fewest, most), rel=1e-3)


@pytest.mark.parametrize("K", [1400, 3000, 100_000])
def test_there_is_no_paradox_without_handling_time(lesson, K):
    assert eigenvalues(lesson["island"](K, h=0), balance(lesson, K, h=0)).real.max() < 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("K", "risk"),
    [(450, 0.98), (500, 0.31), (800, 0.001), (1400, 0.001), (2000, 0.7), (3000, 0.999)],
)
def test_too_little_and_too_much_food_both_cause_extinction(lesson, K, risk):
    times = lesson["island"](K).extinction_times(balance(lesson, K).round(), 96, rng=1, T=500)
    assert binomtest(int(np.isfinite(times).sum()), 96, risk).pvalue > 1e-3
    if K == 3000:
        assert np.median(times) == approx(36, rel=0.2)


@pytest.mark.slow
def test_chance_keeps_a_stable_island_cycling(lesson):
    noise = lesson["island"](800).linear_noise([400, 200])
    omega = np.linspace(0.01, 1, 991)
    assert noise.sd == approx([69.28, 30.33], abs=0.005)
    assert omega[noise.spectrum(omega)[:, 0].argmax()] == approx(0.359, abs=1e-3)
    counts = lesson["island"](800).simulate([400, 200], np.arange(50, 400), 32, rng=1).counts
    assert counts.std(axis=(0, 1)) == approx([69.3, 30.3], rel=0.06)


@pytest.mark.slow
def test_the_rhythm_has_the_period_of_the_eigenvalues_and_fades_on_a_large_island(lesson):
    ts, lags = np.arange(60, 460), np.arange(1, 23)
    small = lesson["island"](1000).simulate([400, 240], ts, 32, rng=1).counts[..., 0]
    curve = np.array([lesson["autocorrelation"](small.ravel(), lag) for lag in lags])
    assert lags[curve.argmin()] in (7, 8) and curve.min() < -0.4
    assert lags[10 + curve[10:].argmax()] in (15, 16)  # 2 pi / 0.4213 is 14.9
    large = lesson["island"](16_000, beta=0.005 / 16).linear_noise([6400, 3840])
    assert (small.std() / small.mean()) / (large.sd[0] / 6400) == approx(4, rel=0.15)


def test_burrows_raise_the_troughs_before_they_stop_the_cycle(lesson):
    few, many = (
        late_bunnies(lesson["burrow_island"](K=3000, R=R, **lesson["usual"])) for R in (50, 250)
    )
    assert few.min() > 70 and few.max() > 1800
    assert many == approx(650, abs=2)


def test_long_quarrels_remove_the_paradox_and_short_ones_do_not(lesson):
    def growth(K, w):
        model = lesson["quarrelsome_foxes"](K=K, c=0.02, w=w, **lesson["usual"])

        def foxes(B):  # on their own nullcline
            return (0.0025 * B - 1) / (0.02 * w)

        B = brentq(lambda B: model(0, [B, foxes(B)])[0], 400, K)
        assert model(0, [B, foxes(B)]) == approx([0, 0], abs=1e-6)
        return eigenvalues(model, [B, foxes(B)]).real.max()

    assert all(growth(K, 0.25) < 0 for K in (600, 3000, 30_000, 1e6))
    assert growth(3000, 0.02) > 0
