"""A model as a list of events. Each method hands its work to the module of that solver."""

import copy
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, count, finite, rising_times
from ..solvers._stepping import compiled_equations
from ._ensembles import run_many
from ._equations import EventEquations
from ._extinction import stops_of
from ._langevin import run_langevin
from ._network import System, checked_values, network_of, suggestion
from ._one_run import run_once
from .events import Event, as_keywords, checked_name
from .interventions import Intervention
from .linear_noise import LinearNoise, linear_noise
from .master_equation import Law, exact_law
from .results import EventWarning, Run, Runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._sliders.explorer import Explorer

State: TypeAlias = ArrayLike | Mapping[str, float]
Species: TypeAlias = bool | str | Iterable[str]


class Ecosystem:
    """A model that is written once, as a list of events, and can then be solved in every way.

    It is a model for `solve`, `equilibria` and `limit_cycle`, and a family of models for
    `fit_model`, `local_sensitivity` and `envelope`. As the last line of a notebook's cell, it shows
    its events, its equations and a diagram. It can hold 16 species and 48 events.

    Wherever a method takes a state, give a number for each of `species` in turn, or by name.

    Parameters
    ----------
    *events : Event or Intervention
        Everything that can happen.
    **parameters : float
        A value for each name in the rates that is not a species.

    Examples
    --------
    >>> pond = Ecosystem(
    ...     Event("frog arrives", rate="arrivals", N=+1),
    ...     Event("frog dies", rate="mu*N", N=-1),
    ...     arrivals=10, mu=0.1,
    ... )
    >>> pond.equations()
    {'N': -N*mu + arrivals}
    >>> pond.simulate([0], [10, 50], 1000, rng=1).counts.shape
    (1000, 2, 1)
    """

    def __init__(self, /, *events: Event | Intervention, **parameters: float) -> None:
        for one in events:
            if not isinstance(one, Event | Intervention):
                advice = " Put * before a list of events." * isinstance(one, list | tuple)
                raise TypeError(f"An ecosystem is made of Events, not {one!r:.80}.{advice}")
        random = tuple(one for one in events if isinstance(one, Event))
        planned = tuple(one for one in events if isinstance(one, Intervention))
        if not random:
            raise ValueError("An ecosystem needs at least one Event.")
        network = network_of(random, tuple(map(checked_name, parameters)), planned)
        self._system = System(network, checked_values(parameters))
        if network.unused:
            message = f"No rate uses {', '.join(network.unused)}, so its value changes nothing."
            warnings.warn(message, EventWarning, stacklevel=2)

    @property
    def events(self) -> tuple[Event, ...]:
        """The events, in the order given."""
        return self._system.network.events

    @property
    def interventions(self) -> tuple[Intervention, ...]:
        """The interventions, in the order given."""
        return self._system.network.interventions

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the species, in the order in which the events first change them.

        A species that only an intervention changes comes last.
        """
        return self._system.network.species

    @property
    def parameters(self) -> dict[str, float]:
        """A copy of the parameters and their values."""
        return self._system.parameters

    @property
    def changes(self) -> NDArray[np.int64]:
        """What each event does: a row for each event, and a column for each species."""
        return self._system.network.changes.astype(np.int64)

    def replace(self, /, **changes: float) -> Self:
        """Return a copy with some values changed, as in ``island.replace(alpha=2)``."""
        known = self.parameters
        for name in changes:
            if checked_name(name) not in known:
                raise TypeError(
                    f"There is no parameter {name}. {suggestion(name, list(known))}The parameters "
                    f"are: {', '.join(known) or 'none'}."
                )
        known |= {checked_name(name): value for name, value in changes.items()}
        changed = copy.copy(self)
        changed._system = System(self._system.network, checked_values(known))
        return changed

    def rates(self, states: ArrayLike, t: ArrayLike = 0.0) -> NDArray[np.float64]:
        """Return the rate of each event, in one state or in each row of `states`."""
        return self._system.rates(states, t)

    def __call__(self, t: float, state: ArrayLike) -> NDArray[np.float64]:
        """Return the right-hand side of the equations, as SciPy's solvers ask for it.

        Those solvers know nothing of the interventions, so a model that has any gives a warning.
        """
        if self.interventions:
            warnings.warn(
                f'Calling an ecosystem gives only its equations, so "{self.interventions[0].name}" '
                "is left out. solve applies it.",
                EventWarning,
                stacklevel=2,
            )
        return self.rates(state, t) @ self._system.network.changes

    def equations(self) -> dict[str, Any]:
        """Return each species' rate of change, as a SymPy formula."""
        from . import _algebra

        return _algebra.equations(self._system.network)

    def jacobian(self) -> Any:
        """Return the Jacobian of the equations, as a SymPy matrix of formulas."""
        from . import _algebra

        return _algebra.jacobian(self._system.network)

    def jacobian_at(self, state: State, t: float = 0.0) -> NDArray[np.float64]:
        """Return the Jacobian in one state, as numbers."""
        from . import _algebra

        system = self._system  # SciPy's stiff solvers also ask at states a little below 0
        return _algebra.jacobian_at(system, system.state(state, finite, "state"), finite("t", t))

    def nullclines(self) -> dict[str, list[Any]]:
        """Return the curves on which each of two species stands still, as SymPy equations."""
        from . import _algebra

        self._require_plane()
        return _algebra.nullclines(self._system.network)

    def plot_nullclines(self, limits: State, ax: "Axes | None" = None) -> "Axes":
        """Draw the nullclines of two species over their flow, from 0 up to `limits`."""
        from ..plots.ecosystems import plot_nullclines

        self._require_plane()
        limits = self._system.state(limits, what="limits")
        return plot_nullclines(self.species, lambda states: self(0, states), limits, ax)

    def diagram(self) -> "Figure":
        """Draw each species as a box, and each event as arrows into and out of the boxes."""
        from ..plots.flows import draw_flows

        return draw_flows(self.species, self.events)

    def explore(self, start: State, T: float, /, **values: Sequence[float]) -> "Explorer":
        """Return a run of the equations with sliders, to show as the last line of a cell.

        Each parameter gets a slider from a quarter of its value to four times it. To choose the
        sliders and their stops yourself, name them, as in ``K=range(500, 3001, 100)``.
        """
        from ._explorer import explore

        return explore(self, self._system.state(start), T, values)

    def run(
        self,
        start: State,
        T: float,
        rng: Seed = None,
        *,
        stop_at_extinction: Species = False,
        max_count: float | None = None,
        max_events: int = 10_000_000,
    ) -> Run:
        """Make one exact random run up to time `T`, and record every event.

        The other arguments, the errors and the warnings are those of `simulate`.
        """
        system = self._system
        start = system.state(start, count)
        stops = stops_of(system, start, stop_at_extinction)
        return run_once(system, start, T, rng, stops, max_count, max_events)

    def simulate(
        self,
        start: State,
        times: ArrayLike,
        runs: int = 1000,
        rng: Seed = None,
        *,
        stop_at_extinction: Species = False,
        max_count: float | None = None,
        max_events: int = 50_000_000,
        threads: int | None = None,
    ) -> Runs:
        """Make many exact random runs by Gillespie's method, and read each at the same times.

        The runs are exact also where a rate depends on time.

        Parameters
        ----------
        start : array_like or dict
            A whole number of each species at time 0.
        times : array_like
            One time, or a rising sequence.
        runs : int
            How many independent runs to make.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. A seed gives the same runs on any number of threads.
        stop_at_extinction : bool, str or list of str
            True ends a run when any species falls to 0, and names end it when one of those does.
            A total such as ``"B1 + B2"`` ends it when all of these are gone at once. The run's last
            counts hold from then on. A species that starts at 0 ends a run at once only if nothing
            can ever bring it in.
        max_count : float, optional
            A run in which a count passes this has exploded, and is stopped. The default is a
            million, or 100 times the largest start if that is more.
        max_events : int
            The cap on the length of one run, counted from its last intervention. Where a rate
            depends on time, the few events that are tried and rejected count too.
        threads : int, optional
            The default is one for each core, or ``NUMBA_NUM_THREADS`` if that is set.

        Returns
        -------
        Runs

        Raises
        ------
        EventError
            If a rate is negative or not finite, or an event takes a species below 0.

        Warns
        -----
        CapWarning
            If runs met `max_count` or `max_events`.
        """
        system, ts = self._system, rising_times(times)
        start = system.state(start, count)
        stops = stops_of(system, start, stop_at_extinction)
        made = run_many(system, start, ts, runs, rng, stops, max_count, max_events, threads)
        return Runs(self.species, ts, made.counts, made.lost)

    def extinction_times(
        self,
        start: State,
        runs: int = 1000,
        rng: Seed = None,
        *,
        T: float = math.inf,
        species: Species = True,
        max_count: float | None = None,
        max_events: int = 50_000_000,
        threads: int | None = None,
    ) -> NDArray[np.float64]:
        """Return when each of many exact runs first loses a species.

        `species` limits this to some names. For the time until a species is gone from every patch,
        give its total, as in ``species="B1 + B2"``. A time is ``inf`` if that had not happened by
        `T`, and ``nan`` if the run met a cap. The other arguments are those of `simulate`.
        """
        system, ts = self._system, rising_times([T])
        start = system.state(start, count)
        stops = stops_of(system, start, species)
        return run_many(system, start, ts, runs, rng, stops, max_count, max_events, threads).ends

    def langevin(
        self,
        start: State,
        times: ArrayLike,
        runs: int = 1000,
        rng: Seed = None,
        *,
        dt: float | None = None,
        max_count: float | None = None,
    ) -> Runs:
        """Approximate `simulate` by the equations with normal noise, in steps of at most `dt`.

        Its cost does not grow with the number of animals. The default step is a thirtieth of the
        shortest time scale that the equations meet, and steps are made shorter within a pulse. The
        default `max_count` is a million, or 100 times the most that the equations reach.

        Warns
        -----
        EventWarning
            If a count fell below 0. It is set to 0, which biases the result. Also if `dt` is too
            long for the model, or a count comes to rest on the threshold of a comparison.
        """
        system, ts = self._system, rising_times(times)
        return run_langevin(system, system.state(start), ts, runs, rng, dt, max_count)

    def linear_noise(self, near: State) -> LinearNoise:
        """Approximate the random swings about the stable fixed point that `near` leads to.

        Raises
        ------
        ValueError
            If there is no such point.
        """
        return linear_noise(self._system, self._system.state(near, what="near"), self.jacobian_at)

    def master_equation(
        self,
        start: State,
        times: ArrayLike,
        *,
        stop_at_extinction: Species = False,
        max_counts: State | None = None,
    ) -> Law:
        """Work out the exact chance of every state, for a system of up to 250,000 states.

        `max_counts` is a cap for each species. Without it, the caps grow until the chance of
        passing one is below 1e-10. The other arguments are those of `simulate`.
        """
        system = self._system
        caps = None if max_counts is None else system.state(max_counts, what="max_counts")
        start = system.state(start, count)
        stops = stops_of(system, start, stop_at_extinction)
        return exact_law(system, start, rising_times(times), stops, caps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ecosystem) and (
            (self.events, self.interventions, self.parameters)
            == (other.events, other.interventions, other.parameters)
        )

    def __hash__(self) -> int:
        return hash((self.events, self.interventions, frozenset(self.parameters.items())))

    def __repr__(self) -> str:
        values = as_keywords({name: repr(value) for name, value in self.parameters.items()})
        lines = [*map(repr, self.events + self.interventions), *[values] * bool(values)]
        return "Ecosystem(\n" + "".join(f"    {line},\n" for line in lines) + ")"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        from ..plots import show
        from ..plots.flows import flows_in_words
        from ._summary import summary

        display({"text/markdown": summary(self._system), "text/plain": repr(self)}, raw=True)
        show(self.diagram(), flows_in_words(self.species, self.events))

    def _require_plane(self) -> None:
        self._system.require_steady("a nullcline")
        if len(self.species) != 2:
            raise ValueError(f"Nullclines need two species, and this has {len(self.species)}.")


def system_of(model: Ecosystem) -> System:
    """The checked form of a model, for the analyses that step it themselves."""
    return model._system


compiled_equations.register(Ecosystem, lambda model: EventEquations(system_of(model)))
