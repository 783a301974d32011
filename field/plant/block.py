"""A stretch's own circuits: traffic direction, automatic signals, and electric switch locks.

A plant asks for the block on a wire, and may clear its signal only while the block answers that
the traffic is its way. Both ends can ask at once; only the block decides.
"""

from collections.abc import Iterable, Iterator
from typing import Any, Final

from field.plant.wayside import Wayside
from protocols.messages import Key
from protocols.track.aspects import Aspect, leading_to
from protocols.track.circuits import BlockCircuits, Intermediate
from protocols.track.plan import OPPOSITE, WAYS, Switch, Way

_CASCADE_US: Final = 500_000  # for each signal's line relay in turn (assumed)


class Block(Wayside):
    def __init__(self, circuits: BlockCircuits) -> None:
        super().__init__(_wires_into(circuits))
        self._circuits = circuits
        self._name = circuits.name
        entrances = [way for way, _ in circuits.entrances]
        two_way = len(circuits.ways) == 2
        self._locked = two_way and (len(entrances) == 2 or bool(circuits.intermediates))
        # With no plant at the far end, nobody there can ask, so the traffic falls back that way.
        self._resting = OPPOSITE[entrances[0]] if two_way and len(entrances) == 1 else None
        self._way: Way = self._resting or (circuits.ways or WAYS)[-1]
        self._energised = {it.signal.name for it in self._signals(self._way)}
        self._cascade: list[str] = []  # the signals that have yet to drop, and then to pick up
        self._cascade_us = 0
        self._opened_us: dict[str, int] = {}  # the doors of locks, by lever
        self._unlocked: set[str] = set()
        self._upset = False  # a train may have come out of a spur, heading either way

    def take(self, key: Key, value: Any) -> None:
        if key[0] == "door" and value:
            self._opened_us[key[1]] = self.now_us
        elif key[0] == "door":
            self._opened_us.pop(key[1], None)

    def work(self) -> None:
        circuits = self._circuits
        for switch, section in circuits.switches:
            self._work_lock(switch, section)
        lying = [self.inputs.get(("switch", it.name)) for it, _ in circuits.switches]
        self._upset = "reverse" in lying or (self._upset and self._fouled(circuits.sections))
        if self._locked:
            self._work_traffic()
        for way, guarded in circuits.entrances:
            self.drive(("block", self._name, way), self._answer(way, guarded))
        for each in circuits.intermediates:
            self.show(each.signal, self._aspect(each))
        if circuits.sections:
            for way in WAYS:
                self.drive(("rate", self._name, way), self._rate(way))
        if circuits.three_wire:
            self._work_lamps()

    def _signals(self, way: Way) -> list[Intermediate]:
        return [each for each in self._circuits.intermediates if each.signal.facing == way]

    def _wanted(self, way: Way) -> bool:
        return bool(self.inputs.get(("want", self._name, way)))

    def _fouled(self, sections: Iterable[str]) -> bool:
        """An open switch, or the open door of its lock, is as good as a train."""
        return self.occupied(sections) or any(
            self.inputs.get(("switch", switch.name)) != "normal" or switch.lever in self._opened_us
            for switch, section in self._circuits.switches
            if section in sections
        )

    def _held(self) -> bool:
        """Whether the traffic must stay as it is."""
        unlocked = "traffic" in self._circuits.without
        return not unlocked and (self._wanted(self._way) or self._fouled(self._circuits.sections))

    def _work_traffic(self) -> None:
        other = OPPOSITE[self._way]
        asked = self._wanted(other) or other == self._resting
        both = asked and self._wanted(self._way)
        if asked and not both and not self._cascade and not self._held():
            # The old line circuits open away from the end that asks, and the new close towards it.
            self._cascade = [
                it.signal.name for way in (self._way, other) for it in self._signals(way)[::-1]
            ]
            self._way, self._cascade_us = other, self.now_us + _CASCADE_US
        while self._cascade and self.reached(self._cascade_us):
            self._energised ^= {self._cascade.pop(0)}
            self._cascade_us += _CASCADE_US
        way = None if self._cascade else self._way
        if self.drive(("traffic", self._name), way):
            self.report("traffic", block=self._name, way=way)

    def _answer(self, way: Way, guarded: tuple[str, ...]) -> str:
        if not self._wanted(way):
            return "unasked"
        if self._locked and "traffic" not in self._circuits.without:
            if way != self._way or self._upset:
                return "traffic"
            if self._cascade:
                return "reversing"
        return "occupied" if self._fouled(guarded) else "clear"

    def _aspect(self, each: Intermediate) -> Aspect:
        upset = self._upset and self._locked
        if each.signal.name not in self._energised or upset or self._fouled(each.guards):
            return "stop_and_proceed"
        return leading_to(self.aspect_of(each.following, each.to_buffer))

    def _rate(self, way: Way) -> int:
        """The code that reaches the plant from which this way leads in; 0 is none.

        A coded block is fed from its middle. Each circuit passes on 180 if it gets a code, and 75
        if it does not, so each end learns of its own half without a line wire.
        """
        sections = self._circuits.sections[:: 1 if way == "right" else -1]
        if self._circuits.coded:
            sections = sections[: (len(sections) + 1) // 2]
        return 0 if self._fouled(sections[:1]) else 75 if self._fouled(sections) else 180

    def _work_lamps(self) -> None:
        """The three-wire circuit: lamps are lit ahead of a line-up, and go out behind its train."""
        way = self._way
        for each in self._circuits.intermediates:
            ours = each.signal.facing == way
            beside = (it for it in self._signals(way) if it.signal.at == each.signal.at)
            mate = next(beside, each)
            sections = self._circuits.sections
            behind = each.behind if ours else [it for it in sections if it not in each.behind]
            at_stop = mate.signal.facing == way and self._aspect(mate) == "stop_and_proceed"
            lit = self._wanted(way) or bool(self._cascade) or self._fouled(behind) or at_stop
            if self.drive(("lit", each.signal.name), lit):
                self.report("lit", signal=each.signal.name, lit=lit)
        for end in WAYS:
            coming = end == way and (self._wanted(way) or self._fouled(self._circuits.sections))
            if self.drive(("motor_car", self._name, end), not coming):
                self.report("motor_car", block=self._name, end=end, lit=not coming)

    def _work_lock(self, switch: Switch, section: str) -> None:
        if not switch.lock:
            return
        if switch.lever not in self._opened_us:
            self._unlocked.discard(switch.name)
        elif (switch.lock.release and self.occupied([switch.lock.release])) or (
            self.reached(self._opened_us[switch.lever] + switch.lock.time_us)
            and not self.occupied([section])
        ):
            self._unlocked.add(switch.name)
        self.drive(("unlocked", switch.name), switch.name in self._unlocked)


def _wires_into(circuits: BlockCircuits) -> Iterator[Key]:
    yield from (("track", section) for section in circuits.sections)
    yield from (("want", circuits.name, way) for way, _ in circuits.entrances)
    for each in circuits.intermediates:
        yield from (("aspect", each.following or ""), ("lamp_out", each.signal.name))
    for switch, _ in circuits.switches:
        yield from (("switch", switch.name), ("door", switch.lever))
        if switch.lock and switch.lock.release:
            yield "track", switch.lock.release
