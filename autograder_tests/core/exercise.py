"""An exercise is a list of weighted criteria."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from .trial import Trial

Test: TypeAlias = Callable[["Trial"], None]


@dataclass(frozen=True)
class Criterion:
    text: str
    weight: float
    test: Test


@dataclass(eq=False)
class Exercise:
    """The check of one function.

    Parameters
    ----------
    name : str
        The function's name.
    arguments : sequence of str
        The names of the arguments that the check passes.
    probes : callable
        ``probes(trial)`` returns two or more tuples of arguments, quick to run, on which right
        answers differ. They expose a constant. If the exercise is random, no single result of
        the first may have a chance above 0.5.
    random : bool
        Whether two calls with the same arguments should differ.
    reserved : sequence of modules or functions
        Code that would do the exercise for the student. Calling it earns nothing.
    if_stalled : str
        Advice for an answer that runs out of time.
    """

    name: str
    arguments: Sequence[str]
    probes: Callable[["Trial"], Sequence[tuple[Any, ...]]]
    _: KW_ONLY
    random: bool = False
    reserved: Sequence[Any] = ()
    if_stalled: str = "If a loop never ends, see that its body changes what its condition tests."
    criteria: list[Criterion] = field(default_factory=list, init=False)

    def criterion(self, text: str, weight: float = 1) -> Callable[[Test], Test]:
        """Add the decorated ``test(trial)``, which raises `Mistake` unless `text` holds.

        Criteria run in the order that they were added, and the first mistake is the one shown.
        """
        if not weight > 0:
            raise ValueError(f"The criterion {text!r} needs a weight above 0, not {weight}")

        def add(test: Test) -> Test:
            self.criteria.append(Criterion(text, weight, test))
            return test

        return add
