"""Copies each student's latest attempt into submitted/. What it replaces is kept."""

import itertools
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from nbgrader.utils import parse_utc

from ..course import Course
from ..errors import Slip
from ..files import digest, files_in, write_whole
from ..settings import Limits
from .entries import UNREADABLE, Entry, inner_entries, open_entries
from .layouts import Claim, claim_files
from .names import safe_id, safe_path
from .receipts import Receipt, read_receipts, save_unmatched_files, saved_roster, write_receipt
from .roster import Person, find_person

TIMESTAMP = "timestamp.txt"
_MOST_FILES_EACH = 200
_Claimed = tuple[Claim, Entry]


@dataclass(frozen=True)
class Intake:
    layout: str
    students: int


def take_in(course: Course, unit: str, source: Path, limits: Limits) -> Intake:
    with open_entries(source, limits) as entries:
        layout, claims = claim_files(entries, unit, course.units(), source.is_file())
        by_owner: dict[str, list[_Claimed]] = defaultdict(list)
        unmatched = []
        for claim, entry in zip(claims, entries, strict=True):
            if claim and not claim.ignored:
                by_owner[claim.owner].append((claim, entry))
            elif not claim and (layout, entry.parts[-1]) != ("Brightspace", "index.html"):
                unmatched.append(entry.path)
        if not by_owner:
            example = f", such as {unmatched[0]!r}" if unmatched else ""
            raise Slip(
                f"No student's work was found among the {len(entries)} files in {source}{example}. "
                "Give an LMS's zip, or a folder of <student>.ipynb or <student>/<any>.ipynb."
            )
        names = {owner: claimed[0][0].name for owner, claimed in by_owner.items()}
        for owner, student in _student_ids(course, unit, names).items():
            _file_attempt(course, unit, student, by_owner[owner], layout, limits)
    save_unmatched_files(course, unit, unmatched)
    return Intake(layout, len(by_owner))


def _student_ids(course: Course, unit: str, names: dict[str, str]) -> dict[str, str]:
    """An id that was given before stays, because manual marks hang on it."""
    earlier = {receipt.lms_id: student for student, receipt in read_receipts(course, unit).items()}
    roster = saved_roster(course)
    people = {owner: find_person(roster, [owner], name or owner) for owner, name in names.items()}
    claimants = Counter(person.keys[0] for person in people.values() if person)

    def wanted(owner: str, person: Person | None) -> str:
        return person.keys[0] if person and claimants[person.keys[0]] == 1 else owner

    ids = {owner: earlier[owner] for owner in names if owner in earlier}
    for owner in sorted(names.keys() - ids.keys()):
        student = safe_id(wanted(owner, people[owner]))
        # Two ids that differ only in case would share a folder on Windows and macOS.
        while student.casefold() in {taken.casefold() for taken in ids.values()}:
            student += "_"
        ids[owner] = student
    return ids


def _file_attempt(
    course: Course,
    unit: str,
    student: str,
    claimed: Sequence[_Claimed],
    layout: str,
    limits: Limits,
) -> None:
    attempts = {claim.attempt for claim, _ in claimed}
    with_work = {c.attempt for c, _ in claimed if c.file.lower().endswith((".ipynb", ".zip"))}
    latest = max(with_work or attempts, key=lambda moment: moment or datetime.min)
    counted = [(claim, entry) for claim, entry in claimed if claim.attempt == latest]
    first = counted[0][0]
    receipt = Receipt(lms_id=first.owner, name=first.name, attempts=len(attempts))
    receipt.late = any(claim.late for claim, _ in counted)
    if len(attempts) > 1:
        receipt.remarks.append(
            f"The latest of {len(attempts)} attempts with a notebook was graded."
        )
    if layout == "Brightspace" and None in attempts:
        receipt.concerns.append("The time in a file's name could not be read.")

    files: dict[str, bytes] = {}
    for name, order, content in _contents(counted, limits.file_mb, receipt):
        if name != TIMESTAMP or layout == "folder":  # from an LMS, that would be the student's own
            name = safe_path(name, files)
            files[name], receipt.order[name] = content, order
    notebooks = [name for name in files if name.lower().endswith(".ipynb")]
    if len(notebooks) == 1 and notebooks[0] != f"{unit}.ipynb":
        receipt.repairs.append(f"The notebook was named {notebooks[0]!r}.")
        files[safe_path(f"{unit}.ipynb", files.keys() - {notebooks[0]})] = files.pop(notebooks[0])
    folder = course.student_folder("submitted", student, unit)
    if latest:
        handed_in = course.settings.to_utc(latest)
        if (timestamp_of(folder) or handed_in) > handed_in:
            return  # an older download
        files[TIMESTAMP] = f"{handed_in} UTC".encode()
    receipt.digest = digest(files)
    write_receipt(course, unit, student, receipt)
    if not folder.exists() or digest(files_in(folder)) != receipt.digest:
        _replace(folder, files, course.results(unit) / "replaced" / student)


def _contents(
    counted: Sequence[_Claimed], most_mb: float, receipt: Receipt
) -> Iterator[tuple[str, int, bytes]]:
    queue = [(claim.file or entry.parts[-1], claim.order, entry, True) for claim, entry in counted]
    room = 4 * most_mb * 1e6
    for name, order, entry, may_unzip in itertools.islice(queue, _MOST_FILES_EACH):
        try:
            if entry.size > min(most_mb * 1e6, room):
                raise OSError(f"at {entry.size / 1e6:,.0f} MB it passes the limit (file_mb)")
            room -= entry.size
            if may_unzip and name.lower().endswith(".zip"):
                inner = inner_entries(entry.read())
                inner.sort(key=lambda one: not one.path.endswith(".ipynb"))
                queue += [(one.path, order, one, False) for one in inner]
                receipt.repairs.append(f"{name!r} was unpacked.")
            else:
                yield name, order, entry.read()
        except UNREADABLE as error:
            receipt.concerns.append(f"{name!r} was left out: {error}.")
    if len(queue) > _MOST_FILES_EACH:
        receipt.concerns.append(f"Only {_MOST_FILES_EACH} of {len(queue):,} files were taken in.")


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


def timestamp_of(folder: Path) -> datetime | None:
    try:
        return parse_utc((folder / TIMESTAMP).read_text(encoding="utf-8").strip())
    except (OSError, ValueError, OverflowError):
        return None
