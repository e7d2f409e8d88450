"""Compiles a network's kernels, and keeps them on disk under a name that cannot go stale.

numba caches only what has a source file. The file's name is a hash of its text and of all that
it calls, so any change leads to another file. numba adds its own version and the processor.
"""

import hashlib
import os
import sys
import tempfile
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from .. import _compile
from ..solvers import _lanes
from ..solvers._point import POINT
from ._network import Network, System
from ._source import Watch, burst_source, ceiling_source, rates_source


@lru_cache(maxsize=256)
def rates_address(network: Network) -> int:
    return _compiled(rates_source(network), POINT)


@lru_cache(maxsize=256)
def ceiling_address(network: Network) -> int:
    return _compiled(ceiling_source(network), POINT)


@lru_cache(maxsize=256)
def burst_address(network: Network, watch: Watch) -> int:
    return _compiled(burst_source(network, watch), _lanes.STATE)


def new_point(system: System) -> Any:
    """The record through which a solver calls the kernel at `rates_address`."""
    point, constants = _compile.new_record(POINT), system.constants
    point["constants"][: len(constants)] = constants
    return point


@cache
def _compiled(source: str, record: np.dtype) -> int:
    called = [Path(str(module.__file__)).read_bytes() for module in (_compile.backend, _lanes)]
    digest = hashlib.sha256(repr([source, record.descr, *called]).encode()).hexdigest()
    name = f"predprey_kernel_{digest[:32]}"
    path = _folder() / f"{name}.py"
    module = sys.modules[name] = ModuleType(name)
    exec(compile(source, path, "exec"), vars(module))  # what runs is never read from the file
    with suppress(Exception):  # a cache that is full, read-only or damaged only costs time
        _write_once(path, source)
        return int(_compile.entry_point(module.kernel, record).address)
    return int(_compile.entry_point(module.kernel, record, keep=False).address)


def _folder() -> Path:
    if not _compile.HAS_NUMBA:  # then nothing is compiled, and so nothing is worth keeping
        return Path(tempfile.gettempdir())
    from platformdirs import user_cache_path

    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("predprey")) / "ecosystems"


def _write_once(path: Path, source: str) -> None:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
            draft.write(source.encode())
        os.replace(draft.name, path)
