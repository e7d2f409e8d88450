"""What lets a result be read by the names of its species."""

from typing import Any, ClassVar

import numpy as np

from .._names import frame, pick


class ByName:
    """A mix-in for a result that has an attribute for each of its `species`."""

    __slots__ = ()
    species: ClassVar[tuple[str, ...]] = ("B", "F")

    def __getitem__(self, key: Any) -> Any:
        if isinstance(self, tuple) and not isinstance(key, str):
            return tuple.__getitem__(self, key)
        return getattr(self, pick(np.array(self.species), key, self.species))

    def _frame(self, **axes: Any) -> Any:
        return frame(np.stack([self[name] for name in self.species], -1), self.species, **axes)
