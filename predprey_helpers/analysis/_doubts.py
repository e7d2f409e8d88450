"""The reasons not to trust a finished fit, each of which becomes a warning."""

import warnings
from collections.abc import Iterator

import numpy as np

from ..ecosystems.ecosystem import Ecosystem
from ..ecosystems.results import EventError
from ._fit import Fit, FitWarning, filtered, unit_of
from ._search import unsettled
from ._steady import changes_with_time

_ALMOST_NOTHING = 0.2  # a share of the variation
_FEW = 5  # animals, below which their chance is far from normal


def reported(fit: Fit) -> Fit:
    for doubt in _doubts(fit):
        warnings.warn(doubt, FitWarning, stacklevel=3)
    return fit


def _doubts(fit: Fit) -> Iterator[str]:
    model = fit.model
    if fit.noise == "both" and isinstance(model, Ecosystem):
        yield from _doubts_of_filter(fit, model)
    if fit.ts[0] and changes_with_time(model):
        yield (
            f"This model changes with time, and its time 0 is the first count, at {fit.ts[0]:g}. "
            "If that is what you mean, pass ts - ts[0]. If the model's times are those of ts, "
            "begin the record with a row of NaN at time 0."
        )
    if not fit.converged:
        values = ", ".join(f"{name}={value:.3g}" for name, value in fit.parameters.items())
        yield (
            f"The search found no minimum, and stopped at {values}. The guess may be poor, or "
            "these counts may not settle every parameter of this model."
        )
    if fit.r_squared < _ALMOST_NOTHING and (fit.noise == "counting" or _misses_a_pattern(fit)):
        yield (
            f"This fit explains almost nothing: its R² is {fit.r_squared:.2f}, and a flat line at "
            "each mean has 0. Do not trust its parameters. Plot it over the counts, and try "
            "another guess, a shorter stretch of the record, or another model."
        )
    else:
        yield from _doubts_of_values(fit)


def _misses_a_pattern(fit: Fit) -> bool:
    """Whether each of the filter's surprises is like the one before.

    A low R² alone is no fault here. Even the true model cannot forecast much of a population that
    only wanders about a steady level, but its surprises are independent.
    """
    shocks = filtered(fit).shocks
    return bool(np.nansum(shocks[1:] * shocks[:-1]) > 0.5 * np.nansum(shocks**2))


def _doubts_of_values(fit: Fit) -> Iterator[str]:
    tangled, idle = unsettled(fit)
    if tangled:
        yield (
            f"These counts cannot separate {_listed(tangled)}: very different values fit about as "
            "well, because a change in one can be made up for by the rest. Do not trust those "
            "values. Fix one from other knowledge, by leaving it out of guess or with known_start."
        )
    if idle and fit.converged:  # otherwise there has been a warning about these already
        yield (
            f"These counts say almost nothing about {_listed(idle)}: very different values fit "
            "about as well. A mechanism that makes so little difference may not be needed."
        )


def _doubts_of_filter(fit: Fit, model: Ecosystem) -> Iterator[str]:
    estimates = fit.predict(fit.ts)
    rates = model.rates(estimates, fit.ts - fit.ts[0])
    if (backwards := (rates < -1e-9 * abs(rates).max(axis=0)).any(axis=0)).any():
        event = model.events[int(backwards.argmax())]
        raise EventError(
            f'The rate of "{event.name}", {event.rate}, is negative in part of this fit. '
            'noise="both" needs every birth and death, so write them as separate events.'
        )
    units = "Counts must be of single animals, not of thousands or densities."
    few = (estimates < _FEW).mean(axis=0) > 0.25
    if scarce := [name for name, rare in zip(model.species, few, strict=True) if rare]:
        yield (
            f"There are often fewer than {_FEW} of {_listed(scarce)}. The filter is made for "
            f"larger numbers, so its likelihood is rough. {units}"
        )
    elif fit.counting_error < 1e-3 * unit_of(fit) and (fit.counts % 1 > 0).any():
        yield (
            "The counting error came out as 0, although the counts are not whole numbers. The "
            f"model may expect too much chance in the animals. {units}"
        )


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
