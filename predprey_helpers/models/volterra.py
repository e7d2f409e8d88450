"""The Lotka-Volterra model: B' = alpha B - beta B F and F' = delta B F - gamma F."""

from typing import Any, NamedTuple, Self

from ._parameters import Parameters, checked


class _Rates(NamedTuple):
    alpha: float
    beta: float
    delta: float
    gamma: float


class VolterraParameters(Parameters, _Rates):
    """The four rates of the Lotka-Volterra model.

    It is a named tuple of floats, so it can be passed straight into an ``@njit`` function.

    Parameters
    ----------
    alpha : float
        Births for each bunny, per unit of time.
    beta : float
        Bunnies eaten for each pair of a bunny and a fox, per unit of time.
    delta : float
        Foxes born for each such pair, per unit of time.
    gamma : float
        Deaths for each fox, per unit of time.
    """

    __slots__ = ()
    species = ("B", "F")

    def __new__(
        cls, alpha: float = 1.0, beta: float = 0.005, delta: float = 0.003, gamma: float = 0.6
    ) -> Self:
        return checked(cls, alpha, beta, delta, gamma)


class ConversionParameters(Parameters, _Rates):
    """The Lotka-Volterra model, written so that eaten prey are converted into predators.

    ``x' = alpha x - beta x y`` and ``y' = delta beta x y - gamma y``. The `delta` of
    `VolterraParameters` is ``delta * beta`` here.

    Parameters
    ----------
    alpha : float
        Births for each prey animal, per unit of time.
    beta : float
        Prey eaten for each pair of a prey animal and a predator, per unit of time.
    delta : float
        Predators born for each prey animal eaten.
    gamma : float
        Deaths for each predator, per unit of time.
    """

    __slots__ = ()
    species = ("x", "y")

    def __new__(
        cls, alpha: float = 1.0, beta: float = 0.2, delta: float = 0.5, gamma: float = 0.2
    ) -> Self:
        return checked(cls, alpha, beta, delta, gamma)


def as_parameters(p: Any) -> VolterraParameters:
    """Accept any object that has the four rates, such as a student's own dataclass."""
    if isinstance(p, VolterraParameters):
        return p
    if isinstance(p, ConversionParameters):  # the same names, but another meaning of delta
        return VolterraParameters(p.alpha, p.beta, p.delta * p.beta, p.gamma)
    missing = [name for name in VolterraParameters._fields if not hasattr(p, name)]
    if missing:
        raise TypeError(f"p must be a VolterraParameters, but {p!r} has no {missing[0]}")
    return VolterraParameters(p.alpha, p.beta, p.delta, p.gamma)
