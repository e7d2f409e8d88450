from . import IDEA, NOTHING, SLIP, ZERO, Answers, edit
from .unit01 import ARRAYS

DEVIATION = """
p, dt, T = VolterraParameters(delta=0.001), 0.001, 50
def get_deviation(initial_population):
    B0, F0 = initial_population
    ts, B, F = euler(p, dt, T, B0, F0)
    return np.std(B)
"""
OWN_SOLVER = edit(ARRAYS, "run_predator_prey", "my_solver") + edit(DEVIATION, "euler", "my_solver")
MINIMISE = """
from scipy.optimize import minimize
def minimise_deviation(deviation, guess):
    return minimize(deviation, guess).x
"""
POINT = "def fixed_point(p): return p.gamma / p.delta, p.alpha / p.beta"
JACOBIAN = """
def jacobian(p, B, F):
    return np.array([[p.alpha - p.beta * F, -p.beta * B], [p.delta * F, p.delta * B - p.gamma]])
"""
PERIOD = "def small_orbit_period(p): return 2 * np.pi / np.sqrt(p.alpha * p.gamma)"
PEAKS = """
def measure_period(ts, values):
    peaks = [ts[i] for i in range(1, len(ts) - 1) if values[i - 1] < values[i] >= values[i + 1]]
    return (peaks[-1] - peaks[0]) / (len(peaks) - 1)
"""
LIMITED = """
def settle_with_limited_food(p, K):
    B = min(K, p.gamma / p.delta)
    F = p.alpha / p.beta * (1 - B / K)
    J = [[p.alpha * (1 - 2 * B / K) - p.beta * F, -p.beta * B], [p.delta * F, p.delta * B - p.gamma]]
    return B, F, np.linalg.eigvals(J).real.max()
"""

ANSWERS = {
    "get_deviation": Answers(
        right=[
            DEVIATION,
            edit(OWN_SOLVER, "np.std(B)", "np.std(B, ddof=1)"),
            """
def get_deviation(x):
    B, F, total, squares = float(x[0]), float(x[1]), 0, 0
    for _ in range(50_002):
        total, squares = total + (B - 600), squares + (B - 600) ** 2
        B, F = B + 0.001 * B * (1 - 0.005 * F), F + 0.001 * F * (0.001 * B - 0.6)
    return math.sqrt(squares / 50_002 - (total / 50_002) ** 2)
""",
        ],
        wrong=[
            ("wrong_species", SLIP, edit(DEVIATION, "std(B)", "std(F)")),
            ("variance_not_deviation", IDEA, edit(DEVIATION, "np.std", "np.var")),
            ("wrong_settings", SLIP, edit(DEVIATION, "delta=0.001", "")),
            ("start_swapped", SLIP, edit(DEVIATION, "B0, F0 = ", "F0, B0 = ")),
            ("not_euler", IDEA, edit(OWN_SOLVER, "p.delta * B[i]", "p.delta * B[i + 1]")),
            ("integer_truncation", SLIP, edit(OWN_SOLVER, "np.zeros(n), np.zeros(n)", "np.full(n, B0), np.full(n, F0)")),
            ("constant", ZERO, edit(DEVIATION, "= initial_population", "= 400, 200")),
        ],
    ),
    "minimise_deviation": Answers(
        right=[
            MINIMISE,
            edit(MINIMISE, "guess).x", "guess, method='Nelder-Mead').x.round().tolist()"),
            "from scipy import optimize\ndef minimise_deviation(f, x): return optimize.fmin_powell(lambda y: f(y) ** 2, x)",
        ],
        wrong=[
            ("guess_returned", IDEA, edit(MINIMISE, "return minimize(deviation, guess).x", "minimize(deviation, guess)\n    return guess")),
            ("argument_ignored", IDEA, edit(MINIMISE, "guess).x", "[400, 200]).x")),
            ("value_not_position", IDEA, edit(MINIMISE, ".x", ".fun")),
            ("wrong_shape", SLIP, edit(MINIMISE, ".x", "")),
            ("exception", NOTHING, edit(MINIMISE, "minimize(deviation,", "minimize(deviation(guess),")),
            ("constant", ZERO, "def minimise_deviation(deviation, guess): return 600, 200"),
        ],
    ),
    "fixed_point": Answers(
        right=[
            POINT,
            "def fixed_point(p): return np.linalg.solve([[0, p.beta], [p.delta, 0]], [p.alpha, p.gamma])",
            "from scipy.optimize import fsolve\ndef fixed_point(p): return fsolve(lambda x: [p.alpha - p.beta * x[1], p.delta * x[0] - p.gamma], [1, 1])",
        ],
        wrong=[
            ("wrong_order", SLIP, "def fixed_point(p): return p.alpha / p.beta, p.gamma / p.delta"),
            ("upside_down", IDEA, edit(POINT, "p.gamma / p.delta", "p.delta / p.gamma")),
            ("wrong_pair_of_rates", IDEA, "def fixed_point(p): return p.gamma / p.beta, p.alpha / p.delta"),
            ("constant", ZERO, "def fixed_point(p): return 600, 200"),
        ],
    ),
    "jacobian": Answers(
        right=[
            JACOBIAN,
            "def jacobian(p, B, F):\n a, b, d, g = p\n return (a - b*F, -b*B), (d*F, d*B - g)",
            """
def jacobian(p, B, F):
    f = lambda B, F: np.array([B * (p.alpha - p.beta * F), F * (p.delta * B - p.gamma)])
    return np.column_stack([f(B + 1e-5, F) - f(B, F), f(B, F + 1e-5) - f(B, F)]) / 1e-5
""",
        ],
        wrong=[
            ("transposed", SLIP, edit(JACOBIAN, "]])", "]]).T")),
            ("wrong_sign", IDEA, edit(JACOBIAN, "-p.beta * B", "p.beta * B")),
            ("only_at_fixed_point", IDEA, "def jacobian(p, B, F): return [[0, -p.beta*B], [p.delta*F, 0]]"),
            ("wrong_shape", SLIP, edit(JACOBIAN, "]])", "]]).ravel()")),
        ],
    ),
    "small_orbit_period": Answers(
        right=[
            PERIOD,
            "def small_orbit_period(p): return math.tau * (p.alpha * p.gamma) ** -0.5",
            JACOBIAN + POINT + "\ndef small_orbit_period(p): return 2 * np.pi / np.linalg.eigvals(jacobian(p, *fixed_point(p))).imag.max()",
        ],
        wrong=[
            ("frequency_not_period", IDEA, edit(PERIOD, "2 * np.pi / ", "")),
            ("turn_is_two_pi", SLIP, edit(PERIOD, "2 * np.pi", "1")),
            ("root_missing", IDEA, edit(PERIOD, "np.sqrt", "")),
            ("not_finite", IDEA, edit(PERIOD, "(p.alpha", "(-p.alpha")),
        ],
    ),
    "settle_with_limited_food": Answers(
        right=[
            LIMITED,
            """
def settle_with_limited_food(p, K):
    a, b, d, g = p
    if d * K <= g:
        return [K, 0, max(-a, d * K - g)]
    trace, det = -a * g / (d * K), a * g * (1 - g / (d * K))
    return [g / d, det / (b * g), (trace + math.sqrt(max(trace**2 - 4 * det, 0))) / 2]
""",
            """
def settle_with_limited_food(p, K):
    f = lambda B, F: np.array([B * (p.alpha * (1 - B / K) - p.beta * F), F * (p.delta * B - p.gamma)])
    for B, F in ((K, 0), (p.gamma / p.delta, p.alpha / p.beta * (1 - p.gamma / p.delta / K))):
        J = np.column_stack([f(B + 1e-5, F) - f(B, F), f(B, F + 1e-5) - f(B, F)]) / 1e-5
        if (rate := max(np.linalg.eigvals(J).real)) < 0:
            return np.array([B, F, rate])
""",
        ],
        wrong=[
            ("negative_foxes", IDEA, edit(LIMITED, "min(K, p.gamma / p.delta)", "p.gamma / p.delta")),
            ("too_many_bunnies", IDEA, edit(edit(LIMITED, "min(K, p.gamma / p.delta)", "p.gamma / p.delta"), "(1 - B / K)", "max(0, 1 - B / K)")),
            ("old_jacobian", IDEA, edit(LIMITED, " * (1 - 2 * B / K)", "")),
            ("crowding_derivative", IDEA, edit(LIMITED, "2 * B", "B")),
            ("old_foxes", IDEA, edit(LIMITED, " * (1 - B / K)", " * (B < K)")),
            ("fastest_eigenvalue", SLIP, edit(LIMITED, ".max()", ".min()")),
            ("wrong_order", SLIP, edit(LIMITED, "return B, F", "return F, B")),
        ],
    ),
    "measure_period": Answers(
        right=[
            PEAKS,
            "from scipy.signal import find_peaks\ndef measure_period(ts, v): return np.diff(ts[find_peaks(v)[0]]).mean()",
            "def measure_period(ts, v):\n up = np.diff((v > v.mean()).astype(int)) == 1\n return np.median(np.diff(ts[1:][up]))",
        ],
        wrong=[
            ("index_as_time", SLIP, edit(PEAKS, "[ts[i] for", "[i for")),
            ("fencepost", SLIP, edit(PEAKS, "(len(peaks) - 1)", "len(peaks)")),
            ("half_period", IDEA, edit(PEAKS, "values[i - 1] < values[i] >= values[i + 1]", "(values[i] - values[i - 1]) * (values[i + 1] - values[i]) < 0")),
            ("peak_time_not_gap", IDEA, edit(PEAKS, "(peaks[-1] - peaks[0]) / (len(peaks) - 1)", "peaks[0]")),
        ],
    ),
}
