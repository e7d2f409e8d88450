"""What the instructor should know about a unit's results before trusting them."""

from collections.abc import Callable, Iterator, Sequence

from ..assignment import Assignment
from ..course import Course
from ..errors import coded, counted, some
from ..grading.model_run import read_model_run
from ..intake.receipts import unmatched_files
from ..people.roster import saved_roster
from ..running.sandbox import sandbox_problem
from ..totals.student_row import StudentRow


def warnings_about(
    course: Course,
    assignment: Assignment,
    everyone: Sequence[StudentRow],
    dropped: Sequence[StudentRow],
) -> Iterator[str]:
    unit = assignment.unit
    yield from read_model_run(course, unit).faults
    yield from rubric_warnings(assignment)
    yield from (
        coded("not-released", f"release/{unit} was not generated again. {one}")
        for one in assignment.faults
    )
    if any(not one.result.record.sandboxed for one in everyone):
        yield coded(
            "no-sandbox",
            f"Students' code ran without a sandbox ({sandbox_problem() or 'no bubblewrap'}). "
            "The limits held, but it could read your files and reach the network.",
        )
    if files := unmatched_files(course, unit):
        yield coded("unmatched-files", f"Files that matched nobody: {some(files)}.")
    if withdrawn := [one.label for one in everyone if one.withdrawn]:
        yield coded(
            "withdrawn",
            f"Deleted from submitted/, so the grade is withdrawn: {some(withdrawn, 50)}.",
        )
    yield from _about_owners(course, everyone)
    yield from _about_settings(course, unit, everyone, dropped)


def rubric_warnings(assignment: Assignment) -> Iterator[str]:
    for name, rubric in assignment.rubrics.items():
        if rubric.items and rubric.total != (most := assignment.points[name]):
            effect = "ticks cannot earn them all" if rubric.total < most else "a score stops there"
            yield coded(
                "rubric-sum",
                f"The rubric of {name} in source/{assignment.unit} adds up to "
                f"{rubric.total:g}, but the cell is worth {most:g} points, so {effect}.",
            )


def unfinished(everyone: Sequence[StudentRow], missing_as_zero: bool = False) -> list[str]:
    """For grades that are about to leave."""
    groups: list[tuple[str, str, Callable[[StudentRow], object]]] = [
        ("unmarked", "Work is still unmarked, and counts as 0, for", lambda o: o.result.unmarked),
        (
            "flagged",
            "Counted, but still flagged for review",
            lambda o: o.reasons and o.total is not None,
        ),
        ("contested", "No grade, since two pieces of work are theirs", lambda o: o.is_contested),
        (
            "unscored",
            "No grade, since nothing could be scored",
            lambda o: not o.is_missing and o.result.total is None,
        ),
        (
            "missing",
            "No grade, since nothing was handed in",
            lambda o: o.is_missing and not missing_as_zero,
        ),
    ]
    return [
        coded(code, f"{text}: {some(students)}.")
        for code, text, test in groups
        if (students := sorted({one.label for one in everyone if test(one)}))
    ]


def _about_owners(course: Course, everyone: Sequence[StudentRow]) -> Iterator[str]:
    owners = [(one, one.owner) for one in everyone if one.owner]
    strangers = [
        f"{one.label} [{owner.doubt}]" if owner.doubt else one.label
        for one, owner in owners
        if not owner.listed
    ]
    if strangers and saved_roster(course):
        yield coded("not-on-roster", f"Graded, but not on the roster: {some(strangers)}.")
    named = [
        f"{o.named.label} -> {o.listed.label}" for _, o in owners if o.listed and o.by == "name"
    ]
    if named:
        yield coded(
            "matched-by-name",
            f"Matched to the roster by name alone: {some(named)}. grades.csv notes each.",
        )
    if shared := [
        f"{owner.named.label} -> {one.label}" for one, owner in owners if owner.by == "share"
    ]:
        yield coded(
            "shared-with-group",
            f"Shared with the rest of their group on the roster: {some(shared)}. If this unit "
            "is individual work, set `groups = false` for it in predprey.toml.",
        )


def _about_settings(
    course: Course, unit: str, everyone: Sequence[StudentRow], dropped: Sequence[StudentRow]
) -> Iterator[str]:
    settings = course.unit_settings(unit)
    untimed = [
        one
        for one in everyone
        if one.handed_in and not (one.result.has_time or one.result.is_missing)
    ]
    if untimed and course.settings.late.percent_per_day and settings.due:
        late = [one.label for one in untimed if one.result.late_by_unknown_time]
        which = f"Of those, the LMS calls these late: {some(late, 50)}. " if late else ""
        yield coded(
            "no-time",
            "No late penalty can apply without a time of handing in, and there is none for "
            f"{counted(len(untimed), 'student')}. {which}Give times "
            "under `handed_in` in predprey.toml, or leave lateness to the LMS.",
        )
    if not settings.due and any(one.result.late_share for one in everyone):
        yield coded(
            "due-in-gradebook",
            f"predprey.toml gives {unit} no due date, so the late penalties come from the one "
            "in the gradebook. You can change or clear it in Formgrader, under Manage "
            "Assignments.",
        )
    named = [*settings.extensions, *settings.handed_in]
    known = [*everyone, *dropped]
    if unknown := [key for key in named if not any(one.answers_to(key) for one in known)]:
        yield coded(
            "date-for-nobody",
            f"predprey.toml gives dates for nobody who is known in {unit}: {some(unknown)}. "
            "Use the ids in grades.csv, or give `grade` a --roster that has yours.",
        )
    for key in dict.fromkeys(named):
        fitting = {one.work: one.label for one in everyone if one.handed_in and one.answers_to(key)}
        if len(fitting) > 1:
            yield coded(
                "date-for-several",
                f"The date for {key!r} in predprey.toml fits several students, and each was "
                f"given it: {some(list(fitting.values()))}. Use an id or email that only one "
                "of them has.",
            )
    if settings.owners and not any(one.owner and one.owner.by == "setting" for one in known):
        yield coded(
            "owner-for-nobody",
            f"The `owners` in predprey.toml fit no work in {unit}: {some(list(settings.owners))}.",
        )
    units = {name.casefold() for name in course.units()}
    if unknown := [name for name in course.settings.units if name.casefold() not in units]:
        yield coded(
            "date-for-no-unit",
            f"predprey.toml gives dates for units that the course lacks: {some(unknown)}.",
        )
