"""Unit 07: the reference values of the food chain, and controls for the causes that it names."""

import numpy as np
import pytest
from scipy import stats

from notebooks import model_solutions
from predprey_helpers.analysis.flow import measured_flow
from predprey_helpers.models.food_chain import FoodChainRules
from predprey_helpers.solvers.food_chain import run_food_chain
from unit_models import model

RULES = FoodChainRules()
PLANT, HERBIVORE, CARNIVORE = 1, 2, 3


def runs(rules, steps, number):
    return [run_food_chain(rules, steps, seed, keep_frames=False) for seed in range(number)]


@pytest.fixture(scope="module")
def lesson():
    return model_solutions("07_food_chain")


@pytest.fixture(scope="module")
def counts():
    return run_food_chain(RULES, 10_000, rng=2, keep_frames=False).counts[200:]


@pytest.mark.slow
def test_all_three_kinds_last_2000_steps_in_nine_of_ten_default_runs():
    assert sum(run.counts[2000].min() > 0 for run in runs(None, 2000, 10)) >= 9


@pytest.mark.slow
def test_model_solutions_and_compiled_world_have_one_law(lesson):
    np.random.seed(7)
    rules, levels = RULES.replace(size=40), np.arange(1, 4)
    frames = np.array([lesson["run_my_chain"](rules, 60) for _ in range(50)])
    by_lesson = (frames[..., None] == levels).sum(axis=(2, 3))
    compiled = np.array([run.counts for run in runs(rules, 60, 1000)])
    steps = [1, 5, 10, 20, 30, 45, 60]
    assert stats.ttest_ind(by_lesson[:, steps], compiled[:, steps], equal_var=False)[1].min() > 1e-4


def test_usual_counts(counts):
    np.testing.assert_allclose(counts.mean(axis=0), [5100, 560, 220], rtol=0.05)


@pytest.mark.parametrize("food", [0, 1])
def test_each_kind_peaks_after_its_food(counts, food):
    lags = np.arange(-25, 26)
    match = [np.corrcoef(np.roll(counts[:, food], lag), counts[:, food + 1])[0, 1] for lag in lags]
    assert lags[np.argmax(match)] > 10


def test_without_carnivores_the_plants_go_and_then_the_herbivores():
    for run in runs(RULES.replace(carnivore_share=0), 50, 10):
        plants, herbivores = (np.flatnonzero(run.counts[:, k] == 0)[0] for k in (0, 1))
        assert plants < herbivores


def test_fertiliser_skips_the_herbivores():
    poor, rich = (
        np.mean([r.counts[200:] for r in runs(RULES.replace(size=70, growth=g), 400, 5)], (0, 1))
        for g in (0.1, 0.2)
    )
    plants, herbivores, carnivores = rich / poor
    assert min(plants, carnivores) > 1.4
    assert herbivores == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_small_grids_lose_a_kind_and_the_swing_falls_as_one_over_size(lesson):
    assert all(run.first_loss for run in runs(RULES.replace(size=20), 600, 20))
    sizes, swings = (60, 100, 160), []
    for size in sizes:
        lasting = [r for r in runs(RULES.replace(size=size), 1500, 6) if r.first_loss is None]
        swings.append(
            np.mean([lesson["normalise_counts"](r.counts[300:])[:, 1].std() for r in lasting])
        )
    assert np.polyfit(np.log(sizes), np.log(swings), 1)[0] == pytest.approx(-1, abs=0.25)


def test_measured_flow_turns_anticlockwise_about_the_mean(counts, lesson):
    P, H, _ = counts.T
    edges = [np.linspace(values.min(), values.max() + 1, 15) for values in (P, H)]
    flow = measured_flow(P, H, edges)
    np.testing.assert_allclose(lesson["mean_change"](P, H, *edges), [flow.dx, flow.dy])
    x, y = np.meshgrid(*[(e[:-1] + e[1:]) / 2 for e in edges], indexing="ij")
    turning = (x - P.mean()) * flow.dy - (y - H.mean()) * flow.dx
    assert (turning[flow.visits >= 10] > 0).mean() > 0.97


def test_usual_counts_scattered_at_random_boom_and_crash(counts):
    plants, herbivores, carnivores = counts.mean(axis=0) / RULES.size**2
    rules = RULES.replace(
        plant_share=plants, herbivore_share=herbivores, carnivore_share=carnivores
    )
    for run in runs(rules, 70, 5):
        relative = run.counts[:, 1] / run.counts[0, 1]
        assert relative.max() > 1.6
        assert relative.min() < 0.55


def test_meadow_grows_as_t_squared_only_while_its_plants_stay_together():
    spread = model("07_food_chain")["spread_plants"]
    np.random.seed(1)

    def counts(steps, stir):
        cells = np.pad(np.ones((2, 2), int), 39)
        for _ in range(steps):
            cells = spread(stir(cells.ravel()).reshape(80, 80), 0.1)
            yield cells.sum()

    together, stirred = list(counts(60, np.copy)), list(counts(10, np.random.permutation))
    assert np.log2(together[59] / together[29]) == pytest.approx(2, abs=0.35)
    assert stirred[-1] > 5 * together[9]


def test_without_carnivores_the_herbivores_do_gain_from_fertiliser():
    rules = FoodChainRules(size=70, carnivore_gain=0)
    poor, rich = (
        run_food_chain(rules.replace(growth=g), 400, 1).counts[200:, 1].mean() for g in (0.1, 0.2)
    )
    assert rich > 2 * poor


def test_scattering_puts_food_beside_herbivores_that_had_none():
    count, rng = model("07_food_chain")["count_neighbours"], np.random.default_rng(1)
    settled = run_food_chain(steps=500, rng=1).frames[300::20]
    scattered = [rng.permutation(cells.ravel()).reshape(cells.shape) for cells in settled]
    before, after = (
        np.mean([(count(cells, PLANT)[cells == HERBIVORE] > 0).mean() for cells in frames])
        for frames in (settled, scattered)
    )
    assert before == pytest.approx(0.72, abs=0.03) and after > 0.95


@pytest.mark.slow
def test_wary_herbivores_starve_the_carnivores_and_strip_the_ground():
    lesson = model("07_food_chain")
    np.random.seed(1)

    def choose(cells, row, col):
        if cells[row, col] == CARNIVORE:
            return lesson["choose_cell"](cells, row, col)
        options = lesson["wary_options"](cells, row, col)
        return options[np.random.randint(len(options))]

    last = lesson["run_my_chain"](FoodChainRules(size=60), 150, choose)[-1]
    assert not (last == CARNIVORE).any() and (last == PLANT).mean() < 0.25
