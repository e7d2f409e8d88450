"""A prediction or a quiz as data, and the seal that keeps its answer out of sight."""

import base64
import json
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Real
from string import ascii_lowercase
from typing import Any

_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")  # as a reply writes large numbers


def seal(content: Mapping[str, Any]) -> str:
    """This stops a glance, not a student who sets out to decode it. Nothing sealed has points."""
    return base64.urlsafe_b64encode(json.dumps(content).encode()).decode("ascii")


def unseal(sealed: str) -> dict[str, Any]:
    try:
        return dict(json.loads(base64.urlsafe_b64decode(sealed)))
    except (ValueError, TypeError):
        raise ValueError(
            "The text after `sealed=` has been changed. Undo the change, or copy this cell from "
            "a blank notebook."
        ) from None


@dataclass(frozen=True)
class Asked:
    """With no choices, it asks for a number."""

    name: str
    question: str
    answer: str | float
    choices: Collection[str] = ()

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z]\w*", self.name, re.ASCII):
            raise ValueError(f"{self.name!r} is no name. Use a word or two, as in first_peak.")
        if not self.question.strip():
            raise ValueError(f"{self.name} has no question.")
        if not self.choices:
            if not _is_number(self.answer):
                raise ValueError(f"{self.name} has no choices, so its answer must be a number.")
        elif isinstance(self.choices, str) or len(self.choices) < 2:
            raise ValueError(f"{self.name} needs two or more choices.")
        elif self.answer not in self.options:
            raise ValueError(f"The answer of {self.name} must be one of {', '.join(self.options)}.")

    @property
    def options(self) -> dict[str, str]:
        return dict(zip(ascii_lowercase, map(_one_line, self.choices), strict=False))

    @property
    def how_to_answer(self) -> str:
        if not self.choices:
            return "Put your number in place of None, and run this cell."
        return "Put your letter, in quotes, in place of None, and run this cell."

    def read(self, given: object) -> str | float | None:
        """The letter or the number that the student means, if it is one."""
        text = str(given).strip()
        if self.choices:
            letter = text.strip("().").lower()
            return letter if letter in self.options else None
        try:
            number = float(text.replace(",", "") if _IN_THOUSANDS.fullmatch(text) else text)
        except ValueError:
            return None
        return number if math.isfinite(number) else None

    def _posed(self, label: str) -> str:
        listed = "\n".join(f"- **({letter})** {text}" for letter, text in self.options.items())
        return f"**{label}.** {_paragraphs(self.question)}\n\n{listed}".strip()


@dataclass(frozen=True)
class Prediction(Asked):
    why: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.why.strip():
            raise ValueError(f"{self.name} needs a `why`.")

    @property
    def text(self) -> str:
        return self._posed("Predict")

    @property
    def outcome(self) -> str:
        about = "" if self.choices else "about "
        return f"**The answer is {about}{self._named(self.answer)}.**\n\n{_paragraphs(self.why)}"

    def reply(self, choice: str | float) -> str:
        if choice == self.answer:
            verdict = f"**You predicted {self._named(choice)}, and you are right.**"
            return f"{verdict}\n\n{_paragraphs(self.why)}"
        return f"You predicted {self._named(choice)}. {self.outcome}"

    def _named(self, choice: str | float) -> str:
        return f"({choice})" if self.choices else f"{choice:,.12g} {self.unit}".strip()


@dataclass(frozen=True)
class Quiz(Asked):
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each choice, with the reply to it."""

    def __post_init__(self) -> None:
        replies = self.choices.values() if isinstance(self.choices, Mapping) else ()
        if not replies or not all(isinstance(one, str) and one.strip() for one in replies):
            raise ValueError(f"The choices of {self.name} must be a dict with a reply to each.")
        super().__post_init__()

    @property
    def text(self) -> str:
        return self._posed("Quiz")

    def reply(self, choice: str | float) -> str:
        reply = _paragraphs(list(self.choices.values())[ascii_lowercase.index(str(choice))])
        if choice == self.answer:
            return f"**Yes, it is ({choice}).** {reply}"
        return f"**It is not ({choice}).** {reply}\n\nThink again, and try another letter."


KINDS: Mapping[str, type[Prediction] | type[Quiz]] = {"predict": Prediction, "quiz": Quiz}


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _paragraphs(text: str) -> str:
    """Without the indentation of a string in code, which Markdown would take for code."""
    return "\n".join(line.strip() for line in text.strip().splitlines())
