"""One thing that can happen: how often, and what it changes."""

import keyword
import unicodedata
from collections.abc import Mapping
from numbers import Real

from .._arguments import finite, number
from ._parsing import RateSyntaxError, parse

_LARGEST_CHANGE = 10**9


class Event:
    """One thing that can happen in an `Ecosystem`.

    Parameters
    ----------
    name : str
        A few words for it, which displays and messages use.
    rate : str or float
        How many times it happens in a unit of time, in the whole population. It is arithmetic on
        species, parameters and numbers, with ``+ - * / **`` and the functions exp, log, sqrt, sin,
        cos, tanh, abs, min and max. ``t`` is the time and ``pi`` is π, unless you use those names
        yourself. A comparison such as ``(t >= 10)`` is 1 while it holds, and 0 otherwise. 0/0
        counts as 0, since nothing happens where there is nobody.
    **changes : int
        What one such event adds to each species, as in ``B=-1``.

    Examples
    --------
    >>> Event("infection", rate="beta*S*I", S=-1, I=+1).changes
    {'S': -1, 'I': 1}
    """

    def __init__(self, name: str, rate: str | float, **changes: int) -> None:
        if not isinstance(name, str):
            raise TypeError(f'An event begins with its name, such as "bunny born", not {name!r}')
        self._name, self._rate = name, checked_formula(f'The rate of "{name}"', rate)
        whole = {checked_name(key): _whole(name, key, value) for key, value in changes.items()}
        self._changes = tuple((key, value) for key, value in whole.items() if value)
        if not self._changes:
            raise ValueError(f'"{name}" changes no species. Say what it does, as in B=+1.')

    @property
    def name(self) -> str:
        """The words for the event."""
        return self._name

    @property
    def rate(self) -> str:
        """The formula for its rate."""
        return self._rate

    @property
    def changes(self) -> dict[str, int]:
        """What it adds to each species that it changes."""
        return dict(self._changes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._name, self._rate, self._changes))

    def __repr__(self) -> str:
        changes = as_keywords({species: f"{change:+}" for species, change in self._changes})
        return f"Event({self._name!r}, rate={self._rate!r}, {changes})"


def checked_formula(subject: str, formula: str | float) -> str:
    if isinstance(formula, Real) and not isinstance(formula, bool):
        return repr(finite(subject, formula))
    if not isinstance(formula, str):
        raise TypeError(
            f'{subject} must be a formula in quotes, such as "alpha*B", not {formula!r}'
        )
    try:
        parse(formula)
    except RateSyntaxError as error:
        raise ValueError(f"{subject}, {formula:.80}, cannot be read. {error}") from None
    return " ".join(formula.split())


def as_keywords(values: Mapping[str, str]) -> str:
    """Keyword arguments as they would be typed, even if a name is one of Python's own words."""
    return ", ".join(
        f"**{{{name!r}: {value}}}" if keyword.iskeyword(name) else f"{name}={value}"
        for name, value in values.items()
    )


def checked_name(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(f'A rate could not use the name "{name}". Use one word, such as B or fox.')
    return unicodedata.normalize("NFKC", name)


def _whole(event: str, species: str, change: float) -> int:
    value = number(f'The change that "{event}" makes to {species}', change)
    if not value.is_integer():
        raise ValueError(
            f'"{event}" changes {species} by {change}, but animals come in whole numbers. Put the '
            "fraction into the rate of an event of its own. If this is a parameter, give it to "
            "the Ecosystem."
        )
    if abs(value) > _LARGEST_CHANGE:
        raise ValueError(f'"{event}" changes {species} by more than {_LARGEST_CHANGE:,}.')
    return int(value)
