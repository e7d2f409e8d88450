"""What the parameter sets of all the differential equations have in common."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from .._arguments import non_negative

_Tuple = TypeVar("_Tuple", bound=tuple)


def checked(cls: type[_Tuple], *values: Any, **rules: Callable[[str, Any], float]) -> _Tuple:
    """Build a named tuple of floats. A field without a rule of its own must be at least 0."""
    fields = zip(cast(Any, cls)._fields, values, strict=True)
    return tuple.__new__(cls, [rules.get(name, non_negative)(name, v) for name, v in fields])


class Parameters:
    """A mix-in for named tuples whose `__new__` checks the values: copies are checked too."""

    __slots__ = ()

    if not TYPE_CHECKING:  # to a type checker, the named tuple's own signature still holds

        @classmethod
        def _make(cls, iterable: Iterable[Any]) -> Self:
            # The named tuple's version, which `_replace` calls, would skip `__new__`.
            return cls(*iterable)

    def replace(self, **changes: float) -> Self:
        """Return a copy with some values changed, as in ``p.replace(delta=0.001)``."""
        return type(self)(**(cast(Any, self)._asdict() | changes))
