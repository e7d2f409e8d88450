"""Turns what was found in an answer into its mark."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .exercise import Exercise
from .guard import Stall
from .mistakes import KINDS, Kind, Mistake

AFTER_SLIP = 0.8
"""The share of its marks that an answer keeps for each slip."""
LEAST_FOR_IDEA, _MOST_FOR_IDEA = 0.3, 0.5
_LEAST_FOR_ATTEMPT = 0.2
_FOR_FORM_ALONE = 0.1
_NO_RESULT = {
    *("exception", "undefined_name", "cannot_compile", "asks_for_input", "exits"),
    *("no_return", "wrong_shape", "not_finite"),
}
_HABITS = {"argument_ignored", "changes_between_calls", "not_random", "seed_inside"}


@dataclass
class Outcome:
    """What one pass through the criteria found. A pass that is stopped still has it.

    A criterion is `sound` if it was met, or if nothing but slips stood in the way.
    """

    exercise: Exercise
    met: list[bool | None] = field(default_factory=list)
    sound: list[bool] = field(default_factory=list)
    mistakes: list[Mistake] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    resembles_model: bool = False
    first_arguments: Sequence[Any] = ()
    first_result: Any = None
    stall: Stall | None = None
    error: Exception | None = None

    def add(self, mistake: Mistake) -> None:
        """A mistake is kept once, however many criteria it shows in."""
        if _identity(mistake) not in map(_identity, self.mistakes) or _forfeits(mistake):
            self.mistakes.append(mistake.with_traceback(None))  # its frames hold the samples

    @property
    def passed(self) -> bool:
        all_met = self.met == [True] * len(self.exercise.criteria)
        return all_met and not (self.mistakes or self.stall or self.error)

    @property
    def undecided(self) -> bool:
        """If the check broke off, only a mistake of the model settles the band."""
        if self.passed or self.forfeited:
            return False
        if not (self.stall or self.error):
            return not self.mistakes
        return not (self.shows_model and any(kind == "idea" for kind, _ in self.graded()))

    @property
    def forfeited(self) -> bool:
        return any(map(_forfeits, self.mistakes))

    @property
    def model_is_right(self) -> bool:
        """Whether every main criterion is sound."""
        main = self._main_criteria()
        return bool(main) and all(main)

    @property
    def main_met(self) -> int:
        return sum(self._main_criteria())

    @property
    def shows_model(self) -> bool:
        named = any(mistake.kind == "idea" for mistake in self.mistakes)
        return named or self.resembles_model or self.main_met > 0

    @property
    def share_met(self) -> float:
        criteria = self.exercise.criteria
        met = sum(one.weight for one, met in zip(criteria, self.met, strict=False) if met)
        return met / sum(one.weight for one in criteria)

    def graded(self) -> list[tuple[Kind, Mistake]]:
        """Each mistake with its kind, the gravest first."""
        if self.forfeited:
            return [("nothing", next(filter(_forfeits, self.mistakes)))]
        found = [(self._kind(mistake), mistake) for mistake in self.mistakes]
        return sorted(found, key=lambda one: (KINDS.index(one[0]), one[1].diagnosis is None))

    @property
    def mark(self) -> float:
        kinds = [kind for kind, _ in self.graded()]
        kept = AFTER_SLIP ** kinds.count("slip")
        if self.forfeited:
            return 0.0
        if self.passed or self.undecided:
            mark = self.share_met * kept
        elif set(kinds) == {"slip"} and self.model_is_right:
            mark = kept
        elif self.shows_model:
            in_band = min(max(self.share_met, LEAST_FOR_IDEA), _MOST_FOR_IDEA)
            mark = max(in_band * kept, _LEAST_FOR_ATTEMPT)
        else:
            names = {mistake.diagnosis.name for mistake in self.mistakes if mistake.diagnosis}
            mark = 0.0 if names & _NO_RESULT else _FOR_FORM_ALONE * kept
        return round(mark, 10)

    def _kind(self, mistake: Mistake) -> Kind:
        if mistake.kind:
            return mistake.kind
        if self.model_is_right and _identity(mistake)[0] not in _HABITS:
            return "slip"
        return "idea" if self.shows_model else "nothing"

    def _main_criteria(self) -> list[bool]:
        criteria = self.exercise.criteria
        sound = self.sound + [False] * (len(criteria) - len(self.sound))
        return [ok for one, ok in zip(criteria, sound, strict=True) if not one.detail]


def _forfeits(mistake: Mistake) -> bool:
    return mistake.costs == "everything" or mistake.kind == "nothing"


def _identity(mistake: Mistake) -> tuple[str, str]:
    known = mistake.diagnosis
    return (known.name, known.title) if known else ("", mistake.seen)
