"""The wait for one event that happens at a steady rate."""

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, non_negative, positive, require_memory


def waiting_times(
    alpha: float, runs: int = 1000, *, dt: float | None = None, rng: Seed = None
) -> NDArray[np.float64]:
    """Draw waits for an event of rate `alpha`.

    Parameters
    ----------
    alpha : float
        Events per unit of time. At 0 every wait is infinite.
    runs : int
        How many waits to draw.
    dt : float, optional
        Without it, time is continuous and the waits are exponential. With it, each step of
        length `dt` holds the event with chance ``alpha * dt``, and a wait ends with its step.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.
    """
    alpha, runs = non_negative("alpha", alpha), count("runs", runs)
    if dt is not None and alpha * positive("dt", dt) > 1:
        raise ValueError(f"alpha * dt is a chance and cannot exceed 1, but it is {alpha * dt:g}")
    require_memory(24.0 * runs, f"{runs:,} waits", "Lower runs.")
    draws = generator(rng).standard_exponential(runs)
    if alpha == 0:
        return np.full(runs, np.inf)
    if dt is None:
        return draws / alpha
    if alpha * dt == 1:
        return np.full(runs, float(dt))
    # An exponential wait, rounded up to whole steps, is geometric.
    return np.ceil(draws / -np.log1p(-alpha * dt)) * dt
