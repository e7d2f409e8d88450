"""The check of unit 02's challenge, which is for no points."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from predprey_helpers import VolterraParameters

from ..core import draws
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis

NEGATIVE_FOXES = Diagnosis(
    "negative_foxes",
    "When K is small, the number of foxes is negative.",
    "The land then feeds too few bunnies for any fox to live. Look for another fixed point.",
)
TOO_MANY_BUNNIES = Diagnosis(
    "too_many_bunnies",
    "When K is small, the foxes are gone, but there are more bunnies than the land can feed.",
    "When F is 0, dF/dt is 0 for any B. So find B from the bunnies' equation instead.",
)
OLD_FOXES = Diagnosis(
    "old_foxes",
    "The number of foxes is that of the model with unlimited food.",
    "The bunnies' nullcline is no longer level. Set their new equation to zero.",
)
OLD_JACOBIAN = Diagnosis(
    "old_jacobian",
    "The Jacobian is that of the model with unlimited food.",
    "The bunnies' equation has changed, so differentiate it again.",
)
CROWDING_DERIVATIVE = Diagnosis(
    "crowding_derivative",
    "The factor 1 − B/K is treated as a constant in the Jacobian.",
    "It depends on B too. Multiply out the bracket before you differentiate.",
)
FASTEST_EIGENVALUE = Diagnosis(
    "fastest_eigenvalue",
    "The third result is the smallest real part, not the largest.",
    "Of two negative numbers, the larger is the one nearer to zero. That part dies away last.",
    kind="slip",
)


def _settled(
    *,
    foxes_can_vanish: bool = True,
    foxes_feel_crowding: bool = True,
    fewest_foxes: float = -np.inf,
    crowding_slope: int = 2,
    pick: Callable[..., float] = np.max,
) -> Callable[..., tuple[float, float, float]]:
    def settled(p: VolterraParameters, K: float) -> tuple[float, float, float]:
        B = min(p.gamma / p.delta, K if foxes_can_vanish else np.inf)
        F = p.alpha / p.beta * (1 - B / K if foxes_feel_crowding else B != K)
        F = max(F, fewest_foxes)
        growth = p.alpha * (1 - crowding_slope * B / K) - p.beta * F
        jacobian = [[growth, -p.beta * B], [p.delta * F, p.delta * B - p.gamma]]
        return B, F, pick(np.linalg.eigvals(jacobian).real)

    return settled


def _capacities(rng: Generator, *spans: tuple[float, float]) -> Iterator[tuple[Any, ...]]:
    """Each span is in units of the bunnies that the foxes need."""
    for span in spans:
        # Fast rates, so that a result of 0 cannot be taken for a small eigenvalue, rounded.
        p = VolterraParameters(*(draws.rounded(10 * rate, 3) for rate in draws.rates(rng)))
        yield p, round(p.gamma / p.delta * rng.uniform(*span), 1)


SETTLE_WITH_LIMITED_FOOD = formula(
    "settle_with_limited_food",
    _settled(),
    [
        Cases(
            "It is right when both species can live",
            lambda rng: _capacities(rng, (3, 5), (6, 12), (1.02, 1.06)),  # spirals, and a node
        ),
        Cases(
            "It is right when the foxes cannot live",
            lambda rng: _capacities(rng, (0.2, 0.5), (0.7, 0.9)),
        ),
    ],
    returns="three real numbers: the bunnies, the foxes and the largest real part",
    rtol=1e-4,  # finite differences and root finders are right too
    atol=1e-5,
    made_of=["eigvals eig sqrt roots **", "gamma fixed_point", "/"],
    suspects=[
        (NEGATIVE_FOXES, _settled(foxes_can_vanish=False)),
        (TOO_MANY_BUNNIES, _settled(foxes_can_vanish=False, fewest_foxes=0)),
        (OLD_FOXES, _settled(foxes_feel_crowding=False)),
        (OLD_JACOBIAN, _settled(crowding_slope=0)),
        (CROWDING_DERIVATIVE, _settled(crowding_slope=1)),
        (FASTEST_EIGENVALUE, _settled(pick=np.min)),
    ],
)
