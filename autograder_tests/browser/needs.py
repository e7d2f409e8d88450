"""Picks out the statements of a lesson that a cell needs, so that a check draws no figures."""

import ast
import dis
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from types import CodeType


@dataclass(frozen=True)
class Statement:
    code: CodeType
    reads: frozenset[str]
    """The names that it reads before it has bound them."""
    reads_later: frozenset[str]
    """The names that its functions read, whenever they are called."""
    binds: frozenset[str]
    changes: frozenset[str]
    """The names whose objects it may change, as in ``rows.append(row)``."""
    is_import: bool


def statements_of(source: str, file: str) -> list[Statement]:
    """An import of several names counts as one statement for each."""
    return [_read(node, file) for whole in ast.parse(source, file).body for node in _split(whole)]


def needed(above: Sequence[Statement], wanted: Sequence[Statement]) -> list[Statement]:
    """Those of `above` that `wanted` depend on, in their order. One that is in both is kept."""
    imported = {name for one in above if one.is_import for name in one.binds}
    always = {id(one) for one in wanted}
    everything = [*above, *(one for one in wanted if not any(one is other for other in above))]
    read_later: set[str] = set()
    while True:
        kept, names = set(), set(read_later)
        for one in reversed(everything):
            if (
                id(one) in always
                or "*" in one.binds
                or names & (one.binds | (one.changes - imported))
            ):
                kept.add(id(one))
                names = (names - one.binds) | one.reads | one.reads_later
        # A function finds its globals when it is called, so they may be bound below it too.
        found = {name for one in everything if id(one) in kept for name in one.reads_later}
        if found <= read_later:
            return [one for one in above if id(one) in kept]
        read_later |= found


def _split(node: ast.stmt) -> Iterator[ast.stmt]:
    if not isinstance(node, ast.ImportFrom):
        yield node
        return
    for name in node.names:
        yield ast.copy_location(ast.ImportFrom(node.module, [name], node.level), node)


def _read(node: ast.stmt, file: str) -> Statement:
    code = compile(ast.Module([node], []), file, "exec")
    reads, binds = set(), set()
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in binds:
            reads.add(step.argval)
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            binds.add(step.argval)
    if isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
        binds.add("*")  # it may bind any name, so it is always kept
    is_import = isinstance(node, ast.Import | ast.ImportFrom)
    groups = reads, _globals_within(code), binds, _changed_by(node)
    now, later, bound, changed = map(frozenset, groups)
    return Statement(code, now, later, bound, changed & now, is_import)


def _globals_within(code: CodeType) -> Iterable[str]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            steps = dis.get_instructions(inner)
            yield from (one.argval for one in steps if one.opname in ("LOAD_NAME", "LOAD_GLOBAL"))
            yield from _globals_within(inner)


def _changed_by(statement: ast.stmt) -> Iterable[str]:
    for node in ast.walk(statement):
        match node:
            case ast.Expr(ast.Call(ast.Attribute(target))):
                pass
            case ast.Attribute(target, ctx=ast.Store()) | ast.Subscript(target, ctx=ast.Store()):
                pass
            case _:
                continue
        while isinstance(target, ast.Attribute | ast.Subscript):
            target = target.value
        if isinstance(target, ast.Name):
            yield target.id
