"""Turns an exception from the answer into a mistake that points at the student's own line."""

import re
import traceback

from predprey_helpers._compile import CompileError

from . import symptoms
from .mistakes import Diagnosis, Mistake
from .quiet import InputRefused
from .student_code import numbers_in, own_frame, place
from .wording import shorten

_ONE_NUMBER_WANTED = re.compile("arrays can be converted to Python scalars|truth value of an array")


class Crash(Mistake):
    """An exception from the answer. It keeps what is needed to look behind it, but no frames."""

    def __init__(self, seen: str, diagnosis: Diagnosis, error: BaseException) -> None:
        super().__init__(seen, diagnosis)
        self.error_type = type(error)
        self.missing_name = error.name if type(error) is NameError else None


def explain(error: BaseException, name: str, call: str) -> Mistake:
    found = own_frame(reversed(list(traceback.walk_tb(error.__traceback__))))
    where = f" at {place(*found)}" if found else ""
    if isinstance(error, NotImplementedError) and (found is None or _is_innermost(error, found[0])):
        stub = found[0].f_code.co_name if found else name
        seen = "" if stub == name else f"It needs `{stub}`, which is not written yet."
        return Mistake(seen, symptoms.NOT_ATTEMPTED, costs="rest")
    if isinstance(error, InputRefused):
        return Mistake(f"{call} asked for input{where}.", symptoms.ASKS_FOR_INPUT)
    if isinstance(error, SystemExit):
        return Mistake(f"{call} tried to exit{where}.", symptoms.EXITS)
    if isinstance(error, CompileError):
        return Mistake(f"It says: {_numba_says(error)}", symptoms.CANNOT_COMPILE, costs="rest")
    undefined = isinstance(error, NameError) and not isinstance(error, UnboundLocalError)
    most = 600 if _is_from_helpers(error) else 200  # their messages end with the remedy
    summary = shorten(traceback.format_exception_only(error)[-1].strip(), most).replace("`", "'")
    seen = f"{call} stopped with `{summary}`{where}."
    if undefined:
        return Crash(seen, symptoms.UNDEFINED_NAME, error)
    if _ONE_NUMBER_WANTED.search(summary):
        return Crash(seen, symptoms.NOT_FOR_ARRAYS, error)
    if found and isinstance(error, ArithmeticError | IndexError | ValueError):
        seen += f" At that moment, {numbers}." if (numbers := numbers_in(found[0])) else ""
    return Crash(seen, symptoms.EXCEPTION, error)


def _is_innermost(error: BaseException, frame: object) -> bool:
    return list(traceback.walk_tb(error.__traceback__))[-1][0] is frame


def _is_from_helpers(error: BaseException) -> bool:
    frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
    return frame.f_globals.get("__name__", "").startswith("predprey_helpers.")


def _numba_says(error: CompileError) -> str:
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    reasons = [line for line in text.splitlines() if line.strip() and "Failed in" not in line]
    line = re.search(r'File ".*", line (\d+)', text)
    return f"`{shorten(reasons[0].strip(), 200)}`" + (f", at line {line[1]}." if line else ".")
