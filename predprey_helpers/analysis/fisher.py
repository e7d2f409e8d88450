"""How fast a system moves through its states, and the Fisher information of that motion."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import positive, require_memory
from .._names import frame, labels_of, species_of
from ..solvers.adaptive import Model, derivatives
from ._series import require_finite, require_same_order, rising, rows_for
from ._steady import intervention_times

_STILL = 1e-12  # a step that covers less than this share of the state's size is rounding error
_LEAST_STEPS = 3


class Motion(NamedTuple):
    """A path through the space of states, at the times `ts`.

    Attributes
    ----------
    ts : ndarray
        The times.
    distance : ndarray
        The length s of the path so far, from 0.
    speed : ndarray
        The derivative of s by time.
    acceleration : ndarray
        The rate at which the speed changes, so it is negative while the system slows down.
    """

    ts: NDArray[np.float64]
    distance: NDArray[np.float64]
    speed: NDArray[np.float64]
    acceleration: NDArray[np.float64]

    def to_frame(self) -> Any:
        """Return the distance, speed and acceleration as a pandas DataFrame, indexed by time."""
        return frame(np.transpose(self[1:]), self._fields[1:], t=self.ts)


class Windows(NamedTuple):
    """The window around ``centres[i]`` has ``mean_speed[i]`` and ``information[i]``."""

    centres: NDArray[np.float64]
    mean_speed: NDArray[np.float64]
    information: NDArray[np.float64]

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each window, indexed by its centre."""
        return frame(np.transpose(self[1:]), self._fields[1:], t=self.centres)


def measure_motion(ts: ArrayLike, states: Any, model: Model | None = None) -> Motion:
    """Measure the distance, speed and acceleration along a path.

    Distance is Euclidean, so it depends on the units in which each species is counted.

    Parameters
    ----------
    ts : array_like
        Rising times, not necessarily evenly spaced. Use some hundreds for each cycle.
    states : array_like, dict or DataFrame
        A row for each time and a column for each species, or the columns by name.
    model : parameter set or callable, optional
        The model that made the path, which gives its velocity exactly. Without it the velocity is
        that of a cubic spline through the states, which magnifies any noise in them.

    Returns
    -------
    Motion

    Examples
    --------
    >>> ts = np.linspace(0, np.pi, 200)
    >>> half_circle = measure_motion(ts, np.column_stack([np.cos(ts), np.sin(ts)]))
    >>> print(half_circle.distance[-1].round(5))
    3.14159
    """
    from scipy.interpolate import CubicSpline

    require_same_order(ts, states)
    ts = rising("ts", ts, least=_LEAST_STEPS + 1)
    if model is None and (labels := labels_of(states)):  # any order of the columns will do
        states = np.transpose([states[label] for label in labels])
    states = rows_for(ts, "states", states, species_of(model))
    require_finite("states", states)
    if model is not None and (jumps := [t for t in intervention_times(model, ts[-1]) if t > ts[0]]):
        raise ValueError(
            f"The path jumps at the intervention at t={jumps[0]:g}, where it has no speed. Measure "
            "the stretches before and after that time separately."
        )
    velocity = CubicSpline(ts, states)(ts, 1) if model is None else derivatives(model, states, ts)
    speed = np.linalg.norm(velocity, axis=1)
    speed[speed * np.gradient(ts) <= _STILL * np.linalg.norm(states, axis=1)] = 0
    # The velocity is smooth even where the speed has a corner, so differentiate that.
    along = (velocity * CubicSpline(ts, velocity)(ts, 1)).sum(axis=1)
    acceleration = np.divide(along, speed, out=np.zeros_like(speed), where=speed > 0)
    distance = CubicSpline(ts, speed).antiderivative()(ts)
    return Motion(ts, np.maximum.accumulate(distance), speed, acceleration)


def fisher_information(
    motion: Motion, form: Literal["speed", "density", "amplitude"] = "speed"
) -> float:
    """Return the Fisher information of a whole path, which is usually one cycle.

    A visitor who comes at a random moment of the path's duration T finds the system at the
    distance s with density ``p(s) = 1 / (T s')``. The information says how sharply that density
    changes. Its unit is 1 / distance².

    Parameters
    ----------
    motion : Motion
        From `measure_motion`.
    form : {"speed", "density", "amplitude"}
        Which of three equal integrals to work out: ``∫ s''² / s'⁴ dt / T``,
        ``∫ (dp/ds)² / p ds`` or ``4 ∫ (d√p/ds)² ds``. If they disagree, use more times.

    Raises
    ------
    ValueError
        If the system stands still at some time, where the density has no finite value.
    """
    if form not in ("speed", "density", "amplitude"):
        raise ValueError(f'form must be "speed", "density" or "amplitude", not {form!r}')
    ts, s, speed, acceleration = _moving(motion)
    T = ts[-1] - ts[0]
    if form == "speed":
        return float(np.trapezoid(acceleration**2 / speed**4, ts) / T)
    p = 1 / (T * speed)
    if form == "density":
        return float(np.trapezoid(np.gradient(p, s, edge_order=2) ** 2 / p, s))
    return float(4 * np.trapezoid(np.gradient(np.sqrt(p), s, edge_order=2) ** 2, s))


def in_windows(motion: Motion, width: float, *, step: float | None = None) -> Windows:
    """Return the mean speed and the Fisher information in each window of time.

    Parameters
    ----------
    motion : Motion
        From `measure_motion`.
    width : float
        The duration of a window. On a cycle, the results wobble unless it is a whole number of
        periods.
    step : float, optional
        The time from one window's start to the next. By default they lie back to back.

    Returns
    -------
    Windows
        The first starts with the path. One that would pass the path's end is left out.
    """
    ts, s, speed, acceleration = _moving(motion)
    width = positive("width", width)
    step = width if step is None else positive("step", step)
    spare = (ts[-1] - ts[0]) * (1 + 1e-12) - width  # a window may end on the last time
    if spare < 0:
        raise ValueError(f"width={width:g} is longer than the path, which lasts {np.ptp(ts):g}")
    if width < _LEAST_STEPS * (gap := np.diff(ts).max()):
        raise ValueError(
            f"width={width:g} must span at least {_LEAST_STEPS} steps of ts, and one is {gap:g}"
        )
    require_memory(64 * spare / step, f"{spare / step:.3g} windows", "Raise step.")
    starts = ts[0] + step * np.arange(int(spare / step) + 1)

    def mean_rate(total: NDArray) -> NDArray:
        return (np.interp(starts + width, ts, total) - np.interp(starts, ts, total)) / width

    integrand = acceleration**2 / speed**4
    gathered = np.append(0, np.cumsum(np.diff(ts) * (integrand[:-1] + integrand[1:]) / 2))
    return Windows(starts + width / 2, mean_rate(s), mean_rate(gathered))


def _moving(motion: Motion) -> Motion:
    if not isinstance(motion, Motion):
        raise TypeError(f"motion must be what measure_motion returns, not {motion!r:.80}")
    still = (motion.speed <= 0) | np.append(False, np.diff(motion.distance) <= 0)
    if still.any():
        raise ValueError(
            f"The system stands still at t={motion.ts[np.argmax(still)]:g}, so its Fisher "
            "information is not finite. Use a stretch of time in which it keeps moving."
        )
    return motion
