"""`predprey handout`: what students get, and nothing of the instructor's."""

import importlib.metadata
import io
import json
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

import nbformat

import autograder_tests
import predprey_helpers

from .assignment import Assignment
from .errors import Slip
from .files import files_in
from .shipped import COURSE, ROOT

FOLDER = "predprey-course"
_FOR_INSTRUCTORS = {"filelock", "jupytext", "mistune", "nbgrader", "tzdata"}
_PROJECT = """[build-system]
requires = ["hatchling>=1.25"]
build-backend = "hatchling.build"

[project]
name = "predprey-course"
version = "{version}"
requires-python = ">=3.11"
dependencies = {dependencies}

[tool.hatch.build.targets.wheel]
packages = ["predprey_helpers", "autograder_tests"]
"""


def handout(assignments: Iterable[Assignment]) -> bytes:
    files = {name: path.read_bytes() for name, path in files_in(COURSE / "handout").items()}
    files |= {name: (ROOT / name).read_bytes() for name in ("constraints.txt", "environment.yml")}
    files["pyproject.toml"] = _project().encode()
    for package in (predprey_helpers, autograder_tests):
        found = files_in(Path(package.__file__ or "").parent)
        files |= {f"{package.__name__}/{name}": path.read_bytes() for name, path in found.items()}
    for assignment in assignments:
        unit = assignment.unit
        notebook = {f"{unit}.ipynb": nbformat.writes(assignment.release).encode()}
        for name, content in (assignment.files | notebook).items():
            if re.search(rb"(BEGIN|END) (SOLUTION|HIDDEN TESTS)", content):
                raise Slip(
                    f"source/{unit}/{name} would give students a solution. Move it elsewhere."
                )
            files[f"blank_notebooks/{unit}/{name}"] = content
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sorted(files.items()):
            archive.writestr(f"{FOLDER}/{name}", content)
    return buffer.getvalue()


def is_handout(path: Path) -> bool:
    """And so safe to replace: a zip that holds a student's work is not."""
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    return f"{FOLDER}/start.py" in names and not any("/my_work/" in name for name in names)


def _project() -> str:
    needed = [
        requirement
        for requirement in importlib.metadata.requires("predprey") or ()
        if "extra" not in requirement
        and re.split(r"[^\w-]", requirement)[0] not in _FOR_INSTRUCTORS
    ]
    version = importlib.metadata.version("predprey")
    return _PROJECT.format(version=version, dependencies=json.dumps(needed))
