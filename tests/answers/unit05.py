from . import IDEA, SLIP, ZERO, Answers, edit, tenth_off

FIRST_REACTION = """
def time_to_extinction(p, B0, F0):
    t, B, F = 0.0, B0, F0
    while B > 0 and F > 0:
        rates = [p.alpha * B, p.gamma * F, p.beta * B * F, p.delta * B * F]
        waits = [-np.log(np.random.rand()) / rate for rate in rates]
        event = np.argmin(waits)
        t += waits[event]
        B += (1, 0, -1, 0)[event]
        F += (0, -1, 0, 1)[event]
    return t
"""
DIRECT = """
def time_to_extinction(p, B0, F0):
    t, B, F = 0.0, B0, F0
    while B > 0 and F > 0:
        born, eaten, cub, dies = p.alpha * B, p.beta * B * F, p.delta * B * F, p.gamma * F
        total = born + eaten + cub + dies
        wait, point = -math.log(1 - random.random()) / total, random.random() * total
        if point < born: B += 1
        elif point < born + eaten: B -= 1
        elif point < born + eaten + cub: F += 1
        else: F -= 1
        t += wait
    return t
"""
CLOCKS = "[-np.log(np.random.rand()) / rate for rate in rates]"
RUNNING = """
def running_mean(values, window):
    return [np.mean(values[i:i + window]) for i in range(len(values) - window + 1)]
"""
SUMMARY = """
def mean_and_error(values):
    return np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))
"""
SWEEP = (
    SUMMARY
    + """
def sweep(simulate, starts, runs):
    means, errors = [], []
    for start in starts:
        times = [simulate(start) for _ in range(runs)]
        mean, error = mean_and_error(times)
        means.append(mean); errors.append(error)
    return means, errors
"""
)
HARMONIC = "def mean_time_without_prey(gamma, F0): return sum(1 / (gamma * F) for F in range(1, F0 + 1))"
ISLAND = """
def island_lifetimes(p, K):
    n = K + 1
    A, b = np.eye(n * n), np.zeros(n * n)
    for B in range(1, n):
        for F in range(1, n):
            moves = {(B + 1, F): p.alpha * B, (B - 1, F): p.beta * B * F, (B, F + 1): p.delta * B * F, (B, F - 1): p.gamma * F}
            allowed = {to: rate for to, rate in moves.items() if max(to) <= K}
            R = sum(allowed.values())
            b[B * n + F] = 1 / R
            for (i, j), rate in allowed.items():
                A[B * n + F, i * n + j] -= rate / R
    return np.linalg.solve(A, b).reshape(n, n)
"""

ANSWERS = {
    "time_to_extinction": Answers(
        right=[
            FIRST_REACTION,
            DIRECT,
            "@njit" + DIRECT,
            "def time_to_extinction(p, B0, F0): return gillespie(p, np.inf, B0, F0).ts[-1]",
        ],
        wrong=[
            ("runs_past_extinction", SLIP, edit(DIRECT, "B > 0 and F > 0", "B > 0 or F > 0")),
            ("runs_past_extinction", SLIP, edit(FIRST_REACTION, "B > 0 and F > 0", "F > 0")),
            ("extinction_misread", SLIP, edit(DIRECT, "B > 0 and F > 0", "B > 1 and F > 1")),
            ("extinction_dropped", SLIP, edit(DIRECT, "t += wait", "t += wait * (B > 0 and F > 0)")),
            ("index_as_time", IDEA, edit(DIRECT, "t += wait", "t += 1")),
            ("time_not_accumulated", IDEA, edit(DIRECT, "t += wait", "t = wait")),
            ("frozen_rates", IDEA, edit(DIRECT, "* B", "* B0", "* F", "* F0")),
            ("shared_random_number", IDEA, edit(FIRST_REACTION, CLOCKS, "-np.log(np.random.rand()) / np.array(rates)")),
            ("rate_as_scale", IDEA, edit(DIRECT, "random()) / total", "random()) * total")),
            ("rate_as_scale", IDEA, edit(FIRST_REACTION, CLOCKS, "np.random.exponential(rates)")),
            ("wrong_odds", IDEA, edit(DIRECT, "< born + eaten:", "< eaten:", "< born + eaten + cub", "< cub")),
            ("wrong_odds", IDEA, edit(DIRECT, "if point <", "if random.random() * total <")),
            ("wrong_odds", IDEA, edit(FIRST_REACTION, "p.gamma * F, ", "", "* F]", "* F, p.gamma * F]")),
            ("wrong_odds", IDEA, edit(DIRECT, "born, eaten, cub, dies =", "born, cub, dies, eaten =")),
            ("wrong_waits", IDEA, edit(DIRECT, "-math.log(1 - random.random())", "random.uniform(0, 2)")),
            ("integer_truncation", SLIP, edit(DIRECT, "return t", "return int(t)")),
            ("rates_swapped", IDEA, edit(DIRECT, "born, eaten, cub, dies =", "born, cub, eaten, dies =")),
            ("events_coupled", IDEA, edit(DIRECT, "B -= 1", "B -= 1; F += 1")),
            ("wait_not_random", IDEA, edit(DIRECT, "-math.log(1 - random.random())", "1")),
            ("wrong_rate", IDEA, edit(DIRECT, "p.delta", "1.1 * p.delta")),
            ("wrong_rate", IDEA, edit(DIRECT, "p.gamma", "2 * p.gamma")),
            ("silent_cap", SLIP, edit(DIRECT, "while B", "while t < 1000 and B")),
            ("silent_cap", SLIP, edit(DIRECT, "while B > 0 and F > 0:", "for _ in range(100_000):\n        if B == 0 or F == 0: break")),
            ("seed_inside", IDEA, "@njit" + edit(DIRECT, "    while", "    random.seed(1)\n    while")),
            ("cannot_compile", SLIP, "@njit" + edit(DIRECT, "random.random()", "np.random.default_rng().random()")),
            ("delegated", ZERO, "def time_to_extinction(p, B0, F0): return extinction_times(p, B0, F0, 1)[0]"),
        ],
        tenth_off=tenth_off(DIRECT, "p.alpha", "p.beta", "p.delta", "p.gamma"),
    ),
    "running_mean": Answers(
        right=[
            RUNNING,
            "def running_mean(v, w): return np.convolve(v, np.ones(w) / w, 'valid')",
            "def running_mean(v, w):\n sums = np.cumsum([0] + v)\n return (sums[w:] - sums[:-w]) / w",
        ],
        wrong=[
            ("window_missed", SLIP, edit(RUNNING, "window + 1", "window")),
            ("partial_windows", IDEA, edit(RUNNING, " - window + 1", "")),
            ("partial_windows", IDEA, "def running_mean(v, w): return np.convolve(v, np.ones(w) / w, 'same')"),
            ("wrong_window_width", SLIP, edit(RUNNING, "i + window]", "i + window - 1]")),
            ("sum_not_mean", IDEA, edit(RUNNING, "np.mean", "sum")),
            ("blocks_not_sliding", IDEA, edit(RUNNING, "range(len(values) - window + 1)", "range(0, len(values) - window + 1, window)")),
            ("integer_truncation", SLIP, edit(RUNNING, "return [", "return np.array([", "1)]", "1)], np.asarray(values).dtype)")),
            ("argument_ignored", IDEA, edit(RUNNING, "    return", "    w = 20\n    return", "+ window", "+ w", "- window", "- w")),
        ],
    ),
    "mean_and_error": Answers(
        right=[
            SUMMARY,
            "from scipy.stats import sem\ndef mean_and_error(v): return [v.mean(), sem(v)]",
            "def mean_and_error(v):\n m = sum(v) / len(v)\n return m, math.sqrt(sum((x - m) ** 2 for x in v)) / len(v)",
        ],
        wrong=[
            ("spread_not_error", IDEA, edit(SUMMARY, " / np.sqrt(len(values))", "")),
            ("root_missing", IDEA, edit(SUMMARY, "np.sqrt", "")),
            ("variance_not_deviation", IDEA, edit(SUMMARY, "np.std", "np.var")),
            (None, IDEA, edit(SUMMARY, "np.mean", "np.median")),
            ("wrong_shape", IDEA, "def mean_and_error(values): return np.mean(values)"),
        ],
    ),
    "sweep": Answers(
        right=[
            SWEEP,
            SUMMARY + "def sweep(f, xs, n): return zip(*(mean_and_error([f(x) for _ in range(n)]) for x in xs))",
            "def sweep(f, xs, n):\n t = np.array([[f(x) for x in xs] for _ in range(n)])\n return t.mean(0), t.std(0) / n ** .5",
        ],
        wrong=[
            ("one_run_reused", IDEA, edit(SWEEP, "[simulate(start) for _ in range(runs)]", "[simulate(start)] * runs")),
            ("carried_over", IDEA, edit(SWEEP, "errors = [], []", "errors, times = [], [], []", "times = [s", "times += [s")),
            ("spread_not_error", IDEA, edit(SWEEP, " / np.sqrt(len(values))", "", "mean_and_error", "summary")),
            ("wrong_order", SLIP, edit(SWEEP, "return means, errors", "return errors, means")),
        ],
    ),
    "mean_time_without_prey": Answers(
        right=[
            HARMONIC,
            "def mean_time_without_prey(g, n): return n and 1 / (g * n) + mean_time_without_prey(g, n - 1)",
            "from scipy.special import digamma\ndef mean_time_without_prey(g, n): return (digamma(n + 1) + np.euler_gamma) / g",
        ],
        wrong=[
            ("off_by_one", SLIP, edit(HARMONIC, "F0 + 1", "F0")),
            ("frozen_rates", IDEA, edit(HARMONIC, "gamma * F)", "gamma * F0)")),
            ("rate_as_scale", IDEA, edit(HARMONIC, "1 / (gamma * F)", "gamma * F")),
            ("continuous_decay", IDEA, "def mean_time_without_prey(gamma, F0): return np.log(F0) / gamma"),
        ],
    ),
    "island_lifetimes": Answers(
        right=[
            ISLAND,
            edit(ISLAND, "np.linalg.solve(A, b).reshape(n, n)", "(np.linalg.inv(A) @ b).reshape(n, n).tolist()"),
            """
def island_lifetimes(p, K):
    B, F = np.mgrid[1 : K + 1, 1 : K + 1]
    rates = p.alpha * B, p.beta * B * F, p.delta * B * F, p.gamma * F
    m, change = np.zeros((K + 1, K + 1)), 1
    while change > 1e-7:
        after = m[np.minimum(B + 1, K), F], m[B - 1, F], m[B, np.minimum(F + 1, K)], m[B, F - 1]
        new = (1 + sum(rate * time for rate, time in zip(rates, after))) / sum(rates)
        change, m[1:, 1:] = abs(new - m[1:, 1:]).max(), new
    return m
""",
        ],
        wrong=[
            ("ceiling_ends_run", IDEA, edit(ISLAND, "sum(allowed.values())", "sum(moves.values())")),
            ("events_not_time", IDEA, edit(ISLAND, "= 1 / R", "= 1")),
            ("rates_swapped", IDEA, edit(ISLAND, "p.beta", "p.BETA", "p.delta", "p.beta", "p.BETA", "p.delta")),
            ("wrong_sign", IDEA, edit(ISLAND, "= 1 / R", "= -1 / R")),
            ("transposed", SLIP, edit(ISLAND, "reshape(n, n)", "reshape(n, n).T")),
        ],
    ),
}
