"""Each solver beside SciPy, a closed form or another solver."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

import predprey_helpers as helpers
from networks import EPIDEMIC, ISLAND, MEADOW, follows, one_species
from predprey_helpers import Ecosystem, Event, FitWarning, VolterraParameters, solve
from predprey_helpers.data import lynx_and_hare

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


def test_epidemic_has_its_final_size():
    caught = brentq(lambda R: 40 - R - 39 * np.exp(-R / 20), 5, 40)
    assert solve(EPIDEMIC.replace(E=0), [39, 1, 0], 200)["R"][-1] == pytest.approx(caught)


def test_equations_serve_everything_that_takes_a_model():
    np.testing.assert_allclose(solve(ISLAND, [400, 200], T=50)(50), [355.640992, 137.342808], 1e-7)
    inside = helpers.equilibria(MEADOW, [(1, 2000), (1, 2000)])[0]
    np.testing.assert_allclose(inside.state, [400, 200])
    np.testing.assert_allclose(inside.eigenvalues[0], -0.125 + 0.3666j, atol=5e-5)
    assert helpers.limit_cycle(MEADOW.replace(K=2000), [300, 200]).period == pytest.approx(
        19.637, abs=5e-4
    )
    ours, theirs = (
        helpers.local_sensitivity(family, {"alpha": 1, "gamma": 0.6}, [400, 200], [1, 5])
        for family in (ISLAND, VolterraParameters)
    )
    np.testing.assert_allclose(ours.functions["gamma"], theirs.functions["gamma"], rtol=1e-5)


def test_fit_and_bootstrap_take_an_ecosystem():
    years, hare, lynx = lynx_and_hare()
    guess = {"alpha": 0.5, "beta": 0.03, "delta": 0.02, "gamma": 0.8}
    fit = helpers.fit_model(ISLAND, guess, years, np.column_stack([hare, lynx]))
    assert fit.sum_of_squares == pytest.approx(2.0187, abs=1e-4)
    assert fit.r_squared == pytest.approx(
        1 - 2.0187 / (21 * np.log([hare, lynx]).var(axis=1).sum()), 1e-4
    )
    low, high = helpers.bootstrap_fit(fit, 20, rng=1).intervals()["alpha"]
    assert low < 0.5402 < high


@pytest.mark.filterwarnings("ignore:The search found no minimum")
def test_fit_that_explains_almost_nothing_says_so():
    counts = np.exp(np.random.default_rng(1).normal(4, 0.5, (80, 2)))
    with pytest.warns(FitWarning, match="explains almost nothing"):
        assert helpers.fit_volterra(np.arange(80), counts).r_squared < 0.1


def test_immigration_and_death_from_nobody_is_poisson():
    model, mean = one_species(a=1, d=0.1), 10 * (1 - np.exp(-5))
    law = model.master_equation([0], [0, 50]).marginal("X")[1]
    np.testing.assert_allclose(law, stats.poisson.pmf(np.arange(len(law)), mean), atol=1e-10)
    assert follows(model.simulate([0], [50], 20_000, rng=1).counts[:, 0, 0], law)
    noise = model.linear_noise([0])
    np.testing.assert_allclose([noise.state, noise.sd**2], 10)
    np.testing.assert_allclose(noise.spectrum([0, 2])[:, 0], 2 / (0.01 + np.array([0, 4])))


def test_birth_and_death_has_its_closed_form():
    model, ts = one_species(b=0.1, d=0.11), np.array([1, 10, 50])
    mean = 100 * np.exp(-0.01 * ts)
    sd = np.sqrt(mean * 21 * (1 - np.exp(-0.01 * ts)))
    law = model.master_equation([100], ts)
    np.testing.assert_allclose([law.mean[:, 0], law.sd[:, 0]], [mean, sd], rtol=1e-7)
    for simulate in (model.simulate, model.langevin):
        counts = simulate([100], ts, 2000, rng=2).counts[..., 0]
        assert (abs(counts.mean(axis=0) - mean) < 4 * sd / np.sqrt(2000)).all()
        np.testing.assert_allclose(counts.std(axis=0), sd, rtol=0.07)


def test_times_to_extinction_of_pure_death():
    model = one_species(d=0.5)
    times = model.extinction_times([5], 5000, rng=1)
    assert stats.kstest(times, lambda t: (1 - np.exp(-t / 2)) ** 5).pvalue > 1e-4
    runs = model.simulate([5], [4], 5000, rng=1)
    np.testing.assert_array_equal(runs.extinction[:, 0], np.where(times < 4, times, np.inf))


def test_run_goes_on_without_a_species_unless_asked_to_stop():
    start, times = {"F": 3, "B": 0}, [0, 100]
    assert (ISLAND.simulate(start, times, 40, rng=1).counts[:, 1] == 0).all()
    assert (ISLAND.simulate(start, times, 40, stop_at_extinction=True).counts == [0, 3]).all()
    assert (ISLAND.extinction_times(start, 40, species="F") > 0).all()
    assert ISLAND.run(start, 100, rng=1).events.tolist() == [-1, 3, 3, 3]
    assert len(ISLAND.run(start, 100, stop_at_extinction="B").ts) == 1
    again = one_species(a=5, d=5).simulate([1], [50], 100, rng=1)
    assert (again.extinction < 10).all() and again.counts.any()


def test_seed_gives_the_runs_of_the_volterra_ensemble_on_any_number_of_threads():
    theirs = helpers.gillespie_ensemble(VolterraParameters(), [1, 20], 100, 50, 200, rng=3)
    for threads in (1, 3):
        ours = ISLAND.simulate([100, 50], [1, 20], 200, 3, stop_at_extinction=True, threads=threads)
        np.testing.assert_array_equal(ours.counts, np.stack([theirs.B, theirs.F], axis=-1))
        np.testing.assert_array_equal(ours.extinction.min(axis=1), theirs.extinction)


def test_cycles_of_chance_have_the_published_size_and_frequency():
    noise, omega = MEADOW.linear_noise([300, 100]), np.linspace(0, 1, 1001)
    np.testing.assert_allclose(noise.sd, [69.28, 30.33], atol=0.005)
    assert omega[noise.spectrum(omega)[:, 0].argmax()] == pytest.approx(0.359)
    assert quad(lambda w: noise.spectrum(w)[0], 0, np.inf)[0] / np.pi == pytest.approx(4800)
    for simulate in (MEADOW.simulate, MEADOW.langevin):
        counts = simulate([400, 200], [30], 600, rng=1).counts[:, 0]
        np.testing.assert_allclose(counts.std(axis=0), [69.3, 30.3], rtol=0.1)


def test_linear_noise_keeps_a_conserved_total_and_needs_a_stable_point():
    big = EPIDEMIC.replace(N=4000)
    noise = big.linear_noise([3900, 100, 0])
    np.testing.assert_allclose(noise.state, [2000, 2000 / 6, 10_000 / 6])
    np.testing.assert_allclose(noise.covariance.sum(axis=0), 0, atol=1e-8)
    counts = big.simulate([2000, 333, 1667], [20], 1000, rng=1).counts[:, 0]
    np.testing.assert_allclose(counts.std(axis=0), noise.sd, rtol=0.08)
    for model in (ISLAND, MEADOW.replace(K=2000)):
        with pytest.raises(ValueError, match="not stable"):
            model.linear_noise([390, 300])


def test_rate_that_depends_on_time_is_solved_or_refused():
    model = Ecosystem(Event("spring", "500*(1 + sin(t))", X=+1))
    mean = 500 * (4 - np.cos(3))
    assert solve(model, [0], 3)(3)[0] == pytest.approx(mean)
    assert model.langevin([100], [3], 400, rng=1).counts.mean() == pytest.approx(100 + mean, abs=10)
    assert model.simulate([0], [3], 400, rng=1).counts.mean() == pytest.approx(mean, abs=10)
    assert model.run([0], 3, rng=1).counts[-1, 0] == pytest.approx(mean, abs=200)
    with pytest.raises(ValueError, match='"spring".*depends on the time'):
        model.master_equation([0], 3)
    with pytest.raises(ValueError, match="spring"):
        helpers.equilibria(model, [(0, 1)])


def random_reactions(rng):
    """Mass action on three species. A reaction needs some animals, and leaves no more than that."""
    reactions = []
    for k in range(rng.integers(4, 8)):
        before = np.eye(3, dtype=int)[k] if k < 3 else rng.multinomial(2, [1 / 3] * 3)
        after = before
        while (after == before).all() or (k < 3 and after[k]):
            after = rng.multinomial(before.sum(), [1 / 3] * 3)
        reactions.append((round(rng.uniform(0.2, 1) / 4 ** (before.sum() - 1), 3), before, after))
    return reactions


@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in (1, 2, 3))])
def test_solvers_agree_with_scipy_on_a_random_network(seed):
    rng = np.random.default_rng(seed)
    reactions, events = random_reactions(rng), []
    for constant, before, after in reactions:
        factors = [
            f"({name} - {i})" for name, n in zip("XYZ", before, strict=True) for i in range(n)
        ]
        changes = dict(zip("XYZ", (after - before).tolist(), strict=True))
        events.append(Event("reaction", "*".join([str(constant), *factors]), **changes))
    model = Ecosystem(*events)
    order = ["XYZ".index(name) for name in model.species]

    def flows(x):
        for constant, before, after in reactions:
            yield (
                constant * np.prod([x[s] - i for s in range(3) for i in range(before[s])]),
                after - before,
            )

    def slopes(t, x):
        return sum(rate * change for rate, change in flows(x))

    states = [(x, y, 12 - x - y) for x in range(13) for y in range(13 - x)]
    generator = np.zeros((len(states), len(states)))
    for i, state in enumerate(states):
        for rate, change in flows(state):
            if rate:
                generator[[i, states.index(tuple(state + change))], i] += -rate, rate
    exact = expm(generator)[:, states.index((4, 4, 4))]
    law, runs = (
        model.master_equation([4, 4, 4], [1]),
        model.simulate([4, 4, 4], [0.3, 1], 20_000, rng),
    )
    ends = np.array([model.run([4, 4, 4], 1, rng).counts[-1] for _ in range(1500)])
    for column, name in enumerate(model.species):
        chances = np.bincount(np.array(states)[:, order[column]], exact)
        ours = law.marginal(name)[0]
        np.testing.assert_allclose(np.pad(ours, (0, 13 - len(ours))), chances, atol=1e-10)
        assert follows(runs.counts[:, 1, column], chances) and follows(ends[:, column], chances)

    T, start = 0.002, np.full(3, 2000.0)
    end = solve_ivp(slopes, (0, T), start, "DOP853", rtol=1e-12).y[order, -1]
    np.testing.assert_allclose(solve(model, start, T)(T), end, rtol=1e-7)
    nudged = np.array([slopes(0, start + e) - slopes(0, start - e) for e in np.eye(3)]).T / 2
    np.testing.assert_allclose(model.jacobian_at(start), nudged[np.ix_(order, order)], atol=1e-6)
    rough, true = (f(start, [T], 1500, rng).counts[:, 0] for f in (model.langevin, model.simulate))
    assert (abs(rough.mean(axis=0) - true.mean(axis=0)) <= 0.2 * true.std(axis=0) + 0.1).all()
    np.testing.assert_allclose(rough.std(axis=0), true.std(axis=0), rtol=0.12, atol=0.1)
