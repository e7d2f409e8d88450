"""When a kernel has to be replaced, right work keeps its points or a person is told."""

import pytest
from nbformat import v4

from classes import FULL, changed, inserted, work

pytestmark = pytest.mark.slow

NEEDS_ONE = "def fixed_point(p):\n    return ONE * p.gamma / p.delta, p.alpha / p.beta"
SLOW_ONE = "import time\ntime.sleep(2)\nONE = int('1')"
ONLY_ONCE = "open('made.txt', 'x').close()\nONE = int('1')"
NO_NUMPY = "import sys\ngetattr(sys, 'modules')['numpy'] = None"
# As on Windows, where a cell cannot be interrupted and every stall ends the kernel.
STALL = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"


def needing_one(*cells):
    return inserted(changed(work(), "fixed_point", NEEDS_ONE), "setup", *cells)


def test_slow_cells_get_their_full_time_again_and_whatever_is_lost_is_flagged(desk, monkeypatch):
    monkeypatch.setattr("predprey_classroom.running.execute._HURRIED", 1.5)
    breaks_the_setup = work()
    breaks_the_setup.cells.insert(1, v4.new_code_cell(NO_NUMPY))
    files = {
        "slow_before.ipynb": needing_one(SLOW_ONE, STALL),
        "slow_after.ipynb": needing_one(STALL, SLOW_ONE),
        "only_once.ipynb": needing_one(ONLY_ONCE, "import os\nos._exit(1)"),
        "setup.ipynb": breaks_the_setup,
    }
    desk.grade(files, "--cell-seconds", 6)
    table = desk.grades()
    assert table.pop("slow_before").items() >= {("status", "repaired"), ("auto_score", str(FULL))}
    for student, words in {
        "slow_after": "ran for more than 1.5 s. Later answers may have lost points",
        "only_once": "raised FileExistsError when it was run again in a new kernel",
        "setup": "which sets the lesson up, raised ModuleNotFoundError",
    }.items():
        assert table[student]["status"] == "needs_review" and words in table[student]["notes"]
