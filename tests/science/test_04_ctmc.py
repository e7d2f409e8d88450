"""Unit 04: the reference values of the random runs, and controls for the causes that it names."""

import numpy as np
import pytest

from predprey_helpers import gillespie_ensemble, rk4
from unit_models import BALANCED, P, endings, model


@pytest.mark.slow
def test_share_of_runs_that_lose_a_species():
    _, B, F, _ = endings(P, 50, [(100, 50)] * 4000)
    assert np.mean(B * F == 0) == pytest.approx(0.38, abs=0.025)
    t, B, F, events = endings(BALANCED, 1000, [(600, 200)] * 300)
    assert np.mean(B * F == 0) == pytest.approx(0.97, abs=0.03)
    assert np.median(t) == pytest.approx(290, rel=0.12)
    assert events.mean() == pytest.approx(500_000, rel=0.12)


def orbit_size(p, B, F):
    """The conserved quantity, above its value at the fixed point."""
    b, f = B * p.delta / p.gamma, F * p.beta / p.alpha
    return p.gamma * (b - 1 - np.log(b)) + p.alpha * (f - 1 - np.log(f))


def survivors(runs):
    return (runs.B[:, -1] > 0) & (runs.F[:, -1] > 0)


def test_runs_on_larger_orbits_fall_behind():
    runs = gillespie_ensemble(P, np.linspace(0, 50, 501), 100, 50, runs=200, rng=2)
    B, F = runs.B[survivors(runs)], runs.F[survivors(runs)]
    turned = np.unwrap(np.arctan2(np.log(F / 200), np.log(B / 200)))[:, -1]
    assert np.corrcoef(orbit_size(P, B, F).mean(axis=1), turned)[0, 1] < -0.85


def test_chance_changes_the_orbit_most_in_a_trough():
    _, B, F = rk4(P, 0.01, 10, 100, 50)
    assert (int(B.min()), int(F.min())) == (23, 42)

    def scatter(i):
        runs = gillespie_ensemble(P, 0.2, round(B[i]), round(F[i]), runs=2000, rng=1)
        return orbit_size(P, runs.B, runs.F).var()

    assert min(scatter(B.argmin()), scatter(F.argmin())) > 2 * scatter(B.argmax())


def test_pushes_from_the_fixed_point_add_up_steadily():
    balanced, times = P.replace(delta=0.001), np.array([10, 20])
    runs = gillespie_ensemble(balanced, times, 600, 200, runs=1000, rng=1)
    by_hand = balanced.alpha * balanced.gamma * (1 / 600 + 1 / 200) * times
    assert orbit_size(balanced, runs.B, runs.F).mean(axis=0) == pytest.approx(by_hand, rel=0.12)


def test_spread_follows_the_square_root_except_for_runs_that_lose_a_species():
    times = np.linspace(0, 20, 101)
    small = gillespie_ensemble(P, times, 100, 50, runs=800, rng=1)
    larger = P.replace(beta=P.beta / 10, delta=P.delta / 10)
    large = gillespie_ensemble(larger, times, 1000, 500, runs=300, rng=1)
    by_the_rule = np.sqrt(10) * (large.B / 10).std(axis=0).mean()
    assert small.B.std(axis=0).mean() > 1.1 * by_the_rule
    assert small.B[survivors(small)].std(axis=0).mean() == pytest.approx(by_the_rule, rel=0.12)


def test_open_island_keeps_a_moderate_cycle():
    pairs = np.random.default_rng(1).random((70_000, 2))
    lesson = model("04_ctmc")
    ts, B, _ = lesson["run_open_island"](P, 10, 200, 200, pairs)
    late = lesson["populations_at"](ts, B, np.arange(20, ts[-1], 0.1))
    assert late.min() > 40 and late.std() > 20
    half_a_period = 40
    assert np.corrcoef(late[:-half_a_period], late[half_a_period:])[0, 1] < -0.5
