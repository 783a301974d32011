"""The train sheet: every place where each train may be.

That is the place where it is taken to be, the track that it has been promised, which it may have
run into unseen, and a place that it has left without proof.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import takewhile
from typing import Final

from office.dispatcher.territory import Move, Place, Territory, seconds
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
    awaited_us: int = -1  # when the crew last said that they were short of its signal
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
    asked_us: int = -NEVER  # when its crew were last asked where they are
    signed_off: bool = False  # it is taken to have arrived, and its crew will ring if it has not
    held: bool = False  # it has answered a roll call, and is to stay where it is until that ends
    overhangs: bool = False  # it has stopped with its head in the next place, and cannot go on
    backs_from: Schedule | None = None  # while it is backing, the trip that it will take up again
    _seconds: dict[Move | Place, float] = field(default_factory=dict)

    @property
    def end(self) -> Place:
        return self.passages[-1].move.target if self.passages else self.place

    @property
    def stays_for_good(self) -> bool:
        return not self.open_end and self.schedule.stay_us is None

    @property
    def stands_in_plant(self) -> bool:
        """Whether it overhangs its place, and no line-up has been ordered to draw it clear."""
        waited_for = (Stage.PLANNED < passage.stage < Stage.TAKEN for passage in self.passages)
        return self.overhangs and not any(waited_for)

    @property
    def may_have_reached(self) -> list[Place]:
        """Its place, and those that it has been ordered into."""
        return [self.place, *(passage.move.target for passage in self.reached(Stage.ORDERED))]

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
        if self.stands_in_plant:
            return False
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


def working_for(schedule: Schedule, place: Place, territory: Territory) -> Working | None:
    """None if its destination is within a plant, or on track that no lever leads to."""
    way = schedule.way
    if not (goal := territory.place_at(schedule.destination, way, starting=False)):
        return None
    stops = {
        where: stand_us / 1e6
        for joint, stand_us in schedule.stops
        if (where := territory.place_at(joint, way, starting=False))
    }
    open_end = territory.is_open_end(schedule.destination)
    joins = territory.joins_between(place, goal, schedule)
    return Working(schedule, place, goal, open_end, stops, joins)


class Sheet:
    def __init__(self) -> None:
        self.workings: list[Working] = []
        self.holders: defaultdict[Place, list[Working]] = defaultdict(list)  # first come first
        self.may_be_in: dict[Working, Place] = {}  # a place that each has left without proof
        self.edition = 0  # it goes up whenever a train's place or its promises change

    def named(self, train: str) -> Working | None:
        named = (working for working in reversed(self.workings) if working.schedule.name == train)
        return next(named, None)

    def forget_doubts(self, train: str) -> None:
        doubts = self.may_be_in.items()
        self.may_be_in = {each: place for each, place in doubts if each.schedule.name != train}

    def prove_left(self, place: Place) -> None:
        """No train that was taken to have left the place can still be in it."""
        if place in self.may_be_in.values():
            self.may_be_in = {each: at for each, at in self.may_be_in.items() if at is not place}

    def enter(self, working: Working) -> None:
        self.edition += 1
        self.workings.append(working)
        self.holders[working.place].append(working)

    def remove(self, working: Working) -> None:
        self.withdraw(working, keep=0)
        self.holders[working.place].remove(working)
        self.workings.remove(working)

    def add_passage(self, working: Working, move: Move) -> Passage:
        self.edition += 1
        working.passages.append(Passage(move))
        self.holders[move.target].append(working)
        return working.passages[-1]

    def withdraw(self, working: Working, keep: int) -> None:
        """Take back all but the first `keep` of a train's passages."""
        self.edition += 1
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
            working.overhangs, self.edition = False, self.edition + 1
            working.joins -= done.move.joins
            working.joins_passed += done.move.joins

    def is_at_a_stand(self) -> bool:
        """Whether trains are waiting, and none is about to move or to be taken off."""
        for working in self.workings:
            going = working.reached(Stage.ORDERED) and not working.stands_in_plant
            if going or (working.is_at_goal and not working.stays_for_good):
                return False
        return not all(working.is_at_goal for working in self.workings)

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
        for other, left in self.may_be_in.items():
            if left is place and other.schedule.way != working.schedule.way:
                return False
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
