"""One notebook to run, with all that it needs, so that it can go to another machine."""

import copy
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.preprocessors import LimitOutput

from ..files import files_in, write_whole
from ..settings import Limits
from .execute import Incident, run_cells
from .leaving_out import lacked_a_name, left_out
from .outputs import tidy_outputs
from .sandbox import CACHES, Sandbox, sandbox_problem
from .template import suits, template


@dataclass(frozen=True)
class Job:
    notebook: NotebookNode
    files: dict[str, bytes]
    limits: Limits
    secret_seed: str
    private: tuple[str, ...]
    """Folders that the code must not see, even if they lie inside Python's own."""
    scratch_prefix: str
    caches: dict[str, bytes] = field(default_factory=dict)
    """Compiled code and font lists, from the run of the instructor's own notebook."""
    return_caches: bool = False
    for_display: frozenset[int] = frozenset()
    """Which cells are the lesson's own, unedited, and tagged as only for display."""


@dataclass(frozen=True)
class Outcome:
    notebook: NotebookNode
    incidents: list[Incident]
    sandboxed: bool
    caches: dict[str, bytes]


def run_job(job: Job) -> Outcome:
    # The run that fills the caches does everything, since some student may need any of it.
    unrun = left_out(job.notebook, () if job.return_caches else job.for_display)
    outcome = _run(job, unrun)
    return _run(job, set()) if lacked_a_name(outcome.notebook, unrun) else outcome


def _run(job: Job, unrun: set[int]) -> Outcome:
    notebook = copy.deepcopy(job.notebook)
    with tempfile.TemporaryDirectory(prefix=job.scratch_prefix, ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        sandbox = Sandbox(scratch, job.limits, job.secret_seed, job.private, job.return_caches)
        for folder, files in ((sandbox.work, job.files), (scratch, job.caches)):
            for path, content in files.items():
                write_whole(folder / path, content)
        ahead = not job.return_caches and suits(job.files)
        copies = template(sandbox, job.caches) if ahead else None
        incidents = run_cells(notebook, sandbox, unrun, copies)
        caches = {
            f"{folder}/{path}": file.read_bytes()
            for folder in CACHES * job.return_caches
            for path, file in files_in(scratch / folder).items()
        }
    notebook, _ = LimitOutput().preprocess(notebook, {})
    incidents += tidy_outputs(notebook, job.secret_seed)
    return Outcome(notebook, incidents, sandbox_problem() is None, caches)
