"""Fits to records with names, unseen species and empty starts, and what such records leave open."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import odeint
from scipy.stats import chi2, linregress, norm

from networks import EPIDEMIC, ISLAND
from predprey_helpers import (
    FitWarning,
    VolterraParameters,
    bootstrap_fit,
    fit_model,
    fit_volterra,
    profile_likelihood,
)

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")

TS = np.arange(30.0)
FLU = EPIDEMIC.replace(E=0, N=1000)
GUESS = {"beta": 0.6, "gamma": 0.3}
RATES = {"alpha": 1, "beta": 0.005, "delta": 0.003, "gamma": 0.6}
NEAR = {name: 1.05 * value for name, value in RATES.items()}


def sir(x, t):
    infections, recoveries = 0.5 * x[0] * x[1] / 1000, 0.25 * x[1]
    return -infections, infections - recoveries, recoveries


def volterra(x, t):
    return x[0] * (1 - 0.005 * x[1]), x[1] * (0.003 * x[0] - 0.6)


def counted(truth):
    return truth * np.random.default_rng(0).lognormal(0, 0.05, truth.shape)


OUTBREAK = odeint(sir, [990, 10, 0], TS, rtol=1e-11, atol=1e-11)
CYCLES = odeint(volterra, [400, 100], TS, rtol=1e-11, atol=1e-11)
B, F = CYCLES.T


@pytest.mark.parametrize("kind", [dict, pd.DataFrame])
def test_counts_and_the_start_are_read_by_name(kind):
    fit = fit_model(ISLAND, NEAR, TS, kind({"F": F, "B": B}), start=pd.Series({"F": 90, "B": 380}))
    assert fit.parameters == approx(RATES, rel=1e-6)
    assert fit["F"] == approx(F, rel=1e-6)
    assert fit.to_frame().loc[7.0, "B"] == approx(B[7], rel=1e-6)


def test_labels_that_mean_nothing_to_the_model_are_pointed_out():
    with pytest.warns(UserWarning, match="in the order hare, lynx"):
        fit = fit_model(VolterraParameters, NEAR, TS, pd.DataFrame({"hare": B, "lynx": F}))
    assert fit.parameters == approx(RATES, rel=1e-6)


def test_a_species_that_was_never_counted_is_recovered_from_the_other():
    guess = {name: value for name, value in NEAR.items() if name != "delta"}
    fit = fit_model(ISLAND, guess, TS, {"F": F})
    assert fit["B"] == approx(B, rel=1e-4)


def test_the_foxes_alone_cannot_say_how_many_bunnies_there_are():
    with pytest.warns(FitWarning, match="cannot separate delta and the start of B:"):
        fit = fit_model(ISLAND, NEAR, TS, {"F": counted(F)})
    assert fit.parameters["delta"] * fit.start[0] == approx(0.003 * 400, rel=0.15)


def test_a_known_start_is_kept_and_settles_what_was_open():
    fit = fit_model(ISLAND, NEAR, TS, {"F": F}, known_start={"B": 400})
    assert fit.start[0] == 400
    assert fit.parameters == approx(RATES, rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [{"scale": "plain"}, {"offset": 1}, {"known_start": {"R": 0}}, {"start": OUTBREAK[0]}],
)
def test_an_epidemic_can_start_with_nobody_recovered(options):
    fit = fit_model(FLU, GUESS, TS, OUTBREAK, **options)
    assert fit.converged
    assert fit.parameters == approx({"beta": 0.5, "gamma": 0.25}, rel=1e-4)
    assert fit.start == approx([990, 10, 0], abs=0.01)


def test_a_start_that_no_count_depends_on_does_not_drift():
    with pytest.warns(FitWarning, match="do not depend on the start of R"):
        fit = fit_model(FLU, GUESS, TS, {"I": OUTBREAK[:, 1]})
    assert fit.converged
    assert fit.predict(TS) == approx(OUTBREAK, rel=1e-4)


@pytest.fixture(scope="module")
def only_a_ratio():
    with pytest.warns(FitWarning, match="cannot separate beta and N:"):
        return fit_model(FLU, {"beta": 0.9, "N": 3000, "gamma": 0.3}, TS[1:], counted(OUTBREAK[1:]))


def test_intervals_admit_that_only_a_ratio_is_known(only_a_ratio):
    with pytest.warns(FitWarning, match="do not settle beta, N,"):
        intervals = bootstrap_fit(only_a_ratio, 10, rng=1).intervals()
    assert intervals["beta"] == intervals["N"] == (0, np.inf)
    assert 0.24 < intervals["gamma"][0] < 0.25 < intervals["gamma"][1] < 0.26


def test_the_profile_of_half_of_a_ratio_is_flat(only_a_ratio):
    profile = profile_likelihood(only_a_ratio, "beta")
    assert profile.interval == (0, np.inf)
    assert np.ptp(profile.log_likelihood) < 1e-3


def test_a_parameter_that_does_nothing_during_the_record_is_named():
    def family(beta, gamma, E):
        return FLU.replace(beta=beta, gamma=gamma, E=1e-12 * E)

    with pytest.warns(FitWarning) as warned:
        fit_model(family, GUESS | {"E": 1}, TS[1:], OUTBREAK[1:])
    assert "say almost nothing about E:" in str(warned[-1].message)


@pytest.mark.parametrize("level", [0.95, 0.5])
def test_the_likelihood_and_its_profile_agree_with_linear_regression(level):
    logs = np.log(counted(5 * np.exp(0.1 * TS)))
    line, n = linregress(TS, logs), len(TS)
    counts = {"B": np.exp(logs)}
    fit = fit_model(ISLAND, {"alpha": 0.2}, TS, counts, known_start={"F": 0})

    def likelihood(slope):
        residuals = logs - slope * TS
        return norm.logpdf(residuals, residuals.mean(), residuals.std()).sum()

    assert fit.log_likelihood == approx(likelihood(line.slope))
    assert fit.counting_error == approx(np.std(logs - line.slope * TS))
    profile = profile_likelihood(fit, "alpha", [0.11, 0.09], level=level)
    assert profile.to_frame()["log_likelihood"].to_dict() == approx(
        {0.09: likelihood(0.09), 0.11: likelihood(0.11)}
    )
    reach = line.stderr * np.sqrt((n - 2) * np.expm1(chi2.ppf(level, 1) / n))
    assert np.array(profile.interval) - line.slope == approx([-reach, reach], rel=0.01)


def test_a_profile_is_open_on_the_side_where_a_mechanism_fades():
    with pytest.warns(FitWarning, match="found no minimum"):
        counts = counted(OUTBREAK[1:]) * np.linspace([1, 1, 1], [0.9, 1, 1], 29)
        fit = fit_model(FLU, GUESS | {"E": 0.01}, TS[1:], counts)
    low, high = profile_likelihood(fit, "E").interval
    held = fit_model(FLU.replace(E=high), GUESS, TS[1:], counts)
    assert low == 0
    assert fit.log_likelihood - held.log_likelihood == approx(1.92, abs=0.01)


def test_dates_are_refused_and_the_gaps_of_pandas_are_gaps():
    with pytest.raises(TypeError, match="not dates"):
        fit_model(ISLAND, NEAR, pd.date_range("2000", periods=30), CYCLES)
    table = pd.DataFrame({"B": B, "F": F}, dtype="Float64")
    table.loc[3, "F"] = pd.NA
    assert np.argwhere(np.isnan(fit_model(ISLAND, NEAR, TS, table).residuals)).tolist() == [[3, 1]]


SHUFFLED = pd.DataFrame({"B": B, "F": F}, index=TS).iloc[::-1]


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ({"B": B, "lynx": F}, {}, "only species among B, F, but it names B, lynx"),
        (pd.DataFrame({"year": TS, "B": B, "F": F}), {}, "names year, B, F"),
        (pd.Series(F), {}, "Say which species"),
        (SHUFFLED, {}, "another order than ts"),
        ({"B": pd.Series(B, TS + 1900), "F": pd.Series(F, TS + 1901)}, {}, "different row labels"),
        ({"F": F[1:]}, {}, "each of the 30 times"),
        (F[:, None], {}, "give the others by name"),
        ({"F": F * np.nan}, {}, "no count above 0"),
        (CYCLES, {"known_start": True}, "the populations themselves"),
        (CYCLES, {"known_start": {"F": -1}}, "from 0 up"),
        (CYCLES, {"noise": "process"}, "noise must be"),
    ],
)
def test_a_record_that_could_be_misread_is_refused(counts, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        fit_model(ISLAND, NEAR, TS, counts, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda fit: profile_likelihood(fit, "E"), "fitted parameters are beta, N, gamma"),
        (lambda fit: profile_likelihood(fit, "N", [0, 1]), "greater than 0"),
        (lambda fit: profile_likelihood(fit, "N", level=95), "between 0 and 1"),
        (lambda fit: profile_likelihood(fit.parameters, "N"), "what fit_model"),
        (lambda fit: fit["X"], "species are S, I, R"),
        (lambda fit: fit_volterra(TS, CYCLES * [np.nan, 1]), "use fit_model"),
        (lambda fit: fit_model(VolterraParameters, NEAR, TS, CYCLES, noise="both"), "an Ecosystem"),
    ],
)
def test_bad_input_is_refused_with_its_cause(only_a_ratio, call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call(only_a_ratio)
