"""The guard of the analyses that need rules which stay the same for ever."""

from ..solvers._stepping import compiled_equations
from ..solvers.adaptive import Model


def require_steady(model: Model, what: str) -> None:
    equations = compiled_equations(model)
    if equations and equations.unsteady:
        raise ValueError(
            f"{equations.name} changes with time, so it has no {what}. {equations.unsteady}"
        )


def changes_with_time(model: Model) -> bool:
    equations = compiled_equations(model)
    return bool(equations and equations.unsteady)
