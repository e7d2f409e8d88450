"""Gathers the feedback pages into the zip that the LMS takes."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..course import Course
from ..intake.names import safe_id
from ..intake.receipts import Receipt, read_receipts
from ..lms import PLAIN, Gradesheet, System, system_named
from ..people.person import Person
from ..reports.feedback import feedback_path
from ..totals.student_row import StudentRow
from .rows import Placing


@dataclass(frozen=True)
class FeedbackZip:
    content: bytes
    system: System
    pages: int
    left_out: list[str]


def feedback_zip(
    course: Course,
    unit: str,
    everyone: Sequence[StudentRow],
    sheet: Gradesheet | None,
    placing: Placing,
) -> FeedbackZip:
    receipts = defaultdict(Receipt, read_receipts(course, unit))
    handed_in = [one for one in everyone if one.handed_in and not one.is_contested]
    system = _system([receipts[one.work].system for one in handed_in], sheet)
    in_sheet = defaultdict(list)
    for placed in placing.rows.values():
        in_sheet[placed.student_row.work].append(placed.person)
    paths, left_out = dict[str, str](), []
    for student_row in handed_in:
        addresses = _addresses(system, receipts[student_row.work], in_sheet[student_row.work])
        found = [system.feedback_path(one, safe_id(student_row.student)) for one in addresses]
        paths |= {path: student_row.work for path in found if path}
        left_out += [student_row.label] * (not any(found))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, work in sorted(paths.items()):
            archive.writestr(path, feedback_path(course, work, unit).read_bytes())
    return FeedbackZip(buffer.getvalue(), system, len(paths), left_out)


def _system(sources: list[str], sheet: Gradesheet | None) -> System:
    """The one that the work came from, or else the one whose sheet was given."""
    if from_lms := [name for name in sources if name not in ("", PLAIN)]:
        return system_named(max(sorted(set(from_lms)), key=from_lms.count))
    if sheet and sheet.system.feedback_path(sheet.system.address_of(Person(["1"])), "1"):
        return sheet.system
    return system_named(PLAIN)


def _addresses(system: System, receipt: Receipt, in_sheet: Sequence[Person]) -> list[str]:
    """The download's own name is the surest, since it tells a group's id from a student's."""
    if receipt.system == system.name and (receipt.address or receipt.content):
        return [receipt.address]
    upload = max(receipt.uploads.values(), default=0) if receipt.system == system.name else 0
    people = receipt.owners if upload else [p for p in in_sheet if p.issuer == system.name]
    return [system.address_of(person, upload) for person in people] or [""]
