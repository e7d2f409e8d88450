from . import IDEA, SLIP, ZERO, Answers, edit

GUESS = """
def guess_rates(ts, counts):
    growth = np.diff(np.log(counts), axis=0) / np.diff(ts)[:, None]
    middle = (counts[:-1] + counts[1:]) / 2
    b, a = np.polyfit(middle[:, 1], growth[:, 0], 1)
    d, g = np.polyfit(middle[:, 0], growth[:, 1], 1)
    return a, -b, d, -g
"""
RESIDUALS = """
from predprey_helpers.solvers.adaptive import solve
def log_residuals(theta, ts, counts):
    times = ts - ts[0]
    model = solve(VolterraParameters(*theta[:4]), theta[4:], times[-1])(times)
    return np.log(counts) - np.log(model)
"""
BY_SCIPY = """
from scipy.integrate import odeint
def log_residuals(theta, ts, counts):
    a, b, d, g, *start = theta
    return np.log(counts) - odeint(lambda u, t: [a - b * math.exp(u[1]), d * math.exp(u[0]) - g], np.log(start), ts)
"""
BY_RK4 = """
def log_residuals(theta, ts, counts):
    t, B, F = rk4(VolterraParameters(*theta[:4]), 0.01, ts[-1] - ts[0], *theta[4:])
    return [[math.log(n / np.interp(when - ts[0], t, x)) for n, x in zip(row, (B, F))] for when, row in zip(ts, counts)]
"""
SEARCH = """
from scipy.optimize import least_squares
def fit_counts(ts, counts, guess):
    return least_squares(lambda theta: np.ravel(log_residuals(theta, ts, counts)), guess, bounds=(0, np.inf)).x
"""
FIT = RESIDUALS + SEARCH
RESAMPLE = """
def resample_counts(fitted, counts):
    n = len(counts)
    residuals = np.log(counts / fitted)
    rows = np.random.randint(0, n, n)
    return fitted * np.exp(residuals[rows])
"""
UNEVEN = edit(RESAMPLE, "np.random.randint(0, n, n)", "random.choices(range(n), [FIRST] + [(n - FIRST) / (n - 1)] * (n - 1), k=n)")
INTERVAL = "def percentile_interval(x, level): return np.quantile(x, [(1 - level) / 2, (1 + level) / 2], axis=0)"
SKILL = "def forecast_skill(seen, forecast, baseline): return 1 - np.sum(np.log(seen / forecast) ** 2) / np.sum(np.log(seen / baseline) ** 2)"
WAVE = """
def wave_r_squared(ts, counts, period):
    z, angle = np.log(counts), 2 * np.pi * ts / period
    table = np.column_stack([np.ones(len(ts)), np.sin(angle), np.cos(angle)])
    misses = z - table @ np.linalg.lstsq(table, z)[0]
    return 1 - np.sum(misses**2) / np.sum((z - z.mean()) ** 2)
"""
CROWDED = """
def crowded_residuals(theta, ts, counts):
    alpha, beta, delta, gamma, K = theta[:5]
    def slopes(t, state):
        B, F = state
        return alpha * B * (1 - B / K) - beta * B * F, delta * B * F - gamma * F
    elapsed = ts - ts[0]
    return np.log(counts / solve(slopes, theta[5:], elapsed[-1])(elapsed))
"""

ANSWERS = {
    "guess_rates": Answers(
        right=[
            GUESS,
            edit(GUESS, "(counts[:-1] + counts[1:]) / 2", "np.sqrt(counts[:-1] * counts[1:])", "a, -b, d, -g", "VolterraParameters(a, -b, d, -g)"),
            """
from statistics import linear_regression
def guess_rates(ts, c):
    steps = range(len(ts) - 1)
    prey, predators = (
        linear_regression([(c[i][1 - j] + c[i + 1][1 - j]) / 2 for i in steps], [math.log(c[i + 1][j] / c[i][j]) / (ts[i + 1] - ts[i]) for i in steps])
        for j in (0, 1)
    )
    return [prey.intercept, -prey.slope, predators.slope, -predators.intercept]
""",
        ],
        wrong=[
            ("wrong_sign", IDEA, edit(GUESS, "a, -b, d, -g", "a, b, d, g")),
            ("rates_swapped", SLIP, edit(GUESS, "d, -g", "-g, d")),
            ("time_step_ignored", IDEA, edit(GUESS, " / np.diff(ts)[:, None]", "")),
            ("not_the_midpoint", IDEA, edit(GUESS, "(counts[:-1] + counts[1:]) / 2", "counts[:-1]")),
            ("against_own_species", IDEA, edit(GUESS, "counts[1:]) / 2", "counts[1:])[:, ::-1] / 2")),
            ("slope_and_intercept_swapped", SLIP, edit(GUESS, "b, a =", "a, b =", "d, g =", "g, d =")),
        ],
    ),
    "log_residuals": Answers(
        right=[RESIDUALS, BY_SCIPY, BY_RK4],
        wrong=[
            ("calendar_time", SLIP, edit(RESIDUALS, "ts - ts[0]", "ts")),
            ("plain_residuals", IDEA, edit(RESIDUALS, "np.log", "")),
            ("wrong_sign", IDEA, edit(RESIDUALS, "np.log(counts) - np.log(model)", "np.log(model / counts)")),
            ("start_not_fitted", IDEA, edit(RESIDUALS, "theta[4:]", "counts[0]")),
            ("already_squared", IDEA, edit(RESIDUALS, "np.log(counts) - np.log(model)", "np.log(counts / model) ** 2")),
            ("index_as_time", IDEA, edit(RESIDUALS, "ts - ts[0]", "np.arange(len(ts))")),
        ],
    ),
    "fit_counts": Answers(
        right=[
            FIT,
            edit(FIT, ", bounds=(0, np.inf)", ""),
            BY_SCIPY + edit(SEARCH, "bounds=(0, np.inf)", "method='lm', diff_step=1e-5"),
            RESIDUALS + "from scipy.optimize import minimize\ndef fit_counts(ts, c, guess): return list(np.exp(minimize(lambda u: np.sum(log_residuals(np.exp(u), ts, c) ** 2), np.log(guess)).x))",
        ],
        wrong=[
            ("guess_returned", IDEA, edit(FIT, "return least_squares", "least_squares", ").x", ")\n    return guess")),
            ("plain_residuals", IDEA, edit(FIT, "np.log", "", "log_residuals", "misses")),
            ("residuals_not_flat", SLIP, edit(FIT, "np.ravel", "")),
            ("value_not_position", IDEA, edit(FIT, ").x", ").cost")),
            ("wrong_shape", SLIP, edit(FIT, ").x", ").x[:4]")),
            ("delegated", ZERO, "from predprey_helpers.analysis.fitting import fit_volterra\ndef fit_counts(ts, c, guess):\n fit = fit_volterra(ts, c)\n return [*fit.model, *fit.start]"),
        ],
    ),
    "resample_counts": Answers(
        right=[
            RESAMPLE,
            "rng = np.random.default_rng()\ndef resample_counts(fitted, counts): return fitted * rng.choice(counts / fitted, len(counts))",
            """
def resample_counts(fitted, counts):
    record = []
    for B, F in fitted:
        j = random.randrange(len(counts))
        record.append((B * counts[j][0] / fitted[j][0], F * counts[j][1] / fitted[j][1]))
    return record
""",
        ],
        wrong=[
            ("without_replacement", IDEA, edit(RESAMPLE, "randint(0, n, n)", "permutation(n)")),
            ("year_never_drawn", SLIP, edit(RESAMPLE, "(0, n, n)", "(0, n - 1, n)")),
            ("one_draw_for_all", IDEA, edit(RESAMPLE, "(0, n, n)", "(n)")),
            ("plain_residuals", IDEA, edit(RESAMPLE, "fitted * np.exp(residuals[rows])", "fitted + (counts - fitted)[rows]")),
            ("logarithm_not_undone", IDEA, edit(RESAMPLE, "* np.exp", "+ ")),
            ("wrong_sign", IDEA, edit(RESAMPLE, "counts / fitted", "fitted / counts")),
            ("counts_resampled", IDEA, edit(RESAMPLE, "fitted * np.exp(residuals[rows])", "counts[rows]")),
            ("noise_added_twice", IDEA, edit(RESAMPLE, "return fitted", "return counts")),
            ("species_drawn_apart", IDEA, edit(RESAMPLE, "residuals[rows]", "residuals[np.random.randint(0, n, (n, 2)), [0, 1]]")),
            ("seed_inside", IDEA, edit(RESAMPLE, "np.random.randint", "np.random.default_rng(1).integers")),
        ],
        tenth_off=[edit(UNEVEN, "FIRST", c) for c in ("0.9", "1.1")] + [edit(RESAMPLE, "exp(", "exp(1.1 * ")],
    ),
    "percentile_interval": Answers(
        right=[
            INTERVAL,
            "def percentile_interval(x, level):\n x, cut = np.sort(x, axis=0), int(len(x) * (1 - level) / 2)\n return x[cut], x[-cut]",
            "def percentile_interval(x, level): return [[np.percentile(c, 50 + side * level, method='nearest') for c in zip(*x)] for side in (-50, 50)]",
        ],
        wrong=[
            ("tails_not_halved", IDEA, edit(INTERVAL, "(1 - level) / 2, (1 + level) / 2", "1 - level, level")),
            ("share_as_percent", SLIP, edit(INTERVAL, "quantile", "percentile")),
            ("wrong_axis", IDEA, edit(INTERVAL, ", axis=0", "")),
            ("normal_interval", IDEA, "from scipy.stats import norm\ndef percentile_interval(x, level): return norm.interval(level, x.mean(axis=0), x.std(axis=0))"),
            ("argument_ignored", IDEA, edit(INTERVAL, "(1 - level) / 2, (1 + level) / 2", "0.025, 0.975")),
        ],
    ),
    "forecast_skill": Answers(
        right=[
            SKILL,
            edit(SKILL, "np.sum", "np.mean", "np.log", "np.log10"),
            "def forecast_skill(seen, *rivals):\n mine, other = (sum(math.log(a / b) ** 2 for x, y in zip(seen, r) for a, b in zip(x, y)) for r in rivals)\n return (other - mine) / other",
        ],
        wrong=[
            ("error_ratio_not_skill", IDEA, edit(SKILL, "1 - ", "")),
            ("upside_down", SLIP, edit(SKILL, "seen, forecast, baseline", "seen, baseline, forecast")),
            ("plain_residuals", IDEA, edit(SKILL, "np.log(seen / ", "(seen - ")),
            ("not_sums_of_squares", IDEA, edit(SKILL, "np.log", "abs(np.log", " ** 2", ")")),
            ("negative_skill_hidden", IDEA, edit(SKILL, "return 1", "return max(0, 1") + ")"),
        ],
    ),
    "wave_r_squared": Answers(
        right=[
            WAVE,
            edit(WAVE, "np.log", "np.log10", "* ts /", "* (ts - ts[0]) /"),
            """
from scipy.optimize import least_squares
def wave_r_squared(ts, counts, period):
    z, angle = np.log(counts), 2 * np.pi * (ts - ts[0]) / period
    found = least_squares(lambda p: p[0] + p[1] * np.cos(angle) + p[2] * np.sin(angle) - z, [1, 1, 1])
    return 1 - np.mean(found.fun**2) / np.var(z)
""",
        ],
        wrong=[
            ("phase_not_fitted", IDEA, edit(WAVE, ", np.cos(angle)", "")),
            ("level_not_fitted", IDEA, edit(WAVE, "np.ones(len(ts)), ", "")),
            ("two_pi_missing", IDEA, edit(WAVE, "2 * np.pi * ", "")),
            ("plain_residuals", IDEA, edit(WAVE, "np.log(counts)", "counts")),
            ("share_unexplained", SLIP, edit(WAVE, "return 1 - ", "return ")),
        ],
    ),
    "crowded_residuals": Answers(
        right=[
            CROWDED,
            "from scipy.integrate import odeint" + edit(CROWDED, "solve(slopes, theta[5:], elapsed[-1])(elapsed)", "odeint(slopes, theta[5:], ts, tfirst=True)"),
            edit(CROWDED, "alpha * B * (1 - B / K) - beta * B * F", "B * (alpha - alpha * B / K - beta * F)"),
        ],
        wrong=[
            ("capacity_ignored", IDEA, edit(CROWDED, " * (1 - B / K)", "")),
            ("misplaced_bracket", IDEA, edit(CROWDED, "alpha * B * (1 - B / K) - beta * B * F", "(alpha * B - beta * B * F) * (1 - B / K)")),
            ("wrong_capacity", IDEA, edit(CROWDED, "alpha * B * (1 - B / K)", "B * (alpha - B / K)")),
            ("calendar_time", SLIP, edit(CROWDED, "ts - ts[0]", "ts")),
            ("start_not_fitted", IDEA, edit(CROWDED, "theta[5:]", "counts[0]")),
        ],
    ),
}
