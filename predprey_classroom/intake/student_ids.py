"""Chooses the folder in submitted/ for each owner in a download."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from ..people.directory import Directory
from ..people.person import Person
from ..people.spelling import names_clash
from .names import safe_id
from .receipts import Receipt


def student_ids(
    owners: Sequence[Person],
    receipts: Mapping[str, Receipt],
    roster: Directory,
    folders: Collection[str],
) -> dict[Person, str]:
    """An id that was given before stays, because manual marks hang on it."""
    ids: dict[Person, str] = {}
    for is_same in (Person.__eq__, _is_same):
        for owner in (one for one in owners if one not in ids):
            earlier = (
                student
                for student, receipt in receipts.items()
                if student not in ids.values() and any(is_same(owner, o) for o in receipt.owners)
            )
            if student := next(earlier, None):
                ids[owner] = student
    matches = {owner: roster.find(owner) for owner in owners}
    listed = {o: m.people[0].keys[0] for o, m in matches.items() if m.by in ("id", "name")}
    labels = {one.keys[0] for one in roster.people if roster.is_only_a_label(one)}
    claimants = Counter(listed.values())
    for owner in sorted(set(owners) - ids.keys(), key=lambda one: (one.keys, one.name)):
        wishes = [listed[owner]] if claimants[listed.get(owner, "")] == 1 else []
        # Two ids that differ only in case would share a folder on Windows and macOS.
        taken = {one.casefold() for one in ids.values()}
        taken |= {one.casefold() for one, old in receipts.items() if _is_another(owner, old)}
        taken |= {one.casefold() for one in labels.difference(wishes)}
        free = [one for one in map(safe_id, wishes) if one.casefold() not in taken]
        student = free[0] if free else safe_id(owner.keys[0])
        while student.casefold() in taken:
            student += "_"
        ids[owner] = next((one for one in folders if one.casefold() == student.casefold()), student)
    return ids


def _is_same(new: Person, old: Person) -> bool:
    if new.issuer and old.issuer and (new.issuer, new.anonymous) != (old.issuer, old.anonymous):
        return False
    return old.keys[0] in new.keys and not (new.unsure and names_clash(new.name, old.name))


def _is_another(new: Person, receipt: Receipt) -> bool:
    """A file sent by mail may replace an upload, but one LMS id never replaces another."""
    return any(
        (new.issuer or new.unsure) and (old.issuer or (old.unsure and old.name))
        for old in receipt.owners
    )
