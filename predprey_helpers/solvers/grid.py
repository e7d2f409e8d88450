"""Bunnies and foxes on a wrapped grid. A species is an array of cell numbers, row * size + col."""

import warnings

import numpy as np
from numba import njit
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, require_memory
from ..models.animals import Fox, GridRules
from .results import CapWarning, Ending, GridRun

_NEWBORN_FULLNESS = float(Fox.full)


def run_grid(
    rules: GridRules | None = None,
    steps: int = 500,
    rng: Seed = None,
    *,
    keep_frames: bool = True,
    max_animals: int = 200_000,
) -> GridRun:
    """Run the grid world until `steps` are done or a species dies out.

    In a step both species move, the foxes eat, the foxes starve or breed, and the bunnies breed.

    Parameters
    ----------
    rules : GridRules, optional
        The settings. The default is ``GridRules()``.
    steps : int
        The most steps to take.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    keep_frames : bool
        Whether to keep a picture of each step, which `animation.animate` needs.
    max_animals : int
        The cap on both species together. Nothing else limits bunnies that escape the foxes.

    Warns
    -----
    CapWarning
        If the run was stopped at `max_animals`.
    """
    rules = GridRules() if rules is None else rules
    if not isinstance(rules, GridRules):
        raise TypeError(f"rules must be a GridRules, not {rules!r}")
    steps, max_animals = count("steps", steps), count("max_animals", max_animals, least=1)
    size, cells = rules.size, rules.size**2
    require_memory(
        32.0 * cells + 80.0 * max_animals + (steps + 1) * (80.0 + 2 * cells * keep_frames),
        f"{steps:,} steps on a {size} x {size} grid with up to {max_animals:,} animals",
        "Lower one of these, or pass keep_frames=False.",
    )
    rng = generator(rng)

    bunnies = rng.choice(cells, round(rules.bunny_share * cells), replace=False)
    foxes = rng.choice(cells, round(rules.fox_share * cells), replace=False)
    full = np.full(len(foxes), _NEWBORN_FULLNESS)
    B, F, frames = [], [], []
    while True:
        B.append(len(bunnies))
        F.append(len(foxes))
        if keep_frames:
            frames.append(_picture(bunnies, foxes, size))
        ending = _ending(B[-1], F[-1], len(B) > steps, max_animals)
        if ending:
            break
        _move(bunnies, size, rng)
        _move(foxes, size, rng)
        bunnies = _eat(bunnies, foxes, full, cells)
        foxes, full = _starve_and_breed(foxes, full, rules)
        bunnies = np.concatenate([bunnies, bunnies[rng.random(len(bunnies)) < rules.alpha]])
    if ending == "cap":
        warnings.warn(
            f"The run was stopped after step {len(B) - 1}, past the cap of {max_animals:,} "
            "animals. Raise max_animals to go further.",
            CapWarning,
            stacklevel=2,
        )
    return GridRun(np.array(B), np.array(F), np.array(frames) if keep_frames else None, ending)


def _ending(bunnies: int, foxes: int, out_of_steps: bool, max_animals: int) -> Ending | None:
    if bunnies == 0:
        return "bunnies extinct"
    if foxes == 0:
        return "foxes extinct"
    if out_of_steps:
        return "steps"
    return "cap" if bunnies + foxes > max_animals else None


def _picture(bunnies: NDArray, foxes: NDArray, size: int) -> NDArray[np.uint8]:
    picture = np.zeros(size * size, np.uint8)
    picture[bunnies] = 1
    picture[foxes] |= 2
    return picture.reshape(size, size)


def _starve_and_breed(foxes: NDArray, full: NDArray, rules: GridRules) -> tuple[NDArray, NDArray]:
    full = full - rules.f
    alive, cubs = full > 0, foxes[full >= rules.R]
    return (
        np.concatenate([foxes[alive], cubs]),
        np.concatenate([full[alive], np.full(len(cubs), _NEWBORN_FULLNESS)]),
    )


@njit(cache=True)
def _move(animals: NDArray, size: int, rng: np.random.Generator) -> None:
    row_steps, col_steps = (0, 1, -1, 0, 0), (0, 0, 0, 1, -1)
    crowd = np.zeros(size * size, np.int32)
    for cell in animals:
        crowd[cell] += 1
    for i, cell in enumerate(animals):
        option = int(5 * rng.random())
        row = (cell // size + row_steps[option]) % size
        col = (cell % size + col_steps[option]) % size
        target = row * size + col
        if crowd[target] == 0:
            crowd[cell] -= 1
            crowd[target] += 1
            animals[i] = target


@njit(cache=True)
def _eat(bunnies: NDArray, foxes: NDArray, full: NDArray, cells: int) -> NDArray:
    """Feed the first fox of each cell, and return the bunnies that are left."""
    meals = np.zeros(cells, np.int32)
    for cell in bunnies:
        meals[cell] += 1
    for i, cell in enumerate(foxes):
        full[i] += meals[cell]
        meals[cell] = 0
    return bunnies[meals[bunnies] > 0]
