"""Sets up .venv on first use, then runs a command in it. It needs only Python 3.11+ and pip.

python run.py lab             open the course (any `predprey` command works here)
python run.py test            run every test
python run.py test --quick    leave out the slow ones
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed-{hashlib.sha256(recipe + bytes(ROOT)).hexdigest()[:12]}{extras}"
    if stamp.exists():
        return
    print(f"Installing into {VENV}. This takes a few minutes, once.", flush=True)
    pip = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    if not PYTHON.exists():
        # Debian's Python cannot put pip into a new environment, so use the pip that is here.
        venv.create(VENV, symlinks=os.name != "nt")
    if subprocess.run([*pip, "--version"], capture_output=True, check=False).returncode:
        subprocess.run([PYTHON, "-m", "ensurepip"], check=False)
        pip = [str(PYTHON), "-m", "pip"]
    options = ["install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.run(
        [*pip, *options, "pip", "-e", f".{extras}"], cwd=ROOT, check=False
    ).returncode:
        sys.exit("The install failed; pip's message is above. Run the same command to try again.")
    stamp.touch()


def main(words: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if words[:1] == ["test"]:
        install("[test]")
        os.chdir(ROOT)
        quick = ["-m", "not slow"] * ("--quick" in words)
        command = ["pytest", "-n", "auto", *quick, *(w for w in words[1:] if w != "--quick")]
    elif words:
        install("[book]" if words[0] == "book" else "")
        command = ["predprey_classroom", *words]
    else:
        sys.exit(__doc__)
    if os.name == "posix":  # become the command, so that signals reach it
        os.execv(PYTHON, [str(PYTHON), "-m", *command])
    sys.exit(subprocess.run([PYTHON, "-m", *command], check=False).returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
