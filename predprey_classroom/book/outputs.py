"""Runs a lesson with its solutions. The outputs are kept until its code or the helpers change."""

import copy
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import platformdirs
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, v4

import autograder_tests
import predprey_helpers

from ..assignment import is_test
from ..errors import UserError
from ..files import digest, files_in, read_json, write_json, write_whole

_DRAW_EXPLORERS = ("frames.py", "figures.py")
_FIRST_CELL = f"from {__package__}.frames import draw_explorers_ahead\ndraw_explorers_ahead()"


class _ThisPython(AsyncKernelManager):
    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, language="python")


@cache
def _digest_of(package: ModuleType) -> bytes:
    return digest(files_in(Path(package.__file__ or "").parent)).encode()


def _libraries(code: bytes) -> dict[str, bytes | Path]:
    """All that a run depends on, apart from its own code and files."""
    found: dict[str, bytes | Path] = {"/helpers": _digest_of(predprey_helpers)}
    if b"autograder_tests" in code:
        found["/checks"] = _digest_of(autograder_tests)
    return found | {f"/{name}": Path(__file__).with_name(name) for name in _DRAW_EXPLORERS}


def outputs_of(
    name: str, notebook: NotebookNode, files: Mapping[str, bytes]
) -> tuple[list[list[Any]], bool]:
    """The outputs of each cell, and whether the notebook had to be run for them."""
    runs = [cell.cell_type == "code" and not is_test(cell) for cell in notebook.cells]
    cells = [copy.deepcopy(cell) for cell, run in zip(notebook.cells, runs, strict=True) if run]
    code = repr([cell.source for cell in cells]).encode()
    key = digest({**files, "/code": code, **_libraries(code)})
    # Not in the site itself, which gets published.
    path = platformdirs.user_cache_path("predprey") / "book" / f"{name}-{key[:20]}.json"
    found = read_json(path) if cells else []
    fresh = found is None
    if fresh:
        found = _execute(name, cells, files)
        for old in sorted(path.parent.glob(f"{name}-*.json"), key=os.path.getmtime)[:-2]:
            old.unlink()
        write_json(path, found)
    remaining = iter(found)
    return [next(remaining) if run else [] for run in runs], fresh


def _execute(name: str, cells: list[NotebookNode], files: Mapping[str, bytes]) -> list[list[Any]]:
    notebook = v4.new_notebook()
    notebook.cells = [v4.new_code_cell(_FIRST_CELL), *cells]
    client = NotebookClient(notebook, timeout=900, kernel_manager_class=_ThisPython)
    client.coalesce_streams = True
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for file, content in files.items():
            write_whole(Path(folder, file), content)
        try:
            environment["OPENBLAS_NUM_THREADS"] = "1"  # the lessons run side by side
            environment["TQDM_DISABLE"] = "1"
            client.execute(cwd=folder, env=environment, stderr=subprocess.DEVNULL)
        except CellExecutionError as error:
            raise UserError(
                f"{name} fails with its own solutions: {error.ename}: {error.evalue}"
            ) from None
        except (CellTimeoutError, DeadKernelError) as error:
            raise UserError(f"{name} does not run to its end: {type(error).__name__}") from None
    outputs = [cell.outputs for cell in notebook.cells[1:]]
    for output in (output for row in outputs for output in row):
        if output.get("name") == "stderr":
            raise UserError(f"{name} gives a warning: {output.text.strip().splitlines()[0]}")
    return outputs
