"""Building one model of a family, for the analyses that vary parameters."""

from collections.abc import Callable
from typing import Any

from ..models._parameters import Parameters
from ..solvers.adaptive import Model


def member(make_model: Callable[..., Model], /, *args: Any, **parameters: Any) -> Model:
    if not callable(make_model):
        raise TypeError(
            "make_model must build a model from parameters, as the class ConversionParameters or "
            f"the method p.replace does, but it is {make_model!r}"
        )
    model = make_model(*args, **parameters)
    if not (isinstance(model, Parameters) or callable(model)):
        raise TypeError(
            f"make_model must return a parameter set or a function f(t, x), not {model!r}"
        )
    return model
