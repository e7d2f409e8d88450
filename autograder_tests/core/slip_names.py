"""What a student is told about the slips that any result can have."""

from functools import partial

from .mistakes import Diagnosis

_slip = partial(Diagnosis, kind="slip")
WRONG_ORDER = _slip(
    "wrong_order",
    "The results come back in another order.",
    "Compare the order in your `return` line with the description under `def`.",
)
TRANSPOSED = _slip(
    "transposed",
    "Rows and columns have changed places.",
    "Print the shape of your result, and compare it with the description under `def`.",
)
REVERSED = _slip(
    "wrong_order",
    "The entries run from the last to the first.",
    "Look at the direction in which you build the result.",
)
SORTED = _slip(
    "wrong_order",
    "The entries have been sorted by size.",
    "They should stay in the order of the inputs that they belong to.",
)
PACKED = _slip(
    "wrong_shape",
    "The result is packed in another form than the one that the exercise asks for.",
    "Compare the type and the shape of what you return with the description under `def`.",
)
EXTRA_RESULT = _slip(
    "wrong_shape",
    "The function returns something more, beside what the exercise asks for.",
    "Compare your `return` line with the description under `def`.",
)
_ENDS = "Trace the first and the last turn of your loop, or the two ends of your slice, by hand."
FIRST_MISSING = _slip("start_missing", "The first entry is missing from the result.", _ENDS)
LAST_MISSING = _slip("end_missing", "The last entry is missing from the result.", _ENDS)
ONE_SHORT = _slip("one_entry_short", "The result lacks one entry, at one of its ends.", _ENDS)
ONE_LONG = _slip("extra_entry", "The result has one entry too many, at one of its ends.", _ENDS)
END_MISSING = _slip(
    "wrong_shape",
    "The last few entries are missing from the result.",
    "Compare the length of your result with the description under `def`.",
)
EXTRA_FIRST = _slip("extra_entry", "The result begins with one entry too many.", _ENDS)
EXTRA_LAST = _slip("extra_entry", "The result ends with one entry too many.", _ENDS)
FIRST_WRONG = _slip("first_entry_wrong", "The first entry of the result is wrong.", _ENDS)
LAST_WRONG = _slip("last_entry_wrong", "The last entry of the result is wrong.", _ENDS)
SHIFTED = _slip("off_by_one", "The entries stand one place away from where they belong.", _ENDS)
INPUT_SKIPPED = _slip(
    "entry_skipped",
    "The result is as if the first or the last entry of the input were left out.",
    _ENDS,
)
OFF_BY_ONE = _slip(
    "off_by_one",
    "A count or an index is out by one.",
    "Try the smallest case by hand, and remember that Python counts from 0.",
)
WRONG_BASE = _slip(
    "wrong_logarithm",
    "The result is what a logarithm in another base would give.",
    "`np.log` is the natural logarithm, and `np.log2` and `np.log10` have the bases 2 and 10.",
)
WRONG_UNIT = _slip(
    "wrong_unit",
    "The result is out by a factor of 100, as a percentage is beside a share.",
    "Read again which unit the exercise asks for.",
)
WRONG_ANGLE = _slip(
    "wrong_unit",
    "The result is out by the factor between degrees and radians.",
    "A whole turn is 2π radians, and NumPy's functions work in radians.",
)
TRUNCATED = _slip(
    "integer_truncation",
    "Fractions are being cut off.",
    "An array made from whole numbers stores only whole numbers. Look at how yours are created, "
    "and for `int` or `//`.",
)
ROUNDED = _slip(
    "rounded",
    "A value is rounded, where the exercise needs all of its digits.",
    "Round a number only when you print it.",
)
OPPOSITE_SIGN = Diagnosis(
    "wrong_sign",
    "A result has the right size, but the wrong sign.",
    "Go through the terms, and ask of each whether it should add or take away.",
)
