"""The states at which a model stands still, and what happens near them."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count
from ..solvers.adaptive import Model, derivatives
from ._steady import require_steady

_Kind: TypeAlias = Literal[
    "stable node",
    "stable spiral",
    "unstable node",
    "unstable spiral",
    "saddle",
    "centre",
    "degenerate",
]

_NEWTON_STEPS = 60
_SAME = 1e-6  # states this close, against their size, are one equilibrium
_ZERO = 1e-7  # an eigenvalue's part this small, against the model's rates, counts as 0
_MOST_DEGENERATE = 8


class Equilibrium(NamedTuple):
    """A state at which no population changes.

    Attributes
    ----------
    state : ndarray
        The populations.
    eigenvalues : ndarray
        Those of the Jacobian there, as complex numbers, the largest real part first.
    stable : bool
        Whether every real part is negative, so that small disturbances die away.
    kind : str
        "stable node", "stable spiral", "unstable node", "unstable spiral" or "saddle". Where the
        eigenvalues cannot decide: "centre" for an imaginary pair, "degenerate" for a zero.
    """

    state: NDArray[np.float64]
    eigenvalues: NDArray[np.complex128]
    stable: bool
    kind: _Kind


def equilibria(model: Model, bounds: ArrayLike, *, guesses: int = 200) -> list[Equilibrium]:
    """Find the equilibria in a box by Newton's method from many guesses, and classify them.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time.
    bounds : array_like
        ``(low, high)`` for each species. The edges belong to the box.
    guesses : int
        How many guesses. No search can promise every equilibrium: if in doubt, raise this or
        shrink the box.

    Returns
    -------
    list of Equilibrium
        In order of the first population, then of the second, and so on.

    Raises
    ------
    ValueError
        If the equilibria fill a line or a surface, so that they cannot be listed.
    """
    require_steady(model, "equilibria")
    low, high = _box(bounds)
    floor = 1e-4 * (high - low)  # the size of a population that is at or near 0
    states = _spread(low, high, count("guesses", guesses, least=1))
    with np.errstate(all="ignore"):  # a guess that goes astray is dropped
        rates = np.abs(_jacobians(model, states, floor)).max(axis=(1, 2))
        roots = _distinct(_newton(model, states, low, high, floor), floor)
        jacobians = _jacobians(model, roots, floor)
    slowest = rates[np.isfinite(rates)].min(initial=np.inf)
    found = [_classify(*pair, slowest) for pair in zip(roots, jacobians, strict=True)]
    if sum(point.kind == "degenerate" for point in found) > _MOST_DEGENERATE:
        raise ValueError("The equilibria are not separate points: they fill a line or a surface.")
    return sorted(found, key=lambda point: np.round(point.state / floor, 3).tolist())


def _box(bounds: ArrayLike) -> tuple[NDArray, NDArray]:
    problem = f"bounds must be a finite (low, high) for each species, low first, not {bounds!r}"
    try:
        box = np.array(bounds, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    if box.shape[1:] != (2,) or not np.isfinite(box).all() or (box[:, 0] >= box[:, 1]).any():
        raise ValueError(problem)
    return box[:, 0], box[:, 1]


def _spread(low: NDArray, high: NDArray, guesses: int) -> NDArray:
    """Scatter guesses, the same each time. Half crowd to the low edges, where species are rare."""
    shares = np.random.default_rng(0).random((guesses, len(low)))
    shares[1::2] **= 6
    return low + shares * (high - low)


def _jacobians(model: Model, states: NDArray, floor: NDArray) -> NDArray:
    """Differentiate to second order, from above only: a model may be undefined below 0."""
    steps = 1e-5 * np.maximum(np.abs(states), floor)
    shifts = steps[:, :, None] * np.eye(len(floor))
    here = derivatives(model, states)[:, None]
    near, far = (derivatives(model, states[:, None] + k * shifts) for k in (1, 2))
    return ((4 * near - far - 3 * here) / (2 * steps[:, :, None])).transpose(0, 2, 1)


def _newton(model: Model, states: NDArray, low: NDArray, high: NDArray, floor: NDArray) -> NDArray:
    roots = []
    for _ in range(_NEWTON_STEPS):
        slopes, jacobians = derivatives(model, states), _jacobians(model, states, floor)
        usable = np.isfinite(jacobians).all(axis=(1, 2))
        states, slopes, jacobians = states[usable], slopes[usable], jacobians[usable]
        sizes = np.maximum(np.abs(states), floor)
        steps = np.matmul(np.linalg.pinv(jacobians), slopes[:, :, None])[:, :, 0]
        # A singular Jacobian can give a step of 0 far from any root, so the slopes must agree.
        explained = np.matmul(np.abs(jacobians), sizes[:, :, None])[:, :, 0]
        done = ((np.abs(steps) <= 1e-10 * sizes) & (np.abs(slopes) <= 1e-8 * explained)).all(axis=1)
        moved = np.clip(states - steps, low, high)
        roots.append(moved[done])
        states = moved[~done & (moved != states).any(axis=1)]
        if not len(states):
            break
    found = np.concatenate(roots)
    return np.where(np.abs(found) < 1e-9 * floor, 0.0, found)


def _distinct(states: NDArray, floor: NDArray) -> NDArray:
    kept = []
    while len(states):
        kept.append(states[0])
        apart = np.abs(states - states[0]) > _SAME * np.maximum(np.abs(states[0]), floor)
        states = states[apart.any(axis=1)]
    return np.reshape(kept, (-1, len(floor)))


def _classify(state: NDArray, jacobian: NDArray, slowest_rate: float) -> Equilibrium:
    eigenvalues = np.sort_complex(np.linalg.eigvals(jacobian))[::-1]
    zero = _ZERO * max(np.abs(eigenvalues).max(), slowest_rate)
    growing, dying = eigenvalues.real > zero, eigenvalues.real < -zero
    turns = (np.abs(eigenvalues.imag) > zero).any()
    kind: _Kind
    if dying.all():
        kind = "stable spiral" if turns else "stable node"
    elif growing.all():
        kind = "unstable spiral" if turns else "unstable node"
    elif growing.any() and dying.any():
        kind = "saddle"
    else:
        kind = "degenerate" if (np.abs(eigenvalues) <= zero).any() else "centre"
    return Equilibrium(state, eigenvalues, bool(dying.all()), kind)
