"""The train sheet: where each train is, as far as the lamps can tell.

A train has taken a route when its signal has shown clear, with its switches right, and then its
track lamp lights. That holds whoever worked the levers.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import IntEnum

from office.dispatcher.territory import Lamp, Move, Place, Territory, seconds
from protocols.track.trains import Schedule


class Stage(IntEnum):
    PLANNED = 0  # it may still be changed
    ORDERED = 1
    CLEARED = 2
    TAKEN = 3
    DONE = 4


@dataclass(eq=False)
class Passage:
    move: Move
    stage: Stage = Stage.PLANNED
    since_us: int = 0  # when it was taken


@dataclass(eq=False)
class Working:
    """A train on the sheet. It holds its place, and the target of each of its passages."""

    schedule: Schedule
    goal: Place
    place: Place
    since_us: int
    passages: list[Passage] = field(default_factory=list)

    @property
    def end(self) -> Place:
        return self.passages[-1].move.target if self.passages else self.place

    def is_let_out_of(self, place: Place) -> bool:
        return any(it.move.origin is place and it.stage >= Stage.ORDERED for it in self.passages)

    def seconds_through(self, move: Move) -> float:
        route, target, mph = move.route, move.target, self.schedule.mph
        # Its tail must be over the turnout before it can make speed.
        length = route.feet + self.schedule.feet * route.diverging
        return seconds(length, route.mph, mph) + seconds(target.feet, target.mph, mph)

    def position(self, now_us: int) -> tuple[Place, float]:
        """Where its head is, and the seconds that it still needs to the far end of that."""
        place, since_us = self.place, self.since_us
        for passage in self.passages:
            if passage.stage >= Stage.TAKEN:
                place, since_us = passage.move.target, passage.since_us
        whole = seconds(place.feet, place.mph, self.schedule.mph)
        return place, max(whole - (now_us - since_us) / 1e6, 0)


class Sheet:
    def __init__(self, territory: Territory) -> None:
        self.workings: list[Working] = []
        self.holders: defaultdict[Place, list[Working]] = defaultdict(list)  # first come first
        self.lit: set[Lamp] = set()
        self._watching: defaultdict[Lamp, list[Move]] = defaultdict(list)
        for move in territory.moves:
            for lamp in (*move.switch_lamps, move.signal_lamp, *move.track_lamps):
                self._watching[lamp].append(move)
        self._stirred: dict[Move, None] = {}
        self._fresh: set[Lamp] = set()  # signal lamps that have lit, and are not yet accounted for
        self._cleared: list[Move] = []
        self._occupied: dict[Move, Passage] = {}

    def enter(self, working: Working) -> None:
        self.workings.append(working)
        self.holders[working.place].append(working)

    def strike_off(self, working: Working) -> None:
        self.replan(working, [], keep=0)
        self.holders[working.place].remove(working)
        self.workings.remove(working)

    def replan(self, working: Working, moves: list[Move], keep: int) -> None:
        for passage in working.passages[keep:]:
            self.holders[passage.move.target].remove(working)
        working.passages[keep:] = map(Passage, moves)
        for move in moves:
            self.holders[move.target].append(working)

    def see(self, lamp: Lamp, lit: bool) -> None:
        (self.lit.add if lit else self.lit.discard)(lamp)
        (self._fresh.add if lit else self._fresh.discard)(lamp)
        self._stirred.update(dict.fromkeys(self._watching.get(lamp, ())))

    def read_lamps(self, now_us: int) -> bool:
        """True if any train has got further."""
        stirred, self._stirred, moved = list(self._stirred), {}, False
        for move in stirred:
            if move in self._occupied and self.lit.isdisjoint(move.track_lamps):
                self._occupied.pop(move).stage, moved = Stage.DONE, True
        for move in stirred:
            if move.signal_lamp in self._fresh and self.lit.issuperset(move.switch_lamps):
                self._fresh.remove(move.signal_lamp)
                self._cleared = [*(it for it in self._cleared if not it.conflicts(move)), move]
                if passage := self._awaiting(move):
                    passage.stage = Stage.CLEARED
        for move in stirred:
            entered = move in self._cleared and move.track_lamps[0] in self.lit
            if entered and not any(move.route.conflicts(it.route) for it in self._occupied):
                self._cleared.remove(move)
                if passage := self._awaiting(move) or self._unplanned(move):
                    passage.stage, passage.since_us, moved = Stage.TAKEN, now_us, True
                    self._occupied[move] = passage
        for working in self.workings if moved else ():
            while working.passages and working.passages[0].stage == Stage.DONE:
                done = working.passages.pop(0)
                self.holders[working.place].remove(working)
                working.place, working.since_us = done.move.target, done.since_us
        return moved

    def _awaiting(self, move: Move) -> Passage | None:
        passages = (it for working in self.holders[move.origin] for it in working.passages)
        return next(
            (it for it in passages if it.move is move and Stage.PLANNED < it.stage < Stage.TAKEN),
            None,
        )

    def _unplanned(self, move: Move) -> Passage | None:
        """Someone else has let the first train at that signal go."""
        for working in self.holders[move.origin]:
            taken = [it for it in working.passages if it.stage >= Stage.TAKEN]
            head = taken[-1].move.target if taken else working.place
            if working.schedule.way == move.way and head is move.origin:
                self.replan(working, [move], keep=len(taken))
                return working.passages[-1]
        return None
