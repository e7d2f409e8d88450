"""Reads one result of `run_ecosystem`, in any of the forms that are right."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey_helpers import VolterraParameters

from .. import diagnoses as dx
from ..core.mistakes import NOT_FINITE, WRONG_ORDER, Diagnosis, Mistake
from ..core.wording import brief
from .mechanisms import JUMPS, right_rates

COUPLED = Diagnosis(
    "events_coupled",
    "One event changes both species.",
    "In this model a bunny being eaten and a fox being born are separate events, each with its "
    "own rate. Only one event happens at a time.",
)
NO_EVENT = Diagnosis(
    "row_without_event",
    "A row is recorded although no animal was born or died.",
    "See that every possible choice of event leads to a change, and that the clock jumps from one "
    "event straight to the next.",
)
NOT_WHOLE = Diagnosis(
    "fractional_animals",
    "The populations are not whole numbers.",
    "An event adds or removes exactly one animal. The rates decide when, not how many.",
)
CLOCK_NOT_ADVANCED = Diagnosis(
    "time_not_accumulated",
    "The waits are not added up.",
    "A wait is the time since the last event, but the clock counts from the start.",
)
EXTINCTION_DROPPED = Diagnosis(
    "extinction_dropped",
    "The result ends with the last animal of a species still alive.",
    "The event that removes it belongs in the result. See whether your loop leaves before it "
    "records that event, or stops at 1 where it should stop at 0.",
)


class Case(NamedTuple):
    p: VolterraParameters
    T: float
    B0: int
    F0: int


@dataclass(frozen=True, eq=False)
class Path:
    """The start, then a row for each event, as they were returned."""

    case: Case
    call: str
    ts: NDArray
    states: NDArray

    @classmethod
    def read(cls, case: Case, call: str, ts: NDArray, Bs: NDArray, Fs: NDArray) -> "Path":
        start, states = np.array(case[2:], float), np.column_stack([Bs, Fs])
        _require_columns_in_order(case, call, ts, states)
        opening = (ts[:2] == 0) & (states[:2] == start).all(axis=1)
        skipped = int(np.cumprod(opening).sum())
        ts, states = np.append(0, ts[skipped:]), np.vstack([start, states[skipped:]])
        for _ in range(2):  # a closing row may repeat the last state, to mark the end of the run
            over = ts[-1] >= case.T or states[-1].min() <= 0 or (len(ts) > 1 and ts[-1] == ts[-2])
            if len(ts) > 1 and over and (states[-1] == states[-2]).all() and ts[-1] > 0:
                ts, states = ts[:-1], states[:-1]
        return cls(case, call, ts, states)

    @cached_property
    def kept(self) -> int:
        """How many rows lie before T, up to the first extinction."""
        ends = (self.ts >= self.case.T) | np.append(False, self.states[:-1].min(axis=1) <= 0)
        return int(np.argmax(ends)) if ends.any() else len(ends)

    @property
    def extinct(self) -> bool:
        return bool(self.states[self.kept - 1].min() <= 0)

    @cached_property
    def events(self) -> NDArray:
        """The event that led to each row after the first, or -1 if none does."""
        matches = (np.diff(self.states, axis=0)[:, None] == JUMPS).all(axis=2)
        return np.where(matches.any(axis=1), matches.argmax(axis=1), -1)

    def require_legal_jumps(self) -> None:
        ts, states = self.ts[: self.kept + 1], self.states[: self.kept + 1]
        if self.extinct:
            ts, states = ts[: self.kept], states[: self.kept]
        if not (np.isfinite(ts[: self.kept]).all() and np.isfinite(states).all()):
            raise Mistake(f"{self.call} gave the times {brief(ts)}.", NOT_FINITE, costs="rest")
        gaps, events = np.diff(ts), self.events[: len(ts) - 1]
        # Rounding can make two later times equal, but no wait from time 0 is ever 0.
        wrong = (events < 0) | (gaps < 0) | (ts[1:] == 0)
        if len(ts) > 3 and (gaps == 1).all():
            raise Mistake(
                f"{self.call} gave the times {brief(ts)}.", dx.INDEX_AS_TIME, costs="rest"
            )
        if wrong.any():
            row = int(np.argmax(wrong)) + 1
            raise Mistake(self._rows_text(row), self._diagnose_jump(row), costs="rest")

    def _diagnose_jump(self, row: int) -> Diagnosis | None:
        ts, states, events = self.ts, self.states, self.events
        change = states[row] - states[row - 1]
        if (states % 1).any():
            return NOT_WHOLE
        if not (ts[row:].any() or states[row:].any()):
            return dx.UNFILLED_END
        if ts.any() and not (ts % 1).any():
            return dx.INTEGER_TRUNCATION
        if row == 1 and ts[1] == 0 and events[0] >= 0:
            return dx.VALUES_AHEAD_OF_TIMES if ts.any() or len(ts) == 2 else CLOCK_NOT_ADVANCED
        if row == 1 and not change.any() and (events[1:] >= 0).all():
            return dx.VALUES_BEHIND_TIMES
        if ts[row] < ts[row - 1] and events[row - 1] >= 0:
            return dx.WRONG_SIGN if (np.diff(ts) < 0).all() else CLOCK_NOT_ADVANCED
        if not change.any():
            return NO_EVENT
        return COUPLED if tuple(change) == (-1, 1) else None

    def require_proper_end(self, longest_silence: float) -> None:
        last, T = self.kept - 1, self.case.T
        extra = len(self.ts) - self.kept
        if self.extinct and extra:
            unfilled = not (self.ts[self.kept :].any() or self.states[self.kept :].any())
            diagnosis = dx.UNFILLED_END if unfilled else dx.RUNS_PAST_EXTINCTION
            raise Mistake(self._rows_text(self.kept), diagnosis)
        if extra > 1:
            unfilled = not (self.ts[self.kept + 1 :].any() or self.states[self.kept + 1 :].any())
            seen = f"{self.call} has {extra:,} rows at the end that do not come before `T`."
            raise Mistake(seen, dx.UNFILLED_END if unfilled else dx.RUNS_PAST_END)
        if self.silence > longest_silence:
            B, F = self.states[last]
            seen = (
                f"{self.call} ended after {last:,} events, at t = {self.ts[last]:.4g} of {T:g}, "
                f"with B = {B:g} and F = {F:g}."
            )
            capped = last >= 90 and min(last % 50, -last % 50) <= 2
            known = EXTINCTION_DROPPED if min(B, F) == 1 else dx.SILENT_CAP if capped else None
            raise Mistake(seen, known or dx.STOPS_EARLY)

    @cached_property
    def ages(self) -> NDArray:
        """The wait after each kept row, in mean waits. The last one runs to T."""
        states = self.states[: self.kept]
        totals = right_rates(np.array([self.case.p]), states, states).sum(axis=1)
        return totals * np.diff(self.ts[: self.kept], append=self.case.T)

    @property
    def silence(self) -> float:
        """For how many mean waits the rows give out before T, with both species alive."""
        return 0 if self.extinct or len(self.ts) > self.kept else self.ages[-1]

    def _rows_text(self, row: int) -> str:
        before, after = (brief((self.ts[i], *self.states[i])) for i in (row - 1, row))
        return f"In {self.call}, `t, B, F` went from {before} to {after}."


def _require_columns_in_order(case: Case, call: str, ts: NDArray, states: NDArray) -> None:
    if len(ts) < 3:
        return

    def follows(column: NDArray, start: int) -> bool:
        return bool(np.isin(np.diff(column, prepend=start), (-1, 0, 1)).all())

    table = np.column_stack([ts, states]).T
    if follows(table[1], case.B0) and follows(table[2], case.F0):
        return
    for time in range(3):
        first, second = np.delete(table, time, axis=0)
        for B, F in ((first, second), (second, first)):
            if follows(B, case.B0) and follows(F, case.F0) and (np.diff(table[time]) > 0).all():
                seen = f"{call} began with the rows {brief(table.T[:3].tolist())}."
                raise Mistake(f"{seen} The order should be `ts, Bs, Fs`.", WRONG_ORDER)
