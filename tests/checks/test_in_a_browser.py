"""The parts of the in-page checker that need no browser."""

import json
import signal
import subprocess
import sys
import time

import pytest

from autograder_tests.browser.needs import needed, statements_of
from autograder_tests.core.guard import Limits
from autograder_tests.core.guard_alarm import AlarmGuard


def names_after(above, cell):
    names = {}
    for statement in needed(statements_of(above, "above"), statements_of(cell, "cell")):
        exec(statement.code, names)
    return {name: value for name, value in names.items() if name != "__builtins__"}


@pytest.mark.parametrize(
    ("above", "cell", "bound"),
    [
        ("from math import pi, tau\nimport no_such_module", "x = pi", {"pi"}),
        ("a = 1\nb = a\nc = 1 / 0", "print(b)", {"a", "b"}),
        ("def f(): return g()\ndef g(): return k\nk = 2\nz = 1 / 0", "f()", {"f", "g", "k"}),
        ("x = 1 / 0\nx = 2", "x", {"x"}),
        ("ax = 1 / 0", "ax = []\nax.append(1)", set()),
        ("import math\nmath.log(-1)", "math.pi", {"math"}),
        ("k = 2", "class A:\n    size = k", {"k"}),
        ("k = 2", "[k * i for i in range(3)]", {"k"}),
    ],
)
def test_only_what_a_cell_needs_is_run(above, cell, bound):
    assert names_after(above, cell).keys() == bound


def test_changes_to_a_needed_object_are_run():
    above = "rows, d = [], {}\nfor i in (1, 2):\n    rows.append(i)\nd['k'] = 1\nrows += [3]"
    found = names_after(above, "rows, d")
    assert (found["rows"], found["d"]) == ([1, 2, 3], {"k": 1})


def test_the_alarm_guard_stops_a_loop_and_says_where():
    if not hasattr(signal, "setitimer"):
        pytest.skip("This system has no alarm signal")
    guard = AlarmGuard(Limits(seconds=60, call_seconds=0.1))

    def endless():
        guard.call_started = time.monotonic()
        while True:
            pass

    usual = signal.signal(signal.SIGALRM, signal.SIG_IGN)
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    try:
        stall = guard.run(endless, lambda frame: frame.f_code.co_name)
        assert guard.run(lambda: None, str) is None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
    assert (stall.place, "0.1 seconds" in stall.cause) == ("endless", True)


RESULTS = """
import json, sys, warnings
if sys.argv[1] == "plain":
    sys.modules.update(dict.fromkeys(["numba", "psutil", "platformdirs", "IPython"]))
warnings.simplefilter("ignore", RuntimeWarning)
import numpy as np
from predprey_helpers import *
p = VolterraParameters()
decay = Ecosystem(Event("death", rate="k*N", N=-1), k=0.5)
pulse = Event("release", rate="20*(1 + cos(t))*(1 <= t < 2)*(N < 25)", N=+1)
timed = Ecosystem(*decay.events, pulse, Intervention("cull", at=3, N="N/3"), k=0.5)
results = [
    solve(timed, [10], 200)([1.5, 3, 200]),
    solve(Ecosystem(*decay.events, Event("in", 1e7, N=+1), k=1e6), [1], 9)([5]),
    timed.simulate([10], [1.5, 3], 4, rng=1).counts,
    timed.run([10], 4, rng=1).ts,
    timed.langevin([20], [0.1], 2, rng=1).counts,
    rk4(p, 0.1, 5, 100, 50).B,
    solve(p, [100, 50], 5)([5]),
    solve(decay, [100], 5)([5]),
    gillespie(p, 0.3, 100, 50, rng=1).B,
    extinction_times(p, 3, 3, runs=3, rng=1),
    decay.simulate([30], [1, 2], 4, rng=1).counts,
    run_grid(GridRules(), 5, 1).B,
]
print(json.dumps(np.concatenate([np.ravel(one) for one in results]).tolist()))
"""


@pytest.mark.slow
def test_the_solvers_give_the_same_results_without_numba():
    plain, compiled = (
        json.loads(subprocess.check_output([sys.executable, "-c", RESULTS, how]))
        for how in ("plain", "compiled")
    )
    assert len(plain) > 100 and plain == pytest.approx(compiled, rel=1e-9)
