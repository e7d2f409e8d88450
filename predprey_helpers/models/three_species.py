"""Three species whose cycle doubles its period again and again, and turns chaotic."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ._parameters import Parameters, checked


class _Fields(NamedTuple):
    a: float


class ThreeSpecies(Parameters, _Fields):
    """The model ``x_i' = x_i sum_j A_ij (1 - x_j)``, whose `matrix` A has one free entry.

    Each population is measured against its level at the fixed point, which is (1, 1, 1).

    Parameters
    ----------
    a : float
        How strongly the first species holds back the third. The default gives chaos.
    """

    __slots__ = ()
    species = ("x1", "x2", "x3")

    def __new__(cls, a: float = 1.5) -> Self:
        return checked(cls, a)

    @property
    def matrix(self) -> NDArray[np.float64]:
        """The matrix A, whose entry ``[i, j]`` is how strongly species j holds back species i."""
        return np.array([[0.5, 0.5, 0.1], [-0.5, -0.1, 0.1], [self.a, 0.1, 0.1]])
