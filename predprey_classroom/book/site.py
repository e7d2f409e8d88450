"""Gathers the pages, and has Jupyter Book build them with warnings as errors."""

import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
import jupytext

from predprey_helpers.workspace import START_PAGE

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError
from ..files import files_in, is_clutter, write_whole
from ..lessons import shipped_assignment
from ..releasing.generate import read_assignment
from ..releasing.handout import handout
from ..settings import Settings
from ..shipped import BOOK, COURSE, DOCS, units
from .asking import for_readers
from .course_map import Lesson, cards
from .finishing import finish
from .markup import Assets
from .outputs import outputs_of
from .page import LessonPage, Page
from .reference import reference
from .runtime import where_python_comes_from, write_runtime

_MARKER = ".predprey-book"
_FRONT_PAGE = """# {title}

You can do the exercises here in the page, where each has a check that you can run at once, or
[in notebooks on your own computer](start.md).

% lesson cards
"""


def build_book(
    out: Path, course: Course | None, solutions: bool, pyodide: Path | None = None
) -> None:
    holds_other_work = out.is_dir() and not all(is_clutter((p.name,)) for p in out.iterdir())
    if out.is_file() or (holds_other_work and not (out / _MARKER).exists()):
        raise UserError(f"{out} holds something other than a book. Choose a new or empty folder.")
    _require_the_extra()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "book")
        shutil.copytree(BOOK, folder, copy_function=shutil.copyfile)
        shutil.copytree(DOCS, folder / "manual", copy_function=shutil.copyfile)
        write_runtime(folder / "_extra" / "live", pyodide)
        notes = (course.root if course else COURSE) / "notes"
        all_units = _units(course)
        if course:
            _make_it_the_courses_own(folder, course)
        _write_pages(folder, all_units, notes, solutions, where_python_comes_from(pyodide))
        _run_jupyter_book(folder)
        finish(folder / "_build" / "html")
        _replace(out, folder / "_build" / "html")


def _require_the_extra() -> None:
    try:
        for distribution in ("jupyter-book", "ziamath"):
            importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError as missing:
        raise UserError(
            f"The book needs {missing.name}: install predprey with its `book` extra."
        ) from None


def _units(course: Course | None) -> list[Assignment]:
    if course:
        return [read_assignment(course, unit) for unit in course.units()]
    return [shipped_assignment(unit) for unit in units()]


def _make_it_the_courses_own(folder: Path, course: Course) -> None:
    """Our front page and our paths through the units are true only of our whole course."""
    title = course.settings.title
    is_ours = title == Settings.title and {*course.units(), START_PAGE} == set(units())
    settings = (folder / "_config.yml").read_text(encoding="utf-8").partition("\n")[2]
    if not is_ours:
        write_whole(
            folder / "_config.yml", f"title: {json.dumps(title, ensure_ascii=False)}\n{settings}"
        )
        write_whole(folder / "index.md", _FRONT_PAGE.format(title=title))
        write_whole(folder / "map.md", "# Map of the course\n\n% lesson cards\n")
    for name, path in files_in(course.root / "book").items():
        write_whole(folder / name, path.read_bytes())


def _write_pages(
    folder: Path, all_units: list[Assignment], notes_folder: Path, solutions: bool, python_note: str
) -> None:
    assets = folder / "_extra" / "assets"

    def write_lesson(unit: Assignment) -> Lesson:
        outputs, fresh = outputs_of(unit.unit, for_readers(unit.source), unit.grading_files)
        click.echo(f"{unit.unit}: {'ran' if fresh else 'unchanged'}")
        page = LessonPage(Assets(assets, unit.unit, "../"), unit, solutions)
        heading, _, body = page.whole(outputs, python_note).partition("\n")
        path = notes_folder / f"{unit.unit}.md"
        notes = path.read_text(encoding="utf-8") if solutions and path.is_file() else ""
        notes = re.sub(r"^#", "##", notes, flags=re.M)
        text = "\n\n".join([heading, body, notes])
        write_whole(folder / "lessons" / f"{unit.unit}.md", text)
        facts = unit.source.metadata.get("lesson", {})
        return Lesson(unit.unit, heading.lstrip("# "), facts, page.figures.pictures)

    taught = [unit for unit in all_units if unit.unit != START_PAGE]
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        lessons = list(pool.map(write_lesson, taught))
    write_whole(assets / "predprey-course.zip", handout(all_units))
    for path in folder.glob("*.md"):
        text = path.read_text(encoding="utf-8")
        if "{code-cell}" in text:
            notebook = jupytext.reads(text, fmt="md:myst")
            outputs, _ = outputs_of(path.stem, notebook, {})
            text = Page(Assets(assets, path.stem, "")).text(notebook.cells, outputs)
        text = text.replace("% lesson cards", cards(lessons)).replace("% reference", reference())
        write_whole(path, text)
    contents = (folder / "_toc.yml").read_text(encoding="utf-8")
    chapters = json.dumps([{"file": f"lessons/{lesson.unit}"} for lesson in lessons])
    write_whole(
        folder / "_toc.yml", contents.replace("chapters: [] # lessons", f"chapters: {chapters}")
    )
    if solutions:
        settings = (folder / "_config.yml").read_text(encoding="utf-8")
        banner = "announcement: The instructor's edition, with solutions. Keep it from students."
        write_whole(folder / "_config.yml", settings.replace('announcement: ""', banner))


def _run_jupyter_book(folder: Path) -> None:
    start = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-P", "-c", start, "build", "-W", "--keep-going", "-q", str(folder)]
    result = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if result.returncode:
        lines = (
            re.sub(r"\x1b\[[\d;]*m", "", result.stderr)
            .replace(f"{folder}{os.sep}", "")
            .splitlines()
        )
        problems = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)] or lines[
            -3:
        ]
        raise UserError("Jupyter Book stopped: " + "\n".join(problems[:10]))


def _replace(out: Path, site: Path) -> None:
    """Nothing of an earlier edition may stay, since it could hold solutions."""
    out.mkdir(parents=True, exist_ok=True)
    (out / _MARKER).write_text("`predprey book` replaces all of this folder.\n", encoding="utf-8")
    for old in out.iterdir():
        if old.name not in (_MARKER, ".git", "CNAME"):
            shutil.rmtree(old) if old.is_dir() and not old.is_symlink() else old.unlink()
    shutil.copytree(site, out, dirs_exist_ok=True)
    (out / ".nojekyll").touch()  # or GitHub Pages drops the folders that begin with _
