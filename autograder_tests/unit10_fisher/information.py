"""Fisher information, and means in windows."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from predprey_helpers.analysis import fisher

from .. import diagnoses as dx
from ..core import draws
from ..core import ingredients as ing
from ..core.formulas import Cases, formula
from ..core.mistakes import Diagnosis

Drawn = Iterator[tuple[Any, ...]]

SPACING_IGNORED = Diagnosis(
    "spacing_ignored",
    "A derivative or an integral does not use the true spacing of the points.",
    "`np.gradient` and `np.trapezoid` take steps of 1 unless you pass them the positions, and a "
    "plain sum has no steps at all.",
)
EVEN_SPACING = Diagnosis(
    "even_spacing_assumed",
    "The points are treated as evenly spaced.",
    "Equal steps of time cover unequal distances. Use the whole of `s`, not one step of it.",
)
WRONG_INTEGRAND = Diagnosis(
    "wrong_integrand",
    "The integral is sound, but a power or a factor in its integrand is not.",
    "Check the units: the information must come out as 1 / distance².",
)
QUARTER = Diagnosis(
    "factor_of_four",
    "The result is out by a factor of 4.",
    "Differentiating a square root brings a half, which is then squared. Only one of the forms "
    "needs a 4 to make up for it.",
)


def _from_density(s: NDArray, density: NDArray) -> float:
    return np.trapezoid(np.gradient(density, s) ** 2 / density, s)


def _densities(rng: Generator, unevenness: float) -> Drawn:
    for _ in range(3):
        length, u = draws.whole(rng, 200, 900), np.linspace(0, 1, 2001)
        s = length * (u + unevenness * np.sin(2 * np.pi * u) / (2 * np.pi))
        shape = np.exp(draws.number(rng, 0.4, 1.2) * np.cos(2 * np.pi * s / length))
        yield s, shape / np.trapezoid(shape, s)


def _evened(s: NDArray, step: float) -> NDArray:
    return step * np.arange(len(s))


INFORMATION_FROM_DENSITY = formula(
    "information_from_density",
    _from_density,
    [
        Cases("It is right on evenly spaced points", partial(_densities, unevenness=0)),
        Cases("It is right on unevenly spaced points", partial(_densities, unevenness=0.6)),
    ],
    rtol=0.01,
    atol=0,
    reserved=[fisher],
    made_of=[ing.DIFFERENCE, ing.SQUARE, ing.INTEGRAL, "/"],
    suspects=[
        (SPACING_IGNORED, lambda s, p: _from_density(_evened(s, 1), p)),
        (SPACING_IGNORED, lambda s, p: np.trapezoid(np.gradient(p) ** 2 / p, s)),
        (SPACING_IGNORED, lambda s, p: np.trapezoid(np.gradient(p, s) ** 2 / p)),
        (EVEN_SPACING, lambda s, p: _from_density(_evened(s, s[1] - s[0]), p)),
        (EVEN_SPACING, lambda s, p: _from_density(_evened(s, np.diff(s).mean()), p)),
        (EVEN_SPACING, lambda s, p: np.sum(np.gradient(p, s) ** 2 / p) * (s[1] - s[0])),
        (WRONG_INTEGRAND, lambda s, p: np.trapezoid(np.gradient(p, s) ** 2, s)),
        (WRONG_INTEGRAND, lambda s, p: np.trapezoid(np.gradient(p, s) ** 2 * p, s)),
        (WRONG_INTEGRAND, lambda s, p: np.trapezoid((np.gradient(p, s) / p) ** 2, s)),
        (QUARTER, lambda s, p: _from_density(s, p) / 4),
        (QUARTER, lambda s, p: _from_density(s, p) * 4),
    ],
)

NOT_AVERAGED = Diagnosis(
    "not_divided_by_duration",
    "The integral is not divided by the duration of the path.",
    "Two laps of one cycle should give the same information as one. The duration is the last "
    "time minus the first, which need not be 0.",
)
LESSONS_LAP = Diagnosis(
    "lessons_duration",
    "The integral is divided by the lesson's `T`, whatever the duration of the path.",
    "The check has laps of other lengths. Work out the duration from `ts`.",
)
_LESSONS_T = 11.145


def _from_speed(ts: NDArray, speed: NDArray, acceleration: NDArray) -> float:
    return np.trapezoid(acceleration**2 / speed**4, ts) / np.ptp(ts)


def _laps(rng: Generator, late: bool) -> Drawn:
    for _ in range(3):
        period, mean = draws.number(rng, 6, 16), draws.whole(rng, 30, 90)
        swing, phase = mean * draws.number(rng, 0.3, 0.6), np.linspace(0, 2 * np.pi, 2001)
        ts = late * draws.whole(rng, 20, 200) + period * phase / (2 * np.pi)
        yield ts, mean + swing * np.cos(phase), -swing * 2 * np.pi / period * np.sin(phase)


INFORMATION_FROM_SPEED = formula(
    "information_from_speed",
    _from_speed,
    [
        Cases("It is right for a lap that starts at time 0", partial(_laps, late=False), 3),
        Cases("It is right for a lap that starts later", partial(_laps, late=True), detail=True),
    ],
    rtol=0.01,
    atol=0,
    reserved=[fisher],
    made_of=[ing.SQUARE, ing.INTEGRAL],
    suspects=[
        (WRONG_INTEGRAND, lambda ts, v, a: _from_speed(ts, v**2, a**2)),
        (WRONG_INTEGRAND, lambda ts, v, a: _from_speed(ts, v, a**2)),
        *(
            (WRONG_INTEGRAND, lambda ts, v, a, n=n: _from_speed(ts, v ** (n / 4), a))
            for n in (2, 3, 5, 6)
        ),
        (NOT_AVERAGED, lambda ts, v, a: _from_speed(ts, v, a) * np.ptp(ts)),
        (NOT_AVERAGED, lambda ts, v, a: _from_speed(ts, v, a) / np.ptp(ts)),
        (
            NOT_AVERAGED.of_kind("slip"),
            lambda ts, v, a: _from_speed(ts, v, a) * np.ptp(ts) / ts[-1],
        ),
        (LESSONS_LAP, lambda ts, v, a: _from_speed(ts, v, a) * np.ptp(ts) / _LESSONS_T),
        (SPACING_IGNORED, lambda ts, v, a: _from_speed(ts, v, a) / (ts[1] - ts[0])),
    ],
)

PARTIAL_WINDOW = Diagnosis(
    "partial_window_kept",
    "The stretch that is left over at the end is counted as a window.",
    "It is shorter than the others, so its mean cannot be compared with theirs.",
    kind="slip",
)
WINDOW_LOST = Diagnosis(
    "last_window_lost",
    "The last complete window is missing.",
    "Work out by hand how many windows fit, and compare that with the range of your loop.",
    kind="slip",
)
NOT_A_MEAN = Diagnosis(
    "sum_not_mean",
    "The values in each window are added up, but not averaged.",
    "If every value is 3, then every window's mean should be 3.",
)
STRETCHED = Diagnosis(
    "windows_stretched",
    "The windows are stretched to fill the whole run.",
    "Each must last exactly `width`, even though some time is then left over at the end.",
)


def _window_means(
    ts: NDArray, values: NDArray, width: float, *, extra: int = 0, summary: Any = np.mean
) -> NDArray:
    window = (ts - ts[0]) // width
    return np.array([summary(values[window == i]) for i in range(int(window[-1]) + extra)])


def _signals(rng: Generator, late: bool) -> Drawn:
    for windows in (2, 3, 6):
        width = draws.number(rng, 8, 14)
        elapsed = np.arange(0, width * (windows + rng.uniform(0.55, 0.8)), 0.005)
        wave = 20 * np.sin(elapsed * draws.number(rng, 0.3, 0.45))
        yield late * draws.whole(rng, 30, 90) + elapsed, 60 + 2 * elapsed + wave, width


WINDOW_MEANS = formula(
    "window_means",
    lambda ts, values, width: _window_means(ts, values, width),
    [
        Cases("It gives the mean of each complete window", partial(_signals, late=False), 3),
        Cases(
            "The first window opens at the first time", partial(_signals, late=True), detail=True
        ),
    ],
    returns="a mean for each complete window",
    rtol=0.01,
    reserved=[fisher],
    made_of=["mean sum median average", "loop reshape convolve"],
    suspects=[
        (PARTIAL_WINDOW, partial(_window_means, extra=1)),
        (WINDOW_LOST, partial(_window_means, extra=-1)),
        (NOT_A_MEAN, partial(_window_means, summary=np.sum)),
        (NOT_A_MEAN, lambda ts, values, width: _window_means(ts, values, width) * width),
        (
            STRETCHED,
            lambda ts, values, width: np.array(
                [part.mean() for part in np.array_split(values, int(np.ptp(ts) / width))]
            ),
        ),
        (
            dx.INDEX_AS_TIME.of_kind("idea"),
            lambda ts, values, width: (
                values[: len(ts) // int(width) * int(width)].reshape(-1, int(width)).mean(axis=1)
            ),
        ),
    ],
)
