"""The exact mean time until the random model loses a species.

From the state (B, F) the model waits 1 / R on average, where R is the sum of the four rates, and
then moves to a neighbouring state. So the mean time m satisfies the backward equation

    R m(B, F) = 1 + sum over the four events of rate * m(state after the event),

with m = 0 where a species is gone. That is one linear equation for each state.
"""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, counts, require_memory
from .._compile import compiled
from .._progress import Progress
from ..models.volterra import VolterraParameters, as_parameters

_DIRECT_STATES = 40_000  # up to here, elimination is quick


def mean_extinction_time(
    p: VolterraParameters, B0: ArrayLike, F0: ArrayLike, *, grid: tuple[int, int] | None = None
) -> Any:
    """Compute the mean of `extinction_times` from the backward equation, without sampling.

    Parameters
    ----------
    p : VolterraParameters
        The rates.
    B0, F0 : int or array_like of int
        The starts. One call solves for every start at once, so pass arrays and do not loop.
    grid : (int, int), optional
        The most bunnies and foxes allowed; births beyond them are left out. The default
        reaches well past both the orbits of the starts and the orbit that comes down to one
        animal. It needs all four rates above 0, or no births at all.

    Returns
    -------
    float or ndarray
        The mean time for each start.
    """
    p = as_parameters(p)
    B, F = np.broadcast_arrays(counts("B0", B0), counts("F0", F0))
    if p.beta == 0 and p.gamma == 0:
        return np.where((B == 0) | (F == 0), 0.0, np.inf)[()]
    most_B, most_F = int(B.max(initial=1)), int(F.max(initial=1))
    rows, cols = (count("grid", n, least=1) for n in grid or _default_grid(p, most_B, most_F))
    if most_B > rows or most_F > cols:
        raise ValueError(f"The starts reach ({most_B}, {most_F}), outside the grid {grid}")
    require_memory(
        450.0 * rows * cols,
        f"A grid of {rows:,} x {cols:,} states",
        "Pass a smaller grid, or sample with extinction_times.",
    )
    return np.pad(_solve(_event_rates(p, rows, cols)), (1, 0))[B, F][()]


def _default_grid(p: VolterraParameters, B: int, F: int) -> tuple[int, int]:
    from scipy.optimize import brentq

    if p.alpha == 0 and p.delta == 0:
        return B, F
    if min(p) == 0:
        raise ValueError(f"With a zero rate no orbit bounds the run: pass grid=(B, F) for {p}")

    def height(n: float, centre: float, rate: float) -> float:
        """One species' share of the conserved quantity, counted from the fixed point."""
        return rate * (n / centre - 1 - math.log(n / centre))

    bunnies, foxes = (p.gamma / p.delta, p.gamma), (p.alpha / p.beta, p.alpha)
    start = height(max(B, bunnies[0]), *bunnies) + height(max(F, foxes[0]), *foxes)
    # The chance of an orbit beyond the last one falls off on the scale of that species' rate.
    last_orbit = min(height(min(1, c), c, rate) + 6 * rate for c, rate in (bunnies, foxes))
    level = max(start, last_orbit)

    def reach(centre: float, rate: float) -> int:
        far = centre * (4 + 2 * level / rate)
        n = brentq(lambda n: height(n, centre, rate) - level, centre, far)
        return math.ceil(n + 2 * math.sqrt(n) + 20)

    return reach(*bunnies), reach(*foxes)


def _event_rates(p: VolterraParameters, rows: int, cols: int) -> NDArray:
    """The rates of B + 1, B - 1, F + 1 and F - 1, at index [B - 1, F - 1]."""
    B, F = np.meshgrid(np.arange(1, rows + 1), np.arange(1, cols + 1), indexing="ij")
    return np.array(
        [p.alpha * B * (B < rows), p.beta * B * F, p.delta * B * F * (cols > F), p.gamma * F]
    )


def _solve(rates: NDArray) -> NDArray:
    # SciPy is imported late, so that importing the helpers stays quick.
    from scipy import sparse
    from scipy.sparse.linalg import LinearOperator, bicgstab, splu

    shape, states = rates.shape[1:], rates[0].size
    total = rates.sum(axis=0)
    matrix = sparse.diags_array(total.ravel(), format="csr")
    for rate, (down, right) in zip(rates, [(1, 0), (-1, 0), (0, 1), (0, -1)], strict=True):
        shift = sparse.kron(
            sparse.eye_array(shape[0], k=down), sparse.eye_array(shape[1], k=right), format="csr"
        )
        matrix -= shift * rate.reshape(-1, 1)
    ones = np.ones(states)
    if states <= _DIRECT_STATES:
        return splu(matrix.tocsc()).solve(ones).reshape(shape)

    # Elimination is too slow for millions of states. Iterate instead: relaxing each equation in
    # turn mends the fine detail, and an exact solve on a coarse grid mends the broad shape.
    spread = sparse.kron(*(sparse.csr_array(_interpolation(n)) for n in shape), format="csr")
    coarse = splu((spread.T @ matrix @ spread).tocsc())
    odds = rates / total

    def approximate_inverse(right_side: NDArray) -> NDArray:
        waits = right_side.reshape(shape) / total
        m = np.zeros((shape[0] + 2, shape[1] + 2))
        inside = m[1:-1, 1:-1]
        _relax(m, odds, waits)
        residual = right_side - matrix @ inside.ravel()
        inside += (spread @ coarse.solve(spread.T @ residual)).reshape(shape)
        _relax(m, odds, waits)
        return inside.ravel()

    guide = LinearOperator(matrix.shape, approximate_inverse, dtype=float)
    with Progress("rounds") as progress:
        rounds = itertools.count(1)
        solution, _ = bicgstab(
            matrix, ones, M=guide, rtol=1e-7, maxiter=300, callback=lambda _: progress(next(rounds))
        )
    # The inverse has no negative entry, so this residual bounds every time's relative error.
    if not np.abs(matrix @ solution - 1).max() < 1e-4:
        raise RuntimeError("The backward equation did not converge; sample with extinction_times")
    return solution.reshape(shape)


def _interpolation(n: int) -> NDArray:
    """Straight-line weights from coarse points to 1..n. They crowd near 0, where m is steep."""
    points = np.unique(np.round(np.linspace(1, n**0.5, math.ceil(9 * n**0.5)) ** 2))
    states = np.arange(1, n + 1)
    return np.array([np.interp(states, points, hat) for hat in np.eye(len(points))]).T


@compiled
def _relax(m: NDArray, odds: NDArray, waits: NDArray) -> None:
    """Gauss-Seidel sweeps from each corner in turn, since the orbits run in every direction."""
    rows, cols = waits.shape
    for down, right in ((1, 1), (1, -1), (-1, -1), (-1, 1)):
        for i in range(rows) if down > 0 else range(rows - 1, -1, -1):
            for j in range(cols) if right > 0 else range(cols - 1, -1, -1):
                m[i + 1, j + 1] = (
                    waits[i, j]
                    + odds[0, i, j] * m[i + 2, j + 1]
                    + odds[1, i, j] * m[i, j + 1]
                    + odds[2, i, j] * m[i + 1, j + 2]
                    + odds[3, i, j] * m[i + 1, j]
                )
