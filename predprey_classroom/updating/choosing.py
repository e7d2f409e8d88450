"""What becomes of one cell. Its text, its rubric and each of its settings are merged apart."""

import copy
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader import utils

from ..assignment import grade_id
from ..rubrics.rubric import Rubric, put_rubric, take_rubric
from .merge import Choice, Versions

_BOTH = "you and the new release have both changed it"


@dataclass(frozen=True)
class Chooser:
    ticked: frozenset[str] = frozenset()
    """The cells whose rubric has been used to give marks."""

    def __call__(self, one: Versions) -> Choice:
        base, theirs, ours = one.base, one.theirs, one.ours
        if not ours:
            return self._removed_by_us(base, theirs) if base and theirs else (theirs, "")
        if base and not theirs:
            is_same = _content(base) == _content(ours)
            return None, "" if is_same else "you deleted it, and the new release has changed it"
        if not theirs:
            if one.is_unwanted:
                return None, "it is new, but belongs to a part that you deleted"
            return _for_no_points(ours)
        if not base:
            is_same = _content(theirs) == _content(ours)
            return theirs, "" if is_same else "the new release has a cell with the same grade id"
        cell, reason = self._merged(base, theirs, ours)
        if "id" in ours:
            cell.id = ours.id  # so that the next update knows it
        return cell, reason

    def _removed_by_us(self, base: NotebookNode, theirs: NotebookNode) -> Choice:
        if _is_marked(theirs):
            return theirs, "the new release has dropped it, but marks may rest on it"
        if _content(base) != _content(theirs) or _tags(base) != _tags(theirs):
            return theirs, "you changed it, and the new release has dropped or replaced it"
        return None, ""

    def _merged(
        self, base: NotebookNode, theirs: NotebookNode, ours: NotebookNode
    ) -> tuple[NotebookNode, str]:
        if _worth(ours) not in (_worth(base), _worth(theirs)):
            return copy.deepcopy(theirs), "the new release changes what it is worth"
        old, mine, new = map(_content, (base, theirs, ours))
        if len({old, mine, new}) == 3:
            return copy.deepcopy(theirs), _BOTH
        text = ours if mine == old != new else theirs
        rubric, reason = self._rubric(base, theirs, ours)
        if mine == new and rubric == _rubric_in(ours) != _rubric_in(theirs):
            cell = from_dict(copy.deepcopy(theirs) | {"source": ours.source})
        else:
            cell = copy.deepcopy(text)
        cell.metadata = from_dict(merged_settings(base.metadata, theirs.metadata, ours.metadata))
        if rubric != _rubric_in(cell):
            put_rubric(cell, rubric) if rubric else take_rubric(cell)
        return cell, reason

    def _rubric(
        self, base: NotebookNode, theirs: NotebookNode, ours: NotebookNode
    ) -> tuple[Rubric | None, str]:
        name = grade_id(theirs) or ""
        old, mine, new = map(_rubric_in, (base, theirs, ours))
        if new in (old, mine):
            return mine, ""
        if mine != old or _worth(theirs) != _worth(ours):
            return mine, "you changed its rubric or points, and the new release has another rubric"
        if name in self.ticked and _shares(mine) != _shares(new):
            return mine, "its rubric has given marks, which the new rubric would move"
        return new, ""


def _content(cell: NotebookNode) -> tuple[str, str, str]:
    """Without the rubric, and without what running or saving a notebook changes."""
    bare = NotebookNode(cell_type=cell.cell_type, source=cell.source)
    if grade_id(cell):
        take_rubric(bare)
    return cell.cell_type, bare.source.strip(), str(sorted((cell.get("attachments") or {}).items()))


def _rubric_in(cell: NotebookNode) -> Rubric | None:
    return take_rubric(copy.copy(cell)) if grade_id(cell) else None


def _shares(rubric: Rubric | None) -> dict[str, float]:
    return {item.name: item.points for item in rubric.items} if rubric else {}


def _tags(cell: NotebookNode) -> tuple[set[str], str | None]:
    return set(cell.metadata.get("tags", ())), grade_id(cell)


def _is_marked(cell: NotebookNode) -> bool:
    return utils.is_grade(cell) or utils.is_solution(cell) or utils.is_task(cell)


def _worth(cell: NotebookNode) -> tuple[bool, bool, bool, float]:
    points = cell.metadata.get("nbgrader", {}).get("points") or 0
    return utils.is_grade(cell), utils.is_solution(cell), utils.is_task(cell), points


def _for_no_points(ours: NotebookNode) -> Choice:
    """Students may hold a handout that lacks the cell, so it must not add to the unit's total."""
    if not _worth(ours)[-1]:
        return ours, ""
    cell = copy.deepcopy(ours)
    cell.metadata.nbgrader.points = 0
    return cell, f"it is new, and was given 0 points in place of {_worth(ours)[-1]:g}"


def merged_settings(base: Any, theirs: Any, ours: Any) -> Any:
    """Key by key. Where both have changed a value, the instructor's stays."""
    if all(isinstance(one, dict) for one in (base or {}, theirs, ours)):
        merged = {
            key: merged_settings((base or {}).get(key), theirs.get(key), ours.get(key))
            for key in {**theirs, **ours}
        }
        return {key: value for key, value in merged.items() if value is not None}
    if isinstance(theirs or ours, list):  # tags: an editor adds an empty list to every cell
        old, mine, new = base or [], theirs or [], ours or []
        kept = [tag for tag in mine if tag in new or tag not in old]
        return kept + [tag for tag in new if tag not in old and tag not in mine]
    return ours if theirs == base else theirs
