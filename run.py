"""Sets up .venv on first use, then runs a command in it. It needs only Python 3.11+ and pip.

python run.py lab             open the course (any `predprey` command works here)
python run.py test            run every test
python run.py test --quick    leave out the slow ones
"""

import os
import runpy
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def main(command: str, *words: str) -> None:
    bootstrap = runpy.run_path(str(ROOT / "course" / "handout" / "bootstrap.py"))
    extras = {"test": "[test]", "book": "[book]"}.get(command, "")
    python = bootstrap["install"](ROOT, extras)
    if command == "test":
        os.chdir(ROOT)
        options = ["-m", "not slow"] * ("--quick" in words) + [w for w in words if w != "--quick"]
        bootstrap["become"](python, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *options)
    else:
        bootstrap["become"](python, "-m", "predprey_classroom", command, *words)


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
