"""Works out whose each file is, from the way that an LMS or a person names them."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import PurePosixPath

from .entries import Entry


@dataclass(frozen=True)
class Claim:
    """What a file's name says about it."""

    owner: str
    file: str
    name: str = ""
    attempt: datetime | None = None
    order: int = 0
    """Among the files of one attempt, a higher order came later."""
    late: bool = False
    ignored: bool = False
    """Work for another unit."""


_CANVAS = re.compile(
    r"(?P<name>.*?)(?P<late>_late)?_(?P<id>\d+)_(?P<order>[1-9]\d*)_(?P<file>.+)", re.I
)
_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_BLACKBOARD = re.compile(r"(?P<head>.+)_[^_\d]+_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.*?) - (?P<time>[^-]*\d{4}[^-]*?)(?: - (?P<file>.+))?"
)
_BRIGHTSPACE_TIME = re.compile(r"(.*\d{4}),?\s+(\d{1,2})[_:.]?(\d\d)\s*([AP]M)?", re.I)


def _canvas(part: str, _: Sequence[str]) -> Claim | None:
    if not (found := _CANVAS.fullmatch(part)):
        return None
    file = re.sub(r"-\d+(?=\.\w+$)", "", found["file"])  # Canvas numbers a repeated name
    name = "" if found["name"] == "anon" else found["name"]
    return Claim(found["id"], file, name, order=int(found["order"]), late=bool(found["late"]))


def _moodle(part: str, _: Sequence[str]) -> Claim | None:
    found = _MOODLE.fullmatch(part)
    return Claim(found["id"], found["file"] or "", found["name"]) if found else None


def _blackboard(part: str, titles: Sequence[str]) -> Claim | None:
    if not (found := _BLACKBOARD.fullmatch(part)):
        return None
    title = next((title for title in titles if found["head"].startswith(title)), None)
    user = found["head"].removeprefix(title) if title else found["head"].rpartition("_")[2]
    try:
        attempt = datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    return Claim(user, found["file"] or "receipt.txt", attempt=attempt)


def _brightspace(part: str, _: Sequence[str]) -> Claim | None:
    found = _BRIGHTSPACE.fullmatch(part)
    if not found:
        return None
    return Claim(found["id"], found["file"] or "", found["name"], _brightspace_time(found["time"]))


def _brightspace_time(text: str) -> datetime | None:
    if not (found := _BRIGHTSPACE_TIME.fullmatch(text.strip())):
        return None
    day, hour, minute, half = found.groups()
    day = re.sub(r"[,.]", "", day).replace("Sept ", "Sep ")
    hour = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    for form in ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y"):
        try:
            return datetime.strptime(day, form).replace(hour=hour, minute=int(minute))
        except ValueError:
            continue
    return None


# Canvas comes last: its pattern is the loosest.
_SYSTEMS: dict[str, Callable[[str, Sequence[str]], Claim | None]] = {
    "Moodle": _moodle,
    "Blackboard": _blackboard,
    "Brightspace": _brightspace,
    "Canvas": _canvas,
}


def claim_files(
    entries: Sequence[Entry], unit: str, units: Collection[str], in_zip: bool
) -> tuple[str, list[Claim | None]]:
    """The layout's name, and a claim for each entry, or None where it is nobody's."""
    titles = _blackboard_titles(entries)
    notebooks = [i for i, entry in enumerate(entries) if ".ipynb" in entry.parts[-1].lower()]
    telling = notebooks or range(len(entries))
    for system, parse in _SYSTEMS.items():
        claims = [_claim(entry, parse, titles) for entry in entries]
        if 2 * sum(claims[i] is not None for i in telling) >= max(1, len(telling)):
            return system, claims
    skip = _wrappers(entries, units) if in_zip else 0
    return "folder", [_plain(entry.parts[skip:], unit, units) for entry in entries]


def _claim(entry: Entry, parse: Callable[..., Claim | None], titles: Sequence[str]) -> Claim | None:
    for depth, part in enumerate(entry.parts):
        if claim := parse(part, titles):
            inside = entry.parts[depth + 1 :]
            return replace(claim, file="/".join(inside)) if inside else claim
    return None


def _blackboard_titles(entries: Sequence[Entry]) -> list[str]:
    """Both the title and a user name may hold "_", so find the title as what all files share."""
    heads = {m["head"] for entry in entries if (m := _BLACKBOARD.fullmatch(entry.parts[-1]))}
    if len(heads) < 2:
        return []
    words = [head.split("_")[:-1] for head in heads]
    shared = next(
        (i for i, same in enumerate(zip(*words, strict=False)) if len(set(same)) > 1), None
    )
    title = min(words, key=len)[:shared]
    return ["_".join(title) + "_"] if title else []


def _wrappers(entries: Sequence[Entry], units: Collection[str]) -> int:
    """How many folders a zip has around the students' own, as when a whole folder is zipped."""
    depth = 0
    while True:
        paths = [entry.parts[depth:] for entry in entries if ".." not in entry.parts]
        if len({path[0] for path in paths}) != 1 or min(map(len, paths)) < 2:
            return depth
        if all(any(unit in path[1] for unit in units) for path in paths if ".ipynb" in path[-1]):
            return depth  # one student's folder
        depth += 1


def _plain(parts: tuple[str, ...], unit: str, units: Collection[str]) -> Claim | None:
    if ".." in parts or not parts:
        return None
    if len(parts) > 2 and parts[1] in units:  # nbgrader's own layout
        mine = parts[1] == unit
        return Claim(parts[0], "/".join(parts[2:]), ignored=not mine)
    if len(parts) > 1:
        return Claim(parts[0], "/".join(parts[1:]))
    path = PurePosixPath(parts[0])
    copy = re.fullmatch(r"(.+?) ?\((\d+)\)", path.stem)  # as a browser names a second download
    owner = copy[1] if copy else path.stem
    if path.suffix.lower() != ".ipynb" or owner in units:
        return None
    return Claim(owner, f"{unit}.ipynb", order=int(copy[2]) if copy else 0)
