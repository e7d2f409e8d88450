"""A change that is made to the counts at a set time."""

from collections.abc import Iterable
from typing import Any

from .._arguments import non_negative
from .events import as_keywords, checked_formula, checked_name


class Intervention:
    """New values for some species at a set time, such as a release, a cull or a vaccination day.

    A reading at that very time sees the new values. Interventions at the same time are made in the
    order in which the `Ecosystem` lists them.

    Parameters
    ----------
    name : str
        A few words for it, which displays and messages use.
    at : float or str, or a sequence of them
        The time, or several times. A time may be a formula of the parameters, such as ``"day"``.
    **values : str or float
        The new value of each species, written like a rate. All are worked out from the counts just
        before. An exact run rounds a fraction up or down at random, in such a way that the mean is
        right and a total stays the same.

    Examples
    --------
    >>> Intervention("vaccination", at=30, S="0.4*S", R="R + 0.6*S").values
    {'S': '0.4*S', 'R': 'R + 0.6*S'}
    """

    def __init__(
        self, name: str, at: float | str | Iterable[float | str], **values: str | float
    ) -> None:
        if not isinstance(name, str):
            raise TypeError(f'An intervention begins with its name, such as "cull", not {name!r}')
        self._name = name
        self._at = tuple(
            checked_formula(f'The time of "{name}"', time)
            if isinstance(time, str)
            else non_negative(f'The time of "{name}"', time)
            for time in _listed(at)
        )
        self._values = tuple(
            (checked_name(species), checked_formula(f'The new {species} of "{name}"', value))
            for species, value in values.items()
        )
        if not values:
            raise ValueError(f'"{name}" changes no species. Say what it does, as in N="N + 500".')

    @property
    def name(self) -> str:
        """The words for the intervention."""
        return self._name

    @property
    def at(self) -> tuple[float | str, ...]:
        """The times at which it is made."""
        return self._at

    @property
    def values(self) -> dict[str, str]:
        """The formula for the new value of each species that it changes."""
        return dict(self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Intervention) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._name, self._at, self._values))

    def __repr__(self) -> str:
        at = self._at[0] if len(self._at) == 1 else list(self._at)
        values = as_keywords({species: repr(value) for species, value in self._values})
        return f"Intervention({self._name!r}, at={at!r}, {values})"


def _listed(at: Any) -> list[Any]:
    single = isinstance(at, str) or not isinstance(at, Iterable) or getattr(at, "shape", None) == ()
    return [at] if single else list(at)
