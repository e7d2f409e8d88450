import numpy as np
import pytest
from scipy import stats

from notebooks import model_solutions
from predprey_helpers import CYCLING_RULES, CapWarning, GridRules, run_grid


@pytest.mark.slow
def test_compiled_grid_has_the_law_of_the_lessons_plain_rules():
    lesson = model_solutions("06_agents")
    plain = []
    for _ in range(30):
        B, F = lesson["run_world"](lesson["step"], *lesson["new_world"](), 40, 10_000)
        plain.append((B[-1], F[-1]))
    runs = [run_grid(GridRules(), 40, seed, keep_frames=False) for seed in range(300)]
    compiled = [(run.B[-1], run.F[-1]) for run in runs]
    assert stats.ttest_ind(plain, compiled).pvalue.min() > 1e-3


def test_hunger_and_births_follow_their_closed_forms():
    rules = GridRules(bunny_share=1 / 6400, fox_share=1 / 6400, alpha=0, f=0.25)
    assert run_grid(rules, 50, rng=1).F.tolist() == [1] * 8 + [0]
    rules = GridRules(bunny_share=0.5, fox_share=1 / 6400, alpha=0.1, f=0, R=1e9)
    assert run_grid(rules, 10, rng=1).B[-1] == pytest.approx(3200 * 1.1**10, rel=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_without_births_no_cell_is_shared_and_frames_match_the_counts(seed):
    run = run_grid(GridRules(size=12, bunny_share=0.6, fox_share=0.1, alpha=0, R=1e9), 30, seed)
    assert np.array_equal((run.frames & 1).sum(axis=(1, 2)), run.B)
    assert np.array_equal((run.frames >> 1).sum(axis=(1, 2)), run.F)


def test_boom_stops_at_the_cap_and_says_so():
    with pytest.warns(CapWarning, match="cap of 5,000 animals"):
        run = run_grid(GridRules(alpha=0.5), 1000, rng=1, max_animals=5000)
    assert run.ending == "cap"


@pytest.mark.slow
def test_cycling_rules_last():
    endings = [run_grid(CYCLING_RULES, 2000, seed, keep_frames=False).ending for seed in range(10)]
    assert endings.count("steps") >= 9
