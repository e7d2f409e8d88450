"""Reads a course's predprey.toml."""

import dataclasses
import math
import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from predprey_helpers.spreadsheet import decode_text

from .errors import UserError

FORMAT = 1


@dataclass(frozen=True)
class Limits:
    check_seconds: float = 60
    cell_seconds: float = 300
    notebook_seconds: float = 900
    memory_mb: float = 2500
    output_mb: float = 5
    file_mb: float = 50
    zip_mb: float = 4000


@dataclass(frozen=True)
class LatePolicy:
    percent_per_day: float = 0
    grace_minutes: float = 0


@dataclass(frozen=True)
class UnitSettings:
    """Dates are in UTC with no zone attached, as the gradebook keeps them."""

    due: datetime | None = None
    extensions: dict[str, datetime] = field(default_factory=dict)
    handed_in: dict[str, datetime] = field(default_factory=dict)
    owners: dict[str, list[str]] = field(default_factory=dict)
    """Whose a piece of work is, where its name does not settle that."""
    groups: bool | None = None
    """Whether one member hands in for each of the roster's groups. By default the files tell."""
    files: list[str] = field(default_factory=list)
    """Patterns of files to hand out, although the notebook does not mention them."""


@dataclass(frozen=True)
class Settings:
    title: str = "Predator-prey modelling"
    timezone: ZoneInfo | None = None
    limits: Limits = Limits()
    late: LatePolicy = LatePolicy()
    units: dict[str, UnitSettings] = field(default_factory=dict)

    def to_utc(self, moment: datetime) -> datetime:
        if moment.tzinfo is None and self.timezone:
            moment = moment.replace(tzinfo=self.timezone)
        return moment.astimezone(UTC).replace(tzinfo=None)


def read_settings(path: Path) -> Settings:
    try:
        table = _lowered(_parsed(decode_text(path.read_bytes(), path.name)[0]))
        version = table.pop("format", None)
        if version != FORMAT:
            newer = isinstance(version, int) and version > FORMAT
            raise ValueError(
                f"it has format {version}, from a later release: upgrade predprey"
                if newer
                else f"it needs the line `format = {FORMAT}` at its top"
            )
        return _settings(table)
    except ValueError as error:
        raise UserError(f"Cannot use {path}: {str(error).rstrip('.')}.") from None


def _parsed(text: str) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text)
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    # What word processors do to quotes and spaces, and a time with no seconds.
    text = text.translate(str.maketrans("“”„\xa0", '""" '))
    text = re.sub(r"(\d{4}-\d\d-\d\d[ T]\d\d:\d\d)(?![:\d])", r"\1:00", text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        advice = (
            "Put text and students' ids in quotes, write a date as 2027-02-05 23:59:00, and a "
            "fraction with a point"
        )
        if re.search("twice|overwrite", str(error)):
            advice = "That name is already further up in the file, so make your change there"
        raise ValueError(f"{error}{f', in `{line}`' if line else ''}. {advice}") from None


def _lowered(table: dict[str, Any]) -> dict[str, Any]:
    """The names of settings may be in any letter case."""
    lowered = {name.lower(): value for name, value in table.items()}
    if len(lowered) < len(table):
        raise ValueError(f"one of {', '.join(table)} is given twice")
    return lowered


def _settings(table: dict[str, Any]) -> Settings:
    table = _fields(table, Settings, "the file")
    try:
        zone = ZoneInfo(table["timezone"]) if "timezone" in table else None
    except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
        raise ValueError(f"{table['timezone']!r} is not a time zone like 'Europe/Berlin'") from None
    settings = Settings(
        str(table.get("title", Settings.title)),
        zone,
        _numbers(table.get("limits", {}), Limits, "[limits]", zero_allowed=False),
        _numbers(table.get("late", {}), LatePolicy, "[late]", zero_allowed=True),
    )
    for unit, own in _table(table.get("units", {}), "[units]").items():
        settings.units[unit] = _unit(own, settings, f"[units.{unit}]")
    return settings


def _table(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{where} must be a table, not {value!r}")
    return value


def _fields(table: Any, kind: Any, where: str) -> dict[str, Any]:
    table, known = _lowered(_table(table, where)), [one.name for one in dataclasses.fields(kind)]
    for name in table:
        if name not in known:
            raise ValueError(f"{where} has no setting {name!r}; it has {', '.join(known)}")
    return table


def _numbers(table: Any, kind: Any, where: str, zero_allowed: bool) -> Any:
    table = _fields(table, kind, where)
    for name, value in table.items():
        if type(value) not in (int, float) or not (
            0 <= value < math.inf and (value or zero_allowed)
        ):
            least = "0 or more" if zero_allowed else "above 0"
            raise ValueError(f"{name} must be a number, {least}, not {value!r}")
    return kind(**table)


def _unit(table: Any, settings: Settings, where: str) -> UnitSettings:
    table = _fields(table, UnitSettings, where)

    def moment(value: Any) -> datetime:
        if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value):
            with suppress(ValueError):
                value = (date if len(value) == 10 else datetime).fromisoformat(value)
        if not isinstance(value, date):
            raise ValueError(f"in {where}, write {value!r} as 2027-02-05 23:59:00, without quotes")
        if not isinstance(value, datetime):
            value = datetime.combine(value, time(23, 59, 59))
        return settings.to_utc(value)

    def texts(value: Any) -> list[str]:
        items = value if isinstance(value, list) else [value]
        if not all(type(item) in (str, int) for item in items):
            raise ValueError(f"in {where}, {value!r} must be a name in quotes, or a list of them")
        return list(map(str, items))

    def by_student(name: str, read: Callable[[Any], Any]) -> dict[str, Any]:
        entries = _undotted(_table(table.get(name, {}), name))
        return {unicodedata.normalize("NFC", key).strip(): read(value) for key, value in entries}

    if type(table.get("groups", True)) is not bool:
        raise ValueError(f"in {where}, groups must be true or false, not {table['groups']!r}")
    return UnitSettings(
        moment(table["due"]) if "due" in table else None,
        by_student("extensions", moment),
        by_student("handed_in", moment),
        by_student("owners", texts),
        table.get("groups"),
        texts(table.get("files", [])),
    )


def _undotted(table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads the unquoted id j.doe as a table within a table."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", one) for inner, one in _undotted(value))
        else:
            yield key, value
