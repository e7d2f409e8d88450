"""The merge of one notebook, with no course around it."""

import copy
import random
import zipfile

import nbformat
import pytest
from nbformat import v4

from classes import SOURCE, changed, inserted, without
from notebooks import cell_named, marks
from predprey_classroom.rubrics.rubric import Item, Rubric, put_rubric, take_rubric
from predprey_classroom.sealing import sealed_cells
from predprey_classroom.shipped import COURSE
from predprey_classroom.updating.choosing import Chooser
from predprey_classroom.updating.merge import merge_cells
from releases import cell_with, rewritten


def merged(base, theirs, ours):
    cells, conflicts = merge_cells(base.cells, theirs.cells, ours.cells, Chooser())
    return v4.new_notebook() | {"cells": cells}, conflicts


def lettered(text):
    """A letter is a cell, and a letter with a digit is an edit of it."""
    cells = [v4.new_markdown_cell(f"{w[0] * 5} {w[0] * 6} {w[1:]}", id=w[0]) for w in text.split()]
    return v4.new_notebook(cells=cells)


@pytest.mark.parametrize(
    ("theirs", "ours", "result", "conflicts"),
    [
        ("a b c d e", "a1 x b d c e y", "a1 x b d c e y", 0),
        ("a b1 c d e", "a2 b c2 d e", "a2 b1 c2 d e", 0),
        ("a b1 c d e", "a b2 c d e", "a b1 c d e", 1),
        ("a b1 c d e", "a b1 c d e", "a b1 c d e", 0),
        ("a c d e", "a1 b c1 d e", "a1 c1 d e", 0),
        ("a c d e", "a b1 c d e", "a c d e", 1),
        ("a b1 c d e", "a c d e", "a b1 c d e", 1),
        ("m a b n c d e", "x a b y c1 d e", "m x a b n y c1 d e", 0),
        ("a b n c d e", "a c d e", "a n c d e", 0),
        ("a b x c d e", "a b x c d e", "a b x c d e", 0),
        ("a c d e b", "a b1 c d e", "a c d e b1", 0),
        ("d e a b c", "a b c d x e1", "d x e1 a b c", 0),
        ("a d e", "a b x c d y e", "a d y e", 1),
    ],
)
def test_who_wins(theirs, ours, result, conflicts):
    found, listed = merged(*map(lettered, ("a b c d e", theirs, ours)))
    assert [cell.source for cell in found["cells"]] == [c.source for c in lettered(result).cells]
    assert len(listed) == conflicts


@pytest.mark.parametrize("unit", ["01_euler", "06_agents", "12_real_data"])
def test_random_edits_survive_a_rewritten_lesson(unit):
    with zipfile.ZipFile(COURSE / "release_0.1.zip") as archive:
        base = nbformat.reads(archive.read(f"source/{unit}/{unit}.ipynb").decode(), 4)
    for seed in range(4):
        rng, theirs = random.Random(seed), copy.deepcopy(base)
        ours, became = rewritten(base, seed)
        texts = [c for c in theirs.cells if c.cell_type == "markdown" and not marks(c)]
        edited, deleted, moved = rng.sample(texts, 3)
        edited.source += "\n\nMy remark."
        theirs.cells = [cell for cell in theirs.cells if cell is not deleted and cell is not moved]
        theirs.cells.insert(theirs.cells.index(cell_named(theirs, "setup")) + 1, moved)
        theirs.cells.insert(rng.randrange(len(theirs.cells)), v4.new_markdown_cell("My own."))
        found, conflicts = merged(base, theirs, ours)
        sources = [cell.source for cell in found["cells"]]
        lost = [became[cell.id].source for cell in (edited, deleted)]
        wanted = [cell.source for cell in ours.cells if cell.source not in lost]
        assert sorted(sources) == sorted([*wanted, edited.source, "My own."])
        assert sorted(one.ours for one in conflicts) == sorted(lost)
        setup = sources.index(cell_named(ours, "setup").source)
        between = sources[setup + 1 : sources.index(became[moved.id].source, setup)]
        assert all(text.startswith(("Added", "My own")) for text in between)


def test_running_and_saving_a_notebook_is_no_edit():
    theirs, ours = copy.deepcopy(SOURCE), rewritten(SOURCE)[0]
    for number, cell in enumerate(theirs.cells):
        cell.metadata |= {"tags": [], "editable": True}
        cell.source, cell.id = cell.source + "\n", f"renumbered{number}"
    cell_named(theirs, "setup").outputs = [v4.new_output("stream", text="ran")]
    found, conflicts = merged(SOURCE, theirs, ours)
    assert [c.source.strip() for c in found["cells"]] == [c.source.strip() for c in ours.cells]
    assert not conflicts


def test_points_tags_rubric_and_text_of_one_cell_merge_apart():
    base = copy.deepcopy(SOURCE)
    put_rubric(cell_named(base, "why"), Rubric((Item("two", 4, "Two points."),)))
    theirs, ours = copy.deepcopy(base), copy.deepcopy(base)
    mine = Rubric((Item("two", 6, "Two points, named."),))
    put_rubric(cell_named(theirs, "why"), mine)
    marks(cell_named(theirs, "why")).points = 6
    cell_with(theirs, "title").metadata.tags = ["private"]
    cell_named(ours, "why").source = "Corrected. " + cell_named(ours, "why").source
    cell_with(ours, "title").source += ", corrected"
    found, conflicts = merged(base, theirs, ours)
    title, why = found["cells"][0], found["cells"][-1]
    assert title.metadata.tags == ["private"] and title.source.endswith("corrected")
    assert why.source.startswith("Corrected.") and marks(why).points == 6
    assert take_rubric(why) == mine and not conflicts


def test_no_release_changes_what_a_unit_is_worth():
    ours = without(copy.deepcopy(SOURCE), "plot_line")
    marks(cell_named(ours, "why")).points = 9
    check = copy.deepcopy(cell_named(ours, "jacobian_check"))
    check.id = marks(check).grade_id = "new_check"
    found, conflicts = merged(SOURCE, copy.deepcopy(SOURCE), inserted(ours, "why", check))

    def points(cells):
        return {cell.id: marks(cell)["points"] for cell in cells if marks(cell).get("grade")}

    assert points(found["cells"]) == points(SOURCE.cells) | {"new_check": 0}
    assert "points=0" in sealed_cells(found["cells"])[-1].source and len(conflicts) == 3


def test_a_cell_of_theirs_keeps_a_grade_id_that_the_release_now_uses():
    def with_extra(text):
        cell = copy.deepcopy(cell_named(SOURCE, "jacobian"))
        cell.id = marks(cell).grade_id = "extra"
        return changed(inserted(copy.deepcopy(SOURCE), "why", cell), "extra", text)

    found, (conflict,) = merged(SOURCE, with_extra("mine"), with_extra("ours"))
    assert [cell.source for cell in found["cells"] if cell.id == "extra"] == ["mine"]
    assert conflict.ours == "ours"
