"""`predprey lab`."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .errors import Slip
from .shipped import COURSE, START_PAGE


def place_notebooks(folder: Path) -> int:
    """Copy in the student notebooks that `folder` lacks, and return how many that was."""
    if folder.is_file():
        raise Slip(f"{folder} is a file. Name a folder for your notebooks.")
    placed = 0
    for notebook in sorted((COURSE / "release").glob("*/*.ipynb")):
        target = folder / notebook.relative_to(COURSE / "release")
        if not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(notebook, target)
            placed += 1
    return placed


def open_lab(folder: Path, is_course: bool, options: Sequence[str]) -> int:
    page = f"{'release/' if is_course else ''}{START_PAGE}/{START_PAGE}.ipynb"
    command = [
        *(sys.executable, "-m", "jupyterlab"),
        *([f"--LabApp.default_url=/lab/tree/{page}"] if (folder / page).is_file() else []),
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *(["--allow-root"] if "--allow-root" not in options else []),  # usual in a container
        *options,
    ]
    # So that `nbgrader` and `predprey` work in JupyterLab's terminal.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return _run_in_foreground(command, folder, os.environ | {"PATH": path})


def _run_in_foreground(command: Sequence[str], folder: Path, environment: dict[str, str]) -> int:
    if os.name == "posix":  # become the server, so that signals reach it
        sys.stdout.flush()
        os.chdir(folder)
        os.execve(command[0], list(command), environment)
    return subprocess.run(command, cwd=folder, env=environment, check=False).returncode
