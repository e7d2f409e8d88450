"""Times the helpers beside their peers, and prints each ratio with its target.

    pip install -e ".[bench]"
    python benchmarks/solvers.py [WORK ...]

Run it alone on the machine. A time is the best of several, on one thread unless the row says two.
A shared machine has slow spells, so a solver is raced in three rounds and the middle one is shown.
"""

import itertools
import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import click
import numpy as np
import peers
from scipy.integrate import solve_ivp

import predprey_helpers as ours
from predprey_helpers import explorers
from predprey_helpers.animation import animate

P = ours.VolterraParameters()
FRAGILE = ours.VolterraParameters(alpha=1, beta=0.008, delta=0.002, gamma=0.3)
BALANCED, AT_REST = P.replace(delta=0.001), (600, 200)  # no run from here ends before T = 20


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    measured: float
    target: float
    at_most: bool = False
    unit: str = "×"

    def __str__(self) -> str:
        met = self.measured <= self.target if self.at_most else self.measured >= self.target
        figure = f"{self.measured:,.{2 if self.measured < 10 else 0}f}{self.unit}"
        target = f"{'≤' if self.at_most else '≥'} {self.target:,g}{self.unit}"
        cells = (self.work, self.ours, self.peer, figure, target + ", **missed**" * (not met))
        return f"| {' | '.join(cells)} |"


def seconds(work: Callable[[], Any], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def shown(time: float) -> str:
    scale, unit = next(
        pair
        for pair in zip((1, 1e3, 1e6, 1e9), ("s", "ms", "µs", "ns"), strict=True)
        if time * pair[0] >= 1
    )
    return f"{time * scale:.3g} {unit}"


def faster(work: str, mine: float, peer: str, theirs: float, target: float) -> Row:
    return Row(work, shown(mine), f"{peer}: {shown(theirs)}", theirs / mine, target)


def mean_events(p: ours.VolterraParameters, start: tuple[int, int], T: float, runs: int) -> float:
    """The ensembles do not count their events, so take the mean from runs that do."""
    return np.mean([len(ours.gillespie(p, T, *start, seed).ts) - 1 for seed in range(runs)]).item()


def rebop_seconds(T: float, samples: int, runs: int) -> float:
    """Its inner call, which builds no Dataset, at its better setting. 0 samples: every event."""
    model = peers.rebop_model(BALANCED, *AT_REST).gillespie

    def run_all(sparse: bool) -> None:
        for seed in range(runs):
            model.run(T, samples, params={}, seed=seed, sparse=sparse)

    return min(seconds(lambda s=sparse: run_all(s), 3) for sparse in (False, True))


def recording() -> Iterator[Row]:
    events = 50 * mean_events(BALANCED, AT_REST, 20, 50)
    mine = seconds(lambda: [ours.gillespie(BALANCED, 20, *AT_REST, s).ts[-1] for s in range(50)])
    model, start = peers.rebop_model(BALANCED, *AT_REST), dict(zip("BF", AT_REST, strict=True))
    whole = seconds(lambda: [model.run(start, 20, 0, rng=s).time[-1] for s in range(50)], 3)
    yield faster("`gillespie`, an event recorded", mine / events, "rebop", whole / events, 5)
    inner = rebop_seconds(20, 0, 50)
    yield faster("the same", mine / events, "rebop's inner call", inner / events, 5)


def ensembles() -> Iterator[Row]:
    events, times = 1000 * mean_events(BALANCED, AT_REST, 20, 200), np.linspace(0, 20, 21)
    theirs = rebop_seconds(20, 20, 1000) / events
    mine = seconds(lambda: ours.gillespie_ensemble(BALANCED, times, *AT_REST, 1000, 1, threads=1))
    yield faster("`gillespie_ensemble`, an event", mine / events, "rebop's inner call", theirs, 5)
    events = 4000 * mean_events(FRAGILE, (130, 130), np.inf, 4000)
    one, two = (
        seconds(lambda n=n: ours.extinction_times(FRAGILE, 130, 130, 4000, 1, threads=n)) / events
        for n in (1, 2)
    )
    # rebop cannot stop at an extinction, so its cost for an event is that of the row above.
    yield faster("`extinction_times`, an event", one, "rebop's inner call", theirs, 5)
    yield faster("the same, on two threads", two, "one thread", one, 1.7)


def sweep() -> Iterator[Row]:
    """The length of a sweep varies by a tenth, so each side is timed at the mean length."""
    starts = np.arange(20, 600)
    events = sum(mean_events(FRAGILE, (start, start), np.inf, 20) for start in starts.tolist())
    np.random.seed(1)
    started = time.perf_counter()
    made = sum(peers.plain_time_to_extinction(FRAGILE, n, n)[1] for n in starts.tolist())
    theirs = (time.perf_counter() - started) * events / made
    each = [
        seconds(lambda s=seed: ours.extinction_times(FRAGILE, starts, starts, 1, s, threads=1), 3)
        for seed in range(20)
    ]
    yield faster("the 580-run sweep", np.mean(each).item(), "plain Python", theirs, 1000)


def adaptive() -> Iterator[Row]:
    """Each solver gets the loosest tolerance from which on its relative error is within 1e-7."""
    start, T = np.array([400.0, 200.0]), 50.0

    def slopes(t: float, x: Any) -> Any:
        return x[0] * (1 - 0.005 * x[1]), x[1] * (0.003 * x[0] - 0.6)

    def scipy(rtol: float, method: str = "RK45") -> Any:
        return solve_ivp(slopes, (0, T), start, method, rtol=rtol, atol=1e-12).y[:, -1]

    exact = scipy(3e-14, "DOP853")

    def best(solver: Callable[[float], Any], repeats: int = 2000) -> float:
        tolerances = np.logspace(-11, -5, 25).tolist()
        *_, rtol = itertools.takewhile(
            lambda r: max(abs(solver(r) / exact - 1)) <= 1e-7, tolerances
        )
        return seconds(lambda: solver(rtol), repeats)

    mine = best(lambda rtol: ours.solve(P, start, T, rtol=rtol).states[-1])
    yield faster("`solve`, error ≤ 10⁻⁷", mine, "`solve_ivp` RK45", best(scipy, 20), 300)
    theirs, method = min((best(f), method) for method, f in peers.cyrk_solvers(P, start, T))
    yield faster("the same", mine, f"CyRK {method}", theirs, 1)


def euler() -> Iterator[Row]:
    work = (P, 0.001, 50, 400, 200)
    mine, theirs = (
        seconds(lambda: ours.euler(*work), 200),
        seconds(lambda: peers.plain_euler(*work)),
    )
    yield faster("`euler`, 50,000 steps", mine, "Python loop", theirs, 100)


def grid() -> Iterator[Row]:
    def run() -> ours.GridRun:
        return ours.run_grid(ours.GridRules(), 300, 1, keep_frames=False)

    mine = seconds(run, 30) / (run().B[:-1] + run().F[:-1]).sum()
    costs = []
    for seed in range(3):
        world, moved, spent = peers.MesaWorld(ours.GridRules(), seed), 0, 0.0
        for _ in range(300):
            moved += len(world.agents)
            spent += seconds(world.step, 1)
        costs.append(spent / moved)
    yield faster("`run_grid`, an animal's step", mine, "Mesa", min(costs), 200)


def animation() -> Iterator[Row]:
    frames = ours.run_grid(ours.GridRules(), 299, 1).frames
    pages: list[str] = []
    mine, theirs = (
        seconds(lambda: animate(frames)),
        seconds(lambda: pages.append(peers.jshtml(frames)), 1),
    )
    yield faster("`animate`, 300 frames", mine, "`to_jshtml`", theirs, 300)
    small, large = len(animate(frames).html) / 1e6, len(pages[0]) / 1e6
    yield Row("its size", f"{small:.2f} MB", f"`to_jshtml`: {large:.1f} MB", large / small, 15)


def sliders() -> Iterator[Row]:
    """Every stop of every slider, with the other sliders at their starts."""
    times: dict[tuple[str, str, int], float] = {}
    names = list(filter(str.islower, explorers.__all__))
    rows = {name: getattr(explorers, name)().widget().children[0] for name in names}
    for name in names * 5:  # five passes, so that a slow spell of the machine spoils only one
        for control in (one for one in rows[name].children if hasattr(one, "options")):
            count = len(control.options)
            for index in np.roll(range(count), -1 - control.index).tolist():
                took = seconds(lambda c=control, i=index: setattr(c, "index", i), 1)
                stop = name, control.description, index
                times[stop] = min(took, times.get(stop, took))
    (name, *_), worst = max(times.items(), key=lambda item: item[1])
    typical = f"median of {len(times)} stops: {shown(np.median(list(times.values())).item())}"
    yield Row(f"slowest slider, in `{name}`", typical, "", 1e3 * worst, 150, True, " ms")


def start_up() -> Iterator[Row]:
    calls = (
        "euler(p, 0.001, 50, 400, 200)",
        "gillespie(p, 50, 100, 50)",
        "extinction_times(p, 20, 20, 10)",
        "solve(p, [400, 200], 50)",
        "run_grid(steps=10)",
    )

    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}

    def until_done(code: str) -> float:
        line, started = [sys.executable, "-uc", f"{code}; print()"], time.perf_counter()
        with subprocess.Popen(line, stdout=subprocess.PIPE, env=environment) as process:
            if not process.stdout.readline():
                raise click.ClickException(f"This failed: {code}")
            return time.perf_counter() - started

    opening = "from predprey_helpers import *; p = VolterraParameters(); "
    scripts = ["import numba", *(opening + call for call in calls)]
    theirs, *each = np.min([list(map(until_done, scripts)) for _ in range(15)], axis=0)
    mine = max(each)
    peer = f"`import numba`: {shown(theirs)}"
    yield Row("first result in a new process", shown(mine), peer, mine / theirs, 2.2, True)


def growth() -> Iterator[str]:
    def peak(work: Callable[[], Any]) -> int:
        tracemalloc.start()
        work()
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    works: dict[str, Callable[[int], Any]] = {
        "`extinction_times`, 2,000 runs": lambda n: ours.extinction_times(
            FRAGILE, 40, 40, 2000 * n, 1, threads=1
        ),
        "`gillespie_ensemble`, 2,000 runs": lambda n: ours.gillespie_ensemble(
            P, range(11), 100, 50, 2000 * n, 1, threads=1
        ),
        "`gillespie`, 800,000 events": lambda n: ours.gillespie(
            P.replace(beta=5e-5, delta=3e-5), 12.5 * n, 20_000, 20_000, 1
        ),
        "`euler`, 2 million steps": lambda n: ours.euler(P, 1e-5 / n, 20, 400, 200),
        "`solve`, to T = 2,000": lambda n: ours.solve(P, [400, 200], 2000 * n),
        "`run_grid`, 200 steps of 10,000 cells": lambda n: ours.run_grid(
            ours.GridRules(size=round(100 * n**0.5)), 200, 1
        ),
    }
    yield "\n| Ten times this work | Time | Peak memory |\n|---|---|---|"
    for name, work in works.items():
        small, large = (seconds(lambda n=n, work=work: work(n), 5) for n in (1, 10))
        little, much = (peak(lambda n=n, work=work: work(n)) for n in (1, 10))
        yield f"| {name} | {large / small:.1f}× | {much / little:.1f}× |"


def middle_of_three(work: Callable[[], Iterator[Row]]) -> Iterator[Row]:
    for rounds in zip(*(list(work()) for _ in range(3)), strict=True):
        yield sorted(rounds, key=lambda row: row.measured)[1]


RACES = (recording, ensembles, sweep, adaptive, euler, grid)
WORKS = (*RACES, animation, sliders, start_up, growth)


@click.command(help=__doc__)
@click.argument("chosen", nargs=-1, type=click.Choice([work.__name__ for work in WORKS]))
def main(chosen: tuple[str, ...]) -> None:
    print("| Work | Ours | Peer | Measured | Target |\n|---|---|---|---|---|")
    for work in WORKS:
        if not chosen or work.__name__ in chosen:
            for row in middle_of_three(work) if work in RACES else work():
                print(row, flush=True)


if __name__ == "__main__":
    main()
