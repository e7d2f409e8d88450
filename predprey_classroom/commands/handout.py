"""`predprey handout`."""

from collections.abc import Sequence
from pathlib import Path

import click

from predprey_helpers.workspace import START_PAGE

from ..course import Course
from ..errors import UserError, coded, counted
from ..files import write_whole
from ..releasing.generate import (
    StraySolution,
    load_assignment,
    read_assignment,
    require_no_solution,
)
from ..releasing.handout import handout, inventory, is_handout
from ..releasing.proof import failing_cells
from ..reports.warnings import rubric_warnings
from ._printing import warn


def write_handout(course: Course, out: Path, units: Sequence[str]) -> None:
    if out.suffix.lower() != ".zip":
        raise UserError(f"Name the zip to write before any units, such as handout.zip, not {out}.")
    if out.exists() and not is_handout(out):
        raise UserError(f"{out} exists, and is not a handout. Choose another name.")
    named = set(map(course.find_unit, units))
    ready, faults, refused = [], {}, set(named)
    with course.sole_writer():  # the gradebook must know the cells that students get
        for unit in course.units():
            if named and unit not in {*named, START_PAGE}:
                continue
            try:
                assignment = read_assignment(course, unit)
                require_no_solution(course, assignment)
                if failing := failing_cells(course, assignment):
                    refused.add(unit)
                    raise UserError(
                        "\n  ".join(["It does not run with your own solutions:", *failing])
                    )
                ready.append(load_assignment(course, unit))
            except UserError as fault:
                faults[unit] = f"{unit} is held up. {fault.message}"
                # A unit in mid-edit is ordinary, but a stray solution is an error.
                refused |= {unit} if isinstance(fault, StraySolution) else set()
    if faults.keys() >= (named or set(course.units())):
        raise UserError(" ".join(faults.values()) or "The course has no units.")
    write_whole(out, handout(ready))
    click.echo(
        f"Wrote {counted(len(ready), 'notebook')} to {out}, with the helpers and the checks:"
    )
    click.echo("\n".join(f"  {line}" for one in ready for line in inventory(one)))
    warn(text for one in ready for text in rubric_warnings(one))
    warn(coded("held-up", text) for unit, text in faults.items() if unit not in refused)
    if errors := [text for unit, text in faults.items() if unit in refused]:
        raise UserError(" ".join(errors))
