"""The check of `time_to_extinction`. One number comes back, so the cases do the separating."""

import math

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters
from predprey_helpers.analysis import backward_equation
from predprey_helpers.solvers import ensembles

from .. import diagnoses as dx
from ..core import draws, laws, pictures
from ..core import ingredients as ing
from ..core.exercise import Exercise
from ..core.mistakes import Diagnosis, Mistake, sole
from ..core.results import sample
from ..core.trial import Trial
from .ensembles import RUNS_PAST, SCALED_RULES, WRONG_RULES, Case, Rules
from .one_species import OFF, BirthDeath

NOT_EXPONENTIAL = Diagnosis(
    "wrong_waits",
    "The wait for a single event is not exponential.",
    "Look at how a random number becomes a wait. The right mean is not enough.",
    vague=True,
)

_BATCH, _MOST_BATCHES = 40, 500
_PATIENCE = 2000  # events after which a suspect's run counts as endless
_MISS = 0.002  # the chance that a sequential test clears an answer with a rival's rates


def _whole_systems(trial: Trial) -> list[Case]:
    """With all four events on, a boom feeds the foxes that end it, so wrong answers end too."""

    def rates(*typical: float) -> VolterraParameters:
        return VolterraParameters(*(draws.number(trial.rng, 0.9 * r, 1.1 * r, 2) for r in typical))

    return [
        Case(rates(2.6, 0.15, 0.02, 0.1), 2, 30),  # the bunnies go first
        Case(rates(0.3, 0.06, 0.03, 2.5), 15, 2),  # the foxes do
        Case(rates(0.35, 0.2, 0.1, 0.25), 4, 3),
    ]


TIME_TO_EXTINCTION = Exercise(
    "time_to_extinction",
    Case._fields,
    lambda trial: [trial.shared(_whole_systems)[0]._replace(B0=n) for n in (2, 5)],
    random=True,
    reserved=[ensembles, backward_equation],
    made_of=[
        *ing.RATES,
        "loop",
        ing.DRAW,
    ],
    if_stalled="Once the foxes are gone the bunnies multiply for ever, so see that the loop stops "
    "when either species reaches 0.",
)


def _times(trial: Trial, runs: int, case: Case) -> NDArray:
    return sample(trial, runs, case, "one number, a time")


def _compared(trial: Trial, case: Case, times: NDArray, reference: NDArray) -> Mistake:
    ordered = np.sort(reference)
    edges = np.linspace(0, np.quantile(reference, 0.99), 26)
    return Mistake(
        f"{len(times):,} calls of {trial.describe(*case)} had mean {times.mean():.3g} and standard "
        f"deviation {times.std():.3g}, where {reference.mean():.3g} and {reference.std():.3g} are "
        "expected.",
        picture=pictures.histogram(
            times, lambda t: np.searchsorted(ordered, t) / len(ordered), edges, "time"
        ),
        costs="rest",
    )


def _observations(trial: Trial) -> dict[Case, NDArray]:
    return {}


def _observe(trial: Trial, case: Case) -> NDArray:
    seen = trial.shared(_observations)
    if case not in seen:
        seen[case] = _times(trial, 700, case).round(9)  # so that equal times compare as equal
    return seen[case]


def _require_whole_system(trial: Trial, case: Case) -> None:
    times, reference = _observe(trial, case), Rules().times(case, 8000, trial.rng).round(9)
    if laws.two_sample_chance(times, reference) < trial.spend(0.1):
        mistake = _compared(trial, case, times, reference)
        trial.establish(mistake)
        mistake.diagnosis = _diagnose(trial) if trial.naming else None
        raise mistake


def _diagnose(trial: Trial) -> Diagnosis | None:
    def fits(rules: Rules, case: Case) -> bool:
        seen = _observe(trial, case)
        glance = np.sort(rules.times(case, 60, trial.rng, _PATIENCE))
        # Most suspects are far off, and the endless ones are costly to simulate in full.
        if not np.quantile(seen, 0.01) <= glance[12] + 1e-8 <= np.quantile(seen, 0.9) + 2e-8:
            return False
        patience = 10 * _PATIENCE if rules.long_runs else _PATIENCE
        times = rules.times(case, 2 * len(seen), trial.rng, patience).round(9)
        return laws.two_sample_chance(seen, times) > laws.FITS

    first, *others = trial.shared(_whole_systems)
    if _observe(trial, first).max() < 0:
        return dx.WRONG_SIGN
    if fits(RUNS_PAST, first):  # such an answer may never end if the foxes go first
        return dx.RUNS_PAST_EXTINCTION
    suspects = [(diagnosis, rules) for diagnosis, rules in WRONG_RULES if fits(rules, first)]
    for case in others:
        risky = (np.isinf(r.times(case, 100, trial.rng, _PATIENCE)).any() for _, r in suspects)
        if case in trial.shared(_observations) or not any(risky):
            suspects = [(diagnosis, rules) for diagnosis, rules in suspects if fits(rules, case)]
    if len({diagnosis for diagnosis, _ in suspects}) > 1:  # look harder at the one safe case
        trial.shared(_observations)[first] = _times(trial, 6000, first).round(9)
        suspects = [(diagnosis, rules) for diagnosis, rules in suspects if fits(rules, first)]
    if suspects:
        return sole(diagnosis for diagnosis, _ in suspects)
    observed = trial.shared(_observations)
    if any(np.count_nonzero(times == times.max()) > 5 for times in observed.values()):
        return dx.SILENT_CAP.of_kind(None) if len(set(observed[first])) > 100 else None
    scaled = (all(fits(rules, case) for case in observed) for rules in SCALED_RULES)
    return dx.WRONG_RATE if any(scaled) else None


@TIME_TO_EXTINCTION.criterion("The times are right whichever species goes first", weight=3)
def _either_species(trial: Trial) -> None:
    for case in trial.shared(_whole_systems):
        _require_whole_system(trial, case)


def _require_law(trial: Trial, case: Case, law: BirthDeath, error: float, species: str) -> None:
    """Wald's sequential test: draw until the law beats every rival, or a rival beats it.

    Under the right law each likelihood ratio is a martingale, so Ville's inequality bounds the
    chance that it ever reaches the limit, however often we look.
    """
    rivals = law.rivals(error)
    limit = math.log(len(rivals) / trial.spend(0.12))
    log_ratios, unbeaten = np.zeros(len(rivals)), np.ones(len(rivals), bool)
    batches: list[NDArray] = []
    while unbeaten.any() and log_ratios.max() < limit and len(batches) < _MOST_BATCHES:
        batches.append(_times(trial, _BATCH, case))
        right = law.log_density(batches[-1]).sum()
        log_ratios += [rival.log_density(batches[-1]).sum() - right for rival in rivals]
        unbeaten &= log_ratios > math.log(_MISS)
    times = np.concatenate(batches)
    if laws.law_chance(times, law.cdf) < trial.spend(0.02) or log_ratios.max() >= limit:
        mistake = _compared(trial, case, times, Rules().times(case, 8000, trial.rng))
        mistake.seen += f" In this case only the {species} are born and die."
        capped = np.count_nonzero(times == times.max()) > 2
        mistake.diagnosis = dx.SILENT_CAP if capped else _wrong_rate_if_it_fits(times, law)
        raise mistake


def _wrong_rate_if_it_fits(times: NDArray, law: BirthDeath) -> Diagnosis | None:
    rivals = (rival for error in np.arange(0.05, 0.95, 0.025) for rival in law.rivals(error))
    possible = (rival for rival in rivals if rival.birth < rival.death)
    fits = any(laws.law_chance(times, rival.cdf) > laws.FITS for rival in possible)
    return dx.WRONG_RATE if fits else None


@TIME_TO_EXTINCTION.criterion("Each of the four events comes at its own rate", weight=2)
def _each_rate(trial: Trial) -> None:
    lone_fox = BirthDeath(OFF, draws.number(trial.rng, 2, 4, 2), 1)
    waits = _times(trial, 1000, lone_fox.as_foxes(1))
    if laws.law_chance(waits, lone_fox.cdf) < trial.spend(0.03):
        reference = trial.rng.exponential(1 / lone_fox.death, 8000)
        mistake = _compared(trial, lone_fox.as_foxes(1), waits, reference)
        mistake.seen += " In this case all that can happen is the death of the one fox."
        scaled = laws.law_chance(waits / waits.mean(), lambda t: -np.expm1(-t)) > laws.FITS
        mistake.diagnosis = dx.WRONG_RATE if scaled else NOT_EXPONENTIAL
        raise mistake
    # Births near deaths tell most about both, but with births far too high such a run would never
    # end. So a safe case goes first, and rules out gross errors.
    for births_per_death, animals, error in ((0.25, 8, 0.5), (0.65, 4, 0.1)):
        death, others = draws.number(trial.rng, 2, 4, 2), int(trial.rng.choice([2, 4, 5]))
        law = BirthDeath(draws.rounded(births_per_death * death), death, animals)
        _require_law(trial, law.as_bunnies(others), law, error, "bunnies")
        _require_law(trial, law.as_foxes(others), law, error, "foxes")


@TIME_TO_EXTINCTION.criterion("A long run is not cut short", weight=1, detail=True)
def _long_run(trial: Trial) -> None:
    law = BirthDeath(OFF, draws.number(trial.rng, 0.003, 0.004, 2), 101_000)
    case = law.as_foxes(1)
    (time,) = sample(trial, 1, case, "one number, a time", long=True)
    share = float(law.cdf(time))
    if 2 * min(share, 1 - share) < trial.spend(0.1):
        mean = (math.log(law.animals) + np.euler_gamma) / law.death
        seen = f"{trial.describe(*case)} returned {time:.4g}; it should be near {mean:.0f}."
        deaths = -law.animals * math.expm1(-law.death * time)
        noise = math.sqrt(deaths * (1 - deaths / law.animals))
        capped = (
            abs(time - draws.rounded(time, 1)) < 1
            or abs(deaths - draws.rounded(deaths, 1)) < 4 * noise
        )
        raise Mistake(seen, dx.SILENT_CAP if share < 0.5 and capped else None)


@TIME_TO_EXTINCTION.evidence
def _heeds_both_deaths(trial: Trial) -> bool:
    """Each death rate matters much where its own species is doomed, and more than the other."""

    def effect(case: Case, rate: str) -> float:
        faster = case._replace(p=case.p.replace(**{rate: 5 * getattr(case.p, rate)}))
        before, after = (np.median(abs(_times(trial, 150, one))) for one in (case, faster))
        return abs(np.log(after / before))

    bunnies_first, foxes_first, _ = trial.shared(_whole_systems)
    return all(
        effect(case, own) > 0.4 + effect(case, other)
        for case, own, other in ((bunnies_first, "beta", "gamma"), (foxes_first, "gamma", "beta"))
    )
