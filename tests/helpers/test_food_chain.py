"""The food chain's solver against exact results, and its pictures."""

import base64
import html
import json
import re
import zlib

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from scipy import ndimage, stats

from predprey_helpers import run_grid
from predprey_helpers.animation import animate
from predprey_helpers.explorers.food_chain import trophic_cascade
from predprey_helpers.models.food_chain import CARNIVORE, EMPTY, HERBIVORE, PLANT, FoodChainRules
from predprey_helpers.plots import BUNNY_COLOUR, FOX_COLOUR, plot_food_chain, plot_grid
from predprey_helpers.solvers import food_chain
from predprey_helpers.solvers.food_chain import run_food_chain

SMALL = FoodChainRules(size=30)
RING = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def neighbours(marks):
    return ndimage.convolve(marks.astype(int), RING, mode="wrap")


def test_start_has_the_stated_shares_and_counts_match_the_frames():
    run = run_food_chain(SMALL, 50, rng=1)
    assert run.counts[0].tolist() == [360, 27, 18]
    assert run.frames.shape == (51, 30, 30)
    assert run.ts.tolist() == list(range(51))
    for level in (PLANT, HERBIVORE, CARNIVORE):
        assert np.array_equal((run.frames == level).sum(axis=(1, 2)), run.counts[:, level - 1])


def test_shares_that_fill_the_grid_do_not_overfill_it():
    full = FoodChainRules(size=3, plant_share=0.5, herbivore_share=0.3, carnivore_share=0.2)
    assert run_food_chain(full, 0).counts.sum() == 9


def test_seed_fixes_the_run_whatever_the_slices_and_frames(monkeypatch):
    whole = run_food_chain(SMALL, 60, rng=3)
    monkeypatch.setattr(food_chain, "_CELLS_A_SLICE", 7 * 900)
    assert np.array_equal(run_food_chain(SMALL, 60, np.random.default_rng(3)).frames, whole.frames)
    bare = run_food_chain(SMALL, 60, rng=3, keep_frames=False)
    assert bare.frames is None
    assert np.array_equal(bare.counts, whole.counts)
    assert not np.array_equal(run_food_chain(SMALL, 60, rng=4).counts, whole.counts)


def test_certain_growth_is_a_dilation():
    rules = FoodChainRules(growth=1, plant_share=0.002, herbivore_share=0, carnivore_share=0)
    frames = run_food_chain(rules, 6, rng=1).frames
    assert np.array_equal(frames[1:], ndimage.maximum_filter(frames[:-1], (1, 3, 3), mode="wrap"))


def test_cells_sprout_with_the_stated_chance():
    rules = FoodChainRules(size=400, plant_share=0.45, herbivore_share=0, carnivore_share=0)
    before, after = run_food_chain(rules, 1, rng=1).frames
    plants = neighbours(before == PLANT)
    for k in range(9):
        cells = after[(before == EMPTY) & (plants == k)]
        assert stats.binomtest(int(cells.sum()), len(cells), 1 - 0.9**k).pvalue > 1e-4


@pytest.mark.parametrize("level", [HERBIVORE, CARNIVORE])
def test_animals_without_food_die_evenly_until_the_threshold(level):
    shares = {"herbivore_share": 0.3 * (level == 2), "carnivore_share": 0.3 * (level == 3)}
    alive = run_food_chain(FoodChainRules(plant_share=0, **shares), 45, rng=1).counts[:, level - 1]
    top = {HERBIVORE: 10, CARNIVORE: 40}[level]
    assert alive[top - 1] > 0 == alive[top]
    assert stats.chisquare(-np.diff(alive[: top + 1])).pvalue > 1e-4


def test_lone_herbivore_walks_to_each_neighbour_equally_often():
    rules = FoodChainRules(
        size=5, plant_share=0, herbivore_share=0.04, carnivore_share=0, herbivore_threshold=1e9
    )
    places = np.argwhere(run_food_chain(rules, 4000, rng=1).frames == HERBIVORE)[:, 1:]
    moves, times = np.unique((np.diff(places, axis=0) + 1) % 5, axis=0, return_counts=True)
    assert moves.tolist() == np.argwhere(RING).tolist()
    assert stats.chisquare(times).pvalue > 1e-4


def test_boxed_in_animals_neither_move_nor_breed():
    rules = FoodChainRules(
        size=6, plant_share=0, herbivore_share=1, carnivore_share=0, herbivore_threshold=1e9
    )
    assert (run_food_chain(rules, 20, rng=1).frames == HERBIVORE).all()


def test_nothing_appears_more_than_one_cell_from_its_own_kind():
    frames = run_food_chain(SMALL, 80, rng=2).frames
    for level in (PLANT, HERBIVORE, CARNIVORE):
        reach = ndimage.maximum_filter(frames[:-1] == level, (1, 3, 3), mode="wrap")
        assert reach[frames[1:] == level].all()


def test_first_loss_is_the_first_step_with_a_kind_missing():
    run = run_food_chain(SMALL.replace(carnivore_gain=0), 60, rng=1)
    assert run.counts[run.first_loss].min() == 0 < run.counts[: run.first_loss].min()
    assert len(run.counts) == 61
    assert run_food_chain(SMALL, 5, rng=1).first_loss is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"size": 2}, "size must be a whole number, at least 3"),
        ({"growth": 1.5}, "growth must lie between 0 and 1"),
        ({"herbivore_gain": float("nan")}, "herbivore_gain must be finite"),
        ({"carnivore_threshold": 0}, "carnivore_threshold must be finite and greater than 0"),
        ({"plant_share": 0.99}, "add up to 1.04"),
    ],
)
def test_bad_rules_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        FoodChainRules().replace(**settings)


def test_bad_runs_are_refused():
    with pytest.raises(TypeError, match="must be a FoodChainRules"):
        run_food_chain(500)
    with pytest.raises(ValueError, match="steps must be a whole number"):
        run_food_chain(steps=2.5)
    with pytest.raises(ValueError, match="keep_frames=False"):
        run_food_chain(steps=10**10)
    with pytest.raises(ValueError, match="kept no frames"):
        animate(run_food_chain(SMALL, 1, keep_frames=False))


def player_settings(player):
    return json.loads(html.unescape(re.search('data-settings="(.*?)"', player.html)[1]))


def test_player_holds_every_frame_under_the_food_chains_key():
    run = run_food_chain(steps=299, rng=1)
    player = animate(run)
    packed = zlib.decompress(base64.b64decode(re.search('data-frames="(.*?)"', player.html)[1]))
    cells = np.frombuffer(packed, np.uint8)[:, None] >> np.arange(0, 8, 2) & 3
    assert np.array_equal(cells.ravel(), run.frames.ravel())
    assert player_settings(player)["names"] == ["empty", "plants", "herbivores", "carnivores"]
    assert player_settings(player)["colours"][2:] == [BUNNY_COLOUR, FOX_COLOUR]
    assert animate(run.frames, world="food_chain") == player
    assert len(player.html) < 1e6


def test_bunnies_and_foxes_keep_their_own_key():
    run = run_grid(steps=2, rng=1)
    for player in (animate(run), animate(run.frames)):
        assert player_settings(player)["names"] == ["empty", "bunnies", "foxes", "both"]
        assert player.alt == "Bunnies and foxes on the grid"


@pytest.mark.parametrize(("world", "prey"), [({}, 1), ({"world": "food_chain"}, 2)])
def test_prey_and_predators_have_their_colours_in_both_worlds(world, prey):
    image = plot_grid([[0, 1], [2, 3]], **world).images[0]
    colours = [to_hex(image.to_rgba(cell)).upper() for cell in (prey, prey + 1)]
    assert colours == [BUNNY_COLOUR, FOX_COLOUR]


def test_bad_pictures_are_named():
    with pytest.raises(ValueError, match=r"3 \(carnivores\)"):
        plot_grid([[4]], world="food_chain")
    with pytest.raises(ValueError, match="world must be 'bunnies_and_foxes' or 'food_chain'"):
        animate([[[0]]], world="plants")
    with pytest.raises(ValueError, match="3 columns"):
        plot_food_chain(np.ones((3, 10)))


def test_each_kind_is_drawn_under_its_name():
    run = run_food_chain(SMALL, 3, rng=1)
    drawn = {line.get_label(): line.get_ydata().tolist() for line in plot_food_chain(run).lines}
    assert list(drawn) == ["plants", "herbivores", "carnivores"]
    assert list(drawn.values()) == run.counts.T.tolist()


def test_explorer_is_repeatable_and_names_what_is_lost():
    explorer = trophic_cascade()
    assert explorer.picture() == explorer.picture()
    assert re.search("Gone by step 400: [a-z, ]*carnivores", explorer.picture(carnivore_gain=0))


def test_explorer_gives_the_means_of_the_kinds_that_last():
    run = run_food_chain(FoodChainRules(size=70, growth=0.2, carnivore_gain=0), 400, 1)
    plants, herbivores, _ = run.counts[200:].mean(axis=0)
    _, alt = trophic_cascade().render(growth=0.2, carnivore_gain=0)
    assert f"{plants:.0f} plants, {herbivores:.0f} herbivores. Gone" in alt
