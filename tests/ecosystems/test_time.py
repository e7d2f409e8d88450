"""Pulses, switches, thresholds and interventions in each solver, against closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from networks import follows
from predprey_helpers import (
    Ecosystem,
    Event,
    EventError,
    EventWarning,
    Intervention,
    SolverError,
    equilibria,
    limit_cycle,
    run_lake,
    solve,
)

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
slow = pytest.mark.slow

# Each has an area of 1, lasts for about w, and comes at about the time d.
PULSES = [
    "(d <= t < d + w)/w",
    pytest.param("exp(-((t - d)/w)**2)/w/sqrt(pi)", marks=slow),
    pytest.param("min(X, 1)*(t > d)*(t - d)*exp((d - t)/w)/w**2", marks=slow),
    pytest.param("min(X, 1)/(1 + exp((d - t)/w))/(1 + exp((t - d)/w))/w", marks=slow),
]
DEATHS = Event("dies", "mu*N*(1 + a*cos(2*pi*t))", N=-1)


def deaths(*interventions, **values):
    return Ecosystem(DEATHS, *interventions, **{"mu": 0.1, "a": 1} | values)


def survival(t, mu=0.1):
    return np.exp(-mu * (t + np.sin(2 * np.pi * t) / (2 * np.pi)))


@pytest.mark.parametrize("pulse", PULSES)
def test_equations_and_langevin_meet_a_pulse_wherever_it_falls(pulse):
    model = Ecosystem(Event("release", f"400*({pulse})", X=+1), d=217.3, w=1e-3)
    for day, width in zip(np.linspace(20, 340, 9), np.logspace(-5, -0.5, 9), strict=True):
        solution = solve(model.replace(d=day, w=width), [1000], 365)
        assert solution(365)[0] == pytest.approx(1400, rel=1e-7)
        if "X" not in pulse:
            assert solve(solution.model, [0], 365)(365)[0] == pytest.approx(400, rel=1e-7)
        between = solution(np.linspace(day - 5 * width, day + 5 * width, 200))[:, 0]
        assert np.diff(between).min() > -1e-5 and between[0] < 1005 and between[-1] > 1380
    rough = model.langevin([1000], [365], 200, rng=1)["X"]
    assert (rough.mean(), rough.std()) == pytest.approx((1400, 20), abs=5)


@slow
def test_exact_runs_meet_a_short_pulse():
    model = Ecosystem(Event("release", "4e5*min(X, 1)*exp(-(t - 217.3)**2*pi*1e6)", X=+1))
    released = model.simulate([1000], [365], 2000, rng=1)["X"][:, 0] - 1000
    assert follows(released, stats.poisson.pmf(np.arange(600), 400))
    singly = [len(model.run([1000], 365, seed).ts) - 1 for seed in range(50)]
    assert np.mean(singly) == pytest.approx(400, abs=12)


@slow
def test_every_pulse_of_a_long_train_is_met():
    model = Ecosystem(Event("dose", "(sin(w*t) > 0.9999)", X=+1), w=2 * np.pi)
    assert solve(model, [0], 365)(365)[0] == pytest.approx(365 * np.arccos(0.9999) / np.pi)
    with pytest.raises(SolverError, match="too often"):
        solve(model.replace(w=1e7), [0], 365)


def test_exact_runs_follow_a_season():
    times = np.array([0.25, 0.75, 7.1])
    runs = deaths().simulate([30], times, 4000, rng=1)
    for counts, chance in zip(runs["N"].T, survival(times), strict=True):
        assert follows(counts, stats.binom.pmf(np.arange(31), 30, chance))
    ends = deaths().extinction_times([3], 3000, rng=2)
    assert stats.kstest(ends, lambda t: (1 - survival(t)) ** 3).pvalue > 1e-4
    lives = deaths().run([3000], np.inf, rng=3).ts[1:]
    assert len(lives) == 3000 and stats.kstest(lives, lambda t: 1 - survival(t)).pvalue > 1e-4
    again = deaths().simulate([30], times, 4000, rng=1, threads=3)
    np.testing.assert_array_equal(again.counts, runs.counts)


@slow
def test_a_reading_at_an_intervention_sees_it_and_they_come_in_order():
    model = deaths(
        Intervention("stock", at=[0, "day"], N="N + 100"),
        Intervention("double", at=2, N="2*N"),
        mu=0,
        day=2,
    )
    times, wanted = [0, 2 - 1e-9, 2], [110, 110, 420]
    assert solve(model, [10], 2)(times)[:, 0].tolist() == wanted
    assert solve(model, [10], 0)(0)[0] == 110
    for method in (model.simulate, model.langevin):
        assert method([10], times, 2, rng=1)["N"].tolist() == [wanted] * 2
    run = model.run([10], 2, rng=1)
    assert (run["N"].tolist(), run.events.tolist()) == ([10, 110, 210, 420], [-1, 1, 1, 2])
    assert solve(model.replace(day=3), [10], 3)(3)[0] == 320
    assert eval(repr(model)) == model != deaths(mu=0)


@slow
def test_a_fraction_is_rounded_so_that_the_mean_and_the_total_are_right():
    model = deaths(Intervention("move", at=1, N="0.7*N", V="V + 0.3*N"), mu=0)
    assert solve(model, {"N": 5, "V": 0}, 1)(1) == pytest.approx([3.5, 1.5])
    counts = model.simulate([5, 0], [1], 2000, rng=1).counts[:, 0]
    assert set(counts[:, 0]) == {3, 4} and (counts.sum(axis=1) == 5).all()
    assert counts[:, 0].mean() == pytest.approx(3.5, abs=0.05)
    assert {model.run([5, 0], 1, seed).counts[-1].sum() for seed in range(20)} == {5}


@slow
def test_an_intervention_can_bring_a_species_in_and_can_end_it():
    model = deaths(Intervention("in", at=1, N=50), Intervention("out", at=3, N=0))
    assert (model.extinction_times([0], 20, rng=1) == 3).all()
    assert model.run([0], 9, rng=1, stop_at_extinction=True).ts[-1] == 3
    assert (model.langevin([0], [2, 9], 20, rng=1).extinction == 3).all()
    restocked = deaths(Intervention("in", at=500, N=50))
    assert (restocked.simulate([1], [500], 20, rng=1)["N"] == 50).all()
    assert (restocked.simulate([1], [500], 20, rng=1, stop_at_extinction=True)["N"] == 0).all()


def test_what_cannot_follow_an_intervention_says_so():
    model = Ecosystem(Event("meal", "B*F", B=-1, F=+1), Intervention("cull", at=1, F="F/2"))
    for refuses in (
        lambda: model.master_equation([1, 1], [2]),
        lambda: model.linear_noise([1, 1]),
        lambda: equilibria(model, [(0, 1), (0, 1)]),
        lambda: limit_cycle(model, [1, 1]),
        lambda: run_lake(model),
        model.nullclines,
    ):
        with pytest.raises(ValueError, match="[Ii]ntervention"):
            refuses()
    with pytest.warns(EventWarning, match='"cull" is left out'):
        model(0, [1, 1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"at": -1, "N": 1}, "at least 0"),
        ({"at": "-mu", "N": 1}, "at least 0"),
        ({"at": "N", "N": 1}, "only parameters"),
        ({"at": 1}, "changes no species"),
        ({"at": 1, "mu": 0}, "is a parameter"),
        ({"at": 1, "N": "n + 1"}, "Did you mean N"),
        ({"at": 1, "N": "N^2"}, "power with"),
        ({"at": 1, "N": "N - 50"}, r"would make N -4.*max\(N - 50, 0\)"),
    ],
)
def test_bad_intervention_is_named(arguments, cause):
    with pytest.raises(ValueError, match=f'"cull".*{cause}'):
        solve(deaths(Intervention("cull", **arguments)), [10], 2)


@pytest.mark.parametrize("method", ["run", "simulate", "langevin"])
def test_rate_that_turns_negative_in_time_is_named(method):
    with pytest.raises(EventError, match=r'"dies".*is negative.*t=0\.[3-6]'):
        getattr(deaths(a=2), method)([10_000], 1)


@slow
def test_equations_cross_a_threshold_or_rest_on_it():
    model = Ecosystem(
        Event("arrives", "a", N=+1),
        Event("dies", "N", N=-1),
        Event("caught", "H*(N > L)", N=-1),
        **{"a": 100, "H": 20, "L": 50},
    )
    crossing = np.log(2)
    assert solve(model, [0], 2)(2)[0] == pytest.approx(80 - 30 * np.exp(crossing - 2), rel=1e-8)
    for harvest in (50.1, 80, 1e4):
        resting = solve(model.replace(H=harvest), [0], 100)([crossing / 2, 1, 100])[:, 0]
        assert resting == pytest.approx([100 - 50 * 2**0.5, 50, 50], rel=1e-5)
    for arrivals in (0, 3):
        emptied = solve(model.replace(a=arrivals, L=0), [10], 100)
        when = brentq(lambda t, run=emptied: run(t)[0] - 1e-6, 0, 5)
        assert when == pytest.approx(np.log(1 + 10 / (20 - arrivals)), rel=1e-5)
        assert emptied(100)[0] < 1e-6
    with pytest.warns(EventWarning, match="rest on the threshold"):
        model.replace(H=80).langevin([20], [5], 2, rng=1)
    narrow = Ecosystem(Event("grows", 1, X=+1), Event("inside", "(50 < X < 50.01)", Y=+1))
    assert solve(narrow, [0, 0], 100)(100)[1] == pytest.approx(0.01, rel=1e-6)


def test_function_meets_its_pulse_with_max_step():
    solution = solve(lambda t, x: [10.0 * (200 <= t < 201)], [1], 365, max_step=0.9)
    assert solution(365)[0] == pytest.approx(11, rel=1e-6)
    assert np.diff(solve(deaths(a=0), [1], 9, max_step=0.05).ts).max() < 0.0501
