"""The check of the start page's practice exercise."""

from collections.abc import Iterator
from typing import Any

from numpy.random import Generator

from ..core import draws
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis

NO_COMPOUNDING = Diagnosis(
    "no_compounding",
    "The population grows by the same number every year.",
    "Last year's young breed too, so each year's growth is a share of a larger population.",
)
PARENTS_FORGOTTEN = Diagnosis(
    "parents_forgotten",
    "Each year only the newborn bunnies are kept.",
    "The ones that were already there live on.",
)
OFF_BY_ONE = Diagnosis(
    "off_by_one",
    "The population grows for one year too many or too few.",
    "Try your function on 0 years and on 1 year.",
    kind="slip",
)
RETURN_IN_LOOP = Diagnosis(
    "return_in_loop",
    "The function stops after the first year.",
    "A `return` inside a loop ends the function at once. Line it up with the `for` or `while`.",
)


def _colonies(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for years in (2, 3, 0, 1, draws.whole(rng, 8, 20)):
        yield 10 * draws.whole(rng, 2, 20), draws.number(rng, 0.1, 0.6, 1), years


BUNNIES_AFTER = formula(
    "bunnies_after",
    lambda B0, growth, years: B0 * (1 + growth) ** years,
    [Cases("It gives the population after any number of years", _colonies)],
    made_of=["** pow loop", "*"],
    suspects=[
        (NO_COMPOUNDING, lambda B0, growth, years: B0 * (1 + growth * years)),
        (PARENTS_FORGOTTEN, lambda B0, growth, years: B0 * growth**years),
        (OFF_BY_ONE, lambda B0, growth, years: B0 * (1 + growth) ** (years + 1)),
        (OFF_BY_ONE, lambda B0, growth, years: B0 * (1 + growth) ** (years - 1)),
        (OFF_BY_ONE, lambda B0, growth, years: B0 * (1 + growth) ** max(years - 1, 0)),
        (RETURN_IN_LOOP, lambda B0, growth, years: B0 * (1 + growth) ** min(years, 1)),
    ],
)
