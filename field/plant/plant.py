"""An interlocking plant."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from field.plant.locking import RouteLock
from field.plant.wayside import Wayside
from protocols.messages import Key
from protocols.track.aspects import Aspect, leading_to
from protocols.track.circuits import Function, Home, PlantCircuits
from protocols.track.plan import WAYS, Position, Way
from protocols.track.routes import Route

_Call = tuple[str, Way]  # a signal lever, and the way that it is turned

_CLEAR_RATE, _RATE_TOLERANCE = 180, 0.05  # one maker's "180" runs at 184.5


class Plant(Wayside):
    def __init__(self, circuits: PlantCircuits) -> None:
        super().__init__(_wires_into(circuits))
        self._circuits = circuits
        self._name = circuits.name
        self._controls = {function.name: function for function in circuits.controls}
        self._relays: set[tuple[str, str, str]] = set()  # the control relays that are up
        self._lever_of = {it.name: it.lever for it, _ in circuits.switches if it.kind == "power"}
        self._sections_of: defaultdict[str, list[str]] = defaultdict(list)  # by switch lever
        for switch, sections in circuits.switches:
            if switch.kind == "power":
                self._sections_of[switch.lever] += sections
        self._homes: defaultdict[_Call, list[Home]] = defaultdict(list)
        for home in circuits.homes:
            self._homes[home.signal.lever, home.signal.facing].append(home)
        self._locks: list[RouteLock] = []
        self._switch_calls: dict[str, None] = {}  # the levers to try, once
        # Until a train takes the signal. Each has the refusal that was last reported for it.
        self._calls: dict[_Call, str | None] = {}
        self._thrown: dict[str, Position] = {}

    def take(self, key: Key, value: Any) -> None:
        match key:
            case ("control", _, name):
                self._take_control(self._controls[name], value)
            case ("code", _):
                self._switch_calls.update(dict.fromkeys(self._sections_of))
            case ("track", section):
                self._take_approach(section, value)
            case ("key", _):
                self._turn_key()

    def work(self) -> None:
        self._follow_locks()
        for lever in self._switch_calls:
            self._throw(lever)
        # A refused switch control is not kept. It would act whenever a track relay next picked up.
        self._switch_calls.clear()
        asked = [route for call in list(self._calls) if (route := self._answer(call))]
        self._drive_signals(asked)
        for function in self._circuits.indications:
            self.drive(("input", self._name, function.name), self._indicates(function))

    def _take_control(self, function: Function, up: bool) -> None:
        relay = function.means, function.of, function.value
        (self._relays.add if up else self._relays.discard)(relay)
        if function.means == "switch":
            self._switch_calls[function.of] = None
        elif function.means == "signal":
            self._take_signal_lever(function.of)
        elif function.means == "call_on" and up:
            for lever in {
                it.signal.lever: None for it in self._circuits.homes if it.signal.call_on
            }:
                self._take_signal_lever(lever)

    def _take_signal_lever(self, lever: str) -> None:
        for way in WAYS:
            turned = {each for each in WAYS if ("signal", lever, each) in self._relays} == {way}
            if turned:
                self._calls.setdefault((lever, way), None)
            else:
                self._calls.pop((lever, way), None)

    def _take_approach(self, section: str, occupied: bool) -> None:
        receding = any(lock.entered and lock.route.beyond == section for lock in self._locks)
        for call, (home, *_) in self._homes.items():
            if home.signal.cleared_by == section:
                if occupied and not receding:
                    self._calls.setdefault(call, None)
                else:
                    self._calls.pop(call, None)

    def _turn_key(self) -> None:
        for lock in self._locks:
            if lock.entered and lock.route.trap and not self.occupied(lock.held):
                lock.held.clear()

    def _follow_locks(self) -> None:
        for lock in list(self._locks):
            signal, before = lock.home.signal, lock.kind
            call = signal.lever, signal.facing
            lock.follow_train(self.now_us, self.occupied)
            if lock.entered and before != "sectional":
                self._calls.pop(call, None)  # a stick signal: its lever must be worked again
            if lock.cleared and call not in self._calls:
                lock.take_away(self.now_us, self.occupied)
            gone_without = lock.kind != "route" and lock.kind in self._circuits.without
            if not lock.held or gone_without or self.reached(lock.free_us):
                self._locks.remove(lock)
                self._report_route(lock, "free")
            elif lock.kind != before:
                self._report_route(lock, lock.kind)

    def _called(self, lever: str) -> Position | None:
        normal, reverse = (("switch", lever, it) in self._relays for it in ("normal", "reverse"))
        return None if normal == reverse else "normal" if normal else "reverse"

    def _lies(self, lever: str) -> Position | None:
        """How all of a lever's switches are detected, unless they are out of correspondence."""
        switches = (name for name, each in self._lever_of.items() if each == lever)
        found, *others = {self.inputs.get(("switch", name)) for name in switches}
        return None if others or self._thrown.get(lever, found) != found else found

    def _throw(self, lever: str) -> None:
        position, sections = self._called(lever), self._sections_of[lever]
        if position is None or self._lies(lever) == position:
            return
        refusals = ["detector"] * self.occupied(sections)
        for lock in self._locks:
            # Under the train the detector holds; sectional locking is for what is ahead of it.
            if any(
                it in lock.held and not (lock.entered and self.occupied([it])) for it in sections
            ):
                refusals.append(lock.kind)
        if refusal := next((it for it in refusals if it not in self._circuits.without), None):
            self.report("refused", plant=self._name, lever=lever, wanted=position, lock=refusal)
            return
        self._thrown[lever] = position
        for name, each in self._lever_of.items():
            if each == lever:
                self.pulse(("throw", name), position)

    def _answer(self, call: _Call) -> tuple[Route, Way] | None:
        """Lock a route for a call if that is safe. Gives a route that waits only on its block."""
        homes = self._homes[call]
        if any(lock.cleared and lock.home in homes for lock in self._locks):
            return None
        lined = [(home, it) for home in homes for it in home.routes if self._is_called_for(it)]
        if not lined:
            self._refuse(call, "no route")
            return None
        home, route = lined[0]
        again = next((it for it in self._locks if it.timing and it.route is route), None)
        conflicts = [
            lock.kind
            for lock in self._locks
            if lock is not again
            and any(it in lock.held for it in (*route.sections, *route.crosses))
        ]
        if conflicts and "route" not in self._circuits.without:
            self._refuse(call, conflicts[0])
        elif self.occupied((*route.sections, *route.crosses)):
            self._refuse(call, "detector")
        elif self._in_correspondence(route):
            if self._aspect(home, route) == "stop":
                if self._block(route, call[1]) in ("traffic", "occupied"):
                    self._refuse(call, self._block(route, call[1]))
                return route, call[1]
            lock = again or RouteLock(home, route)
            lock.give_back()
            self._locks += [] if again else [lock]
            self._report_route(lock, lock.kind)
        return None

    def _is_called_for(self, route: Route) -> bool:
        """By the control relays: a signal never clears over a switch that refused its control."""
        for switch, position in route.switches:
            if lever := self._lever_of.get(switch):
                meant = self._called(lever) or self._thrown.get(lever) or self._lies(lever)
                if meant != position:
                    return False
        return True

    def _in_correspondence(self, route: Route) -> bool:
        for switch, position in route.switches:
            lever = self._lever_of.get(switch)
            if (self._lies(lever) if lever else self.inputs.get(("switch", switch))) != position:
                return False
        return True

    def _block(self, route: Route, way: Way) -> str:
        if route.target not in self._circuits.blocks:
            return "clear"
        return str(self.inputs.get(("block", route.target, way), "unasked"))

    def _aspect(self, home: Home, route: Route) -> Aspect:
        block = self._block(route, home.signal.facing)
        if self.occupied((*route.sections, *route.crosses)) or not self._in_correspondence(route):
            return "stop"
        if block == "occupied" and home.signal.call_on and ("call_on", "", "") in self._relays:
            return "restricting"
        if block != "clear":
            return "stop"
        following = self.aspect_of(route.following, route.to_buffer)
        return "restricting" if route.dark else leading_to(following, route.diverging)

    def _drive_signals(self, asked: list[tuple[Route, Way]]) -> None:
        cleared = {lock.route.signal: lock.route for lock in self._locks if lock.cleared}
        for home in self._circuits.homes:
            route = cleared.get(home.signal.name)
            self.show(home.signal, self._aspect(home, route) if route else "stop")
        asked += [(lock.route, lock.home.signal.facing) for lock in self._locks]
        wanted = {(route.target, way) for route, way in asked}
        for home in self._circuits.homes:
            for route in home.routes:
                entrance = route.target, home.signal.facing
                self.drive(("want", *entrance), entrance in wanted)

    def _indicates(self, function: Function) -> bool:
        means, of, value = function.means, function.of, function.value
        if means == "switch":
            return self._lies(of) == value
        if means == "signal":
            return any(
                lock.cleared
                and (lock.home.signal.lever, lock.home.signal.facing) == (of, value)
                and self._aspect(lock.home, lock.route) != "stop"
                for lock in self._locks
            )
        if means == "track":
            trapped = (it for it in self._locks if it.route.trap and of in it.shunted)
            return bool(self.inputs.get(("track", of))) or any(of in it.held for it in trapped)
        if means == "block":
            rate = self.inputs.get(("rate", of, value), _CLEAR_RATE)
            return bool(abs(rate / _CLEAR_RATE - 1) > _RATE_TOLERANCE)
        if means == "traffic":
            return self.inputs.get(("traffic", of)) == value
        return any(lock.timing for lock in self._locks)

    def _refuse(self, call: _Call, lock: str) -> None:
        if self._calls[call] != lock:
            self._calls[call] = lock
            self.report("refused", plant=self._name, lever=call[0], wanted=call[1], lock=lock)

    def _report_route(self, lock: RouteLock, state: str) -> None:
        route = lock.route
        self.report(
            "route", plant=self._name, signal=route.signal, sections=route.sections, state=state
        )


def _wires_into(circuits: PlantCircuits) -> Iterator[Key]:
    yield from (("code", circuits.name), ("key", circuits.name))
    yield from (("control", circuits.name, it.name) for it in circuits.controls)
    yield from (("switch", switch.name) for switch, _ in circuits.switches)
    for home in circuits.homes:
        yield "lamp_out", home.signal.name
        yield from (("track", section) for section in home.approach or ())
        for route in home.routes:
            yield from (
                ("aspect", route.following or ""),
                ("block", route.target, home.signal.facing),
            )
            sections = (*route.sections, *route.crosses, route.beyond or "")
            yield from (("track", section) for section in sections)
    for it in circuits.indications:
        if it.means == "block":
            yield "rate", it.of, it.value
        elif it.means in ("track", "traffic"):
            yield it.means, it.of
