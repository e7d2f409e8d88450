"""Holds a kernel to its limits from outside, which works on compiled loops too."""

import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

_GRACE = 3  # seconds between asking a cell to stop and ending the kernel
_MOST_PROCESSES = 64
STOPPING = threading.Event()


@contextmanager
def stop_all() -> Iterator[None]:
    """End every kernel of this process, as after Ctrl-C."""
    STOPPING.set()
    try:
        yield
    finally:
        STOPPING.clear()


class Watchdog(threading.Thread):
    def __init__(self, pid: int, memory_mb: float) -> None:
        super().__init__(daemon=True)
        self._root, self._memory_mb = psutil.Process(pid), memory_mb
        self._deadline, self._seconds = math.inf, 0.0
        self._finished = threading.Event()
        self._seen: list[psutil.Process] = [self._root]
        self.cause: str | None = None
        """What the current cell did, if it had to be stopped."""

    def allow(self, seconds: float) -> None:
        self._deadline, self._seconds, self.cause = time.monotonic() + seconds, seconds, None

    def run(self) -> None:
        tick = 0
        while not self._finished.wait(0.1):
            if tick % 10 == 0:  # listing children reads the whole process table
                self._refresh()
            tick += 1
            overdue = time.monotonic() - self._deadline
            if self._memory() > self._memory_mb * 1e6:
                self.cause = f"used more than {self._memory_mb:g} MB of memory"
                self._kill()
            elif len(self._seen) > _MOST_PROCESSES:
                self.cause = f"started more than {_MOST_PROCESSES} processes"
                self._kill()
            elif overdue > _GRACE or STOPPING.is_set():
                self._kill()
            elif overdue > 0 and not self.cause:
                self.cause = f"ran for more than {self._seconds:g} s"
                self._interrupt()

    def finish(self) -> None:
        self._finished.set()
        self.join()
        self._kill()

    def _refresh(self) -> None:
        with suppress(psutil.Error):
            self._seen = [self._root, *self._root.children(recursive=True)]

    def _memory(self) -> int:
        total = 0
        for process in self._seen:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def _interrupt(self) -> None:
        for process in self._seen if os.name == "posix" else ():
            with suppress(psutil.Error):
                if process.name() != "bwrap":
                    process.send_signal(signal.SIGINT)

    def _kill(self) -> None:
        self._refresh()
        for process in self._seen:
            with suppress(psutil.Error):
                process.kill()
