"""Fits and their bootstrap, against known truths and linear regression."""

import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.stats import linregress

from predprey_helpers import VolterraParameters
from predprey_helpers.analysis.bootstrap import bootstrap_fit
from predprey_helpers.analysis.fitting import FitWarning, fit_model, fit_volterra
from predprey_helpers.data import lynx_and_hare
from predprey_helpers.explorers import pelts
from predprey_helpers.plots.records import plot_record

YEARS, PELTS = lynx_and_hare().ts, np.column_stack(lynx_and_hare()[1:])


def by_scipy(rates, start, ts):
    a, b, d, g = rates
    slopes = lambda x, t: [x[0] * (a - b * x[1]), x[1] * (d * x[0] - g)]  # noqa: E731
    return odeint(slopes, start, ts, rtol=1e-11, atol=1e-14)


def growth(r):
    return lambda t, x: r * x


def growing_colony():
    ts = np.arange(30.0)
    return ts, 5 * np.exp(0.1 * ts + np.random.default_rng(0).normal(0, 0.2, 30))[:, None]


@pytest.fixture(scope="module")
def fit():
    return fit_volterra(YEARS, PELTS)


@pytest.mark.parametrize("scale", ["log", "plain"])
@pytest.mark.parametrize("seed", range(8))
def test_exact_counts_in_any_units_give_back_their_rates_despite_gaps(seed, scale):
    rng = np.random.default_rng(seed)
    alpha, gamma = rng.uniform(0.4, 1.5, 2) * 10.0 ** rng.integers(-2, 3)
    centre = 10 ** rng.uniform(-1, 4) * np.array([1, rng.uniform(0.1, 1)])
    rates, start = [alpha, alpha / centre[1], gamma / centre[0], gamma], centre * [2, 0.6]
    duration = rng.uniform(1.2, 4) * 2 * np.pi / np.sqrt(alpha * gamma)
    ts = 1900 + duration * (np.arange(30) + rng.uniform(0, 0.5, 30)) / 30
    counts = by_scipy(rates, start, ts)
    counts[[0, 7, 8], [seed % 2, 0, 1]] = np.nan
    found = fit_volterra(ts, counts, scale=scale)
    assert [*found.model, *found.start] == pytest.approx([*rates, *start], rel=1e-4)
    assert np.array_equal(np.isnan(found.residuals), np.isnan(counts))


def test_a_model_of_ones_own_agrees_with_linear_regression():
    ts, counts = growing_colony()
    found, line = fit_model(growth, {"r": 0.3}, ts, counts), linregress(ts, np.log(counts[:, 0]))
    assert found.parameters["r"] == pytest.approx(line.slope, rel=1e-5)
    assert found.predict([0, 40])[:, 0] == pytest.approx(
        np.exp(line.intercept + line.slope * np.array([0, 40])), rel=1e-4
    )


@pytest.mark.slow
def test_the_bootstrap_agrees_with_the_standard_error_of_regression():
    ts, counts = growing_colony()
    with_idle_foxes = np.column_stack([counts, np.ones(30)])  # the compiled model is far quicker
    found = fit_model(lambda r: VolterraParameters(r, 0, 0, 0), {"r": 0.1}, ts, with_idle_foxes)
    spread = bootstrap_fit(found, 300, rng=1)
    line = linregress(ts, np.log(counts[:, 0]))
    # The deviation of 300 draws has a relative error of 4%.
    assert spread.parameters["r"].std() == pytest.approx(line.stderr, rel=0.13)
    expected = line.slope + line.stderr * np.array([-1, 1])
    assert spread.intervals(0.683)["r"] == pytest.approx(expected, abs=0.3 * line.stderr)


def test_a_seed_repeats_and_the_band_holds_the_curve(fit):
    one, again = (bootstrap_fit(fit, 20, block=4, rng=5) for _ in range(2))
    assert one.intervals() == again.intervals()
    low, high = one.band(YEARS)
    assert ((low < fit.predict(YEARS)) & (fit.predict(YEARS) < high)).all()


def test_blocks_are_runs_of_successive_years(fit):
    record = bootstrap_fit(fit, 2, block=7, rng=0).fits[0].counts
    errors = (fit.residuals - fit.residuals.mean(axis=0)) * np.sqrt(42 / 36)
    gaps = abs(np.log(record / fit.predict(YEARS))[:, None] - errors).max(axis=2)
    assert gaps.min(axis=1).max() < 1e-9
    assert (np.diff(gaps.argmin(axis=1).reshape(3, 7)) % 21 == 1).all()


def test_a_zero_is_named_and_then_fitted_with_an_offset_and_gaps_stay_put():
    counts = PELTS.copy()
    counts[3, 0], counts[10, 1] = np.nan, 0
    with pytest.raises(ValueError, match="count of 0 at time 1910.*offset=2 "):
        fit_volterra(YEARS, counts)
    found = fit_volterra(YEARS, counts, offset=2)
    expected = np.log((counts + 2) / (by_scipy(found.model, found.start, YEARS) + 2))
    np.testing.assert_allclose(found.residuals, expected, atol=1e-6)
    for refit in bootstrap_fit(found, 10, rng=0).fits:
        assert np.array_equal(np.isnan(refit.counts), np.isnan(counts))


def test_a_rate_that_runs_away_is_reported():
    with pytest.warns(FitWarning, match="found no minimum"):
        found = fit_model(VolterraParameters, VolterraParameters()._asdict(), YEARS, PELTS)
    assert not found.converged


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda fit: fit_volterra(YEARS, PELTS.T), "a row for each of the 21 times"),
        (lambda fit: fit_volterra(YEARS, PELTS[:, [0, 1, 1]]), "2 columns"),
        (lambda fit: fit_volterra(YEARS[::-1], PELTS), "must rise"),
        (lambda fit: fit_volterra(YEARS[:3], PELTS[:3]), "6 counts are too few"),
        (lambda fit: fit_volterra(YEARS, PELTS - 5), "at time 1900 is -1"),
        (lambda fit: fit_volterra(YEARS, PELTS * [1, np.nan]), "Column 1"),
        (lambda fit: fit_volterra(YEARS, PELTS, scale="linear"), "scale must be"),
        (lambda fit: fit_volterra(YEARS, PELTS, scale="plain", offset=1), "offset is only"),
        (lambda fit: fit_model(growth, {"r": 0}, YEARS, PELTS), "the guess at r"),
        (lambda fit: fit_model(growth, [1], YEARS, PELTS), "map names to numbers"),
        (lambda fit: fit_model(fit.model, {}, YEARS, PELTS), "makes a model"),
        (lambda fit: fit_model(growth, {"r": 1}, YEARS, PELTS, start=[1]), "start must hold"),
        (lambda fit: fit.predict([0, 1]), "not before the first count, 1900"),
        (lambda fit: bootstrap_fit(fit, 1), "at least 2"),
        (lambda fit: bootstrap_fit(fit, block=11), "at most half"),
        (lambda fit: bootstrap_fit(fit, 2).intervals(95), "between 0 and 1"),
        (lambda fit: plot_record(YEARS, PELTS.T), r"shape \(21, 2\)"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fit, call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call(fit)


def test_explorers_show_what_the_lesson_says():
    assert "is 3.9." in pelts.fit_by_eye().picture(alpha=0.5, beta=0.025, delta=0.03, gamma=0.9)
    assert "0.19 in the fitted years, 0.38 in" in pelts.forecast().picture()
    assert "0.08 in the fitted years, 0.89 in" in pelts.forecast().picture(last=1906)
