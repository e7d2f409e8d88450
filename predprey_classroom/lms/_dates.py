"""Reads a date and time as an LMS words it for a person, in several languages."""

import re
from datetime import datetime
from functools import cache

from ..people.spelling import plain, words

_TIME = re.compile(
    r"(?P<day>.*\d.*?)[,\s]+(?P<hour>\d{1,2})\s?[_:.h]?\s?(?P<minute>\d\d)"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?",
    re.I,
)
_LANGUAGES = ("en", "fr", "es", "pt", "de", "nl", "it", "da", "sv", "nb", "fi", "pl", "tr")


def read_time(text: str) -> datetime | None:
    """The month must be a word or follow the year, since 4/10 may be April or October."""
    if not (found := _TIME.fullmatch(text.strip())):
        return None
    numbers = [int(digits) for digits in re.findall(r"\d+", found["day"])]
    months = {_months()[word] for word in words(found["day"]) if word in _months()}
    hour, half = int(found["hour"]), (found["half"] or "").lower()
    if len(numbers) == 2 and len(months) == 1:
        numbers = [max(numbers), months.pop(), min(numbers)]
    try:
        year, month, day = numbers
        hour = hour % 12 + 12 * (half == "p") if half else hour
        return datetime(year, month, day, hour, int(found["minute"])) if year > 2000 else None
    except ValueError:
        return None


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        plain(name): number
        for language in _LANGUAGES
        for names in (
            get_month_names("wide", locale=language),
            get_month_names("abbreviated", locale=language),
        )
        for number, name in names.items()
    }
