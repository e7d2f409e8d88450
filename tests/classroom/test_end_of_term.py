"""`give`, `close`, sums of units, zeros and a roster that shrinks. The people are invented."""

import os

import pytest
from nbformat import v4

from classes import SOURCE, as_bytes, nbgrader, read_csv, work
from desk import warning
from markers import change, entries, save, saying
from notebooks import cell_named
from predprey_classroom.course import Course
from predprey_classroom.errors import UserError
from predprey_classroom.lessons import write_notebook
from predprey_classroom.marking.unit import UnitMarking

pytestmark = pytest.mark.slow

ALL, HALF = work(), work("jacobian")  # 13 and 5 of 20
ROSTER = "student_id,name\nada,Ada Quill\nbo,Bo Fenn\ncy,Cy Moss"
SHEET = (
    "Student,ID,SIS User ID,Section,Labs (7)\nPoints Possible,,,,100\n"
    "Ada Quill,101,ada,,\nBo Fenn,102,bo,,\nCy Moss,103,cy,,"
)
LABS = ("--column", "Labs")


@pytest.fixture
def graded(desk):
    desk.grade({"ada.ipynb": ALL, "bo.ipynb": HALF}, roster=ROSTER)
    return desk


@pytest.fixture
def second(graded, desk_at):
    write_notebook(SOURCE, Course(graded.root).notebook("source", "more"))
    desk = desk_at(graded.root, "more")
    desk.run("grade", "more", desk.file(as_bytes(HALF), "later/ada.ipynb").parent)
    return desk


def give(desk, *words, fails=False):
    return desk.run("give", desk.unit, *words, fails=fails)


def stock_total(desk, student):
    with desk.gradebook() as gradebook:
        return gradebook.find_submission(desk.unit, student).score


def test_any_score_or_total_is_overridden_with_a_reason(graded):
    assert "--reason" in give(graded, "bo", 3, "--question", "fixed_point", fails=True)
    assert "out of 4" in give(graded, "bo", 5, "--question", "why", "--reason", "x", fails=True)
    assert "jacobian_check" in give(graded, "bo", 1, "--question", "jac", fails=True)
    give(graded, "bo", 3, "--question", "fixed_point", "--reason", "Right on paper.")
    assert "Right on paper." in graded.page("bo")
    give(graded, "bo", 2, "--question", "fixed_point_check", "--reason", "Half.")
    graded.grade(None, "--force")
    assert graded.totals()["bo"] == "7" and "Right on paper." not in graded.page("bo")
    header, *rows = read_csv(graded.results / "questions.csv")
    assert header[2:] == [
        *(f"{n}_check" for n in ("fixed_point", "jacobian", "small_orbit_period")),
        "plot_line",
        "why",
    ]
    assert [row[2:] for row in rows] == [
        ["4", "5", "4", "0", "0"],
        ["2", "5", "0", "0", "0"],
        [""] * 5,
    ]

    give(graded, "ada", 18, "--reason", "After the oral.")
    graded.mark("ada", "why", 2)
    assert graded.totals()["ada"] == "18" and stock_total(graded, "ada") == 18
    assert "After the oral." in graded.page("ada") and "in place of the 15" in graded.page("ada")


def test_total_for_missing_work_holds_until_work_comes(graded):
    assert "no score to override" in give(graded, "cy", 1, "--question", "why", fails=True)
    assert "not the id" in give(graded, "nobody", 1, fails=True)
    give(graded, "cy", 11, "--reason", "Shown in the lab.")
    graded.grade({"ada.ipynb": ALL, "bo.ipynb": HALF})
    assert graded.totals()["cy"] == "11" and graded.grades()["cy"]["status"] == "graded"
    assert "Shown in the lab." in graded.page("cy") and stock_total(graded, "cy") == 11
    graded.export(SHEET, *LABS)
    assert graded.uploaded("ID", "Labs")["103"] == "55"
    graded.grade({"cy.ipynb": HALF})
    assert graded.totals()["cy"] == "5" and graded.grades()["cy"]["status"] == "needs_review"


def test_closed_unit_moves_only_by_give(graded, monkeypatch):
    marking = UnitMarking(Course(graded.root), "mini")
    seen = entries(marking)["adabo"]
    graded.run("close", "mini")
    before = graded.totals()
    source = graded.source()
    cell_named(source, "jacobian_check").metadata.nbgrader.points = 50
    graded.edit(source)
    graded.settings(
        "[units.mini]\ndue = 2001-01-01\nhanded_in.ada = 2001-02-01\n[late]\npercent_per_day = 10"
    )
    graded.mark("ada", "why", 4)
    monkeypatch.setattr("predprey_classroom.grading.batch.grader_digest", lambda: "an upgrade")
    assert (
        "ada (Ada Quill)" in warning(graded.export(), "changed-since-closing")
        and graded.uploaded() == before
    )
    assert graded.term() == {"ada": "13", "bo": "5", "cy": "0"}
    assert "--reopen" in graded.grade({"cy.ipynb": ALL}, fails=True)
    assert "--reopen" in graded.run("mark", "mini", "--split", "ANN", fails=True)
    with pytest.raises(UserError, match="closed"):
        save(marking, change(seen, score=1))

    give(graded, "ada", 1, "--question", "fixed_point", "--reason", "Copied.")
    give(graded, "bo", 6, "--reason", "An appeal.")
    give(graded, "cy", 2)
    assert graded.totals() == {"ada": "10", "bo": "6", "cy": "2"}
    assert "10 of 20 points" in graded.page("ada")
    graded.run("close", "mini", "--reopen")
    graded.settings("")
    assert graded.totals() == {"ada": "59", "bo": "6", "cy": "2"}


def test_units_are_summed_into_one_column_and_missing_work_is_0_only_if_asked(graded, second):
    def export(*words):
        printed = graded.run("export", "mini+more", graded.file(SHEET), *LABS, *words)
        return [row[4] for row in read_csv(upload)[2:]], printed

    upload = graded.root / "results" / "mini+more" / "upload.csv"
    cells, printed = export()
    assert cells == ["45", "", ""] and "bo (Bo Fenn) in more" in printed
    assert export("--missing-as-zero")[0] == ["45", "12.5", "0"]
    graded.run("export", "mini+more", "--missing-as-zero")
    assert [row[3:] for row in read_csv(upload)[1:]] == [["18", "40"], ["5", "40"], ["0", "40"]]
    second.grade({"bo/essay.pdf": "%PDF"})
    assert not upload.exists()
    assert export("--missing-as-zero")[0] == ["45", "", "0"]
    assert "twice" in graded.run("export", "mini+mini", fails=True)


def test_zero_is_never_given_over_a_grade_or_to_work_that_found_no_row(graded):
    graded.export(f"{SHEET}\nDi Holt,104,di,,80\nEd Roe,105,ed,,EX", *LABS, "--missing-as-zero")
    assert list(graded.uploaded("ID", "Labs").values()) == ["65", "25", "0", "80", "EX"]
    graded.grade({"cyy.ipynb": ALL})
    assert "cyy" in graded.refusal(SHEET, *LABS, "--missing-as-zero")


def test_dropped_student_leaves_the_tables_and_can_come_back(graded):
    graded.mark("bo", "why", 3)
    printed = graded.grade(roster=ROSTER.replace("\nbo,Bo Fenn", ""))
    assert "bo (Bo Fenn)" in printed and "[not-on-roster]" not in printed
    assert list(graded.grades()) == ["ada", "cy"] and list(graded.term()) == ["ada", "cy"]
    graded.export(SHEET, *LABS, "--missing-as-zero")
    assert graded.uploaded("ID", "Labs") == {"101": "65", "102": "", "103": "0"}
    assert (graded.submitted("bo") / "mini.ipynb").exists() and "Bo Fenn" in graded.page("bo")
    graded.grade(roster=ROSTER)
    assert graded.totals()["bo"] == "8"


def test_totals_lists_who_is_falling_behind(graded, second):
    give(second, "ada", 10, "--reason", "Just half.")
    printed = graded.run("totals")
    behind = {row[0]: row[2] for row in read_csv(graded.root / "results" / "behind.csv")[1:]}
    assert list(behind) == ["bo", "cy"] and behind["bo"] in printed
    assert behind["bo"] == "5 of 20 in mini; nothing handed in for more"


def test_exchange_gives_the_present_feedback_though_one_notebook_came_by_mail(desk, tmp_path):
    home = tmp_path / "student"
    home.mkdir()
    exchange = f"c.Exchange.root = {str(desk.root / 'exchange')!r}"
    cache = f"c.Exchange.cache = {str(tmp_path / 'cache')!r}"
    config = f"{exchange}\n{cache}\nc.CourseDirectory.course_id = 'predprey'"
    (home / "nbgrader_config.py").write_text(config, "utf-8")
    own = {"env": os.environ | {"JUPYTER_DATA_DIR": str(tmp_path / "data")}}
    nbgrader(desk.root, "release_assignment", "mini", **own)
    nbgrader(home, "fetch_assignment", "mini", **own)
    write_notebook(saying("Two points."), home / "mini" / "mini.ipynb")
    nbgrader(home, "submit", "mini", **own)
    nbgrader(desk.root, "collect", "mini", **own)
    (student,) = Course(desk.root).submitted_students("mini")
    desk.run("grade", "mini", desk.file(as_bytes(HALF), "mail/aaa.ipynb").parent)

    marking = UnitMarking(Course(desk.root), "mini")
    save(marking, change(entries(marking)[student], score=4))  # and the server is killed
    desk.mark(student, "plot_line", 2, "Typed in Formgrader.")
    nbgrader(desk.root, "release_feedback", "mini", **own)
    nbgrader(home, "fetch_feedback", "mini", **own)
    (page,) = [path.read_text("utf-8") for path in home.glob("mini/feedback/*/mini.html")]
    assert "19 of 20 points" in page and "Typed in Formgrader." in page


def test_student_reads_of_a_wrong_file_under_the_name_that_she_gave_it(desk):
    other = v4.new_notebook(cells=[v4.new_markdown_cell("# Another unit")])
    desk.grade({"quillada_101_9001_02_fixed_points.ipynb": other})
    (student,) = desk.grades()
    assert "02_fixed_points.ipynb" in desk.page(student) and "mini.ipynb" not in desk.page(student)
