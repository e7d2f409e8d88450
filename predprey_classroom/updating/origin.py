"""What a course was given, which it keeps in origin/ for the next update to compare with.

A lesson names its edition in its own metadata. The two therefore change in one write, and stay
true to each other when an update is killed or a notebook is restored from a backup.
"""

import copy
import importlib.metadata
import json
import zipfile
from dataclasses import asdict, dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Self

from nbformat import NotebookNode, from_dict, v4

from ..errors import UserError
from ..files import digest, read_json, write_json
from ..lessons import written_notebook
from ..releasing.student_copy import STAMP
from ..shipped import COURSE

CONFIG, FOLDER = "nbgrader_config.py", "origin"
_INDEX = f"{FOLDER}/index.json"


@dataclass(frozen=True)
class Edition:
    """One unit, as one release has it."""

    notebook: NotebookNode
    notes: str

    @classmethod
    def installed(cls, unit: str) -> Self:
        notes = COURSE / "notes" / f"{unit}.md"
        return cls(written_notebook(unit), notes.read_text("utf-8") if notes.is_file() else "")

    @cached_property
    def name(self) -> str:
        content = json.dumps([self.notebook.cells, self.notes], sort_keys=True)
        return digest({"": content.encode()})[:12]

    def stamped(self, notebook: NotebookNode) -> NotebookNode:
        notebook = copy.deepcopy(notebook)
        notebook.metadata[STAMP] = {"origin": self.name}
        return notebook

    def keep(self, root: Path, unit: str) -> None:
        if read_json(path := _path(root, unit, self.name)) is None:
            write_json(path, {"notebook": self.notebook, "notes": self.notes})


@dataclass
class Origin:
    version: str = "0.1.0"
    config: str = ""
    """The nbgrader_config.py that the course was last offered."""
    units: dict[str, list[str]] = field(default_factory=dict)
    """Each unit that it has been offered, so that a deleted one stays so, and its editions."""

    @classmethod
    def read(cls, root: Path) -> Self:
        """Release 0.1 recorded nothing, so a course with no record is taken to be one of its."""
        if not (root / _INDEX).exists():
            units = {name.split("/")[1] for name in _first_release() if name.endswith(".ipynb")}
            return cls(config=_first_release()[CONFIG], units={unit: [] for unit in sorted(units)})
        try:
            return cls(**read_json(root / _INDEX))
        except TypeError:
            raise UserError(
                f"{root / _INDEX} is damaged, or comes from a later release. Restore it from a "
                "backup, or upgrade predprey."
            ) from None

    def write(self, root: Path) -> None:
        self.version = importlib.metadata.version("predprey")
        self.config = (COURSE / CONFIG).read_text("utf-8")
        if read_json(root / _INDEX) != asdict(self):
            write_json(root / _INDEX, asdict(self))

    def gave_config(self, text: str) -> bool:
        return text in (self.config, _first_release()[CONFIG])

    def note(self, unit: str, edition: Edition | None) -> None:
        names = self.units.setdefault(unit, [])
        names += [edition.name] if edition and edition.name not in names else []

    def base_of(self, root: Path, unit: str, theirs: NotebookNode) -> Edition | None:
        """The edition that a notebook grew from, or None if it is the instructor's own."""
        if name := edition_named_in(theirs):
            return _kept(root, unit, name)
        editions = [_kept(root, unit, name) for name in self.units.get(unit, ())]
        if text := _first_release().get(f"source/{unit}/{unit}.ipynb"):
            notes = _first_release().get(f"notes/{unit}.md", "")
            editions.insert(0, Edition(v4.to_notebook_json(json.loads(text)), notes))
        texts = {cell.source for cell in theirs.cells}
        return min(
            editions,
            key=lambda one: len(texts ^ {cell.source for cell in one.notebook.cells}),
            default=None,
        )


def edition_named_in(notebook: NotebookNode) -> Any:
    return notebook.metadata.get(STAMP, {}).get("origin")


def _path(root: Path, unit: str, name: str) -> Path:
    return root / FOLDER / unit / f"{name}.json"


def _kept(root: Path, unit: str, name: str) -> Edition:
    if not (saved := read_json(path := _path(root, unit, name))):
        raise UserError(
            f"{path} is missing or damaged, so your edits cannot be told from ours. Restore it "
            "from a backup, or from the course that this notebook came from."
        )
    return Edition(from_dict(saved["notebook"]), saved["notes"])


@cache
def _first_release() -> dict[str, str]:
    with zipfile.ZipFile(COURSE / "release_0.1.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}
