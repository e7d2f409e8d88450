"""A model with a value for each unknown, beside the counts that it should explain."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats
from .._names import frame, pick, species_of
from ..ecosystems.ecosystem import Ecosystem
from ..solvers.adaptive import Model, solve
from ._families import PortableFamily
from ._kalman import Filtered, run_filter

Scale: TypeAlias = Literal["log", "plain"]
Noise: TypeAlias = Literal["counting", "both"]

_TINY = 1e-300
_EXACT = 1e-6  # residuals below this share of the counts are the search's own error


class FitWarning(RuntimeWarning):
    """A fit was made, but some of its numbers should not be trusted. The message says which."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A model fitted to counts.

    It keeps `family`, `ts`, `counts`, `scale`, `offset` and `noise` from `fit_model`, with the
    counts as a table in the model's order. ``fit["F"]`` is one species' fitted values at `ts`.

    Attributes
    ----------
    parameters : dict
        The fitted value of each parameter.
    start : ndarray
        The populations at the first time, ``ts[0]``.
    residuals : ndarray
        Observed minus fitted, on the fit's scale. It has the shape of `counts`, and NaN at a gap.
        With ``noise="both"``, each count is compared with its forecast from the earlier ones.
    converged : bool
        Whether the search reached a minimum, which may still be only a local one.
    counting_error : float
        The standard deviation of a count's error, on the fit's scale. On the log scale, 0.15 is
        about 15%.
    known_starts : tuple of int
        The columns of the species whose start was not fitted.
    empty_starts : tuple of int
        The columns of the species whose fitted start was allowed to be 0.
    """

    parameters: dict[str, float]
    start: NDArray[np.float64]
    residuals: NDArray[np.float64] = field(repr=False)
    converged: bool
    family: Callable[..., Model] = field(repr=False)
    ts: NDArray[np.float64] = field(repr=False)
    counts: NDArray[np.float64] = field(repr=False)
    scale: Scale
    offset: float
    noise: Noise = "counting"
    counting_error: float = np.nan
    known_starts: tuple[int, ...] = field(default=(), repr=False)
    empty_starts: tuple[int, ...] = field(default=(), repr=False)

    @property
    def model(self) -> Model:
        """The fitted model, ready for `solve`. Its time 0 is ``ts[0]``."""
        return self.family(**self.parameters)

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the columns, if the model has names."""
        return species_of(self.model)

    @property
    def sum_of_squares(self) -> float:
        """What the fit made least.

        With ``noise="both"`` it is the sum at which a curve would have this `log_likelihood`, so
        that a lower sum still means a likelier model.
        """
        if self.noise == "both":
            n = counted(self)
            return float(n * np.exp(-2 * self.log_likelihood / n) / (2 * np.pi * np.e))
        return float(np.nansum(self.residuals**2))

    @property
    def log_likelihood(self) -> float:
        """The logarithm of the density of the counts, on the fit's scale, with normal errors.

        Compare it only between fits to the same counts with the same `scale` and `offset`.
        """
        if self.noise == "both":
            return filtered(self).log_likelihood
        n = counted(self)
        variance = max(self.sum_of_squares / n, (_EXACT * unit_of(self)) ** 2)
        return float(-n / 2 * np.log(2 * np.pi * np.e * variance))

    @property
    def r_squared(self) -> float:
        """The share of the counts' variation that the fit explains, on the fit's scale.

        It is 1 for a perfect fit, and 0 for one that is no better than each species' mean.
        """
        observed = on_scale(self, self.counts[:, ~np.isnan(self.counts).all(axis=0)])
        if not (np.nanmax(observed, axis=0) > np.nanmin(observed, axis=0)).any():
            return np.nan
        variation = np.nansum((observed - np.nanmean(observed, 0)) ** 2)
        return float(1 - np.nansum(self.residuals**2) / variation)

    def predict(self, times: ArrayLike) -> NDArray[np.float64]:
        """Return the fitted populations, a row for each of `times`, from ``ts[0]`` on.

        With ``noise="both"`` each row is the best estimate from the counts up to its time, so a
        forecast sets out from the last census.
        """
        wanted = floats("times", times)
        if not ((wanted >= self.ts[0]) & np.isfinite(wanted)).all():
            raise ValueError(
                f"times must be finite, and not before the first count, {self.ts[0]:g}"
            )
        if self.noise == "counting":
            return curve(self, wanted)
        ts = np.union1d(self.ts, wanted)
        observed = np.full((len(ts), len(self.start)), np.nan)
        observed[np.searchsorted(ts, self.ts)] = on_scale(self, self.counts)
        return filtered(self, ts, observed).estimates[np.searchsorted(ts, wanted)]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"family": PortableFamily(self.family, self.parameters)}

    def __copy__(self) -> Self:
        return replace(self)

    def __getitem__(self, species: str) -> NDArray[np.float64]:
        return pick(self.predict(self.ts), species, self.species)

    def to_frame(self) -> Any:
        """Return the fitted populations at `ts` as a pandas DataFrame."""
        return frame(self.predict(self.ts), self.species, t=self.ts)


def counted(fit: Fit) -> int:
    return int(np.count_nonzero(~np.isnan(fit.counts)))


def unknowns(fit: Fit) -> int:
    return len(fit.parameters) + len(fit.start) - len(fit.known_starts)


def unit_of(fit: Fit) -> float:
    """The size of a count on the fit's scale, which frees tolerances of the counts' units."""
    return 1.0 if fit.scale == "log" else float(np.nanmax(fit.counts))


def on_scale(fit: Fit, counts: NDArray) -> NDArray:
    return np.log(np.maximum(counts + fit.offset, _TINY)) if fit.scale == "log" else counts


def curve(fit: Fit, times: NDArray, max_steps: int = 1_000_000) -> NDArray:
    """The solution of the equations from the fit's start."""
    elapsed, smallest = times - fit.ts[0], fit.start[fit.start > 0].min(initial=np.inf)
    atol = 1e-15 * (smallest if smallest < np.inf else 1.0)
    run = solve(fit.model, fit.start, elapsed.max(initial=0), atol=atol, max_steps=max_steps)
    return run(elapsed)


def filtered(
    fit: Fit, ts: NDArray | None = None, observed: NDArray | None = None, *, invent: bool = False
) -> Filtered:
    """Run the filter over the fit's own counts, or over another table on the fit's scale."""
    # A fitted start has the spread of a Poisson number. If it had none, it could sit exactly on
    # the first count, and the likelihood would grow without limit as the counting error fell.
    spread = fit.start.copy()
    spread[list(fit.known_starts)] = 0
    return run_filter(
        cast(Ecosystem, fit.model),
        fit.start,
        spread,
        (fit.ts if ts is None else ts) - fit.ts[0],
        np.ascontiguousarray(on_scale(fit, fit.counts) if observed is None else observed),
        counting_error=fit.counting_error,
        log=fit.scale == "log",
        offset=fit.offset,
        invent=invent,
    )
