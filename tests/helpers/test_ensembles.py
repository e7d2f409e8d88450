"""The tuned ensembles, against the plain solver and against exact results."""

import numpy as np
import pytest
from scipy import linalg, stats

from predprey_helpers import (
    CapWarning,
    VolterraParameters,
    extinction_times,
    gillespie,
    gillespie_ensemble,
    mean_extinction_time,
)
from predprey_helpers.solvers import _lanes

P = VolterraParameters()
SMALL = VolterraParameters(0.35, 0.2, 0.1, 0.25)
ONLY_BIRTHS = VolterraParameters(1, 0, 0, 0)


def test_logarithm_is_right_to_rounding_over_the_whole_range():
    rng = np.random.default_rng(1)
    edges = [2.0**-53, 1 - 2.0**-53, 0.5, np.sqrt(0.5), np.nextafter(np.sqrt(0.5), 0)]
    us = np.concatenate([edges, rng.random(5000), 2 ** rng.uniform(-53, 0, 5000)])
    sixes = np.column_stack([np.roll(us, shift) for shift in range(6)])
    np.testing.assert_allclose(
        [_lanes._logs(tuple(six)) for six in sixes], np.log(sixes), rtol=5e-16
    )


def test_generators_give_their_authors_sequences():
    assert [_lanes._scramble(np.uint64(1234567), run) for run in range(3)] == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
    ]
    lanes = _lanes.new_lanes(0, 1)
    for name, word in zip("abcd", (1, 2, 3, 4), strict=True):
        lanes[name][0] = word
    outputs = [5, 211106232532999, 211106635186183, 9223759065350669058, 9250833439874351877]
    assert [_lanes._uniform(lanes, 0) for _ in outputs] == [
        ((bits >> 12) + 0.5) / 2**52 for bits in outputs
    ]


def test_extinction_times_of_pure_death_are_the_largest_of_exponentials():
    times = extinction_times(VolterraParameters(0, 0, 0, 0.3), 1, 12, 200_000, rng=1)
    assert stats.kstest(times, lambda t: (1 - np.exp(-0.3 * t)) ** 12).pvalue > 0.01


def test_sweep_has_the_means_of_the_backward_equation():
    B0, F0 = [[1], [4], [12]], [1, 2, 3, 9]
    times = extinction_times(SMALL, B0, F0, 100_000, rng=1)
    assert times.shape == (3, 4, 100_000)
    errors = times.mean(axis=-1) - mean_extinction_time(SMALL, B0, F0)
    assert np.abs(errors / stats.sem(times, axis=-1)).max() < 4


def test_birth_death_mean_and_variance_at_every_time():
    birth, death, start, ts, runs = 1.0, 0.6, 20, np.array([0.01, 0.3, 0.3, 1.5]), 200_000
    B = gillespie_ensemble(VolterraParameters(birth, death, 0, 0), ts, start, 1, runs, 1).B
    growth = np.exp((birth - death) * ts)
    variance = start * (birth + death) / (birth - death) * growth * (growth - 1)
    assert np.abs((B.mean(axis=0) - start * growth) / np.sqrt(variance / runs)).max() < 4
    assert B.var(axis=0) == pytest.approx(variance, rel=0.02)
    assert np.array_equal(B[:, 1], B[:, 2])


def test_joint_law_is_that_of_the_master_equation():
    side, (a, b, d, g) = 22, SMALL
    flows = np.zeros((side,) * 4)
    for B, F in np.ndindex(side - 2, side - 2):
        B, F = B + 1, F + 1
        flows[B, F, [B + 1, B - 1, B, B], [F, F, F + 1, F - 1]] = a * B, b * B * F, d * B * F, g * F
    Q = flows.reshape(side**2, -1)
    expected = 300_000 * linalg.expm(1.5 * (Q - np.diag(Q.sum(axis=1))))[4 * side + 3]
    runs = gillespie_ensemble(SMALL, [0.2, 0.7, 1.5], 4, 3, 300_000, rng=1)
    found = np.bincount((runs.B * side + runs.F)[:, -1].astype(int), minlength=side**2)
    common = expected > 20
    pooled = [np.append(n[common], n[~common].sum()) for n in (found, expected)]
    assert stats.chisquare(*pooled).pvalue > 0.01


@pytest.mark.parametrize("seed", range(5))
def test_law_is_that_of_the_plain_solver(seed):
    rng = np.random.default_rng(seed)
    p = VolterraParameters(*rng.uniform(0.5, 1.5, 4) * [1, 0.05, 0.03, 0.6])
    start = rng.integers(5, 40, 2)
    plain = np.array([np.array(gillespie(p, 15, *start, rng))[:, -1] for _ in range(2000)])
    ends = np.where(plain[:, 1:].min(axis=1) == 0, plain[:, 0], np.inf)
    runs = gillespie_ensemble(p, np.linspace(0, 15, 7), *start, 20_000, rng)
    pairs = (ends, runs.extinction), (plain[:, 1], runs.B[:, -1]), (plain[:, 2], runs.F[:, -1])
    assert min(stats.ks_2samp(*pair).pvalue for pair in pairs) > 1e-3
    assert (runs.B[:, 0] == start[0]).all() and (runs.F[:, 0] == start[1]).all()
    assert np.array_equal(runs.B * runs.F == 0, runs.ts >= runs.extinction[:, None])


def test_runs_are_independent_of_their_neighbours_and_of_the_next_seed():
    first, second = (extinction_times(SMALL, 1, 1, 200_000, seed) for seed in (1, 2))
    pairs = [(first, second), *((first[lag:], first[:-lag]) for lag in (1, 2, _lanes.LANES))]
    assert min(stats.spearmanr(*pair).pvalue for pair in pairs) > 1e-3


@pytest.mark.parametrize("threads", [2, 3, 7])
def test_seed_gives_the_same_result_on_any_threads_and_for_fewer_runs(threads):
    one, many = (gillespie_ensemble(P, [1, 9], 30, 20, 999, 5, threads=n) for n in (1, threads))
    for name in ("B", "F", "extinction"):
        assert np.array_equal(getattr(one, name), getattr(many, name))
    times = extinction_times(P, 20, 20, 500, 5, threads=threads)
    assert np.array_equal(times[:threads], extinction_times(P, 20, 20, threads, 5))


def test_capped_run_keeps_what_it_reached_and_says_so():
    with pytest.warns(CapWarning, match="3 of 3 runs .* cap of 5,000 events"):
        runs = gillespie_ensemble(ONLY_BIRTHS, [1, 99], 1, 1, 3, 1, max_events=5000)
    assert (runs.B[:, 0] >= 1).all() and np.isnan([runs.B[:, 1], runs.extinction]).all()
    starving = VolterraParameters(0, 0, 0, 1)
    assert np.isfinite(extinction_times(starving, 1, 30, 5, max_events=30)).all()


def test_hopeless_ensemble_is_given_up_at_the_same_run_on_any_threads(monkeypatch):
    monkeypatch.setattr("predprey_helpers.solvers._threads._EVENTS_SPENT_ON_CAPPED_RUNS", 10_000)
    half_escape, results = VolterraParameters(1, 0.5, 0, 0), []
    for threads in (1, 2, 5):
        with pytest.warns(CapWarning, match="10 of 5,000 runs .* were given up"):
            results.append(
                extinction_times(half_escape, 1, 1, 5000, 1, max_events=1000, threads=threads)
            )
        assert np.array_equal(results[-1], results[0], equal_nan=True)
    assert np.isfinite(results[0][:50]).any() and np.isnan(results[0][50:]).all()


def test_nothing_happens_without_rates_animals_or_runs():
    still = VolterraParameters(0, 0, 0, 0)
    assert extinction_times(still, 5, 5, 2).tolist() == [np.inf] * 2
    assert gillespie_ensemble(still, [0, 1, np.inf], 5, 2, 1).B.tolist() == [[5, 5, 5]]
    assert extinction_times(P, 5, 0, 2).tolist() == [0, 0]
    assert extinction_times(P, 5, 5, 0).shape == (0,)
    assert extinction_times(P, [], 5, 3).shape == (0, 3)


def test_a_seed_gives_the_runs_that_the_first_release_gave():
    p = VolterraParameters()
    times = extinction_times(p, [10, 20], [10, 20], 100, rng=2)[0, :3]
    assert times.tolist() == [1.2800519778790225, 8.475565000586315, 7.138600648209512]
    runs = gillespie_ensemble(p, [0, 1, 1, 5, 20, 50], [100, 0, 3], [50, 4, 2], 200, rng=1)
    assert runs.B[0, 0].tolist() == [100, 247, 247, 29, 38, 0]
