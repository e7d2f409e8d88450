"""The results of many calls on the same arguments."""

from typing import NamedTuple

from numpy.typing import NDArray

from ..core.results import sample
from ..core.trial import Trial


class Sample(NamedTuple):
    args: tuple[float, ...]
    values: NDArray

    def summary(self, trial: Trial, expected_mean: float) -> str:
        return (
            f"{len(self.values):,} calls of {trial.describe(*self.args)} had mean "
            f"{self.values.mean():.4g} and standard deviation {self.values.std():.3g}; the mean "
            f"should be near {expected_mean:.4g}."
        )


def draw_sample(trial: Trial, calls: int, *args: float) -> Sample:
    return Sample(args, sample(trial, calls, args, "one number"))
