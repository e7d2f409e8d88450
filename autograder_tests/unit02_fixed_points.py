"""The checks of unit 02."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters, euler, rk4

from . import diagnoses as dx
from .core import draws
from .core.formulas import Cases, formula
from .core.mistakes import Diagnosis
from .unit01_euler import steps

_P, _DT, _T = VolterraParameters(delta=0.001), 0.001, 50

WRONG_SETTINGS = Diagnosis(
    "wrong_settings",
    "The run does not use this lesson's settings.",
    "Check delta, which differs from unit 01's, and the step and the length of the run.",
)
START_SWAPPED = Diagnosis(
    "start_swapped",
    "The start is read as foxes first.",
    "`initial_population` holds the bunnies, then the foxes.",
)
NO_DRIFT = Diagnosis(
    "not_euler",
    "The orbit does not drift outwards as Euler's does.",
    "Either the solver is another one, or it updates one species from the other's new value.",
)
OTHER_MEASURE = Diagnosis(
    "other_measure",
    "The run is right, but the result is not the bunnies' standard deviation.",
    "Look at which array you summarise, and with which function.",
)


def _deviation(
    measure: Callable[..., Any] = lambda B, F: B.std(), solver: Any = euler, **changes: Any
) -> Callable[..., float]:
    settings = {"p": _P, "dt": _DT, "T": _T} | changes
    return lambda start: measure(*solver(**settings, B0=start[0], F0=start[1])[1:])


def _marched(step: steps.Step) -> Callable[..., float]:
    gaps = [_DT] * round(_T / _DT)
    return lambda start: steps.march(step, _P, gaps, tuple(start.tolist()))[:, 0].std()


def _truncated(p: VolterraParameters, dt: float, B: float, F: float) -> steps.Pair:
    dB, dF = steps.slopes(p, B, F)
    return int(B + dt * dB), int(F + dt * dF)


def _fractional_starts(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for bunnies, foxes in (((300, 450), (120, 170)), ((750, 900), (230, 290))):
        yield (np.array([draws.number(rng, *bunnies, 4), draws.number(rng, *foxes, 4)]),)


def _whole_starts(rng: Generator) -> Iterator[tuple[Any, ...]]:
    yield (np.array([draws.whole(rng, 420, 520), draws.whole(rng, 130, 170)]),)
    yield (np.array([600, 200]),)


def _deviation_if_whole_numbers_stick(start: NDArray) -> float:
    return (_marched(_truncated) if start.dtype.kind == "i" else _deviation())(start)


GET_DEVIATION = formula(
    "get_deviation",
    lambda initial_population: _deviation()(initial_population),
    [
        Cases("It gives the bunnies' standard deviation over the run", _fractional_starts, 3),
        Cases("Whole-number starts work, and a steady run gives 0", _whole_starts),
    ],
    rtol=5e-4,  # allows either ddof, and a run that is a few steps longer or shorter
    atol=1e-6,
    suspects=[
        (dx.WRONG_SPECIES, _deviation(lambda B, F: F.std())),
        (dx.VARIANCE, _deviation(lambda B, F: B.var())),
        (OTHER_MEASURE, _deviation(lambda B, F: B.mean())),
        (OTHER_MEASURE, _deviation(lambda B, F: np.ptp(B))),
        (OTHER_MEASURE, _deviation(lambda B, F: abs(B - B.mean()).mean())),
        (OTHER_MEASURE, _deviation(lambda B, F: B.std() + F.std())),
        (OTHER_MEASURE, _deviation(lambda B, F: np.std([B, F]))),
        (WRONG_SETTINGS, _deviation(p=VolterraParameters())),
        (WRONG_SETTINGS, _deviation(dt=0.01)),
        (WRONG_SETTINGS, _deviation(T=100)),
        (START_SWAPPED, lambda start: _deviation()(start[::-1])),
        (NO_DRIFT, _deviation(solver=rk4)),
        (NO_DRIFT, _marched(steps.bunnies_first)),
        (dx.INTEGER_TRUNCATION, _deviation_if_whole_numbers_stick),
    ],
)


@dataclass(frozen=True)
class _Funnel:
    """Shaped like `get_deviation` near its minimum, and much quicker."""

    B: int
    F: int

    def __call__(self, start: Any) -> float:
        # Far away it is level, so a search has to begin at the guess.
        return float(min(self.B, np.hypot(0.7 * (start[0] - self.B), 1.6 * (start[1] - self.F))))

    def __repr__(self) -> str:
        return f"<a function that is lowest at ({self.B}, {self.F})>"


def _funnels(rng: Generator) -> Iterator[tuple[Any, ...]]:
    for scale in (1, 1, 8):
        lowest = scale * draws.whole(rng, 450, 650), scale * draws.whole(rng, 330, 420)
        yield _Funnel(*lowest), np.round(np.multiply(lowest, rng.uniform(0.6, 0.85, 2)))


GUESS_RETURNED = Diagnosis(
    "guess_returned",
    "The result is the guess, unchanged.",
    "`minimize` leaves its starting point alone. What it finds is in the object that it returns.",
)
VALUE_NOT_POSITION = Diagnosis(
    "value_not_position",
    "The result is how low the function gets, not where.",
    "Print what `minimize` returns, and look for the field that holds two numbers.",
)

MINIMISE_DEVIATION = formula(
    "minimise_deviation",
    lambda deviation, guess: (deviation.B, deviation.F),
    [Cases("It finds the start at which `deviation` is lowest", _funnels)],
    returns="two numbers, the bunnies and foxes of the best start",
    rtol=5e-3,
    atol=0.6,
    suspects=[
        (GUESS_RETURNED, lambda deviation, guess: guess),
        (VALUE_NOT_POSITION, lambda deviation, guess: 0.0),
    ],
)


def _rates(rng: Generator) -> Iterator[tuple[Any, ...]]:
    return ((draws.rates(rng),) for _ in range(4))


OWN_EQUATION = Diagnosis(
    "wrong_pair_of_rates",
    "A ratio is made of the wrong two rates.",
    "Set one equation to zero and divide by its population. Which species is left in it?",
)
UPSIDE_DOWN = Diagnosis(
    "upside_down",
    "A ratio is upside down.",
    "Put your result back into the equations, or check its units.",
)

FIXED_POINT = formula(
    "fixed_point",
    lambda p: (p.gamma / p.delta, p.alpha / p.beta),
    [
        Cases("The number of bunnies is right", _rates, part=0),
        Cases("The number of foxes is right", _rates, part=1),
    ],
    returns="two numbers, `B, F`",
    rtol=1e-6,
    suspects=[
        (UPSIDE_DOWN, lambda p: (p.delta / p.gamma, p.beta / p.alpha)),
        (UPSIDE_DOWN, lambda p: (p.delta / p.gamma, p.alpha / p.beta)),
        (UPSIDE_DOWN, lambda p: (p.gamma / p.delta, p.beta / p.alpha)),
        (OWN_EQUATION, lambda p: (p.gamma / p.beta, p.alpha / p.delta)),
        (OWN_EQUATION, lambda p: (p.alpha / p.delta, p.gamma / p.beta)),
        (dx.WRONG_SIGN, lambda p: (-p.gamma / p.delta, p.alpha / p.beta)),
        (dx.INTEGER_TRUNCATION, lambda p: (p.gamma // p.delta, p.alpha // p.beta)),
    ],
)


def _jacobian(p: VolterraParameters, B: float, F: float) -> NDArray:
    return np.array([[p.alpha - p.beta * F, -p.beta * B], [p.delta * F, p.delta * B - p.gamma]])


def _anywhere(rng: Generator) -> Iterator[tuple[Any, ...]]:
    yield draws.rates(rng), draws.whole(rng, 300, 500), draws.whole(rng, 50, 120)
    for _ in range(3):
        yield draws.rates(rng), draws.number(rng, 1, 900), draws.number(rng, 1, 900)


def _jacobian_times(factors: Any) -> Callable[..., NDArray]:
    return lambda p, B, F: _jacobian(p, B, F) * np.reshape(factors, (2, 2))


TRANSPOSED = Diagnosis(
    "transposed",
    "Rows and columns have changed places.",
    "A row belongs to one equation, and a column to the variable that you differentiate by.",
)
ONLY_AT_FIXED_POINT = Diagnosis(
    "only_at_fixed_point",
    "The diagonal is always zero.",
    "That holds at the fixed point, but this function is for any state.",
)
DIFFERENTIATED_WRONGLY = Diagnosis(
    "wrong_variable",
    "A meeting term keeps the variable that it was differentiated by.",
    "Differentiate the product BF by B, and then by F. What is left each time?",
)

JACOBIAN = formula(
    "jacobian",
    _jacobian,
    [
        Cases("The bunnies' row is right", _anywhere, part=0),
        Cases("The foxes' row is right", _anywhere, part=1),
    ],
    returns="a 2 x 2 array",
    rtol=1e-4,  # finite differences are right too
    atol=1e-5,
    suspects=[
        (TRANSPOSED, lambda p, B, F: _jacobian(p, B, F).T),
        (ONLY_AT_FIXED_POINT, _jacobian_times([0, 1, 1, 0])),
        (ONLY_AT_FIXED_POINT, lambda p, B, F: _jacobian(p, p.gamma / p.delta, p.alpha / p.beta)),
        (DIFFERENTIATED_WRONGLY, lambda p, B, F: _jacobian(p, F, B)),
        (DIFFERENTIATED_WRONGLY, lambda p, B, F: _jacobian_times([1, F / B, B / F, 1])(p, B, F)),
        *((dx.WRONG_SIGN, _jacobian_times(1 - 2 * np.array(f))) for f in np.ndindex(2, 2, 2, 2)),
    ],
)

FREQUENCY = Diagnosis(
    "frequency_not_period",
    "The result is a frequency.",
    "A faster cycle should give a smaller result. A period is the time that one turn takes.",
)
RADIANS = Diagnosis(
    "turn_is_two_pi",
    "The result is out by a factor of 2, or of 2π.",
    "The eigenvalue counts radians per unit of time. How many radians make a whole turn?",
)
NO_ROOT = Diagnosis(
    "root_missing",
    "The square of the eigenvalue stands for the eigenvalue.",
    "The characteristic equation gives λ², not λ.",
)


def _omega(p: VolterraParameters) -> float:
    return np.sqrt(p.alpha * p.gamma)


SMALL_ORBIT_PERIOD = formula(
    "small_orbit_period",
    lambda p: 2 * np.pi / _omega(p),
    [Cases("It gives the period for any rates", _rates)],
    returns="a real number",
    rtol=1e-4,
    suspects=[
        (FREQUENCY, _omega),
        (FREQUENCY, lambda p: _omega(p) / (2 * np.pi)),
        (FREQUENCY, lambda p: _omega(p) * 2 * np.pi),
        (RADIANS, lambda p: 1 / _omega(p)),
        (RADIANS, lambda p: np.pi / _omega(p)),
        (NO_ROOT, lambda p: 2 * np.pi / _omega(p) ** 2),
        (dx.WRONG_SIGN, lambda p: -2 * np.pi / _omega(p)),
    ],
)


def _waves(
    rng: Generator, spikiness: float, starts: tuple[float, ...]
) -> Iterator[tuple[Any, ...]]:
    for cycles, start in zip((2.7, 4.4, 7.65), starts, strict=True):
        period = draws.number(rng, 3, 15)
        ts = np.arange(0, cycles * period, draws.rounded(period / 900, 1))
        phase = start + rng.uniform(0, 0.01)  # so that no two samples tie for a peak
        yield ts, 100 * np.exp(spikiness * np.cos(2 * np.pi * (ts / period + phase)))


def _peak_times(ts: NDArray, values: NDArray) -> NDArray:
    return ts[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])]


def _period(ts: NDArray, values: NDArray) -> float:
    return np.diff(_peak_times(ts, values)).mean()


HALF_PERIOD = Diagnosis(
    "half_period",
    "The result is half of the period.",
    "Are troughs being counted as well as peaks?",
)
FENCEPOST = Diagnosis(
    "fencepost",
    "The time is shared among the wrong number of cycles.",
    "A run seldom starts or ends on a peak, and five peaks have only four gaps between them.",
)
PEAK_TIME = Diagnosis(
    "peak_time_not_gap",
    "The result is when the peaks come, not how far apart they are.",
    "A period is a difference between two times.",
)

MEASURE_PERIOD = formula(
    "measure_period",
    _period,
    [
        Cases("It measures a gentle wave", lambda rng: _waves(rng, 0.1, (0.8, 0.7, 0.6))),
        Cases("It measures a spiky one, at any phase", lambda rng: _waves(rng, 2, (0.1, 0.2, 0.9))),
    ],
    rtol=0.01,
    suspects=[
        (dx.INDEX_AS_TIME, lambda ts, values: _period(np.arange(len(ts)), values)),
        (HALF_PERIOD, lambda ts, values: _period(ts, values) / 2),
        (FREQUENCY, lambda ts, values: 1 / _period(ts, values)),
        (FENCEPOST, lambda ts, values: ts[-1] / len(_peak_times(ts, values))),
        (FENCEPOST, lambda ts, values: np.ptp(peaks := _peak_times(ts, values)) / len(peaks)),
        (PEAK_TIME, lambda ts, values: _peak_times(ts, values)[0]),
        (PEAK_TIME, lambda ts, values: _peak_times(ts, values).mean()),
    ],
)
