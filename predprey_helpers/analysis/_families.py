"""Building and running one model of a family, for the analyses that vary parameters."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats
from ..ecosystems.ecosystem import Ecosystem
from ..models._parameters import Parameters
from ..solvers.adaptive import Model, solve
from ..solvers.results import SolverError


def as_family(family: Callable[..., Model] | Ecosystem) -> Callable[..., Model]:
    """An ecosystem stands for all the ecosystems that differ from it only in their values."""
    return family.replace if isinstance(family, Ecosystem) else family


def member(make_model: Callable[..., Model], /, *args: Any, **parameters: Any) -> Model:
    if isinstance(make_model, Ecosystem) and args:
        raise TypeError("Say which parameter varies, as in lambda value: island.replace(K=value)")
    if not callable(make_model):
        raise TypeError(
            "make_model must build a model from parameters, as the class ConversionParameters or "
            f"the method p.replace does, but it is {make_model!r}"
        )
    model = as_family(make_model)(*args, **parameters)
    if not (isinstance(model, Parameters) or callable(model)):
        raise TypeError(
            f"make_model must return a parameter set or a function f(t, x), not {model!r}"
        )
    return model


def sample_times(times: ArrayLike) -> NDArray[np.float64]:
    ts = floats("times", times)
    if ts.ndim != 1 or not ts.size or not (np.isfinite(ts) & (ts >= 0)).all():
        raise ValueError(f"times must be a sequence of finite times from 0 up, not {times!r}")
    return ts


def run_member(
    make_model: Callable[..., Model],
    setting: Mapping[str, float],
    start: Any,
    ts: NDArray,
    *,
    rtol: float = 1e-9,
    atol: float = 1e-12,
) -> NDArray:
    try:
        return solve(member(make_model, **setting), start, ts.max(), rtol=rtol, atol=atol)(ts)
    except SolverError as error:
        raise SolverError(f"With {dict(setting)}: {error}") from None
