"""Turns an exception from the answer into a mistake that points at the student's own line."""

import re
import traceback

from numba.core.errors import NumbaError

from . import mistakes
from .mistakes import Mistake
from .quiet import InputRefused
from .student_code import own_frame, place
from .wording import shorten


def explain(error: BaseException, name: str, call: str) -> Mistake:
    found = own_frame(reversed(list(traceback.walk_tb(error.__traceback__))))
    where = f" at {place(*found)}" if found else ""
    if isinstance(error, NotImplementedError) and (found is None or _is_innermost(error, found[0])):
        stub = found[0].f_code.co_name if found else name
        seen = "" if stub == name else f"It needs `{stub}`, which is still a stub."
        return Mistake(seen, mistakes.NOT_ATTEMPTED, costs="rest")
    if isinstance(error, InputRefused):
        return Mistake(f"{call} asked for input{where}.", mistakes.ASKS_FOR_INPUT)
    if isinstance(error, SystemExit):
        return Mistake(f"{call} tried to exit{where}.", mistakes.EXITS)
    if isinstance(error, NumbaError):
        return Mistake(f"It says: {_numba_says(error)}", mistakes.CANNOT_COMPILE, costs="rest")
    undefined = isinstance(error, NameError) and not isinstance(error, UnboundLocalError)
    summary = shorten(traceback.format_exception_only(error)[-1].strip(), 200).replace("`", "'")
    return Mistake(
        f"{call} stopped with `{summary}`{where}.",
        mistakes.UNDEFINED_NAME if undefined else mistakes.EXCEPTION,
    )


def _is_innermost(error: BaseException, frame: object) -> bool:
    return list(traceback.walk_tb(error.__traceback__))[-1][0] is frame


def _numba_says(error: NumbaError) -> str:
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    reasons = [line for line in text.splitlines() if line.strip() and "Failed in" not in line]
    line = re.search(r'File ".*", line (\d+)', text)
    return f"`{shorten(reasons[0].strip(), 200)}`" + (f", at line {line[1]}." if line else ".")
