"""Bad arguments get a clear error at once, and long runs can be stopped."""

import math
import subprocess
import sys

import pytest

from predprey_helpers import (
    GridRules,
    VolterraParameters,
    euler,
    extinction_times,
    gillespie,
    gillespie_ensemble,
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
        (lambda: extinction_times(P, [1, 2.5], 3), "B0 must be a whole number.* not 2.5"),
        (lambda: extinction_times(P, [1, 2], [1, 2, 3]), "shapes that differ"),
        (lambda: extinction_times(P, 10, 3, threads=0), "threads must be"),
        (lambda: gillespie_ensemble(P, [2, 1], 10, 3), "rising times"),
        (lambda: gillespie_ensemble(P, [0, math.nan], 10, 3), "rising times"),
        (lambda: gillespie_ensemble(P, "soon", 10, 3), "times must be numbers"),
        (lambda: gillespie_ensemble(P, range(10**5), 10, 3, 10**8), "GB of memory"),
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


def test_solvers_do_not_import_matplotlib_or_the_checks():
    script = (
        "import sys, predprey_helpers; print({'matplotlib', 'autograder_tests'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
