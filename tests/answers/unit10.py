from . import IDEA, SLIP, ZERO, Answers, edit

RATES = """
def saturating_rates(p, x1, x2):
    meals = x1 * x2 / (1 + p.beta * x1)
    return p.g1 * x1 * (1 - x1 / p.k) - p.l12 * meals, p.g21 * meals - p.m2 * x2
"""
DISTANCE = """
def distance_travelled(states):
    steps = np.sqrt((np.diff(states, axis=0) ** 2).sum(axis=1))
    return np.append(0, np.cumsum(steps))
"""
SPEED = """
def speed_and_acceleration(v, a):
    speed = np.linalg.norm(v, axis=1)
    return speed, (v * a).sum(axis=1) / speed
"""
DENSITY = "def information_from_density(s, p): return np.trapezoid(np.gradient(p, s) ** 2 / p, s)"
LAP = "def information_from_speed(ts, v, a): return np.trapezoid(a**2 / v**4, ts) / (ts[-1] - ts[0])"
WINDOWS = """
def window_means(ts, values, width):
    starts = ts[0] + width * np.arange(int((ts[-1] - ts[0]) / width))
    return [np.mean(values[(ts >= t) & (ts < t + width)]) for t in starts]
"""
REFUGE = """
def refuge_detectors(p, refuge, start, T):
    def rates(t, state):
        x1, x2 = state
        seen = max(x1 - refuge, 0)
        meals = seen * x2 / (1 + p.beta * seen)
        return p.g1 * x1 * (1 - x1 / p.k) - p.l12 * meals, p.g21 * meals - p.m2 * x2
    ts = np.linspace(0, T, 1001)
    motion = measure_motion(ts, solve(rates, start, T)(ts))
    return motion.distance[-1] / T, fisher_information(motion)
"""

ANSWERS = {
    "saturating_rates": Answers(
        right=[
            RATES,
            "def saturating_rates(p, x, y):\n g1, m2, l12, g21, b, k = p\n return [x * (g1 - g1*x/k - l12*y/(1 + b*x)), y * (g21*x/(1 + b*x) - m2)]",
            "@njit\ndef saturating_rates(p, x, y):\n each = 1 / (1 / x + p.beta)\n return np.array([p.g1 * x * (p.k - x) / p.k - p.l12 * each * y, (p.g21 * each - p.m2) * y])",
        ],
        wrong=[
            ("saturation_missing", IDEA, edit(RATES, "p.g21 * meals", "p.g21 * x1 * x2")),
            ("saturated_by_predators", IDEA, edit(RATES, "p.beta * x1", "p.beta * x2")),
            ("capacity_missing", IDEA, edit(RATES, " * (1 - x1 / p.k)", "")),
            ("rates_swapped", IDEA, edit(RATES, "p.g21", "p.l12")),
            ("wrong_sign", IDEA, edit(RATES, "- p.m2", "+ p.m2")),
            ("delegated", ZERO, "from predprey_helpers.solvers.adaptive import derivatives\ndef saturating_rates(p, x1, x2): return derivatives(p, [x1, x2])"),
        ],
    ),
    "distance_travelled": Answers(
        right=[
            DISTANCE,
            "def distance_travelled(states):\n s = [0]\n for a, b in zip(states, states[1:]): s.append(s[-1] + math.dist(a, b))\n return s",
            "def distance_travelled(x): return np.linalg.norm(x - np.vstack([x[0], x[:-1]]), axis=1).cumsum()",
        ],
        wrong=[
            ("start_missing", SLIP, edit(DISTANCE, "np.append(0, np.cumsum(steps))", "np.cumsum(steps)")),
            ("not_accumulated", IDEA, edit(DISTANCE, "np.cumsum(steps)", "steps")),
            ("not_pythagoras", IDEA, edit(DISTANCE, "np.sqrt", "")),
            ("two_species_only", SLIP, edit(DISTANCE, "np.diff(states,", "np.diff(states[:, :2],")),
            ("straight_line_distance", IDEA, "def distance_travelled(x): return np.linalg.norm(x - x[0], axis=1)"),
        ],
    ),
    "speed_and_acceleration": Answers(
        right=[
            SPEED,
            "def speed_and_acceleration(v, a):\n s = [math.hypot(*u) for u in v]\n return s, [np.dot(u, w) / n for u, w, n in zip(v, a, s)]",
            "def speed_and_acceleration(v, a):\n angle = np.arctan2(v[:, 1], v[:, 0])\n return np.array([np.hypot(*v.T), a[:, 0] * np.cos(angle) + a[:, 1] * np.sin(angle)])",
        ],
        wrong=[
            ("length_of_acceleration", IDEA, edit(SPEED, "(v * a).sum(axis=1) / speed", "np.linalg.norm(a, axis=1)")),
            ("chain_rule", IDEA, edit(SPEED, " / speed", "")),
            ("wrong_sign", IDEA, edit(SPEED, "(v * a).sum(axis=1)", "abs((v * a).sum(axis=1))")),
            ("not_pythagoras", IDEA, edit(SPEED, "np.linalg.norm(v, axis=1)", "(v**2).sum(axis=1)")),
        ],
    ),
    "information_from_density": Answers(
        right=[
            DENSITY,
            "def information_from_density(s, p): return 4 * np.sum(np.diff(np.sqrt(p)) ** 2 / np.diff(s))",
            "def information_from_density(s, p): return sum((p[i + 1] - p[i]) ** 2 / (s[i + 1] - s[i]) / p[i] for i in range(len(s) - 1))",
        ],
        wrong=[
            ("spacing_ignored", IDEA, edit(DENSITY, "gradient(p, s)", "gradient(p)")),
            ("even_spacing_assumed", IDEA, "def information_from_density(s, p):\n ds = s[1] - s[0]\n return np.sum(np.gradient(p, ds) ** 2 / p) * ds"),
            ("wrong_integrand", IDEA, edit(DENSITY, " / p,", ",")),
            ("factor_of_four", IDEA, edit(DENSITY, "gradient(p, s) ** 2 / p", "gradient(np.sqrt(p), s) ** 2")),
        ],
    ),
    "information_from_speed": Answers(
        right=[
            LAP,
            "def information_from_speed(ts, v, a): return np.mean((a / v**2) ** 2)",
            "def information_from_speed(ts, v, a): return sum(y * y / x**4 * (t1 - t0) for t0, t1, x, y in zip(ts, ts[1:], v, a)) / (max(ts) - min(ts))",
        ],
        wrong=[
            ("wrong_integrand", IDEA, edit(LAP, "a**2 / v**4", "(a**2 / v**4) ** 2")),
            ("wrong_integrand", IDEA, edit(LAP, "v**4", "v**2")),
            ("not_divided_by_duration", IDEA, edit(LAP, " / (ts[-1] - ts[0])", "")),
            ("not_divided_by_duration", SLIP, edit(LAP, " - ts[0]", "")),
            ("lessons_duration", IDEA, "T = 11.145\n" + edit(LAP, "(ts[-1] - ts[0])", "T")),
            ("spacing_ignored", IDEA, edit(LAP, ", ts) /", ") /")),
        ],
    ),
    "window_means": Answers(
        right=[
            WINDOWS,
            "def window_means(ts, x, width):\n n = int(width / (ts[1] - ts[0]))\n return x[:len(x) // n * n].reshape(-1, n).mean(axis=1)",
            "from scipy.integrate import cumulative_trapezoid\ndef window_means(ts, x, width): return np.diff(np.interp(np.arange(ts[0], ts[-1], width), ts, cumulative_trapezoid(x, ts, initial=0))) / width",
        ],
        wrong=[
            ("partial_window_kept", SLIP, edit(WINDOWS, "int(", "math.ceil(")),
            ("last_window_lost", SLIP, edit(WINDOWS, "/ width))", "/ width) - 1)")),
            ("sum_not_mean", IDEA, edit(WINDOWS, "np.mean", "np.sum")),
            ("windows_stretched", IDEA, "def window_means(ts, x, width): return [w.mean() for w in np.array_split(x, int((ts[-1] - ts[0]) / width))]"),
            ("index_as_time", IDEA, "def window_means(ts, x, width):\n n = int(width)\n return x[:len(x) // n * n].reshape(-1, n).mean(axis=1)"),
        ],
    ),
    "refuge_detectors": Answers(
        right=[
            REFUGE,
            edit(REFUGE, "(ts))", "(ts), rates)", "information(motion)", "information(motion, 'amplitude')"),
            """
from scipy.integrate import odeint
def refuge_detectors(p, refuge, start, T):
    def rates(x, t):
        seen = x[0] - min(x[0], refuge)
        c = seen / (1 + p.beta * seen)
        return [p.g1 * x[0] * (1 - x[0] / p.k) - p.l12 * c * x[1], (p.g21 * c - p.m2) * x[1]]
    ts = np.linspace(0, T, 2000)
    speed = np.array([math.hypot(*rates(x, 0)) for x in odeint(rates, start, ts)])
    return [speed.mean(), np.mean(np.gradient(speed, ts) ** 2 / speed**4)]
""",
        ],
        wrong=[
            ("refuge_ignored", IDEA, edit(REFUGE, "max(x1 - refuge, 0)", "x1")),
            ("negative_catches", IDEA, edit(REFUGE, "max(x1 - refuge, 0)", "x1 - refuge")),
            ("hidden_prey_saturate", IDEA, edit(REFUGE, "p.beta * seen", "p.beta * x1")),
            ("hidden_prey_left_out", IDEA, edit(REFUGE, "x1 * (1 - x1 / p.k)", "seen * (1 - seen / p.k)")),
            ("wrong_order", SLIP, edit(REFUGE, "motion.distance[-1] / T, fisher_information(motion)", "fisher_information(motion), motion.distance[-1] / T")),
        ],
    ),
}
