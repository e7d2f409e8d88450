"""Renders the HTML templates. Every value is escaped, and a page asks no host for anything."""

import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from .markdown import markdown
from .tables import number

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(sorted(Path(__file__).parents[1].glob("*/templates"))),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["number"] = number
_TEMPLATES.filters["code"] = lambda text: Markup(
    re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text or "")))
)
# A lesson's hints. Their tags would otherwise show as text.
_TEMPLATES.filters["without_folds"] = lambda text: re.sub(r"(?s)<details>.*?</details>", "", text)
_TEMPLATES.filters["markdown"] = markdown


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)
