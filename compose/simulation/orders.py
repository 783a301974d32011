"""Carries out orders, whether they come from the script, the timetable or outside."""

from collections.abc import Callable, Container
from functools import partial
from typing import Any, assert_never

from codeline.faults.board import FaultBoard
from codeline.hub import Hub, Turn
from codeline.telephone.exchange import Exchange
from compose.analysis.functions import Functions
from compose.analysis.railway import RailwayState
from compose.analysis.script import ScriptSwitch
from compose.model.network import Network
from compose.model.orders import levers, line, railway, telephone
from compose.model.orders.base import Values
from compose.model.orders.script import TurnScript
from compose.model.orders.steps import Action, Expectation, FaultOrder, RailwayAction, Step
from compose.model.railway.entries import Trip
from compose.simulation.bound import BoundTrack
from protocols import events, wires
from protocols.messages import Cancel, Send, SetInputs
from protocols.parts import LeverFrameSpec
from protocols.track.trains import Schedule


class Operator:
    def __init__(
        self,
        network: Network,
        hub: Hub,
        faults: FaultBoard,
        exchange: Exchange,
        state: RailwayState | None,
        script: ScriptSwitch,
    ) -> None:
        self._network, self._hub, self._faults = network, hub, faults
        self._exchange, self._state, self._script = exchange, state, script
        entry, circuits = network.railway, network.circuits
        self.bound = BoundTrack(entry, circuits.layout.track, hub) if entry and circuits else None
        if circuits:
            hub.subscribe(self._tell_if_mended, events.Fault, events.Host, events.Link)
        self.functions = Functions()
        hub.subscribe(self.functions.hear, *Functions.EVENTS)
        frames = [spec for spec in hub.specs if isinstance(spec, LeverFrameSpec)]
        self._frame_of = {wired.station: frame.name for frame in frames for wired in frame.wirings}
        for name, trip in network.railway.timetable.items() if network.railway else ():
            # At the very start, no machine or frame would yet be listening for the dispatcher.
            turn = Turn.SCRIPT if trip.at else Turn.AFTER_NODES
            hub.at(trip.at, turn, partial(self._offer, name, trip))

    def schedule(self, at_us: int, turn: Turn, step: Step) -> None:
        """An expectation is checked once all else in its instant has happened."""
        for order in step.orders:
            if isinstance(order, Expectation):
                own_turn, action = Turn.AFTER_NODES, partial(self._check, order)
            else:
                own_turn, action = turn, partial(self._carry_out, order)
            if turn is Turn.SCRIPT:
                action = partial(self._unless_skipped, action)
            self._hub.at(at_us, own_turn, action)

    def send(self, station: str, levers: Values) -> None:
        """Set a station's levers and press its start button."""
        hub = self._hub
        if station in self._frame_of:  # its levers move with controls that are sent past it
            hub.tell(hub.find("frame", self._frame_of[station]), wires.PRESS(station, levers))
        if station in self._network.direct:
            hub.tell(hub.find("direct", station), wires.PRESS(station, levers))
        else:
            on_line = hub.units[hub.find("station", station)].line
            hub.tell(hub.find("office", on_line), Send(station, levers))

    def work_lever(
        self, frame: str | None, lever: str, move: str, wait: bool | None = None
    ) -> None:
        self._hub.tell(self._hub.find("frame", frame or ""), wires.LEVER((lever, move), bool(wait)))

    def _tell_if_mended(self, event: events.Event) -> None:
        """The dispatcher may have given up on a route, and no lamp need tell that it will work."""
        if event.fields()["state"] in ("off", "up"):
            self._hub.tell(self._hub.find("dispatcher"), wires.MENDED(None, None))

    def _unless_skipped(self, action: Callable[[], None]) -> None:
        if not self._script.skips(self._hub.now_us):
            action()

    def _turn_script(self, on: bool) -> None:
        if self._network.script and self._script.on and not on:
            # Or the pulls that it is waiting to make would be made under a person's hands.
            for frame in dict.fromkeys(self._frame_of.values()):
                self._hub.tell(self._hub.find("frame", frame), wires.STOP_WAITING(None, None))
        self._hub.report(events.Script("on" if on else "off"))

    def _carry_out(self, order: TurnScript | FaultOrder | Action) -> None:
        hub, exchange = self._hub, self._exchange
        match order:
            case TurnScript():
                self._turn_script(order.script)
            case line.Send():
                self.send(order.station, order.send)
            case line.Set():
                if order.set:
                    hub.tell(hub.find("station", order.station), SetInputs(order.set))
            case line.Cancel():
                hub.tell(hub.find("office", order.cancel), Cancel())
            case line.PutFault():
                self._faults.arm(order.fault)
            case line.Clear():
                for armed in self._faults.called(order.clear):
                    armed.clear()
            case telephone.Couple():
                exchange.couple(order.couple, True)
            case telephone.Uncouple():
                exchange.couple(order.uncouple, False)
            case telephone.Hook():
                exchange.hook(order.phone, order.hook)
            case telephone.Talk():
                exchange.talk(order.phone, order.talk)
            case telephone.Call():
                exchange.call(order.phone, order.call)
            case telephone.Say():
                exchange.say(order.phone, order.say, order.talk, bool(order.follow))
            case _:
                self._work_railway(order)

    def _work_railway(self, order: RailwayAction) -> None:
        hub = self._hub
        outdoors = partial(hub.tell, hub.find("railway"))
        match order:
            case railway.StartTrain():
                if schedule := self._admit(order.train, order.run):
                    self._start(schedule)
            case railway.Withdraw():
                if order.withdraw:
                    outdoors(wires.WITHDRAW(order.train, None))
                    hub.tell(hub.find("dispatcher"), wires.WITHDRAW(order.train, None))
            case railway.Go():
                self._send_train(order.train, order.go)
            case railway.Flag():
                if order.flag:
                    outdoors(wires.FLAG(order.train, None))
            case railway.Heedless():
                outdoors(wires.HEEDLESS(order.train, order.heedless))
            case railway.Press():
                hub.wires.put(wires.BUTTON(order.button, order.press))
            case railway.Door():
                outdoors(wires.HAND_DOOR(order.switch, order.door))
            case railway.Selector():
                outdoors(wires.HAND_SELECTOR(order.switch, order.selector))
            case railway.Throw():
                outdoors(wires.HAND_THROW(order.switch, order.throw))
            case levers.Pull():
                self.work_lever(order.frame, order.lever, order.pull, order.wait)
            case levers.Push():
                if order.push:
                    self.work_lever(order.frame, order.lever, "push", order.wait)
            case levers.Wind():
                if order.wind:
                    self.work_lever(order.frame, order.lever, "wind", order.wait)
            case railway.TurnKey():
                hub.report(events.KeyRelease(order.key))
                hub.wires.put(wires.KEY(order.key, None))
            case railway.Release():
                if order.release:
                    hub.wires.put(wires.RELEASE(order.signal, None))
            case railway.Dispatch():
                hub.tell(hub.find("dispatcher"), wires.ON_DUTY(None, order.dispatcher))
            case _:
                assert_never(order)

    def _check(self, order: Expectation) -> None:
        true, state = self.functions.true, self._state
        match order:
            case line.ExpectIndications(station=name):
                self._judge(order.expect, true(events.Indication, name), "indication", station=name)
            case line.ExpectControls(station=name):
                self._judge(order.expect_field, true(events.Control, name), "control", station=name)
            case telephone.ExpectPhone(phone=name):
                shown = [key for key, on in self._exchange.shown(name).items() if on]
                self._judge(order.expect, shown, "telephone", phone=name)
            case levers.ExpectLever(lever=name):
                assert state and order.frame
                self._judge(order.expect, state.lever_facts(order.frame, name), "lever", lever=name)
            case railway.ExpectOfRailway(noun=noun):
                assert state
                name = getattr(order, noun)
                self._judge(order.expect, state.facts(noun, name), noun, **{noun: name})
            case _:
                assert_never(order)

    def _judge(self, wanted: Values, true: Container[object], of: str, **subject: Any) -> None:
        found = {name: name in true for name in wanted}
        station = subject.pop("station", None)
        self._hub.report(events.Expect(station, of, found == wanted, wanted, found, **subject))

    def _offer(self, train: str, trip: Trip) -> None:
        """The dispatcher takes a timetabled train when there is room for it."""
        if not (schedule := self._admit(train, trip)):
            return
        assert self._network.circuits
        if schedule.real and len(self._network.circuits.layout.track.around(schedule.origin)) > 1:
            self._start(schedule)  # it is standing there, room or no room
        else:
            self._hub.tell(self._hub.find("dispatcher"), wires.OFFER(None, schedule))

    def _start(self, schedule: Schedule) -> None:
        for role in "railway", "dispatcher":
            self._hub.tell(self._hub.find(role), wires.TRAIN(None, schedule))

    def _admit(self, train: str, trip: Trip) -> Schedule | None:
        assert self.bound
        if section := self.bound.refusing(trip):
            self._hub.report(events.Refused(None, train, "run", lock="bound track", by=section))
            return None
        self.bound.note_start(train, trip)
        return self.bound.schedule(train, trip)

    def _send_train(self, train: str, goal: str) -> None:
        assert self.bound
        if section := self.bound.refusing_to_send(train, goal):
            self._hub.report(events.Refused(None, train, "go", lock="bound track", by=section))
        else:
            self.bound.note_goal(train, goal)
            self._hub.tell(self._hub.find("railway"), wires.GO(train, goal))
