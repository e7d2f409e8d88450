"""Solving the book's exercises in the page, with Pyodide and no network."""

import re
import textwrap

import pytest
from book import LESSONS, ROOT, attempt, editor_of, model_code
from playwright.sync_api import expect

from answers import PRELUDE, all_answers, build
from autograder_tests import check
from classes import outcomes
from predprey_classroom.lessons import shipped_assignment
from predprey_classroom.new_course import create_course
from sampling import EVERY_UNIT

pytestmark = pytest.mark.slow

# Equations, chance, and an Ecosystem with SymPy.
SAMPLE = ["01_euler", "04_ctmc", "13_enrichment"]
EULER = model_code("01_euler")


def test_only_the_listed_exercises_need_the_notebook(site):
    pages = "".join(path.read_text("utf-8") for path in (site / "lessons").glob("*.html"))
    slow = re.findall(r'data-exercise="(\w+)" data-needs-notebook', pages)
    listed = re.findall(r"`(\w+)`", (ROOT / "docs" / "book.md").read_text("utf-8"))
    assert 0 < len(slow) < 5 and set(slow) <= set(listed)


def open_lesson(page, address, unit):
    page.goto(f"{address}/lessons/{unit}.html")
    return page.locator("[data-exercise]")


@pytest.mark.parametrize("unit", LESSONS if EVERY_UNIT else SAMPLE)
def test_model_solutions_pass_and_a_wrong_answer_gets_the_notebooks_report(page, address, unit):
    exercises = open_lesson(page, address, unit)
    plots = 0
    for cell, source in model_code(unit).items():
        editor = editor_of(page, cell)
        editor.get_by_role("textbox").fill(source)
        if editor.get_attribute("data-needs-notebook") is not None:
            link = attempt(editor).get_by_role("link", name="Download the notebook")
            expect(link).to_be_visible()
        elif editor.get_attribute("data-exercise"):
            report = attempt(editor).inner_text()
            assert editor.get_by_role("status").inner_text() == "✓ Passed", report
        elif EVERY_UNIT or not plots:
            result, plots = attempt(editor), plots + 1
            assert result.locator("img").count() and not result.locator(".notice").count(), (
                result.inner_text()
            )
    expect(page.locator("[data-progress]")).to_have_text(re.compile(r"^(\d+) of \1 "))

    name = exercises.first.get_attribute("data-exercise")
    wrong = next(source for diagnosis, _, source in all_answers()[name].wrong if diagnosis)
    in_a_notebook = check(name, build(name, wrong)).headline
    shown = attempt(exercises.first, f"{PRELUDE}\n{textwrap.dedent(wrong)}").inner_text()
    for part in (in_a_notebook.title, in_a_notebook.advice):
        assert re.sub(r"\W", "", part) in re.sub(r"\W", "", shown)


def test_python_waits_for_the_first_check_and_survives_bad_code(page, address):
    requests = []
    page.context.on("request", lambda request: requests.append(request.url))
    first = open_lesson(page, address, "01_euler").first
    name = first.get_attribute("data-exercise")
    right, head = EULER[name], EULER[name].partition("\n")[0]
    assert not any("pyodide" in url or url.endswith(".zip") for url in requests)

    expect(attempt(first)).to_contain_text("Not attempted")
    expect(attempt(first, f"{head}\n    while True:\n        pass")).to_contain_text(
        "still running"
    )
    expect(attempt(first, f"{head}\n    return (")).to_contain_text("SyntaxError")
    expect(attempt(first, "def misnamed(): ...")).to_contain_text(f"does not know {name}")
    expect(attempt(first, f"{right}\n1 / 0")).to_contain_text("ZeroDivisionError")
    attempt(first, f"from numba import njit\n@njit(cache=True)\n{right}")
    expect(first.get_by_role("status")).to_have_text("✓ Passed")
    assert not any("scipy" in url or "matplotlib" in url for url in requests)

    unstoppable = (
        "\n    while True:\n        try:\n            while True: pass\n        except: pass"
    )
    first.get_by_role("textbox").fill(head + unstoppable)
    first.get_by_role("button", name="Check").click()
    expect(first.get_by_role("status")).to_have_text("Running")
    first.get_by_role("button", name="Stop").click()
    expect(first.locator(".predprey-report")).to_contain_text("stopped")
    attempt(first, right)
    expect(first.get_by_role("status")).to_have_text("✓ Passed")


@pytest.mark.parametrize("lost", ["pyodide.asm.wasm", "matplotlib-3*"])
def test_a_failed_download_is_explained_and_is_no_verdict(page, address, lost):
    first = open_lesson(page, address, "01_euler").first
    source = f"import matplotlib\n{EULER[first.get_attribute('data-exercise')]}"
    page.context.route(f"**/{lost}", lambda route: route.fulfill(status=404))
    result = attempt(first, source)
    expect(result).to_contain_text(
        re.compile(f"{lost[:10]}.*not be downloaded.*has not been judged")
    )
    page.context.unroute(f"**/{lost}")
    attempt(first)
    expect(first.get_by_role("status")).to_have_text("✓ Passed")


def test_answers_are_kept_and_their_notebook_is_graded(page, address, tmp_path, desk_at):
    open_lesson(page, address, "01_euler")
    for cell, source in EULER.items():
        editor_of(page, cell).get_by_role("textbox").fill(source)
    page.locator(".writing textarea").first.fill("The foxes, since dF/dt > 0. Ünïcode too.")
    page.locator("form.asked button[value=b]").first.click()

    page.reload()
    expect(page.locator("form.asked button[value=b]").first).to_have_attribute(
        "aria-pressed", "true"
    )
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the notebook").click()
    assert download.value.suggested_filename == "01_euler.ipynb"
    saved = tmp_path / "work" / "reader" / "01_euler.ipynb"
    download.value.save_as(saved)
    text = saved.read_text("utf-8")
    assert "Ünïcode too." in text and 'mine=\\"b\\"' in text

    course = create_course(tmp_path / "course", ["01_euler"])
    desk_at(course.root, "01_euler").grade(tmp_path / "work")
    full_marks = shipped_assignment("01_euler").auto_max
    assert outcomes(course.root, "01_euler") == {"reader": ("graded", full_marks)}


def test_the_editor_indents_and_lets_the_keyboard_leave(page, address):
    first = open_lesson(page, address, "01_euler").first
    box = first.get_by_role("textbox")
    box.fill("")
    box.press_sequentially("if x:\ny\n")
    box.press("Tab")
    box.press_sequentially("z")
    box.press("Shift+Tab")
    expect(box).to_have_value("if x:\n    y\n    z")
    box.press("Escape")
    page.keyboard.press("Tab")
    expect(first.get_by_role("button", name="Check")).to_be_focused()
