"""Colours and matplotlib settings. The colours are Okabe and Ito's, safe for the colour-blind."""

from typing import Any

import matplotlib as mpl
from matplotlib.rcsetup import cycler

BUNNY_COLOUR = "#0072B2"
FOX_COLOUR = "#D55E00"
PATH_COLOUR = "#333333"
CELL_COLOURS = ("#F7F5EE", BUNNY_COLOUR, FOX_COLOUR, "#000000")
CELL_NAMES = ("empty", "bunnies", "foxes", "both")

STYLE: Any = {
    "figure.figsize": (7.5, 3.6),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    # Blue and vermilion are kept for the two species.
    "axes.prop_cycle": cycler(color=[PATH_COLOUR, "#009E73", "#CC79A7", "#E69F00"]),
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "font.size": 10.5,
}


def use_course_style() -> None:
    """Give every later figure the course's size and look."""
    mpl.rcParams.update(STYLE)
