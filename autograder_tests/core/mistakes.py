"""How a check says what went wrong, and how grave it is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, Self, TypeAlias

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Picture: TypeAlias = Callable[["Axes"], str]
"""Draws on the axes and returns the alt text."""
Kind: TypeAlias = Literal["nothing", "idea", "slip"]
KINDS: tuple[Kind, ...] = ("nothing", "idea", "slip")
"""The gravest first."""


@dataclass(frozen=True)
class Diagnosis:
    """A mistake with a name. It holds no inputs, so a hidden test can show it too.

    Parameters
    ----------
    name : str
        A short name, such as ``"rate_as_scale"``.
    title : str
        One sentence that says what the mistake is.
    advice : str
        Where to look. It never gives the solution.
    kind : {"idea", "slip", "nothing", None}
        What it costs. An ``"idea"`` is a real attempt with the model wrong, and earns 0.2 to 0.5.
        A ``"slip"`` is a fault of bookkeeping, and costs a fifth of the marks. ``"nothing"`` shows
        that the model is not there. None is for a symptom, such as an exception, which can have a
        cause of any kind: the rest of the evidence then decides.
    vague : bool
        Whether it says what is off but not why, so that the check should go on looking for a
        cause, such as a slip or an argument that is never read.
    """

    name: str
    title: str
    advice: str
    kind: Kind | None = "idea"
    vague: bool = False

    def __post_init__(self) -> None:
        if self.kind is not None and self.kind not in KINDS:
            raise ValueError(f"kind must be one of {KINDS}, or None, not {self.kind!r}")

    def of_kind(self, kind: Kind | None) -> Self:
        """Return the same mistake, for an exercise in which it is more or less grave."""
        return replace(self, kind=kind)


class Mistake(Exception):
    """Raised by a criterion that the answer does not meet.

    Parameters
    ----------
    seen : str
        What was seen, and on which input. Hidden tests leave it out.
    diagnosis : Diagnosis, optional
        Give one only when the evidence leaves no doubt. Raise a slip only if it explains all that
        the criterion saw. Otherwise pass it to `Trial.allow` or `Trial.fault`, and go on judging.
    picture : callable, optional
        ``picture(ax)`` draws the evidence and returns its alt text.
    costs : {"criterion", "rest", "everything"}
        Whether the answer loses this criterion, leaves the later ones unjudged too, or loses all
        of its marks.
    """

    def __init__(
        self,
        seen: str,
        diagnosis: Diagnosis | None = None,
        picture: Picture | None = None,
        costs: Literal["criterion", "rest", "everything"] = "criterion",
    ) -> None:
        super().__init__(seen)
        self.seen, self.diagnosis, self.picture, self.costs = seen, diagnosis, picture, costs

    @property
    def kind(self) -> Kind | None:
        return self.diagnosis.kind if self.diagnosis else None

    @property
    def is_explained(self) -> bool:
        return bool(self.diagnosis and self.kind and not self.diagnosis.vague)


class Unjudged(Mistake):
    """Raised by a criterion that has too little evidence for either a tick or a cross.

    Parameters
    ----------
    cause : Mistake, optional
        The mistake that stands in the way, if it is known.
    """

    def __init__(self, cause: Mistake | None = None) -> None:
        super().__init__("")
        self.cause = cause


def sole(fitting: Iterable[Diagnosis]) -> Diagnosis | None:
    """The one diagnosis that fits the evidence. To choose among several would be a guess."""
    found = list(fitting)
    if len({diagnosis.name for diagnosis in found}) != 1:
        return None
    return min(found, key=lambda diagnosis: diagnosis.kind == "slip")
