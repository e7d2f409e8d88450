"""Grades everyone in submitted/ whose work, or whose checks, have changed."""

import copy
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from ..assignment import Assignment
from ..course import Course
from ..errors import UserError
from ..files import digest, files_in, read_json
from ..intake.receipts import Receipt, read_receipts
from ..running.job import Job, Outcome, run_job
from ..running.leaving_out import display_cells
from ..settings import Limits
from .fingerprints import grader_digest, lesson_digest
from .model_run import read_model_run, save_model_run
from .records import Record, read_record
from .review import review
from .saving import save, scores_digest, withdraw
from .submission import Submission, prepare
from .workers import workers

_INTERRUPTED = "Taking in this work was interrupted. Give `predprey grade` its download again."


@dataclass(frozen=True)
class Options:
    limits: Limits
    jobs: int | None = None
    scheduler: str | None = None
    force: bool = False
    private: tuple[Path, ...] = ()
    retry: bool = True
    """Whether work that met a limit runs again when the limits differ."""


class Batch:
    def __init__(
        self, course: Course, gradebook: Any, assignment: Assignment, options: Options
    ) -> None:
        self._course, self._assignment, self._options = course, assignment, options
        self._gradebook = gradebook
        self._unit, self._receipts = assignment.unit, read_receipts(course, assignment.unit)
        self._scratch_prefix = f"pp{digest({'': bytes(course.root)})[:8]}"
        self._caches: dict[str, bytes] = {}
        self._lesson = lesson_digest(course, assignment)

    def due(self) -> list[str]:
        """Withdraws what has been deleted, and returns the students who must be graded anew."""
        students = self._course.submitted_students(self._unit)
        entries = self._gradebook.notebook_submissions(self._unit, self._unit)
        scores = {entry.student.id: scores_digest(entry) for entry in entries}
        for student in sorted(scores.keys() - set(students)):
            withdraw(self._course, self._gradebook, self._unit, student)
        return [
            one for one in students if self._options.force or self._is_due(one, scores.get(one))
        ]

    def grade(self, students: list[str]) -> None:
        if not students:
            return
        for left_by_a_killed_run in Path(tempfile.gettempdir()).glob(f"{self._scratch_prefix}*"):
            shutil.rmtree(left_by_a_killed_run, ignore_errors=True)
        options = self._options
        with (
            workers(options.jobs, options.scheduler, options.limits) as (pool, width),
            tqdm(total=len(students), desc=self._unit, unit="student", disable=None) as progress,
        ):
            for _ in self._run(pool, width, students):
                progress.update()

    def run_model_if_needed(self) -> None:
        if read_model_run(self._course, self._unit).lesson != self._lesson:
            with workers(1, None, self._options.limits) as (pool, _):
                self._check_model(pool.submit(run_job, self._model_job()))

    def _files(self, student: str) -> dict[str, Path]:
        return files_in(self._course.student_folder("submitted", student, self._unit))

    def _inputs(self, student: str) -> tuple[Receipt, Record]:
        """What still holds of the receipt, and a record with nothing in it but its digests."""
        receipt, files = self._receipts.get(student, Receipt()), digest(self._files(student))
        if not receipt.is_filed:
            receipt = Receipt(receipt.owners, concerns=[_INTERRUPTED])
        elif receipt.digest != files:  # mended since, so the notes may no longer be true
            receipt = Receipt(receipt.owners, aliases=receipt.aliases)
        notes = (receipt.order, receipt.uploads, receipt.aliases, receipt.attempts, receipt.sent_as)
        words = (receipt.repairs, receipt.concerns, receipt.remarks)
        record = Record(files=files, lesson=self._lesson, grader=grader_digest())
        record.fingerprint = digest({"": str((record, notes, words)).encode()})
        return receipt, record

    def _is_due(self, student: str, scores: str | None) -> bool:
        record = read_record(self._course, self._unit, student)
        return (
            record is None
            or record.fingerprint != self._inputs(student)[1].fingerprint
            or record.scores != scores
            or (self._options.retry and record.limits not in (None, asdict(self._options.limits)))
            or not self._course.graded_notebook(student, self._unit).is_file()
        )

    def _job(
        self, notebook: nbformat.NotebookNode, files: dict[str, bytes], is_model: bool = False
    ) -> Job:
        private = tuple(str(path.resolve()) for path in (self._course.root, *self._options.private))
        seed, limits = self._course.secret_seed, self._options.limits
        releases = (self._assignment.release, *self._assignment.releases.values())
        for_display = display_cells(notebook, *releases)
        prefix, caches = self._scratch_prefix, self._caches
        return Job(notebook, files, limits, seed, private, prefix, caches, is_model, for_display)

    def _model_job(self) -> Job:
        source = copy.deepcopy(self._assignment.source)
        return self._job(source, self._assignment.grading_files, True)

    def _run(self, pool: Executor, width: int, students: list[str]) -> Iterator[None]:
        """Yields as each student is done. Few jobs are in hand at once, so memory stays flat."""
        running: dict[Future[Outcome], Submission | None] = {}
        model: Job | None = self._model_job()
        titles, waiting = _titles(self._course), list(reversed(students))
        while waiting or running:
            # One job waits in line, so that no worker idles while a result is being saved.
            while waiting and len(running) < width + bool(self._caches):
                submission, job = self._prepare(waiting.pop(), titles)
                if job and model:
                    running[pool.submit(run_job, model)], model = None, None
                if job:
                    running[pool.submit(run_job, job)] = submission
                else:
                    self._save(submission, None)
                    yield
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if finished := running.pop(future):
                    self._finish(finished, future)
                    yield
                else:
                    self._check_model(future)

    def _prepare(self, student: str, titles: dict[str, str]) -> tuple[Submission, Job | None]:
        files, most_mb = self._files(student), self._options.limits.file_mb
        receipt, record = self._inputs(student)
        try:
            found = prepare(student, files, receipt, record, self._assignment, titles, most_mb)
            if found.draft is None:
                record.limits = asdict(self._options.limits)
                return found, None
            return found, self._job(
                found.notebook(), found.working_files(self._assignment, most_mb)
            )
        except Exception as error:  # one odd notebook must not end the batch
            return Submission(student, files, _failed(record, error), None), None

    def _finish(self, submission: Submission, future: Future[Outcome]) -> None:
        try:
            outcome = future.result()
            assert submission.draft
            if review(outcome, submission.draft, submission.record):
                submission.record.limits = asdict(self._options.limits)
            self._save(submission, outcome.notebook)
        except Exception as error:
            self._gradebook.db.rollback()
            submission.record = _failed(submission.record, error)
            self._save(submission, None)

    def _save(self, submission: Submission, notebook: nbformat.NotebookNode | None) -> None:
        student, record = submission.student, submission.record
        name = self._receipts.get(student, Receipt()).name
        save(self._course, self._gradebook, self._assignment, student, name, record, notebook)

    def _check_model(self, future: Future[Outcome]) -> None:
        """The instructor's own notebook shows that the checks work here, and warms the caches."""
        try:
            outcome = future.result()
        except Exception as error:
            raise UserError(f"Cannot run a notebook here: {error!r}") from None
        self._caches = outcome.caches
        save_model_run(self._course, self._unit, self._lesson, outcome.notebook)


def _failed(record: Record, error: Exception) -> Record:
    """With no fingerprint, so that the next run tries again."""
    return Record(files=record.files, concerns=[f"Grading failed on this work: {error!r:.300}"])


def _titles(course: Course) -> dict[str, str]:
    notebooks = {unit: read_json(course.notebook("release", unit)) for unit in course.units()}
    return {
        unit: "".join(notebook["cells"][0]["source"]).partition("\n")[0]
        for unit, notebook in notebooks.items()
        if notebook and notebook.get("cells")
    }
