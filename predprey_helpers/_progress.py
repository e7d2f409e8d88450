"""A progress bar that appears only once the work has turned out to be long.

It is plain text, since a widget would be dead in a saved notebook. ``TQDM_DISABLE=1`` hides it.
"""

import math
import sys
import time
from collections.abc import Collection, Iterator
from typing import Any, Self, TypeVar

PATIENCE = 2.0  # seconds

_Item = TypeVar("_Item")
_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar:25}| {remaining} to go"
_WITHOUT_TOTAL = "{desc}: {n:g} so far"


class Progress:
    """Use it in a ``with`` block, and call it with the amount of work that is done so far."""

    def __init__(self, label: str, total: float = math.inf) -> None:
        self._label, self._total = label, total if total < math.inf else None
        self._due = time.monotonic() + PATIENCE
        self._bar: Any = None

    def __call__(self, done: float) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif time.monotonic() >= self._due:
            self._bar = self._open(done)

    def _open(self, done: float) -> Any:
        from tqdm import tqdm

        # A notebook paints stderr red, and nbgrader fails a cell for it. A log file needs no bar.
        where: dict[str, Any] = {"file": sys.stdout}
        if "ipykernel" not in sys.modules:
            where = {} if sys.stderr and sys.stderr.isatty() else {"disable": True}
        layout = _WITH_TOTAL if self._total else _WITHOUT_TOTAL
        return tqdm(
            desc=self._label,
            total=self._total,
            initial=done,
            leave=False,
            bar_format=layout,
            **where,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()


def tracked(items: Collection[_Item], label: str) -> Iterator[_Item]:
    with Progress(label, len(items)) as progress:
        for done, item in enumerate(items):
            progress(done)
            yield item
