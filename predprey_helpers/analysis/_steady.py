"""The guard of the analyses that need rules which stay the same for ever."""

from ..models.saturating import HabitatLoss
from ..solvers.adaptive import Model


def require_steady(model: Model, what: str) -> None:
    if isinstance(model, HabitatLoss):
        raise ValueError(
            f"HabitatLoss changes with time, so it has no {what}. "
            "Use a SaturatingPredator with k=k1 or k=k2."
        )
