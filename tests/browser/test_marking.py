"""`predprey mark`, in a real browser, on generated classes."""

import os
import re
import subprocess
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from classes import changed, command, nbgrader, predprey, read_csv, work
from desk import Desk
from markers import saying, with_rubric
from notebooks import cell_named

pytestmark = pytest.mark.slow

MARKUP = (
    "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"
    "<svg onload='window.ran = 1'></svg> [link](https://example.org) [js](javascript:ran=1) "
    r"![far](https://example.org/a.png) $\href{javascript:ran=1}{x} \text{<img src=x>}$"
)
LIVE = (
    ":is(#answer, #cells, #review, #whose, #preview, #items) "
    ":is(script, svg, iframe, img[src='x'], a:not([download]))"
)


def full_of_markup():
    notebook = changed(
        saying(MARKUP), "fixed_point", "# <script>window.ran = 1</script>\nsys.modules"
    )
    cell_named(notebook, "plot_line").source = (
        "from IPython.display import HTML, SVG, display\n"
        f"display(HTML({MARKUP!r}), SVG('<svg onload=\"window.ran = 1\"></svg>'))\n"
        f"print({MARKUP!r})"
    )
    return notebook


@pytest.fixture
def serve(tmp_path):
    """Starts `predprey mark`, and gives the process and the address that it printed."""
    with ExitStack() as stack:

        def start(desk, *options):
            own = {"JUPYTER_DATA_DIR": str(tmp_path / "data"), "JUPYTER_TOKEN": "t"}
            line = command("mark", desk.root, desk.unit, "--no-browser", *options)
            server = subprocess.Popen(line, env=os.environ | own, stdout=subprocess.PIPE, text=True)
            stack.enter_context(server)
            stack.callback(server.kill)
            return server, re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0]

        yield start


def visit(page, address):
    page.on("pageerror", lambda error: page.outside_requests.append(error))
    page.goto(address)
    saved(page)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def saved(page):
    expect(page.get_by_role("status")).to_have_text("Saved")


def button(page, name):
    return page.get_by_role("button", name=name).locator("visible=true")


def another_page(page, address):
    other = page.context.new_page()
    other.outside_requests = page.outside_requests
    visit(other, address)
    return other


def whose_answer(page):
    expect(page.locator("#answer")).to_contain_text("Said by")
    return page.locator("#answer").inner_text().strip()[-2]


def scores(desk, cell="why"):
    with desk.gradebook() as gradebook:
        entries = gradebook.notebook_submissions(desk.unit, desk.unit)
        return {e.student.id: g.manual_score for e in entries for g in e.grades if g.name == cell}


def test_demo_class_is_marked_by_keyboard_and_exported(page, serve, tmp_path):
    predprey("demo", tmp_path / "demo")
    desk = Desk(tmp_path / "demo", "01_euler")
    automatic = {student: row["auto_score"] for student, row in desk.grades().items()}
    _, address = serve(desk)
    visit(page, address)
    expect(page.locator("#whose")).to_have_text("4 identical answers, marked together")
    assert page.locator("#answer img").evaluate("async i => (await i.decode(), i.naturalWidth)")
    assert page.locator("#model img").evaluate("async i => (await i.decode(), i.naturalWidth)")
    assert "generated_" not in page.content()
    press(page, "o")
    expect(page.locator("#answer .code")).to_be_visible()
    press(page, "s", "Space", "j", "Space", "f", "1", "s", "]", "j", "n")  # the third lacks a loop
    expect(page.locator("#whose")).to_have_text("generated_two_mistakes")
    expect(page.locator("#answer math")).to_be_visible()
    press(page, "1", "2", "u", "u", "2", "c")
    page.keyboard.type("Look at *both* slopes.")
    press(page, "Enter", "j", "1", "3", "Shift+Digit1", "w")
    expect(page.locator("#cells")).to_contain_text("def rk4_step")
    press(page, "Escape")
    saved(page)

    visit(page, address)  # it opens on what is left of that question
    expect(page.locator("#position")).to_have_text("Questions 1: answer 1 of 3")
    while "Every answer is marked" not in page.locator("#notice").inner_text():
        press(page, "f")
    press(page, "r")
    expect(page.locator("#review article")).to_be_focused()
    press(page, "Tab", "Tab", "1", "7", "Enter")
    expect(page.locator("#review-count")).to_have_text("0")
    assert page.outside_requests == []

    assert "[unmarked]" not in desk.export()
    manual = {"right": 12, "untidy": 12, "uses_the_helper": 12, "wrong_logarithm": 11}
    manual |= {"half_done": 5, "two_mistakes": 10, "sequential_update": 11}
    expected = {
        f"generated_{who}": round(float(automatic[f"generated_{who}"]) + points, 2)
        for who, points in manual.items()
    }
    uploaded = {student: float(total) for student, total in desk.uploaded().items() if total}
    assert uploaded == expected | {"generated_cut_off": 17}
    nbgrader(desk.root, "export", "--to", "stock.csv")
    header, *rows = read_csv(desk.root / "stock.csv")
    at, score = header.index("student_id"), header.index("score")
    assert {r[at]: round(float(r[score]), 2) for r in rows if r[0] == "01_euler"} == uploaded

    page.goto((desk.results / "report.html").as_uri())
    expect(page.locator("tr", has_text="A false assumption is named")).to_contain_text("1 of 7")
    page.get_by_role("link", name="generated_two_mistakes").click()
    ticks = page.locator("tr", has_text="The bunnies peak first").get_by_role("img")
    expect(ticks).to_have_attribute("aria-label", "earned")
    ticks = page.locator("tr", has_text="The foxes rise first").get_by_role("img")
    expect(ticks).to_have_attribute("aria-label", "not earned")
    expect(page.locator(".comment em")).to_have_text("both")


def test_two_markers_with_a_regrade_between_them(page, serve, desk):
    with_rubric(desk)
    desk.grade({f"{who}.ipynb": saying(f"Said by {who}.") for who in "abc"})
    _, address = serve(desk)
    visit(page, address)
    page.get_by_label("Marker").fill("Ann")
    press(page, "Enter")
    first = whose_answer(page)
    other = another_page(page, address)
    assert whose_answer(other) != first
    press(page, "1", "2")
    saved(page)

    # The other page learns of the mark, and its keys leave it alone.
    expect(other.get_by_role("button", name="why · 1/3")).to_be_visible()
    other.route("**/api/hold*", lambda route: route.fulfill(json={}))
    with other.expect_response("**/api/hold*"):
        pass
    press(other, "k")
    expect(other.locator("#about")).to_contain_text("Ann has marked this answer")
    press(other, "1", "2", "f", "0")
    assert whose_answer(other) == first and scores(desk)[first] == 4

    # A change to a mark that it has not learnt of is refused, and what was typed is kept.
    press(other, "m")
    other.route("**/api/state*", lambda route: route.abort())
    press(page, "2", "c", "A", "Enter")
    saved(page)
    press(other, "1", "c")
    other.keyboard.type("Long in the writing.")
    press(other, "Enter")
    expect(other.locator("#refusals p")).to_have_count(2)
    other.unroute("**/api/state*")
    other.reload()
    expect(other.locator("#refusals")).to_contain_text("“Long in the writing.”")
    assert scores(desk)[first] == 1
    other.close()

    page.route("**/api/state*", lambda route: route.abort())
    desk.grade({f"{first}.ipynb": saying("On second thoughts.")})
    press(page, "2")
    expect(page.locator("#refusals")).to_contain_text("work has changed since")
    assert scores(desk)[first] == 1
    page.unroute("**/api/state*")
    expect(page.locator("#answer")).to_contain_text("On second thoughts.")
    button(page, "Let me mark it").click()
    expect(page.locator("#about")).to_contain_text("Mark it again")
    button(page, "Full marks").click()
    saved(page)
    assert desk.totals()[first] == "17" and desk.grades()[first]["unmarked"] == "0"


def test_slips_of_the_hand_cost_nothing(page, serve, desk):
    with_rubric(desk)
    desk.grade({f"{who}.ipynb": saying(f"Said by {who}.") for who in "abcd"})
    visit(page, serve(desk)[1])

    def given():
        saved(page)
        return sorted(score for score in scores(desk).values() if score is not None)

    button(page, "Full marks").dblclick()
    for _ in range(4):  # the key is held down
        page.keyboard.down("f")
    page.keyboard.up("f")
    assert given() == [4, 4]
    press(page, "1", "1")
    assert given() == [4, 4]  # unticked is unmarked, and not 0
    page.get_by_role("checkbox", name="joined").dblclick()
    for typed, key, word in (("2.x", "Enter", "not a number"), ("1", "Escape", "Cancelled")):
        page.locator("#score").fill(typed)
        press(page, key)
        expect(page.locator("#notice")).to_contain_text(word)
    assert given() == [3, 4, 4]
    page.locator("#score").fill("2,5")
    page.locator("#comment").fill("See *this*.")
    expect(page.locator("#preview em")).to_have_text("this")
    expect(page.get_by_role("checkbox", name="joined")).to_be_checked()

    button(page, "Add an item").click()
    page.get_by_label("What the student will read").fill("It has no units.")
    page.get_by_label("Points", exact=True).fill("0.5")
    page.get_by_label("are deducted").check()
    page.get_by_label("come back").check()
    button(page, "Change the rubric").dblclick()
    expect(page.get_by_role("button", name="why · 0/4")).to_be_visible()
    page.get_by_role("checkbox", name="no units").click()
    assert given() == [2, 4, 4]
    button(page, "Edit item 2").click()
    page.get_by_label("Points", exact=True).fill("2")
    assert given() == [2, 4, 4]
    press(page, "Enter")
    assert given() == [1, 3, 3]
    button(page, "Undo").click()
    assert given() == [2, 4, 4]
    assert page.outside_requests == []


def test_pack_is_marked_as_a_file_with_no_network_and_merged(page, desk, tmp_path):
    with_rubric(desk)
    plot = changed(
        saying("Said by b."), "plot_line", "import matplotlib.pyplot as plt\nplt.plot([1]);"
    )
    desk.grade({"a.ipynb": full_of_markup(), "b.ipynb": plot})
    desk.run("mark", "mini", "--split", "ANN")
    pack = (desk.results / "packs" / "ANN.html").rename(tmp_path / "ANN.html")
    page.context.set_offline(True)
    requests = page.outside_requests
    page.context.on("weberror", requests.append)
    page.context.on("request", lambda one: one.url.startswith("http") and requests.append(one))
    page.goto(pack.as_uri())
    shown = []
    for keys in (["3", "j"], ["3", "j"], ["2", "w", "Escape", "j"], ["2", "w", "Escape"]):
        expect(page.locator("#answer")).not_to_have_attribute("data-shows", "")
        shown.append(page.locator("#answer").inner_text())
        for picture in page.locator("#answer img").all():
            shown.append(picture.evaluate("async i => (await i.decode(), 'a picture')"))
        for key in keys:
            press(page, key)
            expect(page.locator("#notebook")).to_be_visible(visible=key == "w")
            assert page.locator(LIVE).count() == 0
    assert "a picture" in shown and sum("script>window.ran" in text for text in shown) == 2
    page.locator("#comment").fill(MARKUP)
    button(page, "Add an item").click()
    page.get_by_label("What the student will read").fill("<img src=x> No units.")
    page.get_by_label("Points", exact=True).fill("-1")
    press(page, "Enter")
    page.get_by_role("checkbox", name="No units").click()
    assert page.locator(LIVE).count() == 0 and page.evaluate("window.ran") is None

    page.locator("#comment").fill("Half written")
    page.close()  # with no chance to save it
    page = page.context.new_page()
    page.outside_requests = requests
    page.goto(pack.as_uri())
    expect(page.locator("#comment")).to_have_value("Half written")
    press(page, "Enter")
    page.reload()  # another sitting
    expect(page.locator("#notice")).to_contain_text("Every answer is marked")
    with page.expect_download() as download:
        button(page, "Save my marks").click()
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)
    page.evaluate("localStorage.clear()")  # another computer
    page.reload()
    expect(page.get_by_role("button", name="why · 0/2")).to_be_visible()
    page.locator("#file").set_input_files(file)
    expect(page.get_by_role("button", name="why · 2/2")).to_be_visible()
    assert page.outside_requests == []

    assert "[conflict]" not in desk.run("mark", "mini", "--merge", file)
    by_hand = sorted(
        float(total) - float(desk.grades()[who]["auto_score"])
        for who, total in desk.totals().items()
    )
    assert "Half written" in desk.page("a") + desk.page("b")
    assert by_hand == [5, 6] and "No units." in desk.page("a") + desk.page("b")


def test_killed_server_loses_nothing_and_the_page_says_what_is_unsaved(page, serve, desk):
    desk.grade({f"{who}.ipynb": saying(f"Said by {who}.") for who in "ab"})
    server, address = serve(desk)
    visit(page, address)
    press(page, "f")
    saved(page)
    server.kill()
    server.wait()
    press(page, "2")
    expect(page.get_by_role("status")).to_contain_text("1 not saved")
    assert sorted(scores(desk).values(), key=str) == [4, None]
    serve(desk, "--port", re.search(r":(\d+)", address)[1])
    saved(page)
    assert sorted(scores(desk).values()) == [2, 4]


def test_nothing_is_served_or_saved_without_the_token_and_markup_is_inert(page, serve, desk):
    files = {"<img src=x>/mini.ipynb": full_of_markup(), "<img src=x>/page.html": MARKUP}
    desk.grade(files | {"b.ipynb": work()})
    _, address = serve(desk)
    base, client = address.partition("?")[0], page.context.request
    for path in ("", "/api/state", "/api/review", "/static/main.js", "/picture/0", "?token=wrong"):
        assert client.get(base + path, max_redirects=0).status in (302, 403), path
    assert client.post(f"{base}/api/action", data={"changes": []}).status == 403
    for path in ("api/contents", "api/kernels", "files/main.js", "lab"):
        assert client.get(f"{base.removesuffix('mark')}{path}?token=t").status == 404, path

    visit(page, address)
    assert client.get(f"{base}/api/state").ok  # by the cookie, which is not enough for a change
    assert client.post(f"{base}/api/action", data={"changes": []}).status == 403
    for key, place in (("n", "#answer"), ("]", "#answer"), ("w", "#cells"), ("r", "#review")):
        press(page, "Escape", key)
        expect(page.locator(place)).to_contain_text("script>window.ran")
        assert page.locator(LIVE).count() == 0
    download = client.get(
        base.removesuffix("/mark") + page.get_by_text("page.html").get_attribute("href")
    )
    assert download.headers["content-disposition"].startswith("attachment")
    assert page.evaluate("window.ran") is None and page.outside_requests == []

    page.locator("summary", has_text="fixed_point").click()
    page.get_by_label("New score").first.fill("2.5")
    page.get_by_label("Reason").first.fill("The idea is right.")
    page.get_by_role("button", name="Accept").click()  # what was typed goes with it
    expect(page.locator("#review")).to_contain_text("2.5 of 4, overridden")
    expect(page.locator("#review-count")).to_have_text("0")
    button(page, "Undo").click()
    expect(page.locator("#review-count")).to_have_text("1")
    expect(page.locator("#review")).not_to_contain_text("overridden")
    page.get_by_label("New score").first.fill("2.5")
    page.get_by_label("Reason").first.fill("The idea is right.")
    page.get_by_role("button", name="Override").first.click()
    expect(page.locator("#review")).to_contain_text("2.5 of 4, overridden")
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#review-count")).to_have_text("0")
    (student,) = desk.totals().keys() - {"b"}
    assert desk.uploaded()[student] == "11.5" and desk.grades()[student]["status"] != "needs_review"
    assert "The idea is right." in desk.page(student)
