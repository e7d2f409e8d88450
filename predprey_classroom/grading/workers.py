"""Where jobs run: in threads that each mind one kernel, or on a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil

from ..errors import UserError
from ..running.watchdog import stop_all
from ..settings import Limits


@contextmanager
def workers(
    jobs: int | None, scheduler: str | None, limits: Limits
) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many jobs it runs at once."""
    if scheduler:
        with _cluster(scheduler) as (executor, threads):
            yield executor, jobs or threads
        return
    count = jobs or max(
        1, min(_cores(), int(psutil.virtual_memory().total / 1e6 / limits.memory_mb))
    )
    with ThreadPoolExecutor(count) as pool:
        try:
            yield pool, count
        except BaseException:
            with stop_all():
                pool.shutdown(cancel_futures=True)
            raise


def _cores() -> int:
    with suppress(AttributeError):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _cluster(scheduler: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise UserError(
            "--scheduler needs Dask: install predprey with its `cluster` extra."
        ) from None
    try:
        client = Client(scheduler, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise UserError(f"The Dask scheduler at {scheduler} has no workers.")
        yield client.get_executor(pure=False), threads
