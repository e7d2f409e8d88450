"""What an instructor does in a term, each followed to the file that would be uploaded."""

import os
import shutil
from datetime import datetime

import pytest
from nbformat import v4

from classes import (
    BLANK,
    SOURCE,
    as_bytes,
    changed,
    nbgrader,
    predprey,
    read_csv,
    stripped,
    without,
    work,
    write_files,
)
from notebooks import cell_named
from predprey_classroom.course import Course
from predprey_classroom.reports.class_report import teaching_tips

pytestmark = pytest.mark.slow

ALL, HALF, MARKABLE = work(), work("jacobian"), work(manual=True)  # 13, 5 and 13 of 20
LATE = 'timezone = "UTC"\n[late]\npercent_per_day = 10\ngrace_minutes = 5\n[units.mini]\n'
DUE = "due = 2026-10-10 12:00:00\n"


def attempt(student, day="11-12-30"):
    return f"HW_{student}_attempt_2026-10-{day}-00_mini.ipynb"


def test_late_policy_applies_to_the_total_and_honours_extensions(desk):
    desk.settings(f"{LATE}{DUE}extensions = {{ extended = 2026-10-12 }}")
    times = {"ingrace": "10-12-04", "late": "11-12-30", "extended": "12-23-00"}
    desk.grade({attempt(who, when): MARKABLE for who, when in times.items()})
    desk.mark("late", "why", 4)
    desk.mark("late", "plot_line", 3)
    assert "still unmarked, and counts as 0, for: extended, ingrace." in desk.export()
    assert desk.uploaded() == {"ingrace": "13", "late": "16", "extended": "13"}
    with desk.gradebook() as gradebook:  # so that `nbgrader export` agrees
        assert gradebook.find_submission("mini", "late").late_submission_penalty == 4


def test_deleted_dates_are_gone(desk):
    rest = "extensions = { a = 2026-10-12 }\nhanded_in = { b = 2026-10-01 }"
    desk.settings(LATE + DUE + rest)
    desk.grade({attempt(student): ALL for student in "abc"})
    assert desk.totals() == {"a": "13", "b": "13", "c": "10.4"}
    desk.settings(LATE + DUE)
    assert desk.totals() == dict.fromkeys("abc", "10.4")
    assert desk.changes()["a"] == ("13", "10.4", "The late penalty went from 0% to 20%.")
    desk.settings(LATE + rest)
    assert desk.totals() == dict.fromkeys("abc", "13")
    with desk.gradebook() as gradebook:
        assert gradebook.find_assignment("mini").duedate is None


def test_due_date_from_formgrader_stands_and_is_named(desk):
    desk.settings(LATE)
    desk.grade({attempt("a"): ALL})
    with desk.gradebook() as gradebook:
        gradebook.find_assignment("mini").duedate = datetime(2026, 10, 11)
        gradebook.db.commit()
    assert "come from the one in the gradebook" in desk.export()
    assert desk.totals() == {"a": "11.7"}


def test_corrected_time_zone_moves_the_times_of_handing_in(desk):
    due = "due = 2026-10-11 12:00:00Z"
    desk.settings(LATE + due)
    desk.grade({attempt("a"): ALL})
    assert desk.totals() == {"a": "11.7"}
    desk.settings(LATE.replace("UTC", "Europe/Berlin") + due)
    assert desk.totals() == {"a": "13"}


@pytest.mark.parametrize("in_the_call_too", [True, False])
def test_lowered_points_are_regraded_by_export(in_the_call_too, desk):
    desk.grade({"a.ipynb": ALL, "b.ipynb": HALF})
    source = desk.source()
    cell = cell_named(source, "jacobian_check")
    cell.metadata.nbgrader.points = 2
    cell.source = cell.source.replace("points=5", "points=2") if in_the_call_too else cell.source
    desk.edit(source)
    desk.export("id,grade,max\na,,17\nb,,17")
    assert desk.uploaded("id", "grade") == {"a": "10", "b": "2"}
    assert desk.grades()["a"]["status"] == "graded"  # the student edited nothing
    assert "jacobian went from 5 to 2" in desk.changes()["b"][2]


def test_mark_above_lowered_points_stops_the_export_and_is_kept(desk):
    desk.grade({"a.ipynb": MARKABLE})
    desk.mark("a", "why", 4)
    assert desk.totals() == {"a": "17"}
    source = desk.source()
    cell_named(source, "why").metadata.nbgrader.points = 1
    desk.edit(source)
    assert "a in why (4 of 1)" in desk.refusal(None)
    assert "a in why (4 of 1)" in desk.run("totals", fails=True)
    desk.edit(SOURCE)
    assert desk.totals() == {"a": "17"}


def test_extra_credit_never_lifts_a_grade_above_the_maximum(desk):
    desk.grade({"a.ipynb": MARKABLE})
    desk.mark("a", "why", 4, extra=9)
    assert desk.totals() == {"a": "20"} and "it has 26" in desk.grades()["a"]["notes"]


NAMES = {
    "Canvas": lambda week: f"doejane_101_{9000 + week}_x.ipynb",
    "Moodle": lambda week: "Jane Doe_101_assignsubmission_file/x.ipynb",
    "Blackboard": lambda week: attempt(101, f"1{week}-10-00"),
    "Brightspace": lambda week: f"101-5 - Jane Doe - Oct 1{week}, 2026 1022 AM/x.ipynb",
    "folder": lambda week: "101.ipynb",
}


@pytest.mark.parametrize("layout", NAMES)
@pytest.mark.parametrize("weeks", [(1, 2, 1), (2, 1)])
def test_last_weeks_zip_does_not_replace_this_weeks(layout, weeks, desk):
    for week in weeks:
        files = {NAMES[layout](week): {1: HALF, 2: ALL}[week]}
        printed = desk.grade(desk.download(files, saved=(2026, 10, 7 * week, 9, 0, 0)))
    assert "older than the work that was kept for: 101" in printed
    assert desk.totals() == {"101": "13"}


def test_zip_with_no_times_is_known_to_be_old_by_its_files(desk):
    for notebook in (HALF, ALL, HALF):
        desk.grade(desk.download({NAMES["Moodle"](0): notebook}, saved=(1980, 1, 1, 0, 0, 0)))
    assert desk.totals() == {"101": "13"}


@pytest.mark.parametrize("layout", NAMES)
def test_mend_stays_until_the_students_file_changes(layout, desk):
    broken = desk.download({NAMES[layout](1): as_bytes(ALL)[:500]})
    desk.grade(broken)
    write_files(desk.submitted("101"), {"mini.ipynb": ALL})
    assert "Kept your edits in submitted/ for: 101" in desk.grade(broken)
    assert desk.totals() == {"101": "13"}
    desk.grade({NAMES[layout](2): HALF})
    assert desk.totals() == {"101": "5"} and "that you mended" in desk.grades()["101"]["notes"]
    assert (desk.results / "replaced/101/1/mini.ipynb").read_bytes() == as_bytes(ALL)


@pytest.mark.parametrize("roster", [None, "id\na\nb\n"])
def test_deleted_submission_is_withdrawn_and_its_marks_wait_for_it(roster, desk, tmp_path):
    desk.grade({"a.ipynb": MARKABLE, "b.ipynb": HALF}, roster=roster)
    desk.mark("a", "why", 3)
    assert desk.totals() == {"a": "16", "b": "5"}
    shutil.move(desk.submitted("a"), tmp_path / "aside")
    assert "grade is withdrawn: a." in desk.export()
    assert desk.uploaded() == {"a": "", "b": "5"} and desk.feedback_zip().keys() == {
        "b/feedback.html"
    }
    assert desk.changes() == {"a": ("16", "", "The work was withdrawn.")}
    shutil.move(tmp_path / "aside", desk.submitted("a"))
    assert desk.totals() == {"a": "16", "b": "5"} and desk.grades()["a"]["status"] == "graded"


def earlier_lesson(desk):
    """The lesson before its third exercise was added, and a student's work on it."""
    cells = ("small_orbit_period", "small_orbit_period_check")
    with desk.gradebook() as gradebook:
        gradebook.remove_assignment("mini")
    shutil.rmtree(desk.root / "history")
    shutil.rmtree(desk.root / "release")
    desk.edit(without(desk.source(), *cells))
    desk.run("handout", desk.root.parent / "week1.zip")
    notebook = without(work(), *cells)
    notebook.metadata = v4.reads(
        (desk.root / "release/mini/mini.ipynb").read_text("utf-8")
    ).metadata
    return notebook


@pytest.mark.parametrize("graded_before", [False, True])
def test_exercise_added_after_the_handout_is_flagged_with_its_cause(graded_before, desk):
    old = earlier_lesson(desk)
    unstamped = v4.new_notebook(cells=old.cells)
    files = {"old.ipynb": old, "unstamped.ipynb": unstamped, "stripped.ipynb": stripped(old)}
    if graded_before:
        desk.grade(files)
        desk.mark("old", "why", 2)
    desk.edit(SOURCE)
    careless = without(work(), "small_orbit_period", "small_orbit_period_check")
    desk.grade(files | {"new.ipynb": ALL, "careless.ipynb": careless})
    table = desk.grades()
    for student in ("old", "unstamped", "stripped"):
        notes = table[student]["notes"]
        assert table[student]["status"] == "needs_review" and "Deleted" not in notes
        assert "older" in notes and "small_orbit_period" in notes and "new handout" in notes
        assert "older handout" in desk.page(student) and "Deleted" not in desk.page(student)
    assert (table["new"]["status"], table["careless"]["status"]) == ("graded", "repaired")
    desk.mark("old", "small_orbit_period_check", 4)
    assert desk.totals()["old"] == str(13 + 2 * graded_before)
    nbgrader(desk.root, "generate_assignment", "mini", "--force")  # it accepts the new cells


def test_unstamped_work_that_lacks_an_exercise_is_flagged_though_no_older_release_is_known(desk):
    old = without(work(), "small_orbit_period", "small_orbit_period_check")
    desk.grade({"a.ipynb": v4.new_notebook(cells=old.cells)})
    row = desk.grades()["a"]
    assert row["status"] == "needs_review" and "no trace of small_orbit_period" in row["notes"]


def test_regrade_says_whose_total_moved_and_takes_away_the_old_upload(desk):
    desk.grade({"a.ipynb": MARKABLE, "b.ipynb": HALF})
    assert desk.changes() == {}
    desk.export()
    desk.mark("a", "why", 4)
    printed = desk.grade({"a.ipynb": MARKABLE, "b.ipynb": work("jacobian", "fixed_point")})
    why = "The files in submitted/ changed. The score of fixed_point went from 0 to 4."
    assert desk.changes() == {"b": ("5", "9", why)} and "1 total changed: b (5 to 9)" in printed
    assert not (desk.results / "upload.csv").exists()
    assert "changed:" not in desk.grade() and desk.changes() == {}


def test_upload_is_taken_away_when_only_the_maximum_changes(desk):
    desk.grade({"a.ipynb": HALF})
    desk.export()
    source = desk.source()
    cell_named(source, "why").metadata.nbgrader.points = 9
    desk.edit(source)
    assert "Removed upload.csv and feedback.zip" in desk.grade()


def test_overridden_score_shows_in_the_table_and_the_feedback(desk):
    desk.grade({"a.ipynb": HALF})
    desk.mark("a", "fixed_point_check", 3)
    assert desk.totals() == {"a": "8"}
    assert "fixed_point was overridden by hand: 3 in place of 0" in desk.grades()["a"]["notes"]
    assert "automatic score was 0. It was overridden" in desk.feedback_zip()["a/feedback.html"]


def test_gradebook_put_back_from_an_older_copy_is_noticed(desk, tmp_path):
    desk.grade({"a.ipynb": HALF})
    shutil.copyfile(desk.root / "gradebook.db", tmp_path / "backup")
    desk.grade({"a.ipynb": ALL})
    shutil.copyfile(tmp_path / "backup", desk.root / "gradebook.db")
    assert desk.totals() == {"a": "13"}


@pytest.mark.parametrize("locale", [{}, {"PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}])
def test_accented_id_under_the_c_locale(locale, desk):
    bare = {"env": os.environ | {"LANG": "C", "LC_ALL": "C"} | locale, "errors": "replace"}
    predprey("grade", desk.root, "mini", desk.download({"Zoë 李.ipynb": "{"}), **bare)
    assert "Zo" in predprey("give", desk.root, "mini", "Zoë 李", 7, **bare).stdout
    predprey("export", desk.root, "mini", **bare)
    assert desk.uploaded() == {"Zoë 李": "7"}


def test_total_by_hand_for_a_pdf_lasts_as_long_as_the_pdf(desk):
    desk.grade({"a/work.pdf": "%PDF", "b.ipynb": HALF})
    for student, points, words in (
        ("a", 21, "too many"),
        ("b", 3, "was scored"),
        ("c", 3, "not the id"),
    ):
        assert words in desk.run("give", "mini", student, points, fails=True)
    desk.run("give", "mini", "a", 14.5)
    desk.grade(None, "--force")
    assert desk.totals()["a"] == "14.5" and desk.grades()["a"]["status"] == "graded"
    assert "14.5 of 20 points." in desk.page("a") and "marked it by hand" in desk.page("a")
    with desk.gradebook() as gradebook:
        assert gradebook.find_submission("mini", "a").score == 14.5
    desk.grade({"a.ipynb": HALF})
    assert (
        desk.totals()["a"] == "5" and "14.5 that was given by hand" in desk.grades()["a"]["notes"]
    )


def test_pdf_can_be_marked_in_formgrader_too(desk):
    desk.grade({"a.ipynb": MARKABLE, "b.ipynb": HALF})
    desk.mark("a", "why", 4)
    desk.grade({"a/work.pdf": "%PDF"})
    assert desk.totals()["a"] == ""  # that mark was for other work
    desk.mark("a", "jacobian_check", 5)
    desk.grade(None, "--force")
    assert desk.totals()["a"] == "5"


def test_mark_under_a_changed_answer_stays_flagged_until_it_is_given_again(desk):
    desk.grade({"a.ipynb": MARKABLE})
    desk.mark("a", "why", 4)
    desk.grade({"a.ipynb": changed(work(manual=True), "why", "No idea.")})
    desk.grade(None, "--force")
    assert "before the work changed: why" in desk.grades()["a"]["notes"]
    desk.mark("a", "why", 1)
    desk.grade(None, "--force")
    assert (desk.grades()["a"]["status"], desk.totals()["a"]) == ("graded", "14")


def term(desk):
    printed = desk.run("totals")
    header, *rows = read_csv(desk.root / "results" / "totals.csv")
    assert header == ["student_id", "name", "mini", "mini2", "total"]
    return printed, sorted(row[1:] for row in rows)


@pytest.fixture
def second_unit(desk):
    write_files(desk.root / "source", {"mini2/mini2.ipynb": SOURCE})
    return type(desk)(desk.root, "mini2")


def test_totals_join_students_whose_numbers_differ_between_units(desk, second_unit):
    folder = "{}_assignsubmission_file/x.ipynb".format
    assert "No unit has been graded" in desk.run("totals", fails=True)
    desk.grade({folder("Jane Doe_1"): ALL, folder("Rick Roe_2"): HALF})
    second_unit.grade({folder("Jane Doe_2"): HALF, folder("Ann Lee_1"): BLANK})
    printed, rows = term(desk)
    assert rows == [
        ["Ann Lee", "", "0", "0"],
        ["Jane Doe", "13", "5", "18"],
        ["Rick Roe", "5", "", "5"],
    ]
    assert "by name alone, so check them: 2 (Jane Doe) in mini2" in printed


def test_totals_keep_namesakes_apart_and_follow_the_present_files(desk, second_unit):
    roster = "id,name\n1,Jane Doe\n2,Jane Doe\n3,Ann Lee\n"
    desk.grade({"doejane_1_11_x.ipynb": ALL, "doejane_2_12_x.ipynb": HALF}, roster=roster)
    second_unit.grade({"doejane_2_13_x.ipynb": HALF, "zed_9_14_x.ipynb": BLANK})
    write_files(second_unit.submitted("2"), {"mini2.ipynb": ALL})
    assert term(desk)[1] == [
        ["Ann Lee", "", "", "0"],
        ["Jane Doe", "13", "", "13"],
        ["Jane Doe", "5", "13", "18"],
        ["zed", "", "0", "0"],
    ]


def test_heading_given_twice_is_explained(desk):
    desk.settings("[late]\n[late]\npercent_per_day = 10")
    assert "already further up" in desk.grade({"jdoe.ipynb": work()}, fails=True)


def test_warning_about_missing_times_names_only_those_who_are_late(desk):
    desk.settings("[late]\npercent_per_day = 10\n[units.mini]\ndue = 2026-10-10")
    printed = desk.grade({"doe_101_9001_x.ipynb": work(), "roe_LATE_102_9002_x.ipynb": work()})
    assert "none for 2 students. Of those, the LMS calls these late: 102 (roe)." in printed


@pytest.mark.parametrize("kind", ["", " idea |"])
def test_class_report_takes_the_tip_from_the_notes_last_column(kind, desk):
    table = f"## Usual mistakes\n\n| `wrong_sign` |{kind} Draw the flows. |\n"
    (desk.root / "notes" / "mini.md").write_text(table, encoding="utf-8")
    assert teaching_tips(Course(desk.root), "mini") == {"wrong_sign": "Draw the flows."}
