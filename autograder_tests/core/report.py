"""The verdict on one answer, as data, as text and as HTML."""

import html
import re
import traceback
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeAlias

from .marks import AFTER_SLIP, LEAST_FOR_IDEA, Outcome
from .mistakes import Kind, Mistake, Picture
from .symptoms import NOT_ATTEMPTED, NOT_DEFINED, STALE_CODE

Criteria: TypeAlias = tuple[tuple[str, float, bool | None], ...]

_GREEN, _RED, _AMBER, _GREY = "#009E73", "#D55E00", "#E69F00", "#888888"
_MARKS = {True: ("✓", "met"), False: ("✗", "not met"), None: ("·", "not judged")}
_NOTHING_TO_JUDGE = (NOT_ATTEMPTED.name, NOT_DEFINED.name, STALE_CODE.name)


@dataclass(frozen=True)
class Finding:
    """One mistake, as a student reads it. `diagnosis` is None if it has no name."""

    diagnosis: str | None
    title: str
    seen: str = ""
    advice: str = ""
    kind: Kind | None = None
    picture: Picture | None = field(default=None, compare=False)

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.title, self.seen, self.advice)))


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
        From 0 to 1. A slip costs a fifth, a real attempt with a wrong idea earns 0.2 to 0.5, and
        a result with nothing of the model 0.1 at most.
    diagnoses : tuple of str
        A short name for each mistake that the check is sure of, the gravest first.
    diagnosis : str or None
        The first of those.
    message : str
        For each mistake: what was seen, on which input, and where to look.
    criteria : tuple of (str, float, bool or None)
        Each criterion's text, its share of the weight, and whether it was met. None means that
        it was not judged.
    mistakes : tuple
        Every mistake, named or not, with its `diagnosis`, `kind`, `title`, `seen` and `advice`.
    notes : tuple of str
        Remarks that cost no marks.
    replaced : tuple of str
        Library names, such as ``"numpy.isclose"``, that had been replaced, and were put back for
        the check.
    """

    exercise: str
    passed: bool
    undecided: bool
    score: float
    criteria: Criteria
    headline: Finding
    mistakes: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    notes_on_cases: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()

    @property
    def diagnoses(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one.diagnosis for one in self.mistakes if one.diagnosis))

    @property
    def diagnosis(self) -> str | None:
        return next(iter(self.diagnoses), None)

    @property
    def message(self) -> str:
        others = (f"Also: {one.text}" for one in self._others)
        return " ".join((self.headline.text, *others, *self.remarks))

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes, with what else there is to say that costs no marks."""
        undone = (
            f"Your notebook replaces `{'`, `'.join(self.replaced)}`. The check used the library's "
            "own version, so give yours a name of its own."
        )
        return (*self.notes, *self.notes_on_cases, *([undone] if self.replaced else []))

    @cached_property
    def image(self) -> dict[str, str] | None:
        picture = next(filter(None, (one.picture for one in self.mistakes[:1])), None)
        return _drawn(picture) if picture else None

    def __bool__(self) -> bool:
        """So that ``assert check(...)`` can fail."""
        return self.passed

    def without_inputs(self) -> Self:
        """The report as a hidden test shows it."""
        headline, *mistakes = (
            replace(one, seen="", picture=None) for one in (self.headline, *self.mistakes)
        )
        return replace(self, headline=headline, mistakes=tuple(mistakes), notes_on_cases=())

    @property
    def _others(self) -> tuple[Finding, ...]:
        return self.mistakes if self.undecided else self.mistakes[1:]

    @property
    def reason_for_mark(self) -> str:
        kinds = [one.kind for one in self.mistakes]
        if self.undecided or not kinds or self.diagnosis in _NOTHING_TO_JUDGE:
            return ""
        earns, slips = f"This earns {self.score:.0%} of the points", kinds.count("slip")
        cost = f"{'a slip costs' if slips == 1 else 'each slip costs'} {1 - AFTER_SLIP:.0%}"
        if slips == len(kinds) and self.score == round(AFTER_SLIP**slips, 10):
            return f"{earns}: the idea is right, and {cost}."
        if self.score >= 0.2:
            more = f", and {cost} of that" if slips else ""
            return (
                f"{earns}: a real attempt whose model is not right earns the weight of the "
                f"criteria that it meets, from {LEAST_FOR_IDEA:.0%} up to half{more}."
            )
        return f"{earns}, because the check could not see the model at work in it."

    def __repr__(self) -> str:
        lines = [f"{self.exercise}: {self.message}"]
        if self.diagnosis not in _NOTHING_TO_JUDGE:
            lines += [f"  {_MARKS[met][0]} {_label(text, met)}" for text, _, met in self.criteria]
        return "\n".join(filter(None, (*lines, self.reason_for_mark)))

    def _repr_html_(self) -> str:
        return self.page()

    def page(self, label: str = "") -> str:
        waiting, first = self.diagnosis in _NOTHING_TO_JUDGE, self.headline
        colour = _GREEN if self.passed else _AMBER if self.undecided else _GREY if waiting else _RED
        heading = f"<code>{html.escape(self.exercise)}</code>{html.escape(label)}"
        parts = [_paragraph(f"{heading}: <strong>{_marked_up(first.title)}</strong>"), _body(first)]
        if self.image:
            from predprey_helpers.plots.output import image_tag

            parts.append(_paragraph(image_tag(self.image["image/png"], self.image["alt"])))
        parts += map(_folded, self._others)
        parts += [_paragraph(_marked_up(remark)) for remark in self.remarks]
        if not waiting:
            parts += [_criterion(text, met) for text, _, met in self.criteria]
        if reason := self.reason_for_mark:
            parts.append(f'<p style="margin:.5em 0 .2em;opacity:.75">{reason}</p>')
        return (
            f'<div class="predprey-report tex2jax_ignore mathjax_ignore" style="border-left:5px '
            f"solid {colour};background:{colour}14;padding:.5em 1em;max-width:52em;"
            f'line-height:1.45;overflow-wrap:anywhere">{"".join(parts)}</div>'
        )


def report_on(outcome: Outcome, *notes: str) -> Report:
    exercise = outcome.exercise
    met = [None if result and outcome.forfeited else result for result in outcome.met]
    met += [None] * (len(exercise.criteria) - len(met))
    total = sum(criterion.weight for criterion in exercise.criteria)
    criteria = tuple(
        (criterion.text, criterion.weight / total, result)
        for criterion, result in zip(exercise.criteria, met, strict=True)
    )
    mistakes = tuple(_finding(kind, mistake) for kind, mistake in outcome.graded())
    if outcome.undecided:
        headline = _why_undecided(outcome)
    else:
        headline = mistakes[0] if mistakes else Finding(None, "Passed.")
    verdict = outcome.passed, outcome.undecided, outcome.mark
    return Report(exercise.name, *verdict, criteria, headline, mistakes, notes, (*outcome.notes,))


def _finding(kind: Kind, mistake: Mistake) -> Finding:
    if known := mistake.diagnosis:
        return Finding(known.name, known.title, mistake.seen, known.advice, kind, mistake.picture)
    return Finding(None, "The result is not right.", mistake.seen, "", kind, mistake.picture)


def _why_undecided(outcome: Outcome) -> Finding:
    if stall := outcome.stall:
        advice = f"{outcome.exercise.if_stalled} If it is only slow, it is not marked wrong."
        return Finding(None, f"Undecided. {stall.cause}, so it was stopped.", stall.place, advice)
    advice = "See that you return what the exercise describes. If you do, tell your instructor."
    if outcome.error:
        seen = f"`{traceback.format_exception_only(outcome.error)[-1].strip()}`."
        return Finding(None, "Undecided. The check itself broke down on this answer.", seen, advice)
    return Finding(None, "Undecided. The results held too little to judge.", "", advice)


def _body(finding: Finding) -> str:
    return "".join(_paragraph(_marked_up(text)) for text in (finding.seen, finding.advice) if text)


def _folded(finding: Finding) -> str:
    summary = f"Also: <strong>{_marked_up(finding.title)}</strong>"
    return (
        '<details style="margin:.2em 0 .5em"><summary style="cursor:pointer;display:list-item">'
        f"{summary}</summary>{_body(finding)}</details>"
    )


def _label(text: str, met: bool | None) -> str:
    return f"{text} (not judged)" if met is None else text


def _marked_up(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))


def _paragraph(content: str) -> str:
    return f'<p style="margin:.2em 0 .5em">{content}</p>'


def _criterion(text: str, met: bool | None) -> str:
    mark, meaning = _MARKS[met]
    colour = {True: _GREEN, False: _RED, None: _GREY}[met]
    return (
        f'<div><b role="img" aria-label="{meaning}" title="{meaning}" style="display:inline-block;'
        f'width:1.3em;color:{colour}">{mark}</b>{_marked_up(_label(text, met))}</div>'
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
