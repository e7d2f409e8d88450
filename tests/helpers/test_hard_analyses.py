"""The analyses on deep troughs, stiff models, switches and interventions."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import predprey_helpers as helpers
from networks import MEADOW
from predprey_helpers import Ecosystem, Event, EventWarning, Intervention, solve

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error", "ignore::ResourceWarning")]

WIDE = MEADOW.replace(beta=0.01, epsilon=0.5, gamma=0.5, K=10_000)
ROBERTSON = Ecosystem(
    Event("1", "k*A", A=-1, B=1),
    Event("2", "3e7*B**2", B=-1, C=1),
    Event("3", "1e4*B*C", B=-1, A=1),
    k=0.04,
)
MANAGED = Ecosystem(  # grows at the rate r, and from t = 7 on shrinks at 0.2 - r
    Event("born", "r*N", N=+1),
    Event("caught", "0.2*N*(t >= 7)", N=-1),
    Intervention("culled", at=3, N="N/2"),
    Intervention("restocked", at=12, N="4*N"),
    r=0.1,
)


def managed(t, r=0.1):
    return 100 * np.exp(r * t - 0.2 * np.maximum(t - 7, 0)) * 0.5 ** (t >= 3) * 4 ** (t >= 12)


def wide_in_logarithms(K, T):
    def slopes(t, logs):
        B, F = np.exp(np.minimum(logs, 50))
        return 1 - B / K - 0.01 * F / (1 + 0.005 * B), 0.005 * B / (1 + 0.005 * B) - 0.5

    def foxes_peak(t, logs):
        return logs[0] - np.log(200)

    foxes_peak.direction = -1
    options = {"events": foxes_peak, "dense_output": True, "rtol": 1e-11, "atol": 1e-11}
    return solve_ivp(slopes, (0, T), np.log([100, 50]), "DOP853", **options)


@pytest.mark.parametrize("K", [6000, 30_000])
def test_a_wide_cycle_has_the_period_and_the_peaks_that_logarithms_give(K):
    run = wide_in_logarithms(K, K / 15)
    cycle = helpers.limit_cycle(WIDE.replace(K=K), [100, 50])
    assert cycle.period == approx(np.diff(run.t_events[0])[-1], rel=1e-7)
    assert np.log(cycle.solution(cycle.period)) == approx(np.log(cycle.solution(0)), abs=1e-5)
    diagram = helpers.bifurcation_diagram(lambda K: WIDE.replace(K=K), [K], [100, 50], species=1)
    assert diagram.heights == approx(np.exp(run.y_events[0][-1, 1]), rel=1e-7)
    # The bunnies' plateau is one peak a round, however the solver's error ripples on it.
    assert len(helpers.peaks(solve(WIDE.replace(K=K), [100, 50], K / 15)).ts) == len(
        run.t_events[0]
    )


def test_a_trough_is_not_taken_for_rest():
    with pytest.warns(RuntimeWarning, match="At the value 300000, 1e.06 .* not at rest"):
        helpers.bifurcation_diagram(
            lambda K: WIDE.replace(K=K), [500, 3e5, 1e6], [100, 50], species=1
        )
    with pytest.raises(helpers.SolverError, match="too few to record"):
        helpers.limit_cycle(WIDE.replace(K=1e6), [100, 50])
    with pytest.raises(helpers.SolverError, match="too few to follow"):
        helpers.lyapunov_exponents(WIDE.replace(K=1e5), [100, 50])


def test_the_largest_exponent_of_a_wide_cycle_is_zero():
    foxes_first = Ecosystem(*WIDE.events[::-1], **WIDE.parameters)
    exponents = helpers.lyapunov_exponents(foxes_first, {"B": 100, "F": 50}, T=3000)
    assert exponents[0] == approx(0, abs=80 / 3000)  # the trough is 80 powers of e deep


def test_sensitivities_and_fits_see_into_a_deep_trough():
    ts = np.linspace(0, 300, 31)
    lower, logs, upper = (wide_in_logarithms(K, 300).sol(ts).T for K in (9999, 10_000, 10_001))
    assert logs.min() < -60
    local = helpers.local_sensitivity(WIDE, {"K": 10_000}, [100, 50], ts)
    assert local.functions["K"] == approx((upper - lower) / 2e-4, rel=1e-3, abs=1e-3)
    fit = helpers.fit_model(WIDE, {"K": 9900}, ts, np.exp(logs))
    assert fit.parameters["K"] == approx(10_000, rel=1e-6)


def test_the_analyses_work_on_robertsons_stiff_model():
    def slopes(t, x):
        first, second, third = 0.04 * x[0], 3e7 * x[1] ** 2, 1e4 * x[1] * x[2]
        return third - first, first - second - third, second

    start, ts = [1, 0, 0], np.append(0, np.geomspace(0.01, 1e4, 15))
    run = solve_ivp(slopes, (0, 1e4), start, "LSODA", rtol=1e-10, atol=1e-16, dense_output=True).sol
    fit = helpers.fit_model(ROBERTSON, {"k": 0.1}, ts, abs(run(ts).T), known_start=start)
    assert fit.parameters["k"] == approx(0.04, rel=1e-6)
    heights = helpers.peaks(solve(ROBERTSON, start, 1e4), "B").heights
    assert heights == approx([run(np.linspace(0, 0.01, 1000))[1].max()], rel=1e-7)
    (end,) = helpers.equilibria(ROBERTSON, [(0, 1)] * 3, start=start)
    assert end.state == approx([0, 0, 1], abs=1e-6)
    # The exponents add up to the mean trace of the Jacobian, and the conserved total has one of 0.
    _, B, C = run(np.linspace(100, 600, 2001))
    exponents = helpers.lyapunov_exponents(ROBERTSON, start, transient=100, T=500)
    assert exponents.sum() == approx(-np.mean(0.04 + 6e7 * B + 1e4 * C), rel=1e-3)
    assert exponents[:2] == approx([0, 0], abs=0.03)


def test_peaks_are_found_at_a_cull_a_switch_and_a_restocking():
    ts, heights = helpers.peaks(solve(MANAGED, [100], 20))
    assert ts == approx([3, 7, 12])
    assert heights == approx(managed(ts) * [2, 1, 1])


def test_fits_envelopes_and_sensitivities_honour_a_switch_and_interventions():
    ts = np.arange(20.0)
    fit = helpers.fit_model(MANAGED, {"r": 0.3}, ts, {"N": managed(ts)})
    assert fit.parameters["r"] == approx(0.1)
    assert helpers.envelope(MANAGED, [{"r": 0.4}], [100], ts)["N"][0] == approx(managed(ts, 0.4))
    assert helpers.local_sensitivity(MANAGED, {"r": 0.1}, [100], ts)["N"]["r"] == approx(0.1 * ts)


def test_a_fit_says_which_clock_a_timed_model_uses():
    ts = np.arange(20.0)
    with pytest.warns(helpers.FitWarning, match="time 0 is the first count, at 1900"):
        helpers.fit_model(MANAGED, {"r": 0.3}, 1900 + ts, {"N": managed(ts)})


def test_what_cannot_honour_a_jump_says_so():
    quota = Ecosystem(Event("arrives", "a", N=+1), Event("caught", "2*(N > 30)", N=-1), a=1)
    ts = np.arange(20.0)
    for call, cause in [
        (lambda: helpers.equilibria(MANAGED, [(0, 1)]), "changes with time"),
        (lambda: helpers.limit_cycle(MANAGED, [1]), "changes with time"),
        (lambda: helpers.lyapunov_exponents(MANAGED, [1]), "changes with time"),
        (lambda: helpers.measure_motion(ts, {"N": managed(ts)}, MANAGED), "intervention at t=3"),
        (lambda: helpers.lyapunov_exponents(quota, [1]), "passes a threshold"),
        (lambda: helpers.fit_model(quota, {"a": 1}, ts, {"N": ts + 9}, noise="both"), "threshold"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
    with pytest.warns(EventWarning, match="rest on the threshold"):
        helpers.equilibria(quota, [(0, 100)])
