"""Turns a check into the points that nbgrader reads from a test cell's last line."""

import math
import os
import secrets
from numbers import Real
from typing import Any, Self

from ..protocol import SEED_VARIABLE, VERDICT_TYPE
from .judge import check

_OF_A_MISTAKE = ("diagnosis", "title", "advice", "seen", "kind")
LATEST: dict[str, tuple[float, float, str]] = {}
"""For each exercise that has been scored: the points earned, the most, and the verdict."""


class _Points(float):
    """nbgrader parses the plain text as a float; a person sees the HTML."""

    out_of: float

    def __new__(cls, earned: float, out_of: float) -> Self:
        points = super().__new__(cls, earned)
        points.out_of = out_of
        return points

    def _repr_html_(self) -> str:
        return f"{self:g} of {self.out_of:g} points" if self.out_of else "This is for no points."


def display(bundle: dict[str, Any], raw: bool) -> None:
    """IPython is imported late, since a script that only calls `check` does not need it."""
    try:
        from IPython.display import display as in_ipython
    except ImportError:
        print(bundle["text/plain"])
    else:
        in_ipython(bundle, raw=raw)


def score(name: str, answer: Any, points: float = 1, *, hidden: bool = False) -> float:
    """Check an answer, show the report, and return the points earned.

    Parameters
    ----------
    name, answer
        As for `check`.
    points : float
        What the test cell is worth.
    hidden : bool
        Draw the cases from the course's secret seed, or from a new seed outside a course, and
        keep the inputs out of the report.
    """
    if not (isinstance(points, Real) and 0 <= points < math.inf):
        raise ValueError(f"points must be a number from 0 up, not {points!r}")
    if hidden:
        seed = os.environ.get(SEED_VARIABLE) or secrets.token_hex()
        report = check(name, answer, seed).without_inputs()
    else:
        report = check(name, answer)
    earned = float(min(round(report.score * points, 2), points))
    LATEST[name] = earned, points, report.headline.title
    verdict = {
        "exercise": name,
        "hidden": hidden,
        "passed": report.passed,
        "undecided": report.undecided,
        "points": earned,
        "diagnosis": report.diagnosis,
        "title": report.headline.title,
        "seen": report.headline.seen,
        "advice": report.headline.advice,
        "criteria": report.criteria,
        "reason": report.reason_for_mark,
        "image": report.image,
        "mistakes": [{key: getattr(one, key) for key in _OF_A_MISTAKE} for one in report.mistakes],
        "notes": list(report.notes),
        "replaced": list(report.replaced),
    }
    page = report.page(" (hidden test)" if hidden else "")
    display({"text/html": page, "text/plain": repr(report), VERDICT_TYPE: verdict}, raw=True)
    return _Points(earned, points)
