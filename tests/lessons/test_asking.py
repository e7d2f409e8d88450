"""Predictions, quizzes, targets and the scoreboard, from an author's cell to a student's screen."""

import pytest
from nbformat import v4

from answers import build
from autograder_tests import score, scoreboard
from autograder_tests.core.points import LATEST
from predprey_classroom.book.asking import for_readers
from predprey_classroom.book.markup import Assets
from predprey_classroom.book.page import Page
from predprey_classroom.errors import UserError
from predprey_classroom.sealing import opened, sealed_cells
from predprey_helpers import notebook as helpers

PREDICT = """predict("peak", question="Who peaks first?", choices=["Foxes", "Bunnies"], answer="b",
    why=r'''Foxes follow
    their food, as $\\delta B$ says.''')"""
NUMBER = 'predict("lag", question="How long?", answer=1.25, unit="years", why="A fifth of it.")'
QUIZ = """quiz("units", question="What is a rate?", answer="b",
    choices={"A count": "It has no time in it.", "A count per time": "So it has units."})"""
SECRETS = ("Foxes follow", "1.25", "fifth", "no time in it", "has units", "lagging", "answer=")


def built(*sources):
    cells = [v4.new_code_cell(one) if isinstance(one, str) else one for one in sources]
    return v4.new_notebook(cells=sealed_cells(cells))


def waiting(source, make=v4.new_code_cell):
    return make(source, metadata={"after": "peak"})


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a notebook's code with the student's answer typed in, and gives all that it shows."""

    def show(bundle, raw=False):
        print(*bundle.values()) if raw else print(bundle)

    monkeypatch.setattr(helpers, "display", show)
    monkeypatch.setattr("autograder_tests.core.scoreboard.display", show)

    def run(notebook, mine=None, **names):
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source.replace("mine=None", f"mine={mine!r}"), names)
        return capsys.readouterr().out

    return run


def test_nothing_gives_an_answer_away_in_the_cells_or_after_run_all(run):
    later = waiting("print('lagging')"), waiting("So, lagging.", v4.new_markdown_cell)
    notebook = built(PREDICT, NUMBER, QUIZ, *later)
    in_sight = str(notebook) + run(notebook)
    assert "Who peaks first?" in in_sight and "**(b)** Bunnies" in in_sight
    assert [secret for secret in SECRETS if secret in in_sight] == []


@pytest.mark.parametrize(
    ("source", "mine", "wanted", "unwanted"),
    [
        (PREDICT, "a", "You predicted (a). **The answer is (b).**", "right"),
        (PREDICT, " (B) ", "right.**\n\nFoxes follow\ntheir food, as $\\delta B$", "answer is"),
        (PREDICT, "c", "one of the letters a, b", "Foxes follow"),
        (NUMBER, 1.25, "You predicted 1.25 years, and you are right", "about"),
        (NUMBER, ".5", "You predicted 0.5 years.", "right"),
        (NUMBER, "5,000", "You predicted 5,000 years.", "right"),
        (NUMBER, 0, "You predicted 0 years. **The answer is about 1.25 years", "right"),
        (NUMBER, "soon", "must be a number", "1.25"),
        (NUMBER, "nan", "must be a number", "1.25"),
        (QUIZ, "a", "It has no time in it.", "(b)"),
        (QUIZ, "b", "Yes, it is (b).** So it has units.", "no time"),
    ],
)
def test_reply_fits_the_answer(run, source, mine, wanted, unwanted):
    shown = run(built(source), mine)
    assert wanted in shown and unwanted not in shown


def test_a_waiting_cell_runs_once_any_prediction_is_made_and_keeps_its_names(run):
    notebook = built(PREDICT, waiting("x = 6 * x\nx + 1"), "print('x is', x)")
    shown = run(notebook, "a", x=7)
    assert "43" in shown and "x is 7" in shown
    assert "43" not in run(notebook, None, x=7)
    assert opened(notebook).cells[2].source == "x = 6 * x\nx + 1"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([PREDICT.replace('"b"', '"c"')], "must be one of a, b"),
        ([NUMBER.replace("1.25", '"b"')], "must be a number"),
        ([QUIZ.replace("So it has units.", "")], "a reply to each"),
        ([NUMBER.replace("1.25", "5 / 4")], "plain values"),
        ([f"x = 1\n{NUMBER}"], "a cell of its own"),
        ([NUMBER.replace("why", "reason")], "reason"),
        ([QUIZ, QUIZ], "Two questions"),
        ([waiting("1"), PREDICT], "no prediction above"),
    ],
)
def test_an_authors_slip_stops_the_build(cells, message):
    with pytest.raises(UserError, match=message):
        built(*cells)


def test_the_book_covers_each_reply_and_each_waiting_cell(tmp_path):
    notebook = built(PREDICT, NUMBER, QUIZ, waiting("So, lagging.", v4.new_markdown_cell))
    cells = for_readers(notebook).cells
    text = Page(Assets(tmp_path, "unit", "")).text(cells, [[]] * len(cells))
    first, *rest = text.split("<div hidden")
    in_sight = first + "".join(part.partition("</div>")[2] for part in rest)
    assert in_sight.count("<form") == 3 and "sealed" not in text
    assert all(secret in text and secret not in in_sight for secret in SECRETS[:-1])


def test_a_target_is_folded_and_has_alt_text(run):
    shown = run(built('show_target("01_euler/plot_cycle")'))
    assert shown.startswith("<details><summary") and '<img alt="' in shown
    assert '<img alt=""' not in shown


def test_scoreboard_has_the_latest_points_and_the_next_unit(run, tmp_path, monkeypatch, capsys):
    for unit in ("01_euler", "13_enrichment", "14_own_model"):
        (tmp_path / unit).mkdir()
        (tmp_path / unit / f"{unit}.ipynb").touch()
    (tmp_path / "02_notes").mkdir()
    monkeypatch.chdir(tmp_path / "01_euler")
    LATEST.clear()
    assert "No check has run" in run(built("scoreboard()"))
    body = "np.polyfit(np.log(dts), np.log(errors), 1)[0]"
    for returned in ("None", body):
        answer = build(
            "convergence_order", f"def convergence_order(dts, errors): return {returned}"
        )
        score("convergence_order", answer, 4)
    score("rk4_step", lambda p, dt, B, F: None, 5)
    score("staggered_step", lambda p, dt, B, F: None, 0)
    shown = run(built("scoreboard()"))
    assert "You have 4 of 9 points" in shown and "| `staggered_step` | for no points |" in shown
    assert "| `fewest_bunnies` | | Its check has not run yet." in shown
    assert "(../13_enrichment/13_enrichment.ipynb)" in shown
    monkeypatch.chdir(tmp_path / "14_own_model")
    scoreboard()
    assert "last of the units" in capsys.readouterr().out
