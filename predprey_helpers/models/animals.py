"""The bunnies and foxes of the grid world, and the settings of its rules."""

from dataclasses import dataclass

from .._arguments import count, non_negative, positive, probability


@dataclass
class Bunny:
    """A bunny at ``location = [row, col]``."""

    location: list[int]
    eaten: bool = False


@dataclass
class Fox:
    """A fox at ``location = [row, col]``. It starves when `full` falls to 0."""

    location: list[int]
    full: float = 2


@dataclass(frozen=True, kw_only=True)
class GridRules:
    """Settings of the grid world. The defaults give one boom and bust.

    Parameters
    ----------
    size : int
        Cells along each side. The edges wrap round.
    bunny_share, fox_share : float
        The share of the cells that hold a bunny, and a fox, at the start.
    alpha : float
        The chance that a bunny bears another in one step.
    f : float
        The fullness that a fox loses in one step.
    R : float
        The fullness at which a fox bears a cub.
    """

    size: int = 80
    bunny_share: float = 0.10
    fox_share: float = 0.01
    alpha: float = 0.01
    f: float = 0.1
    R: float = 5.0

    def __post_init__(self) -> None:
        checked = {
            "size": count("size", self.size, least=1),
            "bunny_share": probability("bunny_share", self.bunny_share),
            "fox_share": probability("fox_share", self.fox_share),
            "alpha": probability("alpha", self.alpha),
            "f": non_negative("f", self.f),
            "R": positive("R", self.R),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


CYCLING_RULES = GridRules(alpha=0.04, f=0.2, R=3.0)
"""Settings under which both species keep cycling for thousands of steps."""
