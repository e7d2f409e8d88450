"""Entropy and mutual information against SciPy and closed forms."""

import numpy as np
import pytest
from scipy import stats

from predprey_helpers.analysis.entropy import (
    capped_normal_entropy,
    entropy,
    mutual_information,
    shuffled_information,
)


@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_scipy_and_keeps_the_bounds(seed):
    rng = np.random.default_rng(seed)
    x = rng.integers(-3, 4, 200)
    y = x // 2 + rng.integers(seed + 1, size=200)
    table = stats.contingency.crosstab(x, y).count
    apart = stats.contingency.expected_freq(table)
    shared = mutual_information(x, y)
    assert entropy(x) == pytest.approx(stats.entropy(table.sum(axis=1), base=2))
    assert shared == pytest.approx(stats.entropy(table.ravel(), apart.ravel(), base=2))
    assert shared == pytest.approx(mutual_information(y.astype(str), -7.5 * x))
    assert 0 <= shared <= min(entropy(x), entropy(y))


def test_exact_cases():
    rows, cols = np.indices((4, 8))
    assert (entropy(rows), entropy([True]), entropy(["bass", "bass", "perch", "pike"])) == (
        2,
        0,
        1.5,
    )
    assert (mutual_information(rows, cols), mutual_information(cols, cols)) == (0, 3)


def test_width_rounds_to_the_nearest_multiple():
    assert entropy([0.33, 0.35, 7 * 0.05, 0.37], width=0.05) == 0
    assert entropy([-0.01, 0.01, 0.03, 0.07], width=0.05) == 1


def test_correlated_normals_approach_the_closed_form():
    x, y = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 400_000).T
    assert mutual_information(x, y, width=0.1) == pytest.approx(-np.log2(1 - 0.64) / 2, abs=0.01)


def test_shuffles_give_the_known_bias_of_independent_draws():
    x = np.arange(600) % 4
    chance = shuffled_information(x, x, 500, rng=1)
    assert chance.mean() == pytest.approx(3 * 3 / (2 * 600 * np.log(2)), rel=0.07)
    assert np.array_equal(chance, shuffled_information(x, x, 500, rng=1))


def test_uncapped_normal_has_the_closed_form_entropy():
    expected = stats.norm(scale=10).entropy() / np.log(2)
    assert capped_normal_entropy(100, 10, np.inf) == pytest.approx(expected, abs=1e-3)
    assert capped_normal_entropy(100, 10, -np.inf) == 0


@pytest.mark.parametrize("cap", [0.3, 0.35, 0.41, 0.5])
def test_capped_normal_agrees_with_a_sample(cap):
    sample = np.minimum(np.random.default_rng(1).normal(0.36, 0.07, 200_000), cap)
    exact = capped_normal_entropy(0.36, 0.07, cap, width=0.05)
    assert exact == pytest.approx(entropy(sample, width=0.05), abs=0.01)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: entropy([]), ValueError, "no observations"),
        (lambda: entropy([1, np.nan]), ValueError, "NaN"),
        (lambda: entropy([1, None]), TypeError, "numbers or strings"),
        (lambda: entropy(["a"], width=1), TypeError, "to be rounded"),
        (lambda: entropy([1], width=0), ValueError, "width must be"),
        (lambda: mutual_information([1, 2], [1]), ValueError, "one shape"),
        (lambda: shuffled_information([1], [1], 0), ValueError, "shuffles must be"),
        (lambda: capped_normal_entropy(1, 0, 1), ValueError, "sd must be"),
        (lambda: capped_normal_entropy(1, 1, np.nan), ValueError, "NaN"),
        (lambda: capped_normal_entropy(0, 1e12, 0), ValueError, "Widen"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
