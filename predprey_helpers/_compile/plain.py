"""What `with_numba` offers, in plain Python. The results are the same, and come far more slowly."""

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

_ENTRY_POINTS: list[Callable[[Any], None]] = []


class CompileError(Exception):
    """Never raised, since nothing is compiled."""


class _Record(SimpleNamespace):
    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    def __setitem__(self, name: str, value: Any) -> None:
        setattr(self, name, value)


def compiled(function: Callable[..., Any] | None = None, **_: Any) -> Any:
    return compiled if function is None else function


inner = compiled


@cache
def entry_point(function: Callable[[Any], None], record: np.dtype, *, keep: bool = True) -> Any:
    _ENTRY_POINTS.append(function)
    return SimpleNamespace(address=len(_ENTRY_POINTS))


def call(address: int, record: Any) -> None:
    with np.errstate(all="ignore"):  # as in compiled code, the caller looks for inf and nan
        _ENTRY_POINTS[address - 1](record)


def choose(condition: bool, one: Any, other: Any) -> Any:
    return one if condition else other


def is_jitted(_: object) -> bool:
    return False


def new_record(layout: np.dtype, *, aligned: bool = False) -> Any:
    fields = {name: np.zeros((), layout)[name] for name in layout.names or ()}
    return _Record(**{name: one.copy() if one.ndim else one.item() for name, one in fields.items()})


def usual_threads() -> int:
    return 1
