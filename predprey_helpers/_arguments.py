"""Argument checks shared by the helpers. Every error names the argument and its value."""

import math
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None

_LARGEST_COUNT = 2**53  # beyond this a float can no longer tell n from n + 1
_SMALL_ALLOCATION = 100e6  # bytes; not worth asking the operating system about


def number(name: str, value: Any) -> float:
    if type(value) in (float, int):  # the tests below are slow beside a compiled solve
        return float(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def floats(name: str, values: Any) -> NDArray[np.float64]:
    if getattr(getattr(values, "dtype", None), "kind", None) in ("M", "m"):
        raise TypeError(
            f"{name} must be numbers, not dates or durations. Choose a unit of time, as in "
            '(dates - dates[0]) / np.timedelta64(1, "D") for days.'
        )
    try:
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be numbers, not {values!r:.80}") from None


def finite(name: str, value: Any) -> float:
    result = number(name, value)
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {value}")
    return result


def non_negative(name: str, value: Any) -> float:
    result = number(name, value)
    if not 0 <= result < math.inf:
        raise ValueError(f"{name} must be finite and at least 0, not {value}")
    return result


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if not 0 < result < math.inf:
        raise ValueError(f"{name} must be finite and greater than 0, not {value}")
    return result


def probability(name: str, value: Any) -> float:
    result = number(name, value)
    if not 0 <= result <= 1:
        raise ValueError(f"{name} must lie between 0 and 1, not {value}")
    return result


def count(name: str, value: Any, least: int = 0) -> int:
    result = number(name, value)
    if not result.is_integer() or result < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value}")
    if result > _LARGEST_COUNT:
        raise ValueError(f"{name} is too large to count one by one: {value}")
    return int(result)


def counts(name: str, values: Any) -> NDArray[np.int64]:
    array = np.asarray(values)
    return np.array([count(name, v) for v in array.ravel().tolist()], np.int64).reshape(array.shape)


def rising_times(times: Any) -> NDArray[np.float64]:
    ts = np.atleast_1d(floats("times", times))
    if ts.ndim != 1 or not ts.size or not (ts[0] >= 0 and (ts[1:] >= ts[:-1]).all()):
        raise ValueError(f"times must be one or more rising times from 0 up, not {times!r:.80}")
    return ts


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a whole number from 0 up or a numpy Generator, not {rng!r}"
        ) from None


def require_memory(needed_bytes: float, what: str, remedy: str) -> None:
    """Refuse work that would take more than half of the free memory."""
    if needed_bytes < _SMALL_ALLOCATION:
        return
    allowed = _free_memory() / 2
    if needed_bytes > allowed:
        raise ValueError(
            f"{what} would need {needed_bytes / 1e9:.3g} GB of memory, and the limit is "
            f"{allowed / 1e9:.3g} GB (half of what is free). {remedy}"
        )


def _free_memory() -> float:
    try:
        import psutil
    except ModuleNotFoundError:
        return 2e9  # a browser has no psutil, and gives a page's Python about this much
    return psutil.virtual_memory().available
