"""The short cuts of grading change no result, and let nothing pass between students."""

import copy
import json
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from nbformat import v4

from classes import SOURCE, changed, inserted
from notebooks import cell_named, check_cells
from predprey_classroom.running import job as jobs
from predprey_classroom.running.execute import LEFT_OUT
from predprey_classroom.running.job import Job, run_job
from predprey_classroom.running.outputs import safe_images, verdicts
from predprey_classroom.running.sandbox import sandboxed_python
from predprey_classroom.settings import Limits

pytestmark = pytest.mark.slow
OWN_MODULE = {"mine.py": b""}  # with one of these, a kernel imports everything for itself
IS_COPY = "import sys; print('numba' in sys.modules)"


def job(notebook, files=None, **options):
    return Job(copy.deepcopy(notebook), files or {}, Limits(), "secret", (), "pptest", **options)


def printed(*sources, **options):
    notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, sources)))
    cells = run_job(job(notebook, **options)).notebook.cells
    return ["".join(o.get("text") or o.evalue for o in cell.outputs).strip() for cell in cells]


@pytest.fixture
def sandboxed(system_tool):
    return system_tool("bwrap")


def test_scores_diagnoses_and_marked_plots_are_the_same_with_and_without_the_short_cuts():
    notebook = copy.deepcopy(SOURCE)
    changed(notebook, "fixed_point", "def fixed_point(p): return one * p.gamma / p.delta, foxes(p)")
    changed(notebook, "small_orbit_period", "def small_orbit_period(p): return 6.28 / alpha")
    changed(notebook, "plot_line", "import matplotlib.pyplot as plt\nplt.plot(points);")
    supplied = ["def foxes(p): return p.alpha / p.beta", "alpha = 1.0", "points = [2, 1]"]
    inserted(notebook, "setup", *supplied, "print(np.pi)")
    inserted(notebook, "fixed_point", "one = 1")
    own = frozenset(i for i, cell in enumerate(notebook.cells) if "nbgrader" not in cell.metadata)
    quick = run_job(job(notebook, for_display=own)).notebook
    whole = run_job(job(notebook, OWN_MODULE)).notebook

    def left_out(notebook):
        texts = ((c.source, o.get("text")) for c in notebook.cells for o in c.get("outputs", ()))
        return [source for source, text in texts if text == LEFT_OUT]

    assert (left_out(quick), left_out(whole)) == (["print(np.pi)"], [])
    found = [verdicts(cell) for cell in check_cells(quick)]
    assert found == [verdicts(cell) for cell in check_cells(whole)]
    assert [one[-1]["diagnosis"] for one in found] == [None, None, "global_instead_of_argument"]
    assert found[0][-1]["points"] == 4
    assert [[verdict["hidden"] for verdict in one] for one in found] == [
        [True],
        [True],
        [False, True],
    ]
    assert [cell.source for cell in quick.cells] == [cell.source for cell in notebook.cells]
    plots = [safe_images(cell_named(one, "plot_line").outputs[0].data) for one in (quick, whole)]
    assert plots[0] and plots[0] == plots[1]


def test_notebook_is_run_again_whole_if_it_lacked_a_name_of_a_cell_that_was_left_out():
    sources = ("dt = 0.1", "if False: dt = 1\nprint(dt)")
    assert printed(*sources, for_display=frozenset({0})) == ["", "0.1"]


def test_the_run_that_fills_the_caches_leaves_nothing_out_and_students_only_read_its_bytecode(
    sandboxed,
):
    cells = [v4.new_code_cell("import predprey_helpers"), v4.new_code_cell("print(1)")]
    model = job(v4.new_notebook(cells=cells), for_display=frozenset({1}))
    outcome = run_job(replace(model, return_caches=True))
    assert outcome.notebook.cells[1].outputs[0].text == "1\n"
    assert any(name.endswith(".pyc") for name in outcome.caches)
    probe = "import os; print(bool(os.listdir('../bytecode')), os.access('../bytecode', os.W_OK))"
    assert printed(probe, caches=outcome.caches) == ["True False"]


def test_a_copy_of_the_template_is_confined_as_any_kernel_is(sandboxed):
    probe = """
import json, os, socket
rights = [line for line in open("/proc/self/status") if line.startswith(("Cap", "NoNew", "Uid"))]
names = sorted(os.listdir("/")), socket.if_nameindex(), sorted(os.environ)
print(json.dumps([rights, names, os.statvfs("/proc/self/exe").f_flag & os.ST_RDONLY]))
"""
    is_copy, found = printed(IS_COPY, probe)
    is_copy_too, expected = printed(IS_COPY, probe, files=OWN_MODULE)
    assert (is_copy, is_copy_too) == ("True", "False")
    assert json.loads(found) == json.loads(expected)
    assert json.loads(found)[-1]


def test_nothing_passes_from_one_copy_to_the_next(sandboxed):
    look = """
import os, random, numba, numpy as np, matplotlib as mpl
print(hasattr(np, "mine"), mpl.rcParams["lines.linewidth"], os.listdir(), os.path.exists("/tmp/a"))
"""
    draw = "print(np.random.rand(), random.random(), numba.njit(lambda: np.random.rand())())"
    leave = "np.mine = mpl.rcParams['lines.linewidth'] = 9; open('a', 'w'); open('/tmp/a', 'w');"
    first, second = (printed(IS_COPY, look, draw, leave, look) for _ in range(2))
    assert first[:2] == second[:2] == ["True", "False 1.5 [] False"]
    assert first[4] == "True 9.0 ['a'] True"
    assert len({*first[2].split(), *second[2].split()}) == 6


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a template")
def test_kernels_start_in_the_usual_way_once_the_template_has_gone(monkeypatch):
    requests, gone = socket.socketpair(type=socket.SOCK_SEQPACKET)
    gone.close()
    monkeypatch.setattr(jobs, "template", lambda *_: requests)
    with requests:
        assert printed(IS_COPY) == ["False"]


def test_sandbox_starts_a_python_that_is_reached_through_a_link(tmp_path, monkeypatch, sandboxed):
    link, python = tmp_path / "local" / "python", tmp_path / "env" / "bin" / "python"
    for path, target in ((link, Path(sys.executable).resolve()), (python, link)):
        path.parent.mkdir(parents=True)
        path.symlink_to(target)
    (link.parent / "private.txt").touch()
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "env"))
    command = sandboxed_python("-c", f"import os; print(os.listdir({str(link.parent)!r}))")
    assert subprocess.check_output(command, text=True) == "['python']\n"
