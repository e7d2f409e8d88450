"""Lines that more than one command prints."""

from collections.abc import Iterable, Sequence

import click

from ..course import Course
from ..errors import counted, some
from ..reports.publish import CHANGES, Published
from ..reports.tables import number


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def tell_changes(course: Course, published: Published) -> None:
    if changes := published.changes:
        moves = [
            f"{one.student} ({number(one.before) or 'none'} to {number(one.after) or 'none'})"
            for one in changes
        ]
        path = course.results(published.assignment.unit) / CHANGES
        click.echo(f"{counted(len(changes), 'total')} changed: {some(moves, 5)}. See {path}")


def tell_removed(files: Sequence[str]) -> None:
    if files:
        click.echo(f"Removed {' and '.join(files)}, which held earlier totals.")
