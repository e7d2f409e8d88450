"""Reads an answer's bytecode and stack frames. No source is needed, so any callable will do."""

import dis
import functools
import inspect
import linecache
import sysconfig
from collections.abc import Collection, Iterable, Iterator
from numbers import Real
from pathlib import Path
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import predprey_helpers
from predprey_helpers._compile import is_jitted

from .wording import brief

CHECKS_FOLDER = str(Path(__file__).parents[1])
_LIBRARY_FOLDERS = (
    CHECKS_FOLDER,
    str(Path(predprey_helpers.__file__).parent),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    str(Path(inspect.__file__).parent),
    "<frozen",
)


def plain_function(answer: Any) -> FunctionType | None:
    """The Python function behind decorators, ``partial`` and ``@njit``, if there is one."""
    for _ in range(20):
        if isinstance(answer, functools.partial):
            answer = answer.func
        elif inspect.ismethod(answer):
            answer = answer.__func__
        elif callable(answer) and hasattr(answer, "__wrapped__"):
            answer = answer.__wrapped__
    return answer if isinstance(answer, FunctionType) else None


def is_students(code: CodeType) -> bool:
    return not code.co_filename.startswith(_LIBRARY_FOLDERS) and (
        "site-packages" not in code.co_filename
    )


def outside_values(answer: Any) -> dict[str, Any]:
    """The globals and closure variables that the answer reads, itself or through its helpers."""
    found: dict[str, Any] = {}
    queue, seen = [plain_function(answer)], set()
    while queue:
        function = queue.pop()
        if function is None or function in seen or not is_students(function.__code__):
            continue
        seen.add(function)
        for name, value in _reads(function):
            found.setdefault(name, value)
            if isinstance(value, FunctionType | functools.partial) or is_jitted(value):
                queue.append(plain_function(value))
    return found


def uses_numba(answer: Any) -> bool:
    return any(map(is_jitted, (answer, *outside_values(answer).values())))


def names_used(answer: Any) -> set[str]:
    """Every global and attribute name in the answer and its helpers."""
    return {name for code in _own_codes(answer) for name in code.co_names}


def operators_used(answer: Any) -> set[str]:
    """The arithmetic and the comparisons in the answer and its helpers, and ``loop``."""
    found = set()
    for step in (step for code in _own_codes(answer) for step in dis.get_instructions(code)):
        if step.opname == "BINARY_OP":
            found.add(step.argrepr.removesuffix("="))
        elif step.opname == "COMPARE_OP":
            found.add(step.argval)
        elif step.opname == "FOR_ITER" or "JUMP_BACKWARD" in step.opname:
            found.add("loop")
    return found


def lines_using(answer: Any, name: str) -> list[tuple[CodeType, int]]:
    """Where the answer and its helpers read a global or built-in name."""
    places = (
        (code, step.positions.lineno or 0)
        for code in _own_codes(answer)
        for step in dis.get_instructions(code)
        if step.opname == "LOAD_GLOBAL" and step.argval == name and step.positions
    )
    return list(dict.fromkeys(places))


def holds_number(answer: Any, numbers: Collection[float]) -> bool:
    # From Python 3.14, a small whole number is part of its instruction, and not in `co_consts`.
    steps = (step for code in _own_codes(answer) for step in dis.get_instructions(code))
    constants = (step.argval for step in steps if step.opname.endswith(("_CONST", "_SMALL_INT")))
    return any(isinstance(constant, Real) and constant in numbers for constant in constants)


def spells_nan(answer: Any) -> bool:
    """Whether it asks for NaN or infinity by name, and so does not meet them by accident."""
    words = (word for code in _own_codes(answer) for word in (*code.co_names, *code.co_consts))
    return any(isinstance(word, str) and word.lower() in ("nan", "inf") for word in words)


def _own_codes(answer: Any) -> Iterator[CodeType]:
    for function in map(plain_function, (answer, *outside_values(answer).values())):
        if function and is_students(function.__code__):
            yield from _with_nested(function.__code__)


def unread_arguments(answer: Any, count: int) -> dict[int, str]:
    """Which of the first `count` arguments are never read, by position."""
    function = answer.py_func if is_jitted(answer) else answer
    if not isinstance(function, FunctionType) or "locals" in function.__code__.co_names:
        return {}
    code = function.__code__
    read = set(code.co_cellvars)
    for step in dis.get_instructions(code):
        if "LOAD_FAST" in step.opname:  # from Python 3.13 one instruction can load two names
            read.update(step.argval if isinstance(step.argval, tuple) else [step.argval])
    names = code.co_varnames[: min(count, code.co_argcount)]
    return {position: name for position, name in enumerate(names) if name not in read}


def own_frame(stack: Iterable[tuple[FrameType, int]]) -> tuple[FrameType, int] | None:
    """The first frame of the student's in a stack that is given innermost first."""
    generated = "__init__", "__eq__"  # what `@dataclass` writes has no source to point at
    for frame, line in stack:
        code = frame.f_code
        if is_students(code) and not (code.co_filename == "<string>" and code.co_name in generated):
            return frame, line
    return None


def place(frame: FrameType, line: int) -> str:
    return line_text(frame.f_code, line)


def line_text(code: CodeType, line: int) -> str:
    source = linecache.getline(code.co_filename, line).strip()
    name = code.co_qualname.rpartition(".<locals>.<")[0] or code.co_name
    return f"line {line}, in `{name}`" + (f": `{source}`" if source else "")


def numbers_in(frame: FrameType) -> str:
    names = dict(frame.f_locals)
    if frame.f_code.co_name in ("<listcomp>", "<genexpr>") and frame.f_back:
        names = dict(frame.f_back.f_locals) | names
    numbers = [(name, value) for name, value in names.items() if isinstance(value, Real)]
    return ", ".join(f"{name} = {brief(value)}" for name, value in numbers[:10])


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _reads(function: FunctionType) -> Iterator[tuple[str, Any]]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            yield name, cell.cell_contents
        except ValueError:  # not assigned yet
            continue
    code, defaults = function.__code__, function.__defaults__ or ()
    by_default = zip(code.co_varnames[: code.co_argcount][::-1], defaults[::-1], strict=False)
    for name, value in (*by_default, *(function.__kwdefaults__ or {}).items()):
        if callable(value):
            yield name, value
    for code in _with_nested(function.__code__):
        name, value = "", None
        for step in dis.get_instructions(code):
            if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
                name, value = step.argval, function.__globals__[step.argval]
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
                name, value = f"{name}.{step.argval}", vars(value).get(step.argval)
            else:
                value = None
                continue
            yield name, value
