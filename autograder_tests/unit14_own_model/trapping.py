"""Adding a harvest to any candidate."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from predprey_helpers import Ecosystem, Event
from predprey_helpers.data import island_model
from predprey_helpers.data.islands import MECHANISMS

from ..core import draws
from ..core.exercise import Exercise
from ..core.mistakes import Diagnosis, Mistake, Unjudged, sole
from ..core.results import wrong_shape
from ..core.trial import Trial
from ..shared.events.judging import intervention_in
from ..shared.events.meaning import Change, Probes, Rates, change_in_words, close, draw_probes
from .candidates import RATES

FIXED_CATCH = Diagnosis(
    "fixed_catch",
    "The catch is the same however many foxes there are.",
    "The effort is the rate for one fox, but an event's rate is for the whole population.",
)
WRONG_SPECIES = Diagnosis(
    "wrong_species",
    "The trapping involves the bunnies.",
    "The trappers take foxes, and their catch depends only on the effort and on the foxes.",
)
FOXES_ADDED = Diagnosis(
    "wrong_sign", "Trapping adds foxes.", "Each time that it happens, there is one fox fewer."
)
TIED_TO_DEATHS = Diagnosis(
    "tied_to_natural_deaths",
    "The effort scales or replaces the foxes' natural death rate.",
    "Foxes go on dying as they did before, and the trapping comes on top of that.",
)
MODEL_LOST = Diagnosis(
    "model_not_kept",
    "Something other than the foxes' deaths differs from the model that was given.",
    "Build it from `model.events` and `model.parameters`, so that it works for every candidate.",
    kind=None,
)
FOXES_FIRST = Diagnosis(
    "species_reordered",
    "The foxes have become the first species, so a start of `[B, F]` would be read backwards.",
    "The species are in the order in which events first change them. Put the new event last.",
    kind="slip",
)

_FOX_LOST: Change = (("F", -1),)
_FOX_GAINED: Change = (("F", 1),)
_BUNNY_LOST: Change = (("B", -1),)


class _Cases(NamedTuple):
    probes: Probes
    calls: list[tuple[Ecosystem, float]]


class _Findings(NamedTuple):
    """What the answer has added to the total rate of each change that it has altered."""

    added: dict[Change, Rates]
    cause: Diagnosis | None
    probes: Probes
    intervention: Mistake | None


def _with_trapping(model: Ecosystem, effort: float) -> Ecosystem:
    trapping = Event("fox trapped", f"{float(effort)!r}*F", F=-1)
    return Ecosystem(*model.events, trapping, **model.parameters)


def _cases(trial: Trial) -> _Cases:
    probes, calls = draw_probes(trial.rng, RATES | {"effort": (0.1, 0.38)}, ["B", "F"]), []
    for case, model in zip(probes.cases, cycle(map(island_model, MECHANISMS))):
        values = {
            name: case.get(name) or draws.number(trial.rng, 1.1 * usual, 1.5 * usual)
            for name, usual in model.parameters.items()
        }
        calls.append((model.replace(**values), case["effort"]))
    return _Cases(probes, calls)


def _suspects(probes: Probes) -> Iterator[tuple[Diagnosis, Change, Rates]]:
    B, F = probes.counts["B"], probes.counts["F"]
    effort, gamma = probes.value("effort"), probes.value("gamma")
    yield FIXED_CATCH, _FOX_LOST, effort + 0 * F
    yield FIXED_CATCH, _FOX_LOST, effort * (F > 0)
    yield FOXES_ADDED, _FOX_GAINED, effort * F
    for change, rates in (_BUNNY_LOST, B), (_BUNNY_LOST, F), (_FOX_LOST, B), (_FOX_LOST, B * F):
        yield WRONG_SPECIES, change, effort * rates
    for rate in effort * gamma, (effort - 1) * gamma, effort - gamma:
        yield TIED_TO_DEATHS, _FOX_LOST, rate * F


def _findings(trial: Trial) -> _Findings:
    probes, calls = trial.shared(_cases)
    results = []
    for args in calls:
        if not isinstance(result := trial.call(*args), Ecosystem):
            raise wrong_shape(trial.describe(*args), result, "an `Ecosystem`")
        if result.species == ("F", "B"):
            trial.allow(Mistake("The species of the result are F and then B.", FOXES_FIRST))
        results.append(result)
    probes = probes.around_comparisons(results)
    before, after = probes.flows([model for model, _ in calls]), probes.flows(results)
    totals = {
        flow.change: (probes.total(after, flow.change), probes.total(before, flow.change))
        for flow in (*before, *after)
    }
    added = {
        change: new - old for change, (new, old) in totals.items() if not close(new, old).all()
    }
    cause = sole(
        diagnosis
        for diagnosis, change, rates in _suspects(probes)
        if list(added) == [change] and close(totals[change][0], totals[change][1] + rates).all()
    )
    return _Findings(added, cause, probes, intervention_in(results))


WITH_TRAPPING = Exercise(
    "with_trapping",
    ["model", "effort"],
    lambda trial: trial.shared(_cases).calls,
    stand_in=_with_trapping,
    made_of=["Event", "events", "parameters"],
    reads_slips=True,
)


@WITH_TRAPPING.criterion("Each fox is trapped at the given rate, on top of its other risks", 2)
def traps_foxes(trial: Trial) -> None:
    added, cause, probes, _ = trial.shared(_findings)
    wanted = probes.value("effort") * probes.counts["F"]
    found = added.get(_FOX_LOST, 0 * wanted)
    if (wrong := ~close(found, wanted)).any():
        case, state = np.argwhere(wrong)[0]
        raise Mistake(
            f"With an effort of {probes.cases[case]['effort']:g}, at {probes.in_words(state)}, the "
            f"rate at which foxes are lost changes by {found[case, state]:.6g}. It should rise by "
            f"{wanted[case, state]:.6g}.",
            cause,
        )


@WITH_TRAPPING.criterion("Everything else happens as it did before")
def keeps_the_rest(trial: Trial) -> None:
    added, cause, _, intervention = trial.shared(_findings)
    if intervention:
        raise intervention
    if not added:  # to hand the model back is no merit
        raise Unjudged
    if others := [change for change in added if change != _FOX_LOST]:
        seen = f"The total rate of the change {change_in_words(others[0])} has been altered."
        raise Mistake(seen, cause or MODEL_LOST)
