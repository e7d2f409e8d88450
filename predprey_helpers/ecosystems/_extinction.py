"""When a species counts as lost, and which losses end a run.

A species is lost when it falls to 0. One that starts at 0 is lost from the start only if nothing
can ever bring it in, so the recovered of an epidemic are not extinct before anyone has recovered.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._names import column_of
from ._arithmetic import evaluate
from ._network import System
from ._parsing import Formula, Operation, names_in


class Stops(NamedTuple):
    groups: NDArray[np.bool_]  # [group, species]: a run ends when all of a group are gone
    absent: NDArray[np.bool_]  # the species that start at 0 and can never appear

    @property
    def at_once(self) -> Any:
        """For each group, whether it is lost from the start."""
        return ~(self.groups & ~self.absent).any(axis=1)

    def met(self, before: NDArray, after: NDArray) -> Any:
        """For each row of states, whether this change loses a group."""
        return ((before @ self.groups.T > 0) & (after @ self.groups.T == 0)).any(axis=-1)


def stops_of(system: System, start: NDArray, names: bool | str | Iterable[str]) -> Stops:
    """True stands for each species, False for none, and "B1 + B2" for the two together."""
    species = system.network.species
    if isinstance(names, bool | np.bool_):
        names = species if names else ()
    listed = [names] if isinstance(names, str) else list(names)
    groups = np.zeros((len(listed), len(species)), bool)
    for group, total in zip(groups, listed, strict=True):
        if not isinstance(total, str):
            raise ValueError(
                f'Name a species, or a total such as "{" + ".join(species[:2])}", not {total!r}.'
            )
        group[[column_of(name.strip(), species) for name in total.split("+")]] = True
    return Stops(groups, _absent(system, tuple((start == 0).tolist())))


@lru_cache(maxsize=64)
def _absent(system: System, empty: tuple[bool, ...]) -> NDArray[np.bool_]:
    network = system.network
    absent = set(compress(network.species, empty))
    sources = [
        (name, rate)
        for event, rate in zip(network.events, network.formulas, strict=True)
        for name, change in event.changes.items()
        if change > 0
    ]
    sources += [pair for values in network.new_values for pair in values.items()]
    while absent:
        known = {"pi": math.pi} | system.parameters | dict.fromkeys(absent, 0.0)
        for name in set(network.species) - absent:
            known.pop(name, None)  # a species may be called pi
        arriving = {name for name, x in sources if name in absent and not _is_zero(x, known)}
        if not arriving:
            break
        absent -= arriving
    return np.array([name in absent for name in network.species])


def _is_zero(formula: Formula, known: dict[str, float]) -> bool:
    """Whether the formula is surely 0, whatever the names that are not known may be."""
    if known.keys() >= set(names_in(formula)):
        with np.errstate(all="ignore"):
            return bool(evaluate(formula, known) == 0)
    if not isinstance(formula, Operation):
        return False
    zeros = [_is_zero(operand, known) for operand in formula.operands]
    if formula.operator in ("*", "min"):
        return any(zeros)
    if formula.operator in ("+", "-", "max"):
        return all(zeros)
    return zeros[0] and formula.operator in ("/", "**", "negative", "abs", "sqrt", "tanh", "sin")
