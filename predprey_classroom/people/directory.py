"""Finds the people on a list whom a file's name stands for, and says how sure that is."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .person import Person
from .spelling import holds_name, names_clash, plain, spellings


@dataclass(frozen=True)
class Match:
    people: tuple[Person, ...] = ()
    by: Literal["id", "group", "name", ""] = ""
    doubt: str = ""
    """Why nobody was chosen, though somebody came close."""


class Directory:
    """A roster, or the rows of an LMS's sheet."""

    def __init__(self, people: Iterable[Person], unit: str = "") -> None:
        self._unit = unit
        self.people = list({person.keys[0]: person for person in people}.values())
        self._issuer = max((person.issuer for person in self.people), default="")
        self._by_id: dict[str, list[Person]] = defaultdict(list)
        self._by_name: dict[str, list[Person]] = defaultdict(list)
        self._by_group: dict[str, list[Person]] = defaultdict(list)
        for person in self.people:
            for key in {_folded(key) for key in person.keys}:
                self._by_id[key].append(person)
            for spelling in spellings(person.name):
                self._by_name[spelling].append(person)
            if plain(person.group):
                self._by_group[plain(person.group)].append(person)

    def with_id(self, *keys: str) -> list[Person]:
        """Those whom the first known key fits best: exactly, and as their main id."""
        for key in keys:
            if found := self._by_id.get(_folded(key)):
                return (
                    [one for one in found if one.keys[0] == key]
                    or [one for one in found if _folded(one.keys[0]) == _folded(key)]
                    or found
                )
        return []

    def named(self, name: str) -> list[Person]:
        found = (one for spelling in spellings(name) for one in self._by_name.get(spelling, ()))
        return sorted(set(found), key=lambda one: one.keys[0])

    def in_group(self, name: str) -> list[Person]:
        return self._by_group.get(plain(name), [])

    def is_only_a_label(self, person: Person) -> bool:
        """Whether the LMS may have given the person's first id to someone else in this unit."""
        return person.keys_in(self._unit) != person.keys

    def shares_issuer(self, wanted: Person) -> bool:
        """Then the two lists use one kind of id, and an id that is absent settles the matter."""
        return bool(wanted.issuer) and wanted.issuer == self._issuer

    def find(self, wanted: Person) -> Match:
        if wanted.anonymous:
            return self._find_anonymous(wanted.keys[0])
        name, same_issuer = wanted.name or wanted.keys[0], self.shares_issuer(wanted)
        by_id, by_name = self._holders(wanted), self.named(name)
        agreed = [one for one in by_id if not wanted.name or one in by_name]
        if not agreed and not name.isdigit() and (members := self.in_group(name)):
            if same_issuer and not wanted.unsure and not set(by_id) & set(members):
                return Match(doubt=f"its id belongs to no member of the group {name}")
            return Match(tuple(members), "group")
        if len(agreed or by_id) > 1:
            return Match(doubt=f"its id fits {_listed(by_id)}")
        if agreed or (by_id and same_issuer and not wanted.unsure):
            return Match(tuple(agreed or by_id), "id")
        if by_id and not by_name and self._names_allow(wanted, by_id[0]):
            return Match(tuple(by_id), "id")
        by_name = by_name or self._within_name(wanted)
        if by_id and (same_issuer or not by_name):
            return Match(doubt=f"its id belongs to {by_id[0].label}, but its name does not")
        if same_issuer and by_name:
            return Match(doubt=f"its name fits {_listed(by_name)}, but its id does not")
        if len(by_name) > 1:
            return Match(doubt=f"its name fits {_listed(by_name)}")
        return Match(tuple(by_name), "name") if by_name else Match()

    def _holders(self, wanted: Person) -> list[Person]:
        if self.shares_issuer(wanted):
            key = _folded(wanted.keys[0])
            return [one for one in self.with_id(wanted.keys[0]) if _folded(one.keys[0]) == key]
        keys = wanted.keys_in(self._unit)
        if not self._issuer:
            found = self.with_id(*keys)
            if not wanted.issuer:
                return found
            folded = set(map(_folded, keys))
            return [one for one in found if folded & set(map(_folded, one.keys_in(self._unit)))]
        # An LMS's own number for one student may be the university's number for another.
        holders = (self._by_id.get(_folded(key), []) for key in keys)
        return min(filter(None, holders), key=len, default=[])

    def _names_allow(self, wanted: Person, holder: Person) -> bool:
        if wanted.unsure and holder.name:  # a shared surname is no evidence
            return holds_name(wanted.name, holder.name) or holds_name(holder.name, wanted.name)
        if wanted.unsure:  # among groups, a number with a name beside it may be a group's
            return not (self.shares_issuer(wanted) and self._by_group)
        # An LMS's id may come with a group's name, and a roster may use that LMS's ids.
        return bool(wanted.issuer and not self._issuer) or not names_clash(wanted.name, holder.name)

    def _within_name(self, wanted: Person) -> list[Person]:
        """As in Ann Marie Lee, or in a file called ann_lee_v2 or alee_week2."""
        text = wanted.name or wanted.keys[0]
        found = [one for one in self.people if one.name and holds_name(text, one.name)]
        if not (wanted.name or wanted.issuer):
            # A short number there is more likely a week or a year than an id.
            words = re.split(r"[_\s]+", text)
            ids = (word for word in words if len(word) > (4 if word.isdigit() else 2))
            found += [one for word in ids for one in self.with_id(word)]
        return list(dict.fromkeys(found))

    def _find_anonymous(self, key: str) -> Match:
        """Such ids differ by letter case, and one made of digits may equal a real user's."""
        found = [
            one
            for one in self.with_id(key)
            if key in one.keys and not (key.isdigit() and one.issuer and one.keys[0] == key)
        ]
        if len(found) == 1:
            return Match(tuple(found), "id")
        return Match(doubt="it is anonymous")


def _folded(key: str) -> str:
    """A spreadsheet drops the zeros in front of a number."""
    return key.lstrip("0") if key.isdigit() else key.strip().casefold()


def _listed(people: list[Person]) -> str:
    return " and ".join(one.label for one in people[:4])
