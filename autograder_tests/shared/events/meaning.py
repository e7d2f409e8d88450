"""What events mean: for each change that they can make, its total rate in many situations.

Two lists of events with the same totals give the same random runs, whatever their names, their
order or their algebra.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import Ecosystem

Change: TypeAlias = tuple[tuple[str, int], ...]
"""What one event adds to each species, in the order of their names."""
Rates: TypeAlias = NDArray[np.float64]
"""Indexed by ``[case, state]``. A case is one set of values for the parameters."""
Ranges: TypeAlias = Mapping[str, tuple[float, float]]

_FRESH_CASES, _STATES, _MOST_ANIMALS = 3, 60, 100_000
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_FAR = 1e9


class Flow(NamedTuple):
    """One event, worked out in every probe."""

    name: str
    change: Change
    rates: Rates


class Probes(NamedTuple):
    """Case 0 is the base, and case 1 + i differs from it in parameter i alone."""

    cases: list[dict[str, float]]
    counts: dict[str, NDArray[np.float64]]
    times: NDArray[np.float64]
    shows_time: bool = False

    def around_comparisons(self, models: Sequence[Ecosystem]) -> "Probes":
        """Add probes on each side of every number that a comparison might use, and far beyond.

        Random probes would miss a rate that is wrong only before t=0.1, or only after t=1000.
        """
        rates = [e.rate for model in models for e in model.events if {"<", ">"} & set(e.rate)]
        if not rates:
            return self
        given = [abs(value) for model in models for value in model.parameters.values()]
        levels = np.unique(np.minimum([0, _FAR, *given, *numbers_in(rates)], _FAR))
        times = np.concatenate([0.999999 * levels, levels, 1.000001 * levels])
        counts = np.unique(np.maximum(np.floor(levels)[:, None] + (-1, 0, 1), 0))
        # Each new probe is the first one, with either the time or one count changed.
        usual = np.array([self.times[0], *(column[0] for column in self.counts.values())])
        alone = np.eye(len(usual), dtype=bool)
        rows = [
            np.where(one, (counts if j else times)[:, None], usual) for j, one in enumerate(alone)
        ]
        new_times, *columns = np.vstack(rows).T
        extended = {
            name: np.append(old, new)
            for (name, old), new in zip(self.counts.items(), columns, strict=True)
        }
        return Probes(self.cases, extended, np.append(self.times, new_times), shows_time=True)

    def flows(
        self, models: Sequence[Ecosystem], renamed: Mapping[str, str] | None = None
    ) -> list[Flow]:
        """The events of one model for each case. `renamed` gives the story's name of a species."""
        names = renamed or {}
        found: dict[tuple[int, str, Change], Rates] = {}
        for case, model in enumerate(models):
            # A species that the story lacks needs counts too, and any will do.
            columns = [self.counts.get(names.get(s, s), np.ceil(self.times)) for s in model.species]
            rates = model.rates(np.column_stack(columns), self.times)
            for k, event in enumerate(model.events):
                change = change_of((names.get(s, s), n) for s, n in event.changes.items())
                blank = np.zeros((len(models), len(self.times)))
                found.setdefault((k, event.name, change), blank)[case] = rates[:, k]
        return [Flow(name, change, rates) for (_, name, change), rates in found.items()]

    def total(self, flows: Iterable[Flow], change: Change) -> Rates:
        none = np.zeros((len(self.cases), len(self.times)))
        return sum((flow.rates for flow in flows if flow.change == change), none)

    def value(self, parameter: str) -> NDArray[np.float64]:
        """A column, so that it multiplies `Rates`."""
        return np.array([[case[parameter]] for case in self.cases])

    @property
    def all_alive(self) -> NDArray[np.bool_]:
        return np.all([counts > 0 for counts in self.counts.values()], axis=0)

    def in_words(self, state: int) -> str:
        words = [f"{name}={counts[state]:.0f}" for name, counts in self.counts.items()]
        return ", ".join(words + [f"t={self.times[state]:.7g}"] * self.shows_time)


def draw_probes(rng: np.random.Generator, ranges: Ranges, species: Sequence[str]) -> Probes:
    """The states are whole numbers: first an ordinary one, then large and small, then with 0."""

    def value(name: str, usual: float | None = None) -> float:
        while True:
            drawn = float(f"{np.exp(rng.uniform(*np.log(ranges[name]))):.3g}")
            if drawn != usual:
                return drawn

    base, *fresh = ({name: value(name) for name in ranges} for _ in range(1 + _FRESH_CASES))
    cases = [base, *(base | {name: value(name, base[name])} for name in ranges), *fresh]
    ordinary = 10 * rng.choice(np.arange(2, 40), len(species), replace=False)
    spread = np.floor(_MOST_ANIMALS ** rng.random((_STATES, len(species))))
    alone = np.eye(len(species), dtype=bool)
    edges = [np.where(alone, few, ordinary) for few in (2, 1, 0)]
    states = np.vstack([ordinary, spread, *edges, 0 * ordinary]).astype(float)
    times = rng.uniform(0, 100, len(states)).round(2)
    return Probes(cases, dict(zip(species, states.T, strict=True)), times)


def numbers_in(rates: Iterable[str]) -> list[float]:
    return [float(text) for rate in rates for text in _NUMBER.findall(rate)]


def change_of(*parts: Iterable[tuple[str, int]]) -> Change:
    """The change that all of the parts make together."""
    total: dict[str, int] = {}
    for part in parts:
        for species, step in part:
            total[species] = total.get(species, 0) + step
    return tuple(sorted((species, step) for species, step in total.items() if step))


def change_in_words(change: Change) -> str:
    return "`" + ", ".join(f"{species}={step:+}" for species, step in change) + "`"


def close(found: Rates, expected: Rates, size: Rates | float = 0.0) -> NDArray[np.bool_]:
    """`size` is that of the terms, if `expected` is a difference that may have lost digits."""
    return np.abs(found - expected) <= 1e-7 * np.abs(expected) + 1e-12 * (1 + size)
