"""What can be wrong with the answer to any exercise, whatever its model."""

from .mistakes import Diagnosis

NOT_ATTEMPTED = Diagnosis(
    "not_attempted",
    "Not attempted.",
    "Put your code in place of `raise NotImplementedError()`, run that cell, then run this one.",
    kind="nothing",
)
NOT_A_FUNCTION = Diagnosis(
    "not_a_function",
    "The exercise's name no longer stands for a function.",
    "Look for a later line that assigns to that name, then run the cell with your `def` again.",
    kind="nothing",
)
WRONG_SIGNATURE = Diagnosis(
    "wrong_signature",
    "The function does not take the arguments that the exercise gives it.",
    "Keep the arguments that were given after `def`. Any that you add need a default value.",
    kind="nothing",
)
NO_RETURN = Diagnosis(
    "no_return",
    "The function returns nothing.",
    "See that every path through it ends in `return`. Working a value out, or printing it, does "
    "not hand it back.",
    kind=None,
)
CONSTANT = Diagnosis(
    "constant",
    "The function returns the same thing whatever it is given.",
    "See that the result is worked out from the arguments, and that it reaches your `return`.",
    kind="nothing",
    vague=True,
)
EXCEPTION = Diagnosis(
    "exception",
    "The function raised an error.",
    "Make the same kind of call in a cell of your own, and print the values that the line uses.",
    kind=None,
)
UNDEFINED_NAME = Diagnosis(
    "undefined_name",
    "The function uses a name that does not exist.",
    "Check its spelling, and see that it gets a value before the line that uses it.",
    kind=None,
)
CANNOT_COMPILE = Diagnosis(
    "cannot_compile",
    "Numba cannot compile the function.",
    "Take `@njit` off until the check passes. Compiled code can use numbers, arrays and "
    "`np.random`, and can call other functions only if they are compiled too.",
    kind=None,
)
ASKS_FOR_INPUT = Diagnosis(
    "asks_for_input",
    "The function waits for someone to type.",
    "Remove `input()`: all that the function needs is in its arguments.",
    kind=None,
)
EXITS = Diagnosis(
    "exits",
    "The function tries to shut Python down.",
    "Leave a loop with `break` and a function with `return`, not with `exit()`.",
    kind=None,
)
DELEGATED = Diagnosis(
    "delegated",
    "The function hands the exercise to the course's own code, so it earns nothing.",
    "Write this part yourself. You may still compare your result with the helpers in another "
    "cell, and use the solvers of earlier units.",
    kind="nothing",
)
GLOBAL_INSTEAD_OF_ARGUMENT = Diagnosis(
    "global_instead_of_argument",
    "The function takes a value from the notebook that should come from its arguments.",
    "That works for the lesson's numbers and no others. Use the argument, and pass it on to any "
    "function of yours that needs it.",
    kind=None,
)
ARGUMENT_IGNORED = Diagnosis(
    "argument_ignored",
    "The function never uses one of its arguments.",
    "Look for a fixed number, or another name, where that argument belongs.",
    kind=None,
)
CHANGES_BETWEEN_CALLS = Diagnosis(
    "changes_between_calls",
    "A call's result depends on more than its arguments.",
    "Look for a list or a counter that is made outside the function, or as a default argument, "
    "and so outlives the call.",
    kind=None,
)
SEED_INSIDE = Diagnosis(
    "seed_inside",
    "The random numbers start afresh from the same seed in every call.",
    "Every run is then a copy of the first. Set a seed once, outside the function.",
    kind=None,
)
NOT_RANDOM = Diagnosis(
    "not_random",
    "The result should be random, but it is the same every time.",
    "Draw new random numbers inside the function, each time that it is called.",
    kind=None,
)
WRONG_SHAPE = Diagnosis(
    "wrong_shape",
    "The result does not have the form that the exercise asks for.",
    "Call the function in a cell of your own, and compare what comes back with the description "
    "under `def`.",
    kind=None,
)
NOT_FINITE = Diagnosis(
    "not_finite",
    "The result holds NaN or infinity.",
    "Look for a division by zero, the logarithm of a number that is not positive, the mean of "
    "nothing, or a value that grows without bound.",
    kind=None,
)
WRONG_LENGTH = Diagnosis(
    "wrong_shape",
    "The result has too many or too few entries.",
    "Work out by hand how many entries a small input should give, and compare that with yours.",
    kind=None,
)
NOT_FOR_ARRAYS = Diagnosis(
    "exception",
    "The function treats a whole array as if it were one number.",
    "The functions of `math`, and `if`, take one number at a time. NumPy's functions take arrays. "
    "To join two conditions on arrays, write `(a < x) & (x < b)` or use `|`, not `and` or `or`.",
    kind=None,
)
NOT_DEFINED = Diagnosis(
    "not_defined",
    "There is no function with the exercise's name.",
    "Run the cell that holds your answer, and then run this one again. If that cell shows an "
    "error, mend the error first. The name after `def` must stay as it was given.",
    kind="nothing",
)
STALE_CODE = Diagnosis(
    "stale_code",
    "Python still holds an older version of the function, so it was not checked.",
    "See that the name after `def` is the exercise's, and that the cell runs without an error. "
    "Then run this cell again.",
    kind="nothing",
)
ARGUMENT_RETURNED = Diagnosis(
    "argument_returned",
    "The function hands back one of its arguments, unchanged.",
    "Work the result out from all of the arguments.",
    kind="nothing",
)
LIST_CHANGED = Diagnosis(
    "list_changed_while_iterated",
    "A list is changed while a loop is running over it.",
    "After a removal the loop skips an item, and after an `append` it visits the newcomer. Loop "
    "over one list and build another.",
)
DRAWS_UNUSED = Diagnosis(
    "not_random",
    "The result should be random, but it is the same every time.",
    "The function does draw random numbers. Follow them, and see where they stop mattering.",
    kind=None,
)
