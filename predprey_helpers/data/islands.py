"""Made-up islands with one hidden mechanism each, and their censuses."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import Seed, count, generator, non_negative
from .._names import frame, pick
from ..ecosystems.ecosystem import Ecosystem
from ..ecosystems.events import Event
from ..solvers.adaptive import solve

MECHANISMS = ("none", "crowding", "satiation", "refuge", "immigration")

_FIRST_YEAR = 1990
_LONGEST = 40  # years: in a longer record, satiation can swing a species down to nothing
_USUAL = {"alpha": 0.85, "beta": 0.008, "epsilon": 0.2, "gamma": 0.6}
_EXTRA = {
    "none": {},
    "crowding": {"K": 2000.0},
    "satiation": {"h": 0.015},
    "refuge": {"R": 60.0},
    "immigration": {"m": 60.0},
}


@dataclass(frozen=True, eq=False)
class Island:
    """A census, and the truth behind it. Printing an island does not give the truth away.

    ``island["F"]`` is the counts of the foxes, and ``island["B"]`` those of the bunnies.

    Attributes
    ----------
    years : ndarray
        The year of each census.
    counts : ndarray
        A row for each year, with the bunnies and then the foxes that were counted.
    mechanism : str
        What the island adds to the Lotka-Volterra model, as named in `island_model`.
    model : Ecosystem
        The true model. Its time 0 is ``years[0]``.
    start : ndarray
        The true populations in the first year.
    """

    years: NDArray[np.float64]
    counts: NDArray[np.float64]
    mechanism: str = field(repr=False)
    model: Ecosystem = field(repr=False)
    start: NDArray[np.float64] = field(repr=False)

    def __getitem__(self, species: str) -> NDArray[np.float64]:
        return pick(self.counts, species, self.model.species)

    def to_frame(self) -> Any:
        """Return the counts as a pandas DataFrame, indexed by year."""
        return frame(self.counts, self.model.species, year=self.years)


def island_model(mechanism: str, /, **values: float) -> Ecosystem:
    """Return the bunnies B and the foxes F of the Lotka-Volterra model, with one mechanism added.

    Parameters
    ----------
    mechanism : {"none", "crowding", "satiation", "refuge", "immigration"}
        Crowding adds a carrying capacity `K`, satiation a handling time `h`, a refuge `R` hiding
        places, and immigration `m` bunnies a year.
    **values : float
        New values for that parameter, or for `alpha`, `beta`, `epsilon` and `gamma`. The defaults
        are typical of the islands.

    Examples
    --------
    >>> island_model("crowding", K=1500).parameters["K"]
    1500.0
    """
    if mechanism not in MECHANISMS:
        raise ValueError(f"mechanism must be one of {', '.join(MECHANISMS)}, not {mechanism!r}")
    meals = {"satiation": "beta*B*F/(1 + beta*h*B)", "refuge": "beta*max(B - R, 0)*F"}.get(
        mechanism, "beta*B*F"
    )
    events = [
        Event("bunny born", rate="alpha*B", B=+1),
        Event("bunny eaten", rate=meals, B=-1),
        Event("fox born", rate=f"epsilon*{meals}", F=+1),
        Event("fox dies", rate="gamma*F", F=-1),
    ]
    if mechanism == "crowding":
        events.append(Event("bunny dies of crowding", rate="alpha*B**2/K", B=-1))
    if mechanism == "immigration":
        events.append(Event("bunny arrives", rate="m", B=+1))
    return Ecosystem(*events, **_USUAL, **_EXTRA[mechanism]).replace(**values)


def draw_island(
    rng: Seed = None, *, mechanism: str | None = None, years: int = 24, noise: float = 0.15
) -> Island:
    """Make up an island, and count its animals once a year.

    The populations follow the equations exactly, and only the counting is uncertain. Each count is
    the true number times ``exp(r)`` for a normal `r`, rounded to a whole number of at least 1.

    Parameters
    ----------
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same island for any `years` and `noise`.
    mechanism : str, optional
        One of those of `island_model`. The default is to choose one at random.
    years : int
        How many censuses there are, from 2 to 40.
    noise : float
        The standard deviation of `r`, up to 1. At 0.15, a typical count is out by about 15%.

    Examples
    --------
    >>> draw_island(1).counts.shape
    (24, 2)
    """
    years, noise = count("years", years), non_negative("noise", noise)
    if not 2 <= years <= _LONGEST:
        raise ValueError(f"years must be from 2 to {_LONGEST}, not {years}")
    if noise > 1:
        raise ValueError(f"noise must be at most 1, not {noise:g}. For 15%, pass 0.15.")
    rng = generator(rng)
    drawn = MECHANISMS[rng.integers(len(MECHANISMS))]
    mechanism = drawn if mechanism is None else mechanism
    model, start = _truth(mechanism, rng)
    ts = np.arange(float(years))
    counts = solve(model, start, ts[-1])(ts) * np.exp(noise * rng.standard_normal((years, 2)))
    return Island(_FIRST_YEAR + ts, np.maximum(counts.round(), 1), mechanism, model, start)


def _truth(mechanism: str, rng: np.random.Generator) -> tuple[Ecosystem, NDArray[np.float64]]:
    """The fixed point is drawn first, so that the mean counts say nothing of the mechanism."""
    B, F, growth, gamma = rng.uniform((300, 80, 0.7, 0.5), (500, 130, 1.0, 0.7))
    # The three mechanisms that calm the swings do so equally fast, for the same strength.
    strength, bunnies, foxes = rng.uniform((0.15, 1.8, 0.45), (0.3, 2.4, 0.65))
    alpha, hunted, extra = growth, B, {}
    if mechanism == "crowding":
        alpha = growth * (1 + strength)
        extra = {"K": B * alpha / (growth * strength)}
    elif mechanism == "immigration":
        alpha, extra = growth * (1 - strength), {"m": growth * strength * B}
    elif mechanism == "refuge":
        hunted = B / (1 + strength)
        extra = {"R": B - hunted}
    elif mechanism == "satiation":
        busy = strength / 10  # the share of its time that a fox spends eating
        hunted, extra = B * (1 - busy), {"h": busy * F / (growth * B)}
    meals = growth * B
    rates = {"alpha": alpha, "beta": meals / (hunted * F), "epsilon": gamma * F / meals}
    model = island_model(mechanism, **rates, gamma=gamma, **extra)
    return model, np.array([bunnies * B, foxes * F])
