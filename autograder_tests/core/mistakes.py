"""How a check says what went wrong, and the mistakes that any exercise can have."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Picture: TypeAlias = Callable[["Axes"], str]
"""Draws on the axes and returns the alt text."""


@dataclass(frozen=True)
class Diagnosis:
    """A kind of mistake. It holds no inputs, so a hidden test can show it too.

    Parameters
    ----------
    name : str
        A short name, such as ``"rate_as_scale"``.
    title : str
        One sentence that says what the mistake is.
    advice : str
        Where to look. It never gives the solution.
    """

    name: str
    title: str
    advice: str


class Mistake(Exception):
    """Raised by a criterion that the answer does not meet.

    Parameters
    ----------
    seen : str
        What was seen, and on which input. Hidden tests leave it out.
    diagnosis : Diagnosis, optional
        Give one only when the evidence leaves no doubt.
    picture : callable, optional
        ``picture(ax)`` draws the evidence and returns its alt text.
    costs : {"criterion", "rest", "everything"}
        Whether the answer loses this criterion, the later ones too, or all of its marks.
    """

    def __init__(
        self,
        seen: str,
        diagnosis: Diagnosis | None = None,
        picture: Picture | None = None,
        costs: Literal["criterion", "rest", "everything"] = "criterion",
    ) -> None:
        super().__init__(seen)
        self.seen, self.diagnosis, self.picture, self.costs = seen, diagnosis, picture, costs


def sole(fitting: Iterable[Diagnosis]) -> Diagnosis | None:
    """The one diagnosis that fits the evidence. To choose among several would be a guess."""
    found = set(fitting)
    return found.pop() if len(found) == 1 else None


NOT_ATTEMPTED = Diagnosis(
    "not_attempted",
    "Not attempted yet.",
    "Put your code in place of `raise NotImplementedError()`, run that cell, then run this one.",
)
NOT_A_FUNCTION = Diagnosis(
    "not_a_function",
    "The exercise's name no longer stands for a function.",
    "Look for a later line that assigns to that name, then run the cell with your `def` again.",
)
WRONG_SIGNATURE = Diagnosis(
    "wrong_signature",
    "The function does not take the arguments that the exercise gives it.",
    "Keep the stub's arguments. Any that you add need a default value.",
)
NO_RETURN = Diagnosis(
    "no_return",
    "The function returns nothing.",
    "Printing a value does not hand it back: see that every path through it ends in `return`.",
)
CONSTANT = Diagnosis(
    "constant",
    "The function returns the same thing whatever it is given.",
    "Work the result out from the arguments.",
)
EXCEPTION = Diagnosis(
    "exception",
    "The function raised an error.",
    "Make the same kind of call in a cell of your own, and print the values that the line uses.",
)
UNDEFINED_NAME = Diagnosis(
    "undefined_name",
    "The function uses a name that does not exist.",
    "Check its spelling. If it worked before, the name came from a cell that has since been "
    "changed or deleted: restart the kernel and run all cells to see what a marker will see.",
)
CANNOT_COMPILE = Diagnosis(
    "cannot_compile",
    "Numba cannot compile the function.",
    "Take `@njit` off until the check passes. Compiled code can use numbers, arrays and "
    "`np.random`, and can call other functions only if they are compiled too.",
)
ASKS_FOR_INPUT = Diagnosis(
    "asks_for_input",
    "The function waits for someone to type.",
    "Remove `input()`: all that the function needs is in its arguments.",
)
EXITS = Diagnosis(
    "exits",
    "The function tries to shut Python down.",
    "Leave a loop with `break` and a function with `return`, not with `exit()`.",
)
DELEGATED = Diagnosis(
    "delegated",
    "The function hands the exercise to the course's own code, so it earns nothing.",
    "Write this part yourself. You may still compare your result with the helpers in another "
    "cell, and use the solvers of earlier units.",
)
GLOBAL_INSTEAD_OF_ARGUMENT = Diagnosis(
    "global_instead_of_argument",
    "The function takes a value from the notebook that should come from its arguments.",
    "That works for the lesson's numbers and no others. Use the argument, and pass it on to any "
    "function of yours that needs it.",
)
ARGUMENT_IGNORED = Diagnosis(
    "argument_ignored",
    "The function never uses one of its arguments.",
    "Look for a fixed number, or another name, where that argument belongs.",
)
CHANGES_BETWEEN_CALLS = Diagnosis(
    "changes_between_calls",
    "A call's result depends on more than its arguments.",
    "Look for a list or a counter that is made outside the function, or as a default argument, "
    "and so outlives the call.",
)
SEED_INSIDE = Diagnosis(
    "seed_inside",
    "The random numbers start afresh from the same seed in every call.",
    "Every run is then a copy of the first. Set a seed once, outside the function.",
)
NOT_RANDOM = Diagnosis(
    "not_random",
    "The result should be random, but it is the same every time.",
    "Draw new random numbers inside the function, each time that it is called.",
)
WRONG_SHAPE = Diagnosis(
    "wrong_shape",
    "The result does not have the form that the exercise asks for.",
    "Compare your `return` line with the stub's description.",
)
NOT_FINITE = Diagnosis(
    "not_finite",
    "The result holds NaN or infinity.",
    "Look for a division by zero, the logarithm of a number that is not positive, the mean of "
    "nothing, or a value that grows without bound.",
)
WRONG_ORDER = Diagnosis(
    "wrong_order",
    "The right results come back in another order.",
    "Compare your `return` line with the stub's description.",
)
