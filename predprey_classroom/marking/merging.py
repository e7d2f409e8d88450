"""Reads the files that the marking page saves, for `predprey mark --merge`."""

import json
from pathlib import Path

from ..errors import UserError
from .changes import Action

_FORMAT = 1


def read_marks_file(path: Path, unit: str, identity: str) -> list[Action]:
    content = path.read_bytes()
    if content.lstrip().lower().startswith(b"<!doctype"):
        raise UserError(
            f"{path.name} is the marking page itself, and holds no marks. Ask its marker to press "
            "“Save my marks” on it, and to send you the .json file that this gives."
        )
    try:
        saved = json.loads(content)
        if saved["format"] != _FORMAT:
            raise UserError(f"{path.name} comes from a later release. Upgrade predprey.")
        if saved["unit"] != unit:
            raise UserError(f"{path.name} holds marks for {saved['unit']}, not for {unit}.")
        if saved["identity"] != identity:
            raise UserError(f"{path.name} holds marks for another course's {unit}.")
        return list(map(Action.read, saved["actions"]))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise UserError(
            f"{path.name} is damaged, or is not a file that the marking page saved. Ask its marker "
            "to save it again: their browser still has the marks."
        ) from None
