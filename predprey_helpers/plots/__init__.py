"""The course's figures, with one colour for each species throughout."""

from .charts import plot_flow, plot_grid, plot_phase_plane, plot_populations, plot_run
from .output import show
from .style import BUNNY_COLOUR, FOX_COLOUR, use_course_style

__all__ = [
    "BUNNY_COLOUR",
    "FOX_COLOUR",
    "plot_flow",
    "plot_grid",
    "plot_phase_plane",
    "plot_populations",
    "plot_run",
    "show",
    "use_course_style",
]
