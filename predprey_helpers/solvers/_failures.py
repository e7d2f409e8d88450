"""The errors with which `solve` gives up."""

from numpy.typing import NDArray

from .results import SolverError


def in_words(state: NDArray) -> str:
    return "(" + ", ".join(f"{x:.4g}" for x in state) + ")"


def blow_up(t: float, state: NDArray) -> SolverError:
    return SolverError(
        f"The solution blows up near t={t:.6g}, where the state is {in_words(state)}: "
        "no step is small enough to follow it. Check the signs and sizes of the rates."
    )


def out_of_steps(t: float, T: float, state: NDArray, max_steps: int) -> SolverError:
    return SolverError(
        f"The cap of {max_steps:,} steps was reached at t={t:.6g} of T={T:g}, where the state is "
        f"{in_words(state)}. Lower T or raise max_steps."
    )
