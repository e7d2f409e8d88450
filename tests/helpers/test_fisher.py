"""Motion, Fisher information and piecewise lines, against closed forms."""

import numpy as np
import pytest
from scipy.special import ellipe

from predprey_helpers.analysis.fisher import fisher_information, in_windows, measure_motion
from predprey_helpers.analysis.piecewise import fit_piecewise_line
from predprey_helpers.explorers import regimes

FORMS = "speed", "density", "amplitude"
LAP = np.linspace(0, 2 * np.pi, 3001)


def ellipse(ts, a=3, b=2):
    return np.column_stack([a * np.cos(ts), b * np.sin(ts)])


@pytest.mark.parametrize("model", [None, lambda t, x: [-1.5 * x[1], x[0] / 1.5]])
def test_motion_on_an_ellipse(model):
    motion = measure_motion(LAP, ellipse(LAP), model)
    speed = np.hypot(3 * np.sin(LAP), 2 * np.cos(LAP))
    assert motion.distance[-1] == pytest.approx(12 * ellipe(1 - 4 / 9))
    assert motion.speed == pytest.approx(speed)
    assert motion.acceleration == pytest.approx(2.5 * np.sin(2 * LAP) / speed, abs=1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_information_of_exponential_growth_on_uneven_times(form):
    ts = 2 * np.linspace(0.5, 1, 2000) ** 2
    expected = (np.exp(-1) - np.exp(-4)) / 2 / 1.5  # the mean of exp(-2t) from 0.5 to 2
    motion = measure_motion(ts, np.exp(ts)[:, None])
    assert fisher_information(motion, form) == pytest.approx(expected, rel=1e-5)


def test_a_steady_speed_has_no_information():
    assert fisher_information(measure_motion(LAP, ellipse(LAP, 2, 2))) < 1e-10


@pytest.mark.parametrize("seed", range(5))
def test_information_ignores_rotation_and_the_clock_and_falls_with_size_squared(seed):
    rng = np.random.default_rng(seed)
    size, clock = rng.uniform(0.1, 100, 2)
    into_five_species = np.linalg.qr(rng.normal(size=(5, 2)))[0].T
    moved = measure_motion(7 + clock * LAP, 50 + size * ellipse(LAP) @ into_five_species)
    expected = fisher_information(measure_motion(LAP, ellipse(LAP))) / size**2
    assert [fisher_information(moved, form) for form in FORMS] == pytest.approx(
        [expected] * 3, 1e-4
    )


def test_windows_of_one_period_all_give_the_value_of_a_lap():
    ts = 5 + np.linspace(0, 6 * np.pi, 7919)
    motion, lap = measure_motion(ts, ellipse(ts)), measure_motion(LAP, ellipse(LAP))
    assert in_windows(motion, 2 * np.pi).centres == pytest.approx(5 + np.pi * np.array([1, 3, 5]))
    centres, speeds, information = in_windows(motion, 2 * np.pi, step=1)
    assert len(centres) == 13
    assert speeds == pytest.approx(lap.distance[-1] / (2 * np.pi))
    assert information == pytest.approx(fisher_information(lap), rel=1e-5)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("breaks", [0, 1, 2, 3])
def test_a_piecewise_line_is_recovered(seed, breaks):
    rng = np.random.default_rng(seed)
    x = np.linspace(1900, 2000, 300)
    knots = np.linspace(1900, 2000, breaks + 2)
    knots[1:-1] += rng.uniform(-8, 8, breaks)
    slopes = rng.uniform(1, 5, breaks + 1) * (-1) ** np.arange(breaks + 1)
    y = np.interp(x, knots, np.append(0, np.cumsum(slopes * np.diff(knots))))
    line = fit_piecewise_line(x, y, breaks)
    assert line.breaks == pytest.approx(knots[1:-1], abs=1e-4)
    assert line.slopes == pytest.approx(slopes, rel=1e-5)
    assert line(x) == pytest.approx(y, abs=1e-3)


def moving():
    return measure_motion(LAP, ellipse(LAP))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: measure_motion(LAP, ellipse(LAP).T), "a row for each of the 3001 times"),
        (lambda: measure_motion([0, 1, 1, 2], np.ones((4, 2))), "1 is followed by 1"),
        (lambda: measure_motion([0, 1], np.ones((2, 2))), "at least 4"),
        (lambda: measure_motion(range(4), [[1], [np.nan], [2], [3]]), r"states\[1, 0\] is nan"),
        (lambda: fisher_information(measure_motion(LAP, np.ones((3001, 2)))), "stands still"),
        (lambda: fisher_information(moving(), "third"), "form must be"),
        (lambda: fisher_information(ellipse(LAP)), "what measure_motion returns"),
        (lambda: in_windows(moving(), 7), "longer than the path"),
        (lambda: in_windows(moving(), 0.001), "at least 3 steps"),
        (lambda: in_windows(moving(), 1, step=1e-15), "memory"),
        (lambda: fit_piecewise_line([1, 2, 3], [1, 2, 3]), "at least 4"),
        (lambda: fit_piecewise_line(LAP, LAP[1:]), "shape of x"),
        (lambda: fit_piecewise_line(LAP, LAP, 11), "at most 10"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


def test_explorers_show_what_the_lesson_says():
    assert "between 200 and 200" in regimes.enrichment().picture(k=550)
    assert "between 9 and 893" in regimes.enrichment().picture(k=1000)
    assert "from 117 to 46" in regimes.habitat_loss().picture(width=78)
