"""`mark --split` and `--merge`, with no browser. The people here are invented."""

import json

import pytest

from classes import changed
from markers import (
    action,
    change,
    entries,
    marks_file,
    pack_of,
    question,
    save,
    saying,
    with_rubric,
)
from predprey_classroom.course import Course
from predprey_classroom.marking.unit import UnitMarking

pytestmark = pytest.mark.slow

ROSTER = "student_id,name,section\naquill,Ada Quill,Mon\nbfenn,Bo Fenn,Mon\ncmoss,Cy Moss,Tue"


@pytest.fixture
def marking(desk):
    with_rubric(desk)
    ids = ("aquill", "bfenn", "cmoss")
    files = {f"{who}.ipynb": changed(saying(f"Said {who[0]}."), "plot_line", "1") for who in ids}
    desk.grade(files, roster=ROSTER)
    return UnitMarking(Course(desk.root), "mini")


def shares(desk, *markers):
    packs = (pack_of(desk, marker) for marker in markers)
    return [{one["name"]: len(one["entries"]) for one in pack["questions"]} for pack in packs]


def test_each_unmarked_answer_is_in_one_pack_with_no_names(marking, desk):
    desk.run("mark", "mini", "--split", "ANN,BO")
    assert shares(desk, "ANN", "BO") == [{"why": 3}, {"plot_line": 1}]
    page = (desk.results / "packs" / "ANN.html").read_text("utf-8")
    assert not any(word in page for word in ("aquill", "Quill", Course(desk.root).secret_seed))
    desk.run("mark", "mini", "--split", "ANN=Tue,BO", "--by", "section")
    assert [share["why"] for share in shares(desk, "ANN", "BO")] == [1, 2]
    save(marking, change(entries(marking)["aquill"], ["two"]))
    desk.run("mark", "mini", "--split", "ANN,BO,CY")
    assert [sum(share.values()) for share in shares(desk, "ANN", "BO", "CY")] == [1, 1, 1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--split", "ANN,ann"), "named twice"),
        (("--split", "../ANN"), "cannot name"),
        (("--split", ","), "Name the markers"),
        (("--split", "ANN=nothing"), "Choose from plot_line, why"),
        (("--split", "ANN=why,BO=why"), "two markers"),
        (("--by", "section"), "--split"),
        (("--merge",), "FILE"),
    ],
)
def test_bad_request_is_refused(words, cause, marking, desk):
    assert cause in desk.run("mark", "mini", *words, fails=True)


def test_merging_twice_is_harmless_and_conflicts_go_to_review(marking, desk):
    found = entries(marking)
    actions = [action(change(entry, ["joined"]), "BO") for entry in found.values()]
    file = marks_file(desk, marking, actions)
    save(marking, change(found["bfenn"], ["two"]), "Ann")
    desk.grade({"cmoss.ipynb": saying("Second thoughts.")})
    printed = desk.run("mark", "mini", "--merge", file)
    assert "1 merged" in printed and "2 in conflict" in printed
    assert printed.splitlines()[-1].split() == ["why", "4", "1.00", "(1)", "3.00", "(1)"]
    totals = desk.totals()
    assert totals == {"aquill": "16", "bfenn": "14", "cmoss": "13"}
    statuses = [row["status"] for row in desk.grades().values()]
    assert statuses == ["graded", "needs_review", "needs_review"]

    save(marking, change(entries(marking)["aquill"]))  # the instructor takes one back
    assert "3 seen before" in desk.run("mark", "mini", "--merge", file, file)
    assert desk.totals() == totals | {"aquill": "13"}
    review = marking.review()
    assert review["open"] == 2 and "work has changed" in review["html"]
    desk.run("mark", "mini", "--split", "BO")
    assert len(pack_of(desk, "BO")["refused"]) == 2


def test_file_that_is_not_this_units_merges_nothing(marking, desk):
    desk.run("mark", "mini", "--split", "ANN")
    entry = question(pack_of(desk, "ANN"))["entries"][0]
    good = marks_file(desk, marking, [action(change(entry, ["two"]))])
    content = json.loads(good.read_bytes())
    bad = {
        "damaged": good.read_bytes()[:-20],
        "another course": content | {"identity": "x"},
        "not for mini": content | {"unit": "01_euler"},
        "later release": content | {"format": 2},
        "page itself": (desk.results / "packs" / "ANN.html").read_bytes(),
    }
    for cause, one in bad.items():
        assert cause in desk.run("mark", "mini", "--merge", good, desk.file(one), fails=True)
    assert set(desk.totals().values()) == {"13"}
