"""What the site needs to run Python in a reader's browser. Only this module and the page's
`worker.js` know Pyodide."""

import hashlib
import importlib.metadata
import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import autograder_tests
import predprey_helpers

from ..errors import UserError
from ..files import files_in, write_whole

VERSION = "0.27.7"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
CORE = (LOCK, "pyodide.mjs", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip")
_PACKAGE_OF = {
    "numpy": "numpy",
    "scipy": "scipy",
    "matplotlib": "matplotlib",
    "mpl_toolkits": "matplotlib",
    "PIL": "pillow",
}
_PURE_PYTHON = {"sympy": ("sympy", "mpmath"), "tqdm": ("tqdm",)}  # the site carries its own


def write_runtime(folder: Path, pyodide: Path | None) -> None:
    """With no `pyodide`, readers get it from its official distribution."""
    for name, content in _distribution(pyodide) if pyodide else ():
        write_whole(folder / "pyodide" / name, content)
    write_whole(folder / "course.zip", _zipped(_course_files()))
    for module, distributions in _PURE_PYTHON.items():
        write_whole(folder / f"{module}.zip", _zipped(_installed_files(distributions)))
    settings = {
        "pyodide": "pyodide/" if pyodide else OFFICIAL,
        "packages": _PACKAGE_OF,
        "archives": {module: f"{module}.zip" for module in _PURE_PYTHON},
    }
    write_whole(folder / "python.json", json.dumps(settings))


def where_python_comes_from(pyodide: Path | None) -> str:
    source = "this site" if pyodide else "its official distribution at cdn.jsdelivr.net"
    return f"Your first check downloads Python (Pyodide {VERSION}, about 17 MB) from {source}."


def wheels_in(lock: dict[str, Any]) -> dict[str, str]:
    """The SHA-256 of each file that the packages need, by its name."""
    found, queue = {}, list(_PACKAGE_OF.values())
    while queue:
        package = lock["packages"][queue.pop().lower().replace("_", "-")]
        found[package["file_name"]] = package["sha256"]
        queue += package["depends"]
    return found


def _distribution(folder: Path) -> Iterator[tuple[str, bytes]]:
    advice = f"Unpack the full release of Pyodide {VERSION}, and name the folder that holds {LOCK}."
    try:
        lock = json.loads((folder / LOCK).read_bytes())
        version, wheels = lock["info"]["version"], wheels_in(lock)
    except (OSError, ValueError, KeyError, TypeError):
        raise UserError(f"{folder} is not a Pyodide distribution. {advice}") from None
    if version != VERSION:
        raise UserError(f"{folder} holds Pyodide {version}, but the book needs {VERSION}. {advice}")
    if missing := [name for name in (*CORE, *wheels) if not (folder / name).is_file()]:
        raise UserError(f"{folder} lacks {', '.join(missing)}. {advice}")
    for name in (*CORE, *wheels):
        content = (folder / name).read_bytes()
        if name in wheels and hashlib.sha256(content).hexdigest() != wheels[name]:
            raise UserError(f"{folder / name} is damaged: it does not match {LOCK}. {advice}")
        yield name, content


def _course_files() -> Iterator[tuple[str, bytes]]:
    for package in (predprey_helpers, autograder_tests):
        root = Path(package.__file__ or "").parent
        for name, content in files_in(root).items():
            if not name.startswith("targets/"):  # the pages show these themselves
                yield f"{root.name}/{name}", content.read_bytes()


def _installed_files(distributions: Iterable[str]) -> Iterator[tuple[str, bytes]]:
    for distribution in distributions:
        for file in importlib.metadata.files(distribution) or ():
            is_code = file.suffix == ".py" and file.parts[0] == distribution
            if (is_code and "tests" not in file.parts) or "LICEN" in file.name:
                yield file.as_posix(), file.read_binary()


def _zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
