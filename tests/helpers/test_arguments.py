"""Bad arguments get a clear error at once, and long runs can be stopped."""

import math
import signal
import subprocess
import sys
import time

import pytest

from predprey_helpers import (
    GridRules,
    VolterraParameters,
    euler,
    extinction_times,
    gillespie,
    mean_extinction_time,
    rk4,
    run_grid,
    waiting_times,
)

P = VolterraParameters()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: VolterraParameters(alpha=-1), "alpha must be finite and at least 0, not -1"),
        (lambda: VolterraParameters(gamma=math.nan), "gamma .* not nan"),
        (lambda: P.replace(beta="0.1"), "beta must be a number"),
        (lambda: P._replace(delta=math.inf), "delta must be finite"),
        (lambda: euler((1, 2, 3, 4), 0.1, 1, 1, 1), "p must be a VolterraParameters"),
        (lambda: euler(P, 0, 1, 1, 1), "dt must be finite and greater than 0"),
        (lambda: rk4(P, 0.1, -1, 1, 1), "T must be"),
        (lambda: euler(P, 0.1, 1, math.nan, 1), "B0 must be"),
        (lambda: euler(P, 1e-12, 50, 1, 1), "GB of memory.* Raise dt"),
        (lambda: gillespie(P, 1, 10.5, 3), "B0 must be a whole number"),
        (lambda: gillespie(P, math.nan, 10, 3), "T must be"),
        (lambda: gillespie(P, 1, 10, 3, rng=-1), "rng must be"),
        (lambda: gillespie(P, 1, 10, 3, max_events=10**13), "GB of memory"),
        (lambda: extinction_times(P, 10, -3), "F0 must be"),
        (lambda: extinction_times(P, 10, 3, runs=10**13), "GB of memory"),
        (lambda: waiting_times(3, dt=0.5), "cannot exceed 1"),
        (lambda: mean_extinction_time(P, 2.5, 3), "B0 must be a whole number"),
        (lambda: mean_extinction_time(P, 20, 3, grid=(10, 10)), "outside the grid"),
        (lambda: mean_extinction_time(P, 2, 3, grid=(10**6, 10**6)), "GB of memory"),
        (lambda: GridRules(alpha=2), "alpha must lie between 0 and 1"),
        (lambda: run_grid(GridRules(size=10**5)), "GB of memory"),
    ],
)
def test_bad_argument_is_named(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        "extinction_times(VolterraParameters(), 200, 200, 10**6 if long else 1)",
        "run_grid(GridRules(size=900, fox_share=1e-5, alpha=0, f=0, R=1e9), "
        "10**6 if long else 1, keep_frames=False)",
    ],
)
def test_long_compiled_run_can_be_interrupted(call):
    script = f"from predprey_helpers import *\nfor long in 0, 1:\n print(flush=True)\n {call}"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    with subprocess.Popen([sys.executable, "-c", restore + script], **pipes) as child:
        assert child.stdout.readline() and child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        try:
            assert child.communicate(timeout=60)[1].endswith("KeyboardInterrupt\n")
        finally:
            child.kill()


def test_solvers_do_not_import_matplotlib_or_the_checks():
    script = (
        "import sys, predprey_helpers; print({'matplotlib', 'autograder_tests'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
