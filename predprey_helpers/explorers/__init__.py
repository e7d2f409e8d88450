"""Figures with sliders. End a notebook cell with one, as in ``explorers.orbits()``."""

from .chance import extinction, grid_world, random_runs, waits
from .equations import orbits, perturbations, step_size
from .explorer import Explorer, Slider

__all__ = [
    "Explorer",
    "Slider",
    "extinction",
    "grid_world",
    "orbits",
    "perturbations",
    "random_runs",
    "step_size",
    "waits",
]
