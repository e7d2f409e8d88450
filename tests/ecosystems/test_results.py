"""Species by name, tables, pickles, and what counts as extinct."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import predprey_helpers as helpers
from networks import EPIDEMIC, ISLAND, MEADOW, one_species
from predprey_helpers import Ecosystem, Event, VolterraParameters, derivatives, solve

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
P = VolterraParameters()


@pytest.mark.parametrize("start", [{"F": 5, "B": 90}, pd.Series({"F": 5, "B": 90})])
def test_start_is_read_by_its_labels(start):
    for model in (ISLAND, P):
        assert solve(model, start, 1)(0).tolist() == [90, 5]
        assert_array_equal(derivatives(model, start), derivatives(model, [90, 5]))
    assert ISLAND.simulate(start, [0], 1).counts.tolist() == [[[90, 5]]]
    assert ISLAND.run(start, 0).counts.tolist() == [[90, 5]]
    assert_array_equal(ISLAND.rates(pd.DataFrame([start])), ISLAND.rates([[90, 5]]))


def test_labels_that_cannot_be_read_are_refused():
    with pytest.raises(ValueError, match="must name B, F"):
        solve(ISLAND, pd.Series({"hare": 1, "lynx": 2}), 1)
    with pytest.raises(TypeError, match="no names"):
        solve(lambda t, x: -x, {"B": 1}, 1)
    with pytest.raises(KeyError, match="no species 'G'"):
        solve(ISLAND, [1, 1], 1)["G"]
    with pytest.raises(TypeError, match="indexed by the name"):
        list(helpers.gillespie_ensemble(P, [0], 9, 9, 1))


def test_results_are_read_by_name_and_as_tables():
    solution, run = solve(ISLAND, [90, 5], 2), ISLAND.run([90, 5], 0.1, rng=1)
    runs, law = ISLAND.simulate([90, 5], [0, 1], 3, rng=1), ISLAND.master_equation([0, 5], [0, 1])
    path, many = helpers.euler(P, 0.1, 1, 90, 5), helpers.gillespie_ensemble(P, [0, 1], 90, 5, 3, 1)
    for result, foxes in (
        (solution, solution.states[:, 1]),
        (run, run.counts[:, 1]),
        (runs, runs.counts[..., 1]),
        (law, law.mean[:, 1]),
        (path, path.F),
        (many, many.F),
    ):
        for copy in (result, pickle.loads(pickle.dumps(result))):
            assert_array_equal(copy["F"], foxes)
            assert_array_equal(copy.to_frame()["F"], foxes.ravel())
    assert runs.to_frame().loc[(2, 1.0), "B"] == runs.counts[2, 1, 0]
    assert_array_equal(solution.to_frame([0.5, 2]).loc[0.5], solution(0.5))
    assert (len(run), len(path)) == (3, 3) and run[1] is run.counts and path[2] is path.F
    lake, chain = (
        helpers.run_lake(iterations=3, runs=2, rng=1),
        helpers.run_food_chain(steps=2, rng=1),
    )
    assert lake.to_frame().loc[(1, 3), "y"] == lake["y"][1, 2] == lake.y[1, 2]
    assert chain.to_frame()["herbivores"][2] == chain["herbivores"][2] == chain.counts[2, 1]
    assert MEADOW.linear_noise([300, 100])["F"] == pytest.approx(200)


@pytest.mark.slow
def test_solutions_can_be_opened_in_another_process():
    solutions = [solve(model, [400, 200], 9) for model in (ISLAND, P, lambda t, x: ISLAND(t, x))]
    script = "import pickle, sys; print(*(s(4.321)[1] for s in pickle.load(sys.stdin.buffer)))"
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(solutions))
    assert list(map(float, printed.split())) == [one(4.321)[1] for one in solutions]
    with pytest.raises(ValueError, match="without its function"):
        helpers.peaks(pickle.loads(pickle.dumps(solutions[2])))


def test_species_that_is_yet_to_come_is_not_extinct():
    """From nobody, the first loss comes after one arrival and then one busy spell."""
    model = one_species(a=1, d=1)
    ends = model.extinction_times([0], 4000, rng=1)
    assert ends.mean() == pytest.approx(np.e, rel=0.05)
    chance = (ends <= 2).mean()
    assert np.isfinite(model.simulate([0], [2], 4000, rng=2).extinction).mean() == pytest.approx(
        chance, abs=0.04
    )
    stopped = model.master_equation([0], [2], stop_at_extinction=True).marginal("X")[0, 0]
    assert stopped - np.exp(-2) == pytest.approx(chance, abs=0.03)
    run = model.run([0], np.inf, rng=1, stop_at_extinction=True)
    assert run["X"][1:-1].min() > 0 == run["X"][-1]
    assert (one_species(b=1, d=1).extinction_times([0], 3) == 0).all()
    assert (EPIDEMIC.simulate([40, 0, 0], [1], 3).extinction == [np.inf, 0, 0]).all()


@pytest.mark.slow
def test_time_until_a_species_is_gone_from_every_patch():
    """Moving between patches does not change when an animal dies."""
    moves = [Event("east", "3*W", W=-1, E=+1), Event("west", "3*E", E=-1, W=+1)]
    model = Ecosystem(*moves, Event("dies", "W", W=-1), Event("dies", "E", E=-1))

    def gone(t):
        return (1 - np.exp(-t)) ** 4

    ends = model.extinction_times([4, 0], 3000, rng=1, species="W + E")
    singly = [model.run([4, 0], 99, seed, stop_at_extinction="W+E").ts[-1] for seed in range(200)]
    assert min(stats.kstest(ends, gone).pvalue, stats.kstest(singly, gone).pvalue) > 1e-4
    law = model.master_equation([4, 0], [1], stop_at_extinction="W + E")
    assert law.probabilities[0, law.states.sum(axis=1) == 0] == pytest.approx([gone(1)])
    assert (model.extinction_times([0, 0], 3, species="W + E") == 0).all()
