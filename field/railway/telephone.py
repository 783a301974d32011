"""Crews on the telephone to the dispatcher. It is assumed to work whatever the code line does.

A train has no telephone of its own, so its crew can call only from where it stands.
"""

from dataclasses import replace
from typing import Final

from field.railway.engineman import Engineman
from field.railway.entering import EntryQueue
from field.railway.fleet import Fleet
from field.railway.ground import Ground
from protocols import wires
from protocols.track.plan import OPPOSITE
from protocols.track.trains import Whereabouts
from protocols.wired import WiredNode

_CALL_US: Final = 120_000_000  # to walk to the nearest telephone and be put through (assumed)
_HELD_US: Final = 600_000_000


class CrewCalls:
    def __init__(self, node: WiredNode, ground: Ground, fleet: Fleet, entering: EntryQueue) -> None:
        self._node, self._ground, self._fleet, self._entering = node, ground, fleet, entering
        self._waits_us: dict[str, int] = {}  # how long each train that owes a call must stand first
        self._stood_us: dict[str, int] = {}  # since when
        node.listen(wires.ASK_CREW, [None])
        node.listen(wires.RING_IF_HELD, [None])
        node.on(wires.ASK_CREW, lambda _, train: self._ask(train))
        node.on(wires.RING_IF_HELD, lambda _, train: self._waits_us.setdefault(train, _HELD_US))

    def _ask(self, train: str) -> None:
        self._waits_us[train] = _CALL_US
        self._stood_us.pop(train, None)

    def work(self) -> None:
        node = self._node
        for name, wait_us in list(self._waits_us.items()):
            crew = self._fleet.crews.get(name)
            done = crew.arrived_at if crew else not self._entering.find(name)
            if crew and crew.train.moving:
                self._stood_us.pop(name, None)
            elif done and wait_us == _HELD_US:
                self._hang_up(name)
            elif node.reached(self._stood_us.setdefault(name, node.now_us) + wait_us):
                self._hang_up(name)
                answer = self._of(crew) if crew else Whereabouts(name, self._entering.find(name))
                node.pulse(wires.WHEREABOUTS, None, answer)

    def _hang_up(self, train: str) -> None:
        del self._waits_us[train]
        self._stood_us.pop(train, None)

    def _of(self, crew: Engineman) -> Whereabouts:
        train, way = crew.train, crew.train.way
        under = train.pieces[0].end(OPPOSITE[way]), *(piece.end(way) for piece in train.pieces)
        ahead = []
        for _, end in self._ground.onward(train.pieces[-1], way):
            ahead.append(end.joint)
            if end.signal:
                break
        rest = replace(
            crew.schedule, origin=under[-1], destination=crew.destination, way=way, joins=crew.joins
        )
        faced = crew.blocker is not None and crew.blocker.way != way
        backing = crew.backing is not None
        return Whereabouts(train.name, rest, under, (*ahead[1:],), train.to_joint, faced, backing)
