"""Building and running one model of a family, for the analyses that vary parameters."""

import pickle
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import floats
from ..ecosystems.ecosystem import Ecosystem
from ..models._parameters import Parameters
from ..solvers.adaptive import Model, solve
from ..solvers.results import SolverError

TOO_FEW = 1e-300  # `solve` follows a population below this, but cannot say how small it is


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


class PortableFamily:
    """Stands in for a family while it is pickled, since a function cannot always travel.

    A lambda cannot, and another process may lack a notebook's function. What then arrives can
    still give the model for these `parameters`, unless that model is such a function too.
    """

    def __init__(self, family: Callable[..., Model], parameters: dict[str, float]) -> None:
        self._family, self._parameters = family, parameters

    def __deepcopy__(self, _: object) -> Callable[..., Model]:
        return self._family

    def __reduce__(self) -> tuple[Any, ...]:
        model = None
        with suppress(ValueError):  # it was left behind once already
            model = self._family(**self._parameters)
        return _arrived, (_packed(self._family), _packed(model), self._parameters)


def _packed(value: Any) -> bytes:
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        return pickle.dumps(value)
    return b""


def _unpacked(saved: bytes) -> Any:
    with suppress(EOFError, AttributeError, ImportError):
        return pickle.loads(saved)


def _arrived(family: bytes, model: bytes, parameters: dict[str, float]) -> Callable[..., Model]:
    return _unpacked(family) or partial(_only_member, _unpacked(model), parameters)


def _only_member(model: Model | None, parameters: dict[str, float], /, **wanted: float) -> Model:
    if model is None or wanted != parameters:
        raise ValueError(
            "This fit was pickled without the function that makes its model. Fit it again, or "
            "write the model as an Ecosystem."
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
