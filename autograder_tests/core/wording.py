"""Short, readable forms of values and calls, for messages."""

import dataclasses
from collections.abc import Sequence
from numbers import Integral, Real
from types import FunctionType, MethodType
from typing import Any

import numpy as np

_ITEMS = 8


def brief(value: Any, depth: int = 0) -> str:
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, Integral):
        return str(value) if abs(int(value)) < 10**15 else "a huge whole number"
    if isinstance(value, Real):
        return f"{float(value):z.7g}"
    if depth > 3:
        return "..."
    if isinstance(value, np.ndarray):
        if value.ndim > 1 and value.size > 16:
            return f"<array of shape {value.shape}>"
        return brief(value.item(), depth) if value.ndim == 0 else _items(value, "[]", depth)
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return _record(value, value._fields, depth)
    if dataclasses.is_dataclass(value) and not callable(value):
        return _record(value, [field.name for field in dataclasses.fields(value)], depth)
    if isinstance(value, list | tuple):
        return _items(value, "[]" if isinstance(value, list) else "()", depth)
    if isinstance(value, FunctionType | MethodType):
        return "<a function>"
    try:
        return shorten(" ".join(repr(value).split()), 120)
    except Exception:  # a student's own __repr__ can fail
        return f"<{type(value).__name__}>"


def call_text(name: str, names: Sequence[str], args: Sequence[Any]) -> str:
    pairs = zip(names, args, strict=False)
    return f"`{name}({', '.join(f'{key}={brief(value)}' for key, value in pairs)})`"


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def _items(values: Any, brackets: str, depth: int) -> str:
    shown = [brief(value, depth + 1) for value in values[:_ITEMS]]
    if len(values) > _ITEMS:
        shown[4:] = [f"... {len(values):,} in all"]
    return brackets[0] + ", ".join(shown) + brackets[1]


def _record(value: Any, fields: Sequence[str], depth: int) -> str:
    shown = (f"{name}={brief(getattr(value, name, None), depth + 1)}" for name in fields)
    return f"{type(value).__name__}({', '.join(shown)})"
