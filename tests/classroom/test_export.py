"""Late penalties, and grades in the forms that an LMS imports. The people here are invented."""

import pytest

from classes import BLANK, SOURCE, UNIT, grades, predprey, read_csv, work, write_files, write_zip
from predprey_classroom.assignment import Assignment
from predprey_classroom.errors import Slip
from predprey_classroom.reports.export import fill_in
from predprey_classroom.reports.standings import Standing
from predprey_classroom.settings import read_settings

SMALL = Assignment(UNIT, SOURCE, BLANK, {})
CLASS = [
    Standing("1234", "doejane", ("1234",), True, earned=17.5, unmarked=1),
    Standing("77", "", ("77",), True),
    Standing("999", "Not Enrolled", ("999",), True, earned=3),
]
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),Mini (12)
    Points Possible,,,,,5.00,20.00
"Doe, Jane",1234,A1,jdoe,S1,4,
=1+1,77,A2,roe,S1,2,9
"Lee, Ann",5,A3,alee,S1,,
"""
MOODLE = """Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade)
Participant 1234,Jane Doe,Submitted,,100.00,-
Participant 5,Ann Lee,No submission,,100.00,-
"""
MOODLE_GERMAN = """Kennung;Vollständiger Name;Status;Bewertung;Bestwertung;Zuletzt geändert
Teilnehmer/in 1234;Jane Doe;Abgegeben;;20,00;-
"""


def exported(tmp_path, template, column=None, encoding="utf-8-sig"):
    path = write_files(tmp_path, {"lms.csv": template.encode(encoding)}) / "lms.csv"
    export = fill_in(path, column, CLASS, SMALL)
    return export, read_csv(write_files(tmp_path, {"out.csv": export.content}) / "out.csv")


def test_canvas_gradebook_is_filled_in_and_otherwise_kept(tmp_path):
    export, rows = exported(tmp_path, CANVAS)
    expected = read_csv(tmp_path / "lms.csv")
    expected[2][6], expected[3][0] = "17.5", "'=1+1"
    assert rows == expected
    assert export.warnings == [
        "Work is still unmarked, and counts as 0, for: 1234 (doejane).",
        "No grade, since nothing could be scored: 77.",
        "No row of lms.csv matches: 999 (Not Enrolled).",
        "The LMS's earlier grade was left in place for: 77.",
    ]


def test_canvas_gradebook_that_was_translated_and_saved_by_a_script(tmp_path):
    changed = (
        CANVAS.replace("Points Possible", "Punkte").replace("20.00", "10").replace("1234", "1234.0")
    )
    assert exported(tmp_path, changed)[1][2][6] == "8.75"


def test_moodle_worksheet_is_scaled_and_has_its_byte_order_mark(tmp_path):
    export, rows = exported(tmp_path, MOODLE)
    assert export.content.startswith(b"\xef\xbb\xbfIdentifier,")
    assert [row[3:] for row in rows[1:]] == [["87.5", "100.00", "-"], ["", "100.00", "-"]]
    assert "Totals were scaled from 20 to the LMS's 100.00 points." in export.warnings


def test_moodle_worksheet_in_another_language(tmp_path):
    with pytest.raises(Slip, match="--column .*Bewertung"):
        exported(tmp_path, MOODLE_GERMAN, encoding="cp1252")
    _, rows = exported(tmp_path, MOODLE_GERMAN, "Bewertung", "cp1252")
    assert rows[0][1] == "Vollständiger Name" and rows[1][3] == "17,5"


@pytest.mark.parametrize(
    ("template", "words"),
    [
        (CANVAS.replace("Mini", "Essay"), r"--column .*Quiz \(11\) \| Essay \(12\)"),
        ("Student,ID,Quiz (11)\nJane Doe,1234,4", "--column"),
        (MOODLE.replace("1234,Jane Doe", "6,Bo Kim"), "No graded student matches"),
    ],
)
def test_doubtful_file_is_refused(template, words, tmp_path):
    with pytest.raises(Slip, match=words):
        exported(tmp_path, template)


@pytest.mark.slow
def test_late_policy_applies_to_the_total_and_honours_extensions(course, tmp_path):
    (course.root / "predprey.toml").write_text(
        'format = 1\ntimezone = "America/Chicago"\n'
        "[late]\npercent_per_day = 10\ngrace_minutes = 5\n"
        f"[units.{UNIT}]\ndue = 2026-10-10 12:00:00\nextensions = {{ extended = 2026-10-12 }}",
        encoding="utf-8",
    )
    times = {"in_grace": "10-12-04", "late": "11-12-30", "extended": "12-23-00"}
    files = {
        f"HW_{who}_attempt_2026-10-{when}-00_{UNIT}.ipynb": work(manual=True)
        for who, when in times.items()
    }
    predprey("grade", course.root, UNIT, write_zip(tmp_path / "in.zip", files))
    with course.gradebook() as gradebook:
        for name, score in (("why", 4), ("plot_line", 3)):
            grade = gradebook.find_grade(name, UNIT, UNIT, "late")
            grade.manual_score, grade.needs_manual_grade = score, False
        gradebook.db.commit()

    result = predprey("export", course.root, UNIT)

    totals = {row[0]: row[3] for row in read_csv(course.results(UNIT) / "upload.csv")[1:]}
    assert totals == {"in_grace": "13", "late": "16", "extended": "13"}
    assert grades(course.root)["late"]["days_late"] == "2"
    assert "still unmarked, and counts as 0, for: extended, in_grace." in result.stderr
    with course.gradebook() as gradebook:  # so that `nbgrader export` agrees
        assert gradebook.find_submission(UNIT, "late").late_submission_penalty == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format = 2", "upgrade predprey"),
        ("", "format = 1"),
        ("format = 1\n[limits]\ncell_second = 5", "no setting 'cell_second'"),
        ("format = 1\n[limits]\nmemory_mb = -1", "memory_mb must be a number"),
        ("format = 1\ntimezone = 'Mars'", "not a time zone"),
        ("format = 1\n[units.a]\ndue = 'Friday'", "without quotes"),
        ("format = 1\n[late", "Cannot use"),
    ],
)
def test_bad_settings_name_the_cause(text, words, tmp_path):
    with pytest.raises(Slip, match=words):
        read_settings(write_files(tmp_path, {"predprey.toml": text}) / "predprey.toml")
