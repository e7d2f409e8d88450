"""Reads a course's predprey.toml."""

import dataclasses
import math
import tomllib
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from .errors import Slip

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
class Dates:
    """One unit's dates, in UTC with no zone attached, as the gradebook keeps them."""

    due: datetime | None = None
    extensions: dict[str, datetime] = field(default_factory=dict)
    handed_in: dict[str, datetime] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    title: str = "Predator-prey modelling"
    timezone: ZoneInfo | None = None
    limits: Limits = Limits()
    late: LatePolicy = LatePolicy()
    units: dict[str, Dates] = field(default_factory=dict)

    def to_utc(self, moment: datetime) -> datetime:
        if moment.tzinfo is None and self.timezone:
            moment = moment.replace(tzinfo=self.timezone)
        return moment.astimezone(UTC).replace(tzinfo=None)


def read_settings(path: Path) -> Settings:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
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
        raise Slip(f"Cannot use {path}: {error}.") from None


def _settings(table: dict[str, Any]) -> Settings:
    _require_fields(table, Settings, "the file")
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
    for unit, dates in _table(table.get("units", {}), "[units]").items():
        settings.units[unit] = _dates(dates, settings, f"[units.{unit}]")
    return settings


def _table(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{where} must be a table, not {value!r}")
    return value


def _require_fields(table: Any, kind: Any, where: str) -> None:
    known = [one.name for one in dataclasses.fields(kind)]
    for name in _table(table, where):
        if name not in known:
            raise ValueError(f"{where} has no setting {name!r}; it has {', '.join(known)}")


def _numbers(table: Any, kind: Any, where: str, zero_allowed: bool) -> Any:
    _require_fields(table, kind, where)
    for name, value in table.items():
        if type(value) not in (int, float) or not (
            0 <= value < math.inf and (value or zero_allowed)
        ):
            least = "0 or more" if zero_allowed else "above 0"
            raise ValueError(f"{name} must be a number, {least}, not {value!r}")
    return kind(**table)


def _dates(table: Any, settings: Settings, where: str) -> Dates:
    _require_fields(table, Dates, where)

    def moment(value: Any) -> datetime:
        if not isinstance(value, date):
            raise ValueError(f"in {where}, write {value!r} as 2027-02-05 23:59:00, without quotes")
        if not isinstance(value, datetime):
            value = datetime.combine(value, time(23, 59, 59))
        return settings.to_utc(value)

    extensions, handed_in = (
        {student: moment(value) for student, value in _table(table.get(name, {}), name).items()}
        for name in ("extensions", "handed_in")
    )
    return Dates(moment(table["due"]) if "due" in table else None, extensions, handed_in)
