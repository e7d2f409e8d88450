"""`predprey init NEW --from OLD`: the lessons and the settings, with nothing of the old class."""

import json
import re
import shutil
from dataclasses import asdict
from pathlib import Path

from .course import SETTINGS_FILE, Course
from .errors import UserError, coded
from .files import is_clutter
from .new_course import empty_course
from .releasing.generate import load_assignment
from .settings import Settings
from .shipped import COURSE
from .updating import origin


def copy_course(old: Course, root: Path) -> tuple[Course, list[str]]:
    """Returns the new course, and a warning for each unit that cannot be generated."""
    if root.resolve().is_relative_to(old.root):
        raise UserError(f"{root} lies inside the old course. Choose a folder beside it.")
    old_gradebook = old.db_url
    course = empty_course(root, old.root / origin.CONFIG, _without_the_class(old.settings))
    if course.db_url == old_gradebook:
        for made in (p for p in root.iterdir() if not is_clutter((p.name,))):
            shutil.rmtree(made) if made.is_dir() else made.unlink()
        raise UserError(
            f"{old.root / origin.CONFIG} names its gradebook by a fixed address, so the two "
            "courses would share their grades. Write db_url there in terms of `root`, or take "
            "that line out while you run this command."
        )
    for name in ("source", "notes", "book", origin.FOLDER):
        if (old.root / name).is_dir():
            shutil.copytree(old.root / name, root / name, ignore=_clutter, dirs_exist_ok=True)
    warnings = []
    for unit in course.units():
        try:
            load_assignment(course, unit)
        except UserError as fault:
            warnings.append(
                coded(
                    "not-released",
                    f"{unit} was copied, but release/{unit} was not made. {fault.message}",
                )
            )
    return course, warnings


def _clutter(folder: str, names: list[str]) -> list[str]:
    return [name for name in names if is_clutter((name,))]


def _without_the_class(settings: Settings) -> str:
    """Written afresh, since even the old file's comments may name students."""

    def values(one: Settings) -> dict[str, object]:
        zone = one.timezone and one.timezone.key
        return {"title": one.title, "timezone": zone, **asdict(one.limits), **asdict(one.late)}

    def line(name: str, value: object) -> str:
        return f"{name} = {json.dumps(value, ensure_ascii=False)}"

    text, defaults = (COURSE / SETTINGS_FILE).read_text("utf-8"), values(Settings())
    for name, value in values(settings).items():
        if value != defaults[name]:
            found = re.search(rf'^# {name} = (".*"|\S+)', text, re.M)
            assert found, f"{SETTINGS_FILE} must show every setting"
            text = text[: found.start()] + line(name, value) + text[found.end() :]
    for unit, own in settings.units.items():
        kept = {"groups": own.groups, "files": own.files or None}
        if lines := [line(name, value) for name, value in kept.items() if value is not None]:
            text += "\n".join(["", f"[units.{json.dumps(unit, ensure_ascii=False)}]", *lines, ""])
    return text
