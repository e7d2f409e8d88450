"""Sees that a check meets the student's function, in whichever cell they wrote it."""

from ..assignment import is_test, is_ungraded
from ..syntax import answers, definitions
from .draft import Draft


def find_answers(draft: Draft) -> None:
    moved = [
        function
        for name, function in draft.assignment.functions.items()
        if not is_ungraded(draft.assignment.cells[name]) and _bring_together(draft, name, function)
    ]
    draft.record("Answers found in other cells", moved)


def _bring_together(draft: Draft, name: str, function: str) -> bool:
    (home,) = draft.named(name)
    released = draft.assignment.release.cells[(home.place or 0) + 1 :]
    test_name = next((cell.metadata.nbgrader.grade_id for cell in released if is_test(cell)), None)
    states = {
        cell: state
        for cell in draft.cells
        if cell.kind == "code" and function in cell.source
        if (state := answers(cell.source, function)) is not None
    }
    real = [cell for cell, state in states.items() if state]
    if not real or test_name is None:
        return False
    (test,), at = draft.named(test_name), draft.cells.index
    live = next((cell for cell in reversed(states) if at(cell) < at(test)), None)
    if live in real:  # running the notebook from the top does the right thing
        return home not in real
    answer = real[-1]
    for stub in states.keys() - set(real):  # the plots that follow a stub need the function too
        stub.source += f"\n\n# Copied in grading from another cell:\n{definitions(answer.source)}"
    if at(answer) > at(test):
        draft.cells.remove(test)
        draft.cells.insert(at(answer) + 1, test)
    return True
