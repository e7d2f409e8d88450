"""The Lotka-Volterra model: B' = alpha B - beta B F and F' = delta B F - gamma F."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

from .._arguments import non_negative


class _Rates(NamedTuple):
    alpha: float
    beta: float
    delta: float
    gamma: float


class VolterraParameters(_Rates):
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

    def __new__(
        cls, alpha: float = 1.0, beta: float = 0.005, delta: float = 0.003, gamma: float = 0.6
    ) -> Self:
        rates = map(non_negative, cls._fields, (alpha, beta, delta, gamma))
        return super().__new__(cls, *rates)

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        # The inherited version, which `_replace` calls, would skip the checks in `__new__`.
        return cls(*iterable)

    def replace(self, **changes: float) -> Self:
        """Return a copy with some rates changed, as in ``p.replace(delta=0.001)``."""
        return type(self)(**(self._asdict() | changes))


def as_parameters(p: Any) -> VolterraParameters:
    """Accept any object that has the four rates, such as a student's own dataclass."""
    if isinstance(p, VolterraParameters):
        return p
    missing = [name for name in VolterraParameters._fields if not hasattr(p, name)]
    if missing:
        raise TypeError(f"p must be a VolterraParameters, but {p!r} has no {missing[0]}")
    return VolterraParameters(p.alpha, p.beta, p.delta, p.gamma)
