"""Runs code as a notebook's cell does, where there is no kernel to ask."""

import ast
from typing import Any


def run_cell(source: str, file: str, names: dict[str, Any]) -> Any:
    """Return the value of the last line, or None if that is not an expression."""
    tree = ast.parse(source, file)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        exec(compile(tree, file, "exec"), names)
        return None
    exec(compile(ast.Module(tree.body[:-1], []), file, "exec"), names)
    return eval(compile(ast.Expression(last.value), file, "eval"), names)
