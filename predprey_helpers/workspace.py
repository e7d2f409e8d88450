"""Keeps a student's folder of notebooks up to date, without touching their work."""

import hashlib
import json
import os
import shutil
from pathlib import Path

START_PAGE = "00_start"
OWN_CHECKS = "own_checks.py"
"""The instructor's checks, beside the notebook. nbgrader hands the file out and restores it."""
_PLACED, _NOTICE = ".placed.json", "NEWER_NOTEBOOKS.md"
_HOW_TO_GET = """
Your work has not been touched, and you can still finish it and hand it in.
To use a newer version, rename your notebook (for example, to old_{name}), and start
the course again with the same command. A blank copy of the newer one will appear beside yours.
Copy your answers into it, and hand in only that one.
"""


def place_notebooks(blank: Path, folder: Path) -> int:
    """Copy in the files of `blank` that `folder` lacks, and return how many that was.

    A notebook is never overwritten. Any other file is brought up to date, unless the student has
    edited it. The instructor's checks always are, since grading uses the newest. The student is
    told which notebooks have a newer version.
    """
    if folder.is_file():
        raise NotADirectoryError(f"{folder} is a file. Name a folder for your notebooks.")
    try:
        digests = json.loads((folder / _PLACED).read_bytes())
    except (OSError, ValueError):
        digests = {}
    placed, outdated = 0, []
    for file in sorted(filter(Path.is_file, blank.rglob("*"))):
        name = file.relative_to(blank).as_posix()
        target = folder / name
        if ".ipynb_checkpoints" in file.parts:
            continue
        if not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
            placed += 1
        elif file.suffix != ".ipynb" and target.is_file():
            _refresh(file, target, digests.get(name))
        elif _is_outdated(target, file):
            outdated.append(name)
        if file.suffix != ".ipynb":
            digests[name] = _digest(file)
    if digests:
        (folder / _PLACED).write_text(json.dumps(digests, indent=1), encoding="utf-8")
    _tell_of_newer(folder, outdated)
    return placed


def _is_outdated(mine: Path, blank: Path) -> bool:
    try:
        old, new = (json.loads(path.read_bytes()) for path in (mine, blank))
        releases = [one["metadata"].get("predprey", {}).get("release") for one in (old, new)]
        if all(releases):
            return releases[0] != releases[1]
        # The first release had no stamp, and some editors drop it, so the cells must tell.
        ids = {cell.get("id") for cell in old["cells"]} - {None}
        texts = {"".join(cell["source"]) for cell in old["cells"]}
        return any(
            cell.get("id") not in ids and "".join(cell["source"]) not in texts
            for cell in new["cells"]
            if not cell["metadata"].get("nbgrader", {}).get("solution")
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False  # a damaged notebook must not keep the others from opening


def _tell_of_newer(folder: Path, outdated: list[str]) -> None:
    """In a file too, since JupyterLab's own messages soon push this off the terminal."""
    if not outdated:
        (folder / _NOTICE).unlink(missing_ok=True)
        return
    listed = "".join(f"- {name}\n" for name in outdated)
    advice = _HOW_TO_GET.format(name=Path(outdated[0]).name)
    text = f"These notebooks have a newer version than your copy:\n\n{listed}{advice}"
    (folder / _NOTICE).write_text(text, encoding="utf-8")
    print(text, flush=True)


def _refresh(new: Path, target: Path, as_placed: str | None) -> None:
    if _digest(new) in (_digest(target), as_placed):
        return
    if _digest(target) != as_placed:
        if target.name != OWN_CHECKS:
            print(f"You have edited {target}, so it was kept. The newer one is {new}.")
            return
        shutil.copyfile(target, target.with_name(f".{target.name}.earlier"))
    shutil.copyfile(new, target)
    print(f"Updated {target}.")


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
