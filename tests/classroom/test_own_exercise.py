"""Follows docs/exercises.md, with the very code that it shows."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat import v4

from autograder_tests import check
from autograder_tests.authoring import law_chance, two_sample_chance
from classes import FULL, SOURCE, UNIT, changed, grades, predprey, work, write_files
from predprey_classroom.lessons import write_notebook
from predprey_classroom.releasing.generate import load_assignment

PAGE = (Path(__file__).parents[2] / "docs" / "exercises.md").read_text(encoding="utf-8")
CHECK, ANSWER, TEST, RANDOM_CHECK = re.findall(r"```python\n(.*?)```", PAGE, re.S)


def marked(source, name, **flags):
    marks = {"grade": False, "solution": False, "locked": False, "schema_version": 3} | flags
    return v4.new_code_cell(source, metadata={"nbgrader": marks | {"grade_id": name}})


@pytest.mark.slow
def test_worked_example_is_graded_and_diagnosed(course, tmp_path):
    write_files(course.root / "source" / UNIT, {"own_checks.py": CHECK})
    added = [
        marked(ANSWER, "doubling_time", solution=True),
        marked(TEST, "doubling_time_check", grade=True, locked=True, points=2),
    ]
    source = nbformat.from_dict({**SOURCE, "cells": SOURCE.cells + added})
    write_notebook(source, course.notebook("source", UNIT))
    load_assignment(course, UNIT)
    assert (course.root / "release" / UNIT / "own_checks.py").read_text("utf-8") == CHECK

    def answering(expression):
        notebook = work()
        notebook.cells += nbformat.read(course.notebook("release", UNIT), 4).cells[-2:]
        return changed(notebook, "doubling_time", f"def doubling_time(a): return {expression}")

    files = {
        "right.ipynb": answering("1 / (a * np.log2(np.e))"),
        f"wrong/{UNIT}.ipynb": answering("np.log10(2) / a"),
        "wrong/own_checks.py": CHECK.replace("np.log(2)", "np.log10(2)"),
    }
    predprey("grade", course.root, UNIT, write_files(tmp_path / "in", files))
    scores = {student: float(row["auto_score"]) for student, row in grades(course.root).items()}
    assert scores == {"right": FULL + 2, "wrong": FULL + 1.6}  # a base is a slip
    assert "wrong_base" in (course.results(UNIT) / "report.html").read_text("utf-8")


@pytest.fixture
def own_checks(tmp_path, monkeypatch):
    coin = """
COIN = distribution("heads", lambda rng, p: rng.random() < p, lambda rng: [(0.99,), (0.3,)])
TENTHS = distribution("tenths", lambda rng, n: rng.integers(n) / 10, lambda rng: [(8,), (5,)])
"""
    monkeypatch.chdir(write_files(tmp_path, {"own_checks.py": CHECK + RANDOM_CHECK + coin}))


draw = np.random.exponential


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("first_of_two", lambda a, b: min(draw(1 / a), draw(1 / b))),
        ("first_of_two", lambda a, b: draw(1 / (a + b), size=1)),
        ("heads", lambda p: np.random.binomial(1, p)),
        ("tenths", lambda n: 0.1 * np.random.randint(n)),
    ],
)
def test_any_way_of_drawing_from_the_right_law_passes(name, answer, own_checks):
    assert check(name, answer).passed


@pytest.mark.parametrize(
    ("answer", "diagnosis", "least", "most"),
    [
        (lambda a, b: draw(1.1 / (a + b)), "wrong_size", 0.2, 0.5),
        (lambda a, b: max(draw(1 / a), draw(1 / b)), "later", 0.2, 0.5),
        (lambda a, b: np.random.uniform(0, 2 / (a + b)), None, 0.2, 0.5),
        (lambda a, b: np.nan if draw() < 5e-4 else draw(1 / (a + b)), "not_finite", 0, 0.5),
        (lambda a, b: 0.3, "constant", 0, 0),
    ],
)
def test_wrong_law_is_named_and_marked(answer, diagnosis, least, most, own_checks):
    report = check("first_of_two", answer)
    assert not (report.passed or report.undecided)
    assert report.diagnosis == diagnosis and least <= report.score <= most


def test_laws_do_not_pass_nan():
    sample = np.append(np.random.default_rng(1).random(4000), np.nan)
    assert law_chance(sample[:-1, None], lambda x: x) > 1e-3
    assert law_chance(sample, lambda x: x) == two_sample_chance(sample, sample[:-1]) == 0


def test_name_of_a_diagnosis_does_not_change_what_a_student_is_told(tmp_path, monkeypatch):
    reports = []
    for name in ("wrong_rate", "too_long"):
        own = f"""
from autograder_tests.authoring import Cases, Diagnosis, formula
SUSPECT = Diagnosis({name!r}, "One rate is missing.", "Count the rates."), lambda a, b: 1 / a
CASES = [Cases("It is right", lambda rng: [tuple(rng.uniform(1, 3, 2)) for _ in range(4)])]
MEAN = formula("mean_wait", lambda a, b: 1 / (a + b), CASES, suspects=[SUSPECT])
"""
        monkeypatch.chdir(write_files(tmp_path / name, {"own_checks.py": own}))
        reports.append(check("mean_wait", lambda a, b: 1 / a))
        assert reports[-1].diagnoses == (name,)
    assert len({(one.message, one.score) for one in reports}) == 1
