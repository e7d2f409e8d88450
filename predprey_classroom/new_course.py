"""`predprey init`, and `predprey add`."""

import re
import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path

from predprey_helpers.workspace import OWN_CHECKS

from .course import SEED_FILE, SETTINGS_FILE, Course
from .errors import UserError
from .files import is_clutter, read_saved_notebook, write_whole
from .lessons import read_myst, write_notebook
from .releasing.generate import load_assignment
from .releasing.student_copy import STAMP, release_id
from .shipped import COURSE, units
from .updating.origin import CONFIG, Edition, Origin

_OWN_CHECKS = '''"""Checks for exercises that the instructor adds to this unit.

Build each with `formula`, `distribution` or `Exercise`, from `autograder_tests.authoring`.
Students get this file.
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
        raise UserError(f"{root} already holds something. Choose a new or empty folder.")
    (root / "exchange").mkdir(parents=True)
    (root / "notes").mkdir()
    shutil.copyfile(config, root / CONFIG)
    write_whole(root / SETTINGS_FILE, settings)
    write_whole(root / ".gitignore", _NEVER_COMMITTED)
    (root / SEED_FILE).touch(mode=0o600)
    (root / SEED_FILE).write_text(secrets.token_hex(16) + "\n", encoding="utf-8")
    return Course(root)


def add_text_unit(course: Course, text: Path) -> Path:
    """From a lesson in MyST. A notebook that has been edited since, or came another way, stays."""
    unit = text.stem
    if not re.fullmatch(r"\w[\w-]*", unit):
        raise UserError(f"{text.name} names the unit, so use only letters, digits, _ and -.")
    try:
        notebook = read_myst(text)
    except Exception as error:
        raise UserError(
            f"Cannot read {text} as MyST: {' '.join(str(error).split())[:300]}"
        ) from None
    source = course.notebook("source", unit)
    old = read_saved_notebook(source)
    if source.exists() and not (old and old.metadata.get(STAMP, {}).get("text") == release_id(old)):
        raise UserError(
            f"{source} has edits that did not come from this text, such as a rubric changed while "
            "marking. Copy them into the text and delete that notebook, or go on editing it alone."
        )
    notebook.metadata[STAMP] = {"text": release_id(notebook)}
    if not source.with_name(OWN_CHECKS).exists():
        write_whole(source.with_name(OWN_CHECKS), _OWN_CHECKS)
    write_notebook(notebook, source)
    return source


def add_unit(course: Course, unit: str, edition: Edition) -> None:
    """The notebook comes last, since it is what makes the folder a unit."""
    source = course.notebook("source", unit)
    notes = course.root / "notes" / f"{unit}.md"
    for path, text in ((notes, edition.notes), (source.with_name(OWN_CHECKS), _OWN_CHECKS)):
        if text and not path.exists():
            write_whole(path, text)
    write_notebook(edition.stamped(edition.notebook), source)
