"""Files that people named themselves, and Gradescope's export. The people here are invented."""

import random
from dataclasses import replace

import pytest

from classes import BLANK, changed, inserted, work, write_files, zipped
from predprey_classroom.lessons import instructor_notebook, student_notebook
from predprey_classroom.lms import System
from workbooks import write_workbook

pytestmark = pytest.mark.slow

ALL, HALF = work(), work("jacobian")  # 13 and 5 of 20
ROSTER = "username,name\njdoe,Jane Doe\nrroe,Rick Roe\n"
METADATA = """---
submission_71:
  :submitters:
  - :name: Jane Doe
    :sid: '007'
    :email: jdoe@example.org
  - :name: Ann Lee
    :sid:
    :email: alee@example.org
  :created_at: 2026-10-11 02:52:07.938335000 Z
...
submission_72:
  :submitters:
  - :name: Rick Roe
    :sid: 0123
  :created_at: 2026-10-10 02:52:07.000000000 -07:00
"""


@pytest.mark.parametrize("in_zip", [True, False])
@pytest.mark.parametrize(
    "form",
    [
        "HW 1/{}_mini.ipynb",
        "HW 1/{}_x.ipynb",
        "term/HW 1/mini_{}.ipynb",
        "{}_2027_00_start.ipynb",
        "{}_2027_10_fisher.ipynb",
    ],
)
def test_class_never_becomes_one_student(form, in_zip, desk):
    files = {form.format("jdoe"): ALL, form.format("rroe"): HALF}
    desk.grade(files if in_zip else write_files(desk.root.parent / "in", files))
    found = {total: student for student, total in desk.totals().items()}
    assert "jdoe" in found["13"] and "rroe" in found["5"]
    printed = desk.export("username,grade\njdoe,\nrroe,\n")
    assert ("by name alone" in printed) == ("mini" not in form)
    assert desk.uploaded("username", "grade") == {"jdoe": "13", "rroe": "5"}


@pytest.mark.parametrize("form", ["HW 1/{}.ipynb", "HW 1/{}/mini.ipynb"])
def test_folder_that_may_be_a_class_or_a_student_is_refused_until_a_roster_tells(form, desk):
    files = {form.format("jdoe"): ALL, form.format("rroe"): HALF}
    folder = write_files(desk.root.parent / "in", files)
    assert "one student's work or several students'. Give --roster" in desk.grade(
        folder, fails=True
    )
    desk.grade(folder, roster=ROSTER)
    assert desk.totals() == {"jdoe": "13", "rroe": "5"}


def test_sections_are_not_students(desk):
    names = ["A/jdoe_mini", "A/rroe_mini", "B/alee_mini", "B/bkim_mini"]
    desk.grade({f"{name}.ipynb": HALF for name in names})
    assert desk.totals().keys() == {"jdoe", "rroe", "alee", "bkim"}


@pytest.mark.parametrize("names", [("mini", "mini (1)"), ("final", "draft 2"), ("mini", "scrap")])
def test_one_students_folder_stays_one_student(names, desk):
    desk.grade({f"jdoe/{names[0]}.ipynb": ALL, f"jdoe/{names[1]}.ipynb": BLANK})
    assert desk.totals() == {"jdoe": "13"}


def test_layout_can_be_named(desk):
    desk.grade({"jdoe_2027_5_x.ipynb": ALL}, "--layout", "folder")
    assert desk.totals() == {"jdoe_2027_5_x": "13"}
    assert "Choose from" in desk.grade({"a.ipynb": ALL}, "--layout", "sakai", fails=True)


def test_two_pieces_of_work_for_one_student_are_both_held_back(desk):
    desk.grade({"jdoe.ipynb": ALL, "007.ipynb": HALF, "rroe.ipynb": HALF})
    desk.grade(roster="username,student id\njdoe,007\nrroe,008\n")
    assert desk.totals() == {"007": "", "jdoe": "", "rroe": "5"}
    assert "this student's too" in desk.grades()["jdoe"]["notes"]


def test_zip_in_the_zip_counts_toward_the_limit(desk):
    desk.settings("[limits]\nzip_mb = 1")
    inner = zipped({"mini.ipynb": ALL, "big.csv": b"0" * 2_000_000})
    assert "counting the zips inside it" in desk.grade({"jdoe/work.zip": inner}, fails=True)
    assert not (desk.root / "submitted").exists()


def test_whole_handout_with_its_environment_is_graded(desk):
    desk.settings("[limits]\nfile_mb = 1")
    answer = "def fixed_point(p):\n    return p.gamma / p.delta * ONE, p.alpha / p.beta"
    notebook = inserted(changed(work(), "fixed_point", answer), "setup", "from mine import ONE")
    files = {f".venv/lib/site-packages/p{i}/demo.ipynb": "{}" for i in range(300)}
    files |= {f"env/lib/m{i}.py": "" for i in range(300)} | {"env/pyvenv.cfg": ""}
    files |= {f"autograder_tests/m{i}.py": "" for i in range(300)}
    files |= {
        ".venv/lib/big.so": random.Random(1).randbytes(1_500_000),
        "blank_notebooks/mini/mini.ipynb": BLANK,
        "my_work/00_start/00_start.ipynb": student_notebook(instructor_notebook("00_start")),
        "my_work/mini/mini.ipynb": notebook,
        "my_work/mini/mine.py": "ONE = 1",
    }
    whole = zipped({f"predprey-course/{name}": content for name, content in files.items()})
    desk.grade({"doejane_101_9001_all.zip": whole})
    assert desk.totals() == {"101": "13"} and desk.grades()["101"]["status"] == "repaired"


def test_gradescope_export_names_its_students_groups_and_times(desk):
    desk.settings("[late]\npercent_per_day = 10\n[units.mini]\ndue = 2026-10-10 12:00:00Z")
    files = {"submission_71/x.ipynb": ALL, "submission_72/x.ipynb": HALF}
    assert "submission_metadata.yml" in desk.grade(files, fails=True)
    files["submission_metadata.yml"] = METADATA
    printed = desk.grade({f"assignment_5_export/{name}": one for name, one in files.items()})
    assert "Gradescope layout" in printed and "[unmatched-files]" not in printed
    assert desk.totals() == {"007": "11.7", "alee@example.org": "11.7", "0123": "5"}
    desk.export(
        "Student,ID,SIS User ID,SIS Login ID,mini (1)\nPoints Possible,,,,20\n"
        "Jane Doe,1,007,j\nAnn Lee,2,,alee@example.org\nRick Roe,3,123,r\nBo Kim,7,,b"
    )
    assert desk.uploaded("ID", "mini") == {"1": "11.7", "2": "11.7", "3": "5", "7": ""}
    assert desk.term() == {"007": "11.7", "alee@example.org": "11.7", "0123": "5"}


def test_gradescope_student_in_two_submissions_is_flagged(desk):
    files = {"submission_71/x.ipynb": ALL, "submission_72/x.ipynb": HALF}
    desk.grade(files | {"submission_metadata.yml": METADATA.encode("utf-16")})
    joined = METADATA.partition("...")[0].replace(":sid:\n", ":sid: '0123'\n")
    desk.grade({"submission_71/x.ipynb": ALL, "submission_metadata.yml": joined})
    assert desk.totals() == {"007": "13", "0123": ""}


def test_gradescope_submission_that_is_made_active_again_counts(desk):
    def export(notebook, active, *others):
        history = "".join(f"  - :created_at: 2026-10-{day} 09:00:00 Z\n" for day in others)
        about = METADATA.partition("...")[0].replace("11 02:52:07.938335000", f"{active} 09:00:00")
        index = f"{about}  :history:\n{history}"
        return {"submission_71/x.ipynb": notebook, "submission_metadata.yml": index}

    first, second, gone_back = export(ALL, 10), export(HALF, 11, 10), export(ALL, 10, 11)
    totals = []
    for files in (first, second, first, gone_back, second, export(HALF, 12, 10, 11)):
        desk.grade(files)
        totals.append(desk.totals()["007"])
    assert totals == ["13", "5", "5", "13", "13", "5"]


@pytest.mark.parametrize("group", ["Default group", "none", "N/A", "-", "Unassigned"])
def test_students_whom_the_roster_puts_in_no_group_are_not_a_team(group, desk):
    desk.grade({"jdoe.ipynb": ALL}, roster=f"username,group\njdoe,{group}\nrroe,{group}")
    assert desk.totals() == {"jdoe": "13", "rroe": ""}


def test_maximum_elsewhere_in_a_sheet_is_used_or_asked_for(desk):
    desk.grade({"jdoe.ipynb": ALL})
    assert "--out-of" in desk.refusal("Maximum grade,Grade,username\n100,,jdoe")
    desk.export("mini,username,name\n100,,Points Possible\n,jdoe,Jane Doe")
    assert desk.uploaded("username", "mini") == {"jdoe": "65"}


def test_word_of_a_files_name_does_not_outweigh_a_whole_name(desk):
    desk.grade({"ann_lee_v2.ipynb": ALL})
    assert "its name fits" in desk.refusal("username,name,grade\nalee,Ann Lee,\nlee,Sam Lee,")


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_roster_and_gradebook_may_be_workbooks(suffix, desk):
    people = [
        ["Ecology"],
        [],
        ["ID", "Name", "Login"],
        [101, "Jane Doe", "jdoe"],
        [102, "Al", "al"],
    ]
    roster = write_workbook(
        desk.root.parent / f"class{suffix}", {"Notes": [["hi"]], "Class": people}
    )
    desk.grade({"jdoe.ipynb": ALL}, "--roster", roster)
    rows = [["Student", "ID", "mini (1)"], ["Points Possible", None, 10], ["Jane Doe", 101, None]]
    desk.export(write_workbook(desk.root.parent / f"book{suffix}", {"Sheet1": rows}))
    assert (
        desk.uploaded("ID", "mini") == {"101": "6.5"}
        and desk.grades()["102"]["status"] == "missing"
    )


def test_own_sheet_is_scaled_only_by_a_column_that_is_its_maximum(desk):
    desk.grade({"jdoe.ipynb": ALL})
    assert "--out-of" in desk.refusal("id,mini (out of 50)\njdoe,")
    assert "--out-of" in desk.refusal("id,mini (%)\njdoe,")
    assert "gives no maximum" in desk.export("id,mini,best essay\njdoe,,12")
    assert desk.uploaded("id", "mini") == {"jdoe": "13"}
    desk.export("id,mini,max points\njdoe,,10")
    assert desk.uploaded("id", "mini") == {"jdoe": "6.5"}


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda sheet, column, grades: (sheet, column, {1: "21", 2: "5"}), "out of 20"),
        (lambda sheet, column, grades: (sheet, column, {1: "5", 2: "13"}), "not the grade of jdoe"),
        (lambda sheet, column, grades: (sheet, replace(column, index=1), grades), "outside"),
    ],
)
def test_sheet_that_was_filled_in_wrongly_is_never_written(spoil, words, desk, monkeypatch):
    desk.grade({"jdoe.ipynb": ALL, "rroe.ipynb": HALF})
    fill_in = System.fill_in
    monkeypatch.setattr(System, "fill_in", lambda self, *given: fill_in(self, *spoil(*given)))
    assert words in desk.refusal("id,essay,grade\njdoe,1,13\nrroe,2,5")
