"""Reads the counts of a prey and its predator from a table."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple, TextIO

import numpy as np

from ..solvers.results import Trajectory
from ..spreadsheet import NOT_CALCULATED, Sheet, read_sheets, split_rows
from ._layout import Layout, cell_at, find_layout, listed
from ._numbers import Cell, is_gap, is_number, read_numbers
from ._spaces import Table, split_at_spaces
from ._tabs import choose_sheet
from ._tidy import tidy

__all__ = ["DataWarning", "read_counts"]

_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)


class DataWarning(UserWarning):
    """A table has gaps, or rows that were left out."""


class _Entry(NamedTuple):
    species: int
    time: Cell
    value: Cell


def read_counts(
    file: str | os.PathLike[str] | TextIO,
    prey: str = "prey",
    predator: str = "predator",
    *,
    time: str | None = None,
    count: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Trajectory:
    """Read two species' counts from a table, as any spreadsheet program saves it.

    The table may be *wide*, with a column for each species, or *long*, with one column that names
    the species and one that holds its count. Titles above the header, blank rows and other
    columns do no harm. A name may be in any letter case, and one word of it is enough.

    Parameters
    ----------
    file : path or text stream
        A workbook (.xlsx, .xlsm, .xls or .ods) or a text file of up to 50 MB, or pasted text as
        ``io.StringIO(text)``. In text, commas, semicolons, tabs, bars or spaces separate the
        columns. With spaces, a missing count must be written as NA.
    prey, predator : str
        Their columns in a wide table, or their entries in a long one.
    time : str, optional
        The column of times, if it is not called time, year, day or the like. Times are numbers,
        not dates.
    count : str, optional
        The column of counts in a long table, if several could be.
    decimal : {".", ","}, optional
        Needed only when no number settles whether 1,234 is above or below 2.
    encoding : str, optional
        Needed only when an older code page garbles the names.
    sheet : str, optional
        The name of a workbook's sheet. Needed only when several hold both species.

    Returns
    -------
    Trajectory
        ``ts, prey, predators``, in order of time. A gap is NaN, and a zero stays 0.

    Warns
    -----
    DataWarning
        Naming each gap, and the rows below the header that are left out: notes, totals and
        other species.

    Raises
    ------
    ValueError
        If the table is unreadable or ambiguous. The message names the cause and the row.
    """
    for argument, value in {
        "prey": prey,
        "predator": predator,
        "time": time,
        "count": count,
    }.items():
        if not isinstance(value, str) and not (value is None and argument in ("time", "count")):
            raise TypeError(f"{argument} must be a name from the table, in quotes, not {value!r}")
    if not isinstance(sheet, str | None):
        raise TypeError(f"sheet must be the name of a sheet, in quotes, not {sheet!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}')
    if isinstance(file, str) and "\n" in file:
        raise ValueError("file must be a path. Pass a table's own text as io.StringIO(text).")
    if isinstance(file, str | os.PathLike):
        name, sheets = Path(file).name, read_sheets(file, encoding)
    elif hasattr(file, "read") and isinstance(text := file.read(), str):
        name, sheets = "The table", [split_rows(text, "The table")]
    else:
        raise TypeError(f"file must be a path or a stream of text, not {file!r}")

    names = tidy(prey), tidy(predator)
    find = partial(find_layout, names=names, time=time and tidy(time), count=count and tidy(count))
    try:
        chosen = choose_sheet(sheets, names, sheet)
        if chosen.is_workbook:
            name += f", sheet {chosen.name!r}"
        record, remarks = _read_sheet(chosen, find, names, decimal)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    for species, values in zip(names, record[1:], strict=True):
        if len(gaps := record.ts[np.isnan(values)]):
            remarks.append(
                f"{species!r} has no count at time {listed(gaps.tolist())} (kept as NaN)."
            )
    if remarks:
        warnings.warn(f"{name}: {' '.join(remarks)}", DataWarning, stacklevel=2)
    return record


def _read_sheet(
    sheet: Sheet,
    find: Callable[[list[list[str]]], Layout],
    names: tuple[str, str],
    decimal: str | None,
) -> tuple[Trajectory, list[str]]:
    def read(table: Table, delimiter: str) -> tuple[Trajectory, list[str]]:
        remarks: list[str] = []
        entries = list(_entries(table.rows, table.layout, remarks))
        return _tabulate(entries, names, decimal, delimiter), remarks

    rows = [[tidy(cell) for cell in row] for row in sheet.rows]
    try:
        return read(Table(rows, find(rows)), "" if sheet.is_workbook else sheet.delimiter)
    except ValueError:
        # Spaces come last, since they also stand inside the names and numbers of a CSV file.
        if spaced := split_at_spaces(sheet, find):
            return read(spaced, " ")
        raise


def _entries(rows: Sequence[list[str]], layout: Layout, remarks: list[str]) -> Iterator[_Entry]:
    header = rows[layout.header]
    notes, others = [], []
    total = _total_row(rows, layout.header)
    for number, row in enumerate(rows[layout.header + 1 :], start=layout.header + 2):
        if not any(row):
            continue
        time, *counts = (
            Cell(cell_at(row, column), number, header[column])
            for column in (layout.time, *layout.counts)
        )
        if any(cell.text == NOT_CALCULATED for cell in (time, *counts)):
            raise ValueError(
                f"row {number} has a formula whose value was never saved. Open the workbook in a "
                "spreadsheet program, recalculate it, and save it."
            )
        if number == total:
            notes.append(number)
        elif not is_number(time.text):
            has_counts = any(is_number(cell.text) for cell in counts)
            if has_counts and not any(map(_SUMMARY.fullmatch, row)):
                raise ValueError(_not_a_time(time))
            notes.append(number)
        elif any(row[len(header) :]):
            raise ValueError(
                f"row {number} has {len(row)} cells, but the header has {len(header)}. If commas "
                "are used inside numbers, separate the cells with semicolons."
            )
        elif layout.species is None:
            yield from (_Entry(species, time, cell) for species, cell in enumerate(counts))
        elif (label := cell_at(row, layout.species).casefold()) in layout.labels:
            yield _Entry(layout.labels.index(label), time, counts[0])
        elif label:
            others.append(label)
        else:
            raise ValueError(f"row {number} names no species. Fill in the name on every row.")
    if notes:
        remarks.append(f"Left out row {listed(notes)}: notes or totals.")
    if others:
        remarks.append(f"Left out the rows of {listed(list(dict.fromkeys(others)))}.")


def _total_row(rows: Sequence[list[str]], header: int) -> int | None:
    """The number of a last row that alone is labelled a total. It may even add up the times."""
    filled = [at for at in range(header + 1, len(rows)) if any(rows[at])]
    labelled = [at for at in filled if any(map(_TOTAL.fullmatch, rows[at]))]
    return filled[-1] + 1 if len(filled) > 1 and labelled == filled[-1:] else None


def _not_a_time(cell: Cell) -> str:
    if is_gap(cell.text):
        return f"row {cell.row} has a count but no time. Fill in the time on every row."
    return (
        f"the time {cell} is not a number. If it is a date, use the days or years since the "
        "first count. If the row is a note, delete it."
    )


def _tabulate(
    entries: Sequence[_Entry], names: tuple[str, str], decimal: str | None, delimiter: str
) -> Trajectory:
    if not entries:
        raise ValueError("there are no rows of numbers below the header.")
    cells = [cell for entry in entries for cell in (entry.time, entry.value)]
    times, counts = np.reshape(read_numbers(cells, decimal, delimiter), (-1, 2)).T
    ts, places = np.unique(times, return_inverse=True)
    table = np.full((2, len(ts)), np.nan)
    first_rows: dict[tuple[int, int], int] = {}
    for (species, time, cell), place, value in zip(entries, places, counts, strict=True):
        if value < 0:
            raise ValueError(f"the count {cell} is negative. If it marks a gap, empty the cell.")
        if (first := first_rows.setdefault((species, place), cell.row)) != cell.row:
            raise ValueError(
                f"rows {first} and {cell.row} both count {names[species]!r} at time {time.text}. "
                "If the table holds several sites or replicates, keep one, or average them."
            )
        table[species, place] = value
    for name, values in zip(names, table, strict=True):
        if np.isnan(values).all():
            raise ValueError(f"there are no counts of {name!r}.")
    return Trajectory(ts, *table)
