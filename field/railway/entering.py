"""Puts trains on the plan: at speed at an open end, or standing short of any other joint.

No signal guards that, so this does what the signalman beyond the edge would. A train waits its turn
until no other can reach it.
"""

from collections.abc import Iterator
from typing import Final

from field.railway.engineman import SHORT_OF_FEET, Engineman
from field.railway.fleet import Fleet
from field.railway.ground import Ground
from field.railway.train import Train
from protocols import events, wires
from protocols.messages import NEVER
from protocols.track.aspects import AT_STOP
from protocols.track.plan import OPPOSITE, Piece, Track, Way
from protocols.track.trains import Schedule
from protocols.wired import WiredNode

_LOOK_AGAIN_US: Final = 10_000_000


def is_too_long(feet: float, track: Track) -> bool:
    """For an oval. A train can be on a piece only once, and needs room to draw up."""
    return track.meets_itself(feet + 2 * SHORT_OF_FEET * track.plan.compression)


class EntryQueue:
    def __init__(self, node: WiredNode, ground: Ground, fleet: Fleet) -> None:
        self._node, self._ground, self._track, self._fleet = node, ground, ground.track, fleet
        self._homes = [signal for signal in ground.track.plan.signals if signal.kind == "home"]
        self._waiting: list[Schedule] = []
        self._due_us = NEVER

    def call(self, schedule: Schedule) -> None:
        self._waiting.append(schedule)
        self._due_us = self._node.now_us

    def find(self, name: str) -> Schedule | None:
        return next((train for train in self._waiting if train.name == name), None)

    def withdraw(self, name: str) -> None:
        """One that is neither waiting here nor on the plan may be waiting for the dispatcher."""
        if schedule := self.find(name):
            self._waiting.remove(schedule)
            self._due_us = self._node.now_us  # those behind it may have room
            self._node.report(events.Withdrawn(name))
            self._node.pulse(wires.WITHDRAWN, None, name)
        elif name in self._fleet.crews:
            self._node.report(events.Refused(None, name, "withdraw", lock="not waiting"))

    def look_again(self) -> None:
        """Something has moved. While nothing does, a train that waits lets the run come to rest."""
        if self._waiting:
            self._due_us = min(self._due_us, self._node.now_us + _LOOK_AGAIN_US)
            self._node.reached(self._due_us)

    def work(self) -> None:
        if not (self._waiting and self._node.reached(self._due_us)):
            return
        called, barred = self._waiting, set()
        self._waiting, self._due_us = [], NEVER
        for train in called:
            if train.origin in barred or train.name in self._fleet.crews or not self._place(train):
                barred.add(train.origin)
                self._waiting.append(train)

    def _place(self, schedule: Schedule) -> bool:
        if is_too_long(schedule.feet, self._track):
            return False
        outside = not self._track.onward(schedule.origin, OPPOSITE[schedule.way])
        crew = self._bring_on(schedule) if outside else self._stand(schedule)
        if crew is None:
            return False
        self._fleet.add(crew)
        self._fleet.take_traffic(crew.train)
        return True

    def _bring_on(self, schedule: Schedule) -> Engineman | None:
        way, now_us = schedule.way, self._node.now_us
        ahead, first_block = self._to_home_signal(schedule.origin, way), True
        for piece in ahead:
            if any(first_block or other.way != way for other in self._ground.trains_on[piece]):
                return None
            first_block &= (piece.end(way), way) not in self._track.signal_at
        opposing = [crew for crew in self._fleet.crews.values() if crew.train.way != way]
        if self._is_claimed(ahead, way, opposing):
            return None
        train = Train(schedule, ahead[:1], 0.0, now_us)
        crew = Engineman(schedule, train, self._ground, "clear")
        crew.unprotected = not all(piece.section for piece in ahead)
        train.speed = crew.fastest(now_us)
        return crew

    def _stand(self, schedule: Schedule) -> Engineman | None:
        back, pieces, feet = OPPOSITE[schedule.way], list[Piece](), 0.0
        short_of = SHORT_OF_FEET * self._track.plan.compression
        for piece, _ in self._ground.onward(self._track.onward(schedule.origin, back)[0], back):
            pieces.insert(0, piece)
            feet += piece.feet
            if feet >= schedule.feet + short_of:
                break
        # One that will start at restricted speed looks out for itself.
        unwary = [it for it in self._fleet.crews.values() if it.train.moving or not it.restricted]
        taken = any(self._ground.trains_on[piece] for piece in pieces)
        if taken or self._is_claimed(pieces, schedule.way, unwary):
            return None
        if self._would_face_one_of(unwary, schedule):
            return None
        train = Train(schedule, pieces, max(feet - short_of, feet / 2), self._node.now_us)
        return Engineman(schedule, train, self._ground, "restricting")

    def _would_face_one_of(self, crews: list[Engineman], schedule: Schedule) -> bool:
        """Whether it would face a train with no home signal between. Others can be passed."""
        signal = self._track.signal_at.get((schedule.origin, schedule.way))
        if signal and signal.kind == "home":
            return False
        ahead, now_us = set(self._to_home_signal(schedule.origin, schedule.way)), self._node.now_us
        opposing = (crew for crew in crews if crew.train.way != schedule.way)
        return any(not ahead.isdisjoint(crew.authority(now_us, far=True)) for crew in opposing)

    def _is_claimed(self, pieces: list[Piece], way: Way, crews: list[Engineman]) -> bool:
        """Whether one of these trains, or a clear home signal, has a claim on these pieces."""
        claimed = set(self._signalled_into())
        for crew in crews:
            claimed.update(crew.authority(self._node.now_us, far=crew.train.way != way))
        return not claimed.isdisjoint(pieces)

    def _signalled_into(self) -> Iterator[Piece]:
        for signal in self._homes:
            if self._ground.aspects[signal.name] not in AT_STOP:
                yield from self._to_home_signal(signal.at, signal.facing)

    def _to_home_signal(self, joint: str, way: Way) -> list[Piece]:
        pieces = []
        for piece, end in self._ground.onward(self._track.onward(joint, way)[0], way):
            pieces.append(piece)
            if end.signal and end.signal.kind == "home":
                break
        return pieces
