"""The check of `lake_iteration`: the step, the law of the noise, and the two limits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from predprey_helpers.models.lake import Lake
from predprey_helpers.solvers import noisy_lake

from .. import diagnoses as dx
from ..core import draws, laws, pictures
from ..core.exercise import Exercise
from ..core.mistakes import WRONG_ORDER, Diagnosis, Mistake, sole
from ..core.results import sample
from ..core.trial import Trial
from ..core.wording import brief
from .lake import draw_lake, rates

_SPECIES = ("crayfish", "bass")
_FAINT = 1e-9  # noise that leaves the Euler step plain to see
_CLOSE = 1e-3  # above even the root of that noise, so a wrong noise is not taken for a wrong step

STEP_IGNORED = Diagnosis(
    "step_length_ignored",
    "The step has length 1, whatever `dt` is.",
    "A rate becomes a change only when it is multiplied by a time.",
)
RATE_AS_STATE = Diagnosis(
    "derivative_as_state",
    "The change is returned in place of the new state.",
    "An Euler step starts from where the lake is.",
)
SHARED_NOISE = Diagnosis(
    "shared_random_number",
    "Both species get the same random number.",
    "That alone would make them share information. Each needs a draw of its own.",
)
NOISE_BY_STEP = Diagnosis(
    "noise_scaled_by_step",
    "The size of the noise depends on `dt`.",
    "Some models do that, but in this one `noise` belongs to an iteration of any length.",
)
NOISE_BY_STATE = Diagnosis(
    "noise_scaled_by_population",
    "The noise is in proportion to the population.",
    "Here it is added, and has one size for both species.",
)
NOISE_AS_VARIANCE = Diagnosis(
    "variance_not_deviation",
    "Variance and standard deviation are mixed up in the noise.",
    "`noise` is a standard deviation. See which of the two your random function takes.",
)
NOISE_MISSING = Diagnosis(
    "noise_missing", "One species gets no noise.", "Each gets a random number of its own."
)
CAP_TOO_SOON = Diagnosis(
    "limit_before_noise",
    "A limit is applied before the noise, which then carries the population past it.",
    "Look at the order of the three parts of an iteration.",
)
NO_CAP = Diagnosis(
    "cap_not_applied",
    "The cap does not hold the bass down.",
    "See that the limit is applied to the new value, and that its result is what you return.",
)
BOTH_CAPPED = Diagnosis(
    "crayfish_capped", "The cap holds the crayfish down too.", "The climate limits only the bass."
)
NO_FLOOR = Diagnosis(
    "negative_population",
    "A population can end below 0.",
    "Noise can take more animals than there are. Read the last part of an iteration again.",
)


class _Call(NamedTuple):
    lake: Lake
    x: float
    y: float
    dt: float
    noise: float
    cap: float

    @property
    def stepped(self) -> NDArray:
        return np.array([self.x, self.y]) + self.dt * rates(self.lake, self.x, self.y)


def _draw(trial: Trial, **fixed: Any) -> _Call:
    """A state that changes fast, and stays over 10 standard deviations from 0."""
    ranges = (0.8, 0.9), (0.65, 0.75), (0.3, 0.45), (0.015, 0.025)
    x, y, dt, noise = (draws.number(trial.rng, low, high, 2) for low, high in ranges)
    return _Call(draw_lake(trial.rng), x, y, dt, noise, np.inf)._replace(**fixed)


LAKE_ITERATION = Exercise(
    "lake_iteration",
    _Call._fields,
    lambda trial: [_draw(trial), _draw(trial, x=0.3)],
    random=True,
    reserved=[noisy_lake],
)


def _states(trial: Trial, calls: int, call: _Call) -> NDArray:
    return sample(trial, calls, call, "two numbers, the crayfish and the bass", width=2)


def _wrong_steps(call: _Call) -> list[tuple[Diagnosis, Any]]:
    slopes, (x, y) = rates(call.lake, call.x, call.y), call.stepped
    return [
        (dx.SEQUENTIAL_UPDATE, (x, call.y + call.dt * rates(call.lake, x, call.y)[1])),
        (dx.SEQUENTIAL_UPDATE, (call.x + call.dt * rates(call.lake, call.x, y)[0], y)),
        (STEP_IGNORED, np.maximum(call._replace(dt=1).stepped, 0)),
        (RATE_AS_STATE, np.maximum(slopes, 0)),
        (RATE_AS_STATE, np.maximum(call.dt * slopes, 0)),
        (WRONG_ORDER, (y, x)),
    ]


@LAKE_ITERATION.criterion("Without noise or cap, it is one Euler step", weight=2)
def _euler_step(trial: Trial) -> None:
    calls = [_draw(trial, noise=_FAINT, **fixed) for fixed in ({}, {"x": 0.2, "y": 0.3}, {"dt": 1})]
    found = np.array([_states(trial, 1, call)[0] for call in calls])
    for call, state in zip(calls, found, strict=True):
        if abs(state - call.stepped).max() > _CLOSE:
            fitting = (
                suspect[0][0]
                for suspect in zip(*map(_wrong_steps, calls), strict=True)
                if abs(found - [result for _, result in suspect]).max() < _CLOSE
            )
            seen = (
                f"{trial.describe(*call)} returned {brief(state)}. With so little noise it should "
                f"be close to {brief(call.stepped)}."
            )
            raise Mistake(seen, sole(fitting))


def _normal_chance(kicks: NDArray) -> float:
    """Test independent standard normal draws. Half the sum of two squares is exponential."""
    of_size = laws.exponential_mean_chance((kicks.reshape(-1, 2) ** 2).mean(axis=1), 1)
    return 2 * min(of_size, laws.law_chance(kicks, special.ndtr))


def _diagnose_noise(call: _Call, kicks: NDArray) -> Diagnosis | None:
    if (np.ptp(kicks, axis=0) == 0).sum() == 1:
        return NOISE_MISSING
    factors = [
        (NOISE_BY_STEP, call.dt),
        (NOISE_BY_STEP, call.dt**0.5),
        (NOISE_AS_VARIANCE, call.noise),
        (NOISE_AS_VARIANCE, call.noise**-0.5),
        (NOISE_BY_STATE, np.array([call.x, call.y])),
        (NOISE_BY_STATE, call.stepped),
    ]
    return sole(
        diagnosis
        for diagnosis, factor in factors
        if min(map(_normal_chance, (kicks / factor).T)) > laws.FITS
    )


def _centre(trial: Trial, call: _Call) -> NDArray:
    """Where the answer's own step ends, so that a wrong step costs only its own criterion."""
    own = _states(trial, 1, call._replace(noise=_FAINT, cap=np.inf))[0]
    return call.stepped if abs(own - call.stepped).max() <= _CLOSE else own


@LAKE_ITERATION.criterion("Each species gets its own normal noise, of the right size", weight=3)
def _noise(trial: Trial) -> None:
    call = _draw(trial)
    kicks = (_states(trial, 6000, call) - _centre(trial, call)) / call.noise
    text = f"{len(kicks):,} calls of {trial.describe(*call)}"
    for name, own in zip(_SPECIES, kicks.T, strict=True):
        if _normal_chance(own) < trial.spend(0.3):
            raise Mistake(
                f"In {text}, the noise of the {name} had mean {call.noise * own.mean():.2g} and "
                f"standard deviation {call.noise * own.std():.3g}. It should follow a normal law "
                f"with 0 and {call.noise}.",
                _diagnose_noise(call, kicks),
                pictures.histogram(own, special.ndtr, np.linspace(-4, 4, 33), "kicks / noise"),
            )
    alike = ((kicks[:, 0] > 0) == (kicks[:, 1] > 0)).sum()
    if laws.binomial_chance(alike, len(kicks), 0.5) < trial.spend(0.1):
        seen = f"In {text}, both were kicked the same way {alike:,} times, not about half."
        raise Mistake(seen, SHARED_NOISE if abs(np.diff(kicks)).max() < 1e-4 else None)


def _require_clipped(trial: Trial, call: _Call, species: int, limit: float, side: int) -> NDArray:
    """Require that the values beyond a limit, above it for `side` = 1, are set to the limit."""
    states, name = _states(trial, 600, call), _SPECIES[species]
    beyond = side * (states[:, species] - limit)
    text = f"{len(states)} calls of {trial.describe(*call)}"
    if beyond.max() > 1e-12:
        seen = f"In {text}, the {name} reached {states[beyond.argmax(), species]:.4g}."
        raise Mistake(seen, _diagnose_limit(call, states[:, species], species, limit))
    share = special.ndtr(side * (call.stepped[species] - limit) / call.noise)
    clipped = (beyond >= -1e-12).sum()
    if laws.binomial_chance(clipped, len(states), share) < trial.spend(0.03):
        raise Mistake(
            f"In {text}, the {name} ended at exactly {limit:g} in {clipped}. About "
            f"{share * len(states):.0f} should, since every value beyond the limit becomes it."
        )
    return states


def _diagnose_limit(call: _Call, values: NDArray, species: int, limit: float) -> Diagnosis | None:
    """Only a step that ends well beyond the limit can tell an early limit from none."""
    if abs(call.stepped[species] - limit) < 2 * call.noise:
        return None
    centres = (CAP_TOO_SOON, limit), (NO_CAP if limit else NO_FLOOR, call.stepped[species])
    return sole(
        diagnosis
        for diagnosis, centre in centres
        if _normal_chance((values - centre) / call.noise) > laws.FITS
    )


@LAKE_ITERATION.criterion("The bass, and only they, are cut down to the cap", weight=1.5)
def _cap(trial: Trial) -> None:
    call = _draw(trial)
    for gap in (-5, -0.3, 1):
        capped = call._replace(cap=draws.rounded(call.stepped[1] + gap * call.noise))
        states = _require_clipped(trial, capped, 1, capped.cap, side=1)
        if (states[:, 0] == capped.cap).all():
            raise Mistake(f"{trial.describe(*capped)} returned {brief(states[0])}.", BOTH_CAPPED)
        kicks = (states[:, 0] - call.stepped[0]) / call.noise
        if _normal_chance(kicks) < trial.spend(0.02):
            raise Mistake(
                f"{trial.describe(*capped)} gave {states[:, 0].mean():.4g} crayfish on average. "
                f"They should scatter about {call.stepped[0]:.4g}, as they do without a cap."
            )


@LAKE_ITERATION.criterion("Neither species ends below 0", weight=0.5)
def _floor(trial: Trial) -> None:
    crowded = _draw(trial, x=1.5, y=1.5, dt=1, cap=2)  # the step itself overshoots 0
    rare = _draw(trial, x=0.004, y=0.003, cap=0.5)
    for call in (crowded, rare):
        for species in (0, 1):
            _require_clipped(trial, call, species, 0, side=-1)
