"""What is known about a folder in submitted/ that its files cannot say."""

from dataclasses import asdict, dataclass, field

from ..course import Course
from ..files import read_json, write_json
from .roster import Person


@dataclass
class Receipt:
    digest: str = ""
    """Of the files as they were filed. If they have changed since, the notes no longer hold."""
    lms_id: str = ""
    name: str = ""
    late: bool = False
    order: dict[str, int] = field(default_factory=dict)
    repairs: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    attempts: int = 1


def read_receipts(course: Course, unit: str) -> dict[str, Receipt]:
    saved = {path.stem: read_json(path) for path in course.results(unit).glob("receipts/*.json")}
    return {student: Receipt(**fields) for student, fields in saved.items() if fields}


def write_receipt(course: Course, unit: str, student: str, receipt: Receipt) -> None:
    write_json(course.results(unit) / "receipts" / f"{student}.json", asdict(receipt))


def saved_roster(course: Course) -> list[Person]:
    return [Person(**one) for one in read_json(course.root / "results" / "roster.json") or ()]


def save_roster(course: Course, people: list[Person]) -> None:
    write_json(course.root / "results" / "roster.json", [asdict(person) for person in people])


def unmatched_files(course: Course, unit: str) -> list[str]:
    return read_json(course.results(unit) / "unmatched.json") or []


def save_unmatched_files(course: Course, unit: str, paths: list[str]) -> None:
    write_json(course.results(unit) / "unmatched.json", paths)
