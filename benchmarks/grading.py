"""Times `predprey grade` beside stock `nbgrader autograde`, and at a larger class.

    python benchmarks/grading.py

Run it alone on the machine. The submissions are generated from the model solutions.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import click
import nbformat
import psutil

from predprey_classroom.course import Course
from predprey_classroom.lessons import write_notebook
from predprey_classroom.new_course import create_course

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from notebooks import answer_cells, typed_in  # noqa: E402


def make_class(root: Path, unit: str, students: int) -> Course:
    """Each has solved all the exercises but the last 0, 1 or 2."""
    course = create_course(root, [unit])
    source, blank = (nbformat.read(course.notebook(s, unit), 4) for s in ("source", "release"))
    cells = answer_cells(source)
    for i in range(students):
        folder = course.student_folder("submitted", f"generated_{i:03}", unit)
        write_notebook(
            typed_in(blank, source, cells[: len(cells) - i % 3]), folder / f"{unit}.ipynb"
        )
    return course


def measure(course: Course, *words: str) -> tuple[float, float]:
    """Seconds, and the peak of resident memory in MB over the whole tree of processes."""
    started, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, "-m", *words], cwd=course.root, **quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            tree = [process, *process.children(recursive=True)]
            peak = max(peak, sum(one.memory_info().rss for one in tree))
        time.sleep(0.25)
    if process.returncode:
        raise click.ClickException(f"{' '.join(words)} failed in {course.root}")
    return time.perf_counter() - started, peak / 1e6


def scores(course: Course, unit: str) -> dict[str, float]:
    with course.gradebook() as gradebook:
        return {one.student_id: one.score for one in gradebook.assignment_submissions(unit)}


@click.command(help=__doc__)
@click.option("--unit", default="01_euler")
@click.option("--students", default=30)
@click.option("--large", default=300, help="The larger class; 0 leaves it out.")
@click.option("--stock/--no-stock", default=True, help="Whether to run stock nbgrader too.")
def main(unit: str, students: int, large: int, stock: bool) -> None:
    ours = ("predprey_classroom", "grade", ".", unit)
    runs = [("nbgrader autograde", students, ("nbgrader", "autograde", unit))] * stock
    runs += [("predprey grade", size, ours) for size in (students, large) if size]
    print(f"| Command, on {unit} | Students | Seconds | For each student | Peak memory, MB |")
    print("|---|---|---|---|---|")
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for index, (label, size, words) in enumerate(runs):
            course = make_class(Path(folder, str(index)), unit, size)
            seconds, memory = measure(course, *words)
            results.append((seconds, scores(course, unit)))
            print(
                f"| `{label}` | {size} | {seconds:.0f} | {seconds / size:.2f} | {memory:.0f} |",
                flush=True,
            )
    if stock:
        (slow, expected), (fast, found) = results[:2]
        print(f"\nRatio of speeds: {slow / fast:.2f}. The same scores: {found == expected}.")


if __name__ == "__main__":
    main()
