"""Gives a project folder a .venv of its own, with nothing but Python 3.11+ and pip."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path


def install(root: Path, extras: str = "") -> Path:
    """Install the project, unless that has been done. Returns the environment's Python."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    folder = root / ".venv"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    recipe = b"".join((root / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = folder / f"installed-{hashlib.sha256(recipe + bytes(root)).hexdigest()[:12]}{extras}"
    if stamp.exists():
        return python
    print(f"Installing into {folder}. This takes a few minutes, once.", flush=True)
    if not python.exists():
        venv.create(folder, symlinks=os.name != "nt")
    # Debian's Python cannot put pip into a new environment, so try the pip that is here first.
    pip = [sys.executable, "-m", "pip", "--python", str(python)]
    if subprocess.run([*pip, "--version"], capture_output=True, check=False).returncode:
        subprocess.run([python, "-m", "ensurepip"], check=False)
        pip = [str(python), "-m", "pip"]
    pip += ["install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.run([*pip, "pip", "-e", f".{extras}"], cwd=root, check=False).returncode:
        sys.exit("The install failed; pip's message is above. Run the same command to try again.")
    stamp.touch()
    return python


def become(python: Path, *words: str) -> None:
    if os.name == "posix":  # so that signals reach it
        os.execv(python, [str(python), *words])
    sys.exit(subprocess.run([python, *words], check=False).returncode)
