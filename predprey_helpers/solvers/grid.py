"""Bunnies and foxes on a wrapped grid. A cell is known by its number, row * size + col."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, require_memory
from .._compile import compiled
from .._progress import Progress
from ..models.animals import Fox, GridRules
from .results import CapWarning, Ending, GridRun

_NEWBORN_FULLNESS = float(Fox.full)
_WORK_PER_SLICE = 4_000_000  # animals moved


class _Species(NamedTuple):
    cells: NDArray  # where each animal is, with room at the end for the young
    crowd: NDArray  # how many are on each cell
    totals: NDArray  # how many there are after each step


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
        160.0 * cells + 32.0 * max_animals + (steps + 1) * (32.0 + cells * bool(keep_frames)),
        f"{steps:,} steps on a {size} x {size} grid with up to {max_animals:,} animals",
        "Lower one of these, or pass keep_frames=False.",
    )
    rng = generator(rng)

    room = 2 * max(max_animals, cells)  # a step at most doubles a species
    bunnies = _scatter(rules.bunny_share, cells, room, steps, rng)
    foxes = _scatter(rules.fox_share, cells, room, steps, rng)
    full = np.empty(room)
    full[: foxes.totals[0]] = _NEWBORN_FULLNESS
    frames = np.empty((steps + 1 if keep_frames else 0, cells), np.uint8)
    _draw(frames, 0, bunnies, foxes)
    world = (bunnies, foxes, full, frames, _options(size), (rules.alpha, rules.f, rules.R))
    step = 0
    with Progress("steps", steps) as progress:
        while not (ending := _ending(bunnies, foxes, step, max_animals)):
            step = _advance(step, max_animals, *world, rng)
            progress(step)
    if ending == "cap":
        warnings.warn(
            f"The run was stopped after step {step}, past the cap of {max_animals:,} "
            "animals. Raise max_animals to go further.",
            CapWarning,
            stacklevel=2,
        )
    B, F = bunnies.totals[: step + 1], foxes.totals[: step + 1]
    pictures = frames[: step + 1].reshape(-1, size, size) if keep_frames else None
    return GridRun(B, F, pictures, ending)


def _scatter(share: float, cells: int, room: int, steps: int, rng: np.random.Generator) -> _Species:
    # Unsigned numbers spare numba a test for a negative index.
    kind = _Species(np.empty(room, np.uint32), np.zeros(cells, np.uint32), np.empty(steps + 1, int))
    places = rng.choice(cells, round(share * cells), replace=False)
    kind.cells[: len(places)], kind.crowd[places], kind.totals[0] = places, 1, len(places)
    return kind


def _options(size: int) -> NDArray[np.uint32]:
    """Row i lists cell i and its four neighbours."""
    numbers = np.arange(size * size, dtype=np.uint32).reshape(size, size)
    shifts = [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)]
    return np.column_stack([np.roll(numbers, shift, (0, 1)).ravel() for shift in shifts])


def _ending(bunnies: _Species, foxes: _Species, step: int, max_animals: int) -> Ending | None:
    if bunnies.totals[step] == 0:
        return "bunnies extinct"
    if foxes.totals[step] == 0:
        return "foxes extinct"
    if step + 1 == len(bunnies.totals):
        return "steps"
    return "cap" if bunnies.totals[step] + foxes.totals[step] > max_animals else None


@compiled
def _advance(
    step: int,
    max_animals: int,
    bunnies: _Species,
    foxes: _Species,
    full: NDArray,
    frames: NDArray,
    options: NDArray,
    rules: tuple[float, float, float],
    rng: np.random.Generator,
) -> int:
    """Go on from `step` to an ending or the end of a slice, and return the step reached."""
    alpha, f, R = rules
    B, F, work = bunnies.totals[step], foxes.totals[step], 0
    while B and F and B + F <= max_animals and step + 1 < len(foxes.totals):
        _move(bunnies, B, options, rng)
        _move(foxes, F, options, rng)
        B = _eat(bunnies, B, foxes, F, full)
        F = _starve_and_breed(foxes, F, full, f, R)
        B = _breed(bunnies, B, alpha, rng)
        step += 1
        bunnies.totals[step], foxes.totals[step] = B, F
        _draw(frames, step, bunnies, foxes)
        work += B + F + frames.size // len(foxes.totals) // 8
        if work > _WORK_PER_SLICE:
            break
    return step


@compiled
def _move(kind: _Species, number: int, options: NDArray, rng: np.random.Generator) -> None:
    cells, crowd = kind.cells, kind.crowd
    for i in range(number):
        here = cells[i]
        there = options[here, np.uint32(5 * rng.random())]
        # Arithmetic, not an `if`: a processor cannot predict a random branch.
        goes = np.uint32(crowd[there] == 0)
        crowd[here] -= goes
        crowd[there] += goes
        cells[i] = here + goes * (there - here)


@compiled
def _eat(bunnies: _Species, B: int, foxes: _Species, F: int, full: NDArray) -> int:
    """Feed the first fox of each cell, and return how many bunnies are left."""
    cells, crowd = bunnies.cells, bunnies.crowd
    for i, cell in enumerate(foxes.cells[:F]):
        full[i] += crowd[cell]
        crowd[cell] = 0
    left = 0
    for cell in cells[:B]:
        cells[left] = cell
        left += crowd[cell] > 0
    return left


@compiled
def _starve_and_breed(foxes: _Species, F: int, full: NDArray, f: float, R: float) -> int:
    cells, crowd = foxes.cells, foxes.crowd
    alive = 0
    for i in range(F):
        cell, fullness = cells[i], full[i] - f
        cells[alive], full[alive] = cell, fullness
        alive += fullness > 0
        crowd[cell] -= fullness <= 0
    total = alive
    for i in range(alive):
        if full[i] >= R:
            cells[total], full[total] = cells[i], _NEWBORN_FULLNESS
            crowd[cells[i]] += 1
            total += 1
    return total


@compiled
def _breed(bunnies: _Species, B: int, alpha: float, rng: np.random.Generator) -> int:
    cells, crowd = bunnies.cells, bunnies.crowd
    for cell in cells[:B]:
        if rng.random() < alpha:
            cells[B] = cell
            crowd[cell] += 1
            B += 1
    return B


@compiled
def _draw(frames: NDArray, step: int, bunnies: _Species, foxes: _Species) -> None:
    if len(frames):
        frame, prey, predators = frames[step], bunnies.crowd, foxes.crowd
        for cell in range(len(frame)):
            frame[cell] = (prey[cell] > 0) + 2 * (predators[cell] > 0)
