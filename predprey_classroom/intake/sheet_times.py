"""Times of handing in that come from an LMS's sheet, because its zip holds none."""

from collections.abc import Mapping
from datetime import datetime

from ..course import Course
from ..errors import coded, some
from ..files import read_json, write_json
from ..lms import Gradesheet, read_time
from ..people.directory import Directory
from .receipts import Receipt, read_receipts

_FILE = "sheet_times.json"


def note_sheet_times(course: Course, unit: str, sheet: Gradesheet) -> list[str]:
    """Returns warnings. A name alone does not count, since the sheet may be another unit's."""
    if not sheet.handed_in:
        return []
    directory, path = Directory(sheet.people.values(), unit), course.results(unit) / _FILE
    worded = {sheet.people[row]: text for row, text in sheet.handed_in.items()}
    saved, unread = read_json(path) or {}, []
    for work, receipt in read_receipts(course, unit).items():
        if receipt.source != sheet.system.name or not receipt.owners:
            continue
        match = directory.find(receipt.owners[0])
        texts = [worded[one] for one in match.people if one in worded and match.by != "name"]
        if times := list(filter(None, map(read_time, texts))):
            saved[work] = {"time": max(times).isoformat(), "content": receipt.content}
        elif texts:
            unread.append(f"{receipt.owners[0].label} [{texts[0]}]")
    write_json(path, saved)
    warning = coded(
        "unread-time",
        f"These times of handing in, in {sheet.table.file}, could not be read: {some(unread)}. "
        "Give them under `handed_in` in predprey.toml.",
    )
    return [warning] * bool(unread)


def sheet_times(course: Course, unit: str, receipts: Mapping[str, Receipt]) -> dict[str, datetime]:
    """By piece of work, in UTC. A time holds only for the files that were there when it came."""
    return {
        work: course.settings.to_utc(datetime.fromisoformat(one["time"]))
        for work, one in (read_json(course.results(unit) / _FILE) or {}).items()
        if work in receipts and receipts[work].content == one["content"]
    }
