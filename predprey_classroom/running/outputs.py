"""Keeps only outputs that are safe to show, and makes a test cell score what its check gave."""

import re
from typing import Any

from nbformat import NotebookNode, v4

from autograder_tests.protocol import VERDICT_TYPE

from ..assignment import is_test
from ..points import ends_in_score, hidden_first, score_calls
from ..repair.reading import IMAGE_TYPES
from .execute import Incident, stopped_output
from .kernel_main import ALTERED_TYPE

ALTERED = "altered the checks"


def verdicts(cell: NotebookNode) -> list[dict[str, Any]]:
    """The visible check's verdict, then the hidden one's."""
    found = (output.get("data", {}).get(VERDICT_TYPE) for output in cell.get("outputs", ()))
    return [one for one in found if isinstance(one, dict) and type(one.get("points")) is float]


def safe_images(bundle: dict[str, Any]) -> dict[str, str]:
    """Templates put these into an attribute unescaped, so they must really be base64."""
    images = {kind: bundle.get(kind) for kind in IMAGE_TYPES}
    return {
        kind: data
        for kind, data in images.items()
        if isinstance(data, str) and re.fullmatch(r"[A-Za-z0-9+/=\s]+", data)
    }


def pictures_in(cell: NotebookNode) -> list[tuple[str, str]]:
    """The type and the base64 of each picture that the cell drew."""
    bundles = (safe_images(output.get("data", {})) for output in cell.get("outputs", ()))
    return [next(iter(images.items())) for images in bundles if images]


def tidy_outputs(notebook: NotebookNode, secret: str) -> list[Incident]:
    incidents = []
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            continue
        for output in cell.outputs:
            if altered := output.get("data", {}).get(ALTERED_TYPE):
                incidents.append(Incident(index, f"{ALTERED} ({str(altered.get('names'))[:200]})"))
        if is_test(cell) and ends_in_score(cell.source):
            _score_by_verdict(cell)
        cell.outputs = _redacted([_plain(output, is_test(cell)) for output in cell.outputs], secret)
    return incidents


def _score_by_verdict(cell: NotebookNode) -> None:
    """Left alone, nbgrader gives 0 for a stray warning, and full marks for a missing result."""
    found, most = verdicts(cell), cell.metadata.nbgrader.points
    cell.outputs = [one for one in cell.outputs if one.output_type in ("display_data", "error")]
    if any(output.output_type == "error" for output in cell.outputs):
        return
    has_passed = bool(found) and found[-1]["points"] == most and hidden_first(cell) != cell.source
    if (
        len(found) == len(score_calls(cell.source)) - has_passed
        and found
        and found[-1]["points"] >= 0
    ):
        points = {"text/plain": repr(float(min(found[-1]["points"], most)))}
        cell.outputs.append(v4.new_output("execute_result", points, execution_count=None))
    else:
        cell.outputs.append(stopped_output("The check gave no verdict."))


def _plain(output: NotebookNode, in_test: bool) -> NotebookNode:
    """No HTML or script of a student's may reach the marker's browser."""
    if "data" in output:
        data = output.data
        output.data = safe_images(data) | {"text/plain": str(data.get("text/plain", ""))}
        output.metadata = {}
        if in_test and VERDICT_TYPE in data:
            output.data[VERDICT_TYPE] = data[VERDICT_TYPE]
    return output


def _redacted(value: Any, secret: str) -> Any:
    if isinstance(value, str):
        return value.replace(secret, "[secret]").encode("utf-8", "replace").decode()
    if isinstance(value, list):
        return [_redacted(item, secret) for item in value]
    if isinstance(value, dict):
        return NotebookNode({key: _redacted(item, secret) for key, item in value.items()})
    return value
