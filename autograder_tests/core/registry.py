"""Finds an exercise by name, among the course's units and the instructor's own checks."""

import difflib
import importlib
import runpy
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from predprey_helpers.workspace import OWN_CHECKS

from .exercise import Exercise

_ROOT = Path(__file__).parents[1]


def course_exercises() -> Iterator[Exercise]:
    for unit in _units():
        yield from _exercises_of(unit)


def earlier_names(name: str) -> list[str]:
    """The exercises that come before this one. An instructor's come after all of the course's.

    One for no points comes before no graded one, so that it can have no part in a grade.
    """
    names = []
    for unit in _units():
        names += unit.LESSON_ORDER
        names += _for_no_points(unit) if name in _for_no_points(unit) else ()
    own = [exercise.name for exercise in _own_exercises()]
    names = [one for one in names if one not in own] + own
    return names[: names.index(name)] if name in names else []


def find_exercise(name: str) -> Exercise:
    if not isinstance(name, str):
        raise TypeError(f'The exercise is named first, as in check("move", move), not {name!r}')
    known = []
    # The instructor's come first, so that a later release may add an exercise of the same name.
    # Of the course's checks, only those of the unit that lists the name are imported.
    listed = (one for unit in _units() if name in _names(unit) for one in _exercises_of(unit))
    for exercises in (_own_exercises(), listed, course_exercises()):
        for exercise in exercises:
            if exercise.name == name:
                return exercise
            known.append(exercise.name)
    close = difflib.get_close_matches(name, known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(
        f"There is no exercise named {name!r}.{hint} Your own checks belong in {OWN_CHECKS}."
    )


def names_beside(name: str) -> tuple[str, ...]:
    """All the exercises of the course's unit that has this one."""
    return next((names for names in map(_names, _units()) if name in names), ())


def _names(unit: ModuleType) -> tuple[str, ...]:
    return *unit.LESSON_ORDER, *_for_no_points(unit)


def _for_no_points(unit: ModuleType) -> tuple[str, ...]:
    return getattr(unit, "FOR_NO_POINTS", ())


def _units() -> Iterator[ModuleType]:
    for path in sorted(_ROOT.glob("unit*/__init__.py")):
        yield importlib.import_module(f"{_ROOT.name}.{path.parent.name}")


def _exercises_of(unit: ModuleType) -> Iterator[Exercise]:
    for file in sorted(Path(unit.__path__[0]).glob("[!_]*.py")):
        yield from _exercises_in(vars(importlib.import_module(f"{unit.__name__}.{file.stem}")))


def _own_exercises() -> Iterator[Exercise]:
    if Path(OWN_CHECKS).is_file():
        yield from _exercises_in(runpy.run_path(OWN_CHECKS))


def _exercises_in(namespace: Mapping[str, Any]) -> Iterator[Exercise]:
    return (value for value in namespace.values() if isinstance(value, Exercise))
