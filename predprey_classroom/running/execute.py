"""nbgrader's Execute, made to outlive its kernel: a new one takes up where the old one died."""

import asyncio
import copy
import math
import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty
from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, v4
from nbgrader import utils
from nbgrader.preprocessors import Execute

from autograder_tests.protocol import VERDICT_TYPE

from ..assignment import is_test
from ..errors import SILENT
from ..points import hidden_first
from ..syntax import definitions
from .sandbox import Sandbox
from .template import new_copy
from .watchdog import STOPPING, Watchdog

LEFT_OUT = "Not run in grading, because no answer depends on this cell.\n"
_SLACK = 10  # seconds for a check to load, and to report that it has given up
_HURRIED = (
    15  # seconds for a cell that is neither a check nor locked, once the notebook has stalled
)


@dataclass(frozen=True)
class Incident:
    index: int
    what: str
    """Completes "The cell ..."."""
    in_replay: bool = False
    """Whether the cell had run once, and failed when a new kernel ran it again."""


class _Client(AsyncKernelClient):
    def start_channels(self, *args: Any, **options: Any) -> None:
        self.context.setsockopt(zmq.RECONNECT_IVL, 10)  # ms between looks for the kernel's sockets
        super().start_channels(*args, **options)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """The usual way ends by waiting 0.2 s for stray messages, which nbclient skips anyway."""
        deadline = time.monotonic() + (timeout or math.inf)
        while await self.is_alive() and time.monotonic() < deadline:
            self.kernel_info()
            # Until a message comes by the second channel too, output could be lost.
            with suppress(Empty):
                await self.get_shell_msg(timeout=1)
                await self.get_iopub_msg(timeout=0.05)
                return
        raise RuntimeError("The kernel did not start")


class _Manager(AsyncKernelManager):
    command: list[str]

    async def _async_wait(self, pollinterval: float = 0.1) -> None:
        while await self.is_alive():
            await asyncio.sleep(0.005)  # a core is idle meanwhile

    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(argv=self.command, language="python")

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        return self.kernel_spec.argv


class _Execute(Execute):
    watchdog: Watchdog
    check_seconds = 0.0
    cell_room = notebook_room = 0.0

    def output(self, outs: list[Any], msg: dict[str, Any], *args: Any) -> NotebookNode | None:
        content = msg["content"]
        if self.check_seconds and VERDICT_TYPE in content.get("data", {}) and len(outs) < 20:
            self.watchdog.allow(self.check_seconds)  # the next check of this cell starts now
        elif msg["msg_type"] != "error" and not (
            self.check_seconds and "execution_count" in content
        ):
            size = len(str(content)) + 200
            self.cell_room, self.notebook_room = self.cell_room - size, self.notebook_room - size
            if min(self.cell_room, self.notebook_room) < 0:
                return None
        return super().output(outs, msg, *args)

    def handle_comm_msg(self, *_: Any) -> None:
        """Widgets are not kept."""


@contextmanager
def _kernel(
    notebook: NotebookNode, sandbox: Sandbox, number: int, copies: socket.socket | None
) -> Iterator[_Execute]:
    address = str(sandbox.scratch / f"k{number}")
    # Sockets in the scratch folder reach into a sandbox that has no network.
    transport = {"transport": "ipc", "ip": address} if os.name == "posix" else {}
    manager = _Manager(connection_file=f"{address}.json", log=SILENT, **transport)
    manager.client_factory = _Client
    client = _Execute(timeout=None, raise_on_iopub_timeout=False, record_timing=False, log=SILENT)
    client.nb, client.km, client.resources = notebook, manager, {}
    client.shutdown_kernel, client.startup_timeout = "immediate", 300
    client.reset_execution_trackers()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    options = {"cwd": str(sandbox.work), "env": sandbox.environment(), **quiet}
    with new_copy(copies) as sockets:
        manager.command = sandbox.command(manager.connection_file, sockets)
        client.start_new_kernel(pass_fds=sockets, **options)
    with client.setup_kernel(cleanup_kc=True):
        client.watchdog = Watchdog(manager.provisioner.pid, sandbox.limits.memory_mb)  # type: ignore[union-attr]
        client.watchdog.start()
        try:
            yield client
        finally:
            client.watchdog.finish()


class _Run:
    def __init__(self, notebook: NotebookNode, sandbox: Sandbox, unrun: set[int]) -> None:
        self.notebook, self.sandbox, self.limits = notebook, sandbox, sandbox.limits
        self.incidents: list[Incident] = []
        code = (i for i, cell in enumerate(notebook.cells) if cell.cell_type == "code")
        self.waiting = [index for index in code if index not in unrun]
        self.history: dict[int, str] = {}
        """The code that a new kernel must run to catch up."""
        self.started, self.stalled = time.monotonic(), False
        self.room = 4 * self.limits.output_mb * 1e6

    def go_on(self, client: _Execute) -> None:
        for index in list(self.history):
            self._replay(client, index)
        while self.waiting:
            index = self.waiting.pop(0)
            cell = self.notebook.cells[index]
            # An answer that has stalled once will stall again in every plot that calls it.
            hurried = self.stalled and not utils.is_locked(cell)
            cause, died = self._attempt(client, cell, index, hurried, keep=True)
            if cause:
                self._note(cell, index, cause)
            if not is_test(cell):
                self.history[index] = definitions(cell.source) if cause else cell.source
            if died:
                raise died

    def _replay(self, client: _Execute, index: int) -> None:
        """Whatever the new kernel cannot get back is an incident, since later cells may need it."""
        source = self.history[index]
        again = v4.new_code_cell(source)
        cause, died = self._attempt(client, again, index, hurried=False, keep=False)
        if not cause and (error := error_in(again)) and not error_in(self.notebook.cells[index]):
            cause = f"raised {error}"
        if cause:
            what = f"{cause} when it was run again in a new kernel"
            self.incidents.append(Incident(index, what, in_replay=True))
            lighter = definitions(source)
            self.history[index] = "" if lighter == source else lighter
        if died:
            raise died

    def _attempt(
        self, client: _Execute, cell: NotebookNode, index: int, hurried: bool, keep: bool
    ) -> tuple[str, DeadKernelError | None]:
        """Why the cell was stopped, if it was, and the error if that ended the kernel."""
        died = None
        try:
            self._execute(client, cell, index, hurried, keep)
        except DeadKernelError as error:
            died = error
        cause = client.watchdog.cause or "crashed the kernel" * bool(died)
        client.watchdog.allow(math.inf)
        return cause, died

    def _execute(
        self, client: _Execute, cell: NotebookNode, index: int, hurried: bool, keep: bool
    ) -> None:
        client.check_seconds = (self.limits.check_seconds + _SLACK) * is_test(cell)
        client.cell_room, client.notebook_room = 1.1e6 * self.limits.output_mb, self.room * keep
        hurried |= time.monotonic() - self.started > self.limits.notebook_seconds
        seconds = min(self.limits.cell_seconds, _HURRIED if hurried else math.inf)
        client.watchdog.allow(client.check_seconds or seconds)
        written, cell.source = cell.source, hidden_first(cell)
        try:
            client.execute_cell(cell, index)
        finally:
            if cell.source != written:
                cell.source, cell.outputs = written, sorted(cell.outputs, key=_as_written)
            self.room = client.notebook_room if keep else self.room
        verdicts = (one.get("data", {}).get(VERDICT_TYPE) for one in cell.outputs)
        self.stalled |= any(isinstance(one, dict) and one.get("undecided") for one in verdicts)

    def _note(self, cell: NotebookNode, index: int, cause: str) -> None:
        self.incidents.append(Incident(index, cause))
        self.stalled |= cause.startswith("ran for")
        cell.outputs = [one for one in cell.outputs if one.output_type != "error"]
        cell.outputs.append(stopped_output(f"This cell {cause}."))


def _as_written(output: NotebookNode) -> tuple[bool, bool]:
    """The visible verdict, then the hidden one, and then the points."""
    verdict = output.get("data", {}).get(VERDICT_TYPE)
    is_hidden = isinstance(verdict, dict) and bool(verdict.get("hidden"))
    return output.output_type in ("execute_result", "error"), is_hidden


def error_in(cell: NotebookNode) -> str:
    """The name of the error in which the cell ended, if it did."""
    return next((one.ename for one in cell.get("outputs", ()) if one.output_type == "error"), "")


def stopped_output(text: str) -> NotebookNode:
    """An error, so that nbgrader gives a test cell nothing."""
    return v4.new_output("error", ename="Stopped", evalue=text, traceback=[text])


def run_cells(
    notebook: NotebookNode, sandbox: Sandbox, unrun: set[int], copies: socket.socket | None
) -> list[Incident]:
    """Fill in the notebook's outputs. `copies` is the template to take kernels from, if any."""
    for index in unrun:
        cell = notebook.cells[index]
        cell.outputs = [v4.new_output("stream", name="stdout", text=LEFT_OUT)]
        cell.execution_count = None
    run = _Run(notebook, sandbox, unrun)
    # The client writes each cell that it runs into its notebook, replayed ones included.
    spare = copy.copy(notebook)
    spare.cells = list(notebook.cells)
    for number in range(12):
        try:
            with _kernel(spare, sandbox, number, copies) as client:
                run.go_on(client)
        except DeadKernelError:
            pass
        if not run.waiting or STOPPING.is_set():
            return run.incidents
    for index in run.waiting:
        run._note(notebook.cells[index], index, "was not run, after 12 kernels had died")
    return run.incidents
