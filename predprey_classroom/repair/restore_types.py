"""Turns code that was made Markdown back into code, and the other way round."""

from .draft import Draft


def restore_types(draft: Draft) -> None:
    changed = []
    for cell in draft.cells:
        original = draft.original(cell)
        if original is None or not cell.grade_id or cell.kind == original.cell_type:
            continue
        if any(twin.kind == original.cell_type for twin in draft.named(cell.grade_id)):
            draft.assign(cell, None)  # a copy that was put out of action on purpose
            draft.repairs.append(f"A copy of {original.metadata.nbgrader.grade_id} was set aside.")
        else:
            cell.kind = original.cell_type
            changed.append(cell.grade_id)
    draft.record("Cell types put back", changed)
