"""Unit 02: the reference values of the fixed point, and controls for the causes that it names."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize
from scipy.signal import find_peaks

from predprey_helpers import VolterraParameters, euler, rk4
from unit_models import BALANCED, P, model

POORER = P.replace(delta=0.001)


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


def one_cycle(p, B0, F0):
    ts, B, F = rk4(p, 0.002, 40, B0, F0)
    first, second = find_peaks(B)[0][:2]
    return ts[second] - ts[first], B[first:second], F[first:second]


def test_search_reports_success_once_the_kink_is_smoothed():
    found = minimize(
        lambda start: model("02_fixed_points")["get_deviation"](start) ** 2, [400, 200]
    )
    assert found.success and found.x == pytest.approx((600, 200), abs=1e-3)


def test_local_minimum_belongs_to_the_length_of_the_run():
    def dips(T):
        starts = np.arange(1400, 3001, 25)
        deviations = np.array([rk4(POORER, 0.01, T, B0, 361).B.std() for B0 in starts])
        return starts[find_peaks(-deviations)[0]]

    assert dips(50) == pytest.approx([2240], abs=25) and dips(55) == pytest.approx([2925], abs=50)
    ts, B, _ = euler(POORER, 0.001, 55, 2240, 361)
    assert 50 < ts[find_peaks(B)[0][4]] < 51


def test_large_orbit_is_slow_because_of_the_time_that_bunnies_are_scarce():
    for extra, scarce, plentiful in ((10, 4.1, 4.1), (3000, 8.7, 3.1)):
        period, B, _ = one_cycle(POORER, 600 + extra, 200)
        times = period * (B < 600).mean(), period * (B > 600).mean()
        assert times == pytest.approx((scarce, plentiful), abs=0.07)


@pytest.mark.parametrize(
    ("rates", "means"),
    [
        ({}, (600, 200)),
        ({"alpha": 1.5}, (600, 300)),
        ({"gamma": 0.9}, (900, 200)),
        ({"alpha": 1 - 0.3, "gamma": 0.6 + 0.3}, (900, 140)),
    ],
)
def test_means_over_a_cycle(rates, means):
    _, B, F = one_cycle(POORER.replace(**rates), 800, 200)
    assert (B.mean(), F.mean()) == pytest.approx(means, rel=1e-3)


@pytest.mark.parametrize("K", [400, 650, 3000])
def test_limited_food_settles_where_and_as_fast_as_the_eigenvalues_say(K):
    def slopes(t, y):
        return y[0] * (1 - y[0] / K - 0.005 * y[1]), y[1] * (0.001 * y[0] - 0.6)

    *point, rate = model("02_fixed_points")["settle_with_limited_food"](POORER, K)
    ts = np.linspace(-6 / rate, -18 / rate, 400)
    run = solve_ivp(slopes, (0, ts[-1]), [500, 100], "DOP853", ts, rtol=1e-12, atol=1e-12)
    distance = np.linalg.norm(run.y.T - point, axis=1)
    assert np.polyfit(ts, np.log(distance), 1)[0] == pytest.approx(rate, rel=0.02)
