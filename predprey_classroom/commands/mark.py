"""`predprey mark`: the page, and the packs that go out to markers and come back."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

import click

from ..course import Course
from ..errors import Busy, UserError, coded, counted, some
from ..gradebook import open_gradebook
from ..grading.batch import Batch, Options
from ..grading.change_log import Logged, open_conflicts
from ..marking.describing import cell_of, in_words, subject
from ..marking.history import marker_means
from ..marking.merging import read_marks_file
from ..marking.packs import read_markers, still_out, write_packs
from ..marking.unit import UnitMarking
from ..releasing.generate import load_assignment
from ..totals.closing import refuse_if_closed
from ._printing import warn


def mark_unit(course: Course, unit: str, ip: str, port: int | None, open_browser: bool) -> None:
    from ..marking.server import serve  # Jupyter Server takes a second to import

    _prepare(course, unit)
    serve(lambda: UnitMarking(course, unit), ip, port, open_browser)
    click.echo(f"To write the grades and the feedback: predprey export {course.root} {unit}")


def split_unit(course: Course, unit: str, names: str, by_section: bool) -> None:
    markers = read_markers(names)
    _prepare(course, unit)
    with closing(UnitMarking(course, unit)) as marking:
        packs = write_packs(marking, markers, by_section)
    for pack in packs:
        parts = (marking.assignment.titles.get(one, one).partition(":")[0] for one in pack.parts)
        share = f"{counted(pack.answers, 'answer')} ({', '.join(parts)}) in {pack.path}"
        click.echo(f"{pack.marker}: {share if pack.answers else 'nothing is left to mark.'}")
    click.echo(
        "Send each marker their file. It holds the model answers, so keep it from students. Take "
        f"in the files that they save with: predprey mark {course.root} {unit} --merge FILE..."
    )


def merge_marks(course: Course, unit: str, files: Sequence[Path]) -> None:
    _prepare(course, unit)
    with closing(UnitMarking(course, unit)) as marking:
        read = [read_marks_file(path, unit, marking.identity) for path in files]  # all, or none
        for path, actions in zip(files, read, strict=True):
            outcomes = marking.save(actions, from_file=True)
            click.echo(f"{path.name}: {_summary(outcomes)}.")
            for one in outcomes:
                if one.kind == "item" and one.outcome == "saved" and not one.number:
                    where = (marking.assignment, one.kind, one.target.rpartition("/")[0])
                    now = in_words(*where, one.after)
                    click.echo(f"  {subject(*where)}, for the whole class, is now: {now}.")
        outstanding = still_out(marking)
        with marking.gradebook() as gradebook:
            conflicts = Counter(
                f"{one.marker} meant {in_words(*where, one.after)}. {subject(*where)} was not "
                f"merged. {one.why}"
                for one in open_conflicts(gradebook, unit)
                for where in [(marking.assignment, one.kind, cell_of(gradebook, one))]
            )
            means = marker_means(gradebook, marking.assignment)
    warn(
        coded("conflict", text + f" ({count} answers)" * (count > 1))
        for text, count in conflicts.items()
    )
    if outstanding:
        held = [f"{counted(count, 'answer')} with {who}" for who, count in outstanding.items()]
        click.echo(f"Still out in packs: {some(held)}.")
    if conflicts:
        click.echo(
            f"Settle conflicts under “Review and regrades” in: predprey mark {course.root} {unit}"
        )
    if means:
        click.echo("Each marker's mean, and how many answers it is of:")
        widths = [max(map(len, column)) for column in zip(*means, strict=True)]
        for row in means:
            click.echo("  " + "  ".join(map(str.ljust, row, widths)).rstrip())


def _summary(outcomes: Sequence[Logged]) -> str:
    words = {"saved": "merged", "agreed": "the same as another marker's", "refused": "in conflict"}
    # One press of a key is one change, however many identical answers it marked.
    presses = {
        (one.action, "seen before" if one.number else words[one.outcome]): 1 for one in outcomes
    }
    counts = Counter(outcome for _, outcome in presses)
    details = some([f"{count} {outcome}" for outcome, count in counts.items()])
    return counted(len(presses), "change") + f", {details}" * bool(outcomes)


def _prepare(course: Course, unit: str) -> None:
    if not course.has_work(unit):
        raise UserError(f"Nothing has been graded in {unit} yet. Run `predprey grade` first.")
    with open_gradebook(course) as gradebook:
        refuse_if_closed(gradebook, unit)
        gradebook.db.rollback()
        # If `grade` is running, it is doing all of this itself.
        with suppress(Busy), course.sole_writer():
            assignment, options = load_assignment(course, unit), Options(course.settings.limits)
            Batch(course, gradebook, assignment, options).run_model_if_needed()
