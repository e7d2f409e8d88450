"""Grading and marking once a lesson has ungraded cells, or has changed since its handout."""

import copy
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from classes import BLANK, FULL, as_bytes, changed, inserted, outcomes, stripped, work
from desk import Desk
from notebooks import answer_cells, cell_named, check_cells, manual_cells, marks, typed_in
from predprey_classroom.course import Course
from predprey_classroom.lessons import instructor_notebook, shipped_assignment, student_notebook
from predprey_classroom.marking.desk import Desk as Marking
from predprey_classroom.new_course import create_course
from predprey_classroom.repair import repair
from predprey_classroom.repair.reading import read_notebook
from predprey_classroom.running.needs.names import names_in
from predprey_classroom.running.needs.plan import plan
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
    return {name for source in code for name, _ in names_in(source).binds}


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


def ungraded(source):
    return v4.new_code_cell(source, metadata={"tags": ["ungraded"]})


@pytest.mark.parametrize(
    ("source", "later", "runs"),
    [
        ("def step(): pass\nwhile True: step()", "print(p)", ""),
        ("def step(:", "print(p)", ""),
        ("p = 2\ndef f(): return 3", "def g(): return f() + p", ""),
        ("import math\nk = 2\ndef h(): return math.e * k\nh()", "def g(): return h()", "math k h"),
        ("def stub(): return 1", "stub()", "stub"),
    ],
)
def test_only_what_other_cells_lack_is_run_of_an_ungraded_cell(source, later, runs):
    first = "p = 1\ndef f(): return 1\ndef stub(): raise NotImplementedError()\n%time 1"
    cells = [v4.new_code_cell(first), ungraded(source), v4.new_code_cell(later)]
    found = plan(v4.new_notebook(cells=cells), (), {})
    assert (1 in found.left_out) == (not runs)
    kept = names_in(found.lighter.get(1, ""))
    assert [name for name, _ in kept.binds] == runs.split() and len(kept.body) == len(runs.split())


def test_answered_questions_and_diagrams_are_left_out():
    today = shipped_assignment("01_euler")
    answered = copy.deepcopy(today.release)
    for cell in answered.cells:
        cell.source = cell.source.replace("mine=None", "mine=it rises")
    notebook = repair(read_notebook(as_bytes(answered))[0], today).notebook()
    lesson = {cell.source for cell in today.release.cells if not marks(cell)}
    supplied = {i for i, cell in enumerate(notebook.cells) if cell.source in lesson}
    left_out = "".join(notebook.cells[i].source for i in plan(notebook, supplied, {}).left_out)
    for call in ("predict", "quiz", "reveal", "show_target", "scoreboard", "score", ".flows"):
        assert f"{call}(" in left_out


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
    assert "Grading went on" not in str(desk.grades())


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
    question = Marking(Course(desk.root), "mini").state(with_names=True)["questions"][-1]
    seen = {entry["members"][0]["name"]: entry["prompt"] for entry in question["entries"]}
    assert "not curved" in question["prompt"] and seen["new"] == ""
    assert "earlier wording" in seen["old"] and "Why is it straight?" in seen["old"]
    assert "has edited it" in seen["own"] and "red" in seen["own"] and "<script" not in seen["own"]
