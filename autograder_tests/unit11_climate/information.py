"""The checks of entropy, of the entropy that a cap leaves, and of mutual information."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers.analysis import entropy as helpers
from predprey_helpers.analysis.entropy import entropy, mutual_information

from .. import diagnoses as dx
from ..core import draws
from ..core import ingredients as ing
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis

NOT_BITS = Diagnosis(
    "wrong_logarithm",
    "The result is not in bits.",
    "A fair coin should give exactly 1. Look at the base of your logarithm.",
    kind="slip",
)
COUNTS_AS_SHARES = Diagnosis(
    "counts_not_shares",
    "The counts are not turned into shares that add up to 1.",
    "Print what you use for the chances, and add them up.",
)
VALUES_AS_SHARES = Diagnosis(
    "values_as_chances",
    "The values themselves are taken for the chances.",
    "They are only names of outcomes. What matters is how often each occurs.",
)
UNWEIGHTED = Diagnosis(
    "outcomes_not_weighted",
    "Rare and common outcomes count alike.",
    "Entropy is an average in which each outcome has the weight of its own chance.",
)
PER_OBSERVATION = Diagnosis(
    "outcome_counted_again",
    "An outcome adds its term each time that it occurs.",
    "The sum has one term for each distinct outcome.",
)


def _counts(values: NDArray) -> NDArray:
    return np.unique(values, return_counts=True)[1]


def _shares(values: NDArray) -> NDArray:
    return _counts(values) / len(values)


def _terms(weights: NDArray) -> NDArray:
    return -weights * np.log2(weights)


def _samples(rng: Generator) -> Iterator[tuple[Any, ...]]:
    yield (rng.permutation(np.repeat(rng.choice(9, 3, replace=False) + 1, [3, 2, 1])),)
    yield (rng.permutation(np.repeat(rng.choice(9, 2, replace=False) + 1, [1, 7])),)
    yield (rng.binomial(30, 0.5, draws.whole(rng, 80, 200)) + 1,)


def _odd_samples(rng: Generator) -> Iterator[tuple[Any, ...]]:
    yield (np.full(4, draws.whole(rng, 1, 9)),)
    yield (np.array([draws.whole(rng, 1, 9)]),)
    yield (rng.permutation([-3, -3, 0, 0, 0, 3, 1000]),)
    yield (rng.permutation(draws.whole(rng, 20, 60)),)


def _of_values(values: NDArray) -> float:
    with np.errstate(all="ignore"):
        shares = values / values.sum()
        return _terms(shares[shares != 0]).sum()


def _of_any_outcomes(values: Any) -> float:
    """A later answer may hand over a list of pairs, each of which is one outcome."""
    counts = Counter(values.ravel().tolist() if isinstance(values, np.ndarray) else values)
    return _terms(np.array(list(counts.values())) / counts.total()).sum()


ENTROPY = formula(
    "entropy",
    lambda values: entropy(values),
    [
        Cases("It gives the entropy of the shares, in bits", _samples, 3),
        Cases(
            "One outcome, negative ones, and all different ones work too", _odd_samples, detail=True
        ),
    ],
    made_of=[ing.LOGARITHM, ing.TALLY],
    suspects=[
        (NOT_BITS, lambda v: entropy(v) * math.log(2)),
        (NOT_BITS, lambda v: entropy(v) * math.log10(2)),
        (dx.WRONG_SIGN, lambda v: -entropy(v)),
        (COUNTS_AS_SHARES, lambda v: _terms(_counts(v)).sum()),
        (COUNTS_AS_SHARES, lambda v: _terms(_counts(v) / len(_counts(v))).sum()),
        (VALUES_AS_SHARES, _of_values),
        (UNWEIGHTED, lambda v: -np.log2(_shares(v)).sum()),
        (UNWEIGHTED, lambda v: -np.log2(_shares(v)).mean()),
        (UNWEIGHTED, lambda v: np.log2(len(_shares(v)))),
        (PER_OBSERVATION, lambda v: _counts(v) @ _terms(_shares(v))),
    ],
    atol=1e-6,  # allows a tiny number added inside the logarithm
    stand_in=_of_any_outcomes,
    reserved=[helpers],
)

DROPPED = Diagnosis(
    "dropped_not_clipped",
    "The counts above the cap are thrown away.",
    "Those censuses still took place. What did they find?",
)
FLOOR = Diagnosis(
    "floor_not_cap",
    "The small counts are raised, where the large ones should be lowered.",
    "Print a few counts after your cap. Which is the largest?",
)
NOT_NORMALISED = Diagnosis(
    "not_normalised",
    "The result is in bits, where it should be a share.",
    "A cap that touches no count should give exactly 1.",
)
SHARE_LOST = Diagnosis(
    "share_lost_not_left",
    "The result grows as the cap comes down.",
    "It should be the share that is left. Look at what is divided by what, or taken from what.",
)
OVERWRITTEN = Diagnosis(
    "counts_overwritten",
    "The result is 1 under any cap, as if both entropies were of the same counts.",
    "See whether capping changes the original counts before you take their entropy.",
)


def _left(counts: NDArray, cap: int, limit: Callable[..., NDArray] = np.minimum) -> float:
    kept = limit(counts, cap)
    return entropy(kept) / entropy(counts) if kept.size else 0.0


def _capped_samples(rng: Generator) -> Iterator[tuple[Any, ...]]:
    low = draws.whole(rng, 1, 5)
    yield rng.permutation(low + np.array([0, 1, 1, 2, 3, 3, 3, 5])), low + 2
    for cap in (draws.whole(rng, 46, 49), draws.whole(rng, 51, 54)):
        yield rng.normal(50, 5, 200).round().astype(int), cap


def _extreme_caps(rng: Generator) -> Iterator[tuple[Any, ...]]:
    counts = rng.permutation(draws.whole(rng, 5, 9) + np.array([0, 0, 1, 2, 2, 4]))
    for cap in (counts.max() + 3, counts.max(), counts.min(), counts.min() - 2):
        yield counts, int(cap)


def _upside_down(counts: NDArray, cap: int) -> float:
    left = _left(counts, cap)
    return 1 / left if left else np.inf


ENTROPY_LEFT = formula(
    "entropy_left",
    lambda counts, cap: _left(counts, cap),
    [
        Cases("It gives the share of the entropy that clipping leaves", _capped_samples, 3),
        Cases(
            "A cap above every count leaves 1, and one below them all 0", _extreme_caps, detail=True
        ),
    ],
    made_of=[f"{ing.LOGARITHM} entropy", f"minimum maximum clip min where {ing.COMPARISON}"],
    suspects=[
        (DROPPED, partial(_left, limit=lambda counts, cap: counts[counts <= cap])),
        (DROPPED, partial(_left, limit=lambda counts, cap: counts[counts < cap])),
        (FLOOR, partial(_left, limit=np.maximum)),
        (NOT_NORMALISED, lambda counts, cap: entropy(np.minimum(counts, cap))),
        (SHARE_LOST, lambda counts, cap: 1 - _left(counts, cap)),
        (SHARE_LOST, _upside_down),
        (OVERWRITTEN, lambda counts, cap: 1.0 if cap > counts.min() else np.nan),
    ],
    atol=1e-6,
    reserved=[helpers],
)

PAIRS_MERGED = Diagnosis(
    "pairs_merged",
    "Different pairs are counted as one outcome.",
    "A name for a pair must tell it from every other pair, whatever the size and sign of the "
    "numbers. A sum, a product or digits written side by side do not.",
)
PAIRS_BROKEN = Diagnosis(
    "pairs_broken_up",
    "The joint entropy is taken of all the numbers in one heap.",
    "Without `axis`, `np.unique` flattens a table, and the pairs are lost.",
)
COUNTS_AS_OUTCOMES = Diagnosis(
    "counts_as_outcomes",
    "The counts of the pairs are treated as if they were observations.",
    "Your `entropy` does its own counting, so it would count the counts. Turn the counts into "
    "shares, and put those into the formula for entropy.",
)
JOINT_RETURNED = Diagnosis(
    "other_entropy",
    "The result is a joint or a conditional entropy.",
    "Two independent series should give 0. Compare your last line with the definition.",
)
BOUND_RETURNED = Diagnosis(
    "bound_not_value",
    "The result is the upper bound on the information.",
    "The bound ignores which `x` came with which `y`.",
)


def _joint(x: NDArray, y: NDArray) -> float:
    return entropy(x) + entropy(y) - mutual_information(x, y)


def _named_by(name: Callable[[NDArray, NDArray], Any]) -> Callable[..., float]:
    return lambda x, y: entropy(x) + entropy(y) - entropy(name(x, y))


def _pair_counts(x: NDArray, y: NDArray) -> NDArray:
    return np.unique(np.column_stack([x, y]), axis=0, return_counts=True)[1]


def _related(rng: Generator) -> Iterator[tuple[Any, ...]]:
    order = rng.permutation(7)
    yield np.array([1, 1, 1, 2, 2, 3, 3])[order], np.array([1, 2, 2, 1, 1, 2, 3])[order]
    for n in (40, 150):
        x = rng.integers(5, size=n)
        yield x, 4 - x + rng.integers(3, size=n)


def _extremes(rng: Generator) -> Iterator[tuple[Any, ...]]:
    rows, cols = np.divmod(rng.permutation(6), 3)
    yield rows, cols
    x = rng.permutation([-2, -2, -1, 0, 1, 2, 2])
    yield x, x**2
    yield x, np.full(7, 4)
    # These pairs collide under 10 x + y, under 100 x + y, and as digits side by side.
    yield np.array([1, 11, 0, 1, 0, 2, 1, 0]), np.array([11, 1, 10, 0, 100, 1, 0, -1])
    yield rng.integers(-6, 7, 300), rng.integers(-12, 13, 300)


MUTUAL_INFORMATION = formula(
    "mutual_information",
    lambda x, y: mutual_information(x, y),
    [
        Cases("It gives the information that two series share, in bits", _related, 2),
        Cases("Independent, constant, negative and large values work too", _extremes, detail=True),
    ],
    made_of=[f"{ing.LOGARITHM} entropy", ing.TALLY],
    suspects=[
        (NOT_BITS, lambda x, y: mutual_information(x, y) * math.log(2)),
        (NOT_BITS, lambda x, y: entropy(x) + entropy(y) - _joint(x, y) * math.log(2)),
        (dx.WRONG_SIGN, lambda x, y: -mutual_information(x, y)),
        (dx.WRONG_SIGN, lambda x, y: entropy(x) + entropy(y) + _joint(x, y)),
        (PAIRS_MERGED, _named_by(np.add)),
        (PAIRS_MERGED, _named_by(np.multiply)),
        (PAIRS_MERGED, _named_by(lambda x, y: 10 * x + y)),
        (PAIRS_MERGED, _named_by(lambda x, y: 100 * x + y)),
        (PAIRS_MERGED, _named_by(lambda x, y: np.char.add(x.astype(str), y.astype(str)))),
        (PAIRS_BROKEN, _named_by(np.append)),
        (PAIRS_BROKEN, lambda x, y: entropy(x) + entropy(y) - 2 * (entropy(np.append(x, y)) - 1)),
        (COUNTS_AS_OUTCOMES, _named_by(_pair_counts)),
        (JOINT_RETURNED, _joint),
        (JOINT_RETURNED, lambda x, y: _joint(x, y) - entropy(x)),
        (JOINT_RETURNED, lambda x, y: _joint(x, y) - entropy(y)),
        (BOUND_RETURNED, lambda x, y: min(entropy(x), entropy(y))),
    ],
    atol=1e-6,
    reserved=[helpers],
)
