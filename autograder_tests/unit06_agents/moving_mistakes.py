"""What a student is told about a wrong `move`."""

from ..core.mistakes import Diagnosis

ANIMALS_CHANGED = Diagnosis(
    "animals_changed",
    "Moving changes more than where the animals are.",
    "Every animal comes back once, with its fullness, whether it moved or not.",
    kind=None,
)
DIAGONAL = Diagnosis(
    "diagonal_step",
    "An animal moves diagonally.",
    "It picks one of five options. It does not pick a change of row and a change of column.",
)
LONG_STEP = Diagnosis(
    "long_step",
    "An animal moves more than one cell.",
    "Each has one turn, of one cell at most. If it happens only near an edge, look at the wrap.",
    kind=None,
)
NEVER_RESTS = Diagnosis(
    "never_rests", "An animal with room to move never rests.", "Resting is one of the five options."
)
OPTION_MISSING = Diagnosis(
    "option_missing",
    "One of the directions is never taken.",
    "Check your list of options, and whether your random integer can reach its upper limit.",
    kind="slip",
)
UNEVEN_OPTIONS = Diagnosis(
    "wrong_odds",
    "The five options are not equally likely.",
    "Look at how a random number becomes a choice, and at whether every animal gets its turn.",
    vague=True,
)
MOVE_TOGETHER = Diagnosis(
    "shared_random_number",
    "The animals all make the same choice.",
    "Each needs a draw of its own. Look at what is inside your loop and what is before it.",
)
OCCUPANCY_IGNORED = Diagnosis(
    "occupancy_ignored",
    "An animal steps onto a cell that one of its kind is resting on.",
    "Look at how you test the target cell, and at whether you wrap it before you test it.",
)
STALE_GRID = Diagnosis(
    "stale_grid",
    "The record of who is where is not kept up to date.",
    "What counts is who is on a cell at that moment. A move empties one place and fills another.",
)
STACK_FORGOTTEN = Diagnosis(
    "stack_forgotten",
    "When one animal leaves a shared cell, the cell is taken for empty.",
    "Keep counts, not yes or no: others may still be there.",
)
CHOOSES_AGAIN = Diagnosis(
    "chooses_again",
    "A blocked animal gets another choice.",
    "It picks once, among all five options, and stays put if that cell is taken.",
)
EDGES_DIFFER = Diagnosis(
    "edges_differ",
    "Some edges wrap round, and others are walls.",
    "Treat all four alike, or the animals will drift to one side of the world.",
    kind="slip",
)
