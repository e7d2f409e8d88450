"""Figures with sliders. End a notebook cell with one, as in ``explorers.orbits()``."""

from .._sliders.explorer import Explorer, Slider
from .chance import extinction, grid_world, random_runs, waits
from .chaos import forecast_horizon, route_to_chaos
from .climate import managed_lake, warming_lake
from .equations import orbits, perturbations, step_size
from .food_chain import trophic_cascade
from .islands import weight_of_evidence
from .pelts import fit_by_eye, forecast
from .regimes import enrichment, habitat_loss
from .sensitivity import phase_gap, ranking_by_horizon, uncertain_rates

__all__ = [
    "Explorer",
    "Slider",
    "enrichment",
    "extinction",
    "fit_by_eye",
    "forecast",
    "forecast_horizon",
    "grid_world",
    "habitat_loss",
    "managed_lake",
    "orbits",
    "perturbations",
    "phase_gap",
    "random_runs",
    "ranking_by_horizon",
    "route_to_chaos",
    "step_size",
    "trophic_cascade",
    "uncertain_rates",
    "waits",
    "warming_lake",
    "weight_of_evidence",
]
