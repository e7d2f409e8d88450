"""Models and reference solvers of the predator-prey course.

Drawing lives in `plots`, `animation` and `explorers`. They are not imported here, so a
script that only simulates does not pay for matplotlib.
"""

from .analysis.backward_equation import mean_extinction_time
from .models.animals import CYCLING_RULES, Bunny, Fox, GridRules
from .models.volterra import VolterraParameters
from .solvers.extinction import extinction_times
from .solvers.fixed_step import euler, rk4
from .solvers.grid import run_grid
from .solvers.jumps import gillespie
from .solvers.results import CapWarning, GridRun, Trajectory
from .solvers.waiting import waiting_times

__all__ = [
    "CYCLING_RULES",
    "Bunny",
    "CapWarning",
    "Fox",
    "GridRules",
    "GridRun",
    "Trajectory",
    "VolterraParameters",
    "euler",
    "extinction_times",
    "gillespie",
    "mean_extinction_time",
    "rk4",
    "run_grid",
    "waiting_times",
]
