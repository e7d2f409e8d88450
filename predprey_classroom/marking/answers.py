"""The plots and written answers in autograded/, read again only when a student's files change."""

import base64
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import utils

from ..assignment import grade_id, is_manual, is_untouched, prompts_in
from ..course import Course
from ..files import digest, read_saved_notebook
from ..grading.records import Record, read_record, record_path
from ..reports.pages import render
from ..running.outputs import pictures_in, safe_images


class Pictures(dict[str, tuple[str, bytes]]):
    """The type and the bytes of each picture, by a digest that serves as its address."""

    def add(self, found: Iterable[tuple[str, str]]) -> tuple[str, ...]:
        keys = []
        for kind, data in found:
            with suppress(ValueError):  # a picture that was saved in a notebook may be cut off
                content = base64.b64decode(data)
                keys.append(digest({kind: content})[:24])
                self[keys[-1]] = kind, content
        return tuple(keys)


@dataclass(frozen=True)
class Answer:
    """One cell, with only what is safe to show."""

    is_code: bool
    source: str
    attachments: dict[str, dict[str, str]]
    pictures: tuple[str, ...]
    printed: str
    errors: tuple[str, ...]
    is_untouched: bool

    @cached_property
    def key(self) -> str:
        """The same for answers that a marker could not tell apart."""
        words = self.source if self.is_code else self.source.split()
        shown = (words, self.attachments, self.pictures, self.printed, self.errors)
        return digest({"": str(() if self.is_untouched else shown).encode()})[:24]


def read_answer(cell: NotebookNode, pictures: Pictures) -> Answer:
    outputs = cell.get("outputs", ())
    texts = (
        one.get("text", "") or f"{one.get('data', {}).get('text/plain', '')}\n"
        for one in outputs
        if one.output_type != "error" and not safe_images(one.get("data", {}))
    )
    return Answer(
        cell.cell_type == "code",
        cell.source,
        cell.get("attachments", {}),
        pictures.add(pictures_in(cell)),
        "".join(texts).strip()[:5000],
        tuple(f"{one.ename}: {one.evalue[:300]}" for one in outputs if one.output_type == "error"),
        is_manual(cell) and is_untouched(cell),
    )


@dataclass(frozen=True)
class Work:
    record: Record
    answers: dict[str, Answer]
    """Empty for work that could not be run, which is marked as a whole."""
    prompts: dict[str, str] = field(default_factory=dict)
    """The questions, as they stand in this notebook."""


class Answers:
    def __init__(self, course: Course, unit: str) -> None:
        self._course, self._unit = course, unit
        self._read: dict[str, tuple[object, Work]] = {}
        self.pictures = Pictures()
        self.by_key: dict[str, Answer] = {}
        self._cells: dict[tuple[str, str, bool], str] = {}

    def of(self, student: str) -> Work:
        path = self._course.graded_notebook(student, self._unit)
        version = version_of(record_path(self._course, self._unit, student)), version_of(path)
        if student not in self._read or self._read[student][0] != version:
            # Grading writes the record last. Read in this order, a mark may come back to the
            # marker needlessly, but cannot be tied to an answer that they did not see.
            record = read_record(self._course, self._unit, student) or Record(scored=True)
            notebook = read_saved_notebook(path)
            if notebook and record.scored:
                answers = self._answers(student, notebook)
                self._read[student] = version, Work(record, answers, prompts_in(notebook))
            elif record.fingerprint or student not in self._read or not path.parent.exists():
                self._read[student] = version, Work(record, {})
        return self._read[student][1]

    def as_cell(self, name: str, answer: Answer, is_test: bool) -> str:
        """HTML for the view of a whole notebook. Most of its cells are the same for everyone."""
        if (key := (name, answer.key, is_test)) not in self._cells or answer.is_untouched:
            self._cells[key] = render("cell.html", name=name, cell=answer, is_test=is_test)
        return self._cells[key]

    def _answers(self, student: str, notebook: NotebookNode) -> dict[str, Answer]:
        found = {}
        for cell in notebook.cells:
            if is_manual(cell):
                found[grade_id(cell) or ""] = read_answer(cell, self.pictures)
            elif utils.is_task(cell):  # its answer is anywhere, so each student's stands alone
                text = "This task has no cell of its own. Read the whole notebook."
                found[grade_id(cell) or ""] = Answer(False, text, {student: {}}, (), "", (), False)
        self.by_key |= {answer.key: answer for answer in found.values()}
        return found


def version_of(path: Path) -> tuple[int, int] | None:
    try:
        about = path.stat()
    except FileNotFoundError:
        return None
    return about.st_mtime_ns, about.st_ino
