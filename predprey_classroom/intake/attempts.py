"""Picks the attempt that counts from a student's files in a download, and unpacks it."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath

from ..files import digest
from ..lms import PLAIN, Claim, Entry, Expected, System
from ..settings import Limits
from .entries import UNREADABLE, zip_entries
from .names import safe_path
from .receipts import TIMESTAMP, Receipt

_MOST_FILES = 200
Claimed = tuple[Claim, Entry]


@dataclass(frozen=True)
class Attempt:
    system: System
    claimed: Sequence[Claimed]
    """All of one student's files in the download."""
    expected: Expected
    limits: Limits

    def size(self) -> int:
        """The bytes that it would unpack to. No file's content is kept meanwhile."""
        with self._unpacked(Receipt()) as found:
            return sum(entry.size for _, entry in found)

    def read(self) -> tuple[dict[str, bytes], Receipt]:
        receipt, files = self._receipt(), dict[str, bytes]()
        with self._unpacked(receipt) as found:
            for claim, entry in found:
                # From an LMS, a timestamp would be the student's own.
                if claim.file != TIMESTAMP or self.system.name == PLAIN:
                    _add(claim, entry, files, receipt)
        _name_sole_notebook(files, receipt, f"{self.expected.unit}.ipynb")
        receipt.content = digest(files)
        return files, receipt

    def _counted(self) -> list[Claimed]:
        """The latest attempt with a notebook in it."""
        times = {claim.time for claim, _ in self.claimed}
        with_work = {claim.time for claim, _ in self.claimed if _is_work(claim.file)}
        latest = max(with_work or times, key=_moment)
        # An attempt whose time is unreadable may be the latest, so its notebook competes.
        return [(claim, entry) for claim, entry in self.claimed if claim.time in (latest, None)]

    def _receipt(self) -> Receipt:
        counted = self._counted()
        main = max(
            (claim for claim, _ in counted),
            key=lambda c: (_is_work(c.file), bool(c.time), c.upload),
        )
        receipt = Receipt(list(main.owners), self.system.name, main.address)
        receipt.source, receipt.saved = self.system.name, max(entry.saved for _, entry in counted)
        receipt.sequence = _moment(main.time) or max(claim.upload for claim, _ in counted)
        if main.chosen_over:  # going back came after that attempt, and before any later one
            receipt.sequence = _moment(main.chosen_over) + 0.5
            receipt.remarks.append("The student chose this attempt over a later one.")
        receipt.time = main.time.isoformat() if main.time else ""
        receipt.late = any(claim.late for claim, _ in counted)
        receipt.attempts = len({claim.time for claim, _ in self.claimed})
        receipt.concerns = sorted({claim.concern for claim, _ in self.claimed} - {""})
        if any(_moment(claim.time) > _moment(main.time) for claim, _ in self.claimed):
            receipt.concerns.append("The latest attempt has no notebook, so an earlier one counts.")
        elif receipt.attempts > 1:
            receipt.remarks.append(f"The latest of {receipt.attempts} attempts was graded.")
        return receipt

    @contextmanager
    def _unpacked(self, receipt: Receipt) -> Iterator[list[Claimed]]:
        """The files to take, with zips opened. What is left out is noted in the receipt."""
        with ExitStack() as stack:
            found: list[Claimed] = []
            for claim, entry in self._counted():
                claim = replace(claim, file=claim.file or entry.parts[-1])
                if claim.file.lower().endswith(".zip"):
                    found += self._inside(claim, entry, stack, receipt)
                else:
                    found.append((claim, entry))
            yield self._within_limits(self._of_this_unit(found), receipt)

    def _inside(
        self, claim: Claim, entry: Entry, stack: ExitStack, receipt: Receipt
    ) -> list[Claimed]:
        """A zip may pass the limit for one file, since most of a whole handout is passed over."""
        try:
            if entry.size > self.limits.zip_mb * 1e6:
                raise OSError(f"at {entry.size / 1e6:,.0f} MB it passes the limit (zip_mb)")
            copy = stack.enter_context(tempfile.SpooledTemporaryFile(20_000_000))  # noqa: SIM115
            with entry.open() as file:
                shutil.copyfileobj(file, copy)
            inner = zip_entries(copy)
        except UNREADABLE as error:
            receipt.concerns.append(f"{claim.file!r} was left out: {error}.")
            return []
        receipt.repairs.append(f"{claim.file!r} was unpacked.")
        return [(replace(claim, file=one.path, alias="", sent_as=""), one) for one in inner]

    def _of_this_unit(self, found: list[Claimed]) -> list[Claimed]:
        """A whole handout has a folder for every unit."""
        unit, others = self.expected.unit, set(self.expected.units) - {self.expected.unit}
        folders = [set(claim.file.split("/")[:-1]) for claim, _ in found]
        if not any(unit in names for names in folders):
            return found
        return [one for one, names in zip(found, folders, strict=True) if not names & others]

    def _within_limits(self, found: list[Claimed], receipt: Receipt) -> list[Claimed]:
        homes = {_home(claim) for claim, _ in found if claim.file.lower().endswith(".ipynb")}

        def importance(one: Claimed) -> tuple[bool, bool, bool]:
            name = one[0].file.lower()
            return (
                ".ipynb" in name and self.expected.unit in name,
                ".ipynb" in name,
                (_home(one[0]) in homes),
            )

        most, room, taken = self.limits.file_mb * 1e6, 4 * self.limits.file_mb * 1e6, []
        for claim, entry in sorted(found, key=importance, reverse=True)[:_MOST_FILES]:
            if entry.size > min(most, room):
                receipt.concerns.append(
                    f"{claim.file!r} was left out: at {entry.size / 1e6:,.0f} MB it passes the "
                    "limit (file_mb)."
                )
            else:
                room -= entry.size
                taken.append((claim, entry))
        if len(found) > _MOST_FILES:
            receipt.concerns.append(f"Only {_MOST_FILES} of {len(found):,} files were taken in.")
        return taken


def _is_work(name: str) -> bool:
    return name.lower().endswith((".ipynb", ".zip"))


def _home(claim: Claim) -> str:
    return claim.file.rpartition("/")[0]


def _moment(time: datetime | None) -> float:
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp() if time else 0


def _add(claim: Claim, entry: Entry, files: dict[str, bytes], receipt: Receipt) -> None:
    try:
        content = entry.read()
    except UNREADABLE as error:
        receipt.concerns.append(f"{claim.file!r} was left out: {error}.")
        return
    is_notebook = claim.file.lower().endswith(".ipynb")
    name = safe_path((is_notebook and claim.alias) or claim.file, files)
    files[name], receipt.order[name], receipt.uploads[name] = content, claim.order, claim.upload
    if claim.sent_as:
        receipt.sent_as[name] = claim.sent_as
    if claim.alias and not is_notebook and (alias := safe_path(claim.alias, ())) != name:
        rival = receipt.aliases.get(alias)
        if rival is None or receipt.uploads[rival] < claim.upload:
            receipt.aliases[alias] = name


def _name_sole_notebook(files: dict[str, bytes], receipt: Receipt, wanted: str) -> None:
    """Stock nbgrader finds it only under the unit's name. Its data must still lie beside it."""
    notebooks = [name for name in files if name.lower().endswith(".ipynb")]
    if len(notebooks) != 1 or notebooks[0] == wanted:
        return
    (name,) = notebooks
    receipt.repairs.append(f"The notebook was named {name!r}.")
    filed = safe_path(wanted, files.keys() - {name})
    files[filed], receipt.sent_as[filed] = files.pop(name), receipt.sent_as.pop(name, name)
    for other in files:
        with suppress(ValueError):
            beside = PurePosixPath(other).relative_to(PurePosixPath(name).parent).as_posix()
            receipt.aliases.update({beside: other} if beside != other else {})
