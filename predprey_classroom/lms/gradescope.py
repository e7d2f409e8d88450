"""Gradescope: its export of submissions, where one file says whose each folder is."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import yaml
from nbgrader.utils import parse_utc

from predprey_helpers.spreadsheet import decode_text

from ..errors import UserError
from ..people.person import Person
from ._interface import IGNORED, Claim, Entry, Expected, System

_INDEX = "submission_metadata.yml"


class Gradescope(System):
    name = "Gradescope"
    looseness = -1

    def claims(self, entries: Sequence[Entry], expected: Expected) -> list[Claim | None]:
        indexes = [entry for entry in entries if entry.parts[-1] == _INDEX]
        index = min(indexes, key=lambda entry: len(entry.parts), default=None)
        folders = [any(re.fullmatch(r"submission_\d+", p) for p in e.parts[:-1]) for e in entries]
        if index is None and entries and all(folders):
            raise UserError(
                f"These look like Gradescope's folders, but {_INDEX}, which says whose they are, "
                "is missing. Give the whole export, or --layout folder."
            )
        if index is None or not any(folders):
            return [None] * len(entries)
        known = {name: _claim(about) for name, about in _read(index).items()}
        return [
            IGNORED if entry is index else self.claim_within(entry, known.get) for entry in entries
        ]


def _read(index: Entry) -> dict[str, Any]:
    # Real exports hold stray ends of documents. The base loader keeps an id such as 007 as text.
    try:
        text = re.sub(r"(?m)^\.\.\.\s*$", "", decode_text(index.read(), _INDEX)[0])
        found = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except (yaml.YAMLError, ValueError) as error:
        raise UserError(f"Cannot read {_INDEX}: {' '.join(str(error).split())}") from None
    return found if isinstance(found, dict) else {}


def _field(table: Any, name: str) -> Any:
    value = table.get(f":{name}", table.get(name)) if isinstance(table, dict) else None
    return None if value in ("", "~", "null") else value


def _claim(about: Any) -> Claim | None:
    owners = []
    for one in _field(about, "submitters") or ():
        name = _field(one, "name") or ""
        if keys := [key for key in (_field(one, "sid"), _field(one, "email")) if key] or [name]:
            owners += [Person(keys, name)] * bool(keys[0])
    time, others = _time(about), filter(None, map(_time, _field(about, "history") or ()))
    later = max((one for one in others if time and one > time), default=None)
    return Claim(tuple(owners), "", time=time, chosen_over=later) if owners else None


def _time(submission: Any) -> datetime | None:
    with suppress(ValueError, OverflowError):
        if text := _field(submission, "created_at"):
            return parse_utc(text).replace(microsecond=0, tzinfo=UTC)
    return None
