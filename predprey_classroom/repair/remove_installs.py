"""Switches off lines that install packages or open windows. Neither can work in grading."""

import re

from .draft import Draft

_INSTALL = re.compile(
    r"^([ \t]*)((?:[%!]\s*(?:\S+ -m )?|(?=\w+ install ))(?:pip3?|conda|mamba|uv|apt-get|apt) .*)$",
    re.M,
)
_BACKEND = re.compile(r"^([ \t]*)(%matplotlib\b(?![ \t]+inline).*)$", re.M)


def remove_installs(draft: Draft) -> None:
    removed = []
    for cell in draft.cells:
        for pattern in (_INSTALL, _BACKEND) if cell.kind == "code" else ():
            removed += [repr(line[:60]) for _, line in pattern.findall(cell.source)]
            cell.source = pattern.sub(r"\1pass  # not run in grading: \2", cell.source)
    draft.record("Lines not run", removed[:10])
