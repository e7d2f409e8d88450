"""The same work as the helpers do, written for each peer and as a student would write it."""

from collections.abc import Callable, Iterator
from typing import Any

import CyRK
import matplotlib.pyplot as plt
import mesa
import numpy as np
import rebop
from matplotlib.animation import FuncAnimation
from mesa.discrete_space import CellAgent, OrthogonalVonNeumannGrid
from numba import njit
from numpy.typing import NDArray

from predprey_helpers import GridRules, VolterraParameters


def rebop_model(p: VolterraParameters, B0: int, F0: int) -> Any:
    """With mass-action rates, which are quicker than rebop's expressions."""
    model = rebop.Gillespie()
    model.add_reaction(p.alpha, ["B"], ["B", "B"])
    model.add_reaction(p.beta, ["B", "F"], ["F"])
    model.add_reaction(p.delta, ["B", "F"], ["B", "F", "F"])
    model.add_reaction(p.gamma, ["F"], [])
    model.gillespie.set_init({"B": B0, "F": F0})
    return model


def cyrk_solvers(
    p: VolterraParameters, start: NDArray, T: float
) -> Iterator[tuple[str, Callable[[float], NDArray]]]:
    """Each of CyRK's explicit methods of high order, as a function from rtol to the last state."""

    def slopes(out: Any, t: float, x: Any, rates: Any) -> None:
        out[0] = x[0] * (rates[0] - rates[1] * x[1])
        out[1] = x[1] * (rates[2] * x[0] - rates[3])

    callback, rates = CyRK.cyjit(slopes), np.array(p)

    @njit
    def last_state(address: int, method: str, start: NDArray, rates: NDArray, rtol: float) -> Any:
        found = CyRK.nbsolve2_ivp(
            address, (0.0, T), start, method=method, args=rates, rtol=rtol, atol=1e-12
        )
        state = found.y[:, -1].copy()
        found.free()
        return state

    for method in ("RK45", "Tsit5", "Vern7", "Vern8", "DOP853"):
        yield method, lambda rtol, m=method: last_state(callback.address, m, start, rates, rtol)


def plain_euler(p: VolterraParameters, dt: float, T: float, B0: float, F0: float) -> Any:
    alpha, beta, delta, gamma = p
    steps = round(T / dt)
    B, F = np.empty(steps + 1), np.empty(steps + 1)
    B[0], F[0] = B0, F0
    for i in range(steps):
        B[i + 1] = B[i] + dt * (alpha * B[i] - beta * B[i] * F[i])
        F[i + 1] = F[i] + dt * (delta * B[i] * F[i] - gamma * F[i])
    return np.linspace(0, T, steps + 1), B, F


def plain_time_to_extinction(p: VolterraParameters, B: int, F: int) -> tuple[float, int]:
    """The first-reaction method. Returns the time, and the number of events."""
    alpha, beta, delta, gamma = p
    t, events = 0.0, 0
    while B > 0 and F > 0:
        rates = (alpha * B, beta * B * F, delta * B * F, gamma * F)
        waits = [-np.log(np.random.random()) / rate for rate in rates]
        wait = min(waits)
        born, died = ((1, 0), (-1, 0), (0, 1), (0, -1))[waits.index(wait)]
        t, B, F, events = t + wait, B + born, F + died, events + 1
    return t, events


def jshtml(frames: NDArray) -> str:
    figure, ax = plt.subplots(figsize=(20, 10))
    image = ax.imshow(frames[0], vmin=0, vmax=3, interpolation="nearest")

    def update(frame: NDArray) -> Any:
        image.set_data(frame)
        return [image]

    with plt.rc_context({"animation.embed_limit": 1000}):
        page = FuncAnimation(figure, update, frames, blit=True).to_jshtml()
    plt.close(figure)
    return page


class _Animal(CellAgent):
    def __init__(self, model: mesa.Model, cell: Any) -> None:
        super().__init__(model)
        self.cell = cell

    def move(self) -> None:
        target = self.random.choice(self.model.options[self.cell])
        if target.is_empty or type(self) not in map(type, target.agents):
            self.cell = target


class _Bunny(_Animal):
    def breed(self) -> None:
        if self.random.random() < self.model.rules.alpha:
            _Bunny(self.model, self.cell)


class _Fox(_Animal):
    full = 2.0

    def eat(self) -> None:
        for other in self.cell.agents:
            if type(other) is _Bunny:
                other.remove()
                self.full += 1

    def starve_or_breed(self) -> None:
        self.full -= self.model.rules.f
        if self.full <= 0:
            self.remove()
        elif self.full >= self.model.rules.R:
            _Fox(self.model, self.cell)


class MesaWorld(mesa.Model):
    """The rules of unit 6. Each cell's five options are listed once, ahead of the run."""

    def __init__(self, rules: GridRules, seed: int) -> None:
        super().__init__(seed=seed)
        self.rules = rules
        grid = OrthogonalVonNeumannGrid((rules.size, rules.size), torus=True, random=self.random)
        self.options = {cell: [cell, *cell.connections.values()] for cell in grid.all_cells}
        for kind, share in ((_Bunny, rules.bunny_share), (_Fox, rules.fox_share)):
            for cell in self.random.sample(list(self.options), round(share * rules.size**2)):
                kind(self, cell)

    def step(self) -> None:
        bunnies, foxes = self.agents_by_type[_Bunny], self.agents_by_type[_Fox]
        bunnies.do("move")
        foxes.do("move")
        foxes.do("eat")
        foxes.do("starve_or_breed")
        bunnies.do("breed")
