"""Lists the files of a folder or a zip in one form. Nothing is unpacked under its own name."""

import io
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import Slip
from ..files import files_in, is_clutter
from ..settings import Limits

_MOST_FILES = 100_000
UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    size: int
    read: Callable[[], bytes]

    @property
    def path(self) -> str:
        return "/".join(self.parts)


@contextmanager
def open_entries(source: Path, limits: Limits) -> Iterator[list[Entry]]:
    if source.is_dir():
        yield [
            Entry(_parts(name), path.stat().st_size, path.read_bytes)
            for name, path in files_in(source).items()
        ]
    elif not source.exists():
        raise Slip(f"There is no folder or zip at {source}.")
    elif source.suffix.lower() == ".ipynb":
        yield [Entry(_parts(source.name), source.stat().st_size, source.read_bytes)]
    elif zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            entries = _zip_entries(archive)
            # A file over the limit for one file is never read, and costs only its owner.
            total = sum(one.size for one in entries if one.size <= limits.file_mb * 1e6) / 1e6
            if total > limits.zip_mb or len(entries) > _MOST_FILES:
                raise Slip(
                    f"{source} unpacks to {total:,.0f} MB in {len(entries):,} files. The limits "
                    f"are {limits.zip_mb:,g} MB (zip_mb) and {_MOST_FILES:,} files."
                )
            yield entries
    else:
        is_table = source.suffix.lower() in (".csv", ".tsv")
        advice = "A roster goes after --roster." if is_table else "Did the download finish?"
        raise Slip(f"{source} is not a folder or a whole zip. {advice}")


def inner_entries(content: bytes) -> list[Entry]:
    """The files of a zip that a student made."""
    return _zip_entries(zipfile.ZipFile(io.BytesIO(content)))


def _zip_entries(archive: zipfile.ZipFile) -> list[Entry]:
    entries = (
        Entry(_parts(_name(info)), info.file_size, partial(archive.read, info))
        for info in archive.infolist()
        if not info.is_dir() and not stat.S_ISLNK(info.external_attr >> 16)
    )
    return [entry for entry in entries if entry.parts and not is_clutter(entry.parts)]


def _name(info: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 names without setting the flag that says so."""
    try:
        return info.filename if info.flag_bits & 0x800 else info.filename.encode("cp437").decode()
    except UnicodeError:
        return info.filename


def _parts(name: str) -> tuple[str, ...]:
    name = unicodedata.normalize("NFC", name.encode("utf-8", "replace").decode())
    return tuple(part for part in re.split(r"[/\\]", name) if part not in ("", "."))
