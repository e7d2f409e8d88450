"""Runs in which only one species changes. Their extinction time has a law in closed form."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters

from .ensembles import Case

OFF = 1e-30
"""A positive rate whose event never comes: its chance in a whole check is below 1e-18."""


class BirthDeath(NamedTuple):
    """`animals` that each breed at the rate `birth` and die at the higher rate `death`."""

    birth: float
    death: float
    animals: int

    def cdf(self, t: NDArray) -> NDArray:
        return self._one_line(np.maximum(t, 0))[0] ** self.animals

    def log_density(self, t: NDArray) -> NDArray:
        gone, log_density = self._one_line(np.maximum(t, 1e-300))
        return math.log(self.animals) + (self.animals - 1) * np.log(gone) + log_density

    def _one_line(self, t: NDArray) -> tuple[NDArray, NDArray]:
        """Kendall's chance that one animal's line has died out by t, and the log of its slope."""
        decay = self.death - self.birth
        below = self.death - self.birth * np.exp(-decay * t)
        log_slope = math.log(self.death * decay**2) - decay * t - 2 * np.log(below)
        return -self.death * np.expm1(-decay * t) / below, log_slope

    def rivals(self, error: float) -> list["BirthDeath"]:
        """The laws with one rate too high or too low by the share `error`."""
        birth, death, n = self
        factors = 1 - error, 1 + error
        return [BirthDeath(birth * c, death, n) for c in factors] + [
            BirthDeath(birth, death * c, n) for c in factors
        ]

    def as_bunnies(self, foxes: int) -> Case:
        return Case(
            VolterraParameters(self.birth, self.death / foxes, OFF, OFF), self.animals, foxes
        )

    def as_foxes(self, bunnies: int) -> Case:
        p = VolterraParameters(OFF, OFF, self.birth / bunnies, self.death)
        return Case(p, bunnies, self.animals)
