"""Copies each student's latest attempt into submitted/. What it replaces is kept."""

import itertools
import shutil
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Literal

from ..course import Course
from ..errors import UserError
from ..files import digest, files_in, write_whole
from ..lms import PLAIN, Expected, recognise, system_named
from ..people.directory import Directory
from ..people.person import Person
from ..people.roster import saved_roster
from ..settings import Limits
from .attempts import Attempt, Claimed
from .entries import open_entries
from .receipts import (
    TIMESTAMP,
    Receipt,
    read_receipts,
    save_unmatched_files,
    timestamp_of,
    write_receipt,
)
from .student_ids import student_ids

Outcome = Literal["filed", "older", "mended"]


@dataclass
class Intake:
    layout: str
    students: int
    outcomes: dict[Outcome, list[str]] = field(default_factory=lambda: defaultdict(list))


def take_in(course: Course, unit: str, source: Path, limits: Limits, layout: str = "") -> Intake:
    roster = Directory(saved_roster(course), unit)
    expected = Expected(unit, course.units(), roster, source.is_file())
    with open_entries(source) as entries:
        if layout:
            system = system_named(layout)
            claims = system.claims(entries, expected)
        else:
            system, claims = recognise(entries, expected)
        by_owner: dict[Person, list[Claimed]] = defaultdict(list)
        for claim, entry in zip(claims, entries, strict=True):
            if claim and claim.owners:
                owner = next((one for one in by_owner if _is_one(one, claim.owners[0])), None)
                by_owner[owner or claim.owners[0]].append((claim, entry))
        unmatched = [entry.path for claim, entry in zip(claims, entries, strict=True) if not claim]
        if not by_owner:
            example = f", such as {unmatched[0]!r}" if unmatched else ""
            raise UserError(
                f"No student's work was found among the {len(entries)} files in {source}{example}. "
                "Give an LMS's zip, or a folder of <student>.ipynb or <student>/<any>.ipynb."
            )
        attempts = {who: Attempt(system, own, expected, limits) for who, own in by_owner.items()}
        if (megabytes := sum(one.size() for one in attempts.values()) / 1e6) > limits.zip_mb:
            raise UserError(
                f"{source} unpacks to {megabytes:,.1f} MB, counting the zips inside it. The limit "
                f"is {limits.zip_mb:,g} MB (zip_mb in predprey.toml)."
            )
        receipts, intake = read_receipts(course, unit), Intake(system.name, len(attempts))
        folders = [folder.name for folder in course.root.glob("submitted/*")]
        for owner, student in student_ids(list(attempts), receipts, roster, folders).items():
            files, receipt = attempts[owner].read()
            receipt.origin = str(source.resolve()) if source.is_dir() else ""
            outcome = _file(course, unit, student, files, receipt, receipts.get(student))
            intake.outcomes[outcome].append(student)
    save_unmatched_files(course, unit, unmatched)
    return intake


def _is_one(a: Person, b: Person) -> bool:
    """Moodle may give a group and a participant the same number."""
    return a.keys[0] == b.keys[0] and (a.name == b.name or not (a.issuer and a.unsure))


def _file(
    course: Course,
    unit: str,
    student: str,
    files: dict[str, bytes],
    new: Receipt,
    old: Receipt | None,
) -> Outcome:
    folder = course.student_folder("submitted", student, unit)
    present = digest(files_in(folder)) if folder.exists() else None
    if new.time:
        handed_in = course.settings.to_utc(datetime.fromisoformat(new.time))
        if not (old and old.time) and (timestamp_of(folder) or handed_in) > handed_in:
            return "older"  # than work that nbgrader or release 0.1 filed
        new.timestamp = f"{handed_in} UTC"
        files[TIMESTAMP] = new.timestamp.encode()
    new.digest = digest(files)
    if old and new.system == PLAIN and old.system not in ("", PLAIN):  # sent by mail afterwards
        new.owners, new.system, new.address = old.owners, old.system, old.address
    if old and present and old.is_filed:
        is_mended = present not in (old.digest, new.digest)
        if _is_same_attempt(new, old):
            new.replaced, new.saved = old.replaced, max(old.saved, new.saved)
            if present != new.digest:
                new.digest, new.timestamp = old.digest, old.timestamp or new.timestamp
            write_receipt(course, unit, student, new)
            return "mended" if is_mended else "filed"
        if _is_older(new, old):
            return "older"
        if is_mended:
            new.remarks.append(f"The files that you mended are now in results/{unit}/replaced.")
    if old:
        new.replaced = [one for one in dict.fromkeys([*old.replaced, old.content]) if one]
    if present != new.digest:
        write_receipt(course, unit, student, replace(new, is_filed=False))
        _replace(folder, files, course.results(unit) / "replaced" / student)
    write_receipt(course, unit, student, new)
    return "filed"


def _is_same_attempt(new: Receipt, old: Receipt) -> bool:
    if not old.content:  # release 0.1 kept less
        return new.digest == old.digest or (bool(old.sequence) and new.sequence == old.sequence)
    return new.content == old.content and (new.time == old.time or new.source != old.source)


def _is_older(new: Receipt, old: Receipt) -> bool:
    """By the best evidence: the system's own, the files' times, or having seen it before."""
    if new.source == old.source:
        if new.sequence and old.sequence and new.sequence != old.sequence:
            return new.sequence < old.sequence
        if new.origin and new.origin == old.origin:
            return False  # the instructor has changed their own folder
        if new.saved and old.saved and new.saved != old.saved:
            return new.saved < old.saved
    return new.content in old.replaced


def _replace(folder: Path, files: dict[str, bytes], archive: Path) -> None:
    fresh = archive.parent / ".incoming"
    shutil.rmtree(fresh, ignore_errors=True)
    fresh.mkdir(parents=True)
    for name, content in files.items():
        write_whole(fresh / name, content)
    if folder.exists():
        archive.mkdir(exist_ok=True)
        shutil.move(
            folder, next(p for n in itertools.count(1) if not (p := archive / str(n)).exists())
        )
    folder.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(fresh, folder)
