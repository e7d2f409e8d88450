"""What the marking page asks of the gradebook, with no browser."""

import html
import json
import random
import re
import threading

import pytest

from classes import BLANK, changed, work
from markers import RUBRIC, action, change, entries, item_change, save, saying, with_rubric
from notebooks import cell_named
from predprey_classroom.course import Course
from predprey_classroom.marking.changes import Action
from predprey_classroom.marking.holds import Holds
from predprey_classroom.marking.unit import UnitMarking
from predprey_classroom.rubrics.rubric import Item, Rubric

pytestmark = pytest.mark.slow

TEXTS = {
    "a": "A line joins two points.",
    "b": "Foxes eat bunnies in winter.",
    "c": "A  line joins\ntwo points.",
    "d": "Bunnies and foxes in winter.",
    "e": "Any line joins two points.",
}


@pytest.fixture
def marking(desk):
    with_rubric(desk, RUBRIC)
    files = {f"{who}.ipynb": saying(text) for who, text in TEXTS.items()}
    desk.grade(files | {"y.ipynb": BLANK, "z.ipynb": BLANK, "pdf/a.pdf": "%PDF"})
    return UnitMarking(Course(desk.root), "mini")


def offers(page, attribute="data-change"):
    """The changes that the fields or the buttons of a page would make."""
    return [json.loads(html.unescape(one)) for one in re.findall(f"{attribute}='(.*?)'", page)]


def test_identical_answers_are_one_and_similar_ones_are_neighbours(marking, desk):
    order = list(entries(marking))
    assert set(order[:2]) == {"ac", "e"} and set(order[2:4]) == {"b", "d"} and order[4:] == ["yz"]
    unnamed = marking.state()["questions"][0]["entries"]
    assert {member["name"] for entry in unnamed for member in entry["members"]} == {""}
    desk.mark("a", "why", 1)
    assert entries(marking)["a"]["mark"]["score"] == 1 and entries(marking)["c"]["mark"] is None


def test_changing_an_items_points_rescores_everyone_who_has_it(marking, desk):
    found = entries(marking)
    save(
        marking,
        change(found["ac"], ["two"]) + change(found["b"], ["joined"]) + change(found["d"], ["two"]),
    )
    desk.mark("d", "why", 0.5)  # typed over in Formgrader
    save(marking, item_change(marking, "two", 2, "It has two points."))
    assert "- two (2): It has" in cell_named(desk.source(), "why").source
    assert [desk.totals()[who] for who in "abcd"] == ["15", "16", "15", "13.5"]

    with_rubric(desk, Rubric((RUBRIC.items[1], Item("two", 0.25, "Reworded, and moved."))))
    assert "grading" not in desk.export()  # a rubric is no part of what runs
    assert desk.changes()["a"] == ("15", "13.25", "The rubric of why changed.")
    with_rubric(desk, Rubric(RUBRIC.items[1:]))
    mark = entries(marking)["ac"]["mark"]
    assert (mark["ticked"], mark["score"], mark["outdated"]) == (["two"], 0.25, True)


def test_one_markers_comment_and_anothers_ticks_are_both_kept(marking, desk):
    seen = entries(marking)["b"]
    first = Action.read(action(change(seen, ["joined"])))
    marking.save([first])
    assert not save(marking, change(seen, comment="Good."), "Bo")
    assert marking.save([first])[0].outcome == "saved"  # sent again, as after a lost reply
    assert not save(marking, change(seen, ["joined"]), "Bo")  # to agree is no conflict
    for late, who in ((change(seen, ["two"]), "Ann"), (change(seen, comment="Bad."), "Bo")):
        both = change(entries(marking)["d"], ["two"]) + late
        assert save(marking, both, "Cy") == f"{who} changed it first."
    assert entries(marking)["d"]["mark"] is None
    assert desk.totals()["b"] == "16" and "Good." in desk.page("b")


@pytest.mark.parametrize("score", [-1, 4.5, float("nan"), "3", True])
def test_score_that_cannot_be_is_refused(score, marking):
    assert "from 0 to 4" in save(marking, change(entries(marking)["b"], score=score))
    assert entries(marking)["b"]["mark"] is None


def test_plot_comes_back_when_a_function_that_it_calls_changes(desk):
    def plotting(notebook):
        return changed(notebook, "plot_line", "print(jacobian.__name__)")

    desk.grade({"a.ipynb": plotting(work("jacobian"))})
    marking = UnitMarking(Course(desk.root), "mini")
    save(marking, change(entries(marking, "plot_line")["a"], score=3))
    desk.grade({"a.ipynb": plotting(work())})
    assert not entries(marking, "plot_line")["a"]["mark"]["outdated"]
    desk.grade({"a.ipynb": plotting(work("fixed_point"))})
    mark = entries(marking, "plot_line")["a"]["mark"]
    assert (mark["ticked"], mark["score"], mark["outdated"]) == (None, 3, True)


def test_markers_and_grade_at_the_same_time_lose_nothing(marking, desk):
    given, done, faults = {}, threading.Event(), []

    def keep_marking(students, seed):
        rng, own = random.Random(seed), UnitMarking(Course(desk.root), "mini")
        try:
            while not done.is_set() or not given.keys() >= set(students):
                who, score = rng.choice(students), rng.randint(0, 400) / 100
                assert not save(own, change(entries(own)[who], score=score))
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
        save(marking, change(entry, **saved))
        assert not [*desk.results.glob("upload.csv"), *desk.results.glob("feedback.zip")]


def test_mark_that_went_and_came_back_is_not_the_one_that_was_seen(marking):
    save(marking, change(entries(marking)["b"], ["two"]))
    seen = entries(marking)["b"]
    save(marking, change(seen, ["joined"]), "Bo")
    save(marking, change(entries(marking)["b"], ["two"]), "Bo")
    assert save(marking, change(seen, [])) == "Bo changed it first."


def test_deduction_comes_off_after_the_cap_and_a_new_item_judges_nobody(marking, desk):
    save(marking, change(entries(marking)["b"], ["two"]))
    save(marking, item_change(marking, "bonus", 1, "It is elegant."))
    save(marking, item_change(marking, "units", -0.5, "It has no units."))
    save(marking, change(entries(marking)["d"], ["two", "joined", "bonus", "units"]))
    save(marking, change(entries(marking)["e"], ["joined"], adjustment=-0.25))
    assert [desk.totals()[who] for who in "bde"] == ["14", "16.5", "15.75"]
    assert "elegant" not in desk.page("b") and "elegant" in desk.page("e")
    assert "adjustment" in desk.page("e") and "They are joined" in desk.page("e")
    assert desk.grades()["b"]["unmarked"] == "0"

    save(marking, item_change(marking, "axes", 0, "It names the axes.", revisit=True))
    assert desk.totals()["b"] == "14" and desk.grades()["b"]["unmarked"] == "1"
    assert entries(marking)["b"]["mark"]["outdated"]
    save(marking, change(entries(marking)["b"], ["two"]))
    assert not entries(marking)["b"]["mark"]["outdated"]


@pytest.mark.parametrize("text", ["", "a --> b", "END SOLUTION"])
def test_item_that_would_break_the_lesson_is_refused(text, marking, desk):
    before = desk.source()
    assert save(marking, item_change(marking, "new", 1, text))
    assert desk.source() == before


def test_history_names_each_marker_and_undoes_a_change_to_the_rubric(marking, desk):
    save(marking, change(entries(marking)["b"], ["two"]), "Ann")
    save(marking, item_change(marking, "two", 0.5), "Bo")
    assert desk.totals()["b"] == "13.5"
    page = marking.history()
    assert page.rindex("<td>Ann</td>") > page.rindex("<td>Bo</td>")
    assert not save(marking, offers(page, "data-changes")[0])
    assert desk.totals()["b"] == "14"
    assert "- two (1): It has two points." in cell_named(desk.source(), "why").source


def test_second_of_two_totals_is_refused_and_the_first_can_be_withdrawn(marking, desk):
    (total,) = offers(marking.review()["html"])
    assert not save(marking, [total | {"meant": {"score": 12, "reason": "Read as a PDF."}}])
    assert save(marking, [total | {"meant": {"score": 9}}], "Bo") == "Ann changed it first."
    assert desk.totals()["pdf"] == "12"
    assert "Read as a PDF." in desk.page("pdf") and "a.pdf" in desk.page("pdf")
    (total,) = offers(marking.review()["html"])
    save(marking, [total | {"meant": None}])
    assert desk.totals()["pdf"] == "" and "Read as a PDF." not in desk.page("pdf")


def test_unflagged_work_is_found_and_a_withdrawn_reason_goes(marking, desk):
    def first_score():
        return offers(marking.review(search="b")["html"])[0]

    for meant, total in (({"score": 1, "reason": "Copied."}, "10"), (None, "13")):
        assert not save(marking, [first_score() | {"meant": meant}])
        assert desk.totals()["b"] == total
        assert ("Copied." in desk.page("b")) == bool(meant)
        assert ("Copied." in marking.review()["html"]) == bool(meant)


def test_feedback_is_never_older_than_the_gradebook(marking, desk):
    page = desk.root / "feedback" / "b" / "mini" / "mini.html"
    save(marking, change(entries(marking)["b"], score=4))
    assert not page.exists()  # were the server killed now
    marking.write_feedback()
    assert "17 of 20 points" in desk.page("b")


def test_an_answer_is_held_by_one_page_until_its_hold_runs_out(monkeypatch):
    holds, now = Holds(), [0]
    monkeypatch.setattr("predprey_classroom.marking.holds.time.monotonic", lambda: now[0])
    assert holds.ask("first", "Ann", ["x"]) == {}
    assert holds.ask("second", "Bo", ["x", "y"]) == {"x": "Ann"}
    now[0] = 60
    assert holds.ask("second", "Bo", ["x"]) == {}
    assert holds.ask("first", "Ann", ["x"]) == {"x": "Bo"}
