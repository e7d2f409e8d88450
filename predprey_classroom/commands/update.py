"""`predprey update`.

Everything is worked out before anything is written. The writes then come in such an order that a
run which is killed between any two leaves a sound course, which the next run finishes.
"""

import importlib.metadata
from pathlib import Path

import click
from packaging.version import Version

from ..course import Course
from ..errors import UserError, counted
from ..files import write_whole
from ..lessons import write_notebook
from ..new_course import add_unit
from ..releasing.earlier import record_update
from ..releasing.formgrader import CONFIG_LINES
from ..releasing.generate import load_assignment
from ..shipped import COURSE, units
from ..updating.backup import FOLDER, make_backup
from ..updating.conflicts import Conflict, conflicts_page
from ..updating.origin import CONFIG, Origin
from ..updating.unit import UnitUpdate, plan_unit
from ._printing import warn

_CONFLICTS = "conflicts.md"


def update_course(course: Course, dry_run: bool) -> None:
    with course.sole_writer():
        origin = Origin.read(course.root)
        if Version(origin.version) > Version(installed := importlib.metadata.version("predprey")):
            raise UserError(
                f"{course.root} has the lessons of release {origin.version}, and this is "
                f"{installed}. Upgrade predprey."
            )
        updates, faults = [], []
        for unit in units():
            try:
                updates.append(plan_unit(course, origin, unit))
            except UserError as fault:
                faults.append(f"{unit} was left as it is. {fault.message}")
        config, conflicts = _plan_config(course, origin)
        conflicts |= {file: c for one in updates for file, c in one.conflicts.items() if c}
        lines = [f"{one.unit}: {one.summary}." for one in updates if one.summary]
        lines += [f"{CONFIG}: it is brought up to date, and any edits of yours stay."] * bool(
            config
        )
        folder = None
        if not dry_run:
            if lines or conflicts:
                folder = make_backup(course)
                if conflicts:
                    write_whole(folder / _CONFLICTS, conflicts_page(conflicts))
            faults += _apply(course, origin, updates, config)
    _report(course, lines, conflicts, folder, bool(faults))
    warn(warning for one in updates for warning in one.warnings)
    if faults:
        raise UserError("\n".join([*faults, "Put that right, and run the update again."]))


def _plan_config(course: Course, origin: Origin) -> tuple[str | None, dict[str, list[Conflict]]]:
    """It is a program, so it is replaced whole, or else only gains the line that seals lessons."""
    theirs, ours = (
        (folder / CONFIG).read_text("utf-8-sig", "replace") for folder in (course.root, COURSE)
    )
    if theirs != ours and origin.gave_config(theirs):
        return ours, {}
    sealing = None if CONFIG_LINES.splitlines()[-1] in theirs else f"{theirs}\n{CONFIG_LINES}"
    if ours in (origin.config, theirs):
        return sealing, {}
    reason = "you and the new release have both changed it"
    return sealing, {CONFIG: [Conflict("the whole file", reason, theirs, ours)]}


def _apply(
    course: Course, origin: Origin, updates: list[UnitUpdate], config: str | None
) -> list[str]:
    faults = []
    if config:  # first, so that Formgrader never meets a readable lesson that it cannot seal
        write_whole(course.root / CONFIG, config)
    for one in updates:
        origin.note(one.unit, one.edition)
        if not one.edition:
            continue
        one.edition.keep(course.root, one.unit)
        if one.is_new:
            add_unit(course, one.unit, one.edition)
        if one.notes is not None:
            write_whole(course.root / "notes" / f"{one.unit}.md", one.notes)
        if one.before and one.notebook:
            record_update(course, one.before, one.notebook, one.edition.name)
            write_notebook(one.notebook, course.notebook("source", one.unit))
        try:
            load_assignment(course, one.unit, quietly=True)
        except UserError as fault:
            faults.append(f"release/{one.unit} could not be generated. {fault.message}")
    origin.write(course.root)
    return faults


def _report(
    course: Course,
    lines: list[str],
    conflicts: dict[str, list[Conflict]],
    folder: Path | None,
    has_faults: bool,
) -> None:
    for line in lines:
        click.echo(line)
    if number := sum(map(len, conflicts.values())):
        click.echo(f"\nYour version stays in {counted(number, 'place')}:")
        for file, found in conflicts.items():
            click.echo("\n".join(f"  {file}, {one.place}: {one.reason}." for one in found))
        click.echo()
    if folder:
        click.echo(f"The course is updated. What it held before is in {folder / 'backup.zip'}")
        click.echo("Students get the new lessons with your next `predprey handout`.")
    elif lines or conflicts:
        click.echo("This was a dry run, so nothing was changed.")
    elif not has_faults:
        click.echo("The course is up to date.")
    # Those of earlier runs too: one of them may have been killed before it could say so.
    for page in sorted(course.root.glob(f"{FOLDER}/*/{_CONFLICTS}")):
        click.echo(f"Conflicts to read, with our version beside yours: {page}")
