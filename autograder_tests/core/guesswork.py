"""Slips that an answer may have. Each is only a guess until the answer does better without it."""

import copy
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from types import CodeType
from typing import Any

import numpy as np

from . import slip_names, symptoms
from .calls import Reading
from .errors import Crash
from .marks import Outcome
from .mistakes import Diagnosis, Mistake
from .rebinding import rebound_in, with_functions
from .results import as_array
from .student_code import holds_number, line_text, lines_using

LOOP_OFF_BY_ONE = Diagnosis(
    "off_by_one",
    "A `range` starts or stops one away from where it should.",
    "It includes its start and leaves out its stop. Trace its first and its last turn by hand.",
    kind="slip",
)
SHARE_AS_PERCENTAGE = Diagnosis(
    "wrong_unit",
    "An argument that is a share is treated as a percentage.",
    "It runs from 0 to 1, not from 0 to 100.",
    kind="slip",
)
NOT_FLATTENED = Diagnosis(
    "residuals_not_flat",
    "`least_squares` is given the residuals as a table.",
    "It needs them in one flat array, which `np.ravel` makes from a table.",
    kind="slip",
)
_RANGE_SHIFTS = (0, -1), (0, 1), (-1, 0), (1, 0)
_MOST_LINES = 3


def _unrounded(value: Any, *_: Any, **__: Any) -> Any:
    return value


_OTHER_FUNCTIONS: list[tuple[Diagnosis, dict[Any, Callable[..., Any]]]] = [
    (
        slip_names.WRONG_BASE,
        {np.log10: np.log, np.log2: np.log, math.log10: math.log, math.log2: math.log},
    ),
    (slip_names.ROUNDED, dict.fromkeys((np.round, np.around, np.rint), _unrounded)),
    (slip_names.TRUNCATED, dict.fromkeys((np.floor, np.trunc, math.floor), _unrounded)),
]


def guesses(reading: Reading, outcome: Outcome) -> Iterator[tuple[Reading, bool]]:
    """Readings to try, each with whether it is worth a full sitting without a glance first."""
    answer = reading.answer
    crashes = [one for one in outcome.mistakes if isinstance(one, Crash)]
    overshot = next((one for one in crashes if one.error_type is IndexError), None)
    for mistake in outcome.mistakes:
        if mistake.diagnosis is symptoms.NO_RETURN:
            yield from ((one, True) for one in _results_not_returned(reading, mistake))
    seen = (overshot or outcome.graded()[0][1]).seen
    for diagnosis, others in _OTHER_FUNCTIONS:
        if guess := with_functions(reading, Mistake(seen, diagnosis), others):
            yield guess, diagnosis is slip_names.WRONG_BASE
    optimize = sys.modules.get("scipy.optimize")
    if optimize and any(one.error_type is ValueError for one in crashes):
        flattened = {optimize.least_squares: partial(_search_flattened, optimize.least_squares)}
        if guess := with_functions(reading, Mistake(seen, NOT_FLATTENED), flattened):
            yield replace(guess, lent=(*guess.lent, _search_flattened, _flattened)), True
    for shift in _RANGE_SHIFTS:
        shifted = {np.arange: partial(_shifted_array, *shift)}
        if guess := with_functions(reading, Mistake(seen, LOOP_OFF_BY_ONE), shifted):
            yield replace(guess, lent=(*guess.lent, _shifted_array)), False
    for position, arg in enumerate(outcome.first_arguments):
        if type(arg) is float and 0 < arg <= 1 and holds_number(answer, (100, 101, 99, 0.01)):
            before: Any = (partial(_as_percentage, position), *reading.before)
            slips = (*reading.slips, Mistake(seen, SHARE_AS_PERCENTAGE))
            yield replace(reading, before=before, slips=slips), False
    by_line: list[tuple[Diagnosis, str, tuple[CodeType, int], Any, bool]] = []
    for place in lines_using(answer, "round")[:_MOST_LINES]:
        by_line.append((slip_names.ROUNDED, "round", place, _at(place, _unrounded, round), False))
    for place in lines_using(answer, "int")[:_MOST_LINES]:
        by_line.append((slip_names.TRUNCATED, "int", place, _at(place, _unrounded, int), False))
    for place in lines_using(answer, "int")[:1]:  # as in `dtype=int`
        by_line.append((slip_names.TRUNCATED, "int", place, float, False))
    for shift in _RANGE_SHIFTS:
        for place in lines_using(answer, "range")[:_MOST_LINES]:
            likely = overshot is not None and shift == _RANGE_SHIFTS[0]
            by_line.append(
                (LOOP_OFF_BY_ONE, "range", place, _at(place, _shifted(*shift), range), likely)
            )
    for diagnosis, name, place, meaning, likely in by_line:
        where = "" if meaning is float else f" Look at {line_text(*place)}."
        if guess := rebound_in(reading, Mistake(seen + where, diagnosis), {name: meaning}):
            yield guess, likely


def _results_not_returned(reading: Reading, mistake: Mistake) -> Iterator[Reading]:
    """The result may have been printed, or left in the arguments."""
    slip = Mistake(mistake.seen, symptoms.NO_RETURN.of_kind("slip"))
    printed: list[Any] = [None]

    def keep(*values: Any, **_: Any) -> None:
        printed[0] = _one_or_all([value for value in values if not isinstance(value, str)])

    def instead(find: Callable[[Sequence[Any]], Any]) -> tuple[Callable[..., Any], ...]:
        return (*reading.after, lambda result, args: find(args) if result is None else result)

    given: list[Any] = []

    def remember(args: Sequence[Any]) -> Sequence[Any]:
        given[:] = [copy.copy(as_array(arg)) for arg in args]
        return args

    def changeable(args: Sequence[Any]) -> Any:
        """Numbers that are as they came hold no result. Animals may rightly stay as they were."""
        pairs = [pair for pair in zip(args, given, strict=True) if hasattr(pair[0], "__setitem__")]
        if all(old is not None and old.size and _same(as_array(new), old) for new, old in pairs):
            return None
        return _one_or_all([new for new, _ in pairs])

    if lines_using(reading.answer, "print") and (
        shown := rebound_in(reading, slip, {"print": keep})
    ):
        yield replace(shown, after=instead(lambda _: printed[0]))
    slipped = replace(reading, slips=(*reading.slips, slip))
    yield replace(slipped, before=(*reading.before, remember), after=instead(changeable))
    yield replace(slipped, after=instead(lambda _: 0))  # a search that ends with no `return`


def _search_flattened(search: Callable[..., Any], fun: Any, *args: Any, **options: Any) -> Any:
    return search(partial(_flattened, fun), *args, **options)


def _flattened(function: Callable[..., Any], *args: Any, **options: Any) -> Any:
    return np.ravel(function(*args, **options))


def _same(new: Any, old: Any) -> bool:
    return new is not None and np.array_equal(new, old, equal_nan=True)


def _one_or_all(values: list[Any]) -> Any:
    return tuple(values) if len(values) > 1 else values[0] if values else None


def _as_percentage(position: int, args: Sequence[Any]) -> list[Any]:
    """A hair above, so that it makes no difference whether a whole number may equal it."""
    return [100 * arg * (1 + 1e-12) if i == position else arg for i, arg in enumerate(args)]


def _at(
    place: tuple[CodeType, int], there: Callable[..., Any], elsewhere: Callable[..., Any]
) -> Callable[..., Any]:
    def by_line(*args: Any) -> Any:
        caller = sys._getframe(1)
        return (there if (caller.f_code, caller.f_lineno) == place else elsewhere)(*args)

    return by_line


def _shifted_array(start: int, stop: int, *args: Any, **options: Any) -> Any:
    if all(isinstance(arg, Integral) for arg in args):
        usual = _shifted(start, stop)(*args)
        args = usual.start, usual.stop, usual.step
    return np.arange(*args, **options)


def _shifted(start: int, stop: int) -> Callable[..., range]:
    def shifted(*args: int) -> range:
        usual = range(*args)
        return range(usual.start + start, usual.stop + stop, usual.step)

    return shifted
