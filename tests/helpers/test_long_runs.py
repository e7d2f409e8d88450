"""Long work shows its progress and can be stopped, and compiled code is kept between processes."""

import io
import os
import signal
import subprocess
import sys
import time

import pytest

import predprey_helpers as helpers
from predprey_helpers import _progress, data

P = helpers.VolterraParameters()
CROWDED = P.replace(beta=5e-5, delta=3e-5)
YEARS, *PELTS = data.lynx_and_hare()
LONG_WORK = {
    "extinction_times": lambda: helpers.extinction_times(P, 20, 20, 10),
    "gillespie": lambda: helpers.gillespie(CROWDED, 40, 20_000, 20_000, 1),
    "euler": lambda: helpers.euler(P, 0.01, 1, 400, 200),
    "solve": lambda: helpers.solve(P, [400, 200], 500),
    "solve in SciPy": lambda: helpers.solve(lambda t, x: -x, [1], 1),
    "run_grid": lambda: helpers.run_grid(steps=2),
    "run_food_chain": lambda: helpers.run_food_chain(steps=2),
    "run_lake": helpers.run_lake,
    "envelope": lambda: helpers.envelope(P.replace, [{"alpha": 1}], [400, 200], [1]),
    "bifurcation_diagram": lambda: helpers.bifurcation_diagram(
        helpers.ThreeSpecies, [1], [1, 1, 2], transient=1, T=1
    ),
    "lyapunov_exponents": lambda: helpers.lyapunov_exponents(P, [400, 200], transient=1, T=1),
    "bootstrap_fit": lambda: helpers.bootstrap_fit(
        helpers.fit_volterra(YEARS, list(zip(*PELTS, strict=True))), 2
    ),
    "mean_extinction_time": lambda: helpers.mean_extinction_time(P, 9, 9, grid=(210, 200)),
}


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_progress, "PATIENCE", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)


@pytest.mark.parametrize("name", LONG_WORK)
def test_long_work_draws_a_bar_and_wipes_it(name, impatient, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    LONG_WORK[name]()
    *_, last_bar, wipe, rest = terminal.getvalue().split("\r")
    assert ("%|" in last_bar or "so far" in last_bar) and wipe.isspace() and not rest


def test_bar_goes_to_a_notebooks_stdout_and_never_to_a_log(impatient, monkeypatch, capsys):
    helpers.run_lake()
    assert capsys.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    helpers.run_lake()
    printed = capsys.readouterr()
    assert "iterations:" in printed.out and not printed.err


def test_no_bar_is_drawn_before_it_is_due(monkeypatch):
    monkeypatch.setattr(_progress, "PATIENCE", float("inf"))
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(sys, "stdout", terminal)
    helpers.run_lake()
    assert not terminal.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        "extinction_times(VolterraParameters(), 200, 200, 10**7 if long else 1, threads=1)",
        "extinction_times(VolterraParameters(), 200, 200, 10**7 if long else 1, threads=3)",
        "Ecosystem(Event('in', 9, N=1), Event('out', 'N', N=-1)).langevin([99], "
        "[4e4 if long else 1e-3], 99 if long else 1, dt=1e-3)",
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


def run_read_only(script, home, *writable):
    """Run a script that can write only to `writable`, and return what numba says of its cache."""
    mounts = ["--ro-bind", "/", "/", "--dev", "/dev"]
    mounts += [word for folder in writable for word in ("--bind", folder, folder)]
    settings = {"HOME": str(home), "NUMBA_DEBUG_CACHE": "1"}
    unset = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    environment = {k: v for k, v in os.environ.items() if k not in unset} | settings
    script = f"from predprey_helpers import *\np = VolterraParameters()\n{script}"
    line = ["bwrap", "--unshare-all", *mounts, sys.executable, "-c", script]
    return subprocess.check_output(line, env=environment, text=True)


@pytest.mark.slow
def test_read_only_install_compiles_once(tmp_path, system_tool):
    system_tool("bwrap")
    script = (
        "euler(p, 0.1, 1, 1, 1); rk4(p, 0.1, 1, 1, 1); gillespie(p, 1, 9, 9); run_grid(steps=1)\n"
        "extinction_times(p, 9, 9, 1); solve(p, [1, 1], 1)(0.5); run_food_chain(steps=1)"
    )
    first, second = (run_read_only(script, tmp_path, tmp_path) for _ in range(2))
    assert f"data saved to '{tmp_path}" in first
    assert second.count(f"data loaded from '{tmp_path}") >= 8 and "saved" not in second


@pytest.mark.slow
def test_solvers_work_with_nowhere_to_keep_a_cache(tmp_path, system_tool):
    system_tool("bwrap")
    assert run_read_only("print(euler(p, 0.5, 0.5, 400, 200).F[-1])", tmp_path) == "260.0\n"
