"""Who changed what in a unit, and how each marker's scores compare."""

import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from ..assignment import Assignment, is_test
from ..grading.change_log import Logged, last_saved, read_log
from ..reports.pages import render
from .changes import author, essence
from .describing import cell_of, in_words, subject
from .marks import read_rows


def history_page(
    gradebook: Any, assignment: Assignment, names: Mapping[str, str], with_names: bool, most: int
) -> str:
    """The latest `most` actions. Each can be undone while all that it set still stands."""
    actions: dict[tuple[str, str], list[Logged]] = defaultdict(list)
    for entry in read_log(gradebook, assignment.unit):
        actions[entry.action, entry.outcome].append(entry)
    last = last_saved(gradebook, assignment.unit)
    rows = [
        {
            "time": f"{datetime.fromtimestamp(entries[0].time):%d %b %H:%M}",
            "first": entries[0],
            "lines": _lines(gradebook, assignment, entries),
            "is_answer": (is_answer := _is_of_an_answer(gradebook, assignment, entries[0])),
            # A regrade is made by name, and only the marking of answers is blind.
            "students": [
                names.get(one, "") * (with_names or not is_answer)
                for one in dict.fromkeys(entry.student for entry in entries)
                if one
            ],
            "undo": _undoing(entries, last),
        }
        for entries in list(actions.values())[: -most - 1 : -1]
    ]
    means = marker_means(gradebook, assignment)
    return render("history.html", rows=rows, means=means, has_more=len(actions) > most)


def _is_of_an_answer(gradebook: Any, assignment: Assignment, entry: Logged) -> bool:
    cell = assignment.cells.get(cell_of(gradebook, entry))
    return entry.kind == "conflict" or bool(cell and entry.student and not is_test(cell))


def _lines(gradebook: Any, assignment: Assignment, entries: Sequence[Logged]) -> list[str]:
    lines = []
    for entry in entries:
        where = (assignment, entry.kind, cell_of(gradebook, entry))
        before, after = (in_words(*where, value) for value in (entry.before, entry.after))
        lines.append(f"{subject(*where)}: {before} → {after}")
    return list(dict.fromkeys(lines))


def _undoing(entries: Sequence[Logged], last: Mapping[Any, Logged]) -> list[dict[str, Any]]:
    changes = []
    for one in entries:
        now = last.get((one.kind, one.target))
        if one.outcome != "saved" or not now or essence(now.after) != essence(one.after):
            return []
        where = {"kind": one.kind, "id": one.target, "work": one.work, "seen": now.action}
        changes.append(where | {"before": now.after, "meant": one.before})
    return changes


def marker_means(gradebook: Any, assignment: Assignment) -> list[list[str]]:
    """A table with a row for each question and a column for each marker, header first."""
    last = last_saved(gradebook, assignment.unit)
    scores: dict[tuple[str, str], list[float]] = defaultdict(list)
    for row in read_rows(gradebook, assignment.unit):
        if row.cell in assignment.points and not is_test(assignment.cells[row.cell]):
            mark = row.mark("", assignment)
            if mark and (marker := author(mark, last.get(("mark", row.id)))):
                scores[row.cell, marker].append(mark["score"])
    markers = sorted({marker for _, marker in scores})
    table = [["Question", "Out of", *markers]] * bool(markers)
    for cell, most in assignment.points.items():
        given = [scores.get((cell, marker)) for marker in markers]
        if any(given):
            means = (f"{statistics.mean(one):.2f} ({len(one)})" if one else "" for one in given)
            table.append([assignment.titles[cell].partition(":")[0], f"{most:g}", *means])
    return table
