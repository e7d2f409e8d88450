"""The guards of the analyses that need rules which are smooth, or stay the same for ever."""

from collections.abc import Sequence

from ..solvers._stepping import compiled_equations
from ..solvers.adaptive import Model


def require_steady(model: Model, what: str) -> None:
    equations = compiled_equations(model)
    if equations and equations.unsteady:
        raise ValueError(
            f"{equations.name} changes with time, so it has no {what}. {equations.unsteady}"
        )


def require_smooth(model: Model, what: str) -> None:
    if has_thresholds(model):
        raise ValueError(
            f"{what} needs rates that change smoothly with the counts, and here a rate jumps when "
            "a count passes a threshold. Smooth the jump, for example with tanh."
        )


def changes_with_time(model: Model) -> bool:
    equations = compiled_equations(model)
    return bool(equations and equations.unsteady)


def intervention_times(model: Model, T: float) -> Sequence[float]:
    equations = compiled_equations(model)
    return equations.intervention_times(T) if equations else ()


def has_thresholds(model: Model) -> bool:
    """Whether a rate jumps when a count passes some level."""
    equations = compiled_equations(model)
    return bool(equations and equations.has_thresholds)
