"""Shows a student's or a marker's Markdown, maths and pasted pictures, with nothing live."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

import mistune
import nh3
from markupsafe import Markup, escape

from ..running.outputs import safe_images
from .mathml import to_mathml

_BLOCK_MATHS = (
    r"\$\$(?P<dollars>[\s\S]+?)\$\$|\\\\?\[(?P<brackets>[\s\S]+?)\\\\?\]"
    r"|(?P<environment>\\begin\{(?P<kind>[a-z]+\*?)\}[\s\S]+?\\end\{(?P=kind)\})"
)
_INLINE_MATHS = r"\$(?!\$)(?P<inline>(?:\\.|[^$\\`])+?)\$(?!\d)|\\\\?\((?P<round>.+?)\\\\?\)"
_CODE = r"(?P<code>(?P<ticks>`+)[\s\S]*?(?P=ticks)|\\\$)"
_MATHS = re.compile(f"{_CODE}|{_BLOCK_MATHS}|{_INLINE_MATHS}")
_PASTED = re.compile(r"data:(image/[a-z]+);base64,(.+)", re.S)
_MATHML = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mstyle", "mfrac", "msqrt", "mroot"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd"),
    *("mpadded", "mphantom", "menclose"),
}
_LAYOUT = {
    *("display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent", "width"),
    *("columnalign", "linethickness", "minsize", "maxsize", "lspace", "rspace"),
}
_SLOT = re.compile("\ue000(\\d+)\ue001")  # private-use characters, which Markdown leaves alone


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, attachments: Mapping[str, Any]) -> None:
        super().__init__(escape=True)
        self.unshown = dict(attachments)
        self._attachments = attachments

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = unquote(url).removeprefix("attachment:")
        inline = _PASTED.fullmatch(unquote(url))
        bundle = {inline[1]: inline[2]} if inline else self._attachments.get(name, {})
        self.unshown.pop(name, None)
        return _picture(bundle, text) or f"[a picture that is not in the notebook: {text}]"

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """As text, since the words of a link can hide where it leads."""
        shown = str(escape(url))
        is_web = url.lower().startswith(("http://", "https://")) and shown != text
        return f"{text} ({shown})" if is_web else text

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return f"<p><strong>{text}</strong></p>\n"  # the page has its own outline


def markdown(text: str, attachments: Mapping[str, Any] | None = None) -> Markup:
    # As Jupyter does, take the maths out first, or Markdown would read its _ and * and \\.
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found["code"] or "\n\n" in found[0]:
            return found[0]
        formulas.append(_mathml(found))
        return f"\ue000{len(formulas) - 1}\ue001"

    renderer = _Renderer(attachments or {})
    to_html = mistune.create_markdown(renderer=renderer, plugins=["table", "strikethrough"])
    html = str(to_html(_MATHS.sub(set_aside, re.sub("[\ue000\ue001]", "", text))))
    html += "".join(_picture(bundle, name) for name, bundle in renderer.unshown.items())
    outside_tags = re.split(r"(<[^>]*>)", html)
    return Markup(
        "".join(
            _SLOT.sub("" if part.startswith("<") else lambda slot: formulas[int(slot[1])], part)
            for part in outside_tags
        )
    )


def _picture(bundle: dict[str, Any], alt: str) -> str:
    words = escape(Markup(alt).striptags() or "A pasted picture")
    found = next(iter(safe_images(bundle).items()), None)
    return f'<img alt="{words}" src="data:{found[0]};base64,{found[1]}">' if found else ""


def _mathml(found: re.Match[str]) -> str:
    inline = found["inline"] or found["round"]
    latex = inline or found["dollars"] or found["brackets"] or found["environment"]
    try:
        # A definition can make a short formula expand without end.
        if len(latex) > 5000 or re.search(r"\\(def|let|(re)?new[a-z]+|Declare\w+)\b", latex):
            raise ValueError(latex)
        mathml = to_mathml(latex, is_block=not inline)
    except Exception:  # whatever cannot be typeset is shown as it was typed
        return f"<code>{escape(found[0])}</code>"
    # The converter lets \text{...} and \href through as they are.
    return nh3.clean(mathml, tags=_MATHML, attributes={"*": _LAYOUT})
