"""What the marking page asks of the gradebook, with no browser."""

import random
import threading

import pytest

from classes import BLANK, changed, work
from notebooks import cell_named
from predprey_classroom.course import Course
from predprey_classroom.errors import Slip
from predprey_classroom.marking.desk import Desk as Marking
from predprey_classroom.marking.marks import Conflict
from predprey_classroom.rubrics.rubric import Item, Rubric, put_rubric

pytestmark = pytest.mark.slow

RUBRIC = Rubric((Item("two", 1, "It has two points."), Item("joined", 3, "They are joined.")))
TEXTS = {
    "a": "A line joins two points.",
    "b": "Foxes eat bunnies in winter.",
    "c": "A  line joins\ntwo points.",
    "d": "Bunnies and foxes in winter.",
    "e": "Any line joins two points.",
}


def saying(text):
    return changed(work(), "why", text)


def with_rubric(desk, rubric):
    source = desk.source()
    put_rubric(cell_named(source, "why"), rubric)
    desk.edit(source)


@pytest.fixture
def marking(desk):
    with_rubric(desk, RUBRIC)
    files = {f"{who}.ipynb": saying(text) for who, text in TEXTS.items()}
    desk.grade(files | {"y.ipynb": BLANK, "z.ipynb": BLANK, "pdf/a.pdf": "%PDF"})
    return Marking(Course(desk.root), "mini")


def entries(marking, cell="why"):
    (question,) = [q for q in marking.state(with_names=True)["questions"] if q["name"] == cell]
    return {"".join(sorted(m["name"] for m in e["members"])): e for e in question["entries"]}


def change(entry, ticked=None, score=None, comment=None):
    mark = {"ticked": ticked, "score": score, "outdated": False}
    after = {"mark": mark} if comment is None else {"comment": comment}
    return [{**member, "before": entry, "after": after} for member in entry["members"]]


def test_identical_answers_are_one_and_similar_ones_are_neighbours(marking, desk):
    order = list(entries(marking))
    assert set(order[:2]) == {"ac", "e"} and set(order[2:4]) == {"b", "d"} and order[4:] == ["yz"]
    unnamed = marking.state()["questions"][0]["entries"]
    assert {member["name"] for entry in unnamed for member in entry["members"]} == {""}
    desk.mark("a", "why", 1)
    assert (
        entries(marking)["a"]["mark"]["score"] == 1
        and entries(marking)["c"]["mark"]["score"] is None
    )


def test_changing_an_items_points_rescores_everyone_who_has_it(marking, desk):
    found = entries(marking)
    marking.save(
        change(found["ac"], ["two"]) + change(found["b"], ["joined"]) + change(found["d"], ["two"])
    )
    desk.mark("d", "why", 0.5)  # typed over in Formgrader
    marking.set_points("why", "two", 2)
    assert "- two (2): It has" in cell_named(desk.source(), "why").source
    assert [desk.totals()[who] for who in "abcd"] == ["15", "16", "15", "13.5"]

    with_rubric(desk, Rubric((RUBRIC.items[1], Item("two", 0.25, "Reworded, and moved."))))
    assert "grading" not in desk.export()  # a rubric is no part of what runs
    assert desk.changes()["a"] == ("15", "13.25", "The rubric of why changed.")
    with_rubric(desk, Rubric(RUBRIC.items[1:]))
    assert entries(marking)["ac"]["mark"] == {"ticked": ["two"], "score": 0.25, "outdated": True}


def test_one_markers_comment_and_anothers_ticks_are_both_kept(marking, desk):
    seen = entries(marking)["b"]
    marking.save(change(seen, ["joined"]))
    marking.save(change(seen, comment="Good."))
    marking.save(change(seen, ["joined"]))  # the same change again, as after a lost reply
    for late in (change(seen, ["two"]), change(seen, comment="Bad.")):
        with pytest.raises(Conflict):
            marking.save(change(entries(marking)["d"], ["two"]) + late)
    assert entries(marking)["d"]["mark"]["score"] is None
    assert desk.totals()["b"] == "16" and "Good." in desk.page("b")


@pytest.mark.parametrize("score", [-1, 4.5, float("nan"), "3", True])
def test_score_that_cannot_be_is_refused(score, marking):
    with pytest.raises(Slip, match="from 0 to 4"):
        marking.save(change(entries(marking)["b"], score=score))


def test_plot_comes_back_when_a_function_that_it_calls_changes(desk):
    def plotting(notebook):
        return changed(notebook, "plot_line", "print(jacobian.__name__)")

    desk.grade({"a.ipynb": plotting(work("jacobian"))})
    marking = Marking(Course(desk.root), "mini")
    marking.save(change(entries(marking, "plot_line")["a"], score=3))
    desk.grade({"a.ipynb": plotting(work())})
    assert not entries(marking, "plot_line")["a"]["mark"]["outdated"]
    desk.grade({"a.ipynb": plotting(work("fixed_point"))})
    assert entries(marking, "plot_line")["a"]["mark"] == {
        "ticked": None,
        "score": 3,
        "outdated": True,
    }


def test_markers_and_grade_at_the_same_time_lose_nothing(marking, desk):
    given, done, faults = {}, threading.Event(), []

    def keep_marking(students, seed):
        rng, own = random.Random(seed), Marking(Course(desk.root), "mini")
        try:
            while not done.is_set() or not given.keys() >= set(students):
                who, score = rng.choice(students), rng.randint(0, 400) / 100
                own.save(change(entries(own)[who], score=score))
                given[who] = score
        except Exception as fault:
            faults.append(fault)

    markers = [threading.Thread(target=keep_marking, args=one) for one in (("bd", 1), ("e", 2))]
    for marker in markers:
        marker.start()
    try:
        for _ in range(3):
            desk.grade(None, "--force")
    finally:
        done.set()
        for marker in markers:
            marker.join()
    assert faults == []
    totals = desk.totals()
    assert {who: round(float(totals[who]) - 13, 2) for who in "bde"} == given
    assert [desk.grades()[who]["unmarked"] for who in "bde"] == ["0"] * 3


def test_saving_a_mark_or_a_comment_removes_the_files_for_upload(marking, desk):
    for saved in ({"score": 2}, {"comment": "Look again."}):
        desk.export()
        entry = entries(marking)["b"]
        assert (desk.results / "upload.csv").exists()
        marking.save(change(entry, **saved))
        assert not [*desk.results.glob("upload.csv"), *desk.results.glob("feedback.zip")]
