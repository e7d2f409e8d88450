"""Seeded draws of small models, beside SciPy run piece by piece or in logarithms."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from networks import follows
from predprey_helpers import Ecosystem, Event, Intervention, solve

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error", "ignore::ResourceWarning")]

T = 20.0
SHAPES = {
    "(d <= t < d + w)": lambda s: 1.0 * (0 <= s < 1),
    "max(0, 1 - abs(t - d)/w)": lambda s: max(0, 1 - abs(s)),
    "exp(-((t - d)/w)**2)": lambda s: np.exp(-s * s),
}


def draw_times(rng, seed):
    """A pulse at d of width w, a switch at `on`, an intervention at `day`, and where to cut."""
    text, shape = list(SHAPES.items())[seed % len(SHAPES)]
    d, on, day = rng.uniform(2, T - 2, 3)
    w = 10 ** rng.uniform(-4, -1)
    cuts = sorted([0, on, day, T, *(d + w * np.array([-7, -1, 0, 1, 7]))])
    when = {"d": d, "w": w, "on": on, "day": day}
    return f"{text}/w", lambda t: shape((t - d) / w) / w, when, cuts


def piece_by_piece(slopes, state, cuts, day, jump, times, rtol=1e-12):
    found = np.empty((len(times), len(state)))
    for first, last in pairwise(cuts):
        state, edge = jump(state) if first == day else state, 1e-13 * T

        def inside(t, x, first=first, last=last, edge=edge):
            return slopes(min(max(t, first + edge), last - edge), x)

        piece = solve_ivp(inside, (first, last), state, "LSODA", None, True, rtol=rtol, atol=rtol)
        if (wanted := (times >= first) & (times <= last)).any():
            found[wanted] = piece.sol(times[wanted]).T
        state = piece.y[:, -1]
    return found


@pytest.mark.parametrize("seed", range(6))
def test_stiff_pair_with_a_pulse_a_switch_and_an_intervention(seed):
    rng = np.random.default_rng(seed)
    text, pulse, when, cuts = draw_times(rng, seed)
    k, share, mu = 10 ** rng.uniform(0, 7), rng.uniform(0.2, 5), rng.uniform(0.05, 0.5)
    model = Ecosystem(
        Event("dose", f"50*{text}", A=+1),
        Event("binds", "k*A", A=-1, B=+1),
        Event("parts", "k*share*B", B=-1, A=+1),
        Event("cleared", "mu*B*(1 + (t >= on))*(1 + cos(t))", B=-1),
        Intervention("swap", at="day", A="B + 5", B="A/2"),
        **when | {"k": k, "share": share, "mu": mu},
    )

    def slopes(t, x):
        flow, loss = k * (x[0] - share * x[1]), mu * (1 + (t >= when["on"])) * (1 + np.cos(t))
        return [50 * pulse(t) - flow, flow - loss * x[1]]

    def swap(x):
        return [x[1] + 5, x[0] / 2]

    times = np.append(rng.uniform(0, T, 40), when["d"] + when["w"] * rng.uniform(-1, 1, 10))
    reference = piece_by_piece(slopes, [30, 1], cuts, when["day"], swap, times, rtol=1e-11)
    assert_allclose(solve(model, [30, 1], T)(times), reference, rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_wide_cycle_with_a_pulse_a_switch_and_an_intervention(seed):
    rng = np.random.default_rng(100 + seed)
    text, pulse, when, cuts = draw_times(rng, seed)
    K, E = 10 ** rng.uniform(3.7, 5.3), rng.uniform(0, 2)
    model = Ecosystem(
        Event("born", "20*B", B=+1),
        Event("crowded", "20*B**2/K", B=-1),
        Event("eaten", "0.2*B*F/(1 + B/200)", B=-1),
        Event("fox born", "0.1*B*F/(1 + B/200)", F=+1),
        Event("fox dies", f"F*(10 + E*(t >= on) + {text})", F=-1),
        Intervention("cull", at="day", B="B/3"),
        **when | {"K": K, "E": E},
    )

    def per_head(t, logs):
        B, F = np.exp(np.minimum(logs, 50))
        deaths = 10 + E * (t >= when["on"]) + pulse(t)
        return [20 * (1 - B / K) - 0.2 * F / (1 + B / 200), 0.1 * B / (1 + B / 200) - deaths]

    times, start = rng.uniform(0, T, 50), [100, 50]
    cull = np.log([3, 1])
    logs = piece_by_piece(per_head, np.log(start), cuts, when["day"], lambda y: y - cull, times)
    shown = logs > -700
    assert logs.min() < -15
    assert_allclose(
        np.log(solve(model, start, T, rtol=1e-11)(times))[shown], logs[shown], atol=1e-3
    )


@pytest.mark.parametrize("seed", range(3))
def test_exact_runs_have_the_law_of_the_master_equation(seed):
    rng = np.random.default_rng(200 + seed)
    text, pulse, when, cuts = draw_times(rng, seed)
    b, K, L = rng.uniform(0.3, 0.8), rng.uniform(8, 15), rng.integers(3, 8)
    model = Ecosystem(
        Event("release", f"8*{text}", N=+1),
        Event("born", "b*N*(1 + sin(2*t))", N=+1),
        Event("dies", "b*N**2/K", N=-1),
        Event("caught", "2*(N > L)*(t >= on)", N=-1),
        Intervention("restock", at="day", N="N/2 + 3"),
        **when | {"b": b, "K": K, "L": L},
    )
    n = np.arange(70.0)

    def flow(t, chances):
        up = (8 * pulse(t) + b * n * (1 + np.sin(2 * t))) * (n < n[-1]) * chances
        down = (b * n**2 / K + 2 * (n > L) * (t >= when["on"])) * chances
        return np.roll(up, 1) + np.roll(down, -1) - up - down

    def restock(chances):
        halves = (
            np.bincount(way(n / 2 + 3).astype(int), chances, 70) for way in (np.floor, np.ceil)
        )
        return sum(halves) / 2

    times = np.sort([when["d"] + when["w"] / 2, when["on"] + 0.5, when["day"], T])
    laws = piece_by_piece(flow, 1.0 * (n == 6), cuts, when["day"], restock, times, rtol=1e-9)
    together = model.simulate([6], times, 3000, rng)["N"]
    runs = [model.run([6], T, rng) for _ in range(150)]
    singly = np.array([run["N"][np.searchsorted(run.ts, times, "right") - 1] for run in runs])
    for column, law in enumerate(np.maximum(laws, 0)):
        assert follows(together[:, column], law) and follows(singly[:, column], law)
