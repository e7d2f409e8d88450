"""Unit 05: the reference values of extinction times, and controls for the causes that it names."""

import numpy as np
import pytest
from scipy import stats

from predprey_helpers import extinction_times, mean_extinction_time, rk4
from unit_models import FRAGILE, endings, model


@pytest.mark.slow
def test_mean_extinction_times():
    starts = np.arange(20, 601)
    exact = dict(zip(starts, mean_extinction_time(FRAGILE, starts, starts), strict=True))
    assert [round(exact[n], 1) for n in (20, 60, 130, 300)] == [17.0, 93.6, 151.3, 50.4]
    assert max(exact, key=exact.get) == 130
    assert exact[600] == pytest.approx(1.87, abs=2 * 0.03)
    for start in (20, 60, 130, 300, 600):
        times = extinction_times(FRAGILE, start, start, 600, rng=start)
        assert times.mean() == pytest.approx(exact[start], abs=4 * stats.sem(times))


@pytest.mark.slow
def test_the_sweeps_size_and_which_species_goes_first():
    _, B, _, events = endings(FRAGILE, np.inf, [(start, start) for start in range(20, 600)])
    assert events.sum() == pytest.approx(12.7e6, rel=0.15)
    assert np.mean(B == 0) > 0.99


def test_starts_on_one_orbit_last_equally_long():
    _, B, F = rk4(FRAGILE, 0.005, 20, 60, 60)
    assert np.hypot(B - 464, F - 150).min() < 2
    means = extinction_times(FRAGILE, [60, 464], [60, 150], 600, rng=1).mean(axis=1)
    assert means == pytest.approx([95, 95], abs=12)


def test_safest_start_follows_the_fixed_point():
    starts = np.array([20, 65, 130])
    halved = FRAGILE.replace(beta=0.016, delta=0.004)
    assert extinction_times(halved, starts, starts, 300, rng=1).mean(axis=1).argmax() == 1


def test_small_sweep_gives_the_mean_that_the_tip_promises():
    starts = np.arange(20, 61)
    means = extinction_times(FRAGILE, starts, starts, 100, rng=1).mean(axis=0)
    assert means.mean() == pytest.approx(54, abs=4)
    assert np.mean((means > 30) & (means < 90)) > 0.95


def test_middling_island_is_the_safest():
    lifetimes, p = (
        model("05_extinction")["island_lifetimes"],
        FRAGILE.replace(beta=0.08, delta=0.02),
    )
    small, middling, large = (lifetimes(p, K)[10, 10] for K in (10, 20, 35))
    unlimited = extinction_times(p, 10, 10, 4000, rng=1).mean()
    assert middling > 1.5 * max(small, large) and large > unlimited
