"""Draws the target of each plot task from its model solution, as a small picture in the helpers.

A picture notes which code it came from, and is drawn again only when that changes. So a random
plot does not put a new file into git at every build.
"""

import base64
import copy
import io
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from predprey_helpers.notebook import TARGETS

from .assignment import Assignment, grade_id, is_manual
from .book.outputs import outputs_of
from .errors import UserError
from .files import digest, write_whole
from .running.leaving_out import display_cells, left_out
from .sealing import lone_call, opened


def stale_targets(assignment: Assignment) -> dict[str, str]:
    """For each plot whose target is missing or out of date, a digest of its code."""
    cells, stale = assignment.source.cells, {}
    plots = {f"{assignment.unit}/{grade_id(cell)}": cell for cell in cells if is_manual(cell)}
    for call in map(lone_call, opened(assignment.source).cells):
        if not call or call.function != "show_target":
            continue
        (plot,) = *call.arguments, *call.options.values()
        if plot not in plots:
            raise UserError(f"{assignment.unit} shows the target {plot}, but has no such plot.")
        code = digest({"": plots[plot].source.encode()})[:16]
        if _drawn_from(plot) != code:
            stale[plots[plot].id] = code
    return stale


def _drawn_from(plot: str) -> str | None:
    if not (path := TARGETS / f"{plot}.png").is_file():
        return None
    with Image.open(path) as image:
        return image.info.get("code")


def draw_targets(assignment: Assignment, redraw: bool = False) -> None:
    for path in (TARGETS / assignment.unit).glob("*.png") if redraw else ():
        path.unlink()
    if not (stale := stale_targets(assignment)):
        return
    notebook = copy.deepcopy(assignment.source)
    for index in left_out(notebook, display_cells(notebook, notebook)):
        notebook.cells[index].source = ""
    outputs, _ = outputs_of(f"targets_{assignment.unit}", notebook, {})
    for cell, shown in zip(notebook.cells, outputs, strict=True):
        if cell.id in stale:
            figures = [one for one in shown if "image/png" in one.get("data", {})]
            if len(figures) != 1:
                raise UserError(
                    f"For a target, {cell.id} must show one figure, not {len(figures)}."
                )
            path = TARGETS / assignment.unit / f"{cell.id}.png"
            write_whole(path, _small(figures[0], stale[cell.id]))


def _small(figure: dict[str, Any], code: str) -> bytes:
    notes, buffer = PngInfo(), io.BytesIO()
    notes.add_text("alt", figure["metadata"]["image/png"]["alt"])
    notes.add_text("code", code)
    image = Image.open(io.BytesIO(base64.b64decode(figure["data"]["image/png"]))).convert("RGB")
    few_colours = image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few_colours.save(buffer, "png", optimize=True, pnginfo=notes)
    return buffer.getvalue()
