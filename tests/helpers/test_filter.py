"""Fits with noise="both", against closed forms, a filter written with SciPy, and exact runs."""

import re
import runpy

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import minimize
from scipy.stats import multivariate_normal, norm

from networks import ISLAND, one_species
from predprey_classroom.shipped import ROOT
from predprey_helpers import (
    Ecosystem,
    Event,
    EventError,
    FitWarning,
    Intervention,
    bootstrap_fit,
    fit_model,
    profile_likelihood,
)
from predprey_helpers.data import lynx_and_hare

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error", "ignore::ResourceWarning")]

TS = np.cumsum([0, *np.random.default_rng(0).uniform(0.5, 1.5, 39)])


def census(model, start, ts=TS, *, seed=1, sd=0.0, share=0.0):
    rng = np.random.default_rng(seed)
    counts = model.simulate(start, ts, 1, rng).counts[0]
    return (
        counts * rng.lognormal(0, share, counts.shape) + rng.normal(0, sd, counts.shape)
    ).round()


@pytest.fixture(scope="module")
def arrivals():
    counts = census(one_species(a=50), [200], sd=8)
    counts[[5, 6, 20]] = np.nan
    return fit_model(
        one_species(), {"a": 30}, TS, counts, known_start=[200], scale="plain", noise="both"
    )


def likelihood_of_arrivals(fit, rate, error):
    """Arrivals alone make a random walk, so all the counts have one joint normal law."""
    seen = ~np.isnan(fit.counts[:, 0])
    ts = TS[seen]
    covariance = rate * np.minimum.outer(ts, ts) + error**2 * np.eye(len(ts))
    return multivariate_normal(200 + rate * ts, covariance).logpdf(fit.counts[seen, 0])


def test_the_likelihood_of_a_random_walk_and_its_maximum_are_exact(arrivals):
    found = arrivals.parameters["a"], arrivals.counting_error
    assert arrivals.log_likelihood == approx(likelihood_of_arrivals(arrivals, *found), rel=1e-9)
    best = minimize(lambda x: -likelihood_of_arrivals(arrivals, *x), [50, 8], method="Nelder-Mead")
    assert found == approx(best.x, rel=1e-4)


def test_the_profile_of_a_random_walk_ends_where_the_exact_one_does(arrivals):
    for end in profile_likelihood(arrivals, "a").interval:
        best = minimize(lambda x, end=end: -likelihood_of_arrivals(arrivals, end, x[0]), [8])
        assert arrivals.log_likelihood + best.fun == approx(1.9207, abs=0.005)


def test_the_bootstrap_of_a_random_walk_has_its_standard_error(arrivals):
    spread = bootstrap_fit(arrivals, 60, rng=1)
    # The deviation of 60 draws has a relative error of 9%. A curve's bootstrap gives a fifth of it.
    assert spread.parameters["a"].std() == approx(np.sqrt(50 / TS[-1]), rel=0.27)
    with pytest.raises(ValueError, match="no one curve"):
        spread.band(TS)


def test_a_forecast_sets_out_from_the_last_census(arrivals):
    now, later = arrivals.predict([TS[-1], TS[-1] + 10])[:, 0]
    assert now == approx(arrivals.counts[-1, 0], abs=2 * arrivals.counting_error)
    assert later - now == approx(10 * arrivals.parameters["a"])


def test_the_likelihood_of_arrivals_and_deaths_has_its_closed_form():
    counts = census(one_species(a=100, d=0.3), [50], sd=10)
    fit = fit_model(one_species(), {"a": 80, "d": 0.2}, TS, counts, scale="plain", noise="both")
    a, d = fit.parameters.values()
    mean, variance, total = fit.start[0], fit.start[0], 0
    for count, survival in zip(counts[:, 0], np.exp(-d * np.diff(TS, prepend=0)), strict=True):
        newcomers = a / d * (1 - survival)  # a Poisson number, beside the binomial survivors
        variance = variance * survival**2 + mean * survival * (1 - survival) + newcomers
        mean = mean * survival + newcomers
        total += norm.logpdf(count, mean, np.sqrt(variance + fit.counting_error**2))
        gain = variance / (variance + fit.counting_error**2)
        mean, variance = mean + gain * (count - mean), variance * (1 - gain)
    assert fit.log_likelihood == approx(total, rel=1e-7)


def test_the_filter_honours_a_switch_a_short_pulse_and_an_intervention():
    pulse = "300*exp(-((t - 21.3)/0.001)**2/2)/(0.001*sqrt(2*pi))"
    model = Ecosystem(
        Event("arrival", f"a*(t >= 4.5) + {pulse}", X=+1),
        Intervention("doubled", at=[12, 30.5], X="2*X"),
        a=50,
    )
    ts = np.arange(40.0)
    counts = census(model, [200], ts, sd=8)
    fit = fit_model(model, {"a": 40}, ts, counts, known_start=[200], scale="plain", noise="both")
    # Each count is a weighted sum of the independent Poisson arrivals of the half years before it.
    ends = np.arange(0.5, 39.5, 0.5)
    means = fit.parameters["a"] / 2 * (ends > 4.5) + 300 * (ends == 21.5)
    doublings = 2.0 ** np.searchsorted([12, 30.5], ts[1:], side="right")
    weights = (ends <= ts[1:, None]) * doublings[:, None] / 2 ** np.searchsorted([12, 30.5], ends)
    covariance = weights * means @ weights.T + fit.counting_error**2 * np.eye(39)
    law = multivariate_normal(200 * doublings + weights @ means, covariance)
    assert fit.log_likelihood == approx(law.logpdf(counts[1:, 0]), abs=1e-5)


def test_the_filter_works_on_a_stiff_model():
    """This population forgets its past within 1e-5, so the counts are independent."""
    counts = np.random.default_rng(0).normal(400, 80, (8, 1)).round()
    counts[0] = np.nan
    model = one_species(d=1e5)
    fit = fit_model(model, {"a": 3e7}, TS[:8], counts, known_start=[0], scale="plain", noise="both")
    mean, variance = np.nanmean(counts), np.nanvar(counts)
    assert fit.parameters["a"] == approx(1e5 * mean, rel=1e-4)
    assert fit.counting_error**2 == approx(variance - mean, rel=0.01)


def test_the_likelihood_of_two_species_in_logarithms_agrees_with_scipy():
    ts = TS[:15]
    counts = census(ISLAND, [400, 200], ts, share=0.1)
    counts[3, 0] = counts[8] = np.nan
    fit = fit_model(ISLAND, ISLAND.parameters, ts, counts, noise="both")
    a, b, d, g = fit.parameters.values()

    def moments(t, y):
        (B, F), P = y[:2], y[2:].reshape(2, 2)
        J = np.array([[a - b * F, -b * B], [d * F, d * B - g]])
        chance = np.diag([B * (a + b * F), F * (d * B + g)])
        return [B * (a - b * F), F * (d * B - g), *(J @ P + P @ J.T + chance).ravel()]

    x, P, total = fit.start, np.diag(fit.start), 0
    for span, row in zip(np.diff(ts, prepend=0), np.log(counts), strict=True):
        y = solve_ivp(moments, (0, span), [*x, *P.ravel()], rtol=1e-10, atol=1e-10).y[:, -1]
        x, P = np.log(y[:2]), y[2:].reshape(2, 2) / np.outer(y[:2], y[:2])
        if len(H := np.eye(2)[seen := ~np.isnan(row)]):
            S = H @ P @ H.T + fit.counting_error**2 * np.eye(len(H))
            total += multivariate_normal(H @ x, S).logpdf(row[seen])
            gain = P @ H.T @ np.linalg.inv(S)
            x, P = x + gain @ (row[seen] - H @ x), P - gain @ H @ P
        x, P = np.exp(x), P * np.outer(np.exp(x), np.exp(x))
    assert fit.log_likelihood == approx(total, abs=1e-5)


def test_the_filter_cures_the_false_confidence_of_a_curve():
    """Another filter, on 60 such islands: the truth won 40 and was never ruled out, with a counting
    error of 0.136. With curves it won 13 and was ruled out on 31, with an error of 0.22."""
    choices = runpy.run_path(str(ROOT / "benchmarks/fitting.py"))["choices"]
    curves, filters = (choices("none", noise, 12) for noise in ("counting", "both"))
    assert curves.wins["none"] <= 5 and filters.wins["none"] >= 6
    assert curves.truth_ruled_out >= 3 and filters.truth_ruled_out == 0
    assert curves.counting_error > 0.18 and filters.counting_error == approx(0.136, abs=0.02)


def test_the_page_on_fitting_runs_and_says_what_happens():
    page, names = (ROOT / "docs" / "fitting.md").read_text("utf-8"), {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert profile_likelihood(names["fits"]["satiation"], "h").interval[0] == 0
    with pytest.warns(FitWarning, match="cannot separate epsilon and the start of B"):
        fit_model(names["model"], names["guess"], names["years"], {"F": names["foxes"]})


def test_counts_in_thousands_are_noticed():
    years, hare, lynx = lynx_and_hare()
    guess = {"alpha": 0.55, "beta": 0.027, "delta": 0.024, "gamma": 0.8}
    with pytest.warns(FitWarning, match="not of thousands"):
        fit_model(ISLAND, guess, years, {"B": hare, "F": lynx}, noise="both")


def test_too_few_animals_are_noticed():
    counts = census(one_species(a=1, d=0.3), [3])
    with pytest.warns(FitWarning, match="fewer than 5 of X"):
        fit_model(one_species(d=0.3), {"a": 1}, TS, counts, scale="plain", noise="both")


def test_a_net_rate_of_growth_is_refused():
    counts = census(one_species(a=100, d=0.3), [900], share=0.05)
    with pytest.raises(EventError, match="separate events"):
        fit_model(one_species(c=0.003), {"b": 0.3}, TS, counts, noise="both")


def test_a_filter_that_misses_the_cycle_is_warned_of_and_one_at_rest_is_not():
    ts, steady = np.arange(60.0), one_species(a=1e5, d=5)
    with pytest.warns(FitWarning, match="explains almost nothing"):
        fit_model(steady, {"a": 1e5}, ts, 2e4 * (2 + np.sin(ts / 3))[:, None], noise="both")
    counts = census(steady, [20_000], ts, share=0.05)
    assert fit_model(steady, {"a": 9e4}, ts, counts, noise="both").r_squared < 0.2
