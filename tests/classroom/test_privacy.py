"""What the handout holds, what it holds back, and how it reaches a student who has an older one."""

import zipfile

import pytest
from nbformat import v4

from classes import SOURCE, changed, inserted, nbgrader, write_files
from notebooks import cell_named
from predprey_helpers.workspace import place_notebooks

pytestmark = pytest.mark.slow  # `handout` runs an edited unit

PICTURE = {"image/png": "U0VDUkVU"}


def handed_out(desk, *units, fails=False):
    printed = desk.run("handout", desk.root.parent / "out.zip", *units, fails=fails)
    with zipfile.ZipFile(desk.root.parent / "out.zip") as archive:
        names = [name for name in archive.namelist() if "blank_notebooks" in name or "CONT" in name]
        return printed, {name.split("/", 2)[-1]: archive.read(name).decode() for name in names}


@pytest.mark.parametrize(
    "cell",
    [
        v4.new_markdown_cell("It is SECRET.", metadata={"tags": ["private"]}),
        v4.new_code_cell("SECRET = 1", metadata={"tags": ["remove-cell"]}),
        v4.new_code_cell("# PRIVATE\nSECRET = 1"),
        v4.new_markdown_cell("**Instructor's note:** SECRET"),
        v4.new_raw_cell("Private: SECRET"),
    ],
)
def test_private_cell_stays_at_home(cell, desk):
    lookalike = v4.new_markdown_cell("Private reserves hold foxes too.")
    desk.edit(inserted(desk.source(), "setup", cell, lookalike))
    printed, files = handed_out(desk)
    assert (
        "SECRET" not in files["mini/mini.ipynb"] and "Private reserves" in files["mini/mini.ipynb"]
    )
    assert "without cell 3: it is private" in printed
    assert "SECRET" not in (desk.root / "release/mini/mini.ipynb").read_text("utf-8")


def test_stock_nbgrader_also_keeps_tagged_cells_and_the_private_folder(desk):
    cell = v4.new_markdown_cell("SECRET", metadata={"tags": ["private"]})
    desk.edit(inserted(desk.source(), "setup", cell))
    write_files(desk.root / "source/mini", {"private/notes.txt": "SECRET"})
    nbgrader(desk.root, "generate_assignment", "mini", "--force")
    (only,) = (desk.root / "release/mini").iterdir()
    assert "SECRET" not in only.read_text("utf-8")


def test_pictures_of_a_model_answer_and_saved_widgets_stay_at_home(desk):
    source = changed(desk.source(), "why", "See ![](attachment:a.png) and ![](graph.png).")
    cell_named(source, "why").attachments = {"a.png": PICTURE}
    source.cells[0].source += " ![](attachment:my%20fox.png)"
    source.cells[0].attachments = {"my fox.png": {"image/png": "Rk9Y"}, "deleted.png": PICTURE}
    source.metadata.widgets = {"state": PICTURE}
    desk.edit(source)
    write_files(desk.root / "source/mini", {"graph.png": "x"})
    printed, files = handed_out(desk)
    assert "U0VDUkVU" not in files["mini/mini.ipynb"] and "Rk9Y" in files["mini/mini.ipynb"]
    assert "mini/graph.png" not in files and "graph.png: only a model answer" in printed


def test_files_go_out_only_if_students_need_them(desk):
    needed = ["counts.csv", "data/lynx.tsv", "tools.py", "inner.py", "map.png", "asked.pdf"]
    held = ["private/a.csv", "notes_private.md", "solutions.py", "marks.csv", "todo.txt", ".env"]
    held += ["Untitled.ipynb", "mini.ipynb~", "listed.csv"]
    files = dict.fromkeys(needed + held, "x") | {
        "tools.py": "from inner import x",
        "inner.py": "x=1",
    }
    write_files(desk.root / "source/mini", files)
    desk.edit(
        inserted(desk.source(), "setup", "import tools", v4.new_markdown_cell("![](map.png)"))
    )
    desk.settings('[units.mini]\nfiles = ["ask*"]')
    with (desk.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write('c.CourseDirectory.ignore = ["listed.*"]\n')
    printed, files = handed_out(desk, "mini")
    assert {name[5:] for name in files if name.startswith("mini/")} == {*needed, "mini.ipynb"}
    assert all(name in printed and name in files["CONTENTS.txt"] for name in needed)
    assert all(
        f"without {name}: " in printed and name not in files["CONTENTS.txt"] for name in held
    )


def test_courses_own_markers_for_hidden_tests_are_honoured(desk):
    with (desk.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write('c.ClearHiddenTests.begin_test_delimeter = "BEGIN GEHEIM"\n')
    source = desk.source()
    for cell in source.cells:
        cell.source = cell.source.replace("BEGIN HIDDEN TESTS", "BEGIN GEHEIM")
    desk.edit(source)
    printed, files = handed_out(desk, "mini", fails=True)
    assert "hidden=True" not in files["mini/mini.ipynb"]
    assert "00_start.ipynb is not safe to hand out" in printed  # it has the usual markers


@pytest.mark.parametrize(
    "broken", ["{", changed(v4.reads(v4.writes(SOURCE)), "jacobian", "### BEGIN SOLUTION")]
)
def test_broken_unit_holds_up_only_itself(broken, desk):
    write_files(desk.root / "source", {"later/later.ipynb": broken})
    printed, files = handed_out(desk)
    assert "Warning: later is held up" in printed
    assert {name.split("/")[0] for name in files} == {"00_start", "mini", "CONTENTS.txt"}
    assert "[held-up]" not in handed_out(desk, "mini")[0]
    assert "mini/mini.ipynb" in handed_out(desk, "mini", "later", fails=True)[1]


def test_start_page_goes_out_though_the_only_lesson_is_broken(desk):
    write_files(desk.root / "source", {"mini/mini.ipynb": "{"})
    assert "00_start/00_start.ipynb" in handed_out(desk)[1]


def test_next_handout_updates_the_checks_and_data_but_no_work(tmp_path):
    names = ["u/u.ipynb", "u/own_checks.py", "u/counts.csv", "u/edited.csv"]
    blank, mine = write_files(tmp_path / "blank", dict.fromkeys(names, "first")), tmp_path / "mine"
    place_notebooks(blank, mine)
    write_files(mine, {"u/edited.csv": "mine"})
    place_notebooks(write_files(blank, dict.fromkeys(names, "second")), mine)
    assert [(mine / name).read_text("utf-8") for name in names] == [
        "first",
        "second",
        "second",
        "mine",
    ]


def test_checks_that_an_earlier_release_placed_are_updated_too(tmp_path):
    blank = write_files(tmp_path / "blank", {"u/own_checks.py": "second"})
    mine = write_files(tmp_path / "mine", {"u/own_checks.py": "first"})
    place_notebooks(blank, mine)
    assert sorted(path.read_text("utf-8") for path in mine.glob("u/*")) == ["first", "second"]
    assert (mine / "u/own_checks.py").read_text("utf-8") == "second"
