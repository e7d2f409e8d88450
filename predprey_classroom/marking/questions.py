"""What the page shows of a unit: each question, and its answers with the identical ones joined."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..assignment import Assignment, grade_id, is_test, without_markers
from ..conclusions import without_conclusion
from ..grading.change_log import Kind, Logged
from ..reports.markdown import markdown
from ..reports.pages import render
from ..rubrics.rubric import Rubric
from .answers import Answer, Answers, read_answer
from .changes import author, version
from .marks import Row
from .similarity import in_order
from .targets import item_value
from .wordings import Wordings


class Questions:
    def __init__(
        self, assignment: Assignment, targets: Mapping[str, list[tuple[str, str]]], answers: Answers
    ) -> None:
        self._assignment, self._answers = assignment, answers
        self._wordings = Wordings(assignment)
        self._orders: dict[str, list[str]] = {}
        self.models: dict[str, Answer] = {}
        for cell in assignment.source.cells:
            if (name := grade_id(cell)) and name in assignment.points and not is_test(cell):
                model = read_answer(cell, answers.pictures)
                pictures = answers.pictures.add(targets.get(name, ()))
                source = without_markers(without_conclusion(cell.source))
                self.models[name] = replace(model, source=source, pictures=pictures, printed="")
        self._fixed = {name: self._describe(name) for name in self.models}

    def describe(
        self, rows: Sequence[Row], last: Mapping[tuple[Kind, str], Logged], names: Mapping[str, str]
    ) -> list[dict[str, Any]]:
        """`last` has each target's last change. `names` is empty unless they are asked for."""
        by_cell = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.id):
            by_cell[row.cell].append(row)
        return [
            fixed
            | {
                "items": [_item(name, item, last) for item in fixed["items"]],
                "entries": self._entries(name, by_cell[name], last, names),
            }
            for name, fixed in self._fixed.items()
        ]

    def _describe(self, name: str) -> dict[str, Any]:
        assignment, model = self._assignment, self.models[name]
        rubric = assignment.rubrics.get(name, Rubric())
        return {
            "name": name,
            "title": assignment.titles[name],
            "points": assignment.points[name],
            "isPlot": model.is_code,
            "prompt": markdown(assignment.prompts[name]),
            "model": render("answer.html", answer=model, whose="The target plot"),
            "note": markdown(rubric.note),
            "items": [
                {"name": item.name, "value": item_value(item), "html": markdown(item.text)}
                for item in rubric.items
            ],
        }

    def _entries(
        self,
        name: str,
        rows: Sequence[Row],
        last: Mapping[tuple[Kind, str], Logged],
        names: Mapping[str, str],
    ) -> list[dict[str, Any]]:
        """Identical answers that already have different marks stay apart, so that none is lost."""
        entries: dict[tuple[str, str], dict[str, Any]] = {}
        for row in rows:
            work = self._answers.of(row.student)
            if (answer := work.answers.get(name)) is None:
                continue
            digest = work.record.answer(name)
            state: dict[Kind, Any] = {
                "mark": row.mark(digest, self._assignment),
                "comment": row.comment,
            }
            seen = "" if answer.is_untouched else work.prompts.get(name, "")
            prompt = self._wordings.if_different(name, seen)
            shown = {"key": answer.key, "picture": "".join(answer.pictures[:1]), "prompt": prompt}
            entry = entries.setdefault(
                (answer.key, f"{state} {prompt}"),
                {
                    "mark": state["mark"],
                    "comment": row.comment,
                    **shown,
                    "untouched": answer.is_untouched,
                    "members": [],
                },
            )
            entry["members"].append(
                {
                    "id": row.id,
                    "notebook": row.notebook,
                    "work": digest,
                    "name": names.get(row.student, ""),
                    "seen": {
                        kind: version(state[kind], last.get((kind, row.id))) for kind in state
                    },
                    "by": author(state["mark"], last.get(("mark", row.id))),
                }
            )
        place = {key: index for index, key in enumerate(self._order(name, {k for k, _ in entries}))}
        return sorted(entries.values(), key=lambda one: (one["untouched"], place[one["key"]]))

    def _order(self, name: str, keys: set[str]) -> list[str]:
        if not keys <= set(self._orders.setdefault(name, [])):
            answers = [self._answers.by_key[key] for key in keys]
            ordered = in_order(answers, self.models[name], self._answers.pictures)
            self._orders[name] = [answer.key for answer in ordered]
        return self._orders[name]


def _item(
    cell: str, item: dict[str, Any], last: Mapping[tuple[Kind, str], Logged]
) -> dict[str, Any]:
    return item | {"seen": version(item["value"], last.get(("item", f"{cell}/{item['name']}")))}
