"""A student's and a marker's path through JupyterLab, in a real browser."""

import re

import pytest
from nbformat import v4, writes
from nbformat.sign import NotebookNotary
from playwright.sync_api import expect

from classes import FULL, UNIT, predprey, read_csv, work, write_files, write_zip
from notebooks import execute
from predprey_classroom.shipped import units

pytestmark = pytest.mark.slow

ANSWER = "def bunnies_after(B0, growth, years): return B0 * (1 + growth) ** years"


def cell_with(page, text):
    return page.locator(".jp-NotebookPanel:visible .jp-CodeCell", has_text=text).first


def run(page, cell):
    prompt = cell.locator(".jp-InputPrompt")
    before = prompt.inner_text()
    for _ in range(60):  # JupyterLab drops the key while a kernel is still connecting
        cell.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")
        page.wait_for_timeout(1000)
        if prompt.inner_text() != before:
            break
    expect(prompt).to_have_text(re.compile(r"\[\d+\]"))


def test_student_moves_a_slider_passes_a_check_and_plays_the_animation(page, lab, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 5000})  # JupyterLab draws only what shows
    write_files(tmp_path / "work", {"own_checks.py": ""})
    with lab(tmp_path / "work") as address:
        printed = re.search(r"http://127\S+token=", (tmp_path / "lab.log").read_text())[0]
        page.goto(f"{printed}t")
        expect(page.locator(".jp-NotebookPanel h1")).to_contain_text("Start here")
        opening = page.locator(".jp-MarkdownCell img").first
        expect(opening).to_be_in_viewport()
        expect(opening).not_to_have_js_property("naturalWidth", 0)
        listed = page.locator(".jp-DirListing-itemText")
        expect(listed).to_have_text(units())
        run(page, cell_with(page, "import explorers"))
        explorer = cell_with(page, "explorers.orbits()")
        run(page, explorer)
        expect(explorer.locator(".noUi-handle").first).to_be_visible()
        picture = explorer.locator("img:visible")
        expect(picture).to_have_attribute("alt", re.compile("From 400 bunnies"))
        explorer.locator(".noUi-handle").first.press("ArrowRight")
        expect(picture).to_have_attribute("alt", re.compile("From 450 bunnies"))
        expect(explorer.locator(".widget-readout").first).to_have_css("pointer-events", "none")

        answer, test = cell_with(page, "def bunnies_after"), cell_with(page, "import score")
        run(page, answer)
        run(page, test)
        expect(test).to_contain_text("Not attempted.")
        answer.locator(".cm-content").fill(ANSWER)
        run(page, answer)
        run(page, test)
        expect(test).to_contain_text("Passed.")
        expect(test).to_contain_text("1 of 1 points")
        page.screenshot(path=tmp_path / "start.png")
        assert page.get_by_text("Jupyter news").count() == 0

        page.set_viewport_size({"width": 1280, "height": 2600})
        page.goto(f"{address}/lab/tree/06_agents/06_agents.ipynb?reset")  # closes the other tab
        run(page, cell_with(page, "use_course_style()"))
        run(page, cell_with(page, "steps=900"))
        player = page.locator("predprey-player")
        picture = player.locator("canvas").evaluate("canvas => canvas.toDataURL()")
        player.get_by_role("button", name="Play").click()
        expect(player.locator("output")).to_have_text(re.compile(r"step \d\d"))
        player.get_by_role("button", name="Pause").click()
        player.get_by_role("slider").press("End")
        expect(player.locator("output")).to_have_text("step 300")
        assert player.locator("canvas").evaluate("canvas => canvas.toDataURL()") != picture
        page.screenshot(path=tmp_path / "animation.png")


def test_reopened_explorer_shows_its_picture_and_the_way_back(page, lab, tmp_path):
    code = "from predprey_helpers import explorers\nexplorers.step_size()"
    saved = execute(v4.new_notebook(cells=[v4.new_code_cell(code)]), tmp_path)
    saved.metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    write_files(tmp_path / "work", {"own.ipynb": writes(saved)})
    # JupyterLab tries to load widgets only in a notebook that this user has run, and so trusts.
    (tmp_path / "DATA").mkdir()
    NotebookNotary(data_dir=str(tmp_path / "DATA")).sign(saved)
    saved.cells[0].source += "\n# from another computer"
    write_files(tmp_path / "work", {"foreign.ipynb": writes(saved)})
    with lab(tmp_path / "work") as address:
        for name, hidden in (("foreign", "with sliders"), ("own", "Error displaying widget")):
            page.goto(f"{address}/lab/tree/{name}.ipynb?reset&token=t")
            cell = cell_with(page, "step_size")
            expect(cell).to_contain_text(hidden)
            expect(cell.get_by_text("To bring them back")).to_be_visible()
            expect(cell.locator("img")).not_to_have_js_property("naturalWidth", 0)
            assert not re.search("Error|Loading|VBox", cell.inner_text())
        run(page, cell)
        expect(cell.locator(".noUi-handle")).to_be_visible()
        expect(cell.get_by_text("To bring them back")).to_be_hidden()


def test_mark_from_formgrader_survives_a_regrade_and_is_exported(page, lab, course, tmp_path):
    name = f"doejane_1234_98765_{UNIT}.ipynb"
    predprey("grade", course.root, UNIT, write_zip(tmp_path / "in.zip", {name: work(manual=True)}))
    with lab(course.root) as address:
        page.goto(f"{address}/lab?token=t")
        page.get_by_role("menuitem", name="Nbgrader").click()
        page.get_by_role("menuitem", name="Formgrader").first.click()
        expect(page.frame_locator("iframe").locator("table")).to_contain_text(UNIT)
        page.goto(f"{address}/formgrader/gradebook/{UNIT}/{UNIT}")
        page.goto(address + page.locator("a", has_text="Submission #1").evaluate("a => a.pathname"))
        expect(page.locator(".output_png img")).to_be_visible()
        # The boxes save nothing until their grades have loaded.
        expect(page.locator("#fixed_point_check")).to_have_attribute("placeholder", "4")
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.locator("#plot_line").fill("2.5")
            page.locator("#plot_line").blur()
        page.screenshot(path=tmp_path / "formgrader.png", full_page=True)
        predprey("grade", course.root, UNIT, "--force")
    sheet = "Student,ID,Section,mini (1)\n    Points Possible,,,20.00\nJane Doe,1234,A,"
    gradebook = write_files(tmp_path, {"lms.csv": sheet})
    predprey("export", course.root, UNIT, gradebook / "lms.csv")
    assert read_csv(course.results(UNIT) / "upload.csv")[2][-1] == str(FULL + 2.5)

    page.outside_requests.clear()
    page.goto((course.results(UNIT) / "report.html").as_uri())
    page.get_by_role("link", name="1234").click()
    expect(page.locator("body")).to_contain_text("15.5 of 20 points so far")
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0
    assert page.outside_requests == []
