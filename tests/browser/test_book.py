"""The whole book: what its files hold, and how every page behaves in a browser."""

import copy
import functools
import html
import re
import zipfile
from urllib.parse import unquote, urlsplit

import pytest
from book import LESSONS, SHOW_EVERYTHING, build, pages_of, served
from bs4 import BeautifulSoup
from nbformat import v4
from playwright.sync_api import expect

from classes import SOURCE, UNIT
from notebooks import answer_cells, cell_named, manual_cells, marks
from predprey_classroom.lessons import instructor_notebook, write_notebook
from sampling import EVERY_UNIT

pytestmark = pytest.mark.slow

OWN_PROJECTS = ("questions_project", "questions_study")
CONTROLS_SAMPLE = ["index.html", "lessons/03_poisson.html", "lessons/06_agents.html"]
AXE_SAMPLE = ["index.html", "map.html", "lessons/02_fixed_points.html", "manual/grading.html"]
PROBLEMS = """() => {
  const text = document.querySelector("article").cloneNode(true);
  text.querySelectorAll("pre, code, .sig, script, textarea").forEach((node) => node.remove());
  return {
    raw_tex:
      text.textContent.match(/\\\\[a-zA-Z(\\[]+|\\$[^$\\n]+\\$|\\*\\*[^*\\n]+\\*\\*|:::/g) ?? [],
    attributes_read_as_types: text.textContent.match(/\\w+ \\([\\w, ]+,\\)/g) ?? [],
    bad_maths: [...document.querySelectorAll("math")].map((e) => e.textContent)
      .filter((formula) => /[&\\\\]|\\dex\\]/.test(formula)),
    wrapped_code: [...document.querySelectorAll("article pre, .editor textarea")]
      .filter((code) => getComputedStyle(code).whiteSpace !== "pre").map((code) => code.className),
    notebook_only: text.textContent.match(/Collaborators:|When you come back/g) ?? [],
    tracebacks: document.body.innerText.match(/Traceback \\(most|Not attempted yet:/g) ?? [],
    bad_images: [...document.querySelectorAll("article img")]
      .filter((image) => !image.naturalWidth || image.alt.length < 20)
      .map((image) => image.src.slice(0, 99)),
    too_wide: document.documentElement.scrollWidth > innerWidth + 1 ? ["at phone width"] : [],
  };
}"""


def everything_in(site):
    """All the text that the site serves, but for the checks, without markup or spaces."""
    texts = []
    for path in site.rglob("*"):
        if path.suffix == ".zip":
            texts += [text for name, text in zipped_texts(path) if "autograder_tests/" not in name]
        elif (
            path.suffix in (".html", ".ipynb", ".json", ".md", ".txt")
            or path.name == "searchindex.js"
        ):
            texts.append(html.unescape(re.sub(r"</?\w[^<>]*>", "", path.read_text("utf-8"))))
    return squeezed("".join(texts).replace("\\n", ""))


def zipped_texts(path):
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith((".ipynb", ".md", ".py")):
                yield name, archive.read(name).decode()


def squeezed(text):
    return re.sub(r"\W", "", text)


def solutions_of(notebook):
    source = "\n".join(cell.source for cell in notebook.cells)
    source = re.sub(
        r"(?s)<!-- (RUBRIC|CONCLUSION).*?-->\n|(?m:^ *# RUBRIC\n( *# [^\n]*\n)*)", "", source
    )
    return re.findall(r"BEGIN SOLUTION.*?\n(.*?)\n[^\n]*END SOLUTION", source, re.S)


def require_sound_links(page, site):
    for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
        parts = urlsplit(link)
        if parts.hostname == "127.0.0.1":
            target = site.parent / unquote(parts.path).lstrip("/")
            assert target.is_file(), link
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in text_of(target), link


@functools.cache
def text_of(path):
    return path.read_text("utf-8")


def picture_in(page, explorer):
    if explorer.locator("svg").count():
        return explorer.locator(".picture").inner_html()
    return page.request.get(explorer.locator("img").evaluate("image => image.src")).body()


def require_live_controls(page):
    for form in page.locator("form.asked").all():
        waiting = page.locator(f'[data-after="{form.get_attribute("data-name")}"]')
        assert waiting.filter(visible=True).count() == 0
        for box in form.locator("input").all():
            box.fill("3")
        form.locator("button").last.click()
        assert waiting.and_(page.locator(".reply")).filter(visible=True).count() == 1
    for explorer in page.locator(".explorer").all():
        sliders = explorer.get_by_role("slider").all()
        for slider in sliders:
            pictures = set()
            for key in ("Home", "End"):
                slider.press(key)
                pictures.add(picture_in(page, explorer))
            assert len(pictures) == 2, page.url
            slider.fill(slider.get_attribute("value"))
        for slider in sliders:  # none resets another
            slider.press("End")
        assert all(one.input_value() == one.get_attribute("max") for one in sliders), page.url
    for player in page.locator("predprey-player").all():
        if not player.get_by_role("slider").is_enabled():
            player.get_by_role("button").click()
        expect(player.get_by_role("slider")).to_be_enabled()
        player.get_by_role("slider").press("End")
        player.get_by_role("button", name="Play").press("Enter")
        expect(player.locator("output")).to_have_text(re.compile(r"step \d\d$"))


def test_no_file_holds_a_solution(site):
    served_text = everything_in(site)
    for unit in LESSONS:
        notebook, lesson = instructor_notebook(unit), text_of(site / "lessons" / f"{unit}.html")
        for solution in solutions_of(notebook):
            assert squeezed(solution) not in served_text or len(squeezed(solution)) < 40, solution
        assert not re.search(r"hidden=|\bscore\(", re.sub("<[^>]*>", "", lesson))
        assert "hidden=" not in text_of(site / "assets" / unit / "lesson.json")
        assert lesson.count("data-exercise=") >= len(answer_cells(notebook))
        assert 'class="explorer"' in lesson and f"{unit}.ipynb" in lesson
        questions = [cell for cell in manual_cells(notebook) if cell.cell_type == "markdown"]
        open_ended = [cell for cell in questions if marks(cell)["grade_id"] in OWN_PROJECTS]
        assert lesson.count('class="conclusion"') == len(questions) - len(open_ended)


def test_no_page_displays_the_events_of_a_solution(site):
    lesson = text_of(site / "lessons" / "13_enrichment.html")
    assert "gains by bunny born" in lesson and "dies of crowding, bunny eaten" not in lesson


def test_a_target_that_answers_a_prediction_waits_for_it(site):
    lesson = BeautifulSoup(text_of(site / "lessons" / "01_euler.html"), "html.parser")
    covers = [one.find_parent(hidden=True) for one in lesson.select("details.target")]
    assert [one and one["data-after"] for one in covers] == [None, "reserve"]


def test_checks_hold_no_solution_but_their_reference_formulas(site):
    served_text = squeezed("".join(text for _, text in zipped_texts(site / "live" / "course.zip")))
    found = [
        marks(cell)["grade_id"]
        for unit in LESSONS
        for cell in instructor_notebook(unit).cells
        for solution in map(squeezed, solutions_of(v4.new_notebook(cells=[cell])))
        if len(solution) >= 40 and solution in served_text
    ]
    assert found == ["jacobian", "grid_of_runs", "information_from_density"]


def test_every_page_on_a_phone(page, site, address):
    failures = []
    page.on("response", lambda response: response.status < 400 or failures.append(response.url))
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto(f"{address}/index.html")
    page.locator("predprey-player").scroll_into_view_if_needed()
    expect(page.locator("predprey-player output")).to_have_text(re.compile(r"step \d\d"))
    page.locator(".primary-toggle:visible").click()
    expect(page.locator("a:visible", has_text="Running the notebooks")).to_be_in_viewport()
    for name in pages_of(site):
        page.goto(f"{address}/{name}")
        require_sound_links(page, site)
        if EVERY_UNIT or name in CONTROLS_SAMPLE:
            require_live_controls(page)
        page.evaluate(SHOW_EVERYTHING)
        if page.locator("article").count():
            assert {k: v for k, v in page.evaluate(PROBLEMS).items() if v} == {}, name
    page.goto(f"{address}/search.html?q=Lyapunov")
    expect(page.locator("#search-results")).to_contain_text("Can a food web")
    assert failures == []


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, site, address, node_module, scheme):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": 1280 if scheme == "light" else 375, "height": 900})
    found = {}
    for name in pages_of(site) if EVERY_UNIT else AXE_SAMPLE:
        page.goto(f"{address}/{name}")
        page.evaluate(SHOW_EVERYTHING)
        page.add_script_tag(path=node_module("axe-core") / "axe.min.js")
        for fault in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]:
            if fault["impact"] in ("serious", "critical"):
                found[name, fault["id"]] = fault["nodes"][0]["html"][:200]
    assert found == {}


def test_a_lessons_first_load_is_under_a_megabyte(page, site):
    for unit in LESSONS:
        sent = []
        with served(site, sent) as address:  # a new port, so nothing comes from the cache
            page.goto(f"{address}/lessons/{unit}.html", wait_until="networkidle")
        assert 1e5 < sum(size for _, size in sent) < 1e6, unit


def test_units_terms_and_helpers_are_linked_and_figures_numbered(page, address):
    page.goto(f"{address}/lessons/04_ctmc.html")
    article = page.locator("article")
    links = {"unit 3": "03_poisson.html", "plot_populations": "api.html#", "fixed point": "#term-"}
    for text, target in links.items():
        assert target in article.get_by_role("link", name=text, exact=True).first.get_attribute(
            "href"
        )
    labels = article.locator("figcaption b").all_text_contents()
    assert labels[2:] and labels == [f"Figure 4.{n + 1}." for n in range(len(labels))]


def test_edited_course_and_the_instructors_edition(course, tmp_path):
    site, cache, options = tmp_path / "site", tmp_path / "cache", ("--course", course.root)
    assert "has no alt text" in build(site, cache, *options, fails=True).stderr

    def put(unit, alt):
        source = copy.deepcopy(SOURCE)
        cell_named(source, "plot_line").source = (
            "### BEGIN SOLUTION\nimport matplotlib.pyplot as plt\n"
            f"from predprey_helpers.plots import show\nshow(plt.figure(), {alt!r})\n"
            "### END SOLUTION"
        )
        write_notebook(source, course.notebook("source", unit))

    put(UNIT, "The first version")
    put("other", "Another lesson")
    build(site, cache, *options, "--solutions")
    assert all(squeezed(one) in everything_in(site) for one in solutions_of(SOURCE)[:3])
    assert "It has two points" in (site / "lessons" / f"{UNIT}.html").read_text("utf-8")

    front = text_of(site / "index.html") + text_of(site / "map.html")
    assert "lessons/other.html" in (site / "map.html").read_text("utf-8")
    assert not any(ours in front for ours in ("fourteen", "Units 1 to 6", "Predator and prey"))

    put(UNIT, "The second version")
    (course.root / "predprey.toml").write_text('format = 1\ntitle = "Lakes: a course"', "utf-8")
    (course.root / "book").mkdir()
    (course.root / "book" / "index.md").write_text("# Welcome\n\nWe meet on Mondays.", "utf-8")
    printed = build(site, cache, *options).stdout
    assert f"{UNIT}: ran" in printed and "other: unchanged" in printed
    front = (site / "index.html").read_text("utf-8")
    assert "Lakes: a course" in front and "on Mondays" in front
    assert "The second version" in (site / "lessons" / f"{UNIT}.html").read_text("utf-8")
    secrets = [*solutions_of(SOURCE)[:3], "It has two points", course.secret_seed]
    assert not any(squeezed(secret) in everything_in(site) for secret in secrets)
