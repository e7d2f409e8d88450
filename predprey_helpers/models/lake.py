"""Crayfish and bass, which compete while the bass also eat the crayfish (Drury and Lodge 2009)."""

from typing import NamedTuple, Self

from .._arguments import finite, positive
from ._parameters import Parameters, checked


class _Fields(NamedTuple):
    alpha: float
    beta: float
    delta: float
    gamma: float
    epsilon: float
    kappa: float


class Lake(Parameters, _Fields):
    """Crayfish x and bass y, each as a share of its own carrying capacity.

    ``x' = x (1 - x - alpha y) - h`` and ``y' = gamma y (1 - beta x - y) - epsilon h``, where
    ``h = delta y x**2 / (kappa**2 + x**2)`` is the catch. The defaults give two stable states.

    Parameters
    ----------
    alpha, beta : float
        How strongly bass compete with crayfish, and crayfish with bass.
    delta : float
        The greatest rate at which bass eat crayfish.
    gamma : float
        The growth rate of the bass, against that of the crayfish.
    epsilon : float
        What the catch costs the bass. A gain from feeding is a negative `epsilon`.
    kappa : float
        The level of crayfish at which bass eat at half their greatest rate.
    """

    __slots__ = ()
    species = ("x", "y")

    def __new__(
        cls,
        alpha: float = 0.7,
        beta: float = 0.9,
        delta: float = 0.075,
        gamma: float = 1.5,
        epsilon: float = 0.01,
        kappa: float = 0.1,
    ) -> Self:
        values = alpha, beta, delta, gamma, epsilon, kappa
        return checked(cls, *values, epsilon=finite, kappa=positive)
