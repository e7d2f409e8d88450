"""An instructor's commands, run in this process so that many tests can afford a whole term."""

import copy
import itertools
import zipfile
from dataclasses import asdict, replace

import nbformat
from click.testing import CliRunner

from classes import UNIT, as_bytes, grades, read_csv, write_files, zipped
from predprey_classroom.cli import main
from predprey_classroom.course import Course
from predprey_classroom.files import digest
from predprey_classroom.lessons import write_notebook
from predprey_classroom.running.job import run_job


def remembering(outcomes):
    """`run_job`, with a real kernel the first time that it meets each notebook.

    A model solution starts with the caches that earlier ones filled, so no kernel compiles twice.
    """
    caches = outcomes.setdefault("caches", {})

    def run(job):
        cells = [(c.source, c.metadata, c.get("attachments")) for c in job.notebook.cells]
        key = str((cells, digest(job.files), asdict(job.limits), job.secret_seed))
        if key not in outcomes:
            outcomes[key] = run_job(replace(job, caches=dict(caches)) if job.return_caches else job)
            caches.update(outcomes[key].caches)
        return copy.deepcopy(outcomes[key])

    return run


def warning(printed, code):
    """The one warning that has this code."""
    (line,) = [line for line in printed.splitlines() if line.endswith(f"[{code}]")]
    return line


class Desk:
    def __init__(self, root, unit=UNIT):
        self.root, self.unit, self._numbers = root, unit, itertools.count()
        self.results = root / "results" / unit

    def run(self, command, *words, fails=False):
        line = [command, *map(str, (self.root, *words))]
        result = CliRunner().invoke(main, line, catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.output

    def file(self, content, name=None):
        name = name or f"file{next(self._numbers)}.csv"
        return write_files(self.root.parent, {name: content}) / name

    def download(self, files, saved=None):
        return self.file(zipped(files, saved), f"download{next(self._numbers)}.zip")

    def grade(self, files=None, *words, roster=None, fails=False):
        source = [self.download(files)] if isinstance(files, dict) else [files] * bool(files)
        source += ["--roster", self.file(roster)] if roster else []
        return self.run("grade", self.unit, *source, *words, fails=fails)

    def export(self, sheet=None, *words, fails=False):
        given = self.file(sheet, "lms.csv") if isinstance(sheet, str | bytes) else sheet
        return self.run("export", self.unit, *[given] * bool(given), *words, fails=fails)

    def refusal(self, sheet, *words):
        printed = self.export(sheet, *words, fails=True)
        assert not (self.results / "upload.csv").exists()
        return printed

    def uploaded(self, key="student_id", column="total"):
        """One column of the file for upload, by another."""
        header, *rows = read_csv(self.results / "upload.csv")
        (at,) = [i for i, title in enumerate(header) if title == column] or [
            i for i, title in enumerate(header) if title.startswith(column)
        ]
        return {row[header.index(key)]: row[at] for row in rows if row[header.index(key)]}

    def totals(self):
        self.export()
        return self.uploaded()

    def term(self):
        self.run("totals")
        rows = read_csv(self.root / "results" / "totals.csv")[1:]
        assert len({row[0] for row in rows}) == len(rows)
        return {row[0]: row[-1] for row in rows}

    def grades(self):
        return grades(self.root, self.unit)

    def changes(self):
        return {row[0]: tuple(row[2:]) for row in read_csv(self.results / "changes.csv")[1:]}

    def feedback_zip(self):
        with zipfile.ZipFile(self.results / "feedback.zip") as archive:
            return {name: archive.read(name).decode() for name in archive.namelist()}

    def page(self, student):
        return (self.root / "feedback" / student / self.unit / f"{self.unit}.html").read_text(
            "utf-8"
        )

    def submitted(self, student):
        return self.root / "submitted" / student / self.unit

    def settings(self, text):
        (self.root / "predprey.toml").write_bytes(as_bytes(f"format = 1\n{text}"))

    def source(self):
        return nbformat.read(Course(self.root).notebook("source", self.unit), 4)

    def edit(self, notebook):
        write_notebook(notebook, Course(self.root).notebook("source", self.unit))

    def gradebook(self):
        return Course(self.root).gradebook()

    def mark(self, student, cell, score=None, comment=None, extra=None):
        """As Formgrader does."""
        with self.gradebook() as gradebook:
            where = (cell, self.unit, self.unit, student)
            if comment:
                gradebook.find_comment(*where).manual_comment = comment
            if score is not None:
                grade = gradebook.find_grade(*where)
                grade.manual_score, grade.extra_credit, grade.needs_manual_grade = (
                    score,
                    extra,
                    False,
                )
            gradebook.db.commit()
