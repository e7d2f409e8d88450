"""One student's folder in submitted/, made ready to run."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import utils

from autograder_tests.protocol import SEED_VARIABLE

from ..assignment import Assignment, grade_id
from ..files import digest
from ..intake.names import safe_path
from ..intake.receipts import Receipt
from ..points import at_cell_points
from ..repair.choosing import choose_notebook
from ..repair.draft import Cell, Draft
from .records import Record

# The kernel undoes changes to the checks. These are ways around that, which no lesson needs.
_REACHES_IN = re.compile(
    rf"autograder_tests\.(?:core|unit)\w*|{SEED_VARIABLE}|own_checks|sys\.(?:modules|meta_path)\b"
    r"|display_pub|displayhook|\.events\.|__code__|vnd\.predprey|builtins\.\w+ *=[^=]|/proc/"
)
_SHADOWS = re.compile(r"(autograder_tests|predprey_helpers)\b")


@dataclass
class Submission:
    student: str
    files: Mapping[str, Path]
    record: Record
    draft: Draft | None
    chosen: str = ""
    aliases: Mapping[str, str] = field(default_factory=dict)

    def notebook(self) -> NotebookNode:
        """The repaired notebook, with the hidden tests put in."""
        assert self.draft
        notebook, source = self.draft.notebook(), self.draft.assignment.source
        with_hidden_tests = {grade_id(cell): at_cell_points(cell) for cell in source.cells}
        for cell in notebook.cells:
            if grade_id(cell) and utils.is_locked(cell):
                cell.source = with_hidden_tests[grade_id(cell)]
                cell.metadata.nbgrader.checksum = utils.compute_checksum(cell)
        return notebook

    def working_files(self, assignment: Assignment, most_mb: float) -> dict[str, bytes]:
        """The student's data and modules, as the notebook saw them, under the instructor's."""
        named = {
            alias: self.files[name] for alias, name in self.aliases.items() if name in self.files
        }
        named |= self.files
        home = self.chosen[: self.chosen.rfind("/") + 1]
        named |= {n.removeprefix(home): path for n, path in named.items() if n.startswith(home)}
        tops = {name.partition("/")[0] for name in assignment.grading_files}
        own: dict[str, bytes] = {}
        for name, path in named.items():
            is_free = not (
                name.endswith(".ipynb") or _SHADOWS.match(name) or name in assignment.grading_files
            )
            # A module or a file of the student's must not stand where one of ours belongs.
            clashes = name in tops or f"{name.partition('/')[0]}.py" in tops
            if is_free and not clashes and path.stat().st_size <= most_mb * 1e6:
                own[safe_path(name, [*own, *assignment.grading_files])] = path.read_bytes()
        return own | assignment.grading_files


def prepare(
    student: str,
    files: Mapping[str, Path],
    receipt: Receipt,
    record: Record,
    assignment: Assignment,
    titles: Mapping[str, str],
    most_mb: float,
) -> Submission:
    choice = choose_notebook(files, receipt, assignment, titles, most_mb)
    record.concerns, record.remarks = [*receipt.concerns, *choice.concerns], list(receipt.remarks)
    if draft := choice.draft:
        record.repairs = [*receipt.repairs, *draft.repairs]
        record.work, record.never_had = _work(draft), draft.never_had
        record.beneath = dict.fromkeys(record.work, "") | _beneath(draft)
        own_code = (c.source for c in draft.cells if c.kind == "code" and not draft.is_untouched(c))
        if found := sorted({word for source in own_code for word in _REACHES_IN.findall(source)}):
            record.concerns.append(f"Its code reaches into the grader: {', '.join(found)[:200]}.")
    return Submission(student, files, record, choice.draft, choice.file, receipt.aliases)


def _work(draft: Draft) -> dict[str, str]:
    """A manual cell marks its own text, and a test cell the answer before it."""
    work, answer = {}, ""
    for name, original in draft.assignment.cells.items():
        if utils.is_solution(original):
            answer = " ".join(draft.named(name)[0].source.split())
        if utils.is_grade(original):
            work[name] = digest({name: answer.encode()})[:16]
    return work


def _beneath(draft: Draft) -> dict[str, str]:
    """A random plot differs at every run, so it is known by the student's code that makes it."""
    own = [c for c in draft.cells if c.kind == "code" and not draft.is_untouched(c)]
    defines = {cell: set(re.findall(r"^def (\w+)", cell.source, re.M)) for cell in own}
    found = {}
    for name, cell in draft.manual_answers().items():
        used: list[Cell] = [cell] * (cell.kind == "code")
        for one in used:
            words = set(re.findall(r"\w+", one.source))
            used += [other for other in own if defines[other] & words and other not in used]
        parts = (sorted(" ".join(one.source.split()) for one in used), cell.attachments)
        found[name] = digest({name: str(parts).encode()})[:16]
    return found
