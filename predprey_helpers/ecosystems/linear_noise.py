"""The linear noise approximation: small random swings about a stable fixed point."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats
from .._names import frame, pick
from ._faults import bad_rate
from ._network import System
from ._time_scales import fastest_rates, follow

_NEUTRAL = 1e-7  # a real part this small, against the largest eigenvalue, counts as 0


@dataclass(frozen=True, eq=False)
class LinearNoise:
    """The swings of the counts about a stable fixed point, when there are many animals.

    Attributes
    ----------
    state : ndarray
        The fixed point.
    covariance : ndarray
        Of the counts, with a row and a column for each species.
    species : tuple of str
        The names, in the order of `state`. ``noise["B"]`` is one entry of `state`.
    """

    state: NDArray[np.float64]
    covariance: NDArray[np.float64] = field(repr=False)
    _basis: NDArray = field(repr=False)
    _jacobian: NDArray = field(repr=False)
    _noise: NDArray = field(repr=False)
    species: tuple[str, ...] = ()

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for `state` and a row for `sd`."""
        return frame(np.array([self.state, self.sd]), self.species, quantity=["state", "sd"])

    def __getitem__(self, name: str) -> float:
        return float(pick(self.state, name, self.species))

    @property
    def sd(self) -> NDArray[np.float64]:
        """The standard deviation of each species."""
        return np.sqrt(np.maximum(self.covariance.diagonal(), 0))

    def spectrum(self, omega: ArrayLike) -> NDArray[np.float64]:
        """Return the power of the swings: a row for each angular frequency, a column a species.

        A species' variance is the integral of its power from 0 to infinity, divided by π.
        """
        turning = 1j * floats("omega", omega)[..., None, None] * np.eye(len(self._jacobian))
        response = self._basis @ np.linalg.inv(turning - self._jacobian) @ self._noise
        return (np.abs(response) ** 2).sum(axis=-1)


def linear_noise(
    system: System, near: NDArray, jacobian_at: Callable[[NDArray], NDArray]
) -> LinearNoise:
    from scipy.linalg import orth, solve_continuous_lyapunov

    system.require_steady("the linear noise approximation")
    changes = system.network.changes
    basis = orth(changes.T)  # a total that no event changes, such as S + I + R, cannot swing
    patience = 2000 / (fastest_rates(system, np.zeros(1), near[None])[0] or 1.0)
    refusal = f"No fixed point was found near {system.in_words(near)}."
    # The equations may come to rest at a fixed point that a search from afar would miss.
    for guess in (follow(system, near, patience)[1][-1], near):
        if (state := _fixed_point(system, guess, basis)) is None:
            continue
        jacobian = basis.T @ jacobian_at(state) @ basis
        eigenvalues = np.linalg.eigvals(jacobian)
        if eigenvalues.real.max() < -_NEUTRAL * np.abs(eigenvalues).max():
            if fault := bad_rate(system, state, 0.0):
                raise fault
            noise = basis.T @ changes.T * np.sqrt(system.rates(state))
            covariance = solve_continuous_lyapunov(jacobian, -noise @ noise.T)
            covariance = basis @ covariance @ basis.T
            return LinearNoise(state, covariance, basis, jacobian, noise, system.network.species)
        refusal = (
            f"The fixed point {system.in_words(state)} is not stable: its Jacobian has the "
            f"eigenvalue {eigenvalues[eigenvalues.real.argmax()].round(9):.4g}."
        )
    raise ValueError(
        f"{refusal} The linear noise approximation describes swings about a stable fixed point."
    )


def _fixed_point(system: System, guess: NDArray, basis: NDArray) -> NDArray | None:
    from scipy.optimize import root

    changes, size = system.network.changes, max(guess.max(), 1.0)

    def state_at(shift: NDArray) -> NDArray:
        return guess + basis @ (shift - 1) * size  # from 1, as the search's tolerance is relative

    found = root(
        lambda shift: system.rates(state_at(shift)) @ changes @ basis,
        np.ones(basis.shape[1]),
        tol=1e-13,
    )
    state = state_at(found.x)
    state[np.abs(state) < 1e-11 * size] = 0
    rates = system.rates(state)
    balanced = np.abs(rates @ changes) <= 1e-8 * (np.abs(rates) @ np.abs(changes))
    return state if state.min() >= 0 and balanced.all() else None
