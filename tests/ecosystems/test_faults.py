"""Models that go wrong as they run. Every solver names the event and the cause."""

import numpy as np
import pytest

from networks import ISLAND, one_species
from predprey_helpers import CapWarning, Ecosystem, Event, EventError, EventWarning, solve

EXACT = ["run", "simulate", "master_equation"]


@pytest.mark.parametrize("method", [*EXACT, "langevin", "solve"])
def test_steady_harvest_cannot_go_below_zero(method):
    model = one_species(H=2)
    with pytest.raises(EventError, match=r'"harvest" takes X below 0.*at X=0\.'):
        solve(model, [9], 100) if method == "solve" else getattr(model, method)([9], 100)


@pytest.mark.parametrize("method", EXACT)
def test_pair_cannot_be_taken_from_one_animal(method):
    with pytest.raises(EventError, match=r'"fight" takes X below 0.*at X=1\..*X\*\(X - 1\)'):
        getattr(one_species(k=1, m=0), method)([9], 100)


def test_pairs_that_are_counted_rightly_leave_one_animal():
    assert (one_species(k=1).simulate([9], [100], 100, rng=1).counts == 1).all()


@pytest.mark.parametrize("method", [*EXACT, "langevin"])
def test_logistic_growth_as_one_event_has_a_negative_rate(method):
    with pytest.raises(EventError, match='"birth".*is negative.*X=12.*separate events'):
        getattr(one_species(b=1, c=0.1), method)([12], 10)


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
def test_equations_warn_of_a_negative_rate_only_if_they_meet_one():
    model = one_species(b=1, c=0.1)
    assert solve(model, [2], 200)(200) == pytest.approx(10)
    with pytest.warns(EventWarning, match='"birth".*negative'):
        assert solve(model, [20], 1)(1) == pytest.approx(10 / (1 - 0.5 / np.e))


@pytest.mark.parametrize("method", [*EXACT, "langevin", "solve"])
def test_division_by_zero_is_named(method):
    model = Ecosystem(Event("rescue", "1/X", X=+1))
    with pytest.raises(EventError, match='"rescue".*is inf at X=0'):
        solve(model, [0], 1) if method == "solve" else getattr(model, method)([0], 1)


def test_explosion_is_named_and_spoils_only_its_own_runs():
    model = one_species(b=2, d=1)
    with pytest.warns(CapWarning, match='X explodes.*"birth"'):
        runs = model.simulate([1], [1, 50], 400, rng=1, max_count=2000)
    exploded = np.isnan(runs.counts[:, 1, 0])
    assert 160 < exploded.sum() < 240  # a line from one founder survives with chance 1 - d/b
    assert np.isfinite(runs.counts[:, 0]).all() and (runs.counts[~exploded, 1] == 0).all()
    np.testing.assert_array_equal(np.isnan(runs.extinction[:, 0]), exploded)
    for method in (model.run, model.langevin):
        with pytest.warns(CapWarning, match='X explodes.*"birth"'):
            method([500], 50, rng=1, max_count=2000)
    with pytest.raises(EventError, match='X explodes: at t=0.693.*"birth"'):
        solve(one_species(b=1, c=-1), [1], 5)


def test_caps_are_reported():
    with pytest.warns(CapWarning, match="cap of 100 events"):
        assert len(ISLAND.run([200, 200], 50, max_events=100).ts) == 101
    with pytest.warns(CapWarning, match="cap of 100 events"):
        assert np.isnan(ISLAND.extinction_times([200, 200], 5, max_events=100)).all()
    with pytest.warns(CapWarning, match="X may have passed its cap"):
        law = one_species(a=1).master_equation([0], [1], max_counts=[1])
    assert law.missing[0] == pytest.approx(1 - 2 / np.e)
    with pytest.raises(ValueError, match="too large for the master equation"):
        one_species(d=1000).master_equation([100], [1000])


def test_langevin_says_when_it_has_met_zero():
    with pytest.warns(EventWarning, match="was set to 0"):
        runs = one_species(d=1, k=0.1).langevin([3], [10], 50, rng=1)
    assert (runs.counts >= 0).all()


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
def test_langevin_warns_of_a_long_step_but_not_of_a_large_population():
    pond = one_species(a=1e5, d=10)
    with pytest.warns(EventWarning, match="dt=0.19 is too long"):
        pond.langevin([1e4], [10], 5, rng=1, dt=0.19)
    assert pond.langevin([1e4], [1], 500, rng=1, dt=0.01).counts.std() == pytest.approx(100, 0.1)
    culture = one_species(b=1, k=5e-9).langevin([1000], [25], 3, rng=1)
    assert culture.counts.mean() == pytest.approx(1e8, rel=0.01)


@pytest.mark.parametrize("rate", ["min({}, 3)", "max({}, 3)", "({} > 3)"])
def test_undefined_number_is_not_hidden(rate):
    model = Ecosystem(Event("born", rate.format("log(X - 10)"), X=+1))
    with pytest.raises(EventError, match='"born".*is nan'):
        model.run([5], 1)


def test_negative_rate_is_named_by_solve_whatever_else_happens():
    with pytest.raises(EventError, match='"arrival".*is negative'):
        solve(one_species(a=-1), [0], 5)
    beside = Ecosystem(Event("fast", 1e7, Y=+1), Event("growth", "0.01*N*(1 - N/100)", N=+1))
    with pytest.warns(EventWarning, match='"growth".*negative'):
        solve(beside, [0, 150], 5)
