"""Markers on the server and in packs, with pauses, regrades, merges and a server that is killed.

The test keeps its own account of what each marker saw and meant, and of what they were told.
"""

import random
import re
from dataclasses import dataclass, field

import pytest

from markers import action, change, marks_file, pack_of, question, saying, with_rubric
from predprey_classroom.course import Course
from predprey_classroom.marking.changes import Action
from predprey_classroom.marking.unit import UnitMarking

pytestmark = pytest.mark.slow

STUDENTS = "abc"
POINTS = {(): 0, ("two",): 1, ("joined",): 3, ("joined", "two"): 4}


class Killed(BaseException):
    pass


@dataclass
class Marker:
    name: str
    has_pack: bool
    entries: list = field(default_factory=list)
    outbox: list = field(default_factory=list)

    def mark(self, rng):
        """As the page does: the change shows at once, under the action's own id."""
        entry, ticked = rng.choice(self.entries), rng.choice(list(POINTS))
        made = action(change(entry, list(ticked)), self.name)
        entry["mark"] = {"ticked": list(ticked), "score": POINTS[ticked]}
        for member in entry["members"]:
            member["seen"]["mark"] = made["id"]
        self.outbox.append(made)


class Term:
    def __init__(self, desk, seed):
        self.desk, self.rng = desk, random.Random(seed)
        with_rubric(desk)
        desk.grade({f"{who}.ipynb": saying(f"Said by {who}.") for who in STUDENTS})
        self.server = UnitMarking(Course(desk.root), "mini")
        kinds = [False, True, self.rng.random() < 0.5][: self.rng.choice((2, 3))]
        self.markers = [Marker(f"M{number}", kind) for number, kind in enumerate(kinds)]
        self.standing = {}  # by grade: the action that set it, and the score that it meant
        self.settled, self.lost, self.overwritten = set(), 0, 0
        for marker in self.markers:
            self.look(marker)

    def now(self):
        found = question(self.server.state())["entries"]
        return {
            one["id"]: (entry["mark"], one["work"]) for entry in found for one in entry["members"]
        }

    def look(self, marker):
        if not marker.has_pack and not marker.outbox:
            marker.entries = question(self.server.state())["entries"]
        elif marker.has_pack and any(
            not mark or mark["outdated"] for mark, _ in self.now().values()
        ):
            self.desk.run("mark", "mini", "--split", marker.name)
            marker.entries = question(pack_of(self.desk, marker.name))["entries"]

    def expect(self, made):
        """Whether the action is lost. It counts only if its maker saw what it would replace."""
        (one,) = made["changes"]
        if made["id"] in self.settled:
            return False
        self.settled.add(made["id"])
        meant, old = POINTS[tuple(one["meant"]["ticked"])], self.standing.get(one["id"])
        if one["work"] == self.now()[one["id"]][1]:
            if old is None or old[0] == one["seen"]:
                self.overwritten += old is not None
                self.standing[one["id"]] = made["id"], meant
                return False
            if old[1] == meant:
                return False
        self.lost += 1
        return True

    def send(self, marker):
        while marker.outbox:
            made = marker.outbox[0]
            is_lost, fate = self.expect(made), self.rng.random()
            if fate < 0.15:
                self.kill_before_the_commit(made)
            elif fate < 0.3:  # saved, but the reply never came
                self.server.save([Action.read(made)])
                self.server = UnitMarking(Course(self.desk.root), "mini")
            (outcome,) = self.server.save([Action.read(made)])
            assert bool(outcome.why) == is_lost
            marker.outbox.pop(0)

    def kill_before_the_commit(self, made):
        def die(*_):
            raise Killed

        self.server._remove_feedback = die
        with pytest.raises(Killed):
            self.server.save([Action.read(made)])
        self.server = UnitMarking(Course(self.desk.root), "mini")

    def merge(self, marker):
        lost = [made for made in marker.outbox if self.expect(made)]
        file = marks_file(self.desk, self.server, marker.outbox)
        printed = self.desk.run("mark", "mini", "--merge", file)
        assert re.findall(r"(\d+) in conflict", printed) == [str(len(lost))] * bool(lost)
        last_words = {made["changes"][0]["id"]: made for made in marker.outbox}.values()
        if waiting := [made["id"] for made in last_words if made in lost]:
            assert f"{marker.name} meant" in self.server.review()["html"]
            self.tell(marker, waiting)

    def tell(self, marker, lost):
        """The marker's next pack says so, if there is anything left to put in one."""
        if any(not mark or mark["outdated"] for mark, _ in self.now().values()):
            self.look(marker)
            assert set(lost) <= {one["id"] for one in pack_of(self.desk, marker.name)["refused"]}

    def regrade(self):
        who = self.rng.choice(STUDENTS)
        self.desk.grade({f"{who}.ipynb": saying(f"{self.rng.choice(['Said', 'Put'])} by {who}.")})

    def step(self):
        marker, roll = self.rng.choice(self.markers), self.rng.random()
        if roll < 0.5:
            marker.mark(self.rng)
        elif roll < 0.77:
            (self.merge if marker.has_pack else self.send)(marker)
        elif roll < 0.94:
            self.look(marker)
        else:
            self.regrade()
        scores = {key: mark["score"] for key, (mark, _) in self.now().items() if mark}
        assert scores == {key: score for key, (_, score) in self.standing.items()}


@pytest.mark.parametrize("seed", range(4))
def test_every_mark_was_meant_and_every_lost_change_was_told(seed, desk):
    term = Term(desk, seed)
    for _ in range(45):
        term.step()
    for marker in term.markers:
        (term.merge if marker.has_pack else term.send)(marker)
    assert term.lost and term.overwritten  # or the seed shows nothing
    meant = sorted(13 + term.standing.get(key, ("", 0))[1] for key in term.now())
    assert sorted(map(float, desk.totals().values())) == meant
