"""Grading and marking once a lesson has ungraded cells, or has changed since its handout."""

import copy
import zipfile
from pathlib import Path

import nbformat
import pytest

from classes import BLANK, FULL, as_bytes, changed, inserted, outcomes, stripped, work
from desk import Desk
from notebooks import (
    answer_cells,
    cell_named,
    check_cells,
    manual_cells,
    marks,
    typed_in,
)
from predprey_classroom.course import Course
from predprey_classroom.lessons import instructor_notebook, shipped_assignment, student_notebook
from predprey_classroom.marking.unit import UnitMarking
from predprey_classroom.new_course import create_course
from predprey_classroom.repair import repair
from predprey_classroom.repair.reading import read_notebook
from predprey_classroom.running.leaving_out import display_cells, left_out, names_in
from predprey_classroom.shipped import units
from sampling import EVERY_UNIT

RELEASED = [unit for unit in units() if unit < "13"]
REGRADED = RELEASED if EVERY_UNIT else ["01_euler"]


def first_release(unit):
    """The instructor's notebook of release 0.1, and a student's with every answer right."""
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "course_format_1.zip") as archive:
        source, blank = (
            nbformat.reads(archive.read(f"course/{step}/{unit}/{unit}.ipynb").decode(), 4)
            for step in ("source", "release")
        )
    return source, typed_in(blank, source, answer_cells(source) + manual_cells(source))


def bound(cells):
    code = (cell.source for cell in cells if cell.cell_type == "code")
    return {name for source in code for name in names_in(source).sets}


@pytest.mark.parametrize("unit", RELEASED)
def test_work_on_the_first_release_keeps_its_answers_its_names_and_its_points(unit):
    (source, solved), today = first_release(unit), shipped_assignment(unit)
    draft = repair(read_notebook(as_bytes(solved))[0], today)
    mended = draft.notebook()
    assert draft.concerns == []
    assert today.points == {c.id: marks(c)["points"] for c in source.cells if "points" in marks(c)}
    for cell in answer_cells(solved) + manual_cells(solved):
        assert cell_named(mended, cell.id).source.split() == cell.source.split()
    assert bound(solved.cells) <= bound(mended.cells), "A locked cell has lost a name"


@pytest.mark.slow
@pytest.mark.parametrize("unit", REGRADED)
def test_work_on_the_first_release_earns_full_marks(unit, tmp_path):
    source, solved = first_release(unit)
    desk = Desk(create_course(tmp_path / "course", [unit]).root, unit)
    desk.grade({"old.ipynb": solved})
    status, points = outcomes(desk.root, unit)["old"]
    assert points == sum(marks(cell)["points"] for cell in check_cells(source))
    assert status in ("graded", "repaired")


def test_an_import_that_the_setup_cell_has_lost_is_kept():
    today = shipped_assignment("01_euler")
    solved = copy.deepcopy(today.release)
    cell_named(solved, "setup").source += "\nfrom math import (\n    log,\n    exp,\n)"
    assert {"log", "exp"} <= bound(
        repair(read_notebook(as_bytes(solved))[0], today).notebook().cells
    )


def test_answered_questions_and_diagrams_are_left_out():
    today = shipped_assignment("01_euler")
    answered = copy.deepcopy(today.release)
    for cell in answered.cells:
        cell.source = cell.source.replace("mine=None", "mine=it rises")
    notebook = repair(read_notebook(as_bytes(answered))[0], today).notebook()
    unrun = "".join(
        notebook.cells[i].source for i in left_out(notebook, display_cells(notebook, today.release))
    )
    for call in ("predict", "quiz", "reveal", "show_target", "scoreboard", "score", ".flows"):
        assert f"{call}(" in unrun


@pytest.mark.slow
def test_an_exercise_for_no_points_changes_no_grade_and_no_status(desk):
    lesson = instructor_notebook("01_euler")
    at = lesson.cells.index(cell_named(lesson, "staggered_step"))
    source = inserted(desk.source(), "setup", *lesson.cells[at : at + 2])
    desk.edit(source)
    solved = typed_in(student_notebook(source), source, answer_cells(source))
    endless = "def staggered_step(p, dt, B, F):\n    while True: pass\nnp = None\nstaggered_step()"
    endless = changed(copy.deepcopy(solved), "staggered_step", endless)
    broken = changed(copy.deepcopy(solved), "staggered_step", "def staggered_step(:")
    files = {"older": work(), "endless": endless, "broken": broken, "bare": stripped(endless)}
    desk.grade({f"{who}.ipynb": notebook for who, notebook in files.items()})
    wanted = dict.fromkeys(files, ("graded", FULL)) | {"bare": ("repaired", FULL)}
    assert outcomes(desk.root) == wanted
    assert [desk.grades()[who]["notes"] for who in ("endless", "broken")] == ["", ""]


@pytest.mark.slow
def test_the_marker_sees_the_question_that_the_student_saw(desk):
    def asking(notebook, text):
        next(cell for cell in notebook.cells if cell.id == "question_text").source = text
        return notebook

    def answered(notebook):
        return changed(copy.deepcopy(notebook), "why", "Two points.")

    source = asking(desk.source(), "Why is it not curved?")
    desk.edit(source)
    edited = asking(answered(BLANK), "Is it <script>red</script>?")
    files = {"old": answered(BLANK), "new": answered(student_notebook(source)), "own": edited}
    desk.grade({f"{who}.ipynb": notebook for who, notebook in files.items()})
    question = UnitMarking(Course(desk.root), "mini").state(with_names=True)["questions"][-1]
    seen = {entry["members"][0]["name"]: entry["prompt"] for entry in question["entries"]}
    assert "not curved" in question["prompt"] and seen["new"] == ""
    assert "earlier wording" in seen["old"] and "Why is it straight?" in seen["old"]
    assert "has edited it" in seen["own"] and "red" in seen["own"] and "<script" not in seen["own"]
