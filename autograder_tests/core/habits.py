"""Mistakes in how a function is built, which can lie behind a failure of any criterion."""

import inspect
import random
from numbers import Real
from typing import Any

import numpy as np

from predprey_helpers import Ecosystem, VolterraParameters

from . import symptoms
from .exercise import Exercise
from .mistakes import Mistake
from .student_code import names_used, outside_values, spells_nan, unread_arguments
from .trial import Trial
from .wording import brief

_REPEATS = 40  # with no result likelier than 0.5, a right answer repeats itself with chance 2e-12
_SEEDING = {"seed", "default_rng", "RandomState", "Random", "Generator"}
_SYMPTOMS = {
    symptoms.WRONG_SHAPE.name,
    symptoms.NOT_FINITE.name,
}  # an ignored argument explains these
_SYNONYMS = {"deltat": "dt", "tmax": "t"}


def require_signature(exercise: Exercise, answer: Any) -> None:
    if not callable(answer):
        seen = f"`{exercise.name}` is {brief(answer)}."
        raise Mistake(seen, symptoms.NOT_A_FUNCTION, costs="everything")
    try:
        inspect.signature(answer, follow_wrapped=False).bind(*exercise.arguments)
    except ValueError:  # some built-in callables have no signature to read
        return
    except TypeError as error:
        seen = f"It is called as `{exercise.name}({', '.join(exercise.arguments)})`: {error}."
        raise Mistake(seen, symptoms.WRONG_SIGNATURE, costs="everything") from None


def repeats_itself(exercise: Exercise, trial: Trial) -> Mistake | None:
    """For a random exercise: the mistake, if every call gives the same result."""
    args, *others = trial.shared(exercise.probes)
    for probe in (args, *others):
        first = fingerprint(trial.call(*probe))
        if any(fingerprint(trial.call(*probe)) != first for _ in range(_REPEATS - 1)):
            return None
    seen = f"{_REPEATS} calls of {trial.describe(*args)} all gave the same result."
    names = names_used(trial.answer)
    if names & _SEEDING:
        return Mistake(seen, symptoms.SEED_INSIDE)
    draws = "random" in names or any(map(_is_generator, outside_values(trial.answer).values()))
    return Mistake(seen, symptoms.DRAWS_UNUSED if draws else symptoms.NOT_RANDOM)


def _is_generator(value: Any) -> bool:
    owner = getattr(value, "__self__", value)
    return isinstance(owner, random.Random | np.random.Generator | np.random.RandomState)


def behind(
    exercise: Exercise, trial: Trial, found: list[Mistake], never_varies: bool, is_bound: bool
) -> list[Mistake]:
    """The mistakes, with the first one that has no cause put down to the habit that explains it.

    An answer `is_bound` if its globals follow the arguments, which it then reads that way.
    """
    if any(one.diagnosis in (symptoms.DELEGATED, symptoms.NOT_ATTEMPTED) for one in found):
        return found
    first = next((one for one in found if one.kind is None), found[0])
    try:
        probes = trial.shared(exercise.probes)
        results = [fingerprint(trial.call(*args)) for args in (*probes, probes[0])]
    except Mistake:
        probes, results = [], []
    unread = {} if is_bound else unread_arguments(trial.answer, len(exercise.arguments))
    if len(set(results)) == 1 and (never_varies or not exercise.random):
        if first.diagnosis is symptoms.NOT_FINITE and not (unread or spells_nan(trial.answer)):
            return found  # an attempt that always breaks down is not a constant
        if first.diagnosis and first.kind != "slip" and len(unread) < len(exercise.arguments):
            return [Mistake(first.seen, first.diagnosis, first.picture, "everything")]
        seen = f"Calls with other arguments gave the same as {trial.describe(*probes[0])}."
        return [Mistake(seen, symptoms.CONSTANT, costs="everything")]
    if unread and results and not any(one.costs == "everything" for one in found):
        for position, name in enumerate(exercise.arguments):
            if [fingerprint(args[position]) for args in probes] == results[:-1]:
                seen = f"{trial.describe(*probes[0])} returned `{name}`."
                return [Mistake(seen, symptoms.ARGUMENT_RETURNED, costs="everything")]
    if results and not exercise.random and results[0] != results[-1] and _keeps_state(trial.answer):
        seen = f"Two calls of {trial.describe(*probes[0])} gave different results."
        return [Mistake(seen, symptoms.CHANGES_BETWEEN_CALLS)]
    known = first.diagnosis
    if unread and (not known or known.name in _SYMPTOMS or (known.vague and known.kind == "idea")):
        seen = f"It never reads `{next(iter(unread.values()))}`. {first.seen}"
        ignored = symptoms.ARGUMENT_IGNORED.of_kind(first.kind)
        habit = Mistake(seen, ignored, first.picture, first.costs)
        return [habit, *(one for one in found if one is not first and one.diagnosis)]
    return found


def borrowed_globals(exercise: Exercise, answer: Any, fields: dict[str, str]) -> dict[str, str]:
    """The notebook's names that the answer reads, each with the argument that it stands for.

    `fields` gives the path, such as ``p.alpha``, of each value that an argument holds.
    """
    arguments = exercise.arguments
    unread = unread_arguments(answer, len(arguments))
    ignored = {_spelling(arguments[position]): arguments[position] for position in unread}
    found = {}
    for name, value in outside_values(answer).items():
        is_rates = not isinstance(value, type) and all(
            isinstance(getattr(value, rate, None), Real) for rate in VolterraParameters._fields
        )
        if is_rates and "p" in arguments:
            found[name] = "p"
        elif is_rates and (rates := ignored.keys() & set(VolterraParameters._fields)):
            found[name] = min(rates)
        elif isinstance(value, Real) and name in arguments:
            found[name] = name
        elif isinstance(value, Real) and name in fields:
            found[name] = fields[name]
        elif isinstance(value, Real | list | np.ndarray) and _spelling(name) in ignored:
            found[name] = ignored[_spelling(name)]
    return found


def _spelling(name: str) -> str:
    plain = name.replace("_", "").casefold()
    return _SYNONYMS.get(plain, plain)


def _keeps_state(answer: Any) -> bool:
    """Leftovers in ``np.empty`` and random numbers also change a result, so ask for a store."""
    defaults = getattr(answer, "__defaults__", None) or ()
    stores = (*outside_values(answer).values(), *defaults)
    uninitialised = names_used(answer) & {"empty", "empty_like", "random"}
    return not uninitialised and any(isinstance(s, list | dict | Real | np.ndarray) for s in stores)


def fingerprint(value: Any, depth: int = 0) -> Any:
    """A hashable snapshot, since the answer may go on to change what it returned."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, value.tobytes()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Real | str | Ecosystem) or depth > 6:
        return value if value == value else "nan"
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(fingerprint(item, depth + 1) for item in value)
    fields = value if isinstance(value, dict) else getattr(value, "__dict__", None)
    return fingerprint(list(fields.items()), depth + 1) if fields else repr(value)
