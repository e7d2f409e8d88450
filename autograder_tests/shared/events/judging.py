"""The check of a function that turns a story into an `Ecosystem`."""

import inspect
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from predprey_helpers import Ecosystem, Event, Intervention

from ...core.exercise import Exercise
from ...core.mistakes import Diagnosis, Mistake, Unjudged
from ...core.results import wrong_shape
from ...core.trial import Trial
from . import names
from .meaning import Change, Flow, Probes, Ranges, change_in_words, change_of, close, draw_probes
from .suspects import Comparison, Edit, depends_on, explain

_MOST_STRANGERS = 6  # species with names of the student's own, which are tried in every order


def story(
    name: str,
    events: Sequence[Event],
    ranges: Ranges,
    *,
    suspects: Sequence[tuple[Diagnosis, Mapping[str, str]]] = (),
    also_right: Sequence[Mapping[str, str]] = (),
) -> Exercise:
    """Make the check of a function that takes the values of parameters and returns an `Ecosystem`.

    An answer is right if each change has the same total rate as in `events`, in every state of
    whole numbers and for all values. Nothing is simulated or compiled. There is a criterion for
    each distinct change, and one that nothing else happens.

    Parameters
    ----------
    name : str
        The function's name.
    events : sequence of Event
        A right answer. Students see the names of these events, which must differ.
    ranges : dict
        For each argument of the function in turn, the least and the most to draw, both above 0.
        These are the parameters of `events`.
    suspects : sequence of (Diagnosis, dict)
        The exercise's own mistakes, each as the rates that it gives to some events, by name.
        General mistakes, such as a sign, a missing event or a rate per animal, need no suspect.
    also_right : sequence of dict
        Other readings of the story, which pass too, in the same form.
    """
    if not all(isinstance(one, Event) for one in events):
        raise TypeError("A story is made only of Events. It cannot judge an Intervention.")
    told = _Story(events, ranges, suspects, also_right)
    exercise = Exercise(
        name,
        list(ranges),
        lambda trial: [tuple(case.values()) for case in trial.shared(told.probes).cases],
        stand_in=told.stand_in,
        reads_slips=True,
    )
    grouped: dict[Change, list[str]] = {}
    for event in events:
        grouped.setdefault(change_of(event.changes.items()), []).append(f'"{event.name}"')
    for change, labels in grouped.items():
        text = f"The change and the rate are right for {' and '.join(labels)}"
        exercise.criterion(text, len(labels))(partial(told.test_change, change))
    exercise.criterion("Nothing else happens")(told.test_nothing_else)
    return exercise


class _Verdict(NamedTuple):
    mistakes: dict[Change, Mistake]
    wanted: list[Change]
    intervention: Mistake | None


@dataclass(frozen=True, eq=False)
class _Story:
    events: Sequence[Event]
    ranges: Ranges
    suspects: Sequence[tuple[Diagnosis, Mapping[str, str]]]
    also_right: Sequence[Mapping[str, str]]

    def stand_in(self, *args: float, **named: float) -> Ecosystem:
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        signature = inspect.Signature([inspect.Parameter(name, kind) for name in self.ranges])
        return Ecosystem(*self.events, **signature.bind(*args, **named).arguments)

    def probes(self, trial: Trial) -> Probes:
        species = dict.fromkeys(name for event in self.events for name in event.changes)
        return draw_probes(trial.rng, self.ranges, list(species))

    def test_change(self, change: Change, trial: Trial) -> None:
        if mistake := trial.shared(self._verdict).mistakes.get(change):
            trial.fault(mistake)

    def test_nothing_else(self, trial: Trial) -> None:
        mistakes, wanted, intervention = trial.shared(self._verdict)
        extra = [mistake for change, mistake in mistakes.items() if change not in wanted]
        extra += [intervention] if intervention else []
        for mistake in extra:
            trial.fault(mistake)
        # To have no other changes is no merit in an answer that has nothing of the story.
        if not extra and all(one in mistakes and not mistakes[one].kind for one in wanted):
            raise Unjudged

    def _models(self, probes: Probes, rates: Mapping[str, str]) -> list[Ecosystem]:
        events = [Event(e.name, rates.get(e.name, e.rate), **e.changes) for e in self.events]
        return [_ecosystem(events, case) for case in probes.cases]

    def _verdict(self, trial: Trial) -> _Verdict:
        probes = trial.shared(self.probes)
        try:
            own = [_answer(trial, case) for case in probes.cases]
        except Mistake as mistake:  # with no ecosystem, a cross would blame the first event
            raise Unjudged(mistake) from None
        probes = probes.around_comparisons(own)
        readings = [self._models(probes, rates) for rates in ({}, *self.also_right)]
        with np.errstate(all="ignore"):
            pairs = [
                (Comparison(probes, models, probes.flows(models), own, probes.flows(own, how)), how)
                for how in _namings(own[0].species, list(probes.counts))
                for models in readings
            ]
            pair, renamed = min(pairs, key=lambda one: len(one[0].wrong))
            edits = {}
            if pair.wrong and trial.naming:
                known = [(one, probes.flows(self._models(probes, r))) for one, r in self.suspects]
                edits = explain(pair, known)
            mistakes = dict(_negative_rates(trial, pair))
            mistakes |= {one: _mistake(trial, pair, one, edits.get(one)) for one in pair.wrong}
        if renamed:
            listed = " and ".join(f"`{mine}` as `{theirs}`" for mine, theirs in renamed.items())
            trial.note(f"The check read your {listed}. The lesson's cells need the story's names.")
        return _Verdict(mistakes, pair.wanted, intervention_in(own))


def intervention_in(models: Sequence[Ecosystem]) -> Mistake | None:
    """The rates do not show an intervention, so a check that compares them must ask for it."""
    for one in (one for model in models for one in model.interventions):
        seen = f'"{one.name}" sets `{", ".join(one.values)}` at a fixed time.'
        return Mistake(seen, names.EXTRA_INTERVENTION)
    return None


def _ecosystem(events: Sequence[Event | Intervention], values: Mapping[str, float]) -> Ecosystem:
    with warnings.catch_warnings(action="ignore"):  # a wrong model may leave a parameter unused
        return Ecosystem(*events, **values)


def _answer(trial: Trial, case: Mapping[str, float]) -> Ecosystem:
    result: Any = trial.call(*case.values())
    if isinstance(result, Ecosystem):
        return result
    call = trial.describe(*case.values())
    if isinstance(result, list | tuple) and all(
        isinstance(one, Event | Intervention) for one in result
    ):
        try:
            model = _ecosystem(result, case)
        except ValueError:
            raise wrong_shape(call, result, "an `Ecosystem`") from None
        trial.allow(Mistake(f"{call} returned a {type(result).__name__}.", names.BARE_EVENTS))
        return model
    raise wrong_shape(call, result, "an `Ecosystem`")


def _namings(own: Sequence[str], wanted: Sequence[str]) -> Iterator[dict[str, str]]:
    """Each way to read the student's other names as the species that they do not name."""
    strangers = [name for name in own if name not in wanted][:_MOST_STRANGERS]
    free = [name for name in wanted if name not in own]
    if len(strangers) > len(free):
        for chosen in permutations(strangers, len(free)):
            yield dict(zip(chosen, free, strict=True))
    else:
        for chosen in permutations(free, len(strangers)):
            yield dict(zip(strangers, chosen, strict=True))


def _where(trial: Trial, probes: Probes, wrong: np.ndarray) -> tuple[str, tuple[int, int]]:
    """The first probe that is wrong, in words and as an index."""
    case, state = np.argwhere(wrong)[0].tolist()
    call = trial.describe(*probes.cases[case].values())
    return f"In {call}, at {probes.in_words(state)},", (case, state)


def _negative_rates(trial: Trial, pair: Comparison) -> Iterator[tuple[Change, Mistake]]:
    """A random run stops at a negative rate, even if another event makes up the total."""
    for flow in pair.own:
        if (flow.rates < 0).any():
            place, at = _where(trial, pair.probes, flow.rates < 0)
            seen = f'{place} "{flow.name}" has the rate {flow.rates[at]:.6g}.'
            yield flow.change, Mistake(seen, names.NEGATIVE_RATE)


def _mistake(trial: Trial, pair: Comparison, change: Change, edit: Edit | None) -> Mistake:
    found, expected = pair.totals(change)
    place, at = _where(trial, pair.probes, ~close(found, expected))
    making = [flow for flow in pair.own if flow.change == change]
    labels, words = " and ".join(f'"{flow.name}"' for flow in making[:4]), change_in_words(change)
    if not making:
        seen = f"None of your events makes the change {words}."
    elif change not in pair.wanted:
        seen = f"The change {words} is made by {labels}, but by nothing in the story."
    else:
        seen = (
            f"{place} the change {words} is made by {labels} at a total rate of {found[at]:.7g}. "
            f"It should be {expected[at]:.7g}."
        )
    diagnosis, remark = (edit.diagnosis, edit.remark) if edit else _symptom(pair, change, making)
    return Mistake(f"{seen} {remark}".strip(), diagnosis)


def _symptom(
    pair: Comparison, change: Change, making: Sequence[Flow]
) -> tuple[Diagnosis | None, str]:
    """What can be said for certain of a wrong rate that no suspect gives."""
    probes, (found, expected) = pair.probes, pair.totals(change)
    if change not in pair.wanted:
        return names.EXTRA_EVENT, ""
    if not np.isfinite(found).all():
        return None, ""
    emptied = np.any([probes.counts[species] < -step for species, step in change], axis=0)
    if (close(found, expected) | (emptied & (found > 0))).all():
        return names.BELOW_ZERO, ""
    if any((flow.rates < 0).any() for flow in making):
        return names.NEGATIVE_RATE, ""
    for name in probes.cases[0]:
        if depends_on(probes, expected, name) and not depends_on(probes, found, name):
            return names.PARAMETER_IGNORED, f"It stays the same when `{name}` changes."
    return None, ""
