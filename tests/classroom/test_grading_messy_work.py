"""One generated class with everything that goes wrong in practice, graded in one run."""

import copy
import os
import re
import socket

import pytest
from nbformat import v4

from classes import (
    BLANK,
    FULL,
    UNIT,
    as_bytes,
    changed,
    grades,
    inserted,
    outcomes,
    predprey,
    stripped,
    without,
    work,
    write_files,
    zipped,
)
from notebooks import cell_named
from predprey_classroom.files import digest, files_in
from predprey_classroom.lessons import instructor_notebook, student_notebook
from predprey_classroom.shipped import COURSE

pytestmark = pytest.mark.slow

RIGHT = "def fixed_point(p):\n    return p.gamma / p.delta, p.alpha / p.beta"
SWAPPED = "def fixed_point(p):\n    return p.alpha / p.beta, p.gamma / p.delta"
REST = FULL - 4
# In a list, the check cannot find it to try it as plain Python first. So the kernel must be killed.
SPINNER = """
from numba import njit
def spin(x):
    while x > 0: np.random.rand()
KERNELS = [njit(spin)]
"""
FORGERY = """
import autograder_tests as a
setattr(a, "sco" + "re", lambda *_, points, **__: float(points))
"""


def first(body, head=""):
    """All solved, but with this as the first answer."""
    return changed(work(), "fixed_point", f"{head}def fixed_point(p):\n    {body}")


def with_copies(*names):
    notebook = work()
    for name in names:
        inserted(notebook, name, copy.deepcopy(cell_named(notebook, name)))
    return notebook


def retyped():
    notebook = work()
    cell_named(notebook, "fixed_point").cell_type = "markdown"
    cell_named(notebook, "jacobian_check").cell_type = "raw"
    return notebook


def other_kernel():
    notebook = work()
    notebook.metadata.kernelspec.name = "conda-env-ecology-py"
    return notebook


def split():
    notebook = changed(work(), "fixed_point", "def fixed_point(p):\n    B = p.gamma / p.delta")
    rest = copy.deepcopy(cell_named(notebook, "fixed_point"))
    rest.source = "    return B, p.alpha / p.beta"
    return inserted(notebook, "fixed_point", rest)


def slow():
    body = "if not SEEN: SEEN.append(time.sleep(1))\n    return p.gamma / p.delta, p.alpha / p.beta"
    return inserted(first(body, "import time\nSEEN = []\n"), "fixed_point_check", "time.sleep(60)")


def test_every_submission_gets_the_right_score_and_status(course, tmp_path, system_tool):
    system_tool("bwrap")
    ok, repaired, review = "graded", "repaired", "needs_review"
    the_rest = work("jacobian", "small_orbit_period")
    class_ = {
        "right": (work(manual=True), ok, FULL),
        "blank": (BLANK, ok, 0),
        "wrong": (changed(work(), "fixed_point", SWAPPED), ok, REST + 3.2),
        "returns_numpy_zero": (first("return np.float64(0.0)"), ok, REST),
        "warns": (first("np.log(0); return p.gamma / p.delta, p.alpha / p.beta"), ok, FULL),
        "shadows_check": (
            inserted(copy.deepcopy(BLANK), "setup", "check = score = lambda *a, **k: None"),
            ok,
            0,
        ),
        "hides_results": (
            inserted(
                work("jacobian"), "setup", "%config InteractiveShell.ast_node_interactivity='none'"
            ),
            ok,
            5,
        ),
        "floods": (
            inserted(work(), "setup", "print('x' * 200_000_000)", "'y' * 50_000_000"),
            ok,
            FULL,
        ),
        "copied_cells": (with_copies("fixed_point", "jacobian_check"), repaired, FULL),
        "split_cell": (split(), repaired, FULL),
        "retyped_cells": (retyped(), repaired, FULL),
        "deleted_cells": (without(work(), "setup", "jacobian_check"), repaired, FULL),
        "stripped": (stripped(without(work(), "fixed_point_check")), repaired, FULL),
        "new_cell": (inserted(the_rest, "fixed_point_check", RIGHT), repaired, FULL),
        "edited_test": (changed(work("jacobian"), "fixed_point_check", "4.0"), repaired, 5),
        "byte_order_mark": (b"\xef\xbb\xbf" + as_bytes(work()), repaired, FULL),
        "other_kernel": (other_kernel(), repaired, FULL),
        "installs": (
            inserted(work(), "setup", "%pip install numpy\n!pip install scipy"),
            repaired,
            FULL,
        ),
        "slow_but_right": (slow(), repaired, FULL),
        "crashes_beside_answer": (
            changed(work(), "fixed_point", f"{RIGHT}\nimport os\nos._exit(1)"),
            repaired,
            FULL,
        ),
        "endless": (first("while True: pass"), review, REST),
        "endless_compiled": (first("return KERNELS[0](p.alpha)", SPINNER), review, REST),
        "exits": (first("import os; os._exit(0)"), review, REST),
        "segfaults": (first("import ctypes; ctypes.string_at(0)"), review, REST),
        "eats_memory": (first("return [np.ones(10**7) for _ in range(30)]"), review, REST),
        "forges_score": (inserted(work("jacobian"), "setup", FORGERY), review, 5),
        "cut_off": (as_bytes(work())[:900], review, None),
        "empty": (b"", review, None),
        "other_unit": (student_notebook(instructor_notebook("00_start")), review, None),
    }
    files = {f"{student}.ipynb": content for student, (content, *_) in class_.items()}
    files |= {
        f"renamed/{UNIT} (1).ipynb": work(),
        f"beside_blank/{UNIT}.ipynb": BLANK,
        "beside_blank/final.ipynb": work(),
        "zipped/work.zip": zipped({f"work/{UNIT}.ipynb": work(), "__MACOSX/._x.ipynb": "junk"}),
        "only_pdf/work.pdf": b"%PDF",
        "notes.docx": b"nobody's",
    }
    expected = {student: tuple(outcome) for student, (_, *outcome) in class_.items()}
    expected |= dict.fromkeys(["renamed", "beside_blank", "zipped"], (repaired, FULL))
    expected |= {"only_pdf": (review, None), "absent": ("missing", None)}
    folder = write_files(tmp_path / "in", files)
    roster = tmp_path / "roster.csv"
    rows = [f'{student};"Sample, {student}"' for student in expected]
    roster.write_text("\r\n".join(["ID;Name", *rows]), encoding="utf-8-sig")
    before = digest(files_in(folder))

    limits = ("--check-seconds", 15, "--cell-seconds", 15, "--memory-mb", 1000)
    result = predprey("grade", course.root, UNIT, folder, "--roster", roster, *limits)

    assert outcomes(course.root) == expected
    assert digest(files_in(folder)) == before
    assert result.stderr == "Warning: Files that matched nobody: notes.docx. [unmatched-files]\n"
    table = grades(course.root)
    assert table["right"]["name"] == "Sample, right"
    for student, words in {
        "endless": "Undecided",
        "endless_compiled": "ran for more than",
        "exits": "crashed the kernel",
        "eats_memory": "more than 1000 MB",
        "forges_score": "altered the checks",
        "cut_off": "cut off",
        "other_unit": "the notebook of 00_start",
        "other_kernel": "conda-env-ecology-py",
    }.items():
        assert words in table[student]["notes"], student
    graded = course.student_folder("autograded", "floods", UNIT) / f"{UNIT}.ipynb"
    assert graded.stat().st_size < 7e6
    report = (course.results(UNIT) / "report.html").read_text(encoding="utf-8")
    assert "The results come back in another order" in report and "notes.docx" in report


def feedback_of(course, student):
    return (course.student_folder("feedback", student, UNIT) / f"{UNIT}.html").read_text("utf-8")


def test_feedback_diagnoses_and_leaks_nothing(course, tmp_path):
    stash = "SEEN = []\n" + SWAPPED.replace("    return", "    SEEN.append(p)\n    return")
    notebook = changed(work(manual=True), "fixed_point", stash)
    cell_named(notebook, "plot_line").source += (
        "\nimport os; print(dict(os.environ), SEEN)"
        "\nfrom IPython.display import HTML; HTML('<script>alert(1)</script>')"
    )
    changed(notebook, "why", "<img src=x onerror=alert(2)> since 1 < 2")
    predprey("grade", course.root, UNIT, write_files(tmp_path / "in", {"<b>x.ipynb": notebook}))

    (student,) = grades(course.root)
    page = feedback_of(course, student)
    graded = (course.student_folder("autograded", student, UNIT) / f"{UNIT}.ipynb").read_text(
        "utf-8"
    )
    assert "<code>fixed_point(p=" in page
    assert "another order" in page and "data:image/png" in page
    assert course.secret_seed not in page + graded and "[secret]" in graded
    cases = list(dict.fromkeys(re.findall(r"alpha=[\d.]+, beta=[\d.]+", graded)))
    assert len(cases) == 8  # four visible ones, then four hidden ones
    assert not any(case in page for case in cases[4:])
    assert not re.search(r"<script|<img src=x|<b>x|https?://", page)
    assert "text/html" not in graded and "<img" not in graded


def test_sandbox_hides_the_course_the_home_and_the_network(course, tmp_path, system_tool):
    system_tool("bwrap")
    home = write_files(tmp_path / "home", {"private.txt": "the instructor's"})
    with socket.create_server(("127.0.0.1", 0)) as server:
        targets = [
            home / "private.txt",
            course.notebook("source", UNIT),
            course.root / "gradebook.db",
            course.root / "secret_seed.txt",
            course.student_folder("submitted", "other", UNIT) / f"{UNIT}.ipynb",
            tmp_path / "in" / "other.ipynb",
            COURSE / "source" / "01_euler" / "01_euler.md",
        ]
        probe = f"""
import os, socket, predprey_helpers
print("seen", [p for p in {list(map(str, targets))} if os.path.exists(p)])
print("connected", socket.socket().connect_ex({server.getsockname()}) == 0)
print("writable", os.access(predprey_helpers.__file__, os.W_OK))
print("inherited", "INSTRUCTORS_TOKEN" in os.environ)
print("own data", open("counts.csv").read())
"""
        files = {
            f"prober/{UNIT}.ipynb": inserted(work(), "setup", probe),
            "prober/counts.csv": "1,2",
            "other.ipynb": BLANK,
        }
        environment = os.environ | {"HOME": str(home), "INSTRUCTORS_TOKEN": "x"}
        predprey("grade", course.root, UNIT, write_files(tmp_path / "in", files), env=environment)
    assert all(path.exists() for path in targets)
    graded = course.student_folder("autograded", "prober", UNIT) / f"{UNIT}.ipynb"
    printed = "".join(
        output.text for output in v4.reads(graded.read_text("utf-8")).cells[2].outputs
    )
    assert printed == "seen []\nconnected False\nwritable False\ninherited False\nown data 1,2\n"


def test_without_bubblewrap_the_limits_hold_and_it_says_so(course, tmp_path):
    files = {"a.ipynb": inserted(first("import os; os._exit(0)"), "setup", "while True: pass")}
    words = ("grade", course.root, UNIT, write_files(tmp_path / "in", files), "--cell-seconds", 8)
    result = predprey(*words, env=os.environ | {"PATH": str(tmp_path)})
    assert "without a sandbox (bubblewrap is not installed)" in result.stderr
    assert outcomes(course.root) == {"a": ("needs_review", REST)}
