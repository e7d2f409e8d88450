"""The measured flow against SciPy and against a known vector field."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.stats import binned_statistic_2d

from predprey_helpers import VolterraParameters, rk4
from predprey_helpers.analysis.flow import measured_flow
from predprey_helpers.plots import plot_measured_flow


@pytest.mark.parametrize("bins", [5, (3, 7), ([-3, 0, 1, 4], [-5, 0, 5])])
def test_agrees_with_scipy(bins):
    x, y = np.random.default_rng(1).normal(size=(2, 300)).cumsum(axis=1) / 3
    flow = measured_flow(x, y, bins)
    known = binned_statistic_2d(x[:-1], y[:-1], [np.diff(x), np.diff(y)], bins=bins)
    np.testing.assert_allclose([flow.dx, flow.dy], known.statistic)
    np.testing.assert_allclose(flow.x_edges, known.x_edge)
    assert np.array_equal(flow.visits == 0, np.isnan(flow.dx))


def test_recovers_the_lotka_volterra_field():
    p, dt = VolterraParameters(), 1e-5
    starts = np.arange(142.5, 280, 5)  # four to a bin, evenly about its centre
    runs = np.array([rk4(p, dt, dt, B0, F0)[1:] for B0 in starts for F0 in starts])
    flow = measured_flow(runs[:, 0], runs[:, 1], [np.linspace(140, 280, 15)] * 2)
    B, F = np.meshgrid(*[np.arange(145, 280, 10)] * 2, indexing="ij")
    np.testing.assert_allclose(flow.dx / dt, B * (p.alpha - p.beta * F), atol=0.01)
    np.testing.assert_allclose(flow.dy / dt, F * (p.delta * B - p.gamma), atol=0.01)


def test_no_step_joins_two_runs_or_crosses_a_gap():
    x = np.array([[0, 1, 2, 3], [50, np.nan, 70, 71]])
    flow = measured_flow(x, -2 * x, bins=1)
    assert (flow.dx.item(), flow.dy.item(), flow.visits.item()) == (1, -2, 4)


def test_unsigned_counts_can_fall():
    counts = np.array([5, 3, 1], np.uint8)
    assert measured_flow(counts, counts, bins=1).dx.item() == -2


@pytest.mark.parametrize(
    ("x", "y", "bins", "message"),
    [
        ([1, 2], [1, 2, 3], 2, "one shape"),
        ([1], [1], 2, "no step to measure"),
        ([1, np.inf], [1, 2], 2, "infinity"),
        ([1, 2], [1, 2], 0, "bins must be a whole number"),
        ([1, 2], [1, 2], [0, 1, 2], "a pair"),
        ([1, 2], [1, 2], ([2, 1], 3), "must increase"),
        ([1, 2], [1, 2], ([0, np.nan], 3), "finite numbers"),
    ],
)
def test_bad_input_is_named(x, y, bins, message):
    with pytest.raises(ValueError, match=message):
        measured_flow(x, y, bins)


def test_arrows_stand_at_the_centres_of_well_visited_bins():
    flow = measured_flow([1, 1, 1, 3, 1], [30, 34, 38, 10, 10], ([0, 2, 4], [0, 20, 40]))
    ax = plot_measured_flow(flow, min_visits=2)
    (arrows,) = ax.collections
    plt.close(ax.figure)
    assert arrows.get_offsets().tolist() == [[1, 30]]
    assert (arrows.U.item(), arrows.V.item()) == pytest.approx((2 / 3, -20 / 3))
    with pytest.raises(ValueError, match="No bin had 10 visits"):
        plot_measured_flow(flow)
