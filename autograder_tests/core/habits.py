"""Mistakes in how a function is built, which can lie behind a failure of any criterion."""

import inspect
from numbers import Real
from typing import Any

import numpy as np

from predprey_helpers import VolterraParameters

from . import mistakes
from .exercise import Exercise
from .mistakes import Mistake
from .student_code import names_used, outside_values, unread_arguments
from .trial import Trial
from .wording import brief

_REPEATS = 40  # with no result likelier than 0.5, a right answer repeats itself with chance 2e-12
_SEEDING = {"seed", "default_rng", "RandomState", "Random", "Generator"}
_SYMPTOMS = {"wrong_shape", "not_finite", "wrong_rate"}  # an ignored argument explains these
_SYNONYMS = {"deltat": "dt", "tmax": "t"}


def require_signature(exercise: Exercise, answer: Any) -> None:
    if not callable(answer):
        seen = f"`{exercise.name}` is {brief(answer)}."
        raise Mistake(seen, mistakes.NOT_A_FUNCTION, costs="everything")
    try:
        inspect.signature(answer, follow_wrapped=False).bind(*exercise.arguments)
    except ValueError:  # some built-in callables have no signature to read
        return
    except TypeError as error:
        seen = f"It is called as `{exercise.name}({', '.join(exercise.arguments)})`: {error}."
        raise Mistake(seen, mistakes.WRONG_SIGNATURE, costs="everything") from None


def repeats_itself(exercise: Exercise, trial: Trial) -> Mistake | None:
    """For a random exercise: the mistake, if every call gives the same result."""
    args = trial.shared(exercise.probes)[0]
    first = _fingerprint(trial.call(*args))
    if any(_fingerprint(trial.call(*args)) != first for _ in range(_REPEATS - 1)):
        return None
    seen = f"{_REPEATS} calls of {trial.describe(*args)} all gave the same result."
    seeded = names_used(trial.answer) & _SEEDING
    return Mistake(seen, mistakes.SEED_INSIDE if seeded else mistakes.NOT_RANDOM)


def root_cause(exercise: Exercise, trial: Trial, first: Mistake) -> Mistake:
    """The habit that explains a failure, or else the failure itself."""
    if first.diagnosis in (mistakes.DELEGATED, mistakes.NOT_ATTEMPTED):
        return first
    try:
        probes = trial.shared(exercise.probes)
        results = [_fingerprint(trial.call(*args)) for args in (*probes, probes[0])]
    except Mistake:
        probes, results = [], []
    constant = len(set(results)) == 1 and bool(trial._not_random or not exercise.random)
    costs = "everything" if constant else first.costs
    unread = unread_arguments(trial.answer, len(exercise.arguments))
    if borrowed := _borrowed_global(exercise, trial.answer, unread):
        seen = f"It reads the notebook's `{borrowed}`. {first.seen}"
        return Mistake(seen, mistakes.GLOBAL_INSTEAD_OF_ARGUMENT, costs=costs)
    if constant and (first.diagnosis is None or len(unread) == len(exercise.arguments)):
        seen = f"Calls with other arguments gave the same as {trial.describe(*probes[0])}."
        return Mistake(seen, mistakes.CONSTANT, costs="everything")
    if results and not exercise.random and results[0] != results[-1] and _keeps_state(trial.answer):
        seen = f"Two calls of {trial.describe(*probes[0])} gave different results."
        return Mistake(seen, mistakes.CHANGES_BETWEEN_CALLS, costs=costs)
    if unread and (first.diagnosis is None or first.diagnosis.name in _SYMPTOMS):
        seen = f"It never reads `{next(iter(unread.values()))}`. {first.seen}"
        return Mistake(seen, mistakes.ARGUMENT_IGNORED, first.picture, costs)
    return Mistake(first.seen, first.diagnosis, first.picture, costs)


def ignores_argument_for_global(exercise: Exercise, answer: Any) -> Mistake | None:
    """Wrong beyond doubt, and known without a call, so it holds for an answer that never ends."""
    unread = unread_arguments(answer, len(exercise.arguments))
    if unread and (borrowed := _borrowed_global(exercise, answer, unread)):
        seen = f"It reads the notebook's `{borrowed}`, and never `{next(iter(unread.values()))}`."
        return Mistake(seen, mistakes.GLOBAL_INSTEAD_OF_ARGUMENT)
    return None


def _borrowed_global(exercise: Exercise, answer: Any, unread: dict[int, str]) -> str | None:
    takes_rates = "p" in exercise.arguments
    names = {*exercise.arguments, *(VolterraParameters._fields if takes_rates else ())}
    ignored = {_spelling(exercise.arguments[position]) for position in unread}
    for name, value in outside_values(answer).items():
        is_rates = not isinstance(value, type) and all(
            isinstance(getattr(value, rate, None), Real) for rate in VolterraParameters._fields
        )
        if is_rates and (takes_rates or ignored & set(VolterraParameters._fields)):
            return name
        if isinstance(value, Real) and (name in names or _spelling(name) in ignored):
            return name
        if isinstance(value, list | np.ndarray) and _spelling(name) in ignored:
            return name
    return None


def _spelling(name: str) -> str:
    plain = name.replace("_", "").casefold()
    return _SYNONYMS.get(plain, plain)


def _keeps_state(answer: Any) -> bool:
    """Leftovers in ``np.empty`` and random numbers also change a result, so ask for a store."""
    defaults = getattr(answer, "__defaults__", None) or ()
    stores = (*outside_values(answer).values(), *defaults)
    uninitialised = names_used(answer) & {"empty", "empty_like", "random"}
    return not uninitialised and any(isinstance(s, list | dict | Real | np.ndarray) for s in stores)


def _fingerprint(value: Any, depth: int = 0) -> Any:
    """A hashable snapshot, since the answer may go on to change what it returned."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, value.tobytes()
    if isinstance(value, Real | str) or depth > 6:
        return value if value == value else "nan"
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(_fingerprint(item, depth + 1) for item in value)
    fields = value if isinstance(value, dict) else getattr(value, "__dict__", None)
    return _fingerprint(list(fields.items()), depth + 1) if fields else repr(value)
