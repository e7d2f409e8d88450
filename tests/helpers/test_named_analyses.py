"""Names in the analyses, conserved totals, and results that travel to another process."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import predprey_helpers as helpers
from networks import EPIDEMIC, ISLAND, MEADOW
from predprey_helpers import equilibria
from predprey_helpers.data import draw_island

START = {"F": 100, "B": 400}
TS = np.linspace(0, 10, 21)
TOWN = {"R": (0, 40), "I": (0, 40), "S": (0, 40)}


@pytest.mark.parametrize(
    "bounds",
    [
        {"F": (150, 250), "B": (0, 150)},
        pd.DataFrame({"F": (150, 250), "B": (0, 150)}),
        pd.DataFrame([(150, 250), (0, 150)], index=["F", "B"]),
        pd.DataFrame([(150, 250), (0, 150)], index=["F", "B"], columns=["low", "high"]),
    ],
)
def test_bounds_are_read_by_name(bounds):
    (point,) = equilibria(ISLAND.replace(gamma=0.3), bounds)
    state, _, _, kind = point
    assert (point["B"], point["F"]) == approx((100, 200)) == tuple(state)
    assert point[3] == kind == "centre"
    assert point.to_frame().loc["centre"].to_dict() == approx({"B": 100, "F": 200})


@pytest.mark.parametrize("total", [25, 38])
def test_the_start_fixes_a_conserved_total(total):
    endemic, healthy = equilibria(EPIDEMIC, TOWN, start={"I": 1, "S": total - 1, "R": 0})
    ill = (total - 20) / 6
    assert (endemic.state, healthy.state) == (approx([20, ill, 5 * ill]), approx([total, 0, 0]))
    assert (endemic.stable, healthy.kind) == (True, "saddle")
    assert healthy.eigenvalues == approx([total / 20 - 1, -0.2])


def test_a_total_is_found_in_any_units_when_only_the_equations_conserve_it():
    def measles(t, x):
        S, thousands_ill, R = x
        infections, ill = S * thousands_ill, 1000 * thousands_ill
        return (
            (ill + R) / 70 - infections,
            (infections - ill * (73 + 1 / 70)) / 1000,
            73 * ill - R / 70,
        )

    box = [(0, 2e6), (0, 10), (0, 2e6)]
    endemic, healthy = equilibria(measles, box, start=[1e6, 0, 0], guesses=20)
    S = 1000 * (73 + 1 / 70)
    assert endemic.state[:2] == approx([S, (1e6 - S) / 70 / S])
    assert (endemic.kind, healthy.state) == ("stable spiral", approx([1e6, 0, 0]))


def test_equilibria_that_cannot_be_listed_are_explained():
    with pytest.raises(ValueError, match="conserves a total.*Pass start="):
        equilibria(EPIDEMIC, TOWN)
    with pytest.raises(ValueError, match="fill a line or a surface, on which I = 0"):
        equilibria(EPIDEMIC.replace(E=0), TOWN, start=[39, 1, 0])


def test_a_slow_rate_beside_a_very_fast_one_is_not_taken_for_zero():
    def exchange(t, x):
        flow = 1e9 * (x[0] - x[1])
        return 10 - flow, flow - 0.1 * x[1] ** 2

    (point,) = equilibria(exchange, [(0, 100)] * 2, guesses=10)
    assert (point.kind, point.eigenvalues) == ("stable node", approx([-1, -2e9], rel=1e-3))


def test_an_envelope_and_sensitivities_are_read_by_name():
    alone = helpers.solve(ISLAND.replace(alpha=2), [400, 100], 10)(TS)
    runs = helpers.envelope(ISLAND, helpers.parameter_grid(alpha=[1, 2]), START, TS)
    assert runs["F"][1] == approx(alone[:, 1])
    assert runs.to_frame().loc[1].to_numpy() == approx(alone)
    # With no foxes B = 400 exp(alpha t), so alpha dB/dalpha = t B.
    start = pd.Series({"F": 0, "B": 400})
    local = helpers.local_sensitivity(ISLAND, {"beta": 1, "alpha": 1}, start, TS, relative=False)
    assert local["B"]["alpha"] == approx(400 * TS * np.exp(TS), rel=1e-5)
    assert local.to_frame().loc[("alpha", 1.0), "B"] == approx(400 * np.e, rel=1e-5)


def test_a_path_is_read_by_name():
    B, F = helpers.solve(ISLAND, [400, 100], 10)(TS).T
    motion = helpers.measure_motion(TS, pd.DataFrame({"F": F, "B": B}), ISLAND)
    speed = np.hypot(B * (1 - 0.005 * F), F * (0.003 * B - 0.6))
    assert motion.to_frame()["speed"].to_numpy() == approx(speed)


def test_an_island_is_read_by_name():
    island = draw_island(1)
    assert island["F"][3] == island.to_frame().loc[1993, "F"] == island.counts[3, 1]


def test_a_target_is_read_by_name():
    assert helpers.control_bias([3], [5], pd.Series({"y": 1, "x": 0})) == 5


@pytest.mark.parametrize(
    "analyse",
    [
        helpers.mutual_information,
        helpers.measured_flow,
        helpers.fit_piecewise_line,
        lambda x, y: helpers.control_deviation(x, y, (0, 0)),
        lambda x, y: helpers.measure_motion(x, y.to_frame()),
    ],
)
def test_series_whose_rows_are_in_different_orders_are_refused(analyse):
    series = pd.Series(TS)
    analyse(series[:-1], series[1:])  # a lag is meant to pair different rows
    with pytest.raises(ValueError, match="in different orders"):
        analyse(series, series[::-1])


def test_the_analyses_of_a_cycle_take_names():
    meadow = MEADOW.replace(K=1500)
    diagram = helpers.bifurcation_diagram(lambda K: meadow.replace(K=K), [1500], START, species="F")
    lap = helpers.limit_cycle(meadow, pd.Series(START)).solution
    top = lap(np.linspace(0, lap.ts[-1], 5000))[:, 1].max()
    assert diagram.to_frame().loc[1500, "height"].to_numpy() == approx(top, rel=1e-5)
    assert helpers.peaks(lap, "F").to_frame()["height"].tolist() == approx([top], rel=1e-5)
    # With no foxes, the bunnies settle at K, where the foxes' growth per head is 0.6*4/3 - 0.6.
    exponents = helpers.lyapunov_exponents(MEADOW, {"F": 0, "B": 800}, transient=0, T=500)
    assert exponents == approx([0.2, -1], abs=0.01)


READER = """
import pickle, sys
fit, own, spread, profile, cycle, points, runs, local, island = pickle.load(sys.stdin.buffer)
answers = (
    fit["F"][-1], own.predict(12)[1], spread.band([12])[0, 0, 1], profile.interval[1],
    cycle.solution(1)[1], points[1]["F"], runs["F"][0, -1], local["F"]["beta"][-1], island["F"][0],
)
"""


@pytest.mark.slow
def test_results_can_be_opened_in_another_process():
    counts = helpers.solve(ISLAND, START, 10)(TS) * np.random.default_rng(0).lognormal(
        0, 0.2, (21, 2)
    )
    fit = helpers.fit_model(ISLAND, {"alpha": 1}, TS, counts, noise="both")
    own = helpers.fit_model(lambda r: ISLAND.replace(alpha=r), {"r": 1}, TS, counts)
    results = (
        fit,
        own,
        helpers.bootstrap_fit(helpers.fit_model(ISLAND, {"alpha": 1}, TS, counts), 2, rng=1),
        helpers.profile_likelihood(fit, "alpha"),
        helpers.limit_cycle(MEADOW.replace(K=1500), START),
        equilibria(ISLAND, [(0, 500)] * 2),
        helpers.envelope(ISLAND, [{"alpha": 1}], START, TS),
        helpers.local_sensitivity(ISLAND, {"beta": 0.005}, START, TS),
        draw_island(1),
    )
    here = {"results": results}
    exec(READER.replace("pickle.load(sys.stdin.buffer)", "results"), here)
    script = READER + "print(*answers)"
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(results), capture_output=True
    )
    assert list(map(float, done.stdout.split())) == approx(here["answers"]), done.stderr
    with pytest.raises(ValueError, match="pickled without the function"):
        helpers.bootstrap_fit(pickle.loads(pickle.dumps(own)), 2)
    assert copy.copy(own).family is copy.deepcopy(own).family is own.family
