"""What an instructor needs to write the check for a new exercise."""

from .core.distributions import distribution
from .core.exercise import Exercise
from .core.formulas import Cases, formula
from .core.laws import binomial_chance, law_chance, two_sample_chance
from .core.mistakes import Diagnosis, Mistake, Unjudged
from .core.trial import Trial

__all__ = [
    "Cases",
    "Diagnosis",
    "Exercise",
    "Mistake",
    "Trial",
    "Unjudged",
    "binomial_chance",
    "distribution",
    "formula",
    "law_chance",
    "two_sample_chance",
]
