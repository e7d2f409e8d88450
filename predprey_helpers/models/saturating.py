"""Prey with limited food, and a predator that can only eat so fast."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import finite, positive
from ._parameters import Parameters, checked


class _SteadyFields(NamedTuple):
    g1: float
    m2: float
    l12: float
    g21: float
    beta: float
    k: float


class SaturatingPredator(Parameters, _SteadyFields):
    """Logistic prey x1 and a predator x2 whose appetite saturates.

    ``x1' = g1 x1 (1 - x1 / k) - l12 x1 x2 / (1 + beta x1)`` and
    ``x2' = g21 x1 x2 / (1 + beta x1) - m2 x2``. The defaults give a limit cycle.

    Parameters
    ----------
    g1 : float
        The growth rate of the prey while they are few.
    m2 : float
        The death rate of the predators.
    l12, g21 : float
        The prey's loss and the predators' gain from meetings, while prey are few.
    beta : float
        Saturation: a predator eats at half its greatest rate when x1 is ``1 / beta``.
    k : float
        The carrying capacity of the prey.
    """

    __slots__ = ()
    species = ("x1", "x2")

    def __new__(
        cls,
        g1: float = 1.0,
        m2: float = 1.0,
        l12: float = 0.01,
        g21: float = 0.01,
        beta: float = 0.005,
        k: float = 625.0,
    ) -> Self:
        return checked(cls, g1, m2, l12, g21, beta, k, k=positive)


class _ShiftingFields(NamedTuple):
    g1: float
    m2: float
    l12: float
    g21: float
    beta: float
    k1: float
    k2: float
    a: float
    t_star: float


class HabitatLoss(Parameters, _ShiftingFields):
    """A `SaturatingPredator` whose carrying capacity slides from `k1` to `k2`.

    Parameters
    ----------
    g1, m2, l12, g21, beta : float
        As in `SaturatingPredator`.
    k1, k2 : float
        The carrying capacity long before the shift, and long after it.
    a : float
        The steepness of the shift: three quarters of it take a time of about ``2 / a``.
    t_star : float
        The time at which it is half done.
    """

    __slots__ = ()
    species = ("x1", "x2")

    def __new__(
        cls,
        g1: float = 1.0,
        m2: float = 1.0,
        l12: float = 0.01,
        g21: float = 0.01,
        beta: float = 0.005,
        k1: float = 800.0,
        k2: float = 625.0,
        a: float = 0.05,
        t_star: float = 200.0,
    ) -> Self:
        values = g1, m2, l12, g21, beta, k1, k2, a, t_star
        return checked(cls, *values, k1=positive, k2=positive, t_star=finite)

    def capacity(self, t: ArrayLike) -> NDArray[np.float64]:
        """Return the carrying capacity at the time or times `t`."""
        done = (np.tanh(self.a * (np.asarray(t, dtype=float) - self.t_star)) + 1) / 2
        return self.k1 - (self.k1 - self.k2) * done
