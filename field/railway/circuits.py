"""Track circuits."""

from collections import defaultdict
from collections.abc import Iterable

from field.railway.ground import Ground
from field.railway.train import Train
from protocols import events, wires
from protocols.track.readings import DetectorReading
from protocols.wired import WiredNode


class TrackCircuits:
    def __init__(self, node: WiredNode, ground: Ground) -> None:
        self.detectors: dict[str, DetectorReading] = {}  # of the sections that are bound
        self._powered = True
        self._failed: set[str] = set()
        self._unshunted: set[str] = set()
        self._node = node
        self._pick_up_us = ground.track.plan.pick_up_us
        # For each section, the trains on each of its live pieces.
        self._shunts: defaultdict[str, list[list[Train]]] = defaultdict(list)
        for piece, trains in ground.trains_on.items():
            if piece.section:
                self._shunts[piece.section] += [] if piece.dead else [trains]
        self._down: set[str] = set()
        self._picking_up = dict.fromkeys(self._shunts, 0)  # the soonest first
        self._stale: dict[str, None] = {}

    def touch(self, section: str | None) -> None:
        """Mark a section, for `work` to look at."""
        if section:
            self._stale[section] = None

    def are_up(self, sections: Iterable[str | None]) -> bool:
        return self._down.isdisjoint(sections)

    def detect(self, section: str, reading: DetectorReading) -> None:
        self.detectors[section] = reading
        self._node.report(events.Detector(section, reading))
        self.touch(section)

    def fail(self, section: str, failed: bool) -> None:
        (self._failed.add if failed else self._failed.discard)(section)
        self.touch(section)

    def feed(self, powered: bool) -> None:
        self._powered = powered
        self._stale.update(dict.fromkeys(self._shunts))

    def lose_shunt(self, section: str, lost: bool) -> None:
        (self._unshunted.add if lost else self._unshunted.discard)(section)
        self.touch(section)

    def work(self) -> None:
        node = self._node
        for section in self._stale:
            detected = self.detectors.get(section)
            starved = section in self._failed or not self._powered or detected == "unheard"
            shunted = detected == "occupied" or any(self._shunts[section])
            if starved or (shunted and section not in self._unshunted):
                self._picking_up.pop(section, None)
                if section not in self._down:
                    self._set(section, occupied=True)
            elif section in self._down:
                self._picking_up.setdefault(section, node.now_us + self._pick_up_us)
        self._stale.clear()
        while self._picking_up:
            section = next(iter(self._picking_up))
            if not node.reached(self._picking_up[section]):
                break
            del self._picking_up[section]
            self._set(section, occupied=False)

    def _set(self, section: str, occupied: bool) -> None:
        self._node.drive(wires.TRACK, section, occupied)
        if occupied != (section in self._down):
            self._down ^= {section}
            self._node.report(events.Track(section, occupied))
