import numpy as np
import pytest
from scipy.integrate import solve_ivp

from predprey_helpers import VolterraParameters, euler, rk4
from predprey_helpers.solvers import fixed_step


def true_end(p, T, start):
    def slopes(t, y):
        return [y[0] * (p.alpha - p.beta * y[1]), y[1] * (p.delta * y[0] - p.gamma)]

    return solve_ivp(slopes, (0, T), start, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("solver", "order", "dt"), [(euler, 1, 1e-4), (rk4, 4, 0.01)])
def test_converges_to_scipy_at_its_order(solver, order, dt, seed):
    rng = np.random.default_rng(seed)
    p = VolterraParameters(*rng.uniform(0.5, 1.5, 4) * VolterraParameters())
    start = rng.uniform(50, 500, 2)
    truth = true_end(p, 5, start)
    coarse, fine = (
        np.linalg.norm(np.array(solver(p, h, 5, *start))[1:, -1] - truth) for h in (dt, dt / 2)
    )
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.15)


def test_zero_rates_give_the_closed_form():
    ts, B, F = euler(VolterraParameters(0.5, 0, 0, 0.25), 0.1, 2, 10, 8)
    steps = np.arange(21)
    assert ts == pytest.approx(0.1 * steps)
    assert (B, F) == (pytest.approx(10 * 1.05**steps), pytest.approx(8 * 0.975**steps))


@pytest.mark.parametrize("solver", [euler, rk4])
def test_slices_join_exactly(solver, monkeypatch):
    whole = solver(VolterraParameters(), 0.01, 1, 400, 200)
    monkeypatch.setattr(fixed_step, "_STEPS_PER_SLICE", 7)
    assert np.array_equal(solver(VolterraParameters(), 0.01, 1, 400, 200), whole)


def test_step_that_is_too_large_is_named():
    with pytest.warns(RuntimeWarning, match="turned negative .* dt=1 is too large"):
        euler(VolterraParameters(), 1, 50, 400, 200)
