"""The statistical tests, against SciPy and against their own promised error rates."""

import numpy as np
import pytest
from scipy import linalg, stats

from autograder_tests.core import laws
from autograder_tests.unit05_extinction.ensembles import Case, Rules
from autograder_tests.unit05_extinction.one_species import BirthDeath
from predprey_helpers import VolterraParameters, mean_extinction_time


@pytest.mark.parametrize("seed", range(20))
def test_tails_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    n, p = int(rng.integers(1, 3000)), rng.uniform(0.001, 0.999)
    k = int(rng.choice([0, n, rng.binomial(n, p), rng.binomial(n, p * 0.8)]))
    for got, law in (
        (laws.binomial_chance(k, n, p), stats.binom(n, p)),
        (laws.poisson_chance(k, n * p), stats.poisson(n * p)),
    ):
        assert got == pytest.approx(min(1, 2 * law.cdf(k), 2 * law.sf(k - 1)), rel=1e-6, abs=1e-250)
    waits = rng.exponential(size=n)
    law = stats.gamma(n, scale=1 / 1.05)
    expected = 2 * min(law.cdf(waits.sum()), law.sf(waits.sum()))
    assert laws.exponential_mean_chance(waits, 1.05) == pytest.approx(expected)


def stopped_when_it_looks_worst(rng):
    arrivals = np.cumsum(rng.exponential(size=300))
    counts = np.arange(1, 301)
    worst = np.argmax(abs(counts - arrivals) / np.sqrt(arrivals + 1))
    return laws.exposure_chance(counts[worst], arrivals[worst])


@pytest.mark.parametrize(
    "chance",
    [
        lambda rng: laws.binomial_chance(rng.binomial(50, 0.3, 4), 50, 0.3),
        lambda rng: laws.law_chance(rng.random(200), lambda x: x),
        lambda rng: laws.two_sample_chance(rng.random(60), rng.random(200)),
        lambda rng: laws.two_sample_chance(rng.poisson(2, 60), rng.poisson(2, 200)),
        lambda rng: laws.tie_chance(rng.integers(500, size=20), 1 / 500),
        stopped_when_it_looks_worst,
    ],
)
def test_right_samples_fall_below_a_level_no_more_often_than_that(chance):
    rng = np.random.default_rng(1)
    assert np.mean([chance(rng) < 0.1 for _ in range(600)]) <= 0.1


def test_wrong_samples_are_rejected():
    rng = np.random.default_rng(1)
    assert laws.law_chance(rng.random(3000) ** 1.3, lambda x: x) < 1e-9
    assert laws.two_sample_chance(rng.poisson(2, 2000), rng.poisson(2.5, 2000)) < 1e-9
    assert laws.tie_chance(np.minimum(rng.random(50), 0.8), 1e-4) < 1e-9
    assert laws.exposure_chance(11_000, 10_000) < 1e-9


def test_birth_death_law_agrees_with_the_matrix_exponential():
    law, n = BirthDeath(birth=1.3, death=2.0, animals=4), np.arange(150)
    generator = np.diag(law.birth * n[:-1], 1) + np.diag(law.death * n[1:], -1)
    generator -= np.diag(generator.sum(axis=1))
    for t in (0.1, 1.0, 4.0):
        chances = linalg.expm(generator * t)[4]
        assert law.cdf(t) == pytest.approx(chances[0])
        assert np.exp(law.log_density(t)) == pytest.approx(chances[1] * law.death)


def test_reference_ensemble_agrees_with_the_backward_equation():
    case = Case(VolterraParameters(0.35, 0.2, 0.1, 0.25), 4, 3)
    times = Rules().times(case, 100_000, np.random.default_rng(1))
    assert times.mean() == pytest.approx(mean_extinction_time(*case), abs=4 * stats.sem(times))
