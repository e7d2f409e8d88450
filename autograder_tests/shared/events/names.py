"""The mistakes that any list of events can have."""

from ...core.mistakes import Diagnosis

MISSING_EVENT = Diagnosis(
    "missing_event",
    "Something that happens in the story never happens in the model.",
    "Go through the story one sentence at a time, and find the event that stands for each.",
)
EXTRA_EVENT = Diagnosis(
    "extra_event",
    "An event makes a change that nothing in the story makes.",
    "For each of your events, find its sentence in the story, and see who is added or removed.",
    kind=None,
)
EXTRA_INTERVENTION = Diagnosis(
    "extra_intervention",
    "The model has an `Intervention`, but nothing here happens at a set time.",
    "Something that can happen at any moment is an `Event`, with a rate.",
    kind=None,
)
WRONG_SIGN = Diagnosis(
    "wrong_sign",
    "An event has the right rate, but changes a species in the wrong direction.",
    "A birth or an arrival adds an animal, and a death or a departure takes one away.",
)
WRONG_CHANGE = Diagnosis(
    "wrong_change",
    "An event has the right rate, but does not make the right change.",
    "Picture the event happening just once. Which species gain or lose, and how many animals?",
)
NEGATIVE_RATE = Diagnosis(
    "negative_rate",
    "The rate of an event can be negative.",
    "A rate says how often something happens, so it is never below 0. Whether the event adds or "
    "removes animals belongs in its change.",
    kind=None,
)
NETTED = Diagnosis(
    "netted_events",
    "Gains and losses are subtracted from each other inside one rate.",
    "That gives the right equations but the wrong random runs, because a birth and a death are "
    "two events even when they cancel. Give each an event of its own.",
)
MERGED = Diagnosis(
    "merged_events",
    "One event makes two changes that are separate events in the story.",
    "The two changes do not happen at the same moment, so each needs its own event and rate.",
)
SPLIT = Diagnosis(
    "split_event",
    "Changes that happen at the same moment are written as separate events.",
    "In a random run, one could then happen without the other. One event can change several "
    "species at once.",
)
PER_ANIMAL = Diagnosis(
    "rate_per_animal",
    "A rate is that for one animal, and not for the whole population.",
    "An event's rate says how often it happens to anyone. If each of N animals does something "
    "at some rate, how often does it happen among all of them?",
)
EXTRA_COUNT = Diagnosis(
    "extra_factor",
    "A rate is multiplied by the size of a population once too often.",
    "Ask what should happen to the rate when that population doubles.",
)
MISSING_FACTOR = Diagnosis(
    "missing_factor",
    "A parameter is left out of a rate.",
    "Read that sentence of the story again, and find each of its symbols in your rate.",
)
WRONG_PARAMETER = Diagnosis(
    "wrong_parameter",
    "A rate has one parameter where another belongs.",
    "Compare each name in the rate with what the story says that it means.",
)
FIXED_PARAMETER = Diagnosis(
    "fixed_parameter",
    "A fixed number stands where one of the function's arguments belongs.",
    "Use the parameter's name in the rate, and hand its value on to `Ecosystem`, as in `K=K`.",
    kind="slip",
)
CROSSED_PARAMETERS = Diagnosis(
    "crossed_parameters",
    "A parameter is given the value of another argument.",
    "Look at the values that you hand to `Ecosystem` after the events.",
    kind="slip",
)
PARAMETER_IGNORED = Diagnosis(
    "parameter_ignored",
    "A rate does not depend on a parameter that should change it.",
    "Find what the story says about that parameter, and see that it reaches the rate.",
    kind=None,
)
BELOW_ZERO = Diagnosis(
    "below_zero",
    "An event goes on removing animals when there are none left.",
    "Its rate must be 0 when the species is at 0. A factor such as `min(B, 1)` does that, and "
    "changes nothing otherwise.",
    kind="slip",
)
BARE_EVENTS = Diagnosis(
    "bare_events",
    "The function returns the events, and not an `Ecosystem` that is made of them.",
    "Hand the events to `Ecosystem`, followed by the value of each parameter.",
    kind="slip",
)
