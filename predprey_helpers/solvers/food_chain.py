"""Plants, herbivores and carnivores on a wrapped grid, one to a cell."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, require_memory
from .._compile import compiled
from .._names import frame, pick
from .._progress import tracked
from ..models.food_chain import CARNIVORE, EMPTY, HERBIVORE, PLANT, FoodChainRules

_CELLS_A_SLICE = 2_000_000  # some hundredths of a second


@dataclass(frozen=True, eq=False)
class FoodChainRun:
    """A run of the food chain. Index 0 is the start, and index i the state after step i.

    Attributes
    ----------
    counts : ndarray
        A row for each step, with the number of plants, of herbivores and of carnivores.
    frames : ndarray or None
        A picture of the grid for each step, if asked for. A cell is 0 when empty, 1 with a plant,
        2 with a herbivore and 3 with a carnivore.
    """

    counts: NDArray[np.int64]
    frames: NDArray[np.uint8] | None
    species: ClassVar[tuple[str, ...]] = ("plants", "herbivores", "carnivores")

    def __getitem__(self, name: str) -> NDArray[np.int64]:
        return pick(self.counts, name, self.species)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each step."""
        return frame(self.counts, self.species, t=self.ts)

    @property
    def ts(self) -> NDArray[np.int64]:
        """The step numbers, from 0."""
        return np.arange(len(self.counts))

    @property
    def first_loss(self) -> int | None:
        """The first step with a kind missing, or None if all three lasted."""
        missing = np.flatnonzero(self.counts.min(axis=1) == 0)
        return int(missing[0]) if missing.size else None


def run_food_chain(
    rules: FoodChainRules | None = None,
    steps: int = 500,
    rng: Seed = None,
    *,
    keep_frames: bool = True,
) -> FoodChainRun:
    """Run the food chain for `steps` steps. The loss of a kind does not end the run.

    A cell has eight neighbours. In a step:

    1. An empty cell with k plants for neighbours sprouts with chance ``1 - (1 - growth)**k``.
       All cells do this at once.
    2. Each herbivore takes a turn, in a random order, and then each carnivore.

    In its turn an animal steps to a random neighbour that holds its food, and eats. Failing that
    it steps to a random neighbour of any lower level (a carnivore tramples a plant), and failing
    that it stays. It gains the energy of its meal and burns 1. At 0 or less it dies. Above its
    threshold, if it has moved, it leaves a young one with half of its energy on the old cell.
    The young have their first turn in the next step.

    Parameters
    ----------
    rules : FoodChainRules, optional
        The settings. The default is ``FoodChainRules()``.
    steps : int
        The number of steps.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    keep_frames : bool
        Whether to keep a picture of each step, which `animation.animate` needs.
    """
    rules = FoodChainRules() if rules is None else rules
    if not isinstance(rules, FoodChainRules):
        raise TypeError(f"rules must be a FoodChainRules, not {rules!r}")
    steps, size = count("steps", steps), rules.size
    require_memory(
        100.0 * size**2 + (steps + 1) * (24.0 + size**2 * bool(keep_frames)),
        f"{steps:,} steps on a {size} x {size} grid",
        "Lower one of these, or pass keep_frames=False.",
    )
    rng = generator(rng)

    gains = np.array([0, 0, rules.herbivore_gain, rules.carnivore_gain])
    thresholds = np.array([0, 0, rules.herbivore_threshold, rules.carnivore_threshold])
    chances = 1 - (1 - rules.growth) ** np.arange(9)
    cells, around = _scatter(rules, rng), _neighbours(size)
    energy = thresholds[cells] * rng.random(len(cells))
    counts = np.empty((steps + 1, 3), np.int64)
    frames = np.empty((steps + 1 if keep_frames else 0, size * size), np.uint8)
    counts[0], frames[:1] = np.bincount(cells, minlength=4)[1:], cells
    length = max(1, _CELLS_A_SLICE // size**2)
    for first in tracked(range(1, steps + 1, length), "steps"):
        rows = slice(first, first + length)
        _advance(cells, energy, around, chances, gains, thresholds, counts[rows], frames[rows], rng)
    return FoodChainRun(counts, frames.reshape(-1, size, size) if keep_frames else None)


def _scatter(rules: FoodChainRules, rng: np.random.Generator) -> NDArray[np.uint8]:
    total = rules.size**2
    shares = [rules.plant_share, rules.herbivore_share, rules.carnivore_share]
    # Rounding the running totals, and not each share, cannot overfill the grid.
    plants, herbivores, carnivores = np.diff(np.rint(np.cumsum([0, *shares]) * total).astype(int))
    numbers = [total - plants - herbivores - carnivores, plants, herbivores, carnivores]
    return rng.permutation(np.repeat(np.arange(4, dtype=np.uint8), numbers))


def _neighbours(size: int) -> NDArray[np.uint32]:
    """Row i lists the eight cells around cell i, where a cell's number is row * size + col."""
    numbers = np.arange(size * size, dtype=np.uint32).reshape(size, size)
    shifts = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]
    return np.column_stack([np.roll(numbers, shift, (0, 1)).ravel() for shift in shifts])


@compiled
def _advance(
    cells: NDArray,
    energy: NDArray,
    around: NDArray,
    chances: NDArray,
    gains: NDArray,
    thresholds: NDArray,
    counts: NDArray,
    frames: NDArray,
    rng: np.random.Generator,
) -> None:
    """Take a step for each row of `counts`."""
    for step in range(len(counts)):
        _spread(cells, around, chances, rng)
        for level in (HERBIVORE, CARNIVORE):
            _take_turns(cells, energy, around, level, gains[level], thresholds[level], rng)
        for level in (PLANT, HERBIVORE, CARNIVORE):
            counts[step, level - 1] = np.sum(cells == level)
        if len(frames):
            frames[step] = cells


@compiled
def _spread(cells: NDArray, around: NDArray, chances: NDArray, rng: np.random.Generator) -> None:
    was_plant = cells == PLANT
    for cell in _holding(cells, EMPTY):
        plants = 0
        for side in range(8):
            plants += was_plant[around[cell, side]]
        cells[cell] = PLANT if rng.random() < chances[plants] else EMPTY


@compiled
def _take_turns(
    cells: NDArray,
    energy: NDArray,
    around: NDArray,
    level: int,
    gain: float,
    threshold: float,
    rng: np.random.Generator,
) -> None:
    # Nobody steps onto its own level, so an animal is still on its cell when its turn comes.
    waiting = _holding(cells, level)
    meals, lower = np.empty(8, np.uint32), np.empty(8, np.uint32)
    for left in range(len(waiting), 0, -1):
        pick = int(left * rng.random())
        here, waiting[pick] = waiting[pick], waiting[left - 1]
        n_meals = n_lower = 0
        for side in range(8):
            meals[n_meals] = lower[n_lower] = cell = around[here, side]
            n_meals += cells[cell] == level - 1
            n_lower += cells[cell] < level
        there, store = here, energy[here] - 1
        if n_meals:
            there, store = meals[int(n_meals * rng.random())], store + gain
        elif n_lower:
            there = lower[int(n_lower * rng.random())]
        if store > threshold and there != here:
            energy[here] = store = store / 2
        else:
            cells[here] = EMPTY
        cells[there], energy[there] = (level if store > 0 else EMPTY), store


@compiled
def _holding(cells: NDArray, level: int) -> NDArray:
    """``np.flatnonzero(cells == level)``, without a branch that a mottled grid would defeat."""
    found, n = np.empty(len(cells), np.uint32), 0
    for cell in range(len(cells)):
        found[n] = cell
        n += cells[cell] == level
    return found[:n]
