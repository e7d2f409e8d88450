"""Shares the answers out, by letting each open page hold the few that it is about to mark."""

import time
from collections.abc import Iterable

# A hold outlasts a page's wait between refreshes, so the others learn of the mark before it ends.
_SECONDS = 12


class Holds:
    def __init__(self) -> None:
        self._holds: dict[str, tuple[str, str, float]] = {}

    def ask(self, page: str, marker: str, wanted: Iterable[str]) -> dict[str, str]:
        """Hold those of the answers that are free. Returns who holds each of the others."""
        now = time.monotonic()
        self._holds = {key: hold for key, hold in self._holds.items() if hold[2] > now}
        for key in wanted:
            if self._holds.get(key, (page,))[0] == page:
                self._holds[key] = page, marker, now + _SECONDS
        return {key: name for key, (holder, name, _) in self._holds.items() if holder != page}
