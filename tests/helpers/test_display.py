"""The animation's size and content, and every explorer at the ends of its sliders."""

import base64
import itertools
import re
import warnings
import zlib

import matplotlib.pyplot as plt
import numpy as np
import pytest

from predprey_helpers import explorers, run_grid
from predprey_helpers.animation import animate
from predprey_helpers.notebook import once_answered
from predprey_helpers.plots import output, show

EXPLORERS = [name for name in explorers.__all__ if name.islower()]


def test_300_frames_of_noise_stay_under_a_megabyte_and_lose_nothing():
    frames = np.random.default_rng(1).integers(4, size=(300, 80, 80))
    page = animate(frames).html
    assert len(page.encode()) < 1e6 and "http:" not in page and "https:" not in page
    packed = zlib.decompress(base64.b64decode(re.search('data-frames="(.*?)"', page)[1]))
    cells = (np.frombuffer(packed, np.uint8)[:, None] >> [0, 2, 4, 6]) & 3
    assert np.array_equal(cells.reshape(frames.shape), frames)


def test_run_without_frames_cannot_be_animated():
    with pytest.raises(ValueError, match="keep_frames=True"):
        animate(run_grid(steps=1, keep_frames=False))


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPLORERS)
def test_every_slider_changes_the_picture_at_one_end_or_the_other(name):
    explorer = getattr(explorers, name)()
    with warnings.catch_warnings(action="error"):
        start = explorer.picture()
        assert explorer.picture() == start
        for slider in explorer.sliders:
            ends = {explorer.picture(**{slider.name: slider.values[at]}) for at in (0, -1)}
            assert len(ends) == 2, slider.name


def watched(explorer):
    """The same explorer, and a list that gains each figure that it draws."""
    figures = []

    def draw(figure, **settings):
        figures.append(figure)
        return explorer.draw(figure, **settings)

    return explorers.Explorer(draw, explorer.sliders), figures


def axes_of(figure):
    return [
        (ax.get_xlim(), ax.get_ylim(), ax.get_position().bounds, list(ax.get_yticks()))
        for ax in figure.axes
    ]


def assert_inside_and_apart(figure):
    boxes = [ax.get_tightbbox(for_layout_only=True) for ax in figure.axes]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPLORERS)
def test_axes_are_labelled_and_stay_still_and_nothing_is_cut_off(name):
    explorer, figures = watched(getattr(explorers, name)())
    assert "beyond the axes" not in explorer.render()[1]
    assert len(figures) <= 3, "Set every limit, or the first picture waits for a survey."
    start = axes_of(figures[-1])
    for at in (0, -1):
        explorer.picture(**{slider.name: slider.values[at] for slider in explorer.sliders})
        assert all(ax.get_xlabel() and ax.get_ylabel() for ax in figures[-1].axes)
        assert_inside_and_apart(figures[-1])
        assert axes_of(figures[-1]) == start


@pytest.mark.parametrize("settings", [{"panels": 3}, {"letters": 20}])
def test_own_explorer_that_outgrows_its_first_margins_gets_new_ones(settings):
    def draw(figure, panels, letters):
        for ax in figure.subplots(1, panels):
            ax.set(ylabel="y", yticks=[0.5], yticklabels=["m" * letters])
        return "Empty panels."

    sliders = [
        explorers.Slider("panels", "", (2, 3), 2),
        explorers.Slider("letters", "", (1, 20), 1),
    ]
    explorer, figures = watched(explorers.Explorer(draw, sliders))
    explorer.picture(**settings)
    assert_inside_and_apart(figures[-1])


def growth(rates, scale="linear"):
    """An explorer that leaves its limits to matplotlib. Its curve ends at 100 * size * 2**rate."""

    def draw(figure, rate, size):
        if rate < 0:
            raise ValueError("No negative rates")
        ax = figure.subplots()
        ax.plot([0, 1], [100 * size, 100 * size * 2.0**rate])
        ax.set_yscale(scale)
        return "Growth."

    sliders = [explorers.Slider("rate", "", rates, 1), explorers.Slider("size", "", (1, 2), 1)]
    return watched(explorers.Explorer(draw, sliders))


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_own_explorer_gets_still_axes_that_fit_each_sliders_ends(scale):
    explorer, figures = growth((0.5, 1, 2), scale)
    explorer.render()
    start = axes_of(figures[-1])
    for settings in ({"rate": 0.5}, {"rate": 2}, {"size": 2}):
        assert explorer.render(**settings)[1] == "Growth."
        assert axes_of(figures[-1]) == start and not figures[-1].axes[0].texts
    low, high = start[0][1]
    assert 80 < low < 100 and 400 < high < 440

    assert "beyond the axes" in explorer.render(rate=2, size=2)[1]
    assert axes_of(figures[-1]) == start
    assert [text.get_text() for text in figures[-1].axes[0].texts] == ["↑ reaches 800"]


def test_setting_that_explodes_or_fails_does_not_spoil_the_others():
    explorer, figures = growth((-1, 1, 40))
    explorer.render()
    assert figures[-1].axes[0].get_ylim()[1] < 1500
    with pytest.raises(ValueError, match="No negative rates"):
        explorer.render(rate=-1)


def test_zoom_to_fit_shows_everything_and_can_be_undone():
    explorer, figures = growth((0, 1, 10))
    rate, _, zoom = explorer.widget().children[0].children
    still = figures[-1].axes[0].get_ylim()
    rate.value, zoom.value = 10, True
    assert figures[-1].axes[0].get_ylim()[1] > 102_400
    zoom.value = False
    assert figures[-1].axes[0].get_ylim() == still


def test_figure_without_alt_text_is_described_by_its_labels(monkeypatch):
    shown = []
    monkeypatch.setattr(
        output, "display", lambda data, metadata, raw: shown.extend([data, metadata])
    )
    figure, ax = plt.subplots()
    ax.set(xlabel="year", ylabel="bunnies", title="A colony")
    show(figure)
    bundle, metadata = shown
    assert 'alt="A figure: A colony; bunnies against year."' in bundle["text/html"]
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert metadata == {}  # so the lessons' tests and the book still ask for a written sentence


def test_moving_a_widget_redraws_its_picture():
    explorer = explorers.step_size()
    controls, image = explorer.widget().children
    controls.children[0].value = 0.1
    assert image.value == explorer.picture(dt=0.1) != explorer.picture()


def test_once_answered_hides_only_stubs(capsys):
    def unwritten():
        raise NotImplementedError()

    with once_answered():
        unwritten()
    assert "write `unwritten`" in capsys.readouterr().out
    with pytest.raises(ZeroDivisionError), once_answered():
        print(1 / 0)
