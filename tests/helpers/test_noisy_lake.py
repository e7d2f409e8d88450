"""The noisy lake against linear theory, and the measures of control."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov
from scipy.optimize import approx_fprime

from predprey_helpers import SolverError
from predprey_helpers.analysis.control import control_bias, control_deviation
from predprey_helpers.explorers.climate import managed_lake, warming_lake
from predprey_helpers.models.lake import Lake
from predprey_helpers.plots.lake import plot_control_bias
from predprey_helpers.solvers.adaptive import derivatives, solve
from predprey_helpers.solvers.noisy_lake import run_lake

STABLE = np.array([0.71133322, 0.35930979])


def still(t, state):
    return 0, 0


def test_without_noise_short_steps_follow_the_equations():
    x, y = run_lake(iterations=2000, dt=0.001, noise=0, start=(0.3, 0.2))
    np.testing.assert_allclose([x[0, -1], y[0, -1]], solve(Lake(), (0.3, 0.2), 2)(2), atol=2e-4)


@pytest.mark.parametrize("dt", [1, 0.5])
def test_faint_noise_has_the_covariance_of_the_linearised_lake(dt):
    step = np.eye(2) + dt * approx_fprime(STABLE, lambda state: derivatives(Lake(), state))
    x, y = run_lake(iterations=150, rng=1, runs=10_000, start=STABLE, dt=dt, noise=1e-4)
    expected = solve_discrete_lyapunov(step, 1e-8 * np.eye(2))
    np.testing.assert_allclose(np.cov(x[:, -1], y[:, -1]), expected, rtol=0.05)


def test_cap_comes_before_the_manager_and_nothing_goes_below_zero():
    plan = {"cap": [np.inf, 0.5, 0.25], "bass_added": [0, 0, 1], "crayfish_removed": 0.375}
    x, y = run_lake(still, 3, start=(1, 1), noise=0, **plan)
    assert (x.tolist(), y.tolist()) == ([[0.625, 0.25, 0]], [[1, 0.5, 1.25]])
    assert np.min(run_lake(still, 20, rng=1, runs=50, start=(0, 0))) == 0


def test_a_model_of_ones_own_is_told_the_time():
    x, _ = run_lake(lambda t, state: (t, 0), 3, start=(0, 0), dt=2, noise=0)
    assert x.tolist() == [[0, 4, 12]]


def test_one_seed_gives_the_same_noise_under_any_cap():
    free, capped = (run_lake(still, rng=5, runs=3, cap=cap) for cap in (None, 0.3))
    assert np.array_equal(free.x, capped.x)
    assert capped.y.max() == 0.3 < free.y.max()
    assert not np.array_equal(free.x[0], free.x[1])


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"cap": [0.2, 0.3]}, ValueError, "100 of them"),
        ({"cap": np.nan}, ValueError, "cap must be at least 0, not nan"),
        ({"cap": "low"}, TypeError, "cap must be a number"),
        ({"bass_added": np.inf}, ValueError, "bass_added must be finite"),
        ({"crayfish_removed": -1}, ValueError, "at least 0, not -1"),
        ({"start": (1, 2, 3)}, ValueError, "start must be two numbers"),
        ({"start": (1, -2)}, ValueError, "start must be finite and at least 0"),
        ({"dt": 0}, ValueError, "dt must be"),
        ({"runs": 10**12}, ValueError, "GB of memory"),
        ({"model": lambda t, state: state**2}, SolverError, "blew up in iteration"),
    ],
)
def test_bad_input_is_named(settings, error, message):
    with pytest.raises(error, match=message):
        run_lake(rng=1, **settings)


def test_opposite_errors_cancel_in_the_bias_but_not_in_the_deviation():
    x, y, target = [4, -2], [6, -2], (1, 2)
    assert control_bias(x, y, target) == 0
    assert control_deviation(x, y, target).tolist() == [5, 5]
    assert control_bias(x, y, (-4, 14)) == 13


@pytest.mark.parametrize(
    ("x", "target", "message"),
    [([1], (0, 0), "one shape"), ([1, 2], 0, "two numbers"), ([1, np.nan], (0, 0), "x holds NaN")],
)
def test_bad_states_are_named(x, target, message):
    with pytest.raises(ValueError, match=message):
        control_bias(x, [1, 2], target)


def test_arrow_runs_from_the_target_to_the_mean_of_all_states():
    x, y = run_lake(runs=50, cap=0.2, rng=1)
    ax = plot_control_bias(x, y, (0.7, 0.35), cap=0.2)
    plt.close(ax.figure)
    assert ax.texts[0].xyann == (0.7, 0.35)
    assert ax.texts[0].xy == pytest.approx((x.mean(), y.mean()))


def test_explorers_are_repeatable_and_report_their_measures():
    assert warming_lake().picture() == warming_lake().picture()
    assert "moved by 0.21" in warming_lake().picture(cap=0.2)
    assert "ends 0.16 from" in managed_lake().picture(removed=0.1)
