"""Picks the notebook to grade from a student's files."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import Assignment, is_test
from ..errors import some
from ..intake.receipts import NOT_HANDED_IN, TIMESTAMP, Receipt
from . import repair
from .draft import Draft
from .reading import Unreadable, read_notebook

NOTHING_CAME = "Nothing was handed in."
_MAY_HOLD_LINKS = (".html", ".htm", ".txt", ".url", ".webloc")
_LINK = re.compile(r"""https?://(?!www\.w3\.org|www\.apple\.com/DTDs)[^\s"'<>]+""")


@dataclass
class Choice:
    draft: Draft | None = None
    file: str = ""
    concerns: list[str] = field(default_factory=list)


def choose_notebook(
    files: Mapping[str, Path],
    receipt: Receipt,
    assignment: Assignment,
    titles: Mapping[str, str],
    most_mb: float,
) -> Choice:
    """`titles` gives each unit's first line, to name a notebook that belongs to another."""
    drafts: dict[str, Draft] = {}
    damaged: dict[str, str] = {}
    strangers = []
    for name, path in files.items():
        if ".ipynb" not in name.lower() and not name.lower().endswith(".json"):
            continue
        sent_as = receipt.sent_as.get(name, name)
        try:
            if path.stat().st_size > most_mb * 1e6:
                raise Unreadable(f"is over the limit of {most_mb:g} MB (file_mb)")
            notebook, repairs = read_notebook(path.read_bytes())
        except (Unreadable, OSError) as error:
            if name.lower().endswith(".ipynb"):
                damaged[name] = f"{sent_as!r} {error}."
            continue
        if _belongs(notebook, assignment):
            drafts[name] = repair(notebook, assignment)
            drafts[name].repairs[:0] = repairs
        else:
            strangers.append(f"{sent_as!r} is {_what_it_is(notebook, assignment.unit, titles)}.")
    if not drafts:
        return Choice(concerns=[*damaged.values(), *strangers] or [_no_notebook(files)])

    def rank(name: str) -> tuple[bool, int, int, int]:
        answered = _answered(drafts[name])
        return answered > 0, receipt.order.get(name, 0), answered, receipt.uploads.get(name, 0)

    best = max(drafts, key=lambda name: (rank(name), name == f"{assignment.unit}.ipynb"))
    worked, order, _, upload = rank(best)
    if any(not worked or receipt.order.get(name, 0) > order for name in damaged):
        return Choice(concerns=list(damaged.values()))  # the one that counts is the damaged one
    draft = drafts[best]
    concerns = [*damaged.values(), *(strangers if not worked else ()), *draft.concerns]
    if not worked and receipt.attempts > 1:
        concerns.append("The latest attempt is blank, and there was an earlier one.")
    for name in sorted(drafts.keys() - {best}):
        theirs, ours = _own_work(drafts[name]), _own_work(draft)
        is_superseded = rank(name)[3] < upload and theirs <= ours
        if worked and rank(name)[:2] == (worked, order) and theirs != ours and not is_superseded:
            concerns.append(f"{name!r} holds work too; {best!r} has at least as many answers.")
    if len(drafts) + len(strangers) > 1:
        draft.repairs.insert(
            0, f"{best!r} was chosen from {len(drafts) + len(strangers)} notebooks."
        )
    elif best != f"{assignment.unit}.ipynb":
        draft.repairs.insert(0, f"The notebook was named {best!r}.")
    return Choice(draft, best, concerns)


def _no_notebook(files: Mapping[str, Path]) -> str:
    names = [name for name in files if name != TIMESTAMP]
    if names == [NOT_HANDED_IN]:
        return NOTHING_CAME
    pages = (files[name] for name in names if name.lower().endswith(_MAY_HOLD_LINKS))
    for page in pages:
        with page.open(encoding="utf-8", errors="replace") as file:
            if link := _LINK.search(file.read(100_000)):
                return f"A link was handed in, and no notebook: {html.unescape(link[0])[:300]}"
    return f"There is no notebook{f', only {some(list(map(repr, names)), 5)}' if names else ''}."


def _belongs(notebook: NotebookNode, assignment: Assignment) -> bool:
    tests = {name for name, cell in assignment.cells.items() if is_test(cell)}
    signs = [f"def {function}(" for function in assignment.functions.values()]
    if any(cell.grade_id in tests for cell in notebook.cells):
        return True
    if any(cell.grade_id and cell.grade_id.endswith("_check") for cell in notebook.cells):
        return False  # another unit's, even if it reuses a function of this one
    text = "\n".join(cell.source for cell in notebook.cells)
    return any(sign in text for sign in signs) or assignment.release.cells[0].source in text


def _what_it_is(notebook: NotebookNode, unit: str, titles: Mapping[str, str]) -> str:
    lines = {cell.source.partition("\n")[0] for cell in notebook.cells}
    other = next((name for name, title in titles.items() if title in lines and name != unit), None)
    return f"the notebook of {other}" if other else f"not the notebook of {unit}"


def _answered(draft: Draft) -> int:
    return sum(
        not draft.is_untouched(cell)
        if original is not None
        else cell.kind == "code" and "def " in cell.source and not draft.is_untouched(cell)
        for cell in draft.cells
        if (original := draft.original(cell)) is None or utils.is_solution(original)
    )


def _own_work(draft: Draft) -> set[str]:
    return {" ".join(cell.source.split()) for cell in draft.cells if not draft.is_untouched(cell)}
