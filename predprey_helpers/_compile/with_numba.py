"""How every kernel is compiled: once, and then read from a cache on disk."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numba import config, extending, from_dtype, njit, types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError
from numba.extending import intrinsic

from ._cache import CheckedCache

CompileError = NumbaError
is_jitted = extending.is_jitted


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """``numba.njit`` with a cache, and with NumPy's inf or nan for a division by zero.

    numba keeps the cache beside the source, or in the user's cache folder if the install is
    read-only. It refreshes a kernel only when the kernel's own file changes, so a kernel must
    share its file with all that it calls.
    """
    if function is None:
        return lambda function: compiled(function, **options)
    return _with_cache(njit(function, error_model="numpy", **options), function)


def inner(function: Callable[..., Any]) -> Any:
    """For a function that only kernels call, and that makes no array. It compiles in half the time,
    since it needs no way in from Python, and it is cached as part of its callers."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return njit(function, error_model="numpy", **options)


@cache  # which also keeps the machine code alive
def entry_point(function: Callable[[Any], None], record: np.dtype, *, keep: bool = True) -> Any:
    """Compile a function of one record, so that a kernel can `call` its ``address``.

    numba cannot cache a kernel that takes a function, but an address is only a number. So one
    cached kernel serves every model, and a new model compiles only its own rates.
    """
    signature = (from_dtype(record),), types.void
    kernel = CFunc(function, signature, locals={}, options={"error_model": "numpy"})
    (_with_cache(kernel, function) if keep else kernel).compile()
    return kernel


def _with_cache(kernel: Any, function: Callable[..., Any]) -> Any:
    if kernel is not function:  # which it is under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # with nowhere to write, each process compiles for itself
            kernel._cache = CheckedCache(function)
    return kernel


@intrinsic
def call(_typing: Any, address: Any, record: Any) -> Any:
    """In a kernel, ``call(address, record)`` runs an `entry_point` on the record."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        from llvmlite import ir

        kind = ir.FunctionType(ir.VoidType(), [arguments[1].type])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return types.void(address, record), emit


@intrinsic
def choose(_typing: Any, condition: Any, one: Any, other: Any) -> Any:
    """In a kernel, ``one if condition else other`` with no branch, which compiles far sooner."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    kind = types.unliteral(one)
    return kind(types.boolean, kind, kind), emit


def new_record(layout: np.dtype, *, aligned: bool = False) -> Any:
    """A record of zeros. A kernel reads its fields as attributes, and other code by name."""
    if not aligned:
        return np.frombuffer(bytearray(layout.itemsize), layout)[0]
    # A vector that lies across two lines of the processor's cache takes twice as long to store.
    memory = np.zeros(layout.itemsize + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][: layout.itemsize].view(layout)[0]


def usual_threads() -> int:
    return int(config.NUMBA_NUM_THREADS)
