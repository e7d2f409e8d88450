"""Opens the course. The first run installs what it needs into this folder.

python start.py                   open JupyterLab
python start.py check 3           run one of your notebooks afresh, and add up your points
python start.py setup             only install, for use with another editor
"""

import os
import sys
from pathlib import Path

from bootstrap import become, install

ROOT = Path(__file__).resolve().parent
WORK = ROOT / "my_work"


def remove_leftovers() -> None:
    """Unpacking over an older handout leaves its modules behind, and its checks would be found."""
    listing = ROOT / "autograder_tests" / "modules.txt"
    current = set(listing.read_text(encoding="utf-8").splitlines())
    for package in ("autograder_tests", "predprey_helpers"):
        for module in list((ROOT / package).rglob("*.py")):
            if module.relative_to(ROOT).as_posix() not in current:
                module.replace(module.with_suffix(".py.old"))


def main(words: list[str]) -> None:
    if {"-h", "--help"} & set(words) or words == ["check"]:
        sys.exit(__doc__)
    if Path(sys.prefix).resolve() != (ROOT / ".venv").resolve():
        become(install(ROOT, lean=True), __file__, *words)
    remove_leftovers()
    from predprey_helpers.lab import open_lab
    from predprey_helpers.workspace import place_notebooks

    place_notebooks(ROOT / "blank_notebooks", WORK)
    if words[:1] == ["check"]:
        unit = WORK / words[1] / f"{words[1]}.ipynb"
        if not Path(words[1]).is_file():
            os.chdir(WORK)  # where a unit's number is looked for
        become(
            Path(sys.executable),
            "-m",
            "autograder_tests",
            str(unit) if unit.is_file() else words[1],
        )
    elif words == ["setup"]:
        print(f"Your notebooks are in {WORK}. Run them with {sys.executable}.")
    else:
        sys.exit(open_lab(WORK, words))


if __name__ == "__main__":
    main(sys.argv[1:])
