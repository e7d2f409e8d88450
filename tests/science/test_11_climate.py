"""Unit 11: the reference values of the lake, and controls for the causes that it names."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import approx_fprime, brentq, fsolve

from notebooks import model_solutions
from predprey_helpers.analysis.control import control_bias, control_deviation
from predprey_helpers.analysis.entropy import capped_normal_entropy, entropy, mutual_information
from predprey_helpers.analysis.equilibria import equilibria
from predprey_helpers.models.lake import Lake
from predprey_helpers.solvers.noisy_lake import run_lake

CAPS, RUNS = (np.inf, 0.35, 0.25, 0.2), 1000
WARM = np.arange(1, 101) > 40
STATES = [
    (0.01, (0.04864, 0.95613), "stable node"),
    (0.01, (0.23422, 0.78878), "saddle"),
    (0.01, (0.71133, 0.35931), "stable node"),
    (-0.01, (0.70785, 0.36343), "stable node"),
]
LAKE, STATE = Lake(), np.array([0.71133, 0.35931])


class Lesson(SimpleNamespace):
    """The model solutions, as attributes or by name."""

    def __getitem__(self, name):
        return getattr(self, name)


@pytest.fixture(scope="module")
def lesson():
    return Lesson(**model_solutions("11_climate"))


def by_helpers():
    def run(cap, dt=1, removed=0, added=0):
        plan = {"crayfish_removed": removed * WARM, "bass_added": added * WARM}
        return run_lake(runs=RUNS, rng=1, dt=dt, cap=cap, **plan)

    def distances(x, y, target):
        return control_bias(x, y, target), control_deviation(x, y, target).mean()

    return run, mutual_information, distances


def by_lesson(lesson):
    def run(cap, dt=1, removed=0, added=0):
        np.random.seed(1)
        states, model = [], Lake()
        for _ in range(RUNS):
            x, y = 0.72, 0.34
            for limit, warm in zip(np.broadcast_to(cap, 100).tolist(), WARM.tolist(), strict=True):
                x, y = lesson.lake_iteration(model, x, y, dt, 0.02, limit)
                x, y = x - removed * warm, y + added * warm
                states.append((x, y))
        return np.transpose(states).reshape(2, RUNS, 100)

    return run, lesson.mutual_information, lesson.bias_and_deviation


def nearest(values):
    return np.round(values / 0.05).astype(int)


@pytest.fixture(scope="module", params=["helpers", "lesson"])
def way(request, lesson):
    run, shared, distances = by_helpers() if request.param == "helpers" else by_lesson(lesson)
    capped = cache(run)

    def information(cap, dt=1, bins=nearest):
        """The estimate from each run."""
        x, y = capped(cap, dt)
        return np.array([shared(a, b) for a, b in zip(bins(x), bins(y), strict=True)])

    target = np.mean(capped(np.inf, 1), axis=(1, 2))
    return SimpleNamespace(
        run=run,
        capped=capped,
        shared=shared,
        information=information,
        distances=lambda x, y: distances(x.ravel(), y.ravel(), target),
    )


@pytest.mark.slow
@pytest.mark.parametrize(("epsilon", "state", "kind"), STATES)
def test_steady_states(lesson, epsilon, state, kind):
    model = Lake(epsilon=epsilon)
    found = equilibria(model, [(0, 1), (0, 1)])
    assert [p.kind for p in found if abs(p.state - state).max() < 5e-6] == [kind]
    root = fsolve(lambda point: lesson.lake_rates(model, *point), np.round(state, 2))
    np.testing.assert_allclose(root, state, atol=5e-6)


@pytest.mark.slow
def test_normalised_entropy_falls_from_one_to_zero(lesson):
    caps = np.arange(130, 69, -5)
    exact = np.array([capped_normal_entropy(100, 10, cap) for cap in caps])
    exact /= capped_normal_entropy(100, 10, np.inf)
    counts = stats.norm(100, 10).ppf((np.arange(50_000) + 0.5) / 50_000).round().astype(int)
    np.testing.assert_allclose([lesson.entropy_left(counts, c) for c in caps], exact, atol=1e-3)
    np.testing.assert_allclose(exact[[0, -1]], [1, 0], atol=0.005)
    assert (np.diff(exact) < 0).all()


@pytest.mark.slow
def test_control_never_exceeds_the_information(lesson):
    rng = np.random.default_rng(1)
    for _ in range(50):
        prey = rng.integers(8, size=60)
        taken = np.minimum(prey + rng.integers(rng.integers(1, 4), size=60), rng.integers(9))
        drop = lesson.entropy(prey) - lesson.entropy(prey - taken)
        assert (
            drop <= lesson.mutual_information(prey, taken) + 1e-12 <= lesson.entropy(taken) + 1e-9
        )


@pytest.mark.slow
def test_information_falls_with_the_cap(way):
    free, high, middle, low = (way.information(cap).mean() for cap in CAPS)
    np.testing.assert_allclose([free, middle, low], [0.35, 0.06, 0.05], atol=0.015)
    assert free > high > middle > low


@pytest.mark.slow
def test_information_at_a_cap_on_a_bin_edge_depends_on_rounding(way):
    """The reference value 0.11 is for bins with an edge at the cap of 0.35.

    In floating point 0.35 / 0.05 is just under 7, so the capped bass fall in the bin below. With
    them in the bin above, or in the middle of one as in the lesson, the value is larger.
    """
    below = way.information(0.35, bins=lambda v: np.floor(v / 0.05).astype(int)).mean()
    above = way.information(0.35, bins=lambda v: np.floor(v / 0.05 + 1e-9).astype(int)).mean()
    centred = way.information(0.35).mean()
    np.testing.assert_allclose([below, above, centred], [0.11, 0.17, 0.15], atol=0.015)


@pytest.mark.slow
def test_bias_grows_as_the_cap_falls(way):
    biases = [way.distances(*way.capped(cap, 1))[0] for cap in CAPS]
    np.testing.assert_allclose(biases, [0, 0.04, 0.15, 0.21], atol=0.006)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plan", "deviation"), [({}, 0.21), ({"removed": 0.1}, 0.16), ({"added": 0.1}, 0.08)]
)
def test_management(way, plan, deviation):
    x, y = way.run(np.where(WARM, 0.2, 0.4), **plan)
    assert way.distances(x[:, 60:], y[:, 60:])[1] == pytest.approx(deviation, abs=0.01)


@pytest.mark.slow
def test_with_a_step_of_a_tenth_the_fall_is_not_monotone(way):
    free, high, low = (way.information(cap, 0.1) for cap in (np.inf, 0.35, 0.2))
    assert stats.ttest_rel(free, high, alternative="greater").pvalue < 1e-3
    assert stats.ttest_rel(low, high, alternative="greater").pvalue < 1e-3


@pytest.mark.slow
def test_estimate_from_100_points_is_biased_upward(way):
    x, y = nearest(np.array(way.capped(np.inf, 1)))
    strangers = np.roll(y, 1, axis=0)
    assert np.mean([way.shared(a, b) for a, b in zip(x, strangers, strict=True)]) > 0.08
    assert way.shared(x.ravel(), strangers.ravel()) < 0.005


@pytest.fixture(scope="module")
def jacobian(lesson):
    return approx_fprime(STATE, lambda state: np.array(lesson["lake_rates"](LAKE, *state)))


def information(x, y):
    return np.mean([mutual_information(a, b, width=0.05) for a, b in zip(x, y, strict=True)])


def test_the_feedback_is_positive_and_slows_the_recovery(jacobian):
    assert jacobian == approx(np.array([[-0.68, -0.57], [-0.49, -0.54]]), abs=0.005)
    assert jacobian[0, 0] < 5 * np.linalg.eigvals(jacobian).max() < 0


def test_blind_bass_control_better_than_the_lakes_own(lesson):
    x, y = (values[:, 20:] for values in run_lake(runs=400, rng=1))
    kicks, steady = np.random.default_rng(2).normal(0, 0.02, x.size), np.full_like(y, y.mean())
    kinds = y, np.roll(y, 1, axis=0), steady, steady + 0.55 * (x - x.mean())
    drops = [lesson["entropy_drop"](LAKE, x.ravel(), bass.ravel(), kicks) for bass in kinds]
    assert drops == approx([0, 0.2, 0.58, 0.75], abs=0.03)


def test_a_cap_makes_the_crayfish_steadier():
    bits = [entropy(run_lake(runs=400, cap=cap, rng=1).x, width=0.05) for cap in (np.inf, 0.2)]
    assert bits == approx([1.78, 1.23], abs=0.04)


@pytest.mark.parametrize("cap", CAPS)
def test_the_mean_number_of_bass_alone_sets_the_level_of_the_crayfish(lesson, cap):
    x, y = (values[:, 20:] for values in run_lake(runs=100, cap=cap, rng=1))
    level = brentq(lambda crayfish: lesson["lake_rates"](LAKE, crayfish, y.mean())[0], 0.5, 1)
    assert x.mean() == approx(level, abs=0.005)


def test_the_rise_at_a_small_step_comes_from_bass_that_touch_zero():
    lakes = [run_lake(runs=200, dt=0.1, cap=cap, rng=1) for cap in CAPS]
    alive = [(y > 0).all(axis=1) for _, y in lakes]
    assert 1 - alive[-1].mean() == approx(0.34, abs=0.07)
    kept = [information(x[rows], y[rows]) for (x, y), rows in zip(lakes, alive, strict=True)]
    assert (np.diff(kept) < 0).all()


def test_with_noise_scaled_to_the_step_the_bass_live_and_the_information_falls():
    design = {"dt": 0.1, "noise": 0.02 * np.sqrt(0.1), "iterations": 1000, "runs": 200, "rng": 1}
    lakes = [run_lake(cap=cap, **design) for cap in CAPS]
    assert all(y.min() > 0 for _, y in lakes)
    assert (np.diff([information(x[:, ::10], y[:, ::10]) for x, y in lakes]) < 0).all()


def test_bass_added_before_the_cap_achieve_almost_nothing(lesson):
    """At best they hold the bass exactly at the cap."""
    level = brentq(lambda crayfish: lesson["lake_rates"](LAKE, crayfish, 0.2)[0], 0.5, 1)
    assert np.hypot(*(STATE - (level, 0.2))) == approx(0.21, abs=0.01)


@pytest.mark.parametrize(("gain", "least", "most"), [(0.5, 0.45, 0.55), (1, 0, 0.2)])
def test_the_right_gain_nearly_reaches_the_limit(lesson, gain, least, most):
    """A survey whose error equals the spread of the truth holds half a bit, if both are normal."""
    rng = np.random.default_rng(1)
    kicks, errors = rng.normal(0, 0.02, (5000, 2)), rng.normal(0, 0.02, 5000)
    before, after = lesson["trap_by_survey"](LAKE, 0.2, 0.8 - 0.1 / gain, gain, kicks, errors)
    assert least < entropy(before, width=0.01) - entropy(after, width=0.01) < most
