"""Unit 01: the reference values of Euler's method, and controls for the causes that it names."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from predprey_helpers import euler, rk4
from unit_models import P, model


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


def height(B, F):
    return model("01_euler")["conserved_quantity"](P, B, F)


def test_large_reserve_crashes_because_meetings_grow_faster_than_births():
    assert rk4(P, 0.002, 20, 1600, 800).B.min() < 1
    diluted = P.replace(beta=P.beta / 4, delta=P.delta / 4)
    assert rk4(diluted, 0.002, 20, 1600, 800).B == pytest.approx(4 * rk4(P, 0.002, 20, 400, 200).B)


def test_depth_of_the_crash_follows_the_orbit_and_not_the_distance_from_the_centre():
    starts = np.array([50, 100, 200, 400, 600, 1600])
    fewest = np.array([rk4(P, 0.002, 20, x, x / 2).B.min() for x in starts])
    assert list(np.argsort(-fewest)) == list(np.argsort(height(starts, starts / 2)))
    assert list(np.argsort(-fewest)) != list(np.argsort(np.hypot(starts - 200, starts / 2 - 200)))


def test_every_euler_step_climbs_the_bowl():
    assert (np.diff(height(*euler(P, 0.004, 50, 400, 200)[1:])) > 0).all()


def test_runge_kutta_is_a_hundred_million_times_closer():
    def slopes(t, y):
        return y[0] * (1 - 0.005 * y[1]), y[1] * (0.003 * y[0] - 0.6)

    true = solve_ivp(slopes, (0, 10), [400, 200], "DOP853", rtol=1e-13, atol=1e-12).y[:, -1]
    ends = (np.array(solver(P, 0.01, 10, 400, 200))[1:, -1] for solver in (euler, rk4))
    coarse, fine = (np.linalg.norm(end - true) for end in ends)
    assert coarse == pytest.approx(5.6, abs=0.1) and 1e8 < coarse / fine < 2e8


def test_burrows_damp_the_cycle_but_hiding_a_fixed_share_does_not():
    B, _ = model("01_euler")["run_with_burrows"](P, 0.005, 100, 400, 200, 30)
    assert B[-2000:] == pytest.approx(230, abs=1)
    share_hidden = P.replace(beta=0.85 * P.beta, delta=0.85 * P.delta)
    assert rk4(share_hidden, 0.005, 100, 400, 200).B[-2000:].max() > 400


def test_staggered_steps_keep_to_a_band_while_runge_kutta_drifts():
    states = [(400, 200)]
    for _ in range(10_000):
        states.append(model("01_euler")["staggered_step"](P, 0.5, *states[-1]))
    error = abs(height(*np.transpose(states)) - height(400, 200))
    assert error[-1000:].max() == pytest.approx(error[:1000].max(), rel=0.01)
    assert height(*rk4(P, 0.5, 5000, 400, 200)[1:])[-1] < height(400, 200) - error.max()
