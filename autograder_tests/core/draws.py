"""Draws inputs with few digits, so that a student can type a failing case in and try it."""

import numpy as np

from predprey_helpers import VolterraParameters


def number(rng: np.random.Generator, low: float, high: float, digits: int = 3) -> float:
    return rounded(rng.uniform(low, high), digits)


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def whole(rng: np.random.Generator, low: int, high: int) -> int:
    return int(rng.integers(low, high + 1))


def rates(rng: np.random.Generator) -> VolterraParameters:
    """Rates near the lesson's. No two are close, and none is 1, which would hide a mistake."""
    return VolterraParameters(
        alpha=number(rng, 1.15, 1.6),
        beta=number(rng, 0.0055, 0.008),
        delta=number(rng, 0.002, 0.004),
        gamma=number(rng, 0.35, 0.6),
    )
