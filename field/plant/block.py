"""A stretch's own circuits: traffic direction, automatic signals, and electric switch locks.

A plant asks for the block on a wire, and may clear its signal only while the block answers that
the traffic is its way. Both ends can ask at once; only the block decides.
"""

from collections.abc import Iterable

from field.plant.electric import ElectricLocks
from field.plant.traffic import Traffic
from field.plant.wayside import Wayside
from protocols import events, wires
from protocols.track.aspects import Aspect, leading_to
from protocols.track.circuits import BlockCircuits, Intermediate
from protocols.track.plan import OPPOSITE, WAYS, Way


class Block(Wayside):
    def __init__(self, circuits: BlockCircuits) -> None:
        super().__init__()
        self._circuits = circuits
        self._name = circuits.name
        self._feeding = {way: _feeding(circuits, way) for way in WAYS if circuits.sections}
        self._traffic = Traffic(self, circuits)
        self._locks = ElectricLocks(self, circuits)
        self._fouled: set[str] = set()  # sections with a train or an open switch
        self._preceded: set[Way] = set()  # the ways in which a call-on would follow a train
        self._opposed: set[Way] = set()  # and those in which it would meet one that came on here
        self.listen(wires.TRACK, circuits.sections)
        self.listen(wires.PLACED, circuits.sections)
        self.listen(wires.WANT, ((self._name, way) for way, _ in circuits.entrances))
        for intermediate in circuits.intermediates:
            self.listen(wires.ASPECT, [intermediate.following or ""])
            self.listen(wires.LAMP_OUT, [intermediate.signal.name])
            self.listen(wires.RELAY, intermediate.signal.needs)
        self.on(wires.PLACED, lambda _, placed: self._take_train(placed[0]))

    def _take_train(self, way: Way) -> None:
        self._traffic.take_train(way)
        self._opposed.add(OPPOSITE[way])

    def work(self) -> None:
        if not self.has_heard:
            return  # at power-up, track relays not yet heard from would read as occupied
        circuits = self._circuits
        self._fouled = set(circuits.sections) - self.track_clear
        if circuits.switches:
            self._locks.work()
            self._fouled |= self._locks.opened_sections()
            if self._locks.any_reversed:
                self._traffic.upset()  # a train may come out of the spur, heading either way
        if not self._fouled:
            self._opposed.clear()
        self._traffic.work(bool(self._fouled))
        for way, guarded in circuits.entrances:
            self.drive(wires.BLOCK, (self._name, way), self._answer(way, guarded))
        for intermediate in circuits.intermediates:
            self.show(intermediate.signal, self._aspect(intermediate))
        for way, sections in self._feeding.items():
            self.drive(wires.RATE, (self._name, way), self._rate(sections))
        if circuits.three_wire:
            self._light_signals()
            self._light_motor_car_indicators()

    def _is_clear(self, sections: Iterable[str]) -> bool:
        return self._fouled.isdisjoint(sections)

    def _answer(self, way: Way, guarded: tuple[str, ...]) -> wires.BlockAnswer:
        if self._is_clear(guarded):
            self._preceded.discard(way)
        elif self.read(wires.WANT, (self._name, way)) == "entered" and self.occupied(guarded[:1]):
            self._preceded.add(way)
        if not self._traffic.wanted(way):
            return "unasked"
        if refusal := self._traffic.refusal(way):
            return refusal
        if self._is_clear(guarded):
            return "clear"
        return "following" if way in self._preceded - self._opposed else "occupied"

    def _aspect(self, intermediate: Intermediate) -> Aspect:
        signal = intermediate.signal
        fed = self._traffic.feeds(signal.name) and self.is_fed(signal.needs)
        if fed and self._is_clear(intermediate.guards):
            return leading_to(self.aspect_of(intermediate.following, intermediate.to_buffer))
        return "stop_and_proceed"

    def _rate(self, sections: tuple[str, ...]) -> int:
        """The code that reaches a plant through these sections; 0 is none."""
        if sections[0] in self._fouled:
            return 0
        return 180 if self._is_clear(sections) else 75

    def _light_signals(self) -> None:
        """The three-wire circuit: lamps are lit ahead of a line-up, and go out behind its train."""
        traffic, intermediates = self._traffic, self._circuits.intermediates
        lined_up = traffic.wanted(traffic.way) or traffic.reversing
        with_traffic = (each for each in intermediates if each.signal.facing == traffic.way)
        at_stop = {
            each.signal.at for each in with_traffic if self._aspect(each) == "stop_and_proceed"
        }
        for intermediate in intermediates:
            if intermediate.signal.facing == traffic.way:
                approached = not self._is_clear(intermediate.behind)
            else:
                approached = not self._fouled.issubset(intermediate.behind)
            lit = lined_up or approached or intermediate.signal.at in at_stop
            if self.drive(wires.LIT, intermediate.signal.name, lit):
                self.report(events.Lit(intermediate.signal.name, lit))

    def _light_motor_car_indicators(self) -> None:
        """Each is lit while nothing is coming towards its end of the block."""
        way = self._traffic.way
        for end in WAYS:
            lit = not (end == way and (self._traffic.wanted(way) or self._fouled))
            if self.drive(wires.MOTOR_CAR, (self._name, end), lit):
                self.report(events.MotorCar(self._name, end, lit))


def _feeding(circuits: BlockCircuits, way: Way) -> tuple[str, ...]:
    """The sections that a code comes through, to the plant from which this way leads in.

    A coded block is fed from its middle. Each circuit passes on 180 if it gets a code, and 75 if it
    does not, so each end learns of its own half without a line wire.
    """
    sections = circuits.sections[:: 1 if way == "right" else -1]
    return sections[: (len(sections) + 1) // 2] if circuits.coded else sections
