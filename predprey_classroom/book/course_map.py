"""The map of the course, from what each lesson says of itself."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Lesson:
    unit: str
    title: str
    facts: Mapping[str, str]
    """The `lesson` entry of its metadata."""
    pictures: Sequence[tuple[str, str]]

    def card(self) -> str:
        picture = "".join(
            f'<img src="{at}" alt="{html.escape(alt)}" loading="lazy">'
            for at, alt in self.pictures[:1]
        )
        title = html.escape(self.title or self.unit)
        facts = [
            f"<b>{label}</b> {html.escape(str(self.facts[key]))}"
            for key, label in (("time", "Time:"), ("needs", "You need"))
            if key in self.facts
        ]
        return (
            f'<a href="lessons/{self.unit}.html">{picture}<strong>{title}</strong>'
            f"{''.join(f'<span>{fact}</span>' for fact in facts)}</a>"
        )


def cards(lessons: Sequence[Lesson]) -> str:
    return (
        f'```{{raw}} html\n<div class="cards">{"".join(one.card() for one in lessons)}</div>\n```'
    )
