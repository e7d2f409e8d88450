"""The checks of `locations_to_list` and `get_locations`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers import Bunny, Fox

from ..core.exercise import Exercise
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis, Mistake
from ..core.trial import Trial
from ..core.wording import brief
from .animals import SIZE, Cell, cells_of, require_separate, scattered

TRANSPOSED = Diagnosis(
    "transposed",
    "Rows and columns have changed places.",
    "A location is `[row, col]`, in the same order as the array's two indices.",
)
STACK_SKIPPED = Diagnosis(
    "stack_skipped",
    "A cell that holds several animals is taken for empty.",
    "The grid holds counts, and a count can be more than 1.",
)
STACK_FLATTENED = Diagnosis(
    "stack_counted_once",
    "Several animals on one cell are counted as one.",
    "Each animal should add to its cell. An array of booleans cannot count, and neither can a "
    "single `+=` over a list of indices.",
)
EDGE_MISSED = Diagnosis(
    "edge_missed",
    "Animals in the first or last row or column are left out.",
    "Look at where your ranges start and stop.",
)
WHOLE_ROWS = Diagnosis(
    "list_as_index",
    "Each animal fills two whole rows.",
    "Indexing an array with a list picks rows. Give the row and the column separately.",
)

_EDGES = [(0, 5), (SIZE - 1, 7), (9, 0), (11, SIZE - 1), (0, 0), (SIZE - 1, SIZE - 1)]


def _layouts(rng: Generator) -> Iterator[list[Cell]]:
    yield [(int(rng.integers(1, 40)), int(rng.integers(40, SIZE - 1)))]
    yield scattered(rng, 3)
    yield _EDGES
    yield scattered(rng, 640)


def _stacked_layouts(rng: Generator) -> Iterator[list[Cell]]:
    first, second, third = scattered(rng, 3)
    yield [first, first]
    yield [first, second, first, third, third, first]


def _counts(cells: Sequence[Sequence[int]]) -> NDArray:
    grid = np.zeros((SIZE, SIZE), int)
    for row, col in cells:
        grid[row, col] += 1
    return grid


LOCATIONS_TO_LIST = Exercise(
    "locations_to_list", ("locations",), lambda trial: [(_counts([cell]),) for cell in _EDGES[:2]]
)


def _require_animals(trial: Trial, cells: list[Cell]) -> None:
    call = f"For a grid with animals at {brief([list(cell) for cell in cells])}, the function"
    result = trial.call(_counts(cells))
    got, expected = Counter(cells_of(result, call)), Counter(cells)
    require_separate(result, "`locations_to_list`")
    if got in (expected, Counter(set(cells))):
        return
    missing = set(expected) - set(got)
    suspects = {
        TRANSPOSED: set(got) == {cell[::-1] for cell in cells} != set(cells),
        STACK_SKIPPED: missing and missing == {cell for cell in cells if expected[cell] > 1},
        EDGE_MISSED: missing and all({0, SIZE - 1} & set(cell) for cell in missing),
    }
    fitting = [diagnosis for diagnosis, fits in suspects.items() if fits]
    known = fitting[0] if fitting and (fitting[0] is TRANSPOSED or got <= expected) else None
    raise Mistake(f"{call} gave animals at {brief([list(c) for c in got.elements()])}.", known)


@LOCATIONS_TO_LIST.criterion("There is one animal for each occupied cell, in the right place", 3)
def _single_animals(trial: Trial) -> None:
    for cells in _layouts(trial.rng):
        _require_animals(trial, cells)


@LOCATIONS_TO_LIST.criterion("A cell with several animals is not lost", 1)
def _stacked_animals(trial: Trial) -> None:
    for cells in _stacked_layouts(trial.rng):
        _require_animals(trial, cells)


def _herds(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for i, cells in enumerate(_layouts(rng)):
        yield ([(Fox if i % 2 else Bunny)(list(cell)) for cell in cells],)


def _stacked_herds(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for cells in _stacked_layouts(rng):
        yield ([Bunny(list(cell)) for cell in cells],)


def _located(animals: Sequence[Any]) -> NDArray:
    return _counts([animal.location for animal in animals])


def _whole_rows(animals: Sequence[Any]) -> NDArray:
    grid = np.zeros((SIZE, SIZE), int)
    for animal in animals:
        grid[animal.location] += 1
    return grid


GET_LOCATIONS = formula(
    "get_locations",
    _located,
    [
        Cases("Each animal is counted on its own cell", _herds, weight=2),
        Cases("Animals that share a cell are all counted", _stacked_herds),
    ],
    returns="an 80 x 80 array",
    suspects=[
        (TRANSPOSED, lambda animals: _located(animals).T),
        (STACK_FLATTENED, lambda animals: _located(animals) > 0),
        (WHOLE_ROWS, _whole_rows),
        (WHOLE_ROWS, lambda animals: _whole_rows(animals) > 0),
    ],
)
