"""The verdict on one answer, as data, as text and as HTML."""

import html
import re
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeAlias

from .mistakes import NOT_ATTEMPTED, Mistake, Picture

Criteria: TypeAlias = tuple[tuple[str, float, bool | None], ...]

_GREEN, _RED, _AMBER, _GREY = "#009E73", "#D55E00", "#E69F00", "#888888"
_MARKS = {True: ("✓", "met"), False: ("✗", "not met"), None: ("·", "not judged")}


@dataclass(frozen=True, repr=False)
class Report:
    """What a check found. It shows itself in a notebook.

    Attributes
    ----------
    exercise : str
        The exercise's name.
    passed : bool
        Whether the answer is right.
    undecided : bool
        Whether the check had to stop without a verdict. The answer is not called wrong.
    score : float
        From 0 to 1: the share of the criteria met, by weight.
    diagnosis : str or None
        A short name for the mistake, when the check is sure of it.
    message : str
        What was seen, on which input, and where to look.
    criteria : tuple of (str, float, bool or None)
        Each criterion's text, its share of the score, and whether it was met. None means that
        it was not judged.
    """

    exercise: str
    passed: bool
    undecided: bool
    diagnosis: str | None
    criteria: Criteria
    _title: str
    _seen: str = ""
    _advice: str = ""
    _notes: tuple[str, ...] = ()
    _picture: Picture | None = field(default=None, compare=False)

    @property
    def score(self) -> float:
        return 1.0 if self.passed else float(sum(share for _, share, met in self.criteria if met))

    @property
    def message(self) -> str:
        return " ".join(filter(None, (self._title, self._seen, self._advice, *self._notes)))

    def __bool__(self) -> bool:
        """So that ``assert check(...)`` can fail."""
        return self.passed

    @classmethod
    def _right(cls, name: str, criteria: Criteria, notes: tuple[str, ...]) -> Self:
        return cls(name, True, False, None, criteria, "Passed.", _notes=notes)

    @classmethod
    def _undecided(cls, name: str, criteria: Criteria, title: str, seen: str, advice: str) -> Self:
        return cls(name, False, True, None, criteria, title, seen, advice)

    @classmethod
    def _wrong(
        cls, name: str, criteria: Criteria, notes: tuple[str, ...], mistake: Mistake
    ) -> Self:
        known = mistake.diagnosis
        title, advice = (known.title, known.advice) if known else ("Not right yet.", "")
        diagnosis = known.name if known else None
        texts = title, mistake.seen, advice
        return cls(name, False, False, diagnosis, criteria, *texts, notes, mistake.picture)

    @cached_property
    def _image(self) -> dict[str, str] | None:
        return _drawn(self._picture) if self._picture else None

    def _without_inputs(self) -> Self:
        """The report as a hidden test shows it."""
        return replace(self, _seen="", _notes=(), _picture=None)

    def __repr__(self) -> str:
        lines = [f"{self.exercise}: {self.message}"]
        if self.diagnosis != NOT_ATTEMPTED.name:
            lines += [
                f"  {_MARKS[met][0]} {text} ({share:.0%})" for text, share, met in self.criteria
            ]
        return "\n".join(lines)

    def _repr_html_(self, label: str = "") -> str:
        waiting = self.diagnosis == NOT_ATTEMPTED.name
        colour = _GREEN if self.passed else _AMBER if self.undecided else _GREY if waiting else _RED
        heading = f"<code>{html.escape(self.exercise)}</code>{html.escape(label)}"
        parts = [_paragraph(f"{heading}: <strong>{_marked_up(self._title)}</strong>")]
        parts += [_paragraph(_marked_up(t)) for t in (self._seen, self._advice, *self._notes) if t]
        if self._image:
            from predprey_helpers.plots.output import image_tag

            parts.append(_paragraph(image_tag(self._image["image/png"], self._image["alt"])))
        if not waiting:
            parts += [_criterion(*criterion) for criterion in self.criteria]
        return (
            f'<div class="predprey-report tex2jax_ignore mathjax_ignore" style="border-left:5px '
            f"solid {colour};background:{colour}14;padding:.5em 1em;max-width:52em;"
            f'line-height:1.45;overflow-wrap:anywhere">{"".join(parts)}</div>'
        )


def _marked_up(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))


def _paragraph(content: str) -> str:
    return f'<p style="margin:.2em 0 .5em">{content}</p>'


def _criterion(text: str, share: float, met: bool | None) -> str:
    mark, meaning = _MARKS[met]
    colour = {True: _GREEN, False: _RED, None: _GREY}[met]
    return (
        f'<div><b role="img" aria-label="{meaning}" title="{meaning}" style="display:inline-block;'
        f'width:1.3em;color:{colour}">{mark}</b>{_marked_up(text)} '
        f'<span style="opacity:.65">({share:.0%})</span></div>'
    )


def _drawn(picture: Picture) -> dict[str, str] | None:
    # Imported late: a check that is never shown should not pay for matplotlib.
    import matplotlib as mpl
    from matplotlib.figure import Figure

    from predprey_helpers.plots.output import encode_png
    from predprey_helpers.plots.style import STYLE

    try:
        with mpl.rc_context(STYLE), warnings.catch_warnings(action="ignore"):
            figure = Figure(figsize=(6.4, 2.8))
            alt = picture(figure.subplots())
            return {"image/png": encode_png(figure), "alt": alt}
    except (ValueError, OverflowError):  # numbers too wild to draw; the words still stand
        return None
