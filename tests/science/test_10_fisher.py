"""Unit 10: the reference values of the information, and controls for the causes that it names."""

import numpy as np
import pytest
from pytest import approx

from notebooks import model_solutions
from predprey_helpers.analysis.cycles import limit_cycle
from predprey_helpers.analysis.fisher import Motion, fisher_information, in_windows, measure_motion
from predprey_helpers.analysis.piecewise import fit_piecewise_line
from predprey_helpers.models.saturating import HabitatLoss, SaturatingPredator
from predprey_helpers.solvers.adaptive import solve

START = 277.7815, 174.551
ON_THE_CYCLE = START


class Helpers:
    def model(self, p):
        return p

    def follow(self, model, start, ts):
        return measure_motion(ts, solve(model, start, ts[-1])(ts), model)

    def information(self, motion):
        return [fisher_information(motion, form) for form in ("speed", "density", "amplitude")]

    def windows(self, motion, width):
        return in_windows(motion, width)[1:]


class Lesson:
    def __init__(self):
        self.code = model_solutions("10_fisher")

    def model(self, p):
        return lambda t, x: self.code["saturating_rates"](p, *x)

    def follow(self, model, start, ts):
        return Motion(ts, *self.code["follow"](model, start, ts))

    def information(self, motion):
        ts, s, speed, acceleration = motion
        return [
            self.code["information_from_speed"](ts, speed, acceleration),
            self.code["information_from_density"](s, 1 / (ts[-1] * speed)),
        ]

    def windows(self, motion, width):
        ts, _, speed, acceleration = motion
        return [
            self.code["window_means"](ts, x, width) for x in (speed, acceleration**2 / speed**4)
        ]


@pytest.fixture(scope="module", params=[Helpers, Lesson])
def way(request):
    return request.param()


@pytest.fixture(scope="module")
def shift(way):
    model = HabitatLoss(k1=800, k2=625, a=0.05, t_star=200)
    return way.follow(model, (61.9, 35.3), np.linspace(0, 600, 300_001))


def test_every_form_gives_the_information_of_one_lap(way):
    model = way.model(SaturatingPredator(g1=1, m2=1, l12=0.01, g21=0.01, beta=0.005, k=625))
    motion = way.follow(model, START, np.linspace(0, 11.145, 10_001))
    assert np.array(way.information(motion)) == approx(5.358e-5, abs=5e-9)


@pytest.mark.parametrize(
    ("k", "period", "information", "speed"),
    [
        (625, 11.149, 5.357, 45.65),
        (650, 11.417, 4.198, 63.59),
        (700, 11.961, 4.128, 87.29),
        (800, 13.078, 5.514, 116.61),
        (1000, 15.409, 12.071, 148.68),
    ],
)
def test_the_limit_cycle_against_capacity(way, k, period, information, speed):
    p = SaturatingPredator(k=k)
    cycle = limit_cycle(p, START)
    motion = way.follow(way.model(p), cycle.solution(0), np.linspace(0, cycle.period, 20_001))
    assert cycle.period == approx(period, abs=5e-4)
    assert 1e5 * np.array(way.information(motion)) == approx(information, abs=5e-4)
    assert motion.distance[-1] / cycle.period == approx(speed, abs=5e-3)


def test_the_distance_through_the_loss_of_habitat(shift):
    assert shift.distance[-1] == approx(43446.2, abs=0.05)


def test_the_slopes_before_and_after_are_those_of_whole_laps(shift):
    def slope(first, last):
        return np.diff(np.interp([first, last], shift.ts, shift.distance))[0] / (last - first)

    assert slope(0, 9 * 13.078) == approx(116.6, abs=0.05)
    assert slope(600 - 9 * 11.149, 600) == approx(45.7, abs=0.05)


def test_a_single_break_comes_late_and_pulls_the_slopes_together(shift):
    line = fit_piecewise_line(shift.ts[::10], shift.distance[::10])
    assert line.breaks == approx([224], abs=0.5)
    assert line.slopes == approx([115.1, 47.1], abs=0.06)


def test_the_speed_shows_the_shift_and_a_window_that_misses_the_period_wobbles(way, shift):
    (speed, long), (later_speed, short) = (way.windows(shift, w) for w in (13.061, 11.135))
    assert (speed[0], later_speed[-1]) == approx((116.7, 45.7), abs=0.05)
    assert (long[0], short[-1]) == approx((5.50e-5, 5.36e-5), abs=1e-7)
    assert max(np.ptp(long[:10]), np.ptp(short[-10:])) < 0.02e-5
    assert min(np.ptp(long[-10:]), np.ptp(short[:10])) > 1.5e-5


def test_the_cycle_needs_saturation_and_a_capacity_above_600():
    def late_prey(**changes):
        run = solve(SaturatingPredator(**changes), ON_THE_CYCLE, 4000)
        return run(np.linspace(3960, 4000, 2001))[:, 0]

    assert np.ptp(late_prey(k=590)) < 1e-3 and np.ptp(late_prey(k=610)) > 100
    assert np.ptp(late_prey(k=1000, beta=0)) < 1e-3
    assert (late_prey(k=700).min(), late_prey(k=1000).min()) == approx((60, 9), abs=0.5)


def lap(k):
    cycle = limit_cycle(SaturatingPredator(k=k), ON_THE_CYCLE)
    ts = np.linspace(0, cycle.period, 1001)
    return cycle.solution(ts), measure_motion(ts, cycle.solution(ts), SaturatingPredator(k=k))


def test_a_large_cycle_gets_most_of_its_information_where_both_are_scarce():
    states, motion = lap(1000)
    integrand, corner = motion.acceleration**2 / motion.speed**4, states.max(axis=1) < 100
    assert integrand[corner].sum() > integrand[~corner].sum()
    assert np.diff(motion.distance)[corner[1:]].sum() < 0.1 * motion.distance[-1]


def test_most_of_the_breaks_delay_is_the_populations_lag():
    capacities, ts = (625, 635, 650, 675, 700, 750, 800), np.linspace(0, 600, 1201)
    speeds = [motion.distance[-1] / motion.ts[-1] for _, motion in map(lap, capacities)]
    with_no_lag = np.cumsum(np.interp(HabitatLoss().capacity(ts), capacities, speeds)) / 2
    assert fit_piecewise_line(ts, with_no_lag).breaks == approx([207], abs=1)


def test_counting_errors_swamp_the_information_but_not_the_speed():
    lesson, ts = model_solutions("10_fisher"), np.arange(157.0)
    counts, rng = solve(SaturatingPredator(), ON_THE_CYCLE, 156)(ts), np.random.default_rng(1)

    def measures(error):
        velocities = np.gradient(counts * rng.lognormal(0, error, counts.shape), axis=0)
        motion = lesson["speed_and_acceleration"](velocities, np.gradient(velocities, axis=0))
        return motion[0].mean(), lesson["information_from_speed"](ts, *motion)

    speed, information = np.median([measures(0.2) for _ in range(30)], axis=0) / measures(0)
    assert 1 < speed < 1.3 and information > 30


def test_the_information_is_the_better_detector_of_a_small_refuge():
    detectors = model_solutions("10_fisher")["refuge_detectors"]
    bare, small, large = (
        np.array(detectors(SaturatingPredator(k=800), refuge, (61.9, 35.3), 200))
        for refuge in (0, 10, 50)
    )
    assert small / bare == approx([0.9, 0.6], abs=0.03)
    later = detectors(SaturatingPredator(k=800), 50, (61.9, 35.3), 300)
    assert later[1] > 100 * large[1] > 10_000 * bare[1]
