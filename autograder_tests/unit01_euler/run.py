"""The check of `run_predator_prey`."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters, euler, rk4

from .. import diagnoses as dx
from ..core import draws, pictures
from ..core.exercise import Exercise
from ..core.mistakes import NOT_FINITE, WRONG_ORDER, Diagnosis, Mistake, sole
from ..core.results import columns
from ..core.trial import Trial
from ..core.wording import brief
from . import steps

DERIVATIVE_AS_STATE = Diagnosis(
    "derivative_as_state",
    "The rate of change is taken as the next population.",
    "The equations say how fast a population changes, not what it becomes. Each step has to "
    "build on the population that is already there.",
)
STEP_SIZE_MISSING = Diagnosis(
    "step_size_missing",
    "Each step makes a whole time unit's change.",
    "The equations give change per unit of time. Think about how long one step lasts.",
)
START_MISSING = Diagnosis(
    "start_missing",
    "The result leaves out the start.",
    "The first entries should be time 0 and the starting populations. Record them before you step.",
)
UNEVEN_TIMES = Diagnosis(
    "wrong_times",
    "The times do not go up in steps of `dt`.",
    "Look at how you build them: `np.arange` takes a step, but `np.linspace` takes a count.",
)
FRACTIONS_REFUSED = Diagnosis(
    "fractions_refused",
    "The run goes wrong only once a population is very small.",
    "These equations allow any fraction of an animal. Look for a floor, rounding or an early stop.",
)

_SLACK = 3.001  # steps by which the last time, and any time's drift, may be out
_ROWS_FOR_DIAGNOSIS = 8


class _Case(NamedTuple):
    p: VolterraParameters
    dt: float
    T: float
    B0: float
    F0: float


class _Run(NamedTuple):
    case: _Case
    call: str
    ts: NDArray
    states: NDArray


def _short_cases(trial: Trial) -> list[_Case]:
    rng = trial.rng
    grids = [(0.05, 1.0), (draws.number(rng, 0.011, 0.019, 2), draws.number(rng, 4, 7)), (0.02, 12)]
    return [
        _Case(draws.rates(rng), dt, T, draws.number(rng, 250, 400, 4), draws.number(rng, 60, 120))
        for dt, T in grids
    ]


RUN_PREDATOR_PREY = Exercise(
    "run_predator_prey", _Case._fields, _short_cases, reserved=[euler, rk4]
)


def _run(trial: Trial, case: _Case, long: bool = False) -> _Run:
    call = trial.describe(*case)
    found = columns(trial.call(*case, long=long), ("ts", "B", "F"), call)
    if len(found[0]) < 2:
        raise Mistake(f"{call} returned {len(found[0])} rows.", dx.STOPS_EARLY)
    ts, B, F = found
    if ts[0] == ts[1] == 0 and B[0] == B[1] and F[0] == F[1]:  # the start, recorded twice
        ts, B, F = ts[1:], B[1:], F[1:]
    return _Run(case, call, ts, np.column_stack([B, F]))


def _short_runs(trial: Trial) -> list[_Run]:
    runs = [_run(trial, case) for case in trial.shared(_short_cases)]
    if all(len(run.ts) > 2 and (run.states[1:] == run.states[1]).all() for run in runs):
        seen = f"In {runs[0].call} the populations stay at {brief(tuple(runs[0].states[1]))}."
        raise Mistake(seen, dx.NEVER_CHANGES, costs="everything")
    if mistake := _misarranged(runs[0]):
        raise mistake
    return runs


@RUN_PREDATOR_PREY.criterion("The times run from 0 to `T` in steps of `dt`", weight=1)
def _times(trial: Trial) -> None:
    for run in trial.shared(_short_runs):
        _require_times(trial, run)


@RUN_PREDATOR_PREY.criterion("The populations follow Euler's rule from `B0` and `F0`", weight=3)
def _rule(trial: Trial) -> None:
    for run in trial.shared(_short_runs):
        if len(run.ts) < run.case.T / run.case.dt / 4:
            raise Mistake(f"{run.call} returned only {len(run.ts)} rows.", dx.STOPS_EARLY)
        _require_euler(run, rtol=1e-5)


@RUN_PREDATOR_PREY.criterion(
    "Whole-number starts, long runs and tiny populations work too", weight=1
)
def _edges(trial: Trial) -> None:
    trial.shared(_short_runs)
    rng = trial.rng
    for dt, T, rtol in ((0.05, 1, 1e-5), (0.001, 50, 1e-3)):
        case = _Case(draws.rates(rng), dt, T, draws.whole(rng, 250, 400), draws.whole(rng, 60, 120))
        run = _run(trial, case, long=T > 1)
        _require_times(trial, run, long=T > 1)
        _require_euler(run, rtol)
    case = _Case(draws.rates(rng), 0.01, 12, draws.whole(rng, 2, 9), draws.whole(rng, 1200, 1500))
    run = _run(trial, case)
    try:
        _require_times(trial, run)
        _require_euler(run, rtol=1e-4)
    except Mistake as mistake:
        raise Mistake(mistake.seen, FRACTIONS_REFUSED, mistake.picture) from None


def _misarranged(run: _Run) -> Mistake | None:
    """Right numbers in the wrong columns or the wrong rows."""
    case, rows = run.case, min(len(run.ts), _ROWS_FOR_DIAGNOSIS)
    right = _expected(case, np.full(rows, case.dt))
    table = np.column_stack([run.ts, run.states])[:rows]
    seen = f"{run.call} begins with the rows {brief(table[:3].tolist())}."
    for _, *species in list(permutations(range(3)))[1:]:
        if any(_same(table[:, species], right[shift : shift + rows]) for shift in (0, 1)):
            return Mistake(f"{seen} The order should be `ts, B, F`.", WRONG_ORDER)
    late = bool(np.isclose(run.ts[0], case.dt, rtol=0.2))
    if _same(table[:, 1:], right[1:]):
        return Mistake(seen, START_MISSING if late else dx.VALUES_AHEAD_OF_TIMES)
    if _same(table[:, 1:], right[:-1]) and run.ts[0] == run.ts[1] == 0:
        return Mistake(seen, dx.VALUES_AHEAD_OF_TIMES)
    if late and _same(table[:, 1:], right[:-1]):
        return Mistake(seen, dx.VALUES_BEHIND_TIMES)
    if run.ts[1] > 0 and _same(table[:, 1:], right[[0, *range(rows - 1)]]):
        return Mistake(seen, dx.VALUES_BEHIND_TIMES)
    return None


def _require_times(trial: Trial, run: _Run, long: bool = False) -> None:
    ts, dt, T = run.ts, run.case.dt, run.case.T
    seen = f"{run.call} gave the times {brief(ts)}, ending at {brief(ts[-1])}."
    index = np.arange(len(ts))
    if np.array_equal(ts - ts[0], index):
        raise Mistake(seen, dx.INDEX_AS_TIME)
    if ts[-1] == 0 and ts.any():
        raise Mistake(seen, dx.UNFILLED_END)
    gaps, drift = np.diff(ts), abs(ts - index * dt).max() / dt
    # A shorter last step, to land on T, is right too.
    even = np.allclose(gaps[:-1], gaps[0], rtol=0.02) and 0 <= gaps[-1] <= 1.02 * gaps[0]
    if not (abs(ts[0]) < 1e-9 and even and gaps[0] > 0 and drift <= _SLACK):
        raise Mistake(seen, UNEVEN_TIMES)
    if ts[-1] < T - _SLACK * dt:
        raise Mistake(seen, dx.SILENT_CAP if long else dx.STOPS_EARLY)
    if ts[-1] > T + _SLACK * dt:
        raise Mistake(seen, dx.RUNS_PAST_END)
    if drift > 0.1 and not np.isclose(gaps[0], dt, rtol=1e-6):
        trial.note(
            "Your times are not quite `dt` apart. That costs nothing here, but remember that "
            "`np.linspace` counts both ends: n steps make n + 1 times."
        )


def _require_euler(run: _Run, rtol: float) -> None:
    case, states = run.case, run.states
    expected = _expected(case, np.full(len(states) - 1, case.dt))
    own_gaps = np.diff(run.ts)
    if _same(states, expected, rtol) or (
        np.allclose(own_gaps[:-1], case.dt, rtol=0.2)
        and _same(states, _expected(case, own_gaps), rtol)
    ):
        return
    row = int(np.argmin(np.isclose(states, expected, rtol).all(axis=1)))
    species = int(np.argmax(abs(np.nan_to_num(states[row] / expected[row], nan=0) - 1)))
    times = np.arange(len(states)) * case.dt
    raise Mistake(
        f"In {run.call}, entry {row} has `B, F` = {brief(tuple(states[row]))}; Euler's rule gives "
        f"{brief(tuple(expected[row]))}.",
        _diagnose(run, row),
        pictures.curves(
            (times, states[:, species]),
            (times, expected[:, species]),
            "time",
            ("bunnies", "foxes")[species],
        ),
    )


def _diagnose(run: _Run, first_wrong: int) -> Diagnosis | None:
    case = run.case
    if first_wrong > _ROWS_FOR_DIAGNOSIS:
        return dx.UNFILLED_END if not run.states[first_wrong:].any() else None
    got = run.states[:_ROWS_FOR_DIAGNOSIS]
    cut_start = first_wrong == 0 and np.array_equal(got[0], np.floor(case[3:]))
    cut_steps = not (got[1:] % 1).any() and abs(got[1] - got[0]).max() < 0.2 * got[0].max()
    if cut_start or cut_steps:
        return dx.INTEGER_TRUNCATION
    got = got[:4]  # before a runaway step overflows
    named = sole(
        diagnosis
        for diagnosis, step in _wrong_steps(case)
        if _same(got, steps.march(step, case.p, [case.dt] * (len(got) - 1), case[3:]))
    )
    if named or not np.isfinite(run.states[:_ROWS_FOR_DIAGNOSIS]).all():
        return named or NOT_FINITE
    return dx.WRONG_RATE if first_wrong > 0 and _is_euler_with_other_rates(run) else None


def _wrong_steps(case: _Case) -> Iterator[tuple[Diagnosis, steps.Step]]:
    slopes, step = steps.slopes, steps.euler_step
    dB, dF = slopes(case.p, case.B0, case.F0)

    def slopes_in_turn(p: VolterraParameters, dt: float, B: float, F: float) -> steps.Pair:
        B = dt * slopes(p, B, F)[0]
        return B, dt * slopes(p, B, F)[1]

    yield dx.SEQUENTIAL_UPDATE, steps.bunnies_first
    yield dx.SEQUENTIAL_UPDATE, steps.foxes_first
    yield DERIVATIVE_AS_STATE, lambda p, dt, B, F: slopes(p, B, F)
    yield DERIVATIVE_AS_STATE, lambda p, dt, B, F: tuple(dt * np.array(slopes(p, B, F)))
    yield DERIVATIVE_AS_STATE, slopes_in_turn
    yield DERIVATIVE_AS_STATE, lambda p, dt, B, F: slopes_in_turn(p, 1, B, F)
    yield STEP_SIZE_MISSING, lambda p, dt, B, F: step()(p, 1, B, F)
    yield dx.FROZEN_RATES, step(lambda p, B, F: (dB, dF))
    yield dx.FROZEN_RATES, step(lambda p, B, F: (dB * B / case.B0, dF * F / case.F0))
    yield dx.NOT_EULER, steps.runge_kutta()
    yield dx.NOT_EULER, steps.runge_kutta((0.5,), (0, 1), (0,))
    yield dx.NOT_EULER, steps.runge_kutta((1,), (0.5, 0.5), (0,))
    for diagnosis, rule in steps.WRONG_SLOPES:
        yield diagnosis, step(rule)


def _is_euler_with_other_rates(run: _Run) -> bool:
    """Under Euler's rule, a species' growth per head is a straight line in the other species."""
    states = run.states[:_ROWS_FOR_DIAGNOSIS]
    if len(states) < _ROWS_FOR_DIAGNOSIS or not states.all():
        return False
    growth = states[1:] / states[:-1] - 1
    for species in (0, 1):
        line = np.column_stack([np.ones(len(growth)), states[:-1, 1 - species]])
        fitted = line @ np.linalg.lstsq(line, growth[:, species])[0]
        if not np.allclose(fitted, growth[:, species], rtol=0, atol=1e-11):
            return False
    return True


def _expected(case: _Case, gaps: NDArray) -> NDArray:
    return steps.march(steps.euler_step(), case.p, gaps.tolist(), (case.B0, case.F0))


def _same(got: NDArray, expected: NDArray, rtol: float = 1e-5) -> bool:
    return np.allclose(got, expected, rtol)
