"""An instructor edits a lesson in source/, and hands it out."""

import re

import nbformat
import pytest
from nbformat import v4
from traitlets.config import Config

from classes import changed, inserted, nbgrader, without, work, write_files
from desk import warning
from markers import with_rubric
from notebooks import cell_named
from predprey_classroom.course import Course
from predprey_classroom.lessons import instructor_notebook, written_notebook
from predprey_classroom.new_course import create_course
from predprey_classroom.releasing.markers import marker_faults
from predprey_classroom.sealing import sealed_cells
from predprey_classroom.shipped import DOCS, units
from predprey_classroom.updating.unsealing import readable

QUIZ = 'quiz("own", question="Why?", choices={"So": "SECRET one", "No": "SECRET two"}, answer="a")'
PREDICT = 'predict("rise", question="How far?", answer=3, why="SECRET three")'


def waiting(source, make=v4.new_code_cell):
    return make(source, metadata={"after": "rise"})


def texts(notebook):
    return [cell.source for cell in notebook.cells]


def released(desk):
    return nbformat.read(Course(desk.root).notebook("release", desk.unit), 4)


def handout(desk, fails=False):
    return desk.run("handout", desk.root.parent / "out.zip", desk.unit, fails=fails)


@pytest.mark.slow
@pytest.mark.parametrize("unit", units())
def test_lesson_is_readable_and_can_be_unsealed_exactly(unit):
    written, sealed = written_notebook(unit), instructor_notebook(unit)
    assert not any('sealed="' in text for text in texts(written))
    assert not list(marker_faults(written, Config()))
    assert texts(readable(sealed, written)) == texts(written)
    assert sealed_cells(sealed.cells) == sealed.cells
    again = sealed_cells(readable(sealed, v4.new_notebook()).cells)
    assert [cell.source for cell in again] == texts(sealed)


@pytest.mark.slow
def test_instructors_own_questions_are_sealed_by_both_routes(desk):
    text = waiting("SECRET four", v4.new_markdown_cell)
    desk.edit(inserted(desk.source(), "setup", QUIZ, PREDICT, text, waiting("print('SECRET')")))
    assert "is being run" in handout(desk) and "is being run" not in handout(desk)
    ours = released(desk)
    assert not any("SECRET" in text for text in texts(ours))
    assert sum("from predprey_helpers.notebook import" in text for text in texts(ours)) == 4
    nbgrader(desk.root, "generate_assignment", desk.unit, "--force")
    assert texts(released(desk)) == texts(ours)


@pytest.mark.slow
def test_handout_names_each_cell_that_needs_a_deleted_exercise(desk):
    ungraded = v4.new_code_cell("slope = jacobian", metadata={"tags": ["ungraded"]})
    meant = v4.new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]})
    cells = (PREDICT, waiting("kept = jacobian"), ungraded, meant, "print(kept)")
    desk.edit(without(inserted(desk.source(), "why", *cells), "jacobian", "jacobian_check"))
    lines = [line for line in handout(desk, fails=True).splitlines() if "fails with" in line]
    assert len(lines) == 3 and not (desk.root.parent / "out.zip").exists()
    for line, start, lacking in zip(
        lines, ("kept", "slope", "print"), ("jacobian", "jacobian", "kept"), strict=True
    ):
        assert f"“{start}" in line and f"'{lacking}' is not defined" in line


@pytest.mark.slow
def test_unit_whose_code_is_as_given_is_not_run(tmp_path, desk_at, monkeypatch):
    desk = desk_at(create_course(tmp_path / "course", ["01_euler"]).root, "01_euler")
    monkeypatch.delattr("predprey_classroom.releasing.proof.run_job")
    source = desk.source()
    source.cells[0].source += "\n\nDue on Friday."
    desk.edit(source)
    assert "Wrote 1 notebook" in handout(desk)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("jacobian_check", "### START HIDDEN TEST\nassert SECRET\n### STOP HIDDEN TEST"),
        ("jacobian_check", "# begin hidden tests\nassert SECRET\n# end hidden tests"),
        ("jacobian_check", "### BEGIN HIDEN TESTS\nassert SECRET\n### END HIDDEN TESTS"),
        ("jacobian_check", "### HIDDEN TESTS\nassert SECRET"),
        ("setup", "### SOLUTION BEGIN\nSECRET = 1"),
        ("plot_line", "### BEGIN SOLUTION\n1\n### END SOLUTION\n# RUBRIC\n# - a (3): SECRET"),
        ("why", "BEGIN SOLUTION\nSo.\nEND SOLUTION\n<!-- RUBRIC\n- a (4): SECRET\n-->"),
        ("why", "BEGIN SOLUTION\nSo.\nEND SOLUTION\n<!-- CONCLUSION\nSECRET\n-->"),
        ("why", "BEGIN SOLUTION\nSo.\n<!-- Rubric:\n- a (4): SECRET\n-->\nEND SOLUTION"),
        ("why", "BEGIN SOLUTION\nSo.\n# RUBRIC\n# - a (4): SECRET\nEND SOLUTION"),
        ("setup", "### BEGIN SOLUTION\nSECRET = 1\n### END SOLUTION"),
        ("setup", f"x = 1\n{QUIZ}"),
    ],
)
def test_near_miss_is_refused_with_its_cell_named(name, source, desk):
    desk.edit(changed(desk.source(), name, source))
    assert f"The cell {name}:" in handout(desk, fails=True)
    assert not any("SECRET" in text for text in texts(released(desk)))


def test_mistyped_after_and_a_rubric_in_the_task_are_near_misses():
    cells = [v4.new_markdown_cell("So.", metadata={key: "rise"}) for key in ("After", "afer")]
    cells.append(v4.new_markdown_cell("Draw it.\n\n**Rubric**\n- shape (1): It falls."))
    assert len(list(marker_faults(v4.new_notebook(cells=cells), Config()))) == 3


def test_ordinary_comments_and_headings_are_no_markers():
    code = (
        "# the solution\n# End of the solution\n# end solutions early if they blow up\n# Conclusion"
    )
    cells = [
        v4.new_code_cell(code),
        v4.new_markdown_cell("## Rubric\n## CONCLUSION\nBegin solution"),
    ]
    assert not list(marker_faults(v4.new_notebook(cells=cells), Config()))
    assert sealed_cells([*cells, v4.new_code_cell("predict(3)")])[-1].source == "predict(3)"


@pytest.mark.slow
def test_rubric_that_does_not_add_up_is_reported(desk):
    with_rubric(desk)
    source = desk.source()
    cell_named(source, "why").metadata.nbgrader.points = 6
    desk.edit(source)
    desk.grade({"a.ipynb": work()})
    for printed in (handout(desk), desk.export()):
        assert all(word in warning(printed, "rubric-sum") for word in ("why", " 4", " 6"))


@pytest.mark.slow
def test_the_manuals_unit_is_added_handed_out_and_graded(course, desk_at):
    page = (DOCS / "own_unit.md").read_text("utf-8")
    desk, source = desk_at(course.root, "buses"), course.notebook("source", "buses")
    text = desk.file(re.search(r"(?s)````text\n(.*?)````", page)[1], "buses.md")
    for _ in range(2):
        desk.run("add", text)
    write_files(source.parent, {"own_checks.py": re.search(r"(?s)```python\n(.*?)```", page)[1]})
    assert "Warning" not in handout(desk)
    assert not any(word in str(released(desk)) for word in ("6 buses", "add up", "falls steadily"))
    waits = "def first_bus(a, b): return np.random.exponential([1 / a, 1 / b]).max()"
    desk.grade({"me.ipynb": changed(released(desk), "first_bus", waits)})
    assert desk.totals() == {"me": "1.2"} and "You wait for both buses" in desk.page("me")
    desk.edit(inserted(desk.source(), "setup", "mine = 1"))
    assert "has edits" in desk.run("add", text, fails=True)
