"""Rubrics in a lesson's source, and in the notes of a course from release 0.1."""

import random
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from nbformat import v4

from predprey_classroom.course import Course
from predprey_classroom.lessons import built_notes, shipped_assignment
from predprey_classroom.releasing.generate import load_assignment, read_assignment, rewrite_rubric
from predprey_classroom.rubrics.notes import rubrics_in
from predprey_classroom.rubrics.rubric import Item, Rubric, put_rubric, take_rubric
from predprey_classroom.shipped import COURSE, units

CELLS = [
    v4.new_markdown_cell("**(a)**\n<!-- BEGIN SOLUTION -->\nYes.\n<!-- END SOLUTION -->"),
    v4.new_code_cell("if x:\n    ### BEGIN SOLUTION\n    y = 1  # RUBRIC\n    ### END SOLUTION"),
]


@pytest.mark.parametrize("cell", CELLS)
def test_any_rubric_is_read_as_it_was_written(cell):
    rng, before = random.Random(1), cell.source
    words = ["a", "fox", "−1", "-", "(b)", "1:", "#", "`x`", "x" * 30, "log-log", "|", "α"]
    for _ in range(300):
        texts = ["It " + " ".join(rng.choices(words, k=rng.randint(1, 40))) for _ in range(4)]
        items = [Item(f"n{i}", rng.choice([1, 0.5, -1]), text) for i, text in enumerate(texts[1:])]
        rubric = Rubric(tuple(items[: rng.randint(0, 3)]), texts[0] * rng.randint(0, 1))
        put_rubric(cell, rubric)
        assert (take_rubric(cell), cell.source) == (rubric, before)


@pytest.mark.parametrize(
    ("lines", "words"),
    [("- no points", "name .points.: text"), ("- a (1): A\n- a (1): B", "share")],
)
def test_faulty_rubric_names_the_cause(lines, words):
    with pytest.raises(ValueError, match=words):
        take_rubric(v4.new_markdown_cell(f"<!-- RUBRIC\n{lines}\n-->"))


@pytest.mark.parametrize("unit", units()[1:])
def test_each_point_has_an_item_that_only_the_notes_repeat(unit):
    assignment = shipped_assignment(unit)
    manual = {name for name in assignment.points if not name.endswith("_check")}
    assert assignment.rubrics.keys() == manual
    released = (COURSE / "release" / unit / f"{unit}.ipynb").read_text("utf-8")
    notes = (COURSE / "notes" / f"{unit}.md").read_text("utf-8")
    assert notes == built_notes(assignment), "Run: python -m predprey_classroom.lessons"
    for name, rubric in assignment.rubrics.items():
        assert [item.points for item in rubric.items] == [1] * int(assignment.points[name])
        assert all(item.text in notes and item.text[:40] not in released for item in rubric.items)
        assert assignment.prompts[name].startswith("### ") and assignment.titles[name] != name


def test_older_course_takes_its_rubrics_from_its_notes(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "course_format_1.zip") as archive:
        archive.extractall(tmp_path)
    course = Course(tmp_path / "course")
    for unit in course.units():
        load_assignment(course, unit)  # which moves them into the lesson
        assignment = read_assignment(course, unit)
        counts = {name: len(rubric.items) for name, rubric in assignment.rubrics.items()}
        assert counts == {n: p for n, p in assignment.points.items() if not n.endswith("_check")}
    notes = course.notes("01_euler")
    rubric = load_assignment(course, "01_euler").rubrics["questions_extinction"]
    assert rubric.items[1].text == "(b) The bunnies." and course.notes("01_euler") == notes
    halved = rubric.with_item("item2", replace(rubric.items[1], points=0.5))
    rewrite_rubric(course, "01_euler", "questions_extinction", halved)
    assert (
        read_assignment(course, "01_euler").rubrics["questions_extinction"].items[1].points == 0.5
    )
    assert "0.5: (b) The bunnies." in course.notes("01_euler")


def test_notes_that_do_not_add_up_give_a_plain_score_box():
    notes = "## Rubric\n\n| Cell | Points | x |\n|---|---|---|\n| `why` | 3 | 1: this. 1: that. |\n"
    assert rubrics_in(notes, {"why": 3}) == {"why": Rubric(note="1: this. 1: that.")}
