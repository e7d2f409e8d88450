"""Lists the files of a folder or a zip in one form. Nothing is unpacked under its own name."""

import re
import stat
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from ..errors import UserError
from ..files import files_in, is_clutter
from ..lms import Entry

UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
_INSTALLED = {".venv", "site-packages", "node_modules"}


@contextmanager
def open_entries(source: Path) -> Iterator[list[Entry]]:
    if source.is_dir():
        yield _without_installs([_on_disk(name, path) for name, path in files_in(source).items()])
    elif not source.exists():
        raise UserError(f"There is no folder or zip at {source}.")
    elif source.suffix.lower() == ".ipynb":
        yield [_on_disk(source.name, source)]
    elif source.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise UserError(f"{source} is not a folder or a whole zip. A roster goes after --roster.")
    elif zipfile.is_zipfile(source):
        with source.open("rb") as file:
            try:
                entries = zip_entries(file)
            except UNREADABLE as error:
                raise UserError(f"{source} is damaged ({error}). Download it again.") from None
            yield entries
    else:
        raise UserError(f"{source} is not a folder or a whole zip. Did the download finish?")


def zip_entries(file: IO[bytes]) -> list[Entry]:
    archive = zipfile.ZipFile(file)
    entries = (
        Entry(_parts(_name(info)), info.file_size, partial(archive.open, info), _saved(info))
        for info in archive.infolist()
        if not info.is_dir() and not stat.S_ISLNK(info.external_attr >> 16)
    )
    return _without_installs([one for one in entries if one.parts and not is_clutter(one.parts)])


def _on_disk(name: str, path: Path) -> Entry:
    about = path.stat()
    return Entry(_parts(name), about.st_size, lambda: path.open("rb"), about.st_mtime)


def _without_installs(entries: list[Entry]) -> list[Entry]:
    """A student who zips their whole folder sends Python's environment and the course's code."""
    roots = {entry.parts[:-1] for entry in entries if entry.parts[-1] == "pyvenv.cfg"} - {()}
    packages = _INSTALLED | {"predprey_helpers", "autograder_tests"}
    return [
        entry
        for entry in entries
        if packages.isdisjoint(entry.parts[:-1])
        and not any(entry.parts[:depth] in roots for depth in range(len(entry.parts)))
    ]


def _saved(info: zipfile.ZipInfo) -> float:
    # Tools that keep no times write the earliest that a zip can hold.
    return time.mktime((*info.date_time, 0, 0, -1)) if info.date_time[0] > 1980 else 0


def _name(info: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 names without setting the flag that says so."""
    try:
        return info.filename if info.flag_bits & 0x800 else info.filename.encode("cp437").decode()
    except UnicodeError:
        return info.filename


def _parts(name: str) -> tuple[str, ...]:
    name = unicodedata.normalize("NFC", name.encode("utf-8", "replace").decode())
    return tuple(part for part in re.split(r"[/\\]", name) if part not in ("", "."))
