"""What is known about a folder in submitted/ that its files cannot say."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from nbgrader.utils import parse_utc

from ..course import Course
from ..files import read_json, write_json
from ..people.person import Person

TIMESTAMP = "timestamp.txt"
NOT_HANDED_IN = "nothing_was_handed_in.txt"
"""Stands in for the work of a student who has a total by hand, and no files."""


@dataclass
class Receipt:
    owners: list[Person] = field(default_factory=list)
    """As the download named them."""
    system: str = ""
    """Where feedback goes back to. It is empty for work that was filed by hand."""
    address: str = ""
    digest: str = ""
    """Of the files as they were filed. If they differ now, the instructor has mended them."""
    is_filed: bool = True
    """False while the files are being replaced."""

    source: str = ""
    """The system that this attempt came through. Only its own attempts can be put in order."""
    origin: str = ""
    """The folder that it was copied from, if it was not a zip."""
    content: str = ""
    """A digest of the student's own files."""
    replaced: list[str] = field(default_factory=list)
    """The `content` of the attempts before it."""
    sequence: float = 0
    """The system's own evidence of order: a time, or the number of an upload."""
    saved: float = 0
    time: str = ""
    """Of handing in, as the system gave it. The course's time zone may change later."""
    timestamp: str = ""
    """What timestamp.txt held when it was filed."""
    late: bool = False
    attempts: int = 1

    order: dict[str, int] = field(default_factory=dict)
    uploads: dict[str, int] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names under which the notebook may look for a file."""
    sent_as: dict[str, str] = field(default_factory=dict)
    """The student's own name for each file that was filed under another."""
    repairs: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.owners[0].name if self.owners else ""


def read_receipts(course: Course, unit: str) -> dict[str, Receipt]:
    saved = {path.stem: read_json(path) for path in course.results(unit).glob("receipts/*.json")}
    return {student: _receipt(fields) for student, fields in saved.items() if fields}


def _receipt(fields: dict[str, Any]) -> Receipt:
    if "owners" in fields:
        return Receipt([Person(**one) for one in fields.pop("owners")], **fields)
    # Release 0.1 did not name the system. Only Canvas gave numbers as large as these.
    key, name = fields.pop("lms_id"), fields.pop("name")
    receipt = Receipt([Person([key], name, unsure=True)], **fields)
    if max(receipt.order.values(), default=0) >= 100:
        receipt.system = receipt.source = "Canvas"
        receipt.owners = [Person([key], name, issuer="Canvas")]
        receipt.uploads, receipt.order = receipt.order, {}
        receipt.sequence = max(receipt.uploads.values())
    return receipt


def write_receipt(course: Course, unit: str, student: str, receipt: Receipt) -> None:
    write_json(course.results(unit) / "receipts" / f"{student}.json", asdict(receipt))


def timestamp_of(folder: Path) -> datetime | None:
    try:
        return parse_utc((folder / TIMESTAMP).read_text(encoding="utf-8-sig").strip())
    except (OSError, ValueError, OverflowError):
        return None


def unmatched_files(course: Course, unit: str) -> list[str]:
    return read_json(course.results(unit) / "unmatched.json") or []


def save_unmatched_files(course: Course, unit: str, paths: list[str]) -> None:
    write_json(course.results(unit) / "unmatched.json", paths)
