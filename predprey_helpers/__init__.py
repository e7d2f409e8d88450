"""Models and reference solvers of the predator-prey course.

Drawing lives in `plots`, `animation` and `explorers`. They are not imported here, so a
script that only simulates does not pay for matplotlib.
"""

from .analysis.backward_equation import mean_extinction_time
from .analysis.bootstrap import Bootstrap, bootstrap_fit
from .analysis.chaos import BifurcationDiagram, bifurcation_diagram, lyapunov_exponents
from .analysis.control import control_bias, control_deviation
from .analysis.cycles import LimitCycle, NoCycleError, Peaks, limit_cycle, peaks
from .analysis.entropy import (
    capped_normal_entropy,
    entropy,
    mutual_information,
    shuffled_information,
)
from .analysis.envelopes import Envelope, envelope, parameter_grid
from .analysis.equilibria import Equilibrium, equilibria
from .analysis.fisher import Motion, Windows, fisher_information, in_windows, measure_motion
from .analysis.fitting import Fit, FitWarning, fit_model, fit_volterra
from .analysis.flow import MeasuredFlow, measured_flow
from .analysis.piecewise import PiecewiseLine, fit_piecewise_line
from .analysis.profiles import Profile, profile_likelihood
from .analysis.sensitivity import LocalSensitivity, SensitivitySummary, local_sensitivity
from .ecosystems.ecosystem import Ecosystem
from .ecosystems.events import Event
from .ecosystems.interventions import Intervention
from .ecosystems.linear_noise import LinearNoise
from .ecosystems.master_equation import Law
from .ecosystems.results import EventError, EventWarning, Run, Runs
from .models.animals import CYCLING_RULES, Bunny, Fox, GridRules
from .models.food_chain import FoodChainRules
from .models.lake import Lake
from .models.saturating import HabitatLoss, SaturatingPredator
from .models.three_species import ThreeSpecies
from .models.volterra import ConversionParameters, VolterraParameters
from .solvers.adaptive import Solution, derivatives, solve
from .solvers.ensembles import extinction_times, gillespie_ensemble
from .solvers.fixed_step import euler, rk4
from .solvers.food_chain import FoodChainRun, run_food_chain
from .solvers.grid import run_grid
from .solvers.jumps import gillespie
from .solvers.noisy_lake import LakeRuns, run_lake
from .solvers.results import CapWarning, Ensemble, GridRun, SolverError, Trajectory
from .solvers.waiting import waiting_times

__all__ = [
    "CYCLING_RULES",
    "BifurcationDiagram",
    "Bootstrap",
    "Bunny",
    "CapWarning",
    "ConversionParameters",
    "Ecosystem",
    "Ensemble",
    "Envelope",
    "Equilibrium",
    "Event",
    "EventError",
    "EventWarning",
    "Fit",
    "FitWarning",
    "FoodChainRules",
    "FoodChainRun",
    "Fox",
    "GridRules",
    "GridRun",
    "HabitatLoss",
    "Intervention",
    "Lake",
    "LakeRuns",
    "Law",
    "LimitCycle",
    "LinearNoise",
    "LocalSensitivity",
    "MeasuredFlow",
    "Motion",
    "NoCycleError",
    "Peaks",
    "PiecewiseLine",
    "Profile",
    "Run",
    "Runs",
    "SaturatingPredator",
    "SensitivitySummary",
    "Solution",
    "SolverError",
    "ThreeSpecies",
    "Trajectory",
    "VolterraParameters",
    "Windows",
    "bifurcation_diagram",
    "bootstrap_fit",
    "capped_normal_entropy",
    "control_bias",
    "control_deviation",
    "derivatives",
    "entropy",
    "envelope",
    "equilibria",
    "euler",
    "extinction_times",
    "fisher_information",
    "fit_model",
    "fit_piecewise_line",
    "fit_volterra",
    "gillespie",
    "gillespie_ensemble",
    "in_windows",
    "limit_cycle",
    "local_sensitivity",
    "lyapunov_exponents",
    "mean_extinction_time",
    "measure_motion",
    "measured_flow",
    "mutual_information",
    "parameter_grid",
    "peaks",
    "profile_likelihood",
    "rk4",
    "run_food_chain",
    "run_grid",
    "run_lake",
    "shuffled_information",
    "solve",
    "waiting_times",
]
