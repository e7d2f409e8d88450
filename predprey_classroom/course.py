"""An instructor's course folder: an ordinary nbgrader course, with a seed and settings."""

import difflib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from unittest.mock import patch

from filelock import FileLock, Timeout
from nbgrader import api, dbutil
from nbgrader.coursedir import CourseDirectory
from traitlets.config.loader import PyFileConfigLoader

from .errors import Busy, UserError
from .settings import UnitSettings, read_settings

SETTINGS_FILE, SEED_FILE = "predprey.toml", "secret_seed.txt"


def _gradebook_version() -> str | None:
    from alembic.script import ScriptDirectory

    return ScriptDirectory(dbutil.ALEMBIC_DIR).get_current_head()


# nbgrader asks this of a second Python, which takes seconds to import nbgrader all over again.
api.get_alembic_version = _gradebook_version


class Course:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if not (self.root / SETTINGS_FILE).is_file():
            raise UserError(
                f"{root} is not a course: it has no {SETTINGS_FILE}. See `predprey init`."
            )
        self.settings = read_settings(self.root / SETTINGS_FILE)

    @cached_property
    def config(self) -> Any:
        """nbgrader's settings."""
        try:
            with patch.dict(os.environ):  # the file exports the secret seed
                config = PyFileConfigLoader("nbgrader_config.py", str(self.root)).load_config()
        except Exception as error:
            raise UserError(f"Cannot load {self.root / 'nbgrader_config.py'}: {error!r}") from None
        config.CourseDirectory.root = str(self.root)
        return config

    @cached_property
    def db_url(self) -> str:
        url = CourseDirectory(config=self.config).db_url
        # Wait for a marker's click in Formgrader to be saved; do not fail on it.
        return f"{url}?timeout=120" if url.startswith("sqlite") and "?" not in url else url

    def gradebook(self) -> Any:
        return api.Gradebook(self.db_url, self.config.CourseDirectory.get("course_id", ""))

    def unit_settings(self, unit: str) -> UnitSettings:
        names = {name.casefold(): one for name, one in self.settings.units.items()}
        return names.get(unit.casefold(), UnitSettings())

    @cached_property
    def secret_seed(self) -> str:
        path = self.root / SEED_FILE
        seed = path.read_text(encoding="utf-8-sig").strip() if path.is_file() else ""
        if len(seed) < 12:
            raise UserError(
                f"{path} is missing or too short. Restore it, or put a long phrase in it."
            )
        return seed

    def units(self) -> list[str]:
        return sorted({path.parent.name for path in self.root.glob("source/*/*.ipynb")})

    def find_unit(self, name: str) -> str:
        name, units = name.rstrip("/\\"), self.units()
        if name not in units:
            close = [unit for unit in units if name in unit] or difflib.get_close_matches(
                name, units
            )
            hint = f"Did you mean {close[0]}?" if close else f"It has {', '.join(units)}."
            raise UserError(f"The course has no unit {name!r}. {hint}")
        return name

    def notebook(self, step: str, unit: str) -> Path:
        """`step` is "source" or "release"."""
        return self.root / step / unit / f"{unit}.ipynb"

    def student_folder(self, step: str, student: str, unit: str) -> Path:
        """`step` is "submitted", "autograded" or "feedback"."""
        return self.root / step / student / unit

    def graded_notebook(self, student: str, unit: str) -> Path:
        return self.student_folder("autograded", student, unit) / f"{unit}.ipynb"

    def results(self, unit: str) -> Path:
        return self.root / "results" / unit

    def notes(self, unit: str) -> str:
        path = self.root / "notes" / f"{unit}.md"
        return path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""

    def submitted_students(self, unit: str) -> list[str]:
        folders = (self.root / "submitted").glob("*")
        return sorted(folder.name for folder in folders if (folder / unit).is_dir())

    def has_work(self, unit: str) -> bool:
        """Whether any has been handed in, even if it has all been deleted since."""
        return bool(self.submitted_students(unit)) or (self.results(unit) / "grades.csv").is_file()

    @contextmanager
    def sole_writer(self) -> Iterator[None]:
        lock = FileLock(self.root / ".predprey.lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise Busy(
                f"Another predprey command is working on {self.root}. Wait for it."
            ) from None
        try:
            yield
        finally:
            lock.release()
