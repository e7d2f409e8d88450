"""Compares a result with the expected one, and says how they differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import pictures
from .mistakes import Diagnosis, Mistake, Picture
from .results import as_array, parts
from .symptoms import NOT_FINITE, WRONG_LENGTH, WRONG_SHAPE
from .wording import brief


@dataclass(frozen=True)
class Tolerance:
    rtol: float
    atol: float

    def close(self, got: NDArray, wanted: NDArray) -> NDArray:
        with np.errstate(all="ignore"):
            near = abs(got - wanted) <= self.atol + self.rtol * abs(wanted)
        return (near & np.isfinite(wanted)) | (got == wanted) | (np.isnan(got) & np.isnan(wanted))

    def agrees(self, result: Any, expected: Any, part: int | None = None) -> bool:
        if part is not None and part < len(parts(expected) or ()):
            items = parts(result)
            if items is None or len(items) != len(expected):
                return False
            result, expected = items[part], expected[part]
        pairs = paired(result, expected)
        return pairs is not None and all(self.close(got, wanted).all() for got, wanted in pairs)


def arrays(result: Any, expected: Any) -> Sequence[tuple[NDArray, NDArray]] | None:
    """Each array of the result beside the expected one, whatever their shapes."""
    items = parts(result) if isinstance(expected, tuple) else [result]
    expected = expected if isinstance(expected, tuple) else (expected,)
    found = [array for array in map(as_array, items or ()) if array is not None]
    if items is None or not len(found) == len(items) == len(expected):
        return None
    return [(got, np.asarray(wanted) + 0) for got, wanted in zip(found, expected, strict=True)]


def paired(result: Any, expected: Any) -> list[tuple[NDArray, NDArray]] | None:
    """As `arrays`, or None if their shapes differ."""
    pairs = arrays(result, expected)
    if pairs is None or not all(a.shape == b.shape or a.size == b.size <= 1 for a, b in pairs):
        return None
    return [(got.reshape(wanted.shape), wanted) for got, wanted in pairs]


def symptom(result: Any, expected: Any) -> Diagnosis | None:
    """What can be said of a wrong result without guessing at its cause."""
    pairs = paired(result, expected)
    if pairs is None:
        alike = arrays(result, expected)
        same_axes = alike and all(got.ndim == wanted.ndim for got, wanted in alike)
        return WRONG_LENGTH if same_axes else WRONG_SHAPE
    if not all(np.isfinite(wanted).all() for _, wanted in pairs):
        return None  # the task itself asks for NaN, so one in the wrong place tells nothing
    lost = any(not np.isfinite(got).all() for got, _ in pairs)
    return NOT_FINITE if lost else None


def difference(
    call: str, result: Any, expected: Any, returns: str, tolerance: Tolerance
) -> Mistake:
    pairs = paired(result, expected)
    if pairs is None:
        return Mistake(
            f"{call} returned {brief(result)}. It should return {returns}, here {brief(expected)}."
        )
    seen = f"{call} returned {brief(result)}; expected {brief(expected)}."
    picture: Picture | None = None
    for got, wanted in pairs:
        if wanted.size > 8 and not (close := tolerance.close(got, wanted)).all():
            at = np.unravel_index(np.argmin(close), close.shape)
            seen += (
                f" They first differ at index {', '.join(map(str, at))}: {brief(got[at])} "
                f"for {brief(wanted[at])}."
            )
            if wanted.ndim == 1:
                index = np.arange(len(got))
                picture = pictures.curves((index, got), (index, wanted), "index", "value")
            break
    return Mistake(seen, picture=picture)
