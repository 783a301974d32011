"""The node that moves trains over the plan, and works what they work."""

from collections.abc import Sequence
from itertools import product
from typing import Final, assert_never

from field.railway.circuits import TrackCircuits
from field.railway.entering import EntryQueue
from field.railway.fleet import Fleet
from field.railway.ground import Ground
from field.railway.monitor import Monitor
from field.railway.switches import Switches
from field.railway.telephone import CrewCalls
from protocols import events, wires
from protocols.messages import NEVER, Answer, Stimulus
from protocols.track.aspects import Aspect
from protocols.track.plan import OPPOSITE, WAYS, Plan, Switch, Track, Way
from protocols.track.readings import DetectorReading
from protocols.track.trains import Schedule
from protocols.wired import WiredNode

_SETTLE_US: Final = 1_000  # relays take no time here, but they do take several rounds


class Railway(WiredNode):
    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._track_power = plan.track_power
        self._signals = {signal.name: signal for signal in plan.signals}
        self._ground = ground = Ground(Track(plan))
        self._monitor = Monitor(ground, self.report)
        self._circuits = TrackCircuits(self, ground)
        self._switches = Switches(self, ground, self._circuits, self._switch_moves)
        self._fleet = Fleet(self, ground, self._circuits, self._monitor)
        self._entering = EntryQueue(self, ground, self._fleet)
        self._calls = CrewCalls(self, ground, self._fleet, self._entering)
        self._settle_us = NEVER
        relays = plan.track_power, *(signal.train_stop for signal in plan.signals)
        self.listen(wires.RELAY, filter(None, relays))
        self.listen(wires.ASPECT, self._signals)
        self.listen(wires.TRAIN, [None])
        self.listen(wires.BACK_UP, [None])
        self.on(wires.RELAY, self._take_relay)
        self.on(wires.ASPECT, self._take_aspect)
        self.on(wires.DETECTOR, self._take_detector)
        self.on(wires.DEFECT, self._take_defect)
        self.on(wires.TRAIN, self._take_train)
        self.on(wires.WITHDRAW, lambda train, _: self._entering.withdraw(train))
        self.on(wires.GO, self._fleet.send)
        self.on(wires.BACK_UP, lambda _, order: self._fleet.back_up(*order))
        self.on(wires.FLAG, lambda train, _: self._fleet.flag(train))
        self.on(wires.HEEDLESS, self._fleet.make_heedless)

    def step(self, now_us: int, stimuli: Sequence[Stimulus]) -> Answer:
        # Aspects are judged before anything new can set the relays going again.
        if now_us >= self._settle_us:
            self._settle_us = NEVER
            self._monitor.promises.settle(now_us)
        return super().step(now_us, stimuli)

    def work(self) -> None:
        if self._switches.turnouts:
            self._circuits.work()  # a turnout may be waiting for its section to clear
        for switch in self._switches.work():
            for joint, way in product(switch.joints, WAYS):
                self._alert(joint, way)
            self._monitor.promises.touched(self._ground.track.under(switch))
        self._entering.work()
        if self._fleet.work():
            self._entering.look_again()
        self._circuits.work()
        self._calls.work()
        if self._monitor.promises.unsettled:
            self._settle_us = self.now_us + _SETTLE_US
        self.reached(self._settle_us)

    def _take_relay(self, name: str, up: bool) -> None:
        if name == self._track_power:
            self._circuits.feed(up)

    def _take_aspect(self, name: str, aspect: Aspect) -> None:
        self._ground.aspects[name], signal = aspect, self._signals[name]
        self._monitor.promises.aspect_changed(signal)
        self._alert(signal.at, signal.facing)

    def _take_detector(self, section: str, reading: DetectorReading) -> None:
        self._circuits.detect(section, reading)
        self._monitor.promises.detect(section, reading == "occupied")

    def _take_train(self, _: None, schedule: Schedule) -> None:
        if not schedule.real:
            self._entering.call(schedule)
            return
        # It takes the traffic of its block, as an emulated train does.
        track, way = self._ground.track, schedule.way
        under = track.onward(schedule.origin, OPPOSITE[way]) or track.onward(schedule.origin, way)
        self.drive(wires.PLACED, under[0].section or "", (way, self.now_us))

    def _take_defect(self, defect: tuple[wires.Defect, str], count: int) -> None:
        kind, name = defect
        match kind:
            case "failed_relay":
                self.drive(wires.FAILED_RELAY, name, count > 0)
            case "lamp_out":
                self._burn_out(name, lamps=count)
            case "obstructed_switch":
                self._switches.obstruct(name, count > 0)
            case "loss_of_shunt":
                self._circuits.lose_shunt(name, count > 0)
            case "failed_track_circuit":
                self._circuits.fail(name, count > 0)
            case _:
                assert_never(kind)

    def _burn_out(self, name: str, lamps: int) -> None:
        reserve = self._signals[name].reserve_lamp
        self.drive(wires.LAMP_OUT, name, lamps > reserve)
        if reserve:
            self.report(events.ReserveLamp(name, lamps == 1))

    def _alert(self, joint: str, way: Way) -> None:
        self._fleet.alert(joint, way)
        self._entering.look_again()

    def _switch_moves(self, switch: Switch) -> None:
        trains = [crew.train for crew in self._fleet.crews.values()]
        for train in self._monitor.switch_moves(switch, trains, self.now_us):
            self._fleet.wreck(train)
