"""`predprey update`, on courses of this release and of release 0.1."""

import copy
import itertools
import os
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from classes import FULL, SOURCE, changed, inserted, outcomes, stripped, without, work, write_files
from desk import Desk
from markers import change, entries, save
from notebooks import answer_cells, cell_named, marks, typed_in
from predprey_classroom.course import Course
from predprey_classroom.lessons import student_notebook, write_notebook
from predprey_classroom.marking.unit import UnitMarking
from predprey_classroom.new_course import create_course
from predprey_classroom.releasing.generate import load_assignment, read_assignment
from predprey_classroom.rubrics.rubric import Item, Rubric, put_rubric
from predprey_classroom.shipped import units
from predprey_classroom.updating.origin import Edition
from releases import cell_with, install, rewritten, snapshot

NOTES = "# Notes\n\nTake a vote first.\n\nIt takes an hour.\n"
FIRST = Edition(SOURCE, NOTES)
SECOND = Edition(rewritten(SOURCE)[0], NOTES.replace("an hour", "two hours") + "\nBreak here.\n")
OTHER = Edition(v4.new_notebook(cells=[v4.new_markdown_cell("# Other")]), "On the other.\n")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    install(monkeypatch, mini=FIRST, dropped=OTHER)
    return Desk(create_course(tmp_path / "course").root)


@pytest.fixture
def edited(desk, monkeypatch):
    """A course with edits of each kind, and a later release."""
    source = inserted(desk.source(), "setup", v4.new_markdown_cell("My own cell."))
    cell_with(source, "plot_text").source = "Draw a red line."
    marks(cell_named(source, "why")).points = 7
    desk.edit(source)
    shutil.rmtree(desk.root / "source" / "dropped")
    mine = {"source/mini/own_checks.py": "# mine", "notes/mini.md": NOTES.replace("first", "last")}
    write_files(
        desk.root, mine | {"source/taken/taken.ipynb": SOURCE, "source/own/own.ipynb": SOURCE}
    )
    install(monkeypatch, mini=SECOND, dropped=SECOND, taken=OTHER, fresh=OTHER)
    return desk


def texts(notebook):
    return [cell.source for cell in notebook.cells]


def conflicts(root):
    return "".join(page.read_text("utf-8") for page in root.glob("updates/*/conflicts.md"))


def test_edits_stay_and_the_rest_is_updated(edited):
    root, before = edited.root, snapshot(edited.root)
    told = edited.run("update", "--dry-run")
    assert snapshot(root) == before
    printed = edited.run("update")
    assert printed.startswith(told.partition("This was a dry run")[0]) and "2 places" in told
    ours = rewritten(SOURCE)[1]["plot_text"].source
    wanted = ["Draw a red line." if text == ours else text for text in texts(SECOND.notebook)]
    wanted.insert(wanted.index("import numpy as np") + 1, "My own cell.")
    assert texts(edited.source()) == wanted
    assert marks(cell_named(edited.source(), "why")).points == 7
    assert "Draw a red line." in conflicts(root) and ours in conflicts(root)
    after = snapshot(root)
    assert after["notes/mini.md"].decode() == SECOND.notes.replace("first", "last")
    assert b"Corrected." in after["release/mini/mini.ipynb"]
    assert Course(root).units() == ["fresh", "mini", "own", "taken"]
    assert {"release/fresh/fresh.ipynb", "notes/fresh.md"} <= after.keys()
    for name in ("mini/own_checks.py", "taken/taken.ipynb", "own/own.ipynb"):
        assert after[f"source/{name}"] == before[f"source/{name}"]

    assert "up to date" in edited.run("update") and snapshot(root) == after
    with zipfile.ZipFile(*root.glob("updates/*/backup.zip")) as backup:
        backup.extractall(root)
    assert before.items() <= snapshot(root).items()
    edited.run("update")
    assert texts(edited.source()) == wanted


def test_a_third_release_is_merged_against_the_second(edited, monkeypatch):
    edited.run("update")
    shutil.rmtree(edited.root / "updates")
    shutil.rmtree(edited.root / "source" / "fresh")
    third = copy.deepcopy(SECOND.notebook)
    third.cells[-2].source += " And again."
    install(monkeypatch, mini=Edition(third, SECOND.notes), taken=OTHER, fresh=SECOND)
    before = texts(edited.source())
    assert "mini: 1 cell changed." in edited.run("update") and not conflicts(edited.root)
    assert texts(edited.source()) == [*before[:-2], third.cells[-2].source, before[-1]]
    assert "fresh" not in Course(edited.root).units()


@pytest.mark.slow
def test_a_run_that_dies_at_any_write_is_finished_by_the_next(edited, tmp_path, monkeypatch):
    class Killed(BaseException):
        pass

    def replace(*paths, real=os.replace):
        if next(writes) == last:
            raise Killed
        real(*paths)

    start = shutil.copytree(edited.root, tmp_path / "start")
    edited.run("update")
    wanted = snapshot(edited.root, "updates", "gradebook.db")
    monkeypatch.setattr(os, "replace", replace)
    for last in itertools.count():
        writes, desk = itertools.count(), Desk(shutil.copytree(start, tmp_path / f"killed{last}"))
        try:
            desk.run("update")
            break
        except Killed:
            assert "conflicts.md" in desk.run("update")
        assert snapshot(desk.root, "updates", "gradebook.db") == wanted
        assert "Draw a red line." in conflicts(desk.root)
    assert last > 10


def test_a_name_that_a_conflict_leaves_undefined_is_pointed_out(desk, monkeypatch):
    desk.edit(changed(desk.source(), "setup", "import numpy as np\nimport os"))
    ours = changed(copy.deepcopy(SOURCE), "setup", "import numpy as np\nfrom math import tau")
    install(monkeypatch, mini=Edition(inserted(ours, "why", "print(tau)"), NOTES))
    assert "now uses tau, which no cell defines" in desk.run("update")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"predprey.toml": "format = 2"}, "from a later release: upgrade predprey"),
        ({"origin/index.json": {"version": "99.0"}}, "lessons of release 99.0"),
        ({"origin/index.json": "{"}, "index.json is damaged"),
    ],
)
def test_a_course_from_a_later_release_is_refused(edited, files, cause):
    before = snapshot(write_files(edited.root, files))
    assert cause in edited.run("update", fails=True) and snapshot(edited.root) == before


@pytest.mark.parametrize("damaged", ["source/mini/mini.ipynb", f"origin/mini/{FIRST.name}.json"])
def test_a_damaged_unit_waits_while_the_others_are_updated(edited, damaged):
    sound = (edited.root / damaged).read_bytes()
    write_files(edited.root, {damaged: "{"})
    assert "mini was left as it is" in edited.run("update", fails=True)
    assert "fresh" in Course(edited.root).units()
    write_files(edited.root, {damaged: sound})
    edited.run("update")
    assert {"My own cell.", SECOND.notebook.cells[-2].source} <= set(texts(edited.source()))


def first_release(folder):
    with zipfile.ZipFile(Path(__file__).parents[2] / "data" / "course_format_1.zip") as archive:
        archive.extractall(folder)
    return folder / "course"


def tick(desk, cell, *items):
    """For every answer that is not blank."""
    marking = UnitMarking(Course(desk.root), desk.unit)
    for entry in entries(marking, cell).values():
        assert entry["untouched"] or not save(marking, change(entry, list(items)))


@pytest.mark.slow
def test_older_work_is_graded_as_before_and_later_edits_still_reach_it(tmp_path, monkeypatch):
    def release(setup, points):
        notebook = changed(copy.deepcopy(SOURCE), "setup", f"import numpy as np\n{setup}")
        put_rubric(cell_named(notebook, "why"), Rubric((Item("two", points, "Two points."),)))
        return notebook

    first, second = release("one = 1", 4), rewritten(release("one = 2", 1))[0]
    cell_named(second, "jacobian_check").source += "\nassert one == 2"
    install(monkeypatch, mini=Edition(first, NOTES))
    desk = Desk(create_course(tmp_path / "course").root)
    old = changed(work(manual=True), "setup", cell_named(first, "setup").source)
    cell_named(old, "fixed_point").source += "\nfixed_point = [None, fixed_point, None][one]"
    desk.grade({"old.ipynb": old, "bare.ipynb": stripped(old)})
    tick(desk, "why", "two")
    desk.mark("old", "plot_line", 2)
    assert desk.totals() == {"old": f"{FULL + 6}", "bare": f"{FULL + 4}"}
    before = desk.grades()

    install(monkeypatch, mini=Edition(second, NOTES))
    assert "its rubric has given marks" in desk.run("update")
    new = typed_in(student_notebook(second), second, answer_cells(second))
    desk.grade({"new.ipynb": new})
    assert outcomes(desk.root)["new"] == ("graded", FULL)
    assert before.items() <= desk.grades().items() and list(desk.changes()) == ["new"]

    source = desk.source()
    cell_named(source, "small_orbit_period_check").source = "assert False"
    desk.edit(source)
    assert desk.totals()["old"] == f"{FULL + 2}"


@pytest.mark.slow
def test_a_course_of_release_0_1_keeps_its_edits_and_marks_and_gets_the_corrections(
    tmp_path, monkeypatch
):
    desk, unit = Desk(first_release(tmp_path), "01_euler"), "01_euler"
    course, source = Course(desk.root), desk.source()
    source.cells[0].source += "\n\nDue on Friday."
    desk.edit(inserted(source, "rates_of_change_check", v4.new_markdown_cell("Ask for help now.")))
    notes = course.notes(unit).replace("| 1: both species", "| Be kind. 1: both species")
    write_files(desk.root, {"notes/01_euler.md": notes + "\nBook the room.\n"})
    second = course.notebook("source", "02_fixed_points")
    write_notebook(without(nbformat.read(second, 4), "jacobian", "jacobian_check"), second)
    shutil.rmtree(desk.root / "source" / "03_poisson")
    desk.grade()
    tick(desk, "questions_cycle", "item1", "item3")
    totals, before = desk.totals(), desk.grades()

    today = {name: Edition.installed(name) for name in (unit, "02_fixed_points", "03_poisson")}
    later = {name: Edition(rewritten(one.notebook)[0], one.notes) for name, one in today.items()}
    install(monkeypatch, **later, **{"99_new": OTHER})
    desk.run("update")

    found, assignment = texts(desk.source()), read_assignment(course, unit)
    assert source.cells[0].source in found and "Ask for help now." in found
    assert "answer=" in "".join(found) and 'sealed="' not in "".join(found)
    page = conflicts(desk.root)
    withheld = [c.source for c in later[unit].notebook.cells if c.source not in found]
    assert len(withheld) == 3 and all(text in page for text in withheld)
    assert assignment.rubrics["plot_cycle"].note == "Be kind."
    assert "Book the room." in course.notes(unit) and "Be kind." in course.notes(unit)
    assert "jacobian" not in read_assignment(course, "02_fixed_points").cells
    assert "03_poisson" not in course.units() and "99_new" in course.units()
    assert "formgrader.Seal" in (desk.root / "nbgrader_config.py").read_text("utf-8")
    assert desk.totals() == totals and desk.grades() == before
    assert "See me." in desk.page("generated_b")


@pytest.mark.slow
def test_an_unedited_course_of_release_0_1_ends_as_a_new_one(tmp_path):
    desk, course = Desk(root := first_release(tmp_path)), Course(root)
    for unit in course.units():  # as any command does, and it may rebuild the notes
        load_assignment(course, unit)
    desk.run("update")
    assert not conflicts(root)
    for unit in units():
        ours = Edition.installed(unit)
        assert nbformat.read(course.notebook("source", unit), 4).cells == ours.notebook.cells
        assert course.notes(unit).split() == ours.notes.split()


@pytest.mark.slow
def test_sealed_course_becomes_readable_and_keeps_its_edits_and_marks(
    tmp_path, monkeypatch, desk_at
):
    with zipfile.ZipFile(Path(__file__).parents[2] / "data" / "course_marked_by_rubric.zip") as zip:
        zip.extractall(tmp_path)
    marked, desk = desk_at(tmp_path / "course"), desk_at(tmp_path / "course", "00_start")
    source, totals = desk.source(), marked.totals()
    posed = next(cell for cell in source.cells if cell.source.startswith(("**Quiz", "**Predict")))
    posed.source = posed.source.replace(".** ", ".** Think of Tuesday's lecture. ", 1)
    desk.edit(source)
    config = desk.root / "nbgrader_config.py"
    config.write_text(config.read_text("utf-8") + "c.Execute.timeout = 99\n", "utf-8")
    before = texts(read_assignment(Course(desk.root), "00_start").release)

    install(monkeypatch, **{"00_start": Edition.installed("00_start")})
    desk.run("update")
    found = "".join(texts(desk.source()))
    assert 'sealed="' not in found and "question=\"Think of Tuesday's lecture. " in found
    assert "source/" not in conflicts(desk.root)
    after = texts(read_assignment(Course(desk.root), "00_start").release)
    assert posed.source in after and len(after) == len(before)
    assert "timeout = 99" in config.read_text("utf-8") and "Seal" in config.read_text("utf-8")
    assert marked.totals() == totals and "Count the points." in marked.page("generated_a")
