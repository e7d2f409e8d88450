"""The course's figures, with one colour for each species throughout."""

from .charts import plot_flow, plot_grid, plot_phase_plane, plot_populations, plot_run
from .food_chain import plot_food_chain, plot_measured_flow
from .lake import plot_control_bias
from .output import show
from .records import plot_record
from .style import BUNNY_COLOUR, FOX_COLOUR, PLANT_COLOUR, use_course_style

__all__ = [
    "BUNNY_COLOUR",
    "FOX_COLOUR",
    "PLANT_COLOUR",
    "plot_control_bias",
    "plot_flow",
    "plot_food_chain",
    "plot_grid",
    "plot_measured_flow",
    "plot_phase_plane",
    "plot_populations",
    "plot_record",
    "plot_run",
    "show",
    "use_course_style",
]
