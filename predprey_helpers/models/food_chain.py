"""What a cell of the food chain's grid can hold, and the settings of its rules."""

from dataclasses import dataclass
from typing import Any, Self

from .._arguments import count, non_negative, positive, probability

EMPTY, PLANT, HERBIVORE, CARNIVORE = range(4)
"""Levels of the chain. An animal eats the level just below its own."""


@dataclass(frozen=True, kw_only=True)
class FoodChainRules:
    """Settings of the food chain. Under the defaults all three kinds last for thousands of steps.

    Energy is counted in steps of life: an animal burns 1 in each.

    Parameters
    ----------
    size : int
        Cells along each side, at least 3. The edges wrap round.
    growth : float
        The chance that a plant seeds one given empty neighbour in one step.
    herbivore_gain, carnivore_gain : float
        The energy in one meal.
    herbivore_threshold, carnivore_threshold : float
        The energy above which an animal breeds. Each of the first animals starts with a random
        share of it, so that they do not all breed and starve in step.
    plant_share, herbivore_share, carnivore_share : float
        The share of the cells that each kind holds at the start. Together they are at most 1.
    """

    size: int = 100
    growth: float = 0.1
    herbivore_gain: float = 2.0
    carnivore_gain: float = 5.0
    herbivore_threshold: float = 10.0
    carnivore_threshold: float = 40.0
    plant_share: float = 0.4
    herbivore_share: float = 0.03
    carnivore_share: float = 0.02

    def __post_init__(self) -> None:
        shares = ("plant_share", "herbivore_share", "carnivore_share")
        # On a smaller grid, one cell would be a neighbour from two sides.
        object.__setattr__(self, "size", count("size", self.size, least=3))
        for check, names in (
            (probability, ("growth", *shares)),
            (non_negative, ("herbivore_gain", "carnivore_gain")),
            (positive, ("herbivore_threshold", "carnivore_threshold")),
        ):
            for name in names:
                object.__setattr__(self, name, check(name, getattr(self, name)))
        if (total := sum(getattr(self, name) for name in shares)) > 1 + 1e-12:
            raise ValueError(f"A cell holds one thing, but the three shares add up to {total:g}")

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some settings changed, as in ``rules.replace(size=40)``."""
        return type(self)(**(vars(self) | changes))
