"""Unit 03: the reference values of waiting times, and controls for the causes that it names."""

import numpy as np
import pytest
from scipy import stats

from unit_models import model


def test_both_waits_are_exponential():
    lesson = model("03_poisson")
    np.random.seed(1)
    stepped = [lesson["time_of_first_bunny"](1, 0.001) for _ in range(1000)]
    direct = [lesson["time_of_first_bunny2"](1) for _ in range(10_000)]
    assert min(stats.kstest(waits, "expon").pvalue for waits in (stepped, direct)) > 0.01


@pytest.mark.parametrize(("mothers", "left"), [(1, 0.19), (100, 1)])
def test_many_mothers_hide_the_memory_of_each_pregnancy(mothers, left):
    pregnancies = np.random.default_rng(1).gamma(11, mothers / 11, (mothers, 60_000 // mothers))
    births = np.sort(pregnancies.cumsum(axis=1), axis=None)
    waits = np.diff(births[(births > 2000) & (births < 55_000)])
    assert (waits[waits > 1.5] - 1.5).mean() == pytest.approx(left, abs=0.05)


@pytest.mark.parametrize("swing", [0, 0.9])
def test_seasons_keep_the_count_poisson_but_not_the_wait_exponential(swing):
    wait, births = model("03_poisson")["seasonal_wait"], [0.0]
    for r in np.random.default_rng(1).random(4000):
        births.append(births[-1] + wait(10, swing, births[-1], r))
    yearly = np.bincount(np.array(births[1:], dtype=int))[:-1]
    assert (yearly.mean(), yearly.var()) == pytest.approx((10, 10), rel=0.2)
    assert (stats.kstest(10 * np.diff(births), "expon").pvalue > 0.001) == (swing == 0)
