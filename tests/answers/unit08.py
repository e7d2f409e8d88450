from . import IDEA, SLIP, ZERO, Answers, edit

RATES = "def community_rates(A, x): return x * (A @ (1 - x))"
RATES_LOOP = """
def community_rates(A, x):
    n = len(x)
    rates = np.zeros(n)
    for i in range(n):
        rates[i] = x[i] * sum(A[i][j] * (1 - x[j]) for j in range(n))
    return rates
"""
GROWTH = "def nudge_growth_rate(A): return np.linalg.eigvals(-A).real.max()"
PEAKS = """
def peak_heights(ts, values, transient):
    inner = range(1, len(ts) - 1)
    return [values[i] for i in inner if values[i - 1] < values[i] > values[i + 1] and ts[i] > transient]
"""
LENGTH = """
def cycle_length(heights, tolerance):
    n = len(heights)
    for k in range(1, n // 2 + 1):
        if all(abs(heights[i + k] - heights[i]) <= tolerance for i in range(n - k)):
            return k
    return 0
"""
FIT = """
def divergence_rate(ts, first, second, ceiling):
    d = np.linalg.norm(second - first, axis=1)
    end = np.argmax(d > ceiling) if d.max() > ceiling else len(d)
    return np.polyfit(ts[:end], np.log(d[:end]), 1)[0]
"""
BENETTIN = """
def largest_exponent(advance, start, interval, rounds):
    d0, x = 1e-8, np.array(start)
    e = np.eye(len(x))[0]
    y, stretches = x + d0 * e, []
    for _ in range(rounds):
        x, y = advance(x), advance(y)
        d = np.linalg.norm(y - x)
        stretches.append(d / d0)
        y = x + (y - x) * d0 / d
    return np.mean(np.log(stretches)) / interval
"""
HARVEST = """
def harvested_community(A, efforts):
    x = 1 - np.linalg.solve(A, efforts)
    return x, np.linalg.eigvals(-np.diag(x) @ A).real.max()
"""

ANSWERS = {
    "community_rates": Answers(
        right=[
            RATES,
            RATES_LOOP,
            "def community_rates(A, x): return tuple(x * (A.sum(axis=1) - np.dot(A, x)))",
        ],
        wrong=[
            ("transposed", IDEA, edit(RATES, "A @ (1 - x)", "(1 - x) @ A")),
            ("growth_per_head", IDEA, edit(RATES, "x * ", "")),
            ("not_summed", IDEA, edit(RATES, "@", "*")),
            ("wrong_index", IDEA, edit(RATES_LOOP, "x[j]", "x[i]")),
            ("wrong_index", IDEA, "def community_rates(A, x): return x * A @ (1 - x)"),
            ("fixed_point_lost", IDEA, edit(RATES, "(1 - x)", "x")),
            ("wrong_sign", IDEA, edit(RATES, "1 - x", "x - 1")),
            ("integer_truncation", SLIP, edit(RATES_LOOP, "np.zeros(n)", "np.zeros_like(x)")),
        ],
    ),
    "nudge_growth_rate": Answers(
        right=[
            GROWTH,
            "def nudge_growth_rate(A): return -min(root.real for root in np.roots(np.poly(A)))",
            RATES + """
def nudge_growth_rate(A):
    J = np.column_stack([community_rates(A, 1 + 1e-6 * e) / 1e-6 for e in np.eye(len(A))])
    return float(max(np.real(np.linalg.eig(J)[0])))
""",
        ],
        wrong=[
            ("wrong_sign", IDEA, edit(GROWTH, "-A", "A")),
            ("size_not_real_part", IDEA, "def nudge_growth_rate(A): return abs(np.linalg.eigvals(-A)).max()"),
            ("smallest_not_largest", IDEA, "def nudge_growth_rate(A): return -np.linalg.eigvals(A).real.max()"),
            ("eigenvalues_unsorted", IDEA, edit(GROWTH, ".max()", "[0]")),
            ("complex_result", SLIP, edit(GROWTH, ".real", "")),
        ],
    ),
    "peak_heights": Answers(
        right=[
            PEAKS,
            edit(PEAKS, "> values[i + 1]", ">= values[i + 1]"),
            "from scipy.signal import find_peaks\ndef peak_heights(ts, v, t0):\n late = v[ts >= t0]\n return late[find_peaks(late)[0]]",
            """
def peak_heights(ts, v, transient):
    for t, a, b, c in zip(ts[1:], v, v[1:], v[2:]):
        if t >= transient and b > max(a, c):
            yield b + (c - a) ** 2 / (8 * (2 * b - a - c))
""",
        ],
        wrong=[
            ("transient_kept", SLIP, edit(PEAKS, "ts[i] > transient", "i > transient")),
            ("position_not_height", IDEA, edit(PEAKS, "[values[i] for", "[ts[i] for")),
            ("troughs_counted", IDEA, edit(PEAKS, "< values[i] >", "> values[i] <")),
            ("flat_counted", SLIP, edit(PEAKS, "< values[i] >", "<= values[i] >=")),
            ("off_by_one", SLIP, edit(PEAKS, "[values[i] for", "[values[i - 1] for")),
            ("heights_sorted", SLIP, edit(PEAKS, "return [", "return sorted([", "transient]", "transient])")),
            ("ends_counted", SLIP, "def peak_heights(ts, v, t0):\n v = [-1, *v[ts > t0], -1]\n return [b for a, b, c in zip(v, v[1:], v[2:]) if a < b > c]"),
        ],
    ),
    "cycle_length": Answers(
        right=[
            LENGTH,
            "def cycle_length(h, tol): return next((k for k in range(1, len(h) // 2 + 1) if np.allclose(h[k:], h[:-k], atol=tol)), 0)",
            """
def cycle_length(heights, tolerance):
    k = 1
    while 2 * k <= len(heights):
        if max(np.ptp(heights[i::k]) for i in range(k)) < tolerance:
            return float(k)
        k += 1
    return 0
""",
        ],
        wrong=[
            ("one_repeat_is_enough", IDEA, edit(LENGTH, "all(", "any(")),
            ("tolerance_ignored", IDEA, edit(LENGTH, "<= tolerance", "== 0")),
            ("signed_difference", IDEA, edit(LENGTH, "abs", "")),
            ("wrong_longest_pattern", SLIP, edit(LENGTH, "n // 2 + 1", "n // 2")),
            ("wrong_longest_pattern", SLIP, edit(LENGTH, "n // 2 + 1", "n")),
            ("multiple_of_period", IDEA, edit(LENGTH, "range(1, n // 2 + 1)", "range(n // 2, 0, -1)")),
            ("distinct_heights_counted", IDEA, "def cycle_length(h, tol):\n seen = []\n for x in h:\n  if all(abs(x - s) > tol for s in seen): seen.append(x)\n return len(seen)"),
            ("no_return", SLIP, edit(LENGTH, "    return 0\n", "")),
        ],
    ),
    "divergence_rate": Answers(
        right=[
            FIT,
            edit(FIT, "np.argmax(d > ceiling)", "np.argmax(d > ceiling) + 1", "[:end]", "[1:end]"),
            """
import statistics
def divergence_rate(ts, first, second, ceiling):
    times, logs = [], []
    for t, x, y in zip(ts, first, second):
        if math.dist(x, y) >= ceiling:
            break
        times.append(t)
        logs.append(math.log(math.dist(x, y)))
    return statistics.linear_regression(times, logs).slope
""",
        ],
        wrong=[
            ("plateau_fitted", IDEA, edit(FIT, "[:end]", "")),
            ("later_meetings_fitted", IDEA, edit(FIT, "[:end]", "[d < ceiling]")),
            ("wrong_logarithm", SLIP, edit(FIT, "np.log", "np.log10")),
            ("logarithm_missing", IDEA, edit(FIT, "np.log", "")),
            ("distance_squared", IDEA, edit(FIT, "axis=1)", "axis=1) ** 2")),
            ("one_species_only", IDEA, edit(FIT, "np.linalg.norm(second - first, axis=1)", "abs(second - first)[:, 0]")),
            ("intercept_not_slope", SLIP, edit(FIT, "1)[0]", "1)[1]")),
            ("exception", SLIP, edit(FIT, " if d.max() > ceiling else len(d)", "")),
        ],
    ),
    "largest_exponent": Answers(
        right=[
            BENETTIN,
            edit(BENETTIN, "1e-8", "1e-6", "np.eye(len(x))[0]", "np.random.normal(size=len(x))", "np.log(stretches)", "np.log(stretches[50:])"),
            edit(BENETTIN, "np.eye(len(x))[0]", "np.ones(len(x))"),
            """
def largest_exponent(advance, start, interval, rounds):
    x, y, total = list(start), list(start), 0
    y[-1] -= 1e-9
    for _ in range(rounds):
        x, y = advance(x), advance(y)
        d = math.dist(x, y)
        total += math.log(d) - math.log(1e-9)
        y = [a + (b - a) * 1e-9 / d for a, b in zip(x, y)]
    return total / rounds / interval
""",
        ],
        wrong=[
            ("not_per_unit_time", SLIP, edit(BENETTIN, " / interval", "")),
            ("not_per_unit_time", SLIP, edit(BENETTIN, "np.mean", "np.sum")),
            ("not_finite", IDEA, edit(BENETTIN, "    y, stretches = x + d0 * e, []", "    y, stretches = x, []\n    y += d0 * e")),
            ("twin_not_pulled_back", IDEA, edit(BENETTIN, "        y = x + (y - x) * d0 / d\n", "")),
            ("direction_lost", IDEA, edit(BENETTIN, "(y - x) * d0 / d", "d0 * e")),
            ("logarithm_of_mean", IDEA, edit(BENETTIN, "np.mean(np.log(", "np.log(np.mean(")),
            ("wrong_logarithm", SLIP, edit(BENETTIN, "np.log", "np.log2")),
            ("delegated", ZERO, "from predprey_helpers.analysis.chaos import lyapunov_exponents\ndef largest_exponent(advance, start, interval, rounds): return lyapunov_exponents(lambda t, x: -x / interval, start, transient=0, T=0.1)[0]"),
        ],
    ),
    "harvested_community": Answers(
        right=[
            HARVEST,
            GROWTH + """
def harvested_community(A, efforts):
    x = np.linalg.inv(A) @ (A.sum(axis=1) - efforts)
    return list(x), nudge_growth_rate(x[:, None] * A)
""",
            """
from scipy.optimize import approx_fprime, fsolve
def harvested_community(A, efforts):
    per_head = lambda x: A @ (1 - x) - efforts
    x = fsolve(per_head, np.ones(len(A)))
    return x, max(np.linalg.eigvals(approx_fprime(x, lambda x: x * per_head(x))).real)
""",
        ],
        wrong=[
            ("harvest_adds", IDEA, edit(HARVEST, "1 - np", "1 + np")),
            ("harvest_acts_alone", IDEA, edit(HARVEST, "np.linalg.solve(A, efforts)", "efforts")),
            ("old_jacobian", IDEA, edit(HARVEST, "np.diag(x) @ ", "")),
            ("wrong_sign", IDEA, edit(HARVEST, "-np.diag", "np.diag")),
            ("transposed", IDEA, edit(HARVEST, "solve(A,", "solve(A.T,")),
            ("smallest_not_largest", IDEA, edit(HARVEST, ".max()", ".min()")),
        ],
    ),
}
