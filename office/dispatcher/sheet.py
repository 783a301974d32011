"""The train sheet: where each train is taken to be, and the track that it has been promised."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import takewhile
from typing import Final

from office.dispatcher.territory import Move, Place, seconds
from protocols.messages import NEVER
from protocols.track.trains import Schedule


class Stage(IntEnum):
    PLANNED = 0  # it may still be changed
    ORDERED = 1
    CLEARED = 2
    TAKEN = 3
    DONE = 4


_LIVE: Final = frozenset({Stage.ORDERED, Stage.CLEARED, Stage.TAKEN})


@dataclass(eq=False)
class Passage:
    """One train's move through one plant."""

    move: Move
    stage: Stage = Stage.PLANNED
    by_hand: bool = False
    ordered_us: int = 0
    cleared_us: int = NEVER  # for the first time
    approached_us: int = 0  # when the lamp before its signal last lit, with that clear
    taken_us: int = 0


@dataclass(eq=False)
class Working:
    """A train on the sheet. It holds its place, and the target of each of its passages."""

    schedule: Schedule
    place: Place
    goal: Place
    open_end: bool  # it runs off the plan at its goal
    stops: dict[Place, float]  # seconds
    joins: int = 0  # of an oval, that it has yet to pass after its place
    joins_passed: int = 0
    since_us: int = 0  # when it came into its place
    passages: list[Passage] = field(default_factory=list)
    planned_us: int = -NEVER  # when its way on was last thought about
    _seconds: dict[Move | Place, float] = field(default_factory=dict)

    @property
    def end(self) -> Place:
        return self.passages[-1].move.target if self.passages else self.place

    @property
    def stays_for_good(self) -> bool:
        return not self.open_end and self.schedule.stay_us is None

    def reached(self, stage: Stage) -> list[Passage]:
        return [passage for passage in self.passages if passage.stage >= stage]

    @property
    def is_at_goal(self) -> bool:
        return self.ends_in(self.place, self.joins)

    def ends_in(self, place: Place, joins: int) -> bool:
        """On an oval, a train goes through its goal until it has no joins left to pass."""
        return place is self.goal and joins <= 0

    def joins_after(self, passages: int) -> int:
        """Those that are left after so many of its passages."""
        return self.joins - sum(passage.move.joins for passage in self.passages[:passages])

    def will_leave(self, place: Place, times: int) -> bool:
        if place is self.goal and self.open_end:
            return True
        return sum(passage.move.origin is place for passage in self.reached(Stage.ORDERED)) >= times

    def seconds_in(self, place: Place) -> float:
        if place not in self._seconds:
            running_s = seconds(place.feet, place.mph, self.schedule.mph)
            self._seconds[place] = running_s + self.stops.get(place, 0)
        return self._seconds[place]

    def seconds_through(self, move: Move) -> float:
        """From its signal to the far end of its target."""
        if move not in self._seconds:
            route = move.route
            # The tail must be over a turnout before the train can make speed.
            feet = route.feet + self.schedule.feet * route.diverging
            over_s = seconds(feet, route.mph, self.schedule.mph)
            self._seconds[move] = over_s + self.seconds_in(move.target)
        return self._seconds[move]

    def position(self, now_us: int) -> tuple[Place, float]:
        """Where its head is, and the seconds that it still needs to the far end of that."""
        place, since_us = self.place, self.since_us
        for passage in self.passages:
            if passage.stage >= Stage.TAKEN:
                place, since_us = passage.move.target, passage.taken_us
        return place, max(self.seconds_in(place) - (now_us - since_us) / 1e6, 0)

    def seconds_ordered(self) -> float:
        """From its next signal to the far end of the last place that it has been ordered into."""
        total_s = 0.0
        for passage in self.passages:
            if Stage.PLANNED < passage.stage < Stage.TAKEN:
                total_s += self.seconds_through(passage.move)
        return total_s


class Sheet:
    def __init__(self) -> None:
        self.workings: list[Working] = []
        self.holders: defaultdict[Place, list[Working]] = defaultdict(list)  # first come first

    def enter(self, working: Working) -> None:
        self.workings.append(working)
        self.holders[working.place].append(working)

    def remove(self, working: Working) -> None:
        self.withdraw(working, keep=0)
        self.holders[working.place].remove(working)
        self.workings.remove(working)

    def add_passage(self, working: Working, move: Move) -> Passage:
        working.passages.append(Passage(move))
        self.holders[move.target].append(working)
        return working.passages[-1]

    def withdraw(self, working: Working, keep: int) -> None:
        """Take back all but the first `keep` of a train's passages."""
        for passage in working.passages[keep:]:
            # On an oval it may hold a place twice, and it is the later turn that it gives up.
            holders = self.holders[passage.move.target]
            del holders[-1 - holders[::-1].index(working)]
        del working.passages[keep:]

    def advance(self, working: Working) -> None:
        """Give up the places that a train has left."""
        while working.passages and working.passages[0].stage == Stage.DONE:
            done = working.passages.pop(0)
            self.holders[working.place].remove(working)
            working.place, working.since_us = done.move.target, done.taken_us
            working.joins -= done.move.joins
            working.joins_passed += done.move.joins

    def live(self) -> list[Passage]:
        """The passages that have been ordered and are not done."""
        return [it for working in self.workings for it in working.passages if it.stage in _LIVE]

    def exits_before(self, working: Working, place: Place) -> list[Move]:
        """The moves out of a place that the trains before this one are yet to be seen to take."""
        before = takewhile(lambda holder: holder is not working, self.holders[place])
        passages = (it for other in before for it in other.passages if it.stage < Stage.TAKEN)
        return [passage.move for passage in passages if passage.move.origin is place]

    def can_follow(self, working: Working, place: Place, afresh: bool = False) -> bool:
        """Whether all that have the place before it are sure to leave it, and by the far end.

        With `afresh` it is to come after them all, even if it has the place now.
        """
        holders = self.holders[place]
        if not holders or holders == [working]:
            return True
        turns: Counter[Working] = Counter()
        for other in holders:
            turns[other] += 1
            if other is not working:
                same_way = other.schedule.way == working.schedule.way
                if not (same_way and other.will_leave(place, turns[other])):
                    return False
            elif not afresh and (place is working.place or self._is_ordered(working, place)):
                break
        return True

    @staticmethod
    def _is_ordered(working: Working, place: Place) -> bool:
        return any(passage.move.target is place for passage in working.reached(Stage.ORDERED))
