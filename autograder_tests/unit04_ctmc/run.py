"""The check of `run_ecosystem`: legal jumps, the ending, and waits and odds given the state."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters
from predprey_helpers.solvers import ensembles, jumps

from .. import diagnoses as dx
from ..core import draws
from ..core.exercise import Exercise
from ..core.mistakes import CHANGES_BETWEEN_CALLS, Diagnosis, Mistake
from ..core.results import columns
from ..core.trial import Trial
from .mechanisms import EVENTS, WRONG_MECHANISMS, right_rates
from .paths import Case, Path
from .steps import CUT_OFF, Steps

_LONG_RUN = 106_000  # events: enough to expose a cap of 100,000


def _small_cases(trial: Trial) -> list[Case]:
    """Few animals, where an error of one matters most.

    alpha T stays small, so an answer that runs on after the last fox still ends. The first event
    is all but sure to come before T.
    """
    rng = trial.rng

    def rates(*typical: float) -> VolterraParameters:
        return VolterraParameters(*(draws.number(rng, 0.85 * r, 1.15 * r, 2) for r in typical))

    return [
        Case(rates(1.3, 0.45, 0.25, 0.8), 2.5, 6, 3),
        Case(rates(1.5, 0.09, 0.04, 0.9), 1, 24, 13),
        Case(rates(0.03, 0.4, 0.01, 0.02), 60, 3, 12),  # the bunnies are doomed
        Case(rates(0.02, 0.02, 0.05, 3.0), 70.0, 9, 2),  # the foxes are
    ]


RUN_ECOSYSTEM = Exercise(
    "run_ecosystem",
    Case._fields,
    _small_cases,
    random=True,
    reserved=[jumps, ensembles],
    if_stalled="See that the clock moves forward at each event, and that the loop tests both the "
    "time and the two populations.",
)


def _paths(trial: Trial, case: Case, results: Sequence[object]) -> list[Path]:
    call = trial.describe(*case)
    return [Path.read(case, call, *columns(one, ("ts", "Bs", "Fs"), call)) for one in results]


def _small_paths(trial: Trial) -> list[Path]:
    paths: list[Path] = []
    for case, runs in zip(trial.shared(_small_cases), (250, 60, 40, 40), strict=True):
        for batch in (3, runs):  # a few first: an answer with illegal jumps may be slow too
            new = _paths(trial, case, trial.repeat(batch, *case))
            _require_fresh_lists(*new[:2])
            for path in sorted(new, key=lambda path: -min(len(path.ts), 6)):
                path.require_legal_jumps()
            paths += new
    if all(len(path.ts) == 1 for path in paths):
        seen = f"{len(paths)} calls, such as {paths[0].call}, held no event."
        raise Mistake(seen, costs="everything")
    return paths


def _require_fresh_lists(first: Path, second: Path) -> None:
    rows = len(first.ts)
    if (
        3 < rows < len(second.ts)
        and np.array_equal(first.ts, second.ts[:rows])
        and (first.ts % 1).any()
    ):
        seen = f"A second call of {first.call} returned the rows of the first, and then its own."
        raise Mistake(seen, CHANGES_BETWEEN_CALLS, costs="rest")


def _longest_silence(paths: Sequence[Path]) -> float:
    """Past this, a run has stopped early. A slow clock, which is another fault, raises the bar.

    A right run is silent for 40 mean waits with chance exp(-40) for each event.
    """
    return max(40, *(3 * path.ages[:-1].max(initial=0) for path in paths))


def _long_path(trial: Trial) -> Path:
    rng = trial.rng
    alpha, gamma = draws.number(rng, 1.2, 1.4, 2), draws.number(rng, 0.75, 0.9, 2)
    B, F = draws.whole(rng, 3800, 4200), draws.whole(rng, 5000, 5400)
    p = VolterraParameters(alpha, draws.rounded(alpha / F), draws.rounded(gamma / B), gamma)
    case = Case(p, draws.rounded(_LONG_RUN / (2 * alpha * B + 2 * gamma * F)), B, F)
    (path,) = _paths(trial, case, [trial.call(*case, long=True)])
    path.require_legal_jumps()
    return path


class _Evidence:
    """The steps of many paths, and the verdicts on their waits and their odds."""

    def __init__(self, paths: Sequence[Path], level: float, rng: Generator) -> None:
        self.paths, self._rng = list(paths), rng
        ending_is_wrong = max(path.silence for path in paths) > _longest_silence(paths)
        tables = zip(*(_rows(path, ending_is_wrong) for path in paths), strict=True)
        self._p, self._starts, self._states, waits, events, left, before = map(
            np.concatenate, tables
        )
        rates = right_rates(self._p, self._states, self._starts)
        B, F = self._states.T
        groups = [B == 1, F == 1, B <= 4, F <= 4, B + F < 100, B + F >= 100]
        groups += [(B > F) & (B < 100), left * rates.sum(axis=1) < 1]
        groups += [before == event for event in range(-1, 4)]
        self.steps = Steps(rates, waits, events, left, groups)
        self.waits_fit = self.steps.waits_chance() >= level
        self.odds_fit = self.steps.odds_chance() >= level

    @property
    def context(self) -> str:
        events = int((self.steps.events != CUT_OFF).sum())
        return f"In {len(self.paths)} runs with {events:,} events, such as {self.paths[0].call},"

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        latest = max(path.ts[path.kept - 1] / path.case.T for path in self.paths)
        if latest < 0.97 and abs(self.steps.ages[self.steps.events != CUT_OFF].mean() - 1) < 0.2:
            return dx.STOPS_EARLY
        suspects = (
            (diagnosis, wrong.clock, wrong.rates(self._p, self._states, self._starts))
            for diagnosis, wrong in WRONG_MECHANISMS
        )
        return self.steps.diagnose(suspects, self._rng)


def _rows(path: Path, ending_is_wrong: bool) -> tuple[NDArray, ...]:
    ts, events = path.ts[: path.kept], path.events[: path.kept - 1]
    waits = np.diff(ts)
    if not (path.extinct or ending_is_wrong):  # which has cost its own criterion already
        waits, events = np.append(waits, path.case.T - ts[-1]), np.append(events, CUT_OFF)
    n = len(waits)
    constants = np.tile(path.case.p, (n, 1)), np.tile(path.states[0], (n, 1))
    return (
        *constants,
        path.states[:n],
        waits,
        events,
        path.case.T - ts[:n],
        np.append(-1, events)[:n],
    )


def _evidence(trial: Trial) -> _Evidence:
    paths = trial.shared(_small_paths)
    small = _Evidence(paths, trial.spend(1e-9) / 2, trial.rng)
    if not (small.waits_fit and small.odds_fit):  # so gross that a long run might never end
        return small
    return _Evidence([*paths, _long_path(trial)], trial.spend(0.95) / 2, trial.rng)


@RUN_ECOSYSTEM.criterion("Each row is one birth or one death after the row before", weight=2)
def _legal_jumps(trial: Trial) -> None:
    trial.shared(_small_paths)


@RUN_ECOSYSTEM.criterion("The run ends at `T`, or with the event that removes a species", weight=2)
def _ending(trial: Trial) -> None:
    paths = trial.shared(_small_paths)
    longest_silence = _longest_silence(paths)
    for path in sorted(paths, key=lambda path: len(path.ts)):
        path.require_proper_end(longest_silence)
    paths = trial.shared(_evidence).paths
    paths[-1].require_proper_end(_longest_silence(paths))


@RUN_ECOSYSTEM.criterion("The waits are exponential, at the total rate of each state", weight=3)
def _waits(trial: Trial) -> None:
    evidence = trial.shared(_evidence)
    if not evidence.waits_fit:
        raise evidence.steps.waits_mistake(evidence.context, evidence.diagnosis)


@RUN_ECOSYSTEM.criterion("Each event's chance is its share of that rate", weight=3)
def _odds(trial: Trial) -> None:
    evidence = trial.shared(_evidence)
    if not evidence.odds_fit:
        raise evidence.steps.odds_mistake(evidence.context, EVENTS, evidence.diagnosis)
