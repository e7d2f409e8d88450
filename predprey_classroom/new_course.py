"""`predprey init`."""

import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path

from predprey_helpers.workspace import OWN_CHECKS

from .course import SEED_FILE, SETTINGS_FILE, Course
from .errors import Slip
from .files import is_clutter, write_whole
from .lessons import write_notebook
from .releasing.generate import load_assignment
from .shipped import COURSE, units
from .updating.origin import CONFIG, Edition, Origin

_OWN_CHECKS = '''"""Checks for exercises that the instructor adds to this unit.

Build each with `formula` or `Exercise`, from `autograder_tests.authoring`. Students get this file.
"""
'''
_NEVER_COMMITTED = f"""# The secret, and all that is about students, stay out of git.
/{SEED_FILE}
/gradebook.db*
/submitted/
/autograded/
/feedback/
/results/
/exchange/
/updates/
"""


def create_course(root: Path, chosen: Sequence[str] | None = None) -> Course:
    course = empty_course(root, COURSE / CONFIG, (COURSE / SETTINGS_FILE).read_text("utf-8"))
    origin = Origin(units={unit: [] for unit in units()})
    for unit in units() if chosen is None else chosen:
        edition = Edition.installed(unit)
        edition.keep(root, unit)
        origin.note(unit, edition)
        add_unit(course, unit, edition)
        load_assignment(course, unit)
    origin.write(root)
    return course


def empty_course(root: Path, config: Path, settings: str) -> Course:
    if root.is_file() or (root.is_dir() and not all(is_clutter((p.name,)) for p in root.iterdir())):
        raise Slip(f"{root} already holds something. Choose a new or empty folder.")
    (root / "exchange").mkdir(parents=True)
    (root / "notes").mkdir()
    shutil.copyfile(config, root / CONFIG)
    write_whole(root / SETTINGS_FILE, settings)
    write_whole(root / ".gitignore", _NEVER_COMMITTED)
    (root / SEED_FILE).touch(mode=0o600)
    (root / SEED_FILE).write_text(secrets.token_hex(16) + "\n", encoding="utf-8")
    return Course(root)


def add_unit(course: Course, unit: str, edition: Edition) -> None:
    """The notebook comes last, since it is what makes the folder a unit."""
    source = course.notebook("source", unit)
    notes = course.root / "notes" / f"{unit}.md"
    for path, text in ((notes, edition.notes), (source.with_name(OWN_CHECKS), _OWN_CHECKS)):
        if text and not path.exists():
            write_whole(path, text)
    write_notebook(edition.stamped(edition.notebook), source)
