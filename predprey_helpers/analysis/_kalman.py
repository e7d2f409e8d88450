"""An extended Kalman filter: the likelihood of counts when the animals wander by chance too.

`_moments` carries the filter's belief from one census to the next. Each count is then compared
with the forecast, and draws the belief towards itself.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compile import compiled
from ..ecosystems._kernels import new_point, rates_address
from ..ecosystems.ecosystem import Ecosystem, system_of
from ..solvers.results import SolverError
from ._moments import carry, intervene

LEAST_VARIANCE = 1e-12
_TINY = 1e-100


class Filtered(NamedTuple):
    """Each field has a row for each time and a column for each species.

    Attributes
    ----------
    estimates : ndarray
        The populations, judging by the counts up to and including that time.
    residuals : ndarray
        Each count less its forecast from earlier times, on the fit's scale.
    shocks : ndarray
        Each count's surprise in standard deviations, given every count before it in the table.
        If the model is right, these are independent and standard normal.
    variances : ndarray
        The squares of those standard deviations.
    """

    estimates: NDArray[np.float64]
    residuals: NDArray[np.float64]
    shocks: NDArray[np.float64]
    variances: NDArray[np.float64]

    @property
    def log_likelihood(self) -> float:
        return -0.5 * float(np.nansum(self.shocks**2 + np.log(2 * np.pi * self.variances)))


def run_filter(
    model: Ecosystem,
    start: NDArray,
    start_variance: NDArray,
    elapsed: NDArray,
    observed: NDArray,
    *,
    counting_error: float,
    log: bool,
    offset: float,
    invent: bool = False,
) -> Filtered:
    """Filter the `observed` table, which is on the fit's scale and has NaN at its gaps.

    With `invent`, the table holds shocks, and each is replaced by the count that would give it.
    """
    system, n = system_of(model), len(start)
    rates = rates_address(system.network), new_point(system), system.network.changes
    belief = np.concatenate([start, np.diag(start_variance).ravel()])
    out = np.full((len(elapsed), 4, n), np.nan)
    t, variance, T = 0.0, counting_error**2 + LEAST_VARIANCE, float(elapsed[-1])
    rows = {time: row for row, time in enumerate(elapsed.tolist())}
    interventions = set(system.intervention_times(T))
    with np.errstate(all="ignore"):  # an overflow is reported below
        for time in sorted({*rows, *system.breaks(T).tolist()}):
            if time > t:
                carry(rates, belief, t, time)
            if time in interventions:
                intervene(system, belief, time)
            if (row := rows.get(time)) is not None:
                _update(belief, observed[row], variance, log, offset, invent, out[row])
            t = time
    if not np.isfinite(out[:, 0]).all():
        raise SolverError("The filter's estimate of the populations is not finite.")
    return Filtered(*out.transpose(1, 0, 2))


@compiled
def _update(
    belief: NDArray,
    observed: NDArray,
    counting_variance: float,
    log: bool,
    offset: float,
    invent: bool,
    out: NDArray,
) -> None:
    """Take in one census, and fill `out` with a row of each field of `Filtered`."""
    n = len(observed)
    mean, forecast, gain = np.empty(n), np.empty(n), np.empty(n)
    covariance = belief[n:].reshape((n, n))
    for i in range(n):
        mean[i] = belief[i]
        if log:
            size = max(mean[i] + offset, _TINY)
            mean[i] = math.log(size)
            _rescale(covariance, i, 1 / size)
        forecast[i] = mean[i]
    for s in range(n):  # the counts have independent errors, so can be taken one at a time
        if math.isnan(observed[s]):
            continue
        variance = max(covariance[s, s], 0.0) + counting_variance
        if invent:
            observed[s] = mean[s] + observed[s] * math.sqrt(variance)
        surprise = observed[s] - mean[s]
        out[1, s] = observed[s] - forecast[s]
        out[2, s], out[3, s] = surprise / math.sqrt(variance), variance
        for i in range(n):
            gain[i] = covariance[i, s] / variance
            mean[i] += gain[i] * surprise
        for i in range(n):
            for j in range(n):
                covariance[i, j] -= gain[i] * gain[j] * variance
    for i in range(n):
        if log:
            size = np.exp(mean[i])
            mean[i] = size - offset
            _rescale(covariance, i, size)
        belief[i] = out[0, i] = 0.0 if mean[i] < 2 * _TINY else mean[i]


@compiled
def _rescale(covariance: NDArray, i: int, factor: float) -> None:
    for j in range(len(covariance)):
        covariance[i, j] *= factor
        covariance[j, i] *= factor
