import itertools

import numpy as np
import pytest
from scipy import stats

from predprey_helpers import (
    CapWarning,
    VolterraParameters,
    extinction_times,
    gillespie,
    mean_extinction_time,
    waiting_times,
)

P = VolterraParameters()
SMALL = VolterraParameters(0.35, 0.2, 0.1, 0.25)


def test_waits_are_exponential_or_geometric():
    assert stats.kstest(waiting_times(3, 20_000, rng=1), stats.expon(scale=1 / 3).cdf).pvalue > 0.01
    steps = np.rint(waiting_times(3, 20_000, dt=0.1, rng=1) / 0.1).astype(int)
    shares = np.append(stats.geom(0.3).pmf(range(1, 12)), stats.geom(0.3).sf(11))
    assert stats.chisquare(np.bincount(np.minimum(steps, 12))[1:], 20_000 * shares).pvalue > 0.01


@pytest.mark.parametrize("seed", range(10))
def test_path_has_legal_jumps_and_the_right_waits_and_odds(seed):
    rng = np.random.default_rng(seed)
    p = VolterraParameters(*rng.uniform(0.5, 1.5, 4) * P)
    ts, B, F = gillespie(p, 20, 300, 200, rng=seed)
    assert (ts[0], B[0], F[0]) == (0, 300, 200) and ts[-1] <= 20
    assert (abs(np.diff(B)) + abs(np.diff(F)) == 1).all() and min(B[:-1].min(), F[:-1].min()) > 0
    rates = np.array([p.alpha * B, p.beta * B * F, p.delta * B * F, p.gamma * F])[:, :-1]
    assert stats.kstest(np.diff(ts) * rates.sum(axis=0), "expon").pvalue > 1e-3
    counts = [np.sum(np.diff(species) == step) for species in (B, F) for step in (1, -1)]
    assert stats.chisquare(counts, (rates / rates.sum(axis=0)).sum(axis=1)).pvalue > 1e-3


def test_birth_death_mean_and_variance():
    birth, death, start, T, runs = 1.0, 0.6, 20, 1.5, 4000
    p, rng = VolterraParameters(birth, death, 0, 0), np.random.default_rng(1)
    ends = np.array([gillespie(p, T, start, 1, rng).B[-1] for _ in range(runs)])
    growth = np.exp((birth - death) * T)
    variance = start * (birth + death) / (birth - death) * growth * (growth - 1)
    assert ends.mean() == pytest.approx(start * growth, abs=4 * np.sqrt(variance / runs))
    assert ends.var() == pytest.approx(variance, rel=0.1)


def test_backward_equation_agrees_with_a_dense_solve_and_a_closed_form():
    states = list(itertools.product(range(1, 9), range(1, 7)))
    matrix = np.zeros((48, 48))
    for i, (B, F) in enumerate(states):
        a, b, d, g = SMALL
        jumps = {(B + 1, F): a * B * (B < 8), (B - 1, F): b * B * F}
        jumps |= {(B, F + 1): d * B * F * (F < 6), (B, F - 1): g * F}
        matrix[i, i] = sum(jumps.values())
        for state in jumps.keys() & states:
            matrix[i, states.index(state)] = -jumps[state]
    found = mean_extinction_time(SMALL, *np.transpose(states), grid=(8, 6))
    assert found == pytest.approx(np.linalg.solve(matrix, np.ones(48)))
    starving = VolterraParameters(0, 0, 0, 2)
    assert mean_extinction_time(starving, [1, 1, 0], [3, 0, 3]) == pytest.approx([11 / 12, 0, 0])


def test_seed_or_generator_repeats_a_run_and_global_state_is_unused():
    state = np.random.get_state()[1].copy()
    for run in (
        lambda rng: gillespie(P, 5, 100, 50, rng),
        lambda rng: extinction_times(SMALL, 4, 3, 50, rng),
    ):
        assert np.array_equal(run(7), run(np.random.default_rng(7)))
        assert not np.array_equal(run(7), run(8))
    assert np.array_equal(np.random.get_state()[1], state)


def test_runs_that_would_never_end_stop_at_a_cap_and_say_so():
    only_births = VolterraParameters(1, 0, 0, 0)
    with pytest.warns(CapWarning, match="cap of 5,000 events"):
        assert len(gillespie(only_births, np.inf, 1, 1, max_events=5000).ts) == 5001


def test_nothing_happens_without_rates_or_animals():
    still = VolterraParameters(0, 0, 0, 0)
    assert len(gillespie(still, np.inf, 5, 5).ts) == len(gillespie(P, 9, 0, 5).ts) == 1
