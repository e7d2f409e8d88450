"""What is known of each LMS. To add one, add a module here with a subclass of `System`."""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from predprey_helpers.spreadsheet import read_sheets

from ..errors import UserError
from ._dates import read_time
from ._interface import Claim, Column, Entry, Expected, Gradesheet, System, Table

__all__ = ["PLAIN", "Claim", "Column", "Entry", "Expected", "Gradesheet", "System", "read_time"]

PLAIN = "folder"


@cache
def systems() -> list[System]:
    """In the order in which they are tried."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return sorted((kind() for kind in System.__subclasses__()), key=lambda one: one.looseness)


def system_named(name: str) -> System:
    for system in systems():
        if system.name.casefold() == (name or PLAIN).casefold():
            return system
    raise UserError(
        f"There is no layout {name!r}. Choose from {', '.join(s.name for s in systems())}."
    )


def recognise(entries: Sequence[Entry], expected: Expected) -> tuple[System, list[Claim | None]]:
    """The first system that accounts for half of the notebooks, and its claims."""
    notebooks = [i for i, entry in enumerate(entries) if ".ipynb" in entry.parts[-1].lower()]
    telling = notebooks or range(len(entries))
    for system in systems():
        claims = system.claims(entries, expected)
        if 2 * sum(claims[i] is not None for i in telling) >= max(1, len(telling)):
            break
    return system, claims


def read_gradesheet(path: Path) -> Gradesheet:
    """A roster, a gradebook or a grading worksheet, as text or as a tab of a workbook."""
    try:
        tabs = read_sheets(path)
    except (ValueError, OSError) as error:
        raise UserError(str(error)) from None
    found, faults = {}, []
    for tab in tabs:
        table = Table(tab.rows, path.name, tab.encoding if tab.is_legacy else "")
        try:
            if sheet := next(filter(None, (one.read_sheet(table) for one in systems())), None):
                found[tab.name] = sheet
        except UserError as fault:
            faults.append(fault)
    if len(found) > 1:
        raise UserError(
            f"{path.name} lists students on several tabs ({', '.join(found)}). Save a copy that "
            "has only the one to use."
        )
    if faults:
        raise faults[0]
    if not found:
        raise UserError(f"{path} has no column of ids. Give one the header id, username or email.")
    return found.popitem()[1]
