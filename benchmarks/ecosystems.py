"""Times an ecosystem's ensembles beside rebop on one thread, and how long a new model compiles.

    pip install -e ".[bench]"
    python benchmarks/ecosystems.py

Run it alone on the machine. Both sides make the same runs and read them at 21 times. rebop is timed
twice with mass-action rates: through its public `run`, and through its inner call, which builds no
Dataset, at the better of its two settings. That is its quickest way.

A second table gives the cost of time in a model: the same networks, with a season on their first
event and with a switch halfway. A third has the cost of `solve`.
"""

import os
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import rebop

from predprey_helpers import Ecosystem, Event, solve

RUNS, TARGET, SEASONAL_TARGET = 256, 10, 3


class Network(NamedTuple):
    name: str
    reactions: list[tuple[float, str, str]]  # a rate constant, and the species before and after
    start: dict[str, int]
    T: float


NETWORKS = [
    Network(
        "An epidemic with fading immunity",
        [(0.002, "SI", "II"), (1, "I", "R"), (0.3, "R", "S")],
        {"S": 900, "I": 100, "R": 0},
        60,
    ),
    Network(
        "A food chain",
        [
            *[(2, "P", "PP"), (0.002, "PQ", "Q"), (500, "", "Q"), (1, "Q", "")],
            *[(0.002, "PB", "BB"), (0.002, "BF", "FF"), (0.6, "F", "")],
        ],
        {"P": 100, "Q": 500, "B": 400, "F": 100},
        8,
    ),
    Network(
        "Bunnies and foxes on two islands",
        [
            *[(1, "A", "AA"), (0.005, "AF", "F"), (0.001, "AF", "AFF"), (0.6, "F", "")],
            *[(1, "B", "BB"), (0.005, "BG", "G"), (0.001, "BG", "BGG"), (0.6, "G", "")],
            *[(0.1, "A", "B"), (0.1, "B", "A"), (0.1, "F", "G"), (0.1, "G", "F")],
        ],
        {"A": 600, "F": 200, "B": 600, "G": 200},
        10,
    ),
]


def as_ecosystem(network: Network, factor: str = "") -> Ecosystem:
    """`factor` multiplies the rate of the first event."""
    events = []
    for k, (constant, before, after) in enumerate(network.reactions):
        changes = {name: after.count(name) - before.count(name) for name in network.start}
        events.append(
            Event(f"event {k}", "*".join([str(constant), *before]) + factor * (k == 0), **changes)
        )
    return Ecosystem(*events)


def best(work: Callable[[], Any]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def race(network: Network) -> tuple[float, float, float]:
    """Nanoseconds for each event: ours, rebop's inner call, and rebop's `run`."""
    ours, theirs = as_ecosystem(network), rebop.Gillespie()
    for constant, before, after in network.reactions:
        theirs.add_reaction(constant, list(before), list(after))
    theirs.gillespie.set_init(network.start)
    start, T, times = network.start, network.T, np.linspace(0, network.T, 21)
    events = RUNS * np.mean([len(ours.run(start, T, seed).ts) - 1 for seed in range(50)])

    def run_rebop(sparse: bool) -> None:
        for seed in range(RUNS):
            theirs.gillespie.run(T, 20, params={}, seed=seed, sparse=sparse)

    mine = best(lambda: ours.simulate(start, times, RUNS, 1, threads=1))
    peer = min(best(lambda sparse=sparse: run_rebop(sparse)) for sparse in (False, True))
    public = best(lambda: [theirs.run(start, T, 20, rng=seed) for seed in range(RUNS)])
    return 1e9 * mine / events, 1e9 * peer / events, 1e9 * public / events


def cost_of_time(network: Network) -> list[float]:
    """Nanoseconds for each event that happens: when steady, with a season, and with a switch."""
    start, T, times = network.start, network.T, np.linspace(0, network.T, 21)
    costs = []
    for factor in ("", "*(1 + 0.5*cos(2*pi*t))", f"*(1 + 0.2*(t >= {T / 2}))"):
        model = as_ecosystem(network, factor)
        events = RUNS * np.mean([len(model.run(start, T, seed).ts) - 1 for seed in range(50)])
        seconds = best(lambda model=model: model.simulate(start, times, RUNS, 1, threads=1))
        costs.append(1e9 * seconds / events)
    return costs


def solving() -> Iterator[tuple[str, Ecosystem, list[float], float]]:
    epidemic = NETWORKS[0]
    yield epidemic.name, as_ecosystem(epidemic), [900, 100, 0], epidemic.T
    seasonal = as_ecosystem(epidemic, "*(1 + 0.5*cos(2*pi*t))")
    yield "The same, with 60 seasons", seasonal, [900, 100, 0], epidemic.T
    robertson = Ecosystem(
        Event("1", "0.04*A", A=-1, B=+1),
        Event("2", "3e7*B**2", B=-1, C=+1),
        Event("3", "1e4*B*C", B=-1, A=+1),
    )
    yield "Robertson's stiff reactions, to t = 10¹¹", robertson, [1, 0, 0], 1e11


def first_call(index: int, cache: str) -> float:
    """Seconds for a first ensemble, in a new process with this cache."""
    script = (
        "import time, ecosystems as e\n"
        f"n = e.NETWORKS[{index}]; model = e.as_ecosystem(n); began = time.perf_counter()\n"
        "model.simulate(n.start, [0], 1); print(time.perf_counter() - began)"
    )
    where = {"cwd": os.path.dirname(__file__), "env": os.environ | {"NUMBA_CACHE_DIR": cache}}
    return float(subprocess.check_output([sys.executable, "-c", script], **where))


def beside(mine: float, theirs: float) -> str:
    return f"{theirs:.0f} ns, {theirs / mine:.1f}×" + ", **missed**" * bool(theirs / mine < TARGET)


def main() -> None:
    print("| Network | Events | Ours | rebop's `run` | Its inner call | Compiling | Cached |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as cache:
        for index, network in enumerate(NETWORKS):
            rounds = sorted((race(network) for _ in range(3)), key=lambda r: r[1] / r[0])
            mine, inner, public = rounds[1]
            cells = [network.name, len(network.reactions), f"{mine:.1f} ns"]
            cells += [beside(mine, public), beside(mine, inner)]
            cells += [f"{first_call(index, cache):.1f} s" for _ in ("cold", "warm")]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print("\n| Network | Steady, an event | With a season | With a switch |\n|---|---|---|---|")
    for network in NETWORKS:
        steady, *timed = np.min([cost_of_time(network) for _ in range(3)], axis=0)
        cells = [
            f"{ns:.1f} ns, {ns / steady:.1f}×"
            + ", **missed**" * bool(ns / steady > SEASONAL_TARGET)
            for ns in timed
        ]
        print(f"| {network.name} | {steady:.1f} ns | {' | '.join(cells)} |", flush=True)
    print("\n| `solve` | Steps | Time |\n|---|---|---|")
    for name, *problem in solving():
        steps, seconds = len(solve(*problem).ts) - 1, best(lambda args=problem: solve(*args))
        print(f"| {name} | {steps:,} | {1e3 * seconds:.2f} ms |", flush=True)


if __name__ == "__main__":
    main()
