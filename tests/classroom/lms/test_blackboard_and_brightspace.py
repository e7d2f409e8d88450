"""From their zips to the files that would be uploaded. The people here are invented."""

import pytest

from classes import read_csv, work

pytestmark = pytest.mark.slow

ALL, HALF = work(), work("jacobian")  # 13 and 5 of 20
BLACKBOARD_ZIP = {
    "HW_1_j_doe_attempt_2026-10-10-10-22-05_x.ipynb": ALL,
    "HW_1_j_doe_attempt_2026-10-10-10-22-05.txt": "Name: Jane Doe (j_doe)\nAssignment: HW_1",
    "HW_1_j_roe_attempt_2026-10-10-10-22-05_x.ipynb": HALF,
}
GRADE_CENTER = """Last Name,First Name,Username,Student ID,Last Access,\
"Total [Total Pts: up to 1,499 Score] |1",mini [Total Pts: 100 Score] |4471
Doe,Jane,j_doe,007,,"1,200.00",Needs Grading
Roe,Jo,j_roe,j_doe,,3.00,In Progress(85.00)
"""
BRIGHTSPACE_ZIP = {
    "1234-56 - Jane Doe - Oct 10, 2026 1022 AM/x.ipynb": ALL,
    "77-56 - Rick Roe - Oct 9, 2026 417 PM - x.ipynb": HALF,
    "index.html": "<html>",
}
GRADES = """OrgDefinedId,Username,Last Name,First Name,\
mini Points Grade <Numeric MaxPoints:40 Weight:10 Category:Lab 2>,\
Essay Points Grade <Numeric MaxPoints:15>,End-of-Line Indicator
#900,#jdoe,Doe,Jane,,12,#
#77,#rroe,Roe,Rick,,12,#
#1234,#alee,Lee,Ann,,12,#
"""


@pytest.mark.parametrize(
    ("title", "grades"),
    [
        ("mini [Total Pts: 100 Score] |4471", ["65", "25"]),
        ("mini [EXTRA] [Total Pts: 10] |4471", ["6.5", "2.5"]),
        ('"mini [Total Pts: 1,000 Score] |4471"', ["650", "250"]),
        ('"mini [Puntos totales: 10,00 Puntuación] |4471"', ["6,5", "2,5"]),
    ],
)
def test_grade_center_is_scaled_and_its_title_kept(title, grades, desk):
    desk.grade(BLACKBOARD_ZIP)
    desk.export(GRADE_CENTER.replace("mini [Total Pts: 100 Score] |4471", title))
    expected = read_csv(desk.root.parent / "lms.csv")
    expected[1][6], expected[2][6] = grades
    assert read_csv(desk.results / "upload.csv") == expected
    assert desk.feedback_zip().keys() == {"j_doe/feedback.html", "j_roe/feedback.html"}


def test_grade_center_as_tab_separated_text_called_xls(desk):
    desk.grade(BLACKBOARD_ZIP)
    rows = read_csv(desk.file(GRADE_CENTER.replace("In Progress(85.00)", "Exempt")))
    desk.export(desk.file("\r\n".join(map("\t".join, rows)).encode("utf-16"), "gc.xls"))
    assert desk.uploaded("Username", "mini") == {"j_doe": "65", "j_roe": "Exempt"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("100 Score", "100 Letter", "shown as 'Letter'"),
        ("100 Score", "100 Percentage", "shown as 'Percentage'"),
        ("100 Score", "up to 100 Score", "Blackboard calculates"),
        ("100 Score", "0 Score", "is worth 0 points"),
        (" [Total Pts: 100 Score]", "", "does not give the maximum"),
    ],
)
def test_grade_center_column_that_cannot_take_points_is_refused(old, new, words, desk):
    desk.grade(BLACKBOARD_ZIP)
    assert words in desk.refusal(GRADE_CENTER.replace(old, new))


def test_blackboard_group_attempt_goes_to_the_rosters_members(desk):
    roster = "username,group\nj_doe,Team A\nj_roe,Team A\n"
    desk.grade({"HW 1_Team A_attempt_2026-10-10-10-22-05_x.ipynb": ALL}, roster=roster)
    assert "its id fits j_doe (Jane Doe) and j_roe (Jo Roe)" in desk.export(GRADE_CENTER)
    desk.export(GRADE_CENTER.replace("j_roe,j_doe", "j_roe,008"))
    assert desk.uploaded("Username", "mini") == {"j_doe": "65", "j_roe": "65"}
    assert desk.feedback_zip().keys() == {"j_doe/feedback.html", "j_roe/feedback.html"}


def test_brightspace_takes_its_maximum_from_the_title_and_its_students_from_their_names(desk):
    desk.grade(BRIGHTSPACE_ZIP)
    printed = desk.export(GRADES)
    expected = read_csv(desk.root.parent / "lms.csv")
    expected[1][4], expected[2][4] = "26", "10"  # Jane's own number is Ann's OrgDefinedId
    assert read_csv(desk.results / "upload.csv") == expected
    assert "by name alone, so check them: 1234 (Jane Doe) -> 900 (Jane Doe)." in printed
    assert desk.feedback_zip().keys() == {
        "1234-56 - Jane Doe - Oct 10, 2026 1022 AM/feedback.html",
        "77-56 - Rick Roe - Oct 9, 2026 417 PM/feedback.html",
    }


def test_brightspace_namesakes_get_nothing_until_the_instructor_says(desk):
    desk.grade(BRIGHTSPACE_ZIP)
    sheet = GRADES + "#901,#jdoe2,Doe,Jane,,12,#\n"
    assert "its name fits 900 (Jane Doe) and 901 (Jane Doe)" in desk.export(sheet)
    assert list(desk.uploaded("Username", "mini").values()) == ["", "10", "", ""]
    desk.settings('[units.mini]\nowners = { 1234 = "jdoe2" }')
    desk.export(sheet)
    assert list(desk.uploaded("Username", "mini").values()) == ["", "10", "", "26"]


def test_brightspaces_number_and_a_shared_surname_are_no_match(desk):
    names = ("77-5 - Ann Marie Roe", "900-5 - John Doe")
    desk.grade({f"{name} - Oct 9, 2026 417 PM/x.ipynb": ALL for name in names})
    assert "its id belongs to 900 (Jane Doe)" in desk.export(GRADES + "#8,#aroe,Roe,Ann,,1,#")
    assert list(desk.uploaded("Username", "mini").values()) == ["", "", "", "26"]


def test_later_attempt_with_no_notebook_is_flagged(desk):
    desk.grade({**BRIGHTSPACE_ZIP, "77-56 - Rick Roe - Oct 11, 2026 417 PM/x.pdf": "%PDF"})
    row = desk.grades()["77"]
    assert (row["status"], row["total"]) == ("needs_review", "5") and "no notebook" in row["notes"]


def test_two_namesakes_work_and_one_row(desk):
    desk.grade({**BRIGHTSPACE_ZIP, "5-56 - Jane Doe - Oct 9, 2026 417 PM/x.ipynb": HALF})
    assert "fits the row of 900 (Jane Doe) too" in desk.export(GRADES)
    assert desk.uploaded("Username", "mini")["#jdoe"] == ""


@pytest.mark.parametrize(
    ("title", "words"),
    [
        ("mini Grade Symbol <Selectbox MaxPoints:1>", "not a numeric item"),
        ("mini Points Grade <PassFail MaxPoints:1>", "not a numeric item"),
        ("mini Points Grade", "does not give the maximum"),
    ],
)
def test_brightspace_item_that_cannot_take_points_is_refused(title, words, desk):
    desk.grade(BRIGHTSPACE_ZIP)
    assert words in desk.refusal(f"Username,{title},End-of-Line Indicator\n#77,,#\n")


def test_brightspace_name_that_holds_the_universitys_id(desk):
    name = "39706-25573 - N0000001 - Ada Quill- Oct 5, 2026 1150 AM - mini.ipynb"
    desk.grade({name: work()})
    assert [(key, row["name"]) for key, row in desk.grades().items()] == [("N0000001", "Ada Quill")]
