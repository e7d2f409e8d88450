"""The model solutions, rates and random runs that the science tests of several units share."""

from functools import cache

import numpy as np

import notebooks
from predprey_helpers import VolterraParameters, gillespie

model = cache(notebooks.model_solutions)
P = VolterraParameters(alpha=1.0, beta=0.005, delta=0.003, gamma=0.6)
BALANCED = P.replace(delta=0.001)
FRAGILE = VolterraParameters(alpha=1.0, beta=0.008, delta=0.002, gamma=0.3)


def endings(p, T, starts):
    """The last time, bunnies and foxes, and the number of events, of a run from each start."""
    paths = (gillespie(p, T, *start, rng=seed) for seed, start in enumerate(starts))
    return np.array([(ts[-1], B[-1], F[-1], len(ts) - 1) for ts, B, F in paths]).T
