"""Second runs, kills, clusters, and other writers."""

import copy
import sqlite3
import subprocess
import threading
import time

import pytest
from distributed import LocalCluster

from classes import (
    FULL,
    SOURCE,
    UNIT,
    as_bytes,
    changed,
    command,
    grades,
    outcomes,
    predprey,
    work,
    write_files,
)
from notebooks import cell_named
from predprey_classroom.lessons import write_notebook

pytestmark = pytest.mark.slow


def mark(course, student, cell, score):
    with course.gradebook() as gradebook:
        grade = gradebook.find_grade(cell, UNIT, UNIT, student)
        grade.manual_score, grade.needs_manual_grade = score, False
        gradebook.db.commit()


def graded_at(course):
    return {p.parts[-3]: p.stat().st_mtime_ns for p in course.root.glob("autograded/*/*/*.ipynb")}


def test_second_run_redoes_what_changed_and_keeps_manual_marks(course, tmp_path):
    files = {f"{name}.ipynb": work("jacobian", manual=True) for name in "abcd"}
    folder = write_files(tmp_path / "in", files)
    predprey("grade", course.root, UNIT, folder)
    for student in "abcd":
        mark(course, student, "why", 3)
    before = graded_at(course)
    resubmitted = {
        "b.ipynb": work(manual=True),
        "c.ipynb": changed(work(manual=True), "why", "I have changed my mind."),
        "d.ipynb": as_bytes(work())[:500],
    }
    result = predprey("grade", course.root, UNIT, write_files(folder, resubmitted))

    assert "(1 unchanged" in result.stdout and graded_at(course)["a"] == before["a"]
    table = {s: (r["status"], r["total"], r["unmarked"]) for s, r in grades(course.root).items()}
    assert table == {
        "a": ("graded", "8", "1"),
        "b": ("graded", "16", "1"),
        "c": ("needs_review", "16", "2"),
        "d": ("needs_review", "", "0"),  # not the stale 8
    }
    kept = course.results(UNIT) / "replaced" / "d" / "1" / f"{UNIT}.ipynb"
    assert kept.read_bytes() == as_bytes(files["d.ipynb"])

    with course.gradebook() as gradebook:
        assert gradebook.find_grade("jacobian_check", UNIT, UNIT, "d").auto_score is None
        gradebook.find_submission_notebook(UNIT, UNIT, "c").flagged = False
        gradebook.db.commit()
    predprey("grade", course.root, UNIT)
    assert grades(course.root)["c"]["status"] == "graded"


def test_edited_source_regrades_with_the_cells_own_points(course, tmp_path):
    predprey("grade", course.root, UNIT, write_files(tmp_path / "in", {"a.ipynb": work()}))
    source = copy.deepcopy(SOURCE)
    cell_named(source, "jacobian_check").metadata.nbgrader.points = 10
    write_notebook(source, course.notebook("source", UNIT))
    predprey("grade", course.root, UNIT)
    assert "jacobian, points=10)" in course.notebook("release", UNIT).read_text("utf-8")
    assert [grades(course.root)["a"][key] for key in ("auto_score", "auto_max")] == [
        str(FULL + 5)
    ] * 2

    source.cells.remove(cell_named(source, "why"))
    write_notebook(source, course.notebook("source", UNIT))
    assert "lost graded cells (why)" in predprey("grade", course.root, UNIT, fails=True).stderr


def test_killed_run_resumes(course, tmp_path):
    folder = write_files(tmp_path / "in", {f"{name}.ipynb": work() for name in "abcd"})
    with subprocess.Popen(command("grade", course.root, UNIT, folder, "--jobs", 1)) as first:
        while len(graded_at(course)) < 2 and first.poll() is None:
            time.sleep(0.02)
        first.kill()
    done = graded_at(course)
    assert len(done) < 4
    predprey("grade", course.root, UNIT, folder)
    assert outcomes(course.root) == dict.fromkeys("abcd", ("graded", FULL))
    assert graded_at(course)["a"] == done["a"]


def test_two_runs_at_once_are_refused(course):
    with course.sole_writer():
        assert "Another predprey" in predprey("grade", course.root, UNIT, fails=True).stderr


def test_grading_waits_for_another_writer_of_the_gradebook(course, tmp_path):
    marker = sqlite3.connect(course.root / "gradebook.db", check_same_thread=False)
    marker.execute("BEGIN IMMEDIATE")
    release = threading.Timer(20, marker.close)  # SQLite by itself gives up after 5 s
    release.start()
    predprey("grade", course.root, UNIT, write_files(tmp_path / "in", {"a.ipynb": "{"}))
    release.join()
    assert outcomes(course.root) == {"a": ("needs_review", None)}


def test_same_job_runs_on_a_dask_cluster(course, tmp_path):
    folder = write_files(tmp_path / "in", {"a.ipynb": work(), "b.ipynb": work("jacobian")})
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        predprey("grade", course.root, UNIT, folder, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3  # the instructor's own notebook runs too
    assert outcomes(course.root) == {"a": ("graded", FULL), "b": ("graded", 5)}
