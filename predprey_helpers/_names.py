"""Values given by position or by the names of the species, and results that are read by name.

`species` is always the model's names in order. It is empty if the model has none, as a function
``f(t, x)`` has none. pandas objects are known by their methods, so pandas stays optional.
"""

import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import count


class UnknownSpecies(KeyError, ValueError):
    """A name is not one of the model's species."""

    __str__ = ValueError.__str__  # a KeyError would put the whole message in quotes


def species_of(model: Any) -> tuple[str, ...]:
    names = getattr(model, "species", ())
    return names if isinstance(names, tuple) else ()


def labels_of(given: Any) -> list[Any] | None:
    """The keys of a dict, the index of a Series or the columns of a DataFrame. Otherwise None."""
    if isinstance(given, Mapping):
        return list(given)
    if getattr(getattr(given, "dtype", None), "names", None):  # as np.genfromtxt makes
        return list(given.dtype.names)
    if hasattr(given, "columns"):
        labels = list(given.columns)
    elif hasattr(given, "keys"):
        labels = list(given.keys())
    else:
        return None
    return None if labels == list(range(len(labels))) else labels  # pandas' own numbering


def in_order(what: str, given: Any, species: Sequence[str], *, missing: Any = None) -> Any:
    """Return a list with the value of each species, or `given` itself if it has no labels.

    Every species must be named, unless there is a `missing` value to put in its place.
    """
    if (labels := labels_of(given)) is None:
        return given
    listed = ", ".join(map(str, labels)) or "nothing"
    if not species:
        if isinstance(given, Mapping):
            raise TypeError(
                f"{what} names {listed}, but this model has no names for its species. Give the "
                "values in the model's order, or write the model as an Ecosystem."
            )
        warnings.warn(
            f"The labels of {what} cannot be matched to this model's species, so they are taken "
            f"in the order {listed}. If that is the model's order, add .to_numpy() to say so.",
            stacklevel=4,
        )
        return [given[label] for label in labels]
    named = {_spelled(label): label for label in labels}
    if len(named) < len(labels):
        raise ValueError(f"{what} names a species twice: {listed}")
    if named.keys() - set(species) or (missing is None and len(named) < len(species)):
        some = "" if missing is None else "only species among "
        raise ValueError(f"{what} must name {some}{', '.join(species)}, but it names {listed}")
    return [given[named[name]] if name in named else missing for name in species]


def column_of(which: str | int, species: Sequence[str], columns: int | None = None) -> int:
    """The column of one species. If the number of `columns` is given, it may be a number too."""
    if columns is not None and not isinstance(which, str):
        if (column := count("species", which)) >= columns:
            raise ValueError(f"species counts from 0 to {columns - 1}, so cannot be {column}")
        return column
    if _spelled(which) not in species:
        known = f"The species are {', '.join(species)}."
        unnamed = "This model has no names for its species, so use the number of a column."
        raise UnknownSpecies(f"There is no species {which!r}. {known if species else unnamed}")
    return species.index(_spelled(which))


def pick(values: NDArray, name: str, species: Sequence[str]) -> Any:
    """What ``result[name]`` returns, where the last axis of `values` runs over the species."""
    if not isinstance(name, str):  # so a loop over a result is refused too
        raise TypeError(f"A result is indexed by the name of a species, not by {name!r}")
    return values[..., column_of(name, species)][()]


def frame(values: NDArray, species: Sequence[str], /, **axes: ArrayLike) -> Any:
    """What ``result.to_frame()`` returns: a column for each species, and `axes` as the index.

    There is one of `axes` for each axis of `values` but the last. They are not made columns,
    because a species may have the same name.
    """
    try:
        import pandas as pd
    except ModuleNotFoundError:
        raise ModuleNotFoundError(
            "to_frame needs pandas. In a notebook, install it with: %pip install pandas"
        ) from None
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame(
        np.reshape(values, (len(index), values.shape[-1])),
        index=index if len(axes) > 1 else index.get_level_values(0),
        columns=list(species) or None,
        copy=True,
    )


def _spelled(label: Any) -> Any:
    """Python reads µ and μ in a name as one letter, and so does an ecosystem."""
    return unicodedata.normalize("NFKC", label) if isinstance(label, str) else label
