"""The only place that knows numba. Where there is none, as in a browser, kernels run as Python."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

HAS_NUMBA = find_spec("numba") is not None

if TYPE_CHECKING or HAS_NUMBA:
    from . import with_numba as backend
else:
    from . import plain as backend

CompileError = backend.CompileError
call = backend.call
choose = backend.choose
compiled = backend.compiled
entry_point = backend.entry_point
inner = backend.inner
is_jitted = backend.is_jitted
new_record = backend.new_record
usual_threads = backend.usual_threads
