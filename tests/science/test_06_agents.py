"""Unit 06: the reference values of the grid, and controls for the causes that it names."""

import numpy as np
import pytest

from predprey_classroom.lessons import instructor_notebook
from predprey_helpers import CYCLING_RULES, GridRules, run_grid
from unit_models import model


@pytest.mark.slow
def test_default_grid_gives_one_boom_and_bust():
    runs = [run_grid(GridRules(), 700, seed, keep_frames=False) for seed in range(40)]
    ends = [run.ts[-1] for run in runs if run.ending == "foxes extinct"]
    assert len(ends) > 20
    assert np.median(ends) == pytest.approx(410, rel=0.1)


@pytest.fixture(scope="module")
def run_shuffled():
    lesson = dict(model("06_agents"))
    cells = instructor_notebook("06_agents").cells
    exec(next(cell.source for cell in cells if "def run_shuffled" in cell.source), lesson)
    np.random.seed(1)
    return lesson["run_shuffled"]


def test_shuffled_foxes_starve_sooner_and_among_too_few_bunnies(run_shuffled):
    ends = np.array([np.array(run_shuffled(GridRules(), 250))[:, -1] for _ in range(3)])
    step, bunnies, foxes = np.median(ends, axis=0)
    assert step == pytest.approx(180, abs=40) and foxes == 0 and 0 < bunnies < 640 / 2
    assert all(run_grid(GridRules(), 300, seed).ending == "steps" for seed in range(5))


def test_cycling_needs_both_patches_and_room(run_shuffled):
    ts, B, F = run_shuffled(CYCLING_RULES, 200)
    assert ts[-1] < 120 and B[-1] * F[-1] == 0
    small = GridRules(**vars(CYCLING_RULES) | {"size": 40})
    for seed in range(3):
        assert run_grid(CYCLING_RULES, 1000, seed, keep_frames=False).ending == "steps"
        assert run_grid(small, 2000, seed, keep_frames=False).ending != "steps"


@pytest.mark.filterwarnings("ignore::predprey_helpers.CapWarning")
@pytest.mark.parametrize(
    ("f", "ending"),
    [(0.05, "bunnies extinct"), (0.15, "steps"), (0.2, "steps"), (0.3, "foxes extinct")],
)
def test_middling_hunger_lasts_in_the_runs_that_the_explorer_shows(f, ending):
    rules = GridRules(alpha=0.04, f=f, R=3)
    runs = (run_grid(rules, 800, i, keep_frames=False, max_animals=20_000) for i in range(1, 11))
    assert sum(run.ending == ending for run in runs) > 5
