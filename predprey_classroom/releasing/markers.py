"""Finds near misses of the markers that keep solutions, tests and rubrics from students."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors, utils

from ..assignment import cell_label, grade_id

_EDGES = ("begin", "start", "end", "stop")
_REGIONS = ("solution", "hidden tests", "mark scheme")
_NOTES = ("rubric", "conclusion")
_NOTE = (re.compile(r"<!-- *(RUBRIC|CONCLUSION) *"), re.compile(r"[ \t]*# RUBRIC *"))
_ITEM = re.compile(r"[#\s]*- +\w+ *\(-?[\d.]+\):")


def marker_faults(notebook: NotebookNode, config: Any) -> Iterator[str]:
    """`notebook` still has its rubrics. `config` is nbgrader's, and may choose other markers."""
    solutions = preprocessors.ClearSolutions(config=config)
    tests = preprocessors.ClearHiddenTests(config=config)
    scheme = preprocessors.ClearMarkScheme(config=config)
    pairs = {
        solutions.begin_solution_delimeter: solutions.end_solution_delimeter,
        tests.begin_test_delimeter: tests.end_test_delimeter,
        scheme.begin_mark_scheme_delimeter: scheme.end_mark_scheme_delimeter,
    }
    for cell in notebook.cells:
        has_solution = solutions.begin_solution_delimeter in cell.source
        # nbgrader clears the whole of an answer cell that has no markers.
        is_cleared = utils.is_solution(cell) and not has_solution
        faults = [*_metadata_faults(cell), *_faults(cell, pairs, is_cleared)]
        if has_solution and solutions.enforce_metadata and not utils.is_solution(cell):
            faults.append("It holds a solution, so make it an answer cell (`solution: true`).")
        if faults:
            yield f"{cell_label(cell)}: {faults[0]}"


def _metadata_faults(cell: NotebookNode) -> Iterator[str]:
    for key in cell.metadata.keys() - {"after"}:
        if get_close_matches(key.lower(), ["after"], cutoff=0.75):
            yield f"Its metadata has `{key}`, which hides nothing. Write `after`."


def _faults(cell: NotebookNode, pairs: dict[str, str], is_cleared: bool) -> Iterator[str]:
    markers, depth = [*pairs, *pairs.values()], int(is_cleared)
    for line, below in pairwise([*cell.source.splitlines(), ""]):
        shown, marker = f"“{line.strip()[:60]}”", next((m for m in markers if m in line), None)
        comments = _comments(line, cell.cell_type)
        if marker:
            depth += 1 if marker in pairs else -1
        elif any(map(_is_like_a_marker, comments)):
            yield f"{shown} is not a marker, and hides nothing. Write one of {', '.join(markers)}."
        heads_a_rubric = _is_like_a_note(line) and _ITEM.match(below)
        if not (heads_a_rubric or any(map(_is_like_a_note, comments))):
            continue
        if depth <= 0 or not grade_id(cell):
            yield f"{shown} must stand inside the model answer, or students could read it."
        elif not _NOTE[cell.cell_type == "code"].fullmatch(line):
            yield (
                f"{shown} would not be read. In a code cell, a rubric begins with the line "
                "`# RUBRIC`. In a text cell, it begins with `<!-- RUBRIC` and ends with `-->`."
            )


def _comments(line: str, cell_type: str) -> list[str]:
    """In Markdown, nbgrader's own habit is to write a marker between signs, as a heading or not."""
    if cell_type == "code":
        return re.findall(r"^\s*#+(.*)", line)
    bare = [line] if line.isupper() and not _is_like_a_note(line) else []
    return re.findall(r"<!--(.*?)(?:-->|$)", line) or bare


def _is_like_a_marker(comment: str) -> bool:
    words = [word for word in re.findall("[a-z]+", comment.lower()) if word != "of"]
    if "the" in words:  # a sentence, perhaps about the solution of an equation
        return False
    readings = ((words[:1], words[1:]), (words[-1:], words[:-1]))
    return any(
        get_close_matches("".join(edge), _EDGES, cutoff=0.75)
        and get_close_matches(" ".join(rest), (*_REGIONS, "hidden"), cutoff=0.8)
        for edge, rest in readings
    ) or (comment.isupper() and bool(get_close_matches(" ".join(words), _REGIONS[1:], cutoff=0.8)))


def _is_like_a_note(comment: str) -> bool:
    words = re.findall("[A-Za-z]+", comment)
    is_label = len(words) == 1 or "".join(words[:1]).isupper()
    # A comment in ordinary case may well announce a conclusion, but hardly a rubric.
    notes = _NOTES if "".join(words[:1]).isupper() else _NOTES[:1]
    return is_label and bool(get_close_matches(words[0].lower(), notes, cutoff=0.8))
