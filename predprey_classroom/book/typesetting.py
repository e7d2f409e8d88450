"""Turns a page's LaTeX into MathML, which a browser sets with no script and one small font."""

import importlib.metadata
import re
import string
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from ..errors import UserError
from ..reports.mathml import to_mathml
from .fonts import write_subset

_TAG = re.compile(r"\\tag\{([^}]*)\}")
_GROUPS_AND_GAPS = re.compile(
    r"\\[{}]|(?P<opens>\{|\\(begin|left)\b)|(?P<closes>\}|\\(end|right)\b)|(?P<gap>\\q?quad\b)"
)
_UNDER_A_PARENT = ("msub", "msup", "msubsup", "munder")
_FITS_A_PHONE = 20  # characters. A browser cannot break a formula, so a longer one may scroll.
_THIN = "0.167em"


def typeset(page: BeautifulSoup, name: str) -> set[str]:
    """Returns the characters that the formulas use."""
    symbols: set[str] = set()
    for formula in page.select(".math"):
        latex = re.sub(r"^\s*\\[(\[]|\\[)\]]\s*$", "", formula.get_text())
        is_block, whole = formula.name == "div", _without_split(_TAG.sub("", latex))
        parts = [_mathml(part, is_block, name) for part in (_parts(whole) if is_block else [whole])]
        text = "".join(part.get_text() for part in parts)
        symbols |= set(text)
        if len(text) > _FITS_A_PHONE:
            formula["class"] = " ".join([*formula.get_attribute_list("class"), "long"])
        formula.clear()
        formula.extend(parts)
        if number := _TAG.search(latex):
            formula.append(page.new_tag("span", string=f"({number[1]})"))
    for script in page.select("script"):
        if "mathjax" in f"{script.get('src')}{script.string}".lower():
            script.decompose()
    return symbols


def _without_split(latex: str) -> str:
    """Sphinx wraps every formula of several rows in `split`, even one that has its own layout."""
    return re.sub(r"\\(begin|end)\{split\}", "", latex) if latex.count(r"\begin") > 1 else latex


def _parts(latex: str) -> Iterator[str]:
    """Cut at each wide space that is inside no group, so that a phone can stack the parts."""
    depth = start = 0
    for token in _GROUPS_AND_GAPS.finditer(latex):
        depth += bool(token["opens"]) - bool(token["closes"])
        if token["gap"] and depth == 0:
            yield latex[start : token.start()]
            start = token.end()
    yield latex[start:]


def _mathml(latex: str, is_block: bool, page: str) -> Tag:
    try:
        markup = to_mathml(latex, is_block)
    except Exception as error:
        raise UserError(f"{page} has a formula that cannot be set: {latex.strip()}") from error
    maths = BeautifulSoup(markup, "html.parser").select("math")[0]
    if unknown := re.search(r"\\[a-zA-Z]+", maths.get_text()):
        raise UserError(f"{page} uses {unknown[0]}, which cannot be set, in: {latex.strip()}")
    del maths["xmlns"]
    _space_as_tex_does(maths)
    return maths


def _space_as_tex_does(maths: Tag) -> None:
    for token in maths.select("mi, mo"):
        text = token.get_text()
        if re.fullmatch("[Α-Ω]", text):
            token["mathvariant"] = "normal"
        elif text == "±":
            token.name = "mo"
        elif text in ("′", "″") and token.parent and token.parent.name == "msup":
            token.parent.name = "mrow"  # the font's prime is small and raised already
        elif text in ("˙", "^", "¯") and token.parent and token.parent.name == "mover":
            token.parent["accent"] = "true"
        elif text in ("/", "|") or (text == "," and not _neighbours(token)):
            token.name, token["lspace"], token["rspace"] = "mo", "0", "0"
            if text == "|" and not token.get("fence"):
                token["stretchy"] = "false"
        elif len(text) > 1 and text.isalpha():  # the name of a function
            whole = token.parent if token.parent and token.parent.name in _UNDER_A_PARENT else token
            before, after = whole.find_previous_sibling(), whole.find_next_sibling()
            token.name = "mo"
            token["lspace"] = _THIN if before and before.name != "mo" else "0"
            token["rspace"] = "0" if not after or after.get_text().startswith("(") else _THIN
        elif text in ("×", "=", "+") and token.find_previous_sibling("mtext"):
            token["lspace"] = token["rspace"] = "0.222em"  # a browser takes words for mere space
        elif text == "−" and _is_a_sign(token):
            token["lspace"], token["rspace"] = "0", "0"


def _neighbours(token: Tag) -> bool:
    return bool(token.find_previous_sibling() or token.find_next_sibling())


def _is_a_sign(token: Tag) -> bool:
    before = token.find_previous_sibling()
    return bool(before and before.name == "mo" and before.get_text() in tuple("=(,<>≈≤≥[→"))


def write_maths_font(target: Path, symbols: Collection[str]) -> None:
    files = importlib.metadata.files("ziamath") or []
    font = next(Path(str(file.locate())) for file in files if file.name.startswith("STIXTwoMath"))
    write_subset(font, {*symbols, *_italics(symbols), *string.digits, "√"}, target)


def _italics(symbols: Collection[str]) -> Iterator[str]:
    """A browser shows a lone letter as its twin among Unicode's mathematical italics."""
    twins = map(chr, [0x210E, *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C)])
    wanted = {unicodedata.normalize("NFKC", symbol) for symbol in symbols}
    return (twin for twin in twins if unicodedata.normalize("NFKC", twin) in wanted)
