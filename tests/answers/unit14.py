from . import IDEA, SLIP, ZERO, Answers, edit

PLAIN = """
def NAME(alpha, beta, epsilon, gamma, X):
    return Ecosystem(
        Event("birth", "alpha*B", B=1),
        Event("meal", "beta*B*F", B=-1),
        Event("cub", "epsilon*beta*B*F", F=1),
        Event("death", "gamma*F", F=-1),
        alpha=alpha, beta=beta, epsilon=epsilon, gamma=gamma, X=X,
    )
"""
IMMIGRATION = edit(PLAIN, "NAME", "immigration_model", "X", "m", "alpha=", 'Event("boat", "m", B=1), alpha=')
REFUGE = edit(PLAIN, "NAME", "refuge_model", "X", "R", "*B*F", "*max(B - R, 0)*F")
FIGHTING = edit(PLAIN, "NAME", "fighting_model", "X", "q", "alpha=", 'Event("fight", "q*F*F", F=-1), alpha=')
BORROWED = """
from predprey_helpers.data import island_model
def immigration_model(alpha, beta, epsilon, gamma, m):
    return island_model("immigration", alpha=alpha, beta=beta, epsilon=epsilon, gamma=gamma, m=m)
"""
BUILT_ON = edit(BORROWED, 'return island_model("immigration"', 'base = island_model("none"', ", m=m)", ")")
BUILT_ON += '    return Ecosystem(*base.events, Event("immigration", "m", B=1), **base.parameters, m=m)'
TRAPPING = """
def with_trapping(model, effort):
    trap = Event("trap", "E*F", F=-1)
    return Ecosystem(*model.events, trap, **model.parameters, E=effort)
"""
DEATHS = "def with_trapping(model, effort): return model.replace(gamma=model.parameters['gamma'] + effort)"
SEARCH = """
def fit_from_guesses(model, guesses, ts, counts):
    fits = [fit_model(model, guess, ts, counts) for guess in guesses]
    return min(fits, key=lambda fit: fit.sum_of_squares)
"""
LOOP = """
def fit_from_guesses(model, guesses, ts, counts):
    best, least = None, math.inf
    for guess in guesses:
        fit = fit_model(model.replace(**guess), guess, ts, counts, start=counts[0])
        if fit.sum_of_squares < least:
            best, least = fit, fit.sum_of_squares
    return best
"""
FORECAST = """
def forecast_error(model, guesses, ts, counts, last):
    seen = ts <= last
    fit = fit_from_guesses(model, guesses, ts[seen], counts[seen])
    misses = np.log(counts[~seen] / fit.predict(ts[~seen]))
    return np.sqrt(np.mean(misses**2))
"""
OWN_SEARCH = """
from scipy.optimize import least_squares
def forecast_error(model, guesses, ts, counts, last):
    n = list(ts).index(last) + 1
    def misses(x, rows):
        rates = dict(zip(guesses[0], np.exp(x)))
        run = solve(model.replace(**rates), np.exp(x[-2:]), ts[rows][-1] - ts[0])
        return np.log(counts[rows] / run(ts[rows] - ts[0])).ravel()
    starts = [np.log([*guess.values(), *counts[0]]) for guess in guesses]
    found = [least_squares(misses, x, bounds=(x - 2, x + 2), diff_step=1e-6, args=[slice(n)]) for x in starts]
    rest = misses(min(found, key=lambda one: one.cost).x, slice(n, None))
    return math.sqrt(rest @ rest / len(rest))
"""
AIC = """
def aic(fit):
    n = np.isfinite(fit.residuals).sum()
    k = len(fit.parameters) + len(fit.start) + 1
    return n * np.log(fit.sum_of_squares / n) + 2 * k
"""
ADVICE = """
def safe_effort(efforts, foxes, weights, floor, risk):
    best = 0
    for j, effort in enumerate(efforts):
        if np.sum(weights[foxes[:, j] < floor]) <= risk:
            best = effort
    return best
"""
DANGER = "np.sum(weights[foxes[:, j] < floor]) <= risk"


def forecast(*changes):
    return SEARCH + edit(FORECAST, *changes)


ANSWERS = {
    "immigration_model": Answers(
        right=[
            IMMIGRATION,
            edit(IMMIGRATION, 'Event("boat", "m", B=1), ', "", '"alpha*B"', '"m + B*alpha"'),
            edit(IMMIGRATION, '"m"', "m", ", m=m", ""),
            BUILT_ON,
        ],
        wrong=[
            ("arrivals_per_bunny", IDEA, edit(IMMIGRATION, '"m"', '"m*B"')),
            ("wrong_sign", IDEA, edit(IMMIGRATION, '"m", B=1', '"m", B=-1')),
            ("missing_event", IDEA, edit(IMMIGRATION, 'Event("boat", "m", B=1), ', "")),
            ("missing_factor", IDEA, edit(IMMIGRATION, "epsilon*", "")),
            ("fixed_parameter", SLIP, edit(IMMIGRATION, "m=m", "m=60")),
            ("delegated", ZERO, BORROWED),
        ],
    ),
    "refuge_model": Answers(
        right=[
            REFUGE,
            edit(REFUGE, "max(B - R, 0)", "(B - min(R, B))"),
            edit(REFUGE, "max(B - R, 0)", "(B - R + abs(B - R))/2"),
        ],
        wrong=[
            ("nobody_hides", IDEA, edit(REFUGE, "epsilon*beta*max(B - R, 0)", "epsilon*beta*B")),
            ("negative_bunnies", SLIP, edit(REFUGE, "max(B - R, 0)", "(B - R)")),
            ("hidden_bunnies_hunted", IDEA, edit(REFUGE, "max(B - R, 0)", "min(B, R)")),
            ("hidden_bunnies_left_out", IDEA, edit(REFUGE, "alpha*B", "alpha*max(B - R, 0)")),
            ("delegated", ZERO, edit(BORROWED, "immigration", "refuge", "m):", "R):", "m=m", "R=R")),
        ],
    ),
    "fighting_model": Answers(
        right=[FIGHTING, edit(FIGHTING, "q*F*F", "q*F*(F - 1)"), edit(FIGHTING, "q*F*F", "F**2*q")],
        wrong=[
            ("rivals_not_counted", IDEA, edit(FIGHTING, "q*F*F", "q*F")),
            ("wrong_sign", IDEA, edit(FIGHTING, '*F*F", F=-1', '*F*F", F=1')),
            ("missing_event", IDEA, edit(FIGHTING, 'Event("death", "gamma*F", F=-1),', "")),
            ("fixed_parameter", SLIP, edit(FIGHTING, "q=q", "q=0.001")),
        ],
    ),
    "with_trapping": Answers(
        right=[TRAPPING, DEATHS, edit(TRAPPING, '"E*F"', 'f"F*{effort}"', ", E=effort", "")],
        wrong=[
            ("fixed_catch", IDEA, edit(TRAPPING, "E*F", "E")),
            ("wrong_species", IDEA, edit(TRAPPING, '"E*F", F', '"E*B", B')),
            ("wrong_sign", IDEA, edit(TRAPPING, "F=-1", "F=1")),
            ("tied_to_natural_deaths", IDEA, edit(DEATHS, "+ effort", "* (1 + effort)")),
            ("model_not_kept", IDEA, "from predprey_helpers.data import island_model" + edit(TRAPPING, "*model.events", "*island_model('none').events")),
            ("species_reordered", SLIP, edit(TRAPPING, "*model.events, trap", "trap, *model.events")),
            (None, IDEA, edit(TRAPPING, "E*F", "E*F**2")),
            (None, IDEA, edit(TRAPPING, "E*F", "E*F*(t < 500)")),
            ("extra_intervention", IDEA, "from predprey_helpers import Intervention" + edit(TRAPPING, "*model.events,", "*model.events, Intervention('cull', 1, F='F/2'),")),
        ],
    ),
    "fit_from_guesses": Answers(
        right=[
            SEARCH,
            LOOP,
            edit(SEARCH, "min(", "max(", "sum_of_squares", "r_squared"),
        ],
        wrong=[
            ("first_guess_only", IDEA, edit(LOOP, "    return best", "        return best")),
            ("last_guess_only", IDEA, edit(LOOP, "best, least = fit, fit.sum_of_squares", "best = fit")),
            ("worst_fit_kept", IDEA, edit(SEARCH, "min(", "max(")),
            ("all_fits_returned", IDEA, edit(SEARCH, "min(", "sorted(")),
            ("plain_residuals", IDEA, edit(SEARCH, "ts, counts) for", "ts, counts, scale='plain') for")),
            ("part_of_the_fit", SLIP, edit(LOOP, "return best", "return least")),
            ("part_of_the_fit", SLIP, edit(LOOP, "return best", "return best.parameters")),
            ("years_shifted", SLIP, edit(SEARCH, "guess, ts,", "guess, ts - ts[0],")),
            ("extra_result", SLIP, edit(LOOP, "return best", "return best, least")),
            ("worst_fit_kept", IDEA, edit(SEARCH, "min(", "max(", "squares)", "squares).model")),
            (None, IDEA, edit(LOOP, "best, least = fit, fit.sum_of_squares", "best = fit\n        least = fit.sum_of_squares")),
        ],
    ),
    "forecast_error": Answers(
        right=[
            forecast(),
            forecast("np.sqrt(np.mean(misses**2))", "np.linalg.norm(misses) / math.sqrt(misses.size)"),
            OWN_SEARCH,
        ],
        wrong=[
            ("fitted_to_hidden_years", IDEA, forecast("ts[seen], counts[seen]", "ts, counts")),
            ("scored_on_fitted_years", IDEA, forecast("[~seen]", "")),
            ("last_year_misplaced", SLIP, forecast("<=", "<")),
            ("root_missing", SLIP, forecast("np.sqrt", "")),
            ("not_root_mean_square", IDEA, forecast("np.mean", "np.sum")),
            ("plain_residuals", IDEA, forecast("np.log(counts[~seen] /", "(counts[~seen] -")),
            ("first_guess_only", IDEA, forecast("fit_from_guesses(model, guesses,", "fit_model(model, guesses[0],")),
            ("wrong_logarithm", SLIP, forecast("np.log", "np.log10")),
        ],
    ),
    "aic": Answers(
        right=[
            AIC,
            "def aic(fit):\n r = fit.residuals[~np.isnan(fit.residuals)]\n return len(r) * math.log(np.mean(r * r)) + 2 * len(fit.parameters) + 6",
            edit(AIC, "np.isfinite(fit.residuals)", "(fit.counts > 0)", "np.log(fit.sum_of_squares / n)", "(np.log(fit.sum_of_squares) - np.log(n))"),
        ],
        wrong=[
            ("years_not_counts", SLIP, edit(AIC, "np.isfinite(fit.residuals).sum()", "len(fit.ts)")),
            ("gaps_counted", SLIP, edit(AIC, "np.isfinite(fit.residuals).sum()", "fit.counts.size")),
            ("unknowns_miscounted", SLIP, edit(AIC, " + len(fit.start) + 1", "")),
            ("unknowns_miscounted", SLIP, edit(AIC, " + 1", "")),
            ("same_penalty_for_all", IDEA, edit(AIC, " + 2 * k", "")),
            ("wrong_penalty", IDEA, edit(AIC, "+ 2 * k", "- 2 * k")),
            ("wrong_misfit_term", IDEA, edit(AIC, " / n", "")),
            ("wrong_logarithm", SLIP, edit(AIC, "np.log", "np.log10")),
        ],
    ),
    "safe_effort": Answers(
        right=[
            ADVICE,
            "def safe_effort(efforts, foxes, weights, floor, risk): return max(efforts[weights @ (foxes < floor) <= risk], default=0)",
            "def safe_effort(efforts, foxes, weights, floor, risk):\n for j in reversed(range(len(efforts))):\n  if sum(w for w, row in zip(weights, foxes) if row[j] >= floor) >= 1 - risk: return efforts[j]\n return 0.0",
        ],
        wrong=[
            ("best_model_only", IDEA, edit(ADVICE, DANGER, "foxes[np.argmax(weights), j] >= floor")),
            ("any_model_can_forbid", IDEA, edit(ADVICE, DANGER, "foxes[:, j].min() >= floor")),
            ("forecasts_averaged", IDEA, edit(ADVICE, DANGER, "weights @ foxes[:, j] >= floor")),
            ("weights_ignored", IDEA, edit(ADVICE, DANGER, "np.mean(foxes[:, j] < floor) <= risk")),
            ("weights_not_added", IDEA, edit(ADVICE, DANGER, "all(weights[foxes[:, j] < floor] <= risk)")),
            ("smallest_safe_effort", IDEA, edit(ADVICE, "best = effort", "return effort")),
            ("position_not_effort", SLIP, edit(ADVICE, "best = effort", "best = j")),
            (None, SLIP, edit(ADVICE, "best = 0", "best = efforts[0]")),
        ],
    ),
}
