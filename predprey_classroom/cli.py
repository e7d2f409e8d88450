"""The `predprey` command line. Each command imports its own work, so that `--help` is quick."""

import atexit
import dataclasses
import gc
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from .errors import UserError

_PATH = click.Path(path_type=Path)
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_POSITIVE = click.FloatRange(min=0, min_open=True, max=1e9)


def _speak_utf8() -> None:
    """Students' names become folders, which must not depend on this terminal's locale."""
    if sys.getfilesystemencoding() != "utf-8" and os.environ.get("PYTHONUTF8") != "1":
        os.environ["PYTHONUTF8"] = "1"
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


class _Group(click.Group):
    def main(self, args: Any = None, *more: Any, **options: Any) -> Any:
        if args is None:
            _speak_utf8()
            gc.set_threshold(100_000)  # or a quarter of the start goes to looking for garbage
            atexit.register(gc.freeze)  # nor is it worth collecting on the way out
        return super().main(args, *more, **options)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except click.UsageError as error:  # one line, in place of the whole usage
            raise UserError(f"{error.format_message()} See --help.") from None
        except OSError as error:
            raise UserError(str(error)) from None


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="predprey")
def main() -> None:
    """A Jupyter course on predator-prey modelling.

    Students need only `lab` and `check`. Instructors begin with `demo` or `init`.
    """
    # jsonschema takes two seconds to import this optional grammar, which notebooks never use.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
def lab(words: tuple[str, ...]) -> None:
    """Open the course in JupyterLab.

    Puts the student notebooks in DIR (default: my_work), and never overwrites one. If DIR is a
    course made by `init`, opens it with Formgrader ready, under the Nbgrader menu. Options such as
    --no-browser and --port=8899 go to JupyterLab.
    """
    from predprey_helpers.lab import open_lab
    from predprey_helpers.workspace import place_notebooks

    from .shipped import COURSE

    named = bool(words) and not words[0].startswith("-")
    folder = Path(words[0] if named else "my_work")
    is_course = (folder / "nbgrader_config.py").is_file()
    if not is_course and (placed := place_notebooks(COURSE / "release", folder)):
        click.echo(f"Put {placed} notebooks in {folder}.")
    raise SystemExit(open_lab(folder.resolve(), words[named:], "release/" * is_course))


@main.command()
@click.argument("notebook", type=_PATH)
@click.pass_context
def check(context: click.Context, notebook: Path) -> None:
    """Run a saved NOTEBOOK afresh, and show the points so far.

    NOTEBOOK is a path, or a unit such as 3 or 03_poisson, which is looked for below this folder.
    """
    from autograder_tests.notebook_check import check_notebook

    context.invoke(check_notebook, path=notebook)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--from", "old", type=_PATH, metavar="OLD", help="Begin next year's course from OLD.")
def init(folder: Path, old: Path | None) -> None:
    """Make an nbgrader course in the new folder DIR.

    It holds the model solutions and a secret seed, so keep it from students. With --from, it has
    the lessons, notes, checks and settings of OLD, a new seed, and no students, work or dates.
    """
    from .course import Course
    from .new_course import create_course
    from .next_year import copy_course

    course, warnings = copy_course(Course(old), folder) if old else (create_course(folder), [])
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Made a course of {len(course.units())} notebooks in {folder}.")
    click.echo(f"Edit them in source/, and read notes/. Open it with: predprey lab {folder}")
    if old:
        click.echo(f"To bring in this release's lessons, run: predprey update {folder}")


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("text", type=_FILE, metavar="UNIT.md")
def add(folder: Path, text: Path) -> None:
    """Add a unit that you wrote as a text file.

    UNIT.md is in MyST, as the manual's page “A unit of your own” shows. It becomes the notebook
    DIR/source/UNIT/UNIT.ipynb. Run this again after each edit of the text.
    """
    from .course import Course
    from .new_course import add_text_unit

    click.echo(f"Wrote {add_text_unit(Course(folder), text)}")


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--dry-run", is_flag=True, help="Only say what would change.")
def update(folder: Path, dry_run: bool) -> None:
    """Bring the course in DIR up to this release.

    Your edits stay, the cells that you have not touched are updated, and new units arrive. Where
    both have changed a cell, yours stays, and ours is listed beside it. That list and a backup go
    to DIR/updates. Work on an older handout is still graded with the lesson that it came from.
    """
    from .commands.update import update_course
    from .course import Course

    update_course(Course(folder), dry_run)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("out", type=_PATH, metavar="OUT.zip")
@click.argument("units", nargs=-1)
def handout(folder: Path, out: Path, units: tuple[str, ...]) -> None:
    """Zip up what students get, from the course in DIR.

    It holds the start page and the UNITS, or all of them, with no solutions and nothing that is
    private. What it holds, and what was held back, is listed.
    """
    from .commands.handout import write_handout
    from .course import Course

    write_handout(Course(folder), out, units)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("unit")
@click.argument("submissions", type=_PATH, required=False)
@click.option(
    "--roster", type=_FILE, help="The class list, as CSV, Excel or OpenDocument. It is remembered."
)
@click.option("--layout", help="The LMS that SUBMISSIONS came from, or `folder`, if it is misread.")
@click.option(
    "--jobs", type=click.IntRange(min=1), help="Notebooks at once. Default: one for each core."
)
@click.option("--force", is_flag=True, help="Grade unchanged work again too.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the notebooks on this Dask cluster.")
@click.option("--check-seconds", type=_POSITIVE, help="The time limit of one check.")
@click.option("--cell-seconds", type=_POSITIVE, help="The time limit of any other cell.")
@click.option("--memory-mb", type=_POSITIVE, help="The memory limit of one student.")
def grade(
    folder: Path,
    unit: str,
    submissions: Path | None,
    roster: Path | None,
    layout: str | None,
    jobs: int | None,
    force: bool,
    scheduler: str | None,
    **changed_limits: float | None,
) -> None:
    """Grade a UNIT of the course in DIR.

    SUBMISSIONS is a zip from Canvas, Moodle, Blackboard, Brightspace or Gradescope, or a folder of
    <student>.ipynb or <student>/<any>.ipynb. It is copied into DIR/submitted, and never changed.
    Without it, DIR/submitted is graded. A second run redoes only what has changed, and keeps manual
    marks. The results go to DIR/results/UNIT. All the limits are in DIR/predprey.toml.
    """
    from .commands.grade import grade_unit
    from .course import Course
    from .grading.batch import Options

    course = Course(folder)
    changes = {name: value for name, value in changed_limits.items() if value}
    limits = dataclasses.replace(course.settings.limits, **changes)
    options = Options(limits, jobs, scheduler, force, (submissions,) if submissions else ())
    grade_unit(course, course.find_unit(unit), submissions, roster, options, layout or "")


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("unit")
@click.argument("files", type=_FILE, nargs=-1, metavar="[FILE...]")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@click.option("--port", type=click.IntRange(0, 65535), help="Default: any that is free.")
@click.option("--ip", default="127.0.0.1", help="Where to listen. Default: this machine only.")
@click.option("--split", metavar="ANN,BO", help="Write a file for each of these markers.")
@click.option(
    "--by",
    type=click.Choice(["question", "section"]),
    help="How --split shares the answers out. Default: by question.",
)
@click.option("--merge", is_flag=True, help="Take in the FILEs that those markers saved.")
def mark(
    folder: Path,
    unit: str,
    files: tuple[Path, ...],
    no_browser: bool,
    port: int | None,
    ip: str,
    split: str | None,
    by: str | None,
    merge: bool,
) -> None:
    """Mark a UNIT's plots and written answers in the browser.

    It shows one question at a time, across the class. Marks go straight into the gradebook, so
    several people can mark at once, and `grade` can run meanwhile.

    With --split, each marker gets their share as one file in DIR/results/UNIT/packs, which needs
    only a browser. To choose the shares, name questions or sections, as in ANN=A+B,BO=C.
    """
    from .commands.mark import mark_unit, merge_marks, split_unit
    from .course import Course

    if merge != bool(files):
        raise UserError("--merge and the files that markers saved go together: --merge FILE...")
    if by and split is None:
        raise UserError("--by says how --split shares the answers out, so give --split ANN,BO too.")
    course = Course(folder)
    unit = course.find_unit(unit)
    if merge:
        merge_marks(course, unit, files)
    if split is not None:
        split_unit(course, unit, split, by == "section")
    elif not merge:
        mark_unit(course, unit, ip, port, not no_browser)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("unit")
@click.argument("student")
@click.argument("points", type=click.FloatRange(min=0, max=1e9))
@click.option("--question", default="", metavar="ID", help="A grade id, as in questions.csv.")
@click.option("--reason", default="", help="For the student. Work that was scored needs one.")
def give(folder: Path, unit: str, student: str, points: float, question: str, reason: str) -> None:
    """Override one score of a STUDENT, or give a total by hand.

    Without --question, POINTS is the unit's total, also for work that is missing or cannot be run.
    It holds until the student's files change, and any late penalty is taken off it.
    """
    from .commands.give import give
    from .course import Course

    course = Course(folder)
    give(course, course.find_unit(unit), student, points, question, reason)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("unit")
@click.argument("lms_file", type=_FILE, required=False)
@click.option("--column", help="The column of LMS_FILE that takes the grades, if it is not plain.")
@click.option("--out-of", type=_POSITIVE, help="That column's maximum, if LMS_FILE gives none.")
@click.option("--out", "-o", type=_PATH, help="Default: DIR/results/UNIT/upload.csv.")
@click.option("--missing-as-zero", is_flag=True, help="Give 0 where nothing was handed in.")
def export(
    folder: Path,
    unit: str,
    lms_file: Path | None,
    column: str | None,
    out_of: float | None,
    out: Path | None,
    missing_as_zero: bool,
) -> None:
    """Write a UNIT's grades and feedback for upload to an LMS.

    LMS_FILE is the gradebook of Canvas, Blackboard or Brightspace, or Moodle's grading worksheet,
    as you downloaded it. A copy of it is filled in. Without it, a plain CSV is written. The
    feedback goes to DIR/results/UNIT/feedback.zip. Whatever has changed since `grade` ran is graded
    again first. UNIT+UNIT sums several units into one column.
    """
    from .commands.export import export_units
    from .course import Course

    course = Course(folder)
    names = [unit] if unit in course.units() else unit.split("+")
    units = [course.find_unit(name.strip()) for name in names]
    export_units(course, units, lms_file, column, out_of, out, missing_as_zero)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("unit")
@click.option("--reopen", is_flag=True, help="Let the unit be graded and marked again.")
def close(folder: Path, unit: str, reopen: bool) -> None:
    """Freeze a finished UNIT.

    Only `give` then moves its totals, whatever is edited or upgraded. `export` and `totals` go on
    working, and do not grade it again.
    """
    from .commands.export import close_unit
    from .course import Course

    course = Course(folder)
    close_unit(course, course.find_unit(unit), reopen)


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
def totals(folder: Path) -> None:
    """Sum the term, in DIR/results/totals.csv.

    It has a row for each student, a column for each graded unit, and their sum. Whatever has
    changed in an open unit is graded again first. Students who are falling behind are listed.
    """
    from .commands.export import write_totals
    from .course import Course

    write_totals(Course(folder))


@main.command()
@click.argument("out", type=_PATH)
@click.option("--course", "folder", type=_PATH, metavar="DIR", help="Build this edited course.")
@click.option("--solutions", is_flag=True, help="The instructor's edition, with answers and notes.")
@click.option(
    "--pyodide",
    type=_PATH,
    metavar="DIR",
    help="A Pyodide distribution. With it, the site serves Python to its readers itself.",
)
def book(out: Path, folder: Path | None, solutions: bool, pyodide: Path | None) -> None:
    """Build the course as a website, at OUT/index.html.

    It needs no network. A later build replaces OUT, and runs only the lessons whose code changed.
    """
    from .book.site import build_book
    from .course import Course

    build_book(out, Course(folder) if folder else None, solutions, pyodide)
    click.echo(f"The book is at {out / 'index.html'}")


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
def demo(folder: Path) -> None:
    """Make a course in DIR, and grade a generated sample class."""
    from .commands.grade import grade_unit
    from .demo import UNIT, create_demo
    from .grading.batch import Options

    course, submissions, roster = create_demo(folder)
    click.echo(f"Made a course, and a generated class in {submissions}.")
    grade_unit(course, UNIT, submissions, roster, Options(course.settings.limits))
