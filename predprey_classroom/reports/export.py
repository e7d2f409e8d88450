"""Fills grades into the gradebook or worksheet that the instructor downloaded from their LMS."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..assignment import Assignment
from ..errors import Slip
from ..intake.roster import Roster, find_person, plain, read_roster
from .publish import some
from .standings import Standing
from .tables import csv_text, number


@dataclass(frozen=True)
class Export:
    content: bytes
    filled: int
    warnings: list[str]


def plain_export(everyone: Sequence[Standing], assignment: Assignment) -> Export:
    most = number(assignment.total_max)
    rows = [(one.student, one.name, one.status, number(one.total), most) for one in everyone]
    text = csv_text([("student_id", "name", "status", "total", "total_max"), *rows])
    filled = sum(one.total is not None for one in everyone)
    return Export(text.encode(), filled, _unfinished(everyone))


def fill_in(
    template: Path, column: str | None, everyone: Sequence[Standing], assignment: Assignment
) -> Export:
    sheet = read_roster(template)
    titles = sheet.rows[sheet.header]
    target = _grade_column(sheet, column, assignment.unit, template)
    rows = [row + [""] * (len(titles) - len(row)) for row in sheet.rows]
    people = list(sheet.people.values())
    warnings, stray, taken = [*sheet.warnings, *_unfinished(everyone)], [], {}
    # An id is surer than a name, so those who have one that matches go first.
    for one in sorted(everyone, key=lambda one: find_person(people, one.keys, "") is None):
        person = find_person(people, one.keys, one.name or one.student)
        if one.handed_in and (person is None or person.keys[0] in taken):
            stray.append(one.label)
        elif one.handed_in and person:
            taken[person.keys[0]] = one
    filled, scales, outdated = 0, set(), []
    for index, person in sheet.people.items():
        standing = taken.get(person.keys[0])
        if standing is None or standing.total is None:
            outdated += [person.keys[0]] * bool(standing and rows[index][target].strip())
            continue
        most = _points_possible(sheet, rows, index, target) or number(assignment.total_max)
        scale = float(most.replace(",", ".")) / (assignment.total_max or 1)
        grade = number(standing.total * scale)
        rows[index][target] = grade.replace(".", ",") if "," in most else grade
        filled += 1
        scales |= {most} if scale != 1 else set()
    if not filled:
        raise Slip(f"No graded student matches a row of {template}. Is it this assignment's file?")
    if stray:
        warnings.append(f"No row of {template.name} matches: {some(stray)}.")
    if outdated:
        warnings.append(f"The LMS's earlier grade was left in place for: {some(outdated)}.")
    for most in scales:
        warnings.append(
            f"Totals were scaled from {assignment.total_max:g} to the LMS's {most} points."
        )
    rows = [row for row in rows[sheet.header :] if any(row)]
    encoding = "utf-8" if sheet.is_canvas else "utf-8-sig"  # Moodle needs the mark
    return Export(csv_text(rows).encode(encoding), filled, warnings)


def _grade_column(sheet: Roster, column: str | None, unit: str, template: Path) -> int:
    titles = sheet.rows[sheet.header]
    names = [plain(title) for title in titles]
    without_id = [plain(re.sub(r"\(\d+\)\s*$", "", title)) for title in titles]
    canvas_assignments = [i for i, title in enumerate(titles) if re.search(r"\(\d+\)\s*$", title)]
    wanted = plain(column or unit)
    guesses = [
        [i for i in range(len(titles)) if wanted in (names[i], without_id[i])],
        [i for i, name in enumerate(names) if wanted in name],
    ]
    if column is None:
        guesses.append([i for i, name in enumerate(names) if name == "grade"])
        guesses.append(
            [i for i in canvas_assignments if plain(unit.partition("_")[2] or unit) in names[i]]
        )
        if len(canvas_assignments) == 1:  # unless it already holds marks for something else
            (only,) = canvas_assignments
            marks = ("".join(sheet.rows[row][only : only + 1]).strip() for row in sheet.people)
            guesses.append([] if any(marks) else [only])
    for found in guesses:
        if len(found) == 1:
            return found[0]
    choices = [titles[i] for i in canvas_assignments] or titles
    raise Slip(
        f"Say with --column which column of {template} takes the grades: {' | '.join(choices)}. "
        "If none does, give your LMS's gradebook, or no file for a plain CSV."
    )


def _points_possible(sheet: Roster, rows: list[list[str]], index: int, target: int) -> str | None:
    """Canvas has a row for it. Moodle puts it in the column after the grade."""
    about_columns = rows[sheet.header + 1 : min(sheet.people)] if sheet.is_canvas else []
    cells = [row[target] for row in about_columns if re.search(r"\d", row[target])]
    after = sheet.rows[sheet.header][target + 1 : target + 2]
    if not cells and after and re.search("max|best", after[0], re.I):
        cells = [rows[index][target + 1]]
    found = cells[0].strip() if cells else ""
    return found if re.fullmatch(r"\d+([.,]\d+)?", found) and re.search("[1-9]", found) else None


def _unfinished(everyone: Sequence[Standing]) -> list[str]:
    groups = {
        "Work is still unmarked, and counts as 0, for": lambda one: one.unmarked,
        "Exported, but still flagged for review": lambda one: one.flagged and one.total is not None,
        "No grade, since nothing could be scored": lambda one: one.handed_in and one.total is None,
        "No grade, since nothing was handed in": lambda one: not one.handed_in,
    }
    found = {text: [one.label for one in everyone if test(one)] for text, test in groups.items()}
    return [f"{text}: {some(students)}." for text, students in found.items() if students]
