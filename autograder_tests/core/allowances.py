"""Looks behind a failure: undoes a likely slip, and judges the answer again.

A slip is named only if it is certain from the code, or if undoing it brings the model to light.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from . import causes, guesswork, rebinding, slips, symptoms
from .calls import Reading
from .marks import Outcome
from .mistakes import Diagnosis, Mistake
from .sitting import Examiner
from .wording import brief

_MOST_SLIPS = 4
_MOST_GUESSES = 16
_OF_AN_END = {"end_missing", "extra_entry", "entry_skipped", "unequal_lengths", "unfilled_end"}
_GENERAL_NAMES = {one.name for one in vars(symptoms).values() if isinstance(one, Diagnosis)}


def with_allowances(examiner: Examiner, reading: Reading, outcome: Outcome) -> Outcome:
    for _ in range(_MOST_SLIPS):
        if outcome.passed or not examiner.guard.has_time:
            break
        better = _undo_one(examiner, reading, outcome)
        if better is None:
            break
        reading, outcome = better
    return outcome


def _undo_one(
    examiner: Examiner, reading: Reading, outcome: Outcome
) -> tuple[Reading, Outcome] | None:
    exercise = outcome.exercise
    if certain := rebinding.certain(reading, outcome):
        again = examiner.sit(exercise, certain)
        if certain.reordered == reading.reordered:
            return certain, again
        if not (again.model_is_right or _shows_more(again, outcome, certain)):
            return replace(reading, reordered=True), outcome  # only the names were exchanged
        if exercise.reads_slips:
            _keep_known_name(again, outcome, certain.slips[-1])
        return certain, again
    if outcome.stall or all(one.is_explained or one in reading.slips for one in outcome.mistakes):
        return None
    for look_behind in causes.SEARCHES:
        if found := look_behind(examiner, reading, outcome):
            return found
    guesses = (*_mended_results(reading, outcome), *guesswork.guesses(reading, outcome))
    for guess, thorough in guesses[:_MOST_GUESSES]:
        if not thorough:
            glance = examiner.sit(exercise, guess, quick=True)
            if glance.stall:
                return None
            if not _shows_more(glance, outcome, guess):
                continue
        again = examiner.sit(exercise, guess)
        if again.stall:
            return None
        if _shows_more(again, outcome, guess):
            if guess.slips[-1].diagnosis is guesswork.LOOP_OFF_BY_ONE:
                # One miscount often shows in a loop and in a length, and is paid for once.
                again.mistakes = [one for one in again.mistakes if not _is_about_an_end(one)]
            if outcome.graded()[0][1].kind is None and not outcome.forfeited:
                _keep_known_name(again, outcome, guess.slips[-1])
            return guess, again
    return None


def _shows_more(new: Outcome, old: Outcome, guess: Reading) -> bool:
    """Whether the guess loses nothing, and gains a criterion or gives every mistake a name."""
    both = list(zip(old.sound, new.sound, strict=False))
    if new.forfeited or new.error or (not old.forfeited and (True, False) in both):
        return False
    if old.model_is_right and not old.forfeited:
        return sum(new.sound) > sum(old.sound)
    left = [one for one in new.mistakes if one not in guess.slips]
    now_named = bool(left) and all(one.is_explained for one in left)
    had_idea = any(one.kind == "idea" and one.is_explained for one in old.mistakes)
    gained = new.main_met > (0 if old.forfeited else old.main_met)
    return gained or (now_named and not had_idea)


def _is_about_an_end(mistake: Mistake) -> bool:
    return mistake.diagnosis is not None and mistake.diagnosis.name in _OF_AN_END


def _keep_known_name(new: Outcome, old: Outcome, slip: Mistake) -> None:
    """If the exercise has its own name for what the slip did, the class report goes on using it."""
    known = old.graded()[0][1].diagnosis if old.mistakes else None
    is_all = new.mistakes == [slip] and known and not (known.vague or known.name in _GENERAL_NAMES)
    if is_all and known and slip.diagnosis and known.kind != "nothing":
        slip.diagnosis = replace(slip.diagnosis, name=known.name)


def _mended_results(reading: Reading, outcome: Outcome) -> Iterator[tuple[Reading, bool]]:
    """Each reading, and whether it is worth a full sitting without a glance first."""
    result = outcome.first_result
    if outcome.exercise.reads_slips or result is None:
        return
    seen = f"One call returned {brief(result)}."
    for undone in slips.mends(result):
        after: Any = (*reading.after, *(partial(_mended, slip.mend) for slip in undone))
        found = (*reading.slips, *(Mistake(seen, slip.diagnosis) for slip in undone))
        yield replace(reading, after=after, slips=found), True


def _mended(mend: Callable[[Any], Any], result: Any, _: Sequence[Any]) -> Any:
    try:
        return mend(result)
    except (TypeError, ValueError, LookupError, AttributeError):  # this result has another form
        return result
