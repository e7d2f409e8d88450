"""What every lesson must have, and what no student's notebook may hold."""

import re
from functools import cache

import nbformat
import pytest

from autograder_tests.core.registry import course_exercises, earlier_names, names_beside
from notebooks import answer_cells, cell_named, check_cells, manual_cells, marks, no_points_cells
from predprey_classroom import lessons
from predprey_classroom.assignment import is_ungraded
from predprey_classroom.running.leaving_out import left_out
from predprey_classroom.sealing import opened
from predprey_classroom.shipped import COURSE, units
from predprey_classroom.targets import stale_targets
from predprey_helpers.workspace import START_PAGE

LESSONS = [unit for unit in units() if unit != START_PAGE]
instructors = cache(lessons.instructor_notebook)


def released(unit):
    return nbformat.read(COURSE / "release" / unit / f"{unit}.ipynb", 4)


def text_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


@pytest.mark.parametrize("unit", units())
def test_released_notebook_is_not_stale(unit):
    fresh = lessons.student_notebook(instructors(unit))
    assert released(unit) == fresh, "Run: python -m predprey_classroom.lessons"


@pytest.mark.parametrize("unit", units())
def test_released_notebook_holds_no_solution_hidden_test_or_output(unit):
    student, source = released(unit), text_of(instructors(unit))
    text = text_of(student)
    assert not re.search(r"BEGIN|END SOLUTION|hidden=True", text)
    assert not any(cell.get("outputs") for cell in student.cells)
    solutions = re.findall(r"BEGIN SOLUTION[^\n]*\n(.*?)\n[^\n]*END SOLUTION", source, re.S)
    assert len(solutions) >= len(answer_cells(student)) + len(manual_cells(student))
    for solution in solutions:
        assert solution.strip() not in text


@pytest.mark.parametrize("unit", units())
def test_each_exercise_has_hints_and_a_check_cell_worth_its_points(unit):
    notebook = instructors(unit)
    assert len(answer_cells(notebook)) == len(check_cells(notebook))
    for cell in answer_cells(notebook):
        name, at = marks(cell)["grade_id"], notebook.cells.index(cell)
        assert notebook.cells[at - 1].source.count("<details>") >= 2
        test = cell_named(notebook, f"{name}_check")
        call = f'score("{name}", {name}, points={marks(test)["points"]}'
        assert test is notebook.cells[at + 1]
        assert test.source.splitlines() == [
            "from autograder_tests import score",
            "",
            f"{call})",
            "### BEGIN HIDDEN TESTS",
            f"{call}, hidden=True)",
            "### END HIDDEN TESTS",
        ]


@pytest.mark.parametrize("unit", units())
def test_exercise_for_no_points_has_its_check_and_nothing_graded_rests_on_it(unit):
    notebook = instructors(unit)
    for cell in no_points_cells(notebook):
        test = notebook.cells[notebook.cells.index(cell) + 1]
        call = f'score("{cell.id}", {cell.id}, points=0)'
        assert test.source == f"from autograder_tests import score\n\n{call}"
        assert is_ungraded(test) and not marks(test)
        assert names_beside(cell.id), "List it in FOR_NO_POINTS"
        assert cell.id not in earlier_names(answer_cells(instructors(units()[-1]))[-1].id)
    code = ((i, cell) for i, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    ungraded = {index for index, cell in code if is_ungraded(cell)}
    assert left_out(notebook, ()) == ungraded, "Tag the cells that use it as ungraded"


@pytest.mark.parametrize("unit", units())
def test_targets_are_not_stale(unit):
    stale = stale_targets(lessons.shipped_assignment(unit))
    assert not stale, f"Run: python -m predprey_classroom.lessons {unit}"


def test_lessons_and_checks_have_the_same_exercises():
    notebooks = map(instructors, units())
    taught = [cell.id for one in notebooks for cell in answer_cells(one) + no_points_cells(one)]
    assert sorted(taught) == sorted({exercise.name for exercise in course_exercises()})


@pytest.mark.parametrize("unit", LESSONS)
def test_lesson_has_its_parts(unit):
    notebook = instructors(unit)
    assert re.match(r"# \d+\. .*\?\n", notebook.cells[0].source)
    for part in ("**You need**", "**Time:**", "**Collaborators:**", "**Predict"):
        assert part in text_of(notebook)
    assert re.search(r"explorers\.|\.explore\(", text_of(opened(notebook)))
    assert re.search(r"## Summary\n.*## Challenge", text_of(notebook), re.S)
    assert len(answer_cells(notebook)) >= 4
    words = " ".join(text_of(notebook).replace("`", "").split())
    assert all(notebook.metadata.lesson[fact] in words for fact in ("time", "needs"))


@pytest.mark.parametrize("unit", LESSONS)
def test_marking_by_hand_is_light_and_has_a_rubric(unit):
    notebook = instructors(unit)
    automatic, manual = (
        sum(marks(cell)["points"] for cell in cells(notebook))
        for cells in (check_cells, manual_cells)
    )
    assert 1 <= len(manual_cells(notebook)) <= 5
    assert automatic >= 0.7 * (automatic + manual)
    notes = (COURSE / "notes" / f"{unit}.md").read_text(encoding="utf-8")
    assert all(f"## {part}\n" in notes for part in ("Timing", "Rubric", "Usual mistakes"))
    for cell in manual_cells(notebook):
        assert f"| `{marks(cell)['grade_id']}` | {marks(cell)['points']} |" in notes
