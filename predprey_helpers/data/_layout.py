"""Finds a table's header, and the columns that hold its times and counts."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ._numbers import is_number

_TIME_UNITS = ("time", "year", "month", "week", "day", "hour", "minute", "generation", "step")
_TIME_NAMES = ("t", "date", *_TIME_UNITS, *(f"{unit}s" for unit in _TIME_UNITS))
_COUNT_NAMES = (
    *("n", "count", "counts", "number", "individuals", "abundance", "density", "population"),
    *("biomass", "value"),
)


class Layout(NamedTuple):
    """Positions in the table. In long form both species have the same count column."""

    header: int
    time: int
    counts: tuple[int, int]
    species: int | None = None
    labels: tuple[str, str] = ("", "")


def find_layout(
    rows: Sequence[list[str]], names: tuple[str, str], time: str | None, count: str | None
) -> Layout:
    time_names = _TIME_NAMES if time is None else (time,)
    headers: list[int] = []
    for at, row in enumerate(rows):
        times = _matches(rows[headers[-1]], time_names) if headers else []
        if any(is_number(cell_at(row, column)) for column in times):
            break
        if len(_words(row)) >= 2 and _matches(row, time_names):
            headers.append(at)
    if not headers:
        raise ValueError(_no_header(rows, time))
    # A title may pass for a header, but the real one is nearer to the numbers.
    errors = []
    for at in reversed(headers):
        try:
            return _under_header(rows, at, names, time_names, count)
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def names_both(cells: Sequence[str], names: tuple[str, str]) -> bool:
    """Whether each species has a cell of its own, which a title that names both does not give."""
    prey, predator = (set(_matches(cells, [name])) for name in names)
    return bool(prey and predator) and len(prey | predator) > 1


def cell_at(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _under_header(
    rows: Sequence[list[str]],
    at: int,
    names: tuple[str, str],
    time_names: Sequence[str],
    count: str | None,
) -> Layout:
    header, body = rows[at], rows[at + 1 :]
    if not any(map(any, body)):
        raise ValueError("there are no rows of numbers below the header.")
    # "hare per day" mentions a time, but is a species' column.
    taken = {column for name in names for column in _matches(header, [name])}
    times = _matches(header, time_names)
    time = _only(header, [c for c in times if c not in taken] or times, "the time", "time")
    if pair := _pair(header, names):
        if time in pair:
            raise ValueError(f"{header[time]!r} cannot be both the time and a species.")
        return Layout(at, time, pair)

    known = [f"The columns are {listed(header)}."]
    others = [column for column in range(len(header)) if column != time]
    for column in others:
        labels = list(dict.fromkeys(word.casefold() for word in _words(_column(body, column))))
        if pair := _pair(labels, names):
            values = _count_column(header, body, [c for c in others if c != column], count)
            return Layout(at, time, (values, values), column, (labels[pair[0]], labels[pair[1]]))
        if len(labels) > 1:
            known.append(f"Column {header[column]!r} holds {listed(labels)}.")
    raise ValueError(
        f"{names[0]!r} and {names[1]!r} are neither two columns nor two entries of one column. "
        f"{' '.join(known)} Pass two such names as prey= and predator=."
    )


def _pair(labels: Sequence[str], names: tuple[str, str]) -> tuple[int, int] | None:
    prey, predator = (_matches(labels, [name]) for name in names)
    if not (prey and predator) or (len(prey) == 1 and prey == predator):
        return None
    return (
        _only(labels, prey, "the prey", "prey"),
        _only(labels, predator, "the predator", "predator"),
    )


def _count_column(
    header: list[str], body: Sequence[list[str]], free: list[int], count: str | None
) -> int:
    wanted = _COUNT_NAMES if count is None else (count,)
    found = [column for column in _matches(header, wanted) if column in free]
    if not found and count is None:
        found = [column for column in free if any(map(is_number, _column(body, column)))]
    if not found:
        missing = "holds the counts" if count is None else f"is called {count!r}"
        raise ValueError(f"no column {missing}. The columns are {listed(header)}.")
    return _only(header, found, "the count", "count")


def _matches(labels: Sequence[str], names: Sequence[str]) -> list[int]:
    """The labels that equal a name, or else those that hold one as a whole word."""
    folded = [label.casefold() for label in labels]
    if exact := [i for i, label in enumerate(folded) if label in map(str.casefold, names)]:
        return exact
    words = "|".join(re.escape(name.casefold()) for name in names if len(name) > 1) or "(?!)"
    pattern = rf"(?<![^\W_])({words})(?![^\W_])"
    return [i for i, label in enumerate(folded) if re.search(pattern, label)]


def _only(labels: Sequence[str], found: list[int], role: str, argument: str) -> int:
    if len(found) > 1:
        choices = [labels[i] for i in found]
        alike = len({choice.casefold() for choice in choices}) == 1
        remedy = "Rename all but one." if alike else f"Pass the full name of one as {argument}=."
        raise ValueError(f"{role} could be any of {listed(choices)}. {remedy}")
    return found[0]


def _no_header(rows: Sequence[list[str]], time: str | None) -> str:
    widest = max(rows, key=lambda row: len(_words(row)))
    if len(_words(widest)) < 2:
        return (
            "there is no header row. Put the names of the columns above the numbers, separated "
            "by commas, semicolons, tabs or spaces, as in: year,hare,lynx"
        )
    missing = "looks like a time" if time is None else f"is called {time!r}"
    return f"no column {missing}. Pass one of {listed(widest)} as time=."


def _column(body: Sequence[list[str]], column: int) -> list[str]:
    return [cell_at(row, column) for row in body]


def _words(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell and not is_number(cell)]


def listed(items: Sequence[float | str]) -> str:
    shown = [repr(one) if isinstance(one, str) else f"{one:.10g}" for one in items if one != ""]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
