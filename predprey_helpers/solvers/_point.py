"""The record through which a solver asks a compiled model for its rates."""

import numpy as np

MOST_SPECIES, MOST_EVENTS, MOST_CONSTANTS = 16, 48, 256

POINT = np.dtype(
    [
        # The solver fills these.
        ("t", "f8"),
        ("counts", "f8", MOST_SPECIES),
        ("constants", "f8", MOST_CONSTANTS),
        ("blur", "f8"),  # if above 0, a threshold on the counts is a ramp of this relative width
        ("size", "f8"),  # what that width is relative to, where the threshold is at 0
        ("until", "f8"),
        # The model fills these.
        ("rates", "f8", MOST_EVENTS),
        ("slopes", "f8", MOST_SPECIES),
        ("sides", "f8"),  # a number that changes whenever the counts cross a threshold
        ("ceiling", "f8"),  # the total rate stays below this from `t` to `until`, at these counts
    ]
)
