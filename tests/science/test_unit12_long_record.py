"""The long lynx record, and the control experiments on which unit 12's explanations rest."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks, lombscargle

from notebooks import model_solutions
from predprey_helpers import VolterraParameters, fit_model, profile_likelihood
from predprey_helpers.analysis.fitting import FitWarning
from predprey_helpers.data import lynx_and_hare, mackenzie_lynx

YEARS, LYNX = mackenzie_lynx()
COUNTS = np.column_stack([[1] + [np.nan] * 113, LYNX])
PELT_YEARS, PELTS = lynx_and_hare().ts, np.column_stack(lynx_and_hare()[1:])


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("12_real_data")


def test_the_record_has_the_summary_and_the_peaks_of_rs_lynx():
    assert YEARS.tolist() == list(range(1821, 1935))
    assert np.quantile(LYNX, [0, 0.25, 0.5, 0.75, 1]) == approx([39, 348.25, 771, 2566.75, 6991])
    assert LYNX.mean() == approx(1538.018, abs=1e-3)
    peaks = YEARS[find_peaks(np.log(LYNX), prominence=1)[0]]
    assert peaks.tolist() == [1828, 1838, 1848, 1857, 1866, 1875, 1885, 1895, 1904, 1913, 1925]


def test_a_change_to_the_record_does_not_reach_the_next_caller():
    mackenzie_lynx()[1][:] = 0
    assert mackenzie_lynx()[1][0] == 269


def test_the_best_wave_agrees_with_scipys_periodogram(lesson):
    periods = np.linspace(6, 14, 401)
    explained = [lesson["wave_r_squared"](YEARS, LYNX, period) for period in periods]
    power = lombscargle(
        YEARS, np.log(LYNX), 2 * np.pi / periods, normalize=True, floating_mean=True
    )
    assert explained == approx(power, abs=1e-9)
    assert (periods[np.argmax(explained)], max(explained)) == approx((9.62, 0.64), abs=0.005)


@pytest.mark.parametrize(("gamma", "delta", "explained"), [(0.8, 0.7, 0.58), (30, 29.8, 0.63)])
def test_the_lynx_alone_say_little_about_their_death_rate(gamma, delta, explained):
    def family(alpha, beta, delta):
        return VolterraParameters(alpha, beta, delta, gamma)

    guess = {"alpha": 0.5 / gamma, "beta": 0.5 / gamma / 1300, "delta": delta}
    # The search must start nearly in step with the record, or it finds a local minimum.
    fit = fit_model(family, guess, YEARS, COUNTS, start=[1, 400])
    assert fit.r_squared == approx(explained, abs=0.005)


def test_the_early_forecast_fails_because_of_its_period(lesson):
    guess = {"alpha": 0.05, "beta": 4e-5, "delta": 10, "gamma": 10}
    with pytest.warns(FitWarning, match="cannot separate alpha, beta, delta and gamma"):
        early = fit_model(VolterraParameters, guess, YEARS[:30], COUNTS[:30])
    assert profile_likelihood(early, "gamma").interval[1] == np.inf
    average = np.exp(np.log(LYNX[:30]).mean())

    def skill(speed):
        forecast = early.predict(1835 + speed * (YEARS[-21:] - 1835))[:, 1]
        return lesson["forecast_skill"](LYNX[-21:], forecast, average)

    assert skill(1) < -0.5 and skill(9.95 / 9.62) > 0.5


def test_the_careless_guess_is_warned_of():
    careless = {"alpha": 1.5, "beta": 0.075, "delta": 0.045, "gamma": 1.5}
    with pytest.warns(FitWarning, match="explains almost nothing"):
        assert fit_model(VolterraParameters, careless, PELT_YEARS, PELTS).converged


def test_the_share_of_hares_that_is_trapped_changes_only_delta(lesson):
    rates = [lesson["best_fit"](PELT_YEARS, PELTS * [share, 1])[:4] for share in (1, 0.1)]
    assert rates[1] / rates[0] == approx([1, 1, 10, 1], rel=1e-3)
