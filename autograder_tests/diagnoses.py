"""Mistakes that turn up in more than one unit."""

from .core.mistakes import Diagnosis
from .core.slip_names import TRUNCATED

INTEGER_TRUNCATION = TRUNCATED
NEVER_CHANGES = Diagnosis(
    "constant",
    "Nothing ever changes, so there is nothing to give marks for.",
    "See that the result of each update is stored, and that what you return is the updated value.",
    kind="nothing",
    vague=True,
)
WRONG_SIGN = Diagnosis(
    "wrong_sign",
    "A sign is wrong.",
    "Go through the terms, and ask of each whether it should add or take away.",
)
RATES_SWAPPED = Diagnosis(
    "rates_swapped",
    "Two of the four rates have changed places.",
    "Check which letter goes with which event, and the order in which you list or unpack them.",
)
WRONG_RATE = Diagnosis(
    "wrong_rate",
    "Something happens at the wrong rate.",
    "Compare each rate with the lesson, factor by factor, and see that it leads to the right "
    "change.",
    vague=True,
)
SEQUENTIAL_UPDATE = Diagnosis(
    "sequential_update",
    "One species is updated from the other's new value.",
    "Both changes belong to the same moment. Work out both before you change either population.",
)
NOT_EULER = Diagnosis(
    "not_euler",
    "The result comes from a more accurate method than Euler's.",
    "This exercise asks for Euler's method, error and all.",
)
INDEX_AS_TIME = Diagnosis(
    "index_as_time",
    "A count of steps or events stands where a time should be.",
    "The position in a list says how many things have happened, not when they happened.",
    kind="slip",
)
VALUES_AHEAD_OF_TIMES = Diagnosis(
    "values_ahead_of_times",
    "The populations are one step ahead of their times.",
    "A row pairs the state after a step with the time before it. Look at the order in which your "
    "loop updates and records them.",
    kind="slip",
)
VALUES_BEHIND_TIMES = Diagnosis(
    "values_behind_times",
    "The populations are one step behind their times.",
    "A row pairs the state before a step with the time after it. Look at the order in which your "
    "loop updates and records them.",
    kind="slip",
)
FROZEN_RATES = Diagnosis(
    "frozen_rates",
    "The rates keep the values that they had at the start.",
    "They depend on the populations, which change. Look at what is worked out before your loop, "
    "and at whether the loop uses the current populations or the starting ones.",
)
UNFILLED_END = Diagnosis(
    "unfilled_end",
    "The result ends in zeros that the loop never filled.",
    "Compare the length of your arrays with the last index that the loop writes.",
    kind="slip",
)
STOPS_EARLY = Diagnosis(
    "stops_early",
    "The run stops before it should.",
    "Look at your loop's condition, and at each `break` and `return` inside it.",
    kind="slip",
)
RUNS_PAST_END = Diagnosis(
    "runs_past_end",
    "The run goes on after its end.",
    "Look at how your loop decides that it has done enough.",
    kind="slip",
)
RUNS_PAST_EXTINCTION = Diagnosis(
    "runs_past_extinction",
    "The run goes on after a species has died out.",
    "Losing either species ends it. Look at which populations your loop tests, at `and` against "
    "`or`, and at `>` against `>=`.",
    kind="slip",
)
EXTINCTION_MISREAD = Diagnosis(
    "extinction_misread",
    "The run stops while one animal of a species is still alive.",
    "One animal is not an extinction. Look at the number that your loop compares with.",
    kind="slip",
)
SILENT_CAP = Diagnosis(
    "silent_cap",
    "A fixed limit cuts long runs short, without a word.",
    "Look for a loop over a fixed range, or for a largest time or count written into the function.",
    kind="slip",
)
RATE_AS_SCALE = Diagnosis(
    "rate_as_scale",
    "A rate is used where a mean wait belongs.",
    "A higher rate should give shorter waits. See whether you multiply or divide by it, and note "
    "that `np.random.exponential` takes the mean, not the rate.",
)
WRONG_LOGARITHM = Diagnosis(
    "wrong_logarithm",
    "The logarithm is in the wrong base.",
    "The lesson's ln is the natural logarithm.",
    kind="slip",
)
WRONG_SPECIES = Diagnosis(
    "wrong_species",
    "The result describes the foxes, where the exercise asks about the bunnies.",
    "Check the order in which the solver returns its results.",
    kind="slip",
)
VARIANCE = Diagnosis(
    "variance_not_deviation",
    "The variance stands where the standard deviation should.",
    "A variance is in squared units. Think about the units that your result should have.",
)
PER_HEAD = Diagnosis(
    "growth_per_head",
    "The result is the growth per head, not that of the whole population.",
    "What should the rate of change be for a species that has no members left?",
)
INTERCEPT = Diagnosis(
    "intercept_not_slope",
    "The result is the line's intercept.",
    "`np.polyfit` returns the highest power's coefficient first.",
    kind="slip",
)
MISSING_FACTOR = Diagnosis(
    "missing_factor",
    "A term lacks one of the populations.",
    "Births and deaths scale with the size of one species, and meetings with the sizes of both.",
)
START_MISSING = Diagnosis(
    "start_missing",
    "The result leaves out the start.",
    "The first entries should be time 0 and the starting populations. Record them before you step.",
    kind="slip",
)
COUPLED = Diagnosis(
    "events_coupled",
    "One event changes both species.",
    "In this model a bunny being eaten and a fox being born are separate events, each with its "
    "own rate. Only one event happens at a time.",
)
CLOCK_NOT_ADVANCED = Diagnosis(
    "time_not_accumulated",
    "The waits are not added up.",
    "A wait is the time since the last event, but the clock counts from the start.",
)
