"""Deep troughs and stiff models, for each of the three kinds of model that `solve` takes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from networks import ROBERTSON, one_species
from predprey_helpers import Ecosystem, Event, Intervention, SaturatingPredator, solve

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
slow = pytest.mark.slow


def test_measles_comes_back_from_its_trough():
    def per_head(t, logs):
        S, ill = np.exp(logs)
        return [(1e6 / S - 1) / 70 - ill / 1000, S / 1000 - 73]

    measles = Ecosystem(
        Event("birth", "1e6/70", S=+1),
        Event("infection", "1000*S*I/1e6", S=-1, I=+1),
        Event("recovery", "73*I", I=-1),
        Event("death", "S/70", S=-1),
    )
    start, times = [1e6 - 1, 1], np.linspace(0, 15, 60)
    logs = solve_ivp(per_head, (0, 15), np.log(start), "LSODA", times, rtol=1e-12, atol=1e-12).y.T
    assert logs.min() < -150 and logs[-20:, 1].max() > 0
    for model in (measles, lambda t, x: x * per_head(t, np.log(x))):
        assert_allclose(np.log(solve(model, start, 15)(times)), logs, atol=1e-4)


@slow
def test_model_of_the_course_comes_back_from_below_the_smallest_float():
    def per_head(t, logs):
        x, y = np.exp(np.minimum(logs, 50))
        return [1 - x / 2e5 - 0.01 * y / (1 + 0.005 * x), 0.01 * x / (1 + 0.005 * x) - 1]

    times = np.linspace(0, 3000, 301)
    options = {"rtol": 1e-13, "atol": 1e-12, "max_step": 1}
    logs = solve_ivp(per_head, (0, 3000), np.log([10, 5]), "DOP853", times, **options).y.T
    states = solve(SaturatingPredator(k=2e5), [10, 5], 3000)(times)
    assert logs[:, 0].min() < -1000 and logs[10:, 0].max() > 0 and states.min() > 0
    assert_allclose(np.log(states[logs > -700]), logs[logs > -700], atol=1e-3)


@slow
def test_rare_species_that_feed_each_other_keep_their_depth():
    """The pair falls as exp(-t) for a time of 1000, and then rises as exp(t) for as long."""
    events = [
        Event("infection", "6*I*(t >= 1000)", E=+1),
        Event("onset", "E", E=-1, I=+1),
        Event("recovery", "2*I", I=-1),
    ]
    assert_allclose(solve(Ecosystem(*events), [1, 1], 2000)(2000), [1.8, 0.6], rtol=1e-6)
    culled = Ecosystem(*events, Intervention("cull", at=900, E="E/4", I="I/4"))
    assert_allclose(solve(culled, [1, 1], 2000)(2000), [0.45, 0.15], rtol=1e-6)
    function = solve(lambda t, x: [6 * x[1] * (t >= 1000) - x[0], x[0] - 2 * x[1]], [1, 1], 2000)
    assert_allclose(function(2000), [1.8, 0.6], rtol=1e-6)


@slow
@pytest.mark.parametrize("day", [50, 900])
def test_species_that_has_all_but_vanished_can_be_fed_again(day):
    model = Ecosystem(Event("in", "(t > d)", X=+1), Event("out", "X", X=-1), d=day)
    for one in (model, lambda t, x: (t > day) - x):
        ends = solve(one, [1], day + 1)([40, day + 1])[:, 0]
        assert_allclose(ends, [np.exp(-40), 1 - np.exp(-1)], rtol=1e-7)


@slow
def test_many_species_can_vanish_at_their_own_rates():
    rates = np.arange(1.0, 26)
    ends = solve(lambda t, x: -rates * x, np.ones(25), 100)([25, 100])
    assert_allclose(np.log(ends[0]), -25 * rates, rtol=1e-8)


def test_saturating_rate_keeps_its_digits_in_a_trough():
    model = Ecosystem(Event("eaten", "1 - exp(-X)", X=-1))
    assert_allclose(solve(model, [1], 100)(100), (np.e - 1) * np.exp(-100), rtol=1e-7)


def test_population_that_runs_out_in_a_finite_time_stays_at_zero():
    solution = solve(Ecosystem(Event("drains", "sqrt(X)", X=-1)), [1], 5)
    assert solution(1)[0] == pytest.approx(0.25) and solution(2.001)[0] == 0


def test_variable_that_is_only_rounding_noise_takes_few_steps():
    assert len(solve(lambda t, x: [100 - x[0], x[0] - 100 - 3 * x[1]], [150, 0], 200).ts) < 500


def test_rate_that_loses_its_digits_is_still_solved():
    infection = Event("infection", "S*(1 - 0.999**I)", S=-1, I=+1)
    model = Ecosystem(infection, Event("recovery", "0.3*I", I=-1))
    ends = solve(model, [999, 1], 1000, max_steps=3000)([120, 1000])
    assert ends[0, 0] == pytest.approx(ends[1, 0], rel=1e-7) and ends[1, 1] < 1e-12


def test_function_that_loses_its_digits_is_still_solved():
    solution = solve(lambda t, x: 0.2 * x - (1 - np.exp(-x)), [1], 200, max_steps=2000)
    assert solution(16)[0] / solution(15)[0] == pytest.approx(np.exp(-0.8), rel=1e-4)
    assert abs(solution(200)[0]) < 1e-11


@slow
def test_two_rare_species_keep_their_ratio():
    """With ratio-dependent hunting, the share of bunnies falls to 0, and the foxes then starve."""
    model = Ecosystem(
        Event("born", "B", B=+1),
        Event("eaten", "3*B*F/(B + F)", B=-1),
        Event("fox dies", "0.2*F", F=-1),
    )
    solution = solve(model, [10, 20], 5000, max_steps=5000)
    assert_allclose(solution(3000)[1], 20 * np.exp(-600), rtol=1e-7)
    assert_allclose(solution(300)[0] / solution(200)[0], np.exp(-200), rtol=1e-6)


@slow
def test_trough_that_cannot_be_followed_gives_a_warning():
    gompertz = Ecosystem(
        Event("grows", "-N*log(N)", N=+1), Event("drug", "k*N*(t < 9)", N=-1), k=200
    )
    assert np.log(solve(gompertz, [1], 15)(15)[0]) == pytest.approx(
        200 * (np.exp(-15) - np.exp(-6))
    )
    with pytest.warns(RuntimeWarning, match="not in proportion"):
        solve(gompertz.replace(k=300), [1], 15)


def robertson(t, x):
    back, fast = 0.04 * x[0] - 1e4 * x[1] * x[2], 3e7 * x[1] ** 2
    return [-back, back - fast, fast]


@slow
@pytest.mark.parametrize("model", [ROBERTSON, robertson])
def test_robertson_is_solved_with_no_option(model):
    times = np.logspace(-3, 9, 25)
    options = {"rtol": 1e-12, "atol": 1e-24}
    reference = solve_ivp(robertson, (0, 1e9), [1, 0, 0], "LSODA", times, **options).y.T
    assert_allclose(solve(model, [1, 0, 0], 1e9, max_steps=20_000)(times), reference, rtol=1e-6)


@slow
def test_stiff_solution_is_as_exact_between_its_steps_as_at_them():
    k, times = 1e7, np.linspace(1, 30, 999)
    follower = Ecosystem(Event("in", "k*(2 + cos(t))", X=+1), Event("out", "k*X", X=-1), k=k)
    exact = 2 + (k * k * np.cos(times) + k * np.sin(times)) / (1 + k * k)
    for model in (follower, lambda t, x: k * (2 + np.cos(t) - x)):
        assert_allclose(solve(model, [1], 30)(times)[:, 0], exact, rtol=1e-8)
    fast = SaturatingPredator(g1=1e8, k=500, g21=0.007)  # the prey stay at their capacity
    assert_allclose(solve(fast, [500, 5], 10)(10), [500, 5], rtol=1e-6)
    assert solve(one_species(a=1e9, d=1e8), [0], 1e6)(1e6)[0] == pytest.approx(10)


@slow
def test_scipy_can_use_the_jacobian_a_little_below_zero():
    assert_allclose(ROBERTSON.jacobian_at([1, -1e-9, 0])[2], [0, -0.06, 0])
