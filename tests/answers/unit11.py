from . import IDEA, SLIP, ZERO, Answers, edit, tenth_off

RATES = """
def lake_rates(lake, x, y):
    h = lake.delta * y * x**2 / (lake.kappa**2 + x**2)
    return x * (1 - x - lake.alpha * y) - h, lake.gamma * y * (1 - lake.beta * x - y) - lake.epsilon * h
"""
ITERATION = RATES + """
def lake_iteration(lake, x, y, dt, noise, cap):
    dx, dy = lake_rates(lake, x, y)
    x = x + dt * dx + np.random.normal(0, noise)
    y = y + dt * dy + random.gauss(0.0, noise)
    return max(x, 0), max(min(y, cap), 0)
"""
ENTROPY = """
def entropy(values):
    p = np.unique(values, return_counts=True)[1] / len(values)
    return -np.sum(p * np.log2(p))
"""
COUNTER = """
from collections import Counter
def entropy(values):
    return sum(n * math.log(len(values) / n, 2) for n in Counter(values).values()) / len(values)
"""
LEFT = ENTROPY + "def entropy_left(counts, cap): return entropy(np.minimum(counts, cap)) / entropy(counts)"
IN_PLACE = ENTROPY + """
def entropy_left(counts, cap):
    before = entropy(counts)
    counts[counts > cap] = cap
    return entropy(counts) / before
"""
SHARED = COUNTER + "def mutual_information(x, y): return entropy(x) + entropy(y) - entropy(list(zip(x, y)))"
DISTANCES = """
def bias_and_deviation(x, y, target):
    a, b = x - target[0], y - target[1]
    return np.sqrt(a.mean() ** 2 + b.mean() ** 2), np.sqrt(a**2 + b**2).mean()
"""
DROP = RATES + ENTROPY + """
def binned(values): return np.round(values / 0.05).astype(int)
def entropy_drop(lake, x, y, kicks):
    after = x + lake_rates(lake, x, y)[0] + kicks
    return entropy(binned(x)) - entropy(binned(after))
"""
TRAPPING = RATES + """
def trap_by_survey(lake, cap, goal, gain, kicks, errors):
    x, y, before, after = 0.72, 0.34, [], []
    for (a, b), error in zip(kicks, errors):
        dx, dy = lake_rates(lake, x, y)
        x, y = max(x + dx + a, 0), max(min(y + dy + b, cap), 0)
        before.append(x)
        left = max(x - max(gain * (x + error - goal), 0), 0)
        after.append(left)
        x = left
    return before, after
"""

ANSWERS = {
    "lake_rates": Answers(
        right=[
            RATES,
            "def lake_rates(p, x, y):\n a, b, d, g, e, k = p\n h = d * y / (1 + (k / x) ** 2)\n return [x - x*x - a*x*y - h, g*y - g*b*x*y - g*y*y - e*h]",
            """
def lake_rates(lake, x, y):
    state, crowding = np.array([x, y]), np.array([[1, lake.alpha], [lake.beta, 1]])
    h = lake.delta * y * (x / math.hypot(lake.kappa, x)) ** 2
    return [1, lake.gamma] * state * (1 - crowding @ state) - np.array([1, lake.epsilon]) * h
""",
        ],
        wrong=[
            ("catch_sign", IDEA, edit(RATES, "- lake.epsilon", "+ lake.epsilon")),
            ("catch_missing", IDEA, edit(RATES, " - lake.epsilon * h", "")),
            ("wrong_catch", IDEA, edit(RATES, "kappa**2", "kappa")),
            ("wrong_catch", IDEA, edit(RATES, "(lake.kappa**2 + x**2)", "lake.kappa**2 + x**2")),
            ("misplaced_bracket", IDEA, edit(RATES, "- y) - lake.epsilon * h", "- y - lake.epsilon * h)")),
            ("rates_swapped", IDEA, edit(RATES, "alpha * y", "beta * y", "beta * x", "alpha * x")),
            ("delegated", ZERO, "from predprey_helpers.solvers.adaptive import derivatives\ndef lake_rates(lake, x, y): return derivatives(lake, [x, y])"),
        ],
    ),
    "lake_iteration": Answers(
        right=[
            ITERATION,
            RATES + """
rng = np.random.default_rng()
def lake_iteration(lake, x, y, dt, noise, cap):
    return np.clip(rng.normal([x, y] + dt * np.array(lake_rates(lake, x, y)), noise), 0, [np.inf, cap])
""",
            """
from predprey_helpers.solvers.adaptive import derivatives
def lake_iteration(lake, x, y, dt, noise, cap):
    radius, angle = noise * math.sqrt(-2 * math.log(1 - random.random())), random.uniform(0, math.tau)
    slopes = derivatives(lake, (x, y))
    x += slopes[0] * dt + radius * math.cos(angle)
    y += slopes[1] * dt + radius * math.sin(angle)
    if y > cap:
        y = cap
    return [0 if value < 0 else value for value in (x, y)]
""",
        ],
        wrong=[
            ("step_length_ignored", IDEA, edit(ITERATION, "dt * ", "")),
            ("derivative_as_state", IDEA, edit(ITERATION, "x + dt", "dt", "y + dt", "dt")),
            ("sequential_update", IDEA, edit(ITERATION, "dt * dy", "dt * lake_rates(lake, x, y)[1]")),
            ("shared_random_number", IDEA, edit(ITERATION, "np.random.normal(0, noise)", "(kick := np.random.normal(0, noise))", "random.gauss(0.0, noise)", "kick")),
            ("noise_scaled_by_step", IDEA, edit(ITERATION, "0, noise)", "0, noise * dt**0.5)")),
            ("noise_scaled_by_population", IDEA, edit(ITERATION, "(0, noise)", "(0, noise * x)", "(0.0, noise)", "(0, noise * y)")),
            ("variance_not_deviation", IDEA, edit(ITERATION, "0, noise)", "0, noise**2)")),
            ("noise_missing", IDEA, edit(ITERATION, " + random.gauss(0.0, noise)", "")),
            ("limit_before_noise", IDEA, edit(ITERATION, "y + dt * dy", "min(y + dt * dy, cap)", "min(y, cap)", "y")),
            ("cap_not_applied", IDEA, edit(ITERATION, "min(y, cap)", "y")),
            ("crayfish_capped", IDEA, edit(ITERATION, "max(x, 0)", "max(min(x, cap), 0)")),
            ("negative_population", SLIP, edit(ITERATION, "max(min(y, cap), 0)", "min(y, cap)")),
            ("seed_inside", IDEA, edit(ITERATION, "    dx, dy =", "    random.seed(1); np.random.seed(1)\n    dx, dy =")),
            (None, IDEA, edit(ITERATION, "random.gauss(0.0, noise)", "random.uniform(-1, 1) * noise * 3**0.5")),
        ],
        tenth_off=tenth_off(ITERATION, "np.random.normal(0, noise)", "random.gauss(0.0, noise)", "dt * dy"),
    ),
    "entropy": Answers(
        right=[
            ENTROPY,
            COUNTER,
            "from scipy import stats\ndef entropy(v): return stats.entropy(np.bincount(v - v.min()), base=2)",
            "def entropy(v): return -np.mean([np.log2(v.count(a) / len(v) + 1e-12) for a in v])",
        ],
        wrong=[
            ("wrong_logarithm", SLIP, edit(ENTROPY, "log2", "log")),
            ("wrong_sign", IDEA, edit(ENTROPY, "-np", "np")),
            ("counts_not_shares", IDEA, edit(ENTROPY, " / len(values)", "")),
            ("outcomes_not_weighted", IDEA, edit(ENTROPY, "p * ", "")),
            ("outcome_counted_again", IDEA, edit(ENTROPY, "np.unique(values, return_counts=True)[1]", "np.array([list(values).count(v) for v in values])")),
            ("delegated", ZERO, "from predprey_helpers.analysis.entropy import entropy"),
        ],
    ),
    "entropy_left": Answers(
        right=[
            LEFT,
            IN_PLACE,
            COUNTER + "def entropy_left(counts, cap): return entropy([cap if n > cap else n for n in counts]) / entropy(counts)",
        ],
        wrong=[
            ("dropped_not_clipped", IDEA, edit(LEFT, "np.minimum(counts, cap)", "counts[counts <= cap]")),
            ("floor_not_cap", IDEA, edit(LEFT, "minimum", "maximum")),
            ("not_normalised", IDEA, edit(LEFT, " / entropy(counts)", "")),
            ("share_lost_not_left", IDEA, edit(LEFT, "return entropy(np", "return 1 - entropy(np")),
            ("counts_overwritten", ZERO, edit(IN_PLACE, "/ before", "/ entropy(counts)")),
        ],
    ),
    "mutual_information": Answers(
        right=[
            SHARED,
            ENTROPY + "def mutual_information(x, y): return entropy(x) - sum(np.mean(y == v) * entropy(x[y == v]) for v in set(y))",
            """
def mutual_information(x, y):
    p = np.histogram2d(x, y, [np.arange(min(v), max(v) + 2) for v in (x, y)])[0] / len(x)
    apart = np.outer(p.sum(axis=1), p.sum(axis=0))
    return np.sum(p[p > 0] * np.log2(p[p > 0] / apart[p > 0]))
""",
        ],
        wrong=[
            ("pairs_merged", IDEA, edit(SHARED, "list(zip(x, y))", "x + y")),
            ("pairs_merged", IDEA, edit(SHARED, "list(zip(x, y))", "10 * x + y")),
            ("pairs_broken_up", IDEA, edit(SHARED, COUNTER, ENTROPY)),
            ("counts_as_outcomes", IDEA, edit(SHARED, "list(zip(x, y))", "list(Counter(zip(x, y)).values())")),
            ("other_entropy", IDEA, edit(SHARED, "entropy(x) + entropy(y) - ", "")),
            ("wrong_sign", IDEA, edit(SHARED, "- entropy(list", "+ entropy(list")),
            ("wrong_logarithm", SLIP, edit(SHARED, "/ n, 2)", "/ n)").replace("entropy", "H")),
            ("bound_not_value", IDEA, COUNTER + "def mutual_information(x, y): return min(entropy(x), entropy(y))"),
        ],
    ),
    "bias_and_deviation": Answers(
        right=[
            DISTANCES,
            "def bias_and_deviation(x, y, t):\n e = np.column_stack([x, y]) - t\n return np.array([np.linalg.norm(e.mean(0)), np.linalg.norm(e, axis=1).mean()])",
            "def bias_and_deviation(x, y, t):\n n = len(x)\n return [math.dist((sum(x) / n, sum(y) / n), t), sum(math.dist(s, t) for s in zip(x, y)) / n]",
        ],
        wrong=[
            ("mean_and_distance_in_one_order", IDEA, edit(DISTANCES, "np.sqrt(a.mean() ** 2 + b.mean() ** 2)", "np.hypot(a, b).mean()")),
            ("not_straight_line", IDEA, edit(DISTANCES, "np.sqrt", "")),
            ("root_mean_square", IDEA, edit(DISTANCES, "(a**2 + b**2).mean()", "((a**2 + b**2).mean())")),
            ("spread_not_deviation", IDEA, edit(DISTANCES, "(a**2 + b**2)", "((a - a.mean())**2 + (b - b.mean())**2)")),
            ("wrong_shape", IDEA, edit(DISTANCES, "b**2).mean()", "b**2)")),
        ],
    ),
    "entropy_drop": Answers(
        right=[
            DROP,
            edit(DROP, "x + lake_rates(lake, x, y)[0] + kicks", "np.array([a + lake_rates(lake, a, b)[0] + k for a, b, k in zip(x, y, kicks)])"),
            RATES + COUNTER + "def entropy_drop(lake, x, y, kicks):\n H = lambda v: entropy([round(20 * a) for a in v])\n before = H(x)\n x += kicks + lake_rates(lake, x, y)[0]\n return before - H(x)",
        ],
        wrong=[
            ("rise_not_drop", SLIP, edit(DROP, "entropy(binned(x)) - entropy(binned(after))", "entropy(binned(after)) - entropy(binned(x))")),
            ("kicks_left_out", IDEA, edit(DROP, " + kicks", "")),
            ("step_left_out", IDEA, edit(DROP, " + lake_rates(lake, x, y)[0]", "")),
            ("rate_as_state", IDEA, edit(DROP, "after = x + ", "after = ")),
            ("bins_rounded_down", SLIP, edit(DROP, "np.round", "np.floor")),
            ("not_binned", ZERO, edit(DROP, "entropy(binned(x)) - entropy(binned(after))", "entropy(x) - entropy(after)")),
        ],
    ),
    "trap_by_survey": Answers(
        right=[
            TRAPPING,
            edit(TRAPPING, "return before, after", "return np.array([before, after])"),
            RATES + """
def trap_by_survey(lake, cap, goal, gain, kicks, errors):
    state, before, after = np.array([0.72, 0.34]), np.zeros(len(kicks)), np.zeros(len(kicks))
    for i in range(len(kicks)):
        state = np.clip(state + lake_rates(lake, *state) + kicks[i], 0, [np.inf, cap])
        before[i], survey = state[0], state[0] + errors[i]
        if survey > goal:
            state[0] -= min(state[0], gain * (survey - goal))
        after[i] = state[0]
    return before, after
""",
        ],
        wrong=[
            ("catch_not_carried_on", IDEA, edit(TRAPPING, "        x = left\n", "")),
            ("negative_catch", IDEA, edit(TRAPPING, "max(gain * (x + error - goal), 0)", "gain * (x + error - goal)")),
            ("survey_error_ignored", IDEA, edit(TRAPPING, "x + error", "x")),
            ("catch_from_true_number", IDEA, edit(TRAPPING, "max(gain * (x + error - goal), 0)", "gain * (x - goal) * (x + error > goal)")),
            ("cap_missing", IDEA, edit(TRAPPING, "min(y + dy + b, cap)", "y + dy + b")),
            ("negative_crayfish", SLIP, edit(TRAPPING, "max(x - max(gain * (x + error - goal), 0), 0)", "x - max(gain * (x + error - goal), 0)")),
        ],
    ),
}
