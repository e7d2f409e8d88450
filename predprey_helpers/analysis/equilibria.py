"""The states at which a model stands still, and what happens near them."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import count, floats
from .._names import frame, in_order, labels_of, pick, species_of
from ..ecosystems.results import EventWarning
from ..solvers.adaptive import Model, derivatives
from ._linear import Freedom, freedom_of, jacobians
from ._steady import has_thresholds, require_steady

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


class _Fields(NamedTuple):
    state: NDArray[np.float64]
    eigenvalues: NDArray[np.complex128]
    stable: bool
    kind: _Kind


class Equilibrium(_Fields):
    """A state at which no population changes. ``point["F"]`` is the population of one species.

    Attributes
    ----------
    state : ndarray
        The populations.
    eigenvalues : ndarray
        Those of the Jacobian there, as complex numbers, the largest real part first. There is one
        fewer for each conserved total, since a disturbance cannot change that total.
    stable : bool
        Whether every real part is negative, so that small disturbances die away.
    kind : str
        "stable node", "stable spiral", "unstable node", "unstable spiral" or "saddle". Where the
        eigenvalues cannot decide: "centre" for an imaginary pair, "degenerate" for a zero.
    """

    species: tuple[str, ...] = ()  # not a field, so that the tuple still unpacks into four

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return pick(self.state, key, self.species)
        return super().__getitem__(key)

    def to_frame(self) -> Any:
        """Return the state as a pandas DataFrame of one row, which is labelled with its kind."""
        return frame(self.state[None], self.species, kind=[self.kind])


def equilibria(
    model: Model,
    bounds: ArrayLike | Mapping[str, ArrayLike],
    *,
    start: ArrayLike | Mapping[str, float] | None = None,
    guesses: int = 200,
) -> list[Equilibrium]:
    """Find the equilibria in a box by Newton's method from many guesses, and classify them.

    Parameters
    ----------
    model : parameter set or callable
        As in `solve`. It must not depend on time.
    bounds : array_like or dict
        ``(low, high)`` for each species, in order or by name. The edges belong to the box.
    start : array_like or dict, optional
        Needed if the model conserves a total, such as ``S + I``. Only the equilibria that have the
        same totals as this state are found. Otherwise it makes no difference.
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
        If the equilibria fill a line or a surface, so that they cannot be listed. They do if a
        total is conserved and there is no `start`.

    Warns
    -----
    EventWarning
        If a rate compares a count with a threshold, where a resting state could be missed.
    """
    require_steady(model, "equilibria")
    if has_thresholds(model):
        warnings.warn(
            "A rate jumps when a count passes a threshold. A run can come to rest on the threshold "
            "itself, pushed back from both sides, and such a state is not in this list.",
            EventWarning,
            stacklevel=2,
        )
    species = species_of(model)
    low, high = _box(bounds, species)
    anchor = low if start is None else _state(start, species, len(low))
    floor = 1e-4 * (high - low)  # the size of a population that is at or near 0
    states = _spread(low, high, count("guesses", guesses, least=1))
    with np.errstate(all="ignore"):  # a guess that goes astray is dropped
        freedom = freedom_of(model, _spread(low, high, 200), high - low)
        if freedom.is_limited and start is None:
            raise ValueError(
                "The equilibria are not separate points: this model conserves a total, and each "
                "value of the total has its own. Pass start=, a state that has the total you mean."
            )
        rates = np.abs(jacobians(model, states, floor)).max(axis=(1, 2))
        slowest = rates[np.isfinite(rates)].min(initial=np.inf)
        roots = _distinct(_newton(model, states, (low, high), floor, freedom, anchor), floor)
        found: list[Equilibrium] = []
        for state in roots[np.argsort(np.abs(derivatives(model, roots)).sum(axis=1))]:
            eigenvalues, zero = _eigenvalues(model, state, floor, freedom, slowest)
            kind = _kind(eigenvalues, zero)
            # A degenerate point is found only roughly, and so is found many times over.
            if kind != "degenerate" or all((abs(state - one.state) > floor).any() for one in found):
                found.append(Equilibrium(state, eigenvalues, kind.startswith("stable"), kind))
                found[-1].species = species
    if len(line := [one.state for one in found if one.kind == "degenerate"]) > _MOST_DEGENERATE:
        absent = [name for name, x in zip(species, np.abs(line).max(0), strict=False) if not x]
        raise ValueError(
            "The equilibria are not separate points: they fill a line or a surface"
            + f", on which {' = '.join(absent)} = 0" * bool(absent)
            + ". Where a run comes to rest then depends on its start, and solve shows where."
        )
    return sorted(found, key=lambda point: np.round(point.state / floor, 3).tolist())


def _state(start: Any, species: tuple[str, ...], size: int) -> NDArray:
    state = np.atleast_1d(floats("start", in_order("start", start, species)))
    if state.shape != (size,) or not np.isfinite(state).all():
        raise ValueError(f"start must be a finite number for each species, not {start!r}")
    return state


def _box(bounds: Any, species: tuple[str, ...]) -> tuple[NDArray, NDArray]:
    problem = f"bounds must be a finite (low, high) for each species, low first, not {bounds!r}"
    if hasattr(bounds, "columns") and not set(bounds.columns) & set(species):
        bounds = bounds.T if labels_of(bounds.T) else bounds.to_numpy()  # a row for each species
    bounds = in_order("bounds", bounds, species)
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


def _newton(
    model: Model,
    states: NDArray,
    box: tuple[NDArray, NDArray],
    floor: NDArray,
    freedom: Freedom,
    anchor: NDArray,
) -> NDArray:
    """Each step gives a state the totals of `anchor`, and then moves it only as it is free to."""
    roots, across = [], np.eye(len(floor)) - freedom.moves @ freedom.amounts
    for _ in range(_NEWTON_STEPS):
        slopes, matrices = derivatives(model, states), jacobians(model, states, floor)
        usable = np.isfinite(matrices).all(axis=(1, 2))
        states, slopes, matrices = states[usable], slopes[usable], matrices[usable]
        sizes = np.maximum(np.abs(states), floor)
        excess = across @ (states - anchor)[:, :, None]
        amounts = np.linalg.pinv(matrices @ freedom.moves) @ (
            slopes[:, :, None] - matrices @ excess
        )
        steps = (excess + freedom.moves @ amounts)[:, :, 0]
        # A singular Jacobian can give a step of 0 far from any root, so the slopes must agree.
        explained = np.matmul(np.abs(matrices), sizes[:, :, None])[:, :, 0]
        done = ((np.abs(steps) <= 1e-10 * sizes) & (np.abs(slopes) <= 1e-8 * explained)).all(axis=1)
        moved = np.clip(states - steps, *box)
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


def _eigenvalues(
    model: Model, state: NDArray, floor: NDArray, freedom: Freedom, slowest_rate: float
) -> tuple[NDArray, NDArray]:
    """Return the eigenvalues, and for each the size below which a part of it counts as 0."""

    def at(states: NDArray, nudge: float) -> NDArray:
        matrices = freedom.amounts @ jacobians(model, states, floor, nudge) @ freedom.moves
        return np.linalg.eigvals(np.nan_to_num(matrices))

    eigenvalues = np.sort_complex(at(state[None], 1e-5)[0])[::-1]
    fastest = max(np.abs(eigenvalues).max(), slowest_rate)
    # In a stiff model a slow rate is tiny beside the fastest. It is real all the same if it
    # hardly moves when we shift the state a little, and differentiate with another step.
    others = at(state + np.diag(_SAME * np.maximum(np.abs(state), floor)), 3e-5)
    wobble = np.abs(others[:, :, None] - eigenvalues).min(axis=1).max(axis=0)
    own_error = 10 * wobble + _ZERO * np.abs(eigenvalues) + 1e-14 * fastest
    return eigenvalues, np.minimum(own_error, _ZERO * fastest)


def _kind(eigenvalues: NDArray, zero: NDArray) -> _Kind:
    growing, dying = eigenvalues.real > zero, eigenvalues.real < -zero
    turns = (np.abs(eigenvalues.imag) > zero).any()
    if dying.all():
        return "stable spiral" if turns else "stable node"
    if growing.all():
        return "unstable spiral" if turns else "unstable node"
    if growing.any() and dying.any():
        return "saddle"
    return "degenerate" if (np.abs(eigenvalues) <= zero).any() else "centre"
