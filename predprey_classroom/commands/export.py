"""`predprey export`, `totals` and `close`. Each brings the grades up to date first."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from ..course import Course
from ..errors import UserError, coded, counted, some
from ..export.feedback_zip import feedback_zip
from ..export.filling import Export, Grades, fill_in, plain_export
from ..export.rows import remember_rows
from ..export.sums import sums
from ..files import write_whole
from ..gradebook import open_gradebook
from ..grading.change_log import log_length
from ..grading.ticks import begin_writing
from ..intake.sheet_times import note_sheet_times
from ..lms import Gradesheet, read_gradesheet
from ..people.roster import saved_roster
from ..reports.publish import FEEDBACK, TOTALS, UPLOAD, Published, lesson_in_force, publish
from ..reports.tables import csv_text, number, totals_table
from ..reports.warnings import unfinished
from ..totals.behind import falling_behind
from ..totals.closing import Closed, closed_units, write_closed
from ..totals.term import Term, term
from ._printing import tell_changes, warn


def export_units(
    course: Course,
    units: Sequence[str],
    lms_file: Path | None,
    column: str | None,
    out_of: float | None,
    out: Path | None,
    missing_as_zero: bool = False,
) -> None:
    name = "+".join(units)
    out = out or course.results(name) / UPLOAD
    if len(set(units)) < len(units):
        raise UserError(f"{name} names a unit twice.")
    if lms_file and out.resolve() == lms_file.resolve():
        raise UserError(f"That would overwrite {lms_file}. Choose another file with --out.")
    if out.suffix.lower() in (".xlsx", ".xls", ".ods", ".zip"):
        raise UserError(f"The grades are written as CSV, so name --out {out.with_suffix('.csv')}.")
    if (column or out_of) and not lms_file:
        raise UserError("--column and --out-of need the file that you downloaded from your LMS.")
    sheet = read_gradesheet(lms_file) if lms_file else None
    with course.sole_writer():
        if sheet and len(units) == 1:
            warn(note_sheet_times(course, name, sheet))
        published = [_with_scores(course, unit) for unit in units]
        grades, warnings = _grades(course, published, missing_as_zero)
        export = fill_in(sheet, grades, column, out_of) if sheet else plain_export(grades)
        warn([*warnings, *export.warnings])
        feedback = "The feedback goes unit by unit: export each alone for its feedback.zip."
        if len(units) == 1:
            feedback = _zip_feedback(course, published[0], sheet, export)
        write_whole(out, export.content)
    wrote = f"Wrote {counted(export.filled, 'grade')} to {out}"
    click.echo("\n".join([*export.summary, wrote, feedback]))
    if sheet and sheet.system.how_to_upload:
        click.echo(sheet.system.how_to_upload)


def _grades(
    course: Course, published: Sequence[Published], missing_as_zero: bool
) -> tuple[Grades, list[str]]:
    name = "+".join(one.assignment.unit for one in published)
    most = sum(one.assignment.total_max for one in published)
    dropped = [one for one in saved_roster(course) if one.dropped]
    if len(published) == 1:
        everyone = published[0].everyone
        warnings = [*published[0].warnings, *unfinished(everyone, missing_as_zero)]
        return Grades(name, most, everyone, dropped, missing_as_zero), warnings
    joined = term(course, {one.assignment.unit: one.everyone for one in published})
    if joined.apart and missing_as_zero:
        raise UserError(
            "--missing-as-zero could give 0 for work that was handed in, because it is not clear "
            f"whose this is: {some(joined.apart)}. Give `grade` a --roster, or set `owners` in "
            "predprey.toml."
        )
    summed = sums(joined, most, missing_as_zero)
    warnings = list(_about_the_term(joined, published, missing_as_zero=True))
    if short := [f"{one.label} in {' and '.join(one.lacking)}" for one in summed if one.lacking]:
        outcome = "so it counts as 0" if missing_as_zero else "so there is no sum"
        advice = " To count it as 0, give --missing-as-zero." * (not missing_as_zero)
        warnings.append(
            coded(
                "missing-part", f"Nothing was handed in, {outcome}, for: {some(short, 50)}.{advice}"
            )
        )
    return Grades(name, most, summed, dropped, missing_as_zero), warnings


def _zip_feedback(
    course: Course, published: Published, sheet: Gradesheet | None, export: Export
) -> str:
    unit = published.assignment.unit
    if sheet:
        remember_rows(course, unit, export.placing)
    feedback = feedback_zip(course, unit, published.everyone, sheet, export.placing)
    write_whole(course.results(unit) / FEEDBACK, feedback.content)
    if feedback.left_out:
        pages = course.root / "feedback"
        warn(
            [
                coded(
                    "no-feedback",
                    f"{feedback.system.name} takes feedback only for files from its own download, "
                    f"so the zip has none for: {some(feedback.left_out)}. Their pages are in "
                    f"{pages}.",
                )
            ]
        )
    return f"Wrote {counted(feedback.pages, 'feedback page')} to {course.results(unit) / FEEDBACK}"


def write_totals(course: Course) -> None:
    path = course.root / "results" / TOTALS
    with course.sole_writer():
        with open_gradebook(course) as gradebook:
            units = {*filter(course.has_work, course.units()), *closed_units(gradebook)}
        if not units:
            raise UserError("No unit has been graded yet. Run `predprey grade` first.")
        published = [_up_to_date(course, unit) for unit in sorted(units)]
        found = term(course, {one.assignment.unit: one.everyone for one in published})
        behind = falling_behind(found)
        rows = [(person.keys[0], person.name, why) for person, why in behind.items()]
        write_whole(path.with_name("behind.csv"), csv_text([("student_id", "name", "why"), *rows]))
        write_whole(path, totals_table(found))
    warn(_about_the_term(found, published))
    most = number(sum(one.assignment.total_max for one in published))
    click.echo(
        f"Wrote the totals of {counted(len(found.rows), 'student')} over "
        f"{counted(len(units), 'unit')}, out of {most}, to {path}"
    )
    if behind:
        click.echo(f"Falling behind ({len(behind)}, also in {path.with_name('behind.csv')}):")
        click.echo("\n".join(f"  {person.label}: {why}." for person, why in behind.items()))


def _about_the_term(
    joined: Term, published: Sequence[Published], missing_as_zero: bool = False
) -> Iterator[str]:
    for one in published:
        texts = (*one.warnings, *unfinished(one.everyone, missing_as_zero))
        yield from (f"{one.assignment.unit}: {text}" for text in texts)
    if joined.by_name:
        yield coded(
            "matched-by-name",
            f"Joined by name alone, so check them: {some(joined.by_name, len(joined.by_name))}.",
        )
    if joined.apart:
        yield coded(
            "unjoined",
            "On a row of their own, since it is not clear whose they are: "
            f"{some(joined.apart)}. Give `grade` a --roster, or set `owners` in predprey.toml.",
        )


def close_unit(course: Course, unit: str, reopen: bool) -> None:
    with course.sole_writer(), open_gradebook(course) as gradebook:
        if reopen != (unit in closed_units(gradebook)):
            click.echo(f"{unit} is {'open' if reopen else 'closed'} already.")
            return
        closed = None
        if not reopen:
            changes_so_far = log_length(gradebook, unit)
            gradebook.db.rollback()
            published = _with_scores(course, unit)
            begin_writing(gradebook)
            if log_length(gradebook, unit) > changes_so_far:
                raise UserError(
                    f"Someone is still marking {unit}. Close it when they have finished."
                )
            warn([*published.warnings, *unfinished(published.everyone)])
            closed = Closed(published.assignment, [*published.everyone, *published.dropped])
        write_closed(gradebook, unit, closed)
        gradebook.db.commit()
    click.echo(
        f"{unit} is open again. The next command will grade it with the present lesson and checks."
        if reopen
        else f"{unit} is closed. Only `predprey give` can now move its totals."
    )


def _with_scores(course: Course, unit: str) -> Published:
    published = _up_to_date(course, unit) if course.has_work(unit) else None
    if not published or all(one.total is None for one in published.everyone):
        raise UserError(f"Nobody has a score in {unit} yet. Run `predprey grade` first.")
    return published


def _up_to_date(course: Course, unit: str) -> Published:
    published = publish(course, lesson_in_force(course, unit))
    tell_changes(course, published)
    too_high = [f"{o.label} in {text}" for o in published.everyone for text in o.result.too_high]
    if too_high:
        raise UserError(
            f"In {unit}, marks by hand are above the points that are now on offer: "
            f"{some(too_high)}. Mark those again, or put the points back."
        )
    return published
