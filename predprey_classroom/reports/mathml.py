"""LaTeX to MathML, for the book and for the pages that show students' answers."""

import re

from latex2mathml.converter import convert


def to_mathml(latex: str, is_block: bool) -> str:
    """Forms that Jupyter sets, but the converter does not, are rewritten first."""
    latex = re.sub(r"\\(begin|end)\{equation\*?\}", "", latex)
    latex = re.sub(r"\\(begin|end)\{(aligned|align|eqnarray|split)\*?\}", r"\\\1{align*}", latex)
    latex = re.sub(r"(\\\\)\[[\d.]+[a-z]{2}\]", r"\1", latex)  # extra space after a row
    latex = re.sub(r"([A-Za-z]'+)\^", r"{\1}^", latex)  # or a prime counts as a first superscript
    return convert(latex.strip(), display="block" if is_block else "inline")
