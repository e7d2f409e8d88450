"""Reads the code of a cell without running it."""

import ast
import threading
import warnings
from contextlib import suppress

from IPython.core.inputtransformer2 import TransformerManager

_AS_PYTHON = TransformerManager()
PARSING = threading.RLock()
"""Python 3.11 can raise SystemError if two threads build syntax trees at once."""


def parse(source: str) -> ast.Module | None:
    try:
        with PARSING, warnings.catch_warnings(action="ignore"):
            with suppress(SyntaxError):  # most cells are plain Python, which is quicker to read
                return ast.parse(source)
            return ast.parse(_AS_PYTHON.transform_cell(source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _binds(node: ast.stmt, name: str) -> bool:
    if isinstance(node, ast.Assign):
        return any(isinstance(target, ast.Name) and target.id == name for target in node.targets)
    return isinstance(node, ast.FunctionDef) and node.name == name


def is_stub(node: ast.AST) -> bool:
    if not isinstance(node, ast.FunctionDef):
        return False
    return all(
        isinstance(step, ast.Pass)
        or (isinstance(step, ast.Expr) and isinstance(step.value, ast.Constant))
        or (isinstance(step, ast.Raise) and "NotImplementedError" in ast.unparse(step))
        for step in node.body
    )


def answers(source: str, name: str) -> bool | None:
    """Whether the cell leaves `name` as more than a stub. None if it does not define it."""
    tree = parse(source)
    nodes = [node for node in tree.body if _binds(node, name)] if tree else []
    return not is_stub(nodes[-1]) if nodes else None


def definitions(source: str) -> str:
    """The imports, functions, classes and constants of a cell, without the code that runs them."""
    tree = parse(source)
    if tree is None:
        return ""
    kinds = ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef
    own = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}

    def is_cheap(node: ast.stmt) -> bool:
        calls = (one.func for one in ast.walk(node) if isinstance(one, ast.Call))
        names = [ast.unparse(called).rpartition(".")[2] for called in calls]
        makers = {"njit", "jit", "array", "default_rng", "VolterraParameters"} - own
        return isinstance(node, ast.Assign | ast.AnnAssign) and makers.issuperset(names)

    return "\n\n".join(ast.unparse(n) for n in tree.body if isinstance(n, kinds) or is_cheap(n))
