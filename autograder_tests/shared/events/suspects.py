"""Names a mistake in events, if making it in the story's own events gives the student's rates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from predprey_helpers import Ecosystem

from ...core.mistakes import Diagnosis
from . import names
from .meaning import Change, Flow, Probes, Rates, change_in_words, change_of, close, numbers_in

_MOST_NUMBERS = 8


class Edit(NamedTuple):
    """A mistake, with what it adds to the total rate of each change that it touches."""

    diagnosis: Diagnosis
    adds: Mapping[Change, Rates]
    remark: str = ""


@dataclass(frozen=True)
class Comparison:
    """The story's model and the student's, each made once for every case of the probes."""

    probes: Probes
    story_models: Sequence[Ecosystem]
    story: Sequence[Flow]
    own_models: Sequence[Ecosystem]
    own: Sequence[Flow]

    def totals(self, change: Change) -> tuple[Rates, Rates]:
        """The student's total rate, and the story's."""
        return self.probes.total(self.own, change), self.probes.total(self.story, change)

    @cached_property
    def wanted(self) -> list[Change]:
        return list(dict.fromkeys(flow.change for flow in self.story))

    @cached_property
    def wrong(self) -> list[Change]:
        changes = dict.fromkeys(flow.change for flow in (*self.story, *self.own))
        return [change for change in changes if not close(*self.totals(change)).all()]

    def fits(self, edit: Edit) -> bool:
        """Only where all species live: dividing by a count says nothing where it is 0."""
        for change, added in edit.adds.items():
            found, expected = self.totals(change)
            alive = self.probes.all_alive
            same = close(found, expected + added, expected)[:, alive].all()
            if not same or close(found, expected)[:, alive].all():
                return False
        return True


def explain(
    pair: Comparison, known: Sequence[tuple[Diagnosis, Sequence[Flow]]]
) -> dict[Change, Edit]:
    """The mistake behind each wrong change, where only one name fits.

    The exercise's `known` mistakes come first, and then those that explain the most changes.
    """
    own_words = (edit for one, flows in known for edit in _differences(pair, one, flows))
    groups = (own_words, _values_given(pair), _of_changes(pair), _of_rates(pair))
    fitting = [[edit for edit in group if pair.fits(edit)] for group in groups]
    found = {}
    for change in pair.wrong:
        touching = [[edit for edit in group if change in edit.adds] for group in fitting]
        edits = next(filter(None, touching), [])
        edits = [edit for edit in edits if len(edit.adds) == max(len(one.adds) for one in edits)]
        if len({edit.diagnosis.name for edit in edits}) == 1:
            found[change] = edits[0]
    return found | _merged(pair)


def _differences(
    pair: Comparison, diagnosis: Diagnosis, flows: Sequence[Flow], remark: str = ""
) -> Iterator[Edit]:
    """A mistake may be made in one event and not in another, so each change is tried alone."""
    for change in pair.wanted:
        added = pair.probes.total(flows, change) - pair.totals(change)[1]
        yield Edit(diagnosis, {change: added}, remark)


def _values_given(pair: Comparison) -> Iterator[Edit]:
    """The events may be right, and the values that were handed to `Ecosystem` wrong."""
    cases, given = pair.probes.cases, [model.parameters for model in pair.own_models]
    held = {name: [one.get(name) for one in given] for name in cases[0] if name in given[0]}
    asked = {name: [case[name] for case in cases] for name in cases[0]}
    off = {name: values for name, values in held.items() if values != asked[name]}
    fixed = [name for name, values in off.items() if len(set(values)) == 1]
    crossed = [name for name, values in off.items() if values in asked.values()]
    for diagnosis, which in ((names.FIXED_PARAMETER, fixed), (names.CROSSED_PARAMETERS, crossed)):
        if which:
            models = [
                model.replace(**{name: one[name] for name in which})
                for model, one in zip(pair.story_models, given, strict=True)
            ]
            listed = ", ".join(f"{name}={given[0][name]:g}" for name in which)
            remark = f"Your ecosystem has `{listed}`."
            yield from _differences(pair, diagnosis, pair.probes.flows(models), remark)


def _of_changes(pair: Comparison) -> Iterator[Edit]:
    """The rates are the story's, but they belong to other changes."""
    for flow in pair.story:
        gone, remark = {flow.change: -flow.rates}, f'Look at the story\'s "{flow.name}".'
        for other in pair.wrong:
            if other != flow.change and not any(other == both for both, _ in _mergers(pair)):
                same_sizes = [(s, abs(n)) for s, n in other] == [
                    (s, abs(n)) for s, n in flow.change
                ]
                diagnosis = names.WRONG_SIGN if same_sizes else names.WRONG_CHANGE
                yield Edit(diagnosis, gone | {other: flow.rates}, remark)
        if len(flow.change) > 1:
            yield Edit(names.SPLIT, gone | {(part,): flow.rates for part in flow.change}, remark)
        opposite = change_of((species, -step) for species, step in flow.change)
        if opposite in pair.wanted:
            yield Edit(names.NETTED, gone | {opposite: -flow.rates})
    for change in pair.wanted:
        # Any other way to cancel gains against losses keeps their difference, and lowers both.
        opposite = change_of((species, -step) for species, step in change)
        found, expected = pair.totals(change)
        if opposite in pair.wanted and (found <= expected * (1 + 1e-7)).all():
            yield Edit(names.NETTED, {change: found - expected, opposite: found - expected})


def _of_rates(pair: Comparison) -> Iterator[Edit]:
    """One event makes the right change, at another rate."""
    probes = pair.probes
    for flow in pair.story:
        others = [
            (names.MISSING_EVENT, 0 * flow.rates, ""),
            (names.NEGATIVE_RATE.of_kind("idea"), -flow.rates, ""),
        ]
        for species, counts in probes.counts.items():
            if _is_factor(pair, flow, species):
                others.append((names.PER_ANIMAL, flow.rates / counts, _lacks(species)))
            others.append((names.EXTRA_COUNT, flow.rates * counts, f"It has an extra `{species}`."))
        for name in filter(lambda name: depends_on(probes, flow.rates, name), probes.cases[0]):
            others.append((names.MISSING_FACTOR, flow.rates / probes.value(name), _lacks(name)))
        for diagnosis, rates, remark in others:
            alone = diagnosis is names.MISSING_EVENT and not pair.totals(flow.change)[0].any()
            # To have no event at all shows nothing of the model.
            known = diagnosis.of_kind(None) if alone else diagnosis
            remark = f'Look at the story\'s "{flow.name}". {remark}'.strip()
            yield Edit(known, {flow.change: rates - flow.rates}, remark)
    for diagnosis, name, values, remark in _stand_ins(pair):
        models = zip(pair.story_models, values, strict=True)
        flows = probes.flows([model.replace(**{name: value}) for model, value in models])
        for flow, usual in zip(flows, pair.story, strict=True):
            yield Edit(diagnosis, {flow.change: flow.rates - usual.rates}, remark)


def _stand_ins(pair: Comparison) -> Iterator[tuple[Diagnosis, str, list[float], str]]:
    """What may stand in a parameter's place, with its value in each case."""
    cases, first = pair.probes.cases, pair.own_models[0]
    written = numbers_in(event.rate for event in first.events)
    numbers = sorted({*written, *first.parameters.values()} - {0, 1, *cases[0].values()})
    for name in cases[0]:
        yield names.MISSING_FACTOR, name, [1.0] * len(cases), _lacks(name)
        for number in numbers[:_MOST_NUMBERS]:
            remark = f"It has {number:g} for `{name}`."
            yield names.FIXED_PARAMETER, name, [number] * len(cases), remark
    for name, other in permutations(cases[0], 2):
        remark = f"It has `{other}` for `{name}`."
        yield names.WRONG_PARAMETER, name, [case[other] for case in cases], remark


def _mergers(pair: Comparison) -> Iterator[tuple[Change, tuple[Flow, Flow]]]:
    """The changes that two of the story's events, on different species, would make together."""
    for first, second in combinations(pair.story, 2):
        both = change_of(first.change, second.change)
        if len(both) == len(first.change) + len(second.change) and both not in pair.wanted:
            yield both, (first, second)


def _merged(pair: Comparison) -> dict[Change, Edit]:
    """The change alone shows this. It is a sign of the model only at a rate of the story."""
    found: dict[Change, Edit] = {}
    for both, flows in _mergers(pair):
        if both in pair.wrong:
            at_their_rate = any(close(pair.totals(both)[0], flow.rates).all() for flow in flows)
            diagnosis = names.MERGED if at_their_rate else names.MERGED.of_kind(None)
            if at_their_rate or both not in found:
                edit = Edit(diagnosis, {}, f"One of your events has {change_in_words(both)}.")
                found |= dict.fromkeys((both, *(flow.change for flow in flows)), edit)
    return {change: edit for change, edit in found.items() if change in pair.wrong}


def depends_on(probes: Probes, rates: Rates, parameter: str) -> bool:
    return not close(rates[1 + list(probes.cases[0]).index(parameter)], rates[0]).all()


def _is_factor(pair: Comparison, flow: Flow, species: str) -> bool:
    return not np.any(flow.rates[:, pair.probes.counts[species] == 0])


def _lacks(name: str) -> str:
    return f"Your rate lacks `{name}`."
