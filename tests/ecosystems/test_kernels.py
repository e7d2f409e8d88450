"""What is compiled, and when."""

import os
import subprocess
import sys

import pytest

from networks import ISLAND
from predprey_helpers import Ecosystem, Event, solve
from predprey_helpers.ecosystems import _kernels


def test_new_values_numbers_and_names_compile_nothing():
    def use(model):
        solve(model, [5, 5], 1), model.simulate([5, 5], [1], 1)
        return _kernels._compiled.cache_info().misses

    renamed = Ecosystem(
        Event("a", "1.5*H", H=+1),
        Event("b", "0.1*H*L", H=-1),
        Event("c", "0.2*H*L", L=+1),
        Event("d", "0.7*L", L=-1),
    )
    assert use(ISLAND) == use(ISLAND.replace(alpha=2)) == use(renamed)


@pytest.mark.slow
def test_cache_is_used_and_is_never_stale_or_fatal(tmp_path):
    def slope(rate):
        script = (
            "from predprey_helpers import *\n"
            f"print(derivatives(Ecosystem(Event('e', {rate!r}, X=1)), [3])[0])"
        )
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return float(subprocess.check_output([sys.executable, "-c", script], env=environment))

    def kept():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("predprey_kernel*.nbc")}

    assert slope("2*X") == 6
    first = kept()
    assert (slope("5*X"), len(first), kept()) == (15, 1, first)
    assert (slope("2+X"), len(kept())) == (5, 2)
    for path in tmp_path.rglob("predprey_kernel*"):
        path.write_text("raise SystemExit(1)", encoding="utf-8")
    (shared,) = tmp_path.rglob("*_fill_slopes*.nbc")
    whole = shared.read_bytes()  # with a hole it still unpickles, into broken machine code
    shared.write_bytes(whole[:200] + bytes(300) + whole[500:])
    assert slope("2*X") == 6
