"""Times the marking page and a pack on a large generated class, in headless Chromium.

    python benchmarks/marking.py

Run it alone on the machine. Each student's plots and prose differ, so none is marked together.
"""

import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import nbformat
from playwright.sync_api import sync_playwright

from predprey_classroom.course import Course
from predprey_classroom.lessons import write_notebook
from predprey_classroom.new_course import create_course

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from notebooks import cell_named, manual_cells, marks, typed_in  # noqa: E402

UNIT = "01_euler"
PREDPREY = (sys.executable, "-m", "predprey_classroom")
# From the key going down until the frame after the next answer, with its picture, is on the page.
PRESS = """async (key) => {
  const answer = document.getElementById("answer"), before = answer.dataset.shows;
  const frame = () => new Promise(requestAnimationFrame), started = performance.now();
  dispatchEvent(new KeyboardEvent("keydown", { key }));
  while ([before, ""].includes(answer.dataset.shows)) await frame();
  await Promise.all([...answer.querySelectorAll("img")].map((image) => image.decode()));
  await frame();
  return performance.now() - started;
}"""


def make_class(root: Path, students: int) -> Course:
    course = create_course(root, [UNIT])
    source, blank = (nbformat.read(course.notebook(s, UNIT), 4) for s in ("source", "release"))
    rng = random.Random(1)
    for i in range(students):
        notebook = typed_in(blank, source, manual_cells(source))
        for name in (marks(cell)["grade_id"] for cell in manual_cells(source)):
            cell = cell_named(notebook, name)
            if cell.cell_type == "markdown":
                kept = [word for word in cell.source.split(" ") if rng.random() < 0.8]
                cell.source = " ".join(kept) + rf" So $B \approx {i} \gamma / \delta$."
            else:  # the course's solver stands in for theirs, so that grading is quick
                own = f"euler(p, 0.01, 50, {200 + i}, 200)"
                cell.source = f"_, B, F = {own}\nplt.figure(figsize=(9.5, 3.6))\nplt.plot(B, F);"
        folder = course.student_folder("submitted", f"generated_{i:03}", UNIT)
        write_notebook(notebook, folder / f"{UNIT}.ipynb")
    subprocess.run([*PREDPREY, "grade", root, UNIT], check=True, capture_output=True)
    return course


def race(address: str, presses: int, pause: float) -> None:
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        started = time.perf_counter()
        page.goto(address)
        page.wait_for_selector("#answer img")
        print(f"The page opens in {time.perf_counter() - started:.1f} s.\n")
        print("| Answers | Key | Median, ms | 95th percentile | Slowest |\n|---|---|---|---|---|")
        for kind in ("Plots", "Prose"):
            for key in "jf":
                times = []
                for _ in range(presses):
                    page.wait_for_timeout(1000 * pause)
                    times.append(page.evaluate(PRESS, key))
                figures = (
                    statistics.median(times),
                    statistics.quantiles(times, n=20)[-1],
                    max(times),
                )
                print(f"| {kind} | `{key}` | {' | '.join(f'{one:.0f}' for one in figures)} |")
            page.keyboard.press("]")
        page.get_by_role("status").filter(has_text=re.compile("^Saved$|^Kept")).wait_for()


@click.command(help=__doc__)
@click.option("--students", default=300)
@click.option("--presses", default=100, help="Of each key, for each kind of answer.")
@click.option("--pause", default=0.1, help="Seconds between keys.")
@click.option("--keep", type=click.Path(path_type=Path), help="Keep the graded class here.")
def main(students: int, presses: int, pause: float, keep: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        graded = keep or Path(scratch, "graded")
        if not graded.exists():
            make_class(graded, students)
        course = Course(shutil.copytree(graded, Path(scratch, "course")))
        started, split = (
            time.perf_counter(),
            [*PREDPREY, "mark", course.root, UNIT, "--split", "ANN"],
        )
        subprocess.run(split, check=True, capture_output=True)
        pack = course.results(UNIT) / "packs" / "ANN.html"
        size, took = pack.stat().st_size / 1e6, time.perf_counter() - started
        print(f"One pack of every answer is {size:.0f} MB, and is written in {took:.1f} s.")
        race(pack.as_uri(), presses, pause)
        shutil.rmtree(pack.parent)  # or the page would leave those answers to the pack's marker
        started, line = time.perf_counter(), [*PREDPREY, "mark", course.root, UNIT, "--no-browser"]
        with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = next(m[0] for text in server.stdout if (m := re.search(r"http\S+", text)))
                print(f"\nThe server starts in {time.perf_counter() - started:.1f} s.")
                race(address, presses, pause)
            finally:
                server.terminate()
        with course.gradebook() as gradebook:
            grades = [g for one in gradebook.notebook_submissions(UNIT, UNIT) for g in one.grades]
            full = sum(grade.manual_score == grade.max_score for grade in grades)
        print(f"\n{2 * presses} presses of `f` gave {full} answers full marks.")


if __name__ == "__main__":
    main()
