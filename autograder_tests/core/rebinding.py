"""Readings of an answer in which one name means what the student had in mind.

They need no source: a twin of the function runs with other globals.
"""

import importlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from types import ModuleType
from typing import Any

from . import habits, symptoms
from .calls import Reading
from .errors import Crash
from .marks import Outcome
from .mistakes import Diagnosis, Mistake
from .student_code import outside_values, plain_function
from .twins import twin_of

ARGUMENTS_REORDERED = Diagnosis(
    "arguments_reordered",
    "The function takes its arguments in another order.",
    "Put the `def` line back as it was given, so that each value reaches the name that you expect.",
    kind="slip",
)
FIELD_WITHOUT_OWNER = Diagnosis(
    "undefined_name",
    "A parameter is written without the argument that holds it.",
    "The parameters arrive together in one argument. Write its name and a dot before each of them.",
    kind="slip",
)
IMPORT_MISSING = Diagnosis(
    "undefined_name",
    "The function uses a module that has not been imported.",
    "Add the `import` line at the top of your answer's cell.",
    kind="slip",
)
_MODULES = {"np": "numpy", "numpy": "numpy", "math": "math", "random": "random", "copy": "copy"}


def certain(reading: Reading, outcome: Outcome) -> Reading | None:
    """Undo a slip that is beyond doubt, whatever else is wrong."""
    arguments, done = list(outcome.exercise.arguments), [one.diagnosis for one in reading.slips]
    own = _parameters(reading.answer)[: len(arguments)]
    spare = (i for i, name in enumerate(arguments) if name not in own)
    order = [arguments.index(name) if name in arguments else next(spare) for name in own]
    moved = [name for i, name in enumerate(own) if name in arguments and name != arguments[i]]
    if len(own) == len(arguments) and len(moved) > 1 and not reading.reordered:
        seen = f"It takes `{', '.join(own)}`, but is called with `{', '.join(arguments)}`."
        slip = Mistake(seen, ARGUMENTS_REORDERED)
        step = (lambda args: [args[i] for i in order],)
        return replace(
            reading, before=reading.before + step, slips=(*reading.slips, slip), reordered=True
        )
    fields = {
        field: f"{argument}.{field}"
        for argument, value in zip(arguments, outcome.first_arguments, strict=False)
        for field in getattr(value, "_fields", ())
    }
    borrowed = habits.borrowed_globals(outcome.exercise, reading.answer, fields)
    if borrowed and not reading.bound:
        name, path = next(iter(borrowed.items()))
        seen = f"It reads the notebook's `{name}`, and not the `{path}` that it is given."
        slip = Mistake(seen, symptoms.GLOBAL_INSTEAD_OF_ARGUMENT.of_kind("slip"))
        return _bound_to_arguments(reading, slip, arguments, borrowed)
    for mistake in outcome.mistakes:
        if mistake.diagnosis is symptoms.CANNOT_COMPILE:
            return rebound_in(reading, Mistake(mistake.seen, mistake.diagnosis.of_kind("slip")), {})
        name = (mistake.missing_name or "") if isinstance(mistake, Crash) else ""
        if name in _MODULES:
            module = {name: importlib.import_module(_MODULES[name])}
            return rebound_in(reading, Mistake(mistake.seen, IMPORT_MISSING), module)
        if name in fields and FIELD_WITHOUT_OWNER not in done:
            home = getattr(plain_function(reading.answer), "__globals__", {})
            missing = {key: path for key, path in fields.items() if key not in home}
            seen = f"{mistake.seen} Did you mean `{fields[name]}`?"
            slip = Mistake(seen, FIELD_WITHOUT_OWNER)
            return _bound_to_arguments(reading, slip, arguments, missing)
    return None


def rebound_in(reading: Reading, slip: Mistake, changes: Mapping[str, Any]) -> Reading | None:
    twin = twin_of(reading.answer, changes)
    if twin is None:
        return None
    lent = (*reading.lent, *changes.values())
    return replace(reading, answer=twin.function, lent=lent, slips=(*reading.slips, slip))


def with_functions(
    reading: Reading, mistake: Mistake, others: Mapping[Any, Callable[..., Any]]
) -> Reading | None:
    """A reading with `others` in place of some library functions, if the answer uses any."""
    by_identity = {id(function): other for function, other in others.items()}
    read = outside_values(reading.answer)
    if not any(id(value) in by_identity for value in read.values()):
        return None
    changes = {
        name: _View(value, by_identity) if isinstance(value, ModuleType) else by_identity[id(value)]
        for name, value in read.items()
        if "." not in name and (isinstance(value, ModuleType) or id(value) in by_identity)
    }
    changed = rebound_in(reading, mistake, changes)
    return changed and replace(changed, lent=(*changed.lent, *others.values()))


class _View(ModuleType):
    """A module as one answer sees it, with some functions exchanged."""

    def __init__(self, module: ModuleType, others: Mapping[int, Any]) -> None:
        super().__init__(module.__name__)
        self._module, self._others = module, others

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._module, name)
        if isinstance(value, ModuleType):
            value = _View(value, self._others)
        setattr(self, name, self._others.get(id(value), value))
        return getattr(self, name)


def _bound_to_arguments(
    reading: Reading, slip: Mistake, arguments: list[str], paths: Mapping[str, str]
) -> Reading | None:
    """Before each call, each name takes the value at its path, such as ``p.alpha``."""
    current: dict[str, Any] = {}
    home: Any = getattr(plain_function(reading.answer), "__globals__", {})
    rebound = rebound_in(reading, slip, {})
    if rebound is None:
        return None

    def bind(args: Sequence[Any]) -> Sequence[Any]:
        given = dict(zip(arguments, args, strict=True))
        for name, path in paths.items():
            owner, _, field = path.partition(".")
            if owner in given:
                value = getattr(given[owner], field) if field else given[owner]
                # The answer may read one rate, such as `p.alpha`, from the notebook's set of them.
                usual = home.get(name)
                is_field = owner in getattr(usual, "_fields", ())
                current[name] = usual._replace(**{owner: value}) if is_field else value
        return args

    return replace(rebound, before=(bind, *reading.before), bound=(*reading.bound, current))


def _parameters(answer: Any) -> list[str]:
    try:
        return list(inspect.signature(answer).parameters)
    except (TypeError, ValueError):
        return []
