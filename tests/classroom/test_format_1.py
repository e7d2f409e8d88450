"""A course that an earlier release made, graded and marked still opens whole.

data/course_format_1.zip is release 0.1's, with a generated class, and the Canvas zip that it took
in. data/course_marked_by_rubric.zip is from the first release that had the marking page.
"""

import zipfile
from pathlib import Path

import pytest

from classes import grades, read_csv
from desk import Desk
from markers import change, entries, save
from predprey_classroom.course import Course
from predprey_classroom.marking.unit import UnitMarking

pytestmark = pytest.mark.slow

SHEET = (
    "Student,ID,Section,01_euler (5)\nPoints Possible,,,80\nGenerated A,101,,\nGenerated B,102,,"
)


@pytest.fixture
def root(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "course_format_1.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "course"


def test_it_regrades_and_exports_with_its_marks_and_comments(root):
    desk = Desk(root, "01_euler")
    before = desk.grades()
    desk.export(SHEET)
    assert desk.uploaded("ID", "01_euler") == {"101": "65", "102": "29"}
    for student, row in desk.grades().items():
        assert row | {"notes": ""} == before[student]
    assert desk.changes() == {}
    pages = desk.feedback_zip()
    assert "needs a <em>reason</em>" in pages["generateda_101_9001_feedback.html"]
    assert "See me." in pages["generatedb_102_9002_feedback.html"]
    assert "Kept your edits" not in desk.grade(root.parent / "canvas.zip")
    assert desk.changes() == {}
    assert not (desk.results / "replaced" / "generated_a").exists()


def test_its_dates_still_apply_and_can_be_deleted(root):
    desk = Desk(root, "00_start")
    before = grades(root, "00_start")
    assert desk.totals() == {student: row["total"] for student, row in before.items()}
    assert desk.totals()["generated_a"] == "0.9"
    settings = (root / "predprey.toml").read_text("utf-8")
    (root / "predprey.toml").write_text(settings.partition("\n[units.00_start]")[0], "utf-8")
    assert desk.totals()["generated_a"] == "1"
    assert read_csv(desk.results / "changes.csv")[1][:4] == [
        "generated_a",
        "Generated A",
        "0.9",
        "1",
    ]


def test_ticks_overrides_and_totals_by_hand_are_kept_and_can_be_changed(tmp_path, desk_at):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "course_marked_by_rubric.zip") as zip:
        zip.extractall(tmp_path)
    desk = desk_at(tmp_path / "course")
    before = {"a": "16", "b": "15.5", "c": "6.5", "d": "14.5", "e": ""}
    assert desk.totals() == {f"generated_{who}": total for who, total in before.items()}
    assert "Count the points." in desk.page("generated_a")
    assert desk.page("generated_a").count('aria-label="not earned"') == 1
    assert "It was right on paper." in desk.page("generated_c")

    marking = UnitMarking(Course(desk.root), "mini")
    entry = entries(marking)["generated_a"]
    assert entry["mark"]["ticked"] == ["joined"] and not entry["mark"]["outdated"]
    assert not save(marking, change(entry, ["joined", "two"]))
    desk.run("give", "mini", "generated_d", 9)
    assert [desk.totals()[f"generated_{who}"] for who in "abcd"] == ["17", "15.5", "6.5", "9"]
    with desk.gradebook() as gradebook:
        assert gradebook.find_submission("mini", "generated_d").score == 9
