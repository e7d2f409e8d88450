"""How every kernel is compiled: once, and then read from a cache on disk."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """``numba.njit`` with a cache, and with NumPy's inf or nan for a division by zero.

    numba keeps the cache beside the source, or in the user's cache folder if the install is
    read-only. It refreshes a kernel only when the kernel's own file changes, so a kernel must
    share its file with all that it calls.
    """
    if function is None:
        return lambda function: compiled(function, **options)
    try:
        return njit(function, cache=True, error_model="numpy", **options)
    except RuntimeError:  # there is nowhere to write, so each process compiles for itself
        return njit(function, error_model="numpy", **options)
