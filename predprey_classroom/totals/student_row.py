"""One student's row in a unit's results."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..grading.records import Record
from ..people.owners import Owner
from ..people.spelling import words


@dataclass
class Mark:
    most: float = 0
    automatic: float | None = None
    manual: float | None = None
    extra: float = 0
    comment: str = ""
    is_test: bool = False
    is_waiting: bool = False
    ticked: Sequence[str] | None = None
    """The rubric's items that it earned, if it was marked by them."""
    judged: Sequence[str] = ()
    """The items that the marker had before them."""
    adjustment: float = 0
    reason: str = ""
    """Why the score was overridden."""

    @property
    def score(self) -> float | None:
        """Never above the cell's points, but for extra credit."""
        given = self.automatic if self.manual is None else self.manual
        return None if given is None else min(given, self.most) + self.extra

    @property
    def is_overridden(self) -> bool:
        return (
            self.is_test
            and self.automatic is not None
            and self.manual is not None
            and (self.manual != self.automatic or bool(self.reason))
        )


@dataclass
class Result:
    """What one piece of work earned. The members of a group share it."""

    most: float = 0
    record: Record = field(default_factory=Record)
    marks: dict[str, Mark] = field(default_factory=dict)
    flagged: bool = False
    given: float | None = None
    """A total by hand, which counts in place of the marks."""
    reason: str = ""
    """Why that total was given."""
    is_missing: bool = False
    """Whether a file of ours stands in for work that never came."""
    conflicts: list[str] = field(default_factory=list)
    """The markers whose changes to it could not be merged."""
    has_time: bool = False
    days_late: int = 0
    late_share: float = 0
    late_by_unknown_time: bool = False

    @property
    def auto_score(self) -> float | None:
        tests = (mark.automatic or 0 for mark in self.marks.values() if mark.is_test)
        return round(sum(tests), 2) if self.record.scored else None

    @property
    def points(self) -> float | None:
        return self.sum_of_marks if self.given is None else self.given

    @property
    def sum_of_marks(self) -> float | None:
        scores = [mark.score for mark in self.marks.values() if mark.score is not None]
        return round(sum(scores), 2) if scores or self.record.scored else None

    @property
    def earned(self) -> float | None:
        """Automatic and manual marks together, before any penalty."""
        return None if self.points is None else min(max(self.points, 0), self.most)

    @property
    def penalty(self) -> float:
        return round(self.late_share * (self.earned or 0), 2)

    @property
    def total(self) -> float | None:
        return None if self.earned is None else round(self.earned - self.penalty, 2)

    @property
    def unmarked(self) -> int:
        counts = self.given is None and self.points is not None
        return sum(mark.is_waiting for mark in self.marks.values()) * counts

    @property
    def too_high(self) -> list[str]:
        """Marks by hand that the points, as they now stand, do not allow."""
        if self.given is not None:
            return [f"the total ({self.points:g} of {self.most:g})"] * (self.points != self.earned)
        return [
            f"{name} ({mark.manual:g} of {mark.most:g})"
            for name, mark in self.marks.items()
            if mark.manual is not None and mark.manual > mark.most > 0
        ]

    @property
    def remarks(self) -> list[str]:
        found = [
            f"The automatic score of {name.removesuffix('_check')} was overridden by hand: "
            f"{mark.manual:g} in place of {mark.automatic:g}."
            for name, mark in self.marks.items()
            if mark.is_overridden and self.record.scored
        ]
        if self.given is not None or (self.points is not None and not self.record.scored):
            found.append("Its total was given by hand.")
        if (self.points or 0) > self.most and not self.too_high:
            found.append(
                f"With extra credit it has {self.points:g}, which counts as {self.most:g}."
            )
        late = ["The LMS calls it late, and gives no time."] * self.late_by_unknown_time
        return [*self.record.repairs, *self.record.remarks, *found, *late]


@dataclass
class StudentRow:
    student: str
    name: str = ""
    keys: tuple[str, ...] = ()
    """Every id by which the student is known."""
    owner: Owner | None = None
    result: Result = field(default_factory=Result)
    remarks: list[str] = field(default_factory=list)
    withdrawn: bool = False
    dropped: bool = False

    @property
    def label(self) -> str:
        """An LMS's id alone tells an instructor nothing."""
        return f"{self.student} ({self.name})" if self.name else self.student

    def answers_to(self, key: str) -> bool:
        """Whether this is one of the student's ids, or the name on their work."""
        named = self.owner and (self.owner.named.name or self.owner.named.keys[0])
        is_id = key.casefold() in map(str.casefold, self.keys)
        return is_id or bool(named and not key.isdigit() and words(key) == words(named))

    @property
    def handed_in(self) -> bool:
        return self.owner is not None

    @property
    def is_missing(self) -> bool:
        """Whether there is neither work nor a total by hand."""
        return not self.handed_in or (self.result.is_missing and self.result.total is None)

    @property
    def work(self) -> str:
        """The folder in submitted/, and the gradebook's id."""
        return self.owner.work if self.owner else self.student

    @property
    def is_contested(self) -> bool:
        return bool(self.owner and self.owner.rivals)

    @property
    def total(self) -> float | None:
        return None if self.is_contested else self.result.total

    @property
    def status(self) -> str:
        if self.is_missing:
            return "missing"
        if self.reasons or self.total is None:
            return "needs_review"
        return "repaired" if self.result.record.repairs else "graded"

    @property
    def reasons(self) -> list[str]:
        """Why a person should look."""
        result, found = self.result, []
        if (result.flagged and result.given is None) or result.total is None:
            found += result.record.concerns or ["It is flagged in Formgrader."] * result.flagged
        if result.conflicts:
            found.append(f"A change by {' and '.join(result.conflicts)} could not be merged.")
        if result.too_high:
            found.append(f"Marked above the present points: {', '.join(result.too_high)}.")
        if self.owner and self.owner.rivals:
            found.append(
                f"The work in submitted/{self.owner.rivals[0]} is this student's too, so neither "
                "counts. Delete one, or say whose each is under `owners` in predprey.toml."
            )
        return found

    @property
    def notes(self) -> list[str]:
        dealt_with = [one for one in self.result.record.concerns if one not in self.reasons]
        return [*self.reasons, *dealt_with, *self.result.remarks, *self.remarks]
