"""Which cells grading leaves out."""

import pytest
from nbformat import v4

from predprey_classroom.running.leaving_out import left_out

FIGURE = "dt = 0.1\nfig, ax = plt.subplots()\nax.plot([0, dt])"


def is_left_out(before, middle, *after, ungraded=False):
    cells = list(map(v4.new_code_cell, (before, middle, *after)))
    cells[1].metadata.tags = ["ungraded"] * ungraded
    return 1 in left_out(v4.new_notebook(cells=cells), () if ungraded else {1})


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "print(dt)"),
        ("dt = 1", "print(dt)"),
        ("", "dt += 1"),
        ("", "ax.plot([1])"),
        ("def f(): return dt", "f()"),
        ("class A:\n  def f(self): return dt", "A().f()"),
        ("", "def f(dt=dt): return dt"),
        ("", "f'{dt}'"),
        ("", "%time 1\nprint(dt)"),
        ("", "globals()['dt']"),
        ("def f(): return eval('dt')", "f()"),
    ],
)
def test_display_cell_runs_if_a_student_uses_one_of_its_names(before, after):
    assert not is_left_out(before, FIGURE, after)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("dt = 1\nprint(dt)", ""),
        ("def f(dt): return dt", "f(1)"),
        ("", "with once_answered():\n  fig, ax = plt.subplots()\n  ax.plot(1)"),
        ("import sympy\nfrom numpy import *", "[dt for dt in range(3)]"),
        ("%matplotlib inline", "def f(:"),
    ],
)
def test_display_cell_is_left_out_otherwise(before, after):
    assert is_left_out(before, FIGURE, after)


def test_needs_pass_from_one_display_cell_to_another():
    sources = ["a = 1", "unused = 2", "def f(): return late", "late = a", "b = f()", "print(b)"]
    notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, sources)))
    assert left_out(notebook, range(5)) == {1} and left_out(notebook, range(6)) == set(range(6))


@pytest.mark.parametrize(
    ("source", "later", "runs"),
    [
        ("def step(): return 1\nwhile True: step()", "print(p)", False),
        ("def step(:", "print(p)", False),
        ("p = 2\ndef f(): return 3", "def g(): return f() + p", False),
        ("import math\ndef h(): return math.e", "def g(): return h()", True),
        ("def stub(): return 1", "stub()", True),
    ],
)
def test_ungraded_cell_runs_only_for_a_name_that_no_earlier_cell_gives(source, later, runs):
    first = "p = 1\ndef f(): return 1\ndef stub(): raise NotImplementedError()\n%time 1"
    assert is_left_out(first, source, later, ungraded=True) != runs
