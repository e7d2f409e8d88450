"""The real units, from a student's notebook to a grade, with `predprey` and with stock nbgrader."""

import getpass
import os

import nbformat
import pytest

from classes import grades, nbgrader, outcomes, predprey, write_files
from notebooks import answer_cells, check_cells, manual_cells, marks, troubles, typed_in, verdicts
from predprey_classroom.course import Course
from predprey_classroom.lessons import write_notebook
from predprey_classroom.new_course import create_course
from predprey_classroom.shipped import COURSE, units
from sampling import EVERY_UNIT

pytestmark = pytest.mark.slow

# Every unit's test cells have one form, and all of them would take CI past its half hour.
# `lessons/test_running` runs each unit, solved and untouched, outside grading.
GRADED = units() if EVERY_UNIT else ["01_euler", "04_ctmc", "06_agents", "13_enrichment"]
COMPARED_WITH_STOCK = units() if EVERY_UNIT else ["01_euler"]


def notebooks_of(course, unit):
    return (nbformat.read(course.notebook(step, unit), 4) for step in ("source", "release"))


@pytest.mark.parametrize("unit", GRADED)
def test_solved_untouched_and_half_done_work(unit, tmp_path, desk_at):
    course = create_course(tmp_path / "course", [unit])
    source, blank = notebooks_of(course, unit)
    points = [marks(cell)["points"] for cell in check_cells(source)]
    half = len(points) // 2
    files = {
        "untouched.ipynb": blank,
        "half.ipynb": typed_in(blank, source, answer_cells(source)[:half]),
    }
    expected = {"untouched": 0, "half": sum(points[:half])}
    # `grade` itself runs the model solution, and warns unless it earns full marks.
    if unit in COMPARED_WITH_STOCK:
        files["solved.ipynb"] = typed_in(blank, source, answer_cells(source) + manual_cells(source))
        expected["solved"] = sum(points)
    printed = desk_at(course.root, unit).grade(write_files(tmp_path / "in", files), "--jobs", 1)
    assert outcomes(course.root, unit) == {who: ("graded", n) for who, n in expected.items()}
    assert "[model-falls-short]" not in printed
    ran = nbformat.read(course.student_folder("autograded", "untouched", unit) / f"{unit}.ipynb", 4)
    assert troubles(ran) == []
    assert [one["diagnosis"] for one in verdicts(ran)] == ["not_attempted"] * 2 * len(points)

    if unit in COMPARED_WITH_STOCK:
        nbgrader(course.root, "autograde", unit, "--force")
        with course.gradebook() as gradebook:
            stock = {one.student_id: one.score for one in gradebook.assignment_submissions(unit)}
        assert stock == expected


def test_course_from_init_works_through_stock_nbgraders_whole_cycle(tmp_path):
    root, desk, unit, user = tmp_path / "course", tmp_path / "desk", "00_start", getpass.getuser()
    predprey("init", root)
    course = Course(root)
    for name in units():
        shipped = nbformat.read(COURSE / "release" / name / f"{name}.ipynb", 4)
        assert nbformat.read(course.notebook("release", name), 4).cells == shipped.cells
        assert course.secret_seed not in course.notebook("source", name).read_text("utf-8")
    settings = (
        f"c.CourseDirectory.course_id = 'predprey'\nc.Exchange.root = {str(root / 'exchange')!r}"
    )
    write_files(desk, {"nbgrader_config.py": settings})
    own = {"env": os.environ | {"JUPYTER_DATA_DIR": str(tmp_path / "data")}}

    nbgrader(root, "generate_assignment", unit, "--force")
    assert "Success" in nbgrader(root, "validate", course.notebook("source", unit)).stdout
    nbgrader(root, "release_assignment", unit, **own)
    nbgrader(desk, "fetch_assignment", unit, **own)
    assert "FAILED" in nbgrader(desk, "validate", f"{unit}/{unit}.ipynb").stdout
    source, blank = notebooks_of(course, unit)
    write_notebook(typed_in(blank, source, answer_cells(source)), desk / unit / f"{unit}.ipynb")
    nbgrader(desk, "submit", unit, **own)
    for step in ("collect", "autograde", "generate_feedback"):
        nbgrader(root, step, unit, **own)
    page = (course.student_folder("feedback", user, unit) / f"{unit}.html").read_text("utf-8")
    assert "Score: 1.0 / 1.0" in page and course.secret_seed not in page

    predprey("grade", root, unit)
    assert grades(root, unit)[user]["auto_score"] == "1"
    nbgrader(root, "release_feedback", unit, **own)
    nbgrader(desk, "fetch_feedback", unit, **own)
    (fetched,) = desk.glob(f"{unit}/feedback/*/{unit}.html")
    assert "1 of 1 points" in fetched.read_text("utf-8")


def test_demo_grades_a_class_that_is_labelled_as_generated(tmp_path):
    predprey("demo", tmp_path / "demo")
    assert outcomes(tmp_path / "demo", "01_euler") == {
        "generated_right": ("graded", 28),
        "generated_half_done": ("graded", 16),
        "generated_sequential_update": ("graded", 21.7),
        "generated_two_mistakes": ("graded", 18.2),
        "generated_uses_the_helper": ("graded", 19),
        "generated_wrong_logarithm": ("graded", 27.4),
        "generated_untidy": ("repaired", 28),
        "generated_cut_off": ("needs_review", None),
        "generated_absent": ("missing", None),
    }
    report = (tmp_path / "demo/results/01_euler/report.html").read_text("utf-8")
    assert "Generated sample class" in report and "students resist" in report
