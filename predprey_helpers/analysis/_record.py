"""Checks what is given to a fit, and turns it into the `Fit` from which a search sets out."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats, non_negative
from .._names import in_order, labels_of, species_of
from ..ecosystems.ecosystem import Ecosystem
from ..solvers.adaptive import Model
from ._fit import Fit, FitWarning, Noise, Scale, counted, unit_of, unknowns
from ._search import misfit, start_name
from ._series import rising, rows_for
from ._steady import require_smooth

_SIZES = 10 ** np.arange(-3, 4.1, 0.5)  # of a species that was never counted, against the others


def read_record(ts: ArrayLike, counts: Any, model: Model) -> tuple[NDArray, NDArray]:
    """Return the times, and the counts as a table in the model's order with NaN at each gap."""
    times, species = rising("ts", ts, least=2), species_of(model)
    if hasattr(counts, "keys") and getattr(counts, "ndim", 2) == 1:
        raise ValueError('counts is a single Series. Say which species it is: {"N": counts}.')
    _require_same_rows(times, ts, *(counts.values() if isinstance(counts, Mapping) else [counts]))
    # The course's own letters are not the names that a table of hares and lynx would have.
    if not isinstance(model, Ecosystem) and not set(labels_of(counts) or ()) & set(species):
        species = species if isinstance(counts, Mapping) else ()
    table = rows_for(times, "counts", counts, species, missing=np.full(len(times), np.nan))
    if len(bad := np.argwhere(np.isinf(table) | (table < 0))):
        raise ValueError(
            f"counts must be finite and at least 0, but one at time {times[bad[0, 0]]:g} is "
            f"{table[tuple(bad[0])]:g}. Mark a gap with NaN."
        )
    return times, table


def _require_same_rows(times: NDArray, *given: Any) -> None:
    """Rows are paired by position, so refuse pandas objects whose index says otherwise."""
    indexes = [list(one.index) for one in given if hasattr(one, "iloc")]
    for index in indexes:
        if index != indexes[0] and index != times.tolist():
            raise ValueError(
                "The times and the counts have different row labels (their pandas index), so "
                "their rows may not belong together. Take them all from one DataFrame, or add "
                ".to_numpy() to pair them by position."
            )
    if not hasattr(given[0], "iloc") and indexes:
        index = indexes[0]
        if index != times.tolist() and set(index) == set(times.tolist()):
            raise ValueError(
                "The index of counts holds the times in another order than ts. Use sort_index()."
            )


def first_fit(
    family: Callable[..., Model],
    guess: dict[str, float],
    ts: NDArray,
    counts: NDArray,
    *,
    scale: Scale,
    offset: float,
    start: Any = None,
    known_start: Any = None,
    noise: Noise = "counting",
) -> Fit:
    model, offset = family(**guess), non_negative("offset", offset)
    _check_options(model, scale, offset, noise)
    species, counts = species_of(model), counts.copy()
    start = _some_starts("start", start, species, counts.shape[1])
    known = _some_starts("known_start", known_start, species, counts.shape[1])
    needs_logarithm = scale == "log" and not offset
    if needs_logarithm:  # no other start could explain a count of 0
        known[np.isnan(known) & (start == 0) & (counts[0] == 0)] = 0
    is_known = ~np.isnan(known)
    start[is_known] = known[is_known]
    empty = ~is_known & ((start == 0) | (counts[0] == 0))
    for s in np.flatnonzero(np.isnan(start)):
        if len(seen := counts[counts[:, s] > 0, s]):
            start[s] = seen[0]
        elif empty[s]:
            start[s] = 0
    counts[0, is_known] = np.nan  # there is nothing left for these counts to tell
    _check_counts(ts, counts, needs_logarithm)

    columns = (tuple(np.flatnonzero(which).tolist()) for which in (is_known, empty))
    fit = Fit(guess, start, counts, False, family, ts, counts, scale, offset, noise, 0, *columns)
    if not unknowns(fit):
        raise ValueError("There is nothing to fit: guess is empty, and the start is known.")
    if counted(fit) <= unknowns(fit) + (noise == "both"):
        raise ValueError(
            f"{counted(fit)} counts are too few: there must be more than the "
            f"{unknowns(fit) + (noise == 'both')} unknowns, which are the parameters"
            + (", the counting error" if noise == "both" else "")
            + " and the start"
        )
    return _with_unseen_starts(replace(fit, counting_error=0.2 * unit_of(fit)))


def _check_options(model: Model, scale: str, offset: float, noise: str) -> None:
    if scale not in ("log", "plain"):
        raise ValueError(f'scale must be "log" or "plain", not {scale!r}')
    if offset and scale == "plain":
        raise ValueError('offset is only for scale="log"')
    if noise not in ("counting", "both"):
        raise ValueError(f'noise must be "counting" or "both", not {noise!r}')
    if noise == "both" and not isinstance(model, Ecosystem):
        raise TypeError(
            'noise="both" needs an Ecosystem. Equations alone do not say how many births and '
            "deaths there are, and so how much the animals wander by chance."
        )
    if noise == "both":
        require_smooth(model, 'noise="both"')


def _check_counts(ts: NDArray, counts: NDArray, needs_logarithm: bool) -> None:
    if not (counts > 0).any():
        raise ValueError("counts has no count above 0")
    if needs_logarithm and len(zeros := ts[(counts == 0).any(axis=1)]):
        shown = ", ".join(f"{t:g}" for t in zeros[:8]) + ", ..." * (len(zeros) > 8)
        raise ValueError(
            f"There is a count of 0 at time {shown}, and 0 has no logarithm. If it means too few "
            f"to see, pass offset={counts[counts > 0].min() / 2:g} (half of the smallest other "
            'count), or scale="plain". If nobody counted, mark it with NaN.'
            + " If a species really began at 0, say so with known_start."
            * int(zeros[0] == ts[0])
        )


def _some_starts(what: str, given: Any, species: tuple[str, ...], columns: int) -> NDArray:
    """A number for each species, with NaN for those that were left out."""
    if given is None:
        return np.full(columns, np.nan)
    if isinstance(given, bool):
        raise TypeError(f'{what} must hold the populations themselves, as in {{"N": 100}}')
    values = np.atleast_1d(floats(what, in_order(what, given, species, missing=np.nan)))
    if values.shape != (columns,) or (values < 0).any() or np.isinf(values).any():
        raise ValueError(f"{what} must hold a number from 0 up for each species, not {values}")
    return values


def _with_unseen_starts(fit: Fit) -> Fit:
    """Try many sizes for the start of each species that has no count above 0.

    One that has no guess takes the best size. One that makes no difference at any size, as those
    who have recovered from an illness may not, is held still, since a search would let it drift.
    """
    fitted = [s for s in range(len(fit.start)) if s not in fit.known_starts]
    unseen = [s for s in fitted if not (fit.counts[:, s] > 0).any()]
    unguessed, typical = np.isnan(fit.start), fit.counts[fit.counts > 0].mean()
    start, held = np.nan_to_num(fit.start, nan=typical), set()

    with warnings.catch_warnings(action="ignore"):  # most of these trials are absurd
        for s in unseen * len(unseen):  # the best size of one depends on the others
            trials = np.tile(start, (len(_SIZES) + 1, 1))
            trials[1:, s] = typical * _SIZES
            misfits = np.array([misfit(replace(fit, start=trial)) for trial in trials])
            if np.ptp(misfits) < 1e-6 * (1 + misfits.min()):
                held.add(s)
            elif unguessed[s]:
                start = trials[misfits.argmin()]
    for s in sorted(held):
        if unguessed[s]:
            start[s] = 0
            warnings.warn(
                f"The counts do not depend on {start_name(fit.species, s)}, so it is taken to be "
                "0. If you know it, give it in known_start.",
                FitWarning,
                stacklevel=4,
            )
    return replace(fit, start=start, known_starts=tuple(sorted({*fit.known_starts, *held})))
