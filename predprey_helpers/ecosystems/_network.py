"""The checked form of an ecosystem, which every solver reads."""

import difflib
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments import finite, floats, non_negative
from .._names import in_order, labels_of
from ..solvers._lanes import MOST_DRIVERS
from ..solvers._point import MOST_CONSTANTS, MOST_EVENTS, MOST_SPECIES
from ._arithmetic import evaluate, for_computing
from ._breaks import changes_of, signs_of
from ._parsing import COMPARISONS, FUNCTIONS, Formula, Operation, leaves, names_in, parse, parts
from .events import Event
from .interventions import Intervention
from .results import EventError


class Network:
    """The events, the interventions and the names of the parameters, with no values."""

    def __init__(
        self,
        events: tuple[Event, ...],
        parameters: tuple[str, ...],
        interventions: tuple[Intervention, ...] = (),
    ) -> None:
        self.events, self.parameters, self.interventions = events, parameters, interventions
        self.formulas = tuple(parse(event.rate) for event in events)
        self.computed = tuple(map(for_computing, self.formulas))
        self.new_values = [{s: parse(x) for s, x in one.values.items()} for one in interventions]
        self.times = [[parse(t) if isinstance(t, str) else t for t in x.at] for x in interventions]
        changed = [event.changes.keys() for event in events] + [x.keys() for x in self.new_values]
        self.species = tuple(dict.fromkeys(name for names in changed for name in names))
        self.changes = np.array(  # [event, species]
            [[event.changes.get(name, 0) for name in self.species] for event in events], float
        )
        self.falling = np.flatnonzero(self.changes.min(axis=0) < 0).tolist()
        found = [leaf for formula in self.formulas for leaf in leaves(formula)]
        self.numbers = tuple(dict.fromkeys(leaf for leaf in found if isinstance(leaf, float)))
        used = {name for _, _, formula in self._written() for name in names_in(formula)}
        self.unused = [name for name in parameters if name not in used]
        has_clock = "t" not in (*self.species, *parameters)
        timed = {k: x for k, x in enumerate(self.computed) if has_clock and "t" in names_in(x)}
        self.timed = [events[k] for k in timed]
        self.drivers = list(
            dict.fromkeys(x for rate in timed.values() for x in self._drivers(rate))
        )
        signs = {sign for rate in timed.values() for sign in signs_of(rate, self.species)}
        self.signs = sorted(signs, key=lambda sign: sign.kind != "wave")  # which may refuse a run
        self.thresholds = {  # the comparisons in which a count takes part
            part
            for formula in self.computed
            for part in parts(formula)
            if isinstance(part, Operation) and part.operator in COMPARISONS and self._counts(part)
        }
        self._check_size()
        self._check_names()

    def __reduce__(self) -> tuple[Any, ...]:
        return network_of, (self.events, self.parameters, self.interventions)

    @property
    def has_thresholds(self) -> bool:
        return bool(self.thresholds)

    @property
    def unsteady(self) -> str | None:
        """If the rules change with time, a sentence that says how."""
        if self.timed:
            return (
                f'The rate of "{self.timed[0].name}", {self.timed[0].rate}, depends on the time t.'
            )
        if self.interventions:
            return f'The intervention "{self.interventions[0].name}" depends on the time.'
        return None

    def _counts(self, formula: Formula) -> bool:
        return not set(names_in(formula)).isdisjoint(self.species)

    def _drivers(self, formula: Formula) -> Iterator[Formula]:
        """The largest parts of a formula that depend on the time but not on the counts."""
        if not self._counts(formula):
            yield from [formula] * ("t" in names_in(formula))
        elif isinstance(formula, Operation):
            for operand in formula.operands:
                yield from self._drivers(operand)

    def _written(self) -> Iterator[tuple[str, str | float, Formula]]:
        """Every formula, after the words for it and its text."""
        for event, formula in zip(self.events, self.formulas, strict=True):
            yield f'The rate of "{event.name}"', event.rate, formula
        for one, values, times in zip(self.interventions, self.new_values, self.times, strict=True):
            for name, formula in values.items():
                yield f'The new {name} of "{one.name}"', one.values[name], formula
            for text, formula in zip(one.at, times, strict=True):
                yield f'The time of "{one.name}"', text, formula

    def _check_size(self) -> None:
        for found, most, what in (
            (len(self.species), MOST_SPECIES, "species"),
            (len(self.events), MOST_EVENTS, "events"),
            (len(self.parameters + self.numbers), MOST_CONSTANTS, "parameters and numbers"),
            (len(self.drivers), MOST_DRIVERS, "different formulas of the time in its rates"),
        ):
            if found > most:
                raise ValueError(f"An ecosystem can hold {most} {what}, and this has {found}.")

    def _check_names(self) -> None:
        for event in self.events:
            if both := [name for name in event.changes if name in self.parameters]:
                raise ValueError(
                    f'{both[0]} is given as a parameter, but it is a species: "{event.name}" '
                    "changes it. The numbers of animals are given when a run starts."
                )
        for one, times in zip(self.interventions, self.times, strict=True):
            if both := [name for name in one.values if name in self.parameters]:
                raise ValueError(
                    f'"{one.name}" sets {both[0]}, but that is a parameter, and an intervention '
                    "changes only species. To change a rate from some time on, put a comparison "
                    f"in it, as in {both[0]}*(t >= 10)."
                )
            moving = {*self.species, "t"} - set(self.parameters)
            if wrong := [name for time in times for name in names_in(time) if name in moving]:
                raise ValueError(
                    f'The time of "{one.name}" uses {wrong[0]}, but it can use only parameters.'
                )
        known = [*self.species, *self.parameters, "t", "pi"]
        for subject, text, formula in self._written():
            if unknown := [name for name in names_in(formula) if name not in known]:
                raise ValueError(
                    f"{subject}, {text}, uses the unknown name {unknown[0]}. "
                    f"{self._advice(unknown[0])}"
                )

    def _advice(self, name: str) -> str:
        own = [*self.species, *self.parameters]
        if name in FUNCTIONS:
            return f"The function needs brackets, as in {name}(...)."
        if factors := _as_product(name, own):
            return f"If you meant {'*'.join(factors)}, a * is missing."
        return (
            f"{suggestion(name, own)}A species is a name that some event changes (here "
            f"{', '.join(self.species)}), and a parameter needs a value, as in {name}=1."
        )


@lru_cache(maxsize=256)
def network_of(
    events: tuple[Event, ...],
    parameters: tuple[str, ...],
    interventions: tuple[Intervention, ...] = (),
) -> Network:
    return Network(events, parameters, interventions)


class System(NamedTuple):
    """A network with a value for each of its parameters."""

    network: Network
    values: tuple[float, ...]

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(self.network.parameters, self.values, strict=True))

    @property
    def constants(self) -> tuple[float, ...]:
        """What compiled code reads in place of the parameters and the plain numbers."""
        return self.values + self.network.numbers

    def rates(self, states: Any, t: Any = 0.0) -> NDArray[np.float64]:
        network = self.network
        if labels_of(states) is not None:
            states = np.stack(np.broadcast_arrays(*in_order("states", states, network.species)), -1)
        given = np.atleast_1d(floats("states", states))
        self._require_species("a state", given.shape[-1])
        values = self._names(given, floats("t", t))
        rates = np.empty((*given.shape[:-1], len(network.events)))
        with np.errstate(all="ignore"):  # the solvers report a rate that is not finite
            for k, formula in enumerate(network.computed):
                rates[..., k] = evaluate(formula, values)
        return rates

    def state(
        self, start: Any, check: Callable[[str, Any], Any] = non_negative, what: str = "start"
    ) -> NDArray[np.float64]:
        """Check a number for each species, given in their order or by name."""
        species = self.network.species
        values = np.atleast_1d(floats(what, in_order(what, start, species)))
        if values.ndim != 1:
            raise ValueError(f"{what} must be one number for each species, not {start!r:.80}")
        self._require_species(what, len(values))
        for name, value in zip(species, values.tolist(), strict=True):
            check(f"{name} in {what}", value)
        return values

    def breaks(self, T: float) -> NDArray[np.float64]:
        """The times between 0 and T at which a step must end. `_breaks` says what holds between."""
        if not self.network.unsteady:
            return np.empty(0)
        values = {"pi": math.pi} | self.parameters
        found = [changes_of(sign, values, float(T)) for sign in self.network.signs]
        times = np.unique(np.concatenate([self.intervention_times(T), *found]))
        return times[(times > 0) & (times < T)]

    def schedule(self, T: float) -> list[tuple[float, int]]:
        """The time and the number of each intervention up to T, in the order they are made."""
        schedule = _schedule(self)
        return schedule[: bisect_right(schedule, (T, math.inf))]

    def intervention_times(self, T: float) -> list[float]:
        return list(dict.fromkeys(t for t, _ in self.schedule(T)))

    def intervene(
        self, states: NDArray, t: float, rounded: Callable[[NDArray], NDArray] = np.asarray
    ) -> NDArray:
        """The states after all the interventions at the time t."""
        schedule = self.schedule(t)
        for _, which in schedule[bisect_left(schedule, (t, 0)) :]:
            states = rounded(self.apply(which, states, t))
        return states

    def apply(self, which: int, states: NDArray, t: float) -> NDArray:
        """The states after one intervention."""
        network, after = self.network, np.array(states, float)
        for name, formula in network.new_values[which].items():
            new = after[..., network.species.index(name)]
            with np.errstate(all="ignore"):
                new[...] = evaluate(for_computing(formula), self._names(states, t))
            if (wrong := ~((new >= 0) & (new < math.inf))).any():
                one = network.interventions[which]
                raise EventError(
                    f'"{one.name}" would make {name} {new[wrong][0]:.7g} at t={t:g}, where '
                    f"{self.in_words(states[wrong][0])}. A count must be finite and at least 0. To "
                    f"take no more than there are, write max({one.values[name]}, 0)."
                )
        return after

    def _names(self, states: NDArray, t: Any) -> dict[str, Any]:
        counts = dict(zip(self.network.species, np.moveaxis(states, -1, 0), strict=True))
        return {"t": t, "pi": math.pi} | self.parameters | counts

    def in_words(self, state: Iterable[float]) -> str:
        pairs = zip(self.network.species, state, strict=True)
        return ", ".join(f"{name}={value:.7g}" for name, value in pairs)

    def require_steady(self, what: str) -> None:
        if unsteady := self.network.unsteady:
            raise ValueError(
                f"{unsteady} But {what} needs rules that never change. Use solve, simulate, run or "
                "langevin, which follow the time."
            )

    def _require_species(self, what: str, found: int) -> None:
        species = self.network.species
        if found != len(species):
            raise ValueError(
                f"This ecosystem has {len(species)} species ({', '.join(species)}), but {what} "
                f"has {found}"
            )


def checked_values(parameters: Mapping[str, Any]) -> tuple[float, ...]:
    return tuple(finite(f"The parameter {name}", value) for name, value in parameters.items())


@lru_cache(maxsize=64)
def _schedule(system: System) -> list[tuple[float, int]]:
    network, values, schedule = system.network, {"pi": math.pi} | system.parameters, []
    for which, (one, times) in enumerate(zip(network.interventions, network.times, strict=True)):
        with np.errstate(all="ignore"):
            found = [float(evaluate(time, values)) for time in times]
        if wrong := [t for t in found if not t >= 0]:
            raise EventError(f'The time of "{one.name}" must be at least 0, not {wrong[0]:g}.')
        schedule += [(t, which) for t in found if t < math.inf]
    return sorted(schedule)


def suggestion(name: str, known: Sequence[str]) -> str:
    close = [other for other in known if other.lower() == name.lower()]
    close += difflib.get_close_matches(name, known, n=1, cutoff=0.7)
    return f"Did you mean {close[0]}? " if close else ""


def _as_product(word: str, names: Sequence[str]) -> list[str] | None:
    splits: dict[int, list[str]] = {0: []}
    for place in range(len(word)):
        for name in names:
            if place in splits and word.startswith(name, place):
                splits.setdefault(place + len(name), [*splits[place], name])
    return splits.get(len(word))
