"""A process that has imported the big libraries, and makes a copy of itself for each kernel.

It never runs a notebook, and is told nothing about one. Bubblewrap still builds each sandbox, and
starts `kernel_main` in it. A copy joins that sandbox, and takes over only if it is then confined
exactly as `kernel_main` is. This file runs as a script, beside a copy of that one. Linux only.
"""

import ctypes
import gc
import importlib
import json
import os
import signal
import socket
import sys
import tempfile
from pathlib import Path
from typing import Any

_LIBRARIES = (
    *("ipykernel.kernelapp", "ipykernel.debugger", "IPython.display", "unittest.mock", "psutil"),
    *("numpy.random", "scipy.special", "scipy.optimize", "scipy.stats", "numba.extending"),
    *("matplotlib.pyplot", "matplotlib.backends.backend_agg", "PIL.PngImagePlugin"),
)
# From Linux's headers.
_NS_GET_USERNS, _PR_CAPBSET_DROP, _PR_SET_NO_NEW_PRIVS = 0xB701, 24, 38
_CAPABILITY_VERSION = 0x20080522


def _import_libraries() -> None:
    gc.disable()
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    for name in _LIBRARIES:
        importlib.import_module(name)
    sys.modules["numba"].njit(lambda: 0)()  # numba loads most of itself at the first call
    gc.freeze()
    gc.enable()


def _call(function: str, *arguments: Any) -> int:
    result: int = getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments)
    if result < 0:
        raise OSError(ctypes.get_errno(), function)
    return result


def _join(user: int, mounts: int, *others: int) -> None:
    """Enter these namespaces, and give up the privileges that entering them brings."""
    owner = _call("ioctl", mounts, ctypes.c_ulong(_NS_GET_USERNS))
    for namespace in (owner, mounts, *others):
        _call("setns", namespace, 0)
    if not os.path.sameopenfile(owner, user):  # bubblewrap may nest one inside the other
        _call("setns", user, 0)
    last = int(Path("/proc/sys/kernel/cap_last_cap").read_bytes())
    for capability in range(last + 1):
        _call("prctl", *map(ctypes.c_ulong, (_PR_CAPBSET_DROP, capability, 0, 0, 0)))
    _call("capset", (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)())
    _call("prctl", *map(ctypes.c_ulong, (_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)))


def _become_kernel(channel: socket.socket, kernel_main: Any) -> None:
    message, namespaces, _, _ = socket.recv_fds(channel, 2**17, 16)
    request = json.loads(message)
    _join(*namespaces)
    # A child is born into the sandbox's table of processes. Its own child, once orphaned, is
    # adopted by bubblewrap, so the watchdog finds it where it looks.
    if os.fork():
        os.wait()
        return
    if os.fork():
        return
    os.setsid()
    os.chdir(request["folder"])
    channel.send(json.dumps([os.getpid(), kernel_main.confinement()]).encode())
    if not channel.recv(1):
        return
    channel.close()
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    os.closerange(3, os.sysconf("SC_OPEN_MAX"))
    os.environ.clear()
    os.environ.update(request["environment"])
    sys.argv, sys.path = request["arguments"], request["path"]
    # What the libraries settled at import, and must differ from one kernel to the next.
    sys.path_importer_cache.clear()
    tempfile.tempdir = None
    sys.modules["numpy.random"].seed()
    sys.modules["numba"].config.reload_config()
    kernel_main.main()


def serve(requests: socket.socket) -> None:
    """Until the grader closes its end."""
    kernel_main = importlib.import_module("kernel_main")
    _import_libraries()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no child has to be waited for
    requests.send(b"!")
    while channels := socket.recv_fds(requests, 1, 1)[1]:
        with socket.socket(fileno=channels[0]) as channel:
            if os.fork() == 0:
                try:
                    requests.close()
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    _become_kernel(channel, kernel_main)
                finally:
                    os._exit(0)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
