"""A test cell's points stand in its metadata alone, and are written into its calls of `score`."""

import ast
from itertools import accumulate

from nbformat import NotebookNode

from .assignment import is_test
from .syntax import parse


def score_calls(source: str) -> list[ast.Call]:
    """Those that are statements of their own. Any other is the instructor's own arithmetic."""
    body = tree.body if (tree := parse(source)) else ()
    calls = (one.value for one in body if isinstance(one, ast.Expr))
    return [
        one
        for one in calls
        if isinstance(one, ast.Call) and one.args and ast.unparse(one.func) == "score"
    ]


def ends_in_score(source: str) -> bool:
    """Whether the cell's result is that of a call of `score`."""
    calls, tree = score_calls(source), parse(source)
    return bool(calls and tree and calls[-1].lineno == tree.body[-1].lineno)


def exercise_in(source: str) -> str | None:
    """The name of the exercise that this code checks, if it checks one."""
    names = (call.args[0] for call in score_calls(source))
    return next((str(one.value) for one in names if isinstance(one, ast.Constant)), None)


def hidden_first(cell: NotebookNode) -> str:
    """The visible check only gives examples of a mistake, so grading runs it only after one."""
    calls = score_calls(cell.source) if is_test(cell) else []
    visible, hidden = map(ast.unparse, calls) if len(calls) == 2 else ("", "")
    code = [line for line in cell.source.splitlines() if line.strip() and line[0] != "#"]
    if (
        len(code) != 3
        or not code[0].startswith("from ")
        or hidden != f"{visible[:-1]}, hidden=True)"
    ):
        return cell.source
    most = cell.metadata.nbgrader.points
    return f"{code[0]}\n(lambda _: _ if _ == {most} else ({visible}, _)[1])({hidden})"


def at_cell_points(cell: NotebookNode) -> str:
    """The cell's code, made to give its marks out of what the cell is worth."""
    if not is_test(cell):
        return cell.source
    return with_points(cell.source, cell.metadata.nbgrader.get("points"))


def with_points(source: str, points: float | None) -> str:
    """None takes them out. Calls that state different points are left as they are."""
    if source[:1].isspace():  # a cell with magics is parsed without its first blank lines
        return source[0] + with_points(source[1:], points)
    calls = [call for call in score_calls(source) if len(call.args) >= 2]
    stated = [
        [*call.args[2:], *(w.value for w in call.keywords if w.arg == "points")] for call in calls
    ]
    if len({ast.unparse(one) for each in stated for one in each}) > 1:
        return source
    text, new = source.encode(), b"" if points is None else f", points={points:g}".encode()
    starts = [0, *accumulate(map(len, text.splitlines(keepends=True)))]

    def end_of(node: ast.expr) -> int:
        return starts[(node.end_lineno or 1) - 1] + (node.end_col_offset or 0)  # in bytes

    for call, old in reversed(list(zip(calls, stated, strict=True))):
        ends = sorted(map(end_of, (*call.args, *(word.value for word in call.keywords))))
        at = ends.index(end_of(old[0])) if old else 1
        text = text[: ends[at - bool(old)]] + new + text[ends[at] :]
    # Brackets round an argument lie outside its node, and could leave the code broken.
    return text.decode() if len(score_calls(text.decode())) == len(score_calls(source)) else source
