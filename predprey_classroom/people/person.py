"""A person, as one file names them."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Person:
    keys: Sequence[str]
    """Every id that the file gives. The first is the one to use."""
    name: str = ""
    group: str = ""
    issuer: str = ""
    """The LMS that issued the first id, if that is known. Its ids outweigh any name."""
    unsure: bool = False
    """The first id may stand for something else, so it counts only if the name agrees."""
    anonymous: bool = False
    numbered_for: str = ""
    """The one unit in which the first id is the LMS's. Elsewhere it is only a label."""
    section: str = field(default="", compare=False)
    dropped: bool = field(default=False, compare=False)
    """Whether an earlier roster had them, and the present one does not."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "keys", tuple(self.keys))

    def keys_in(self, unit: str) -> Sequence[str]:
        """The ids by which this unit's download or sheet may know the person."""
        return self.keys if self.numbered_for in ("", unit) else self.keys[1:]

    @property
    def label(self) -> str:
        return f"{self.keys[0]} ({self.name})" if self.name else self.keys[0]
