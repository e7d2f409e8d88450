"""Opens a folder of notebooks in JupyterLab, for `predprey lab` and for the handout."""

import os
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from .workspace import OWN_CHECKS, START_PAGE


def put_commands_on_path() -> None:
    """As activating this Python's environment would."""
    if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([scripts, *os.get_exec_path()])


_LAB_SETTINGS = Path(__file__).with_name("lab_settings")
"""Turns off the question about Jupyter's news, for which there is no command-line option."""


def _calm_options(given: Sequence[str], for_student: bool) -> list[str]:
    wanted: dict[str, object] = {}
    if for_student:
        clutter = [OWN_CHECKS, "__pycache__", "*.pyc", "*~", "Thumbs.db", "desktop.ini"]
        wanted["--ContentsManager.hide_globs"] = clutter
    if os.name == "posix":  # a login shell may reset PATH, and so lose the `predprey` command
        wanted["--ServerApp.terminado_settings"] = {"shell_command": [os.getenv("SHELL") or "sh"]}
    taken = {option.partition("=")[0] for option in given}
    return [f"{name}={value!r}" for name, value in wanted.items() if name not in taken]


def open_lab(folder: Path, options: Sequence[str], notebooks: str = "") -> int:
    page = f"{notebooks}{START_PAGE}/{START_PAGE}.ipynb"
    # The file browser lists the units, and not only the start page's own folder.
    address = f"lab/tree/{page}?file-browser-path=/{notebooks}"
    # Jupyter prints its default address with "?token=" added, which would spoil that query. So it
    # prints the root, and the root redirects.
    opening = ["--LabApp.default_url=/", f"--ServerApp.tornado_settings=default_url={address}"]
    command = [
        *(sys.executable, "-P", "-m", "jupyterlab"),
        *(opening if (folder / page).is_file() else []),
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *_calm_options(options, for_student=not notebooks),
        *(["--allow-root"] if "--allow-root" not in options else []),  # usual in a container
        *options,
    ]
    put_commands_on_path()  # for JupyterLab's terminal
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(_LAB_SETTINGS)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    os.chdir(folder)
    if os.name == "posix":  # become the server, so that signals reach it
        sys.stdout.flush()
        os.execv(command[0], command)
    return subprocess.run(command, check=False).returncode
