"""An interlocking plant."""

from collections import defaultdict
from typing import Any, Final, NamedTuple

from field.plant.controls import Call, Controls, call_for
from field.plant.distants import work_distants
from field.plant.indications import Indications
from field.plant.locking import RouteLock
from field.plant.switches import SwitchLevers
from field.plant.wayside import Wayside
from protocols import events, wires
from protocols.messages import Resume
from protocols.track.aspects import Aspect, leading_to
from protocols.track.circuits import Home, PlantCircuits
from protocols.track.plan import Position
from protocols.track.routes import Route

_BLOCK_REFUSALS: Final = {"traffic": "traffic", "occupied": "occupied", "following": "occupied"}
# The other wires matter only while a route is locked or called for.
_ACT_AT_REST: Final[list[wires.AnyWire[Any, Any]]] = [wires.CONTROL, wires.CODE, wires.KEY]
_ACT_AT_REST.extend([wires.SWITCH, wires.RELAY, wires.PRESSED, wires.LAMP_OUT])


class _Refusal(NamedTuple):
    lock: str
    release: str | None = None  # the signal whose route an operator could release


class Plant(Wayside):
    def __init__(self, circuits: PlantCircuits) -> None:
        super().__init__()
        self._circuits = circuits
        self._name = circuits.name
        self._controls = Controls(circuits)
        self._switches = SwitchLevers(self, circuits)
        self._indications = Indications(self, circuits, self._switches)
        self._locks: list[RouteLock] = []
        self._at_rest = False  # no route is locked or called for, and all its wires say so
        self._dead = False
        self._time_locked_until_us = 0
        self._homes: defaultdict[Call, list[Home]] = defaultdict(list)
        self._entrances: dict[wires.Entrance, None] = {}
        for home in circuits.homes:
            self._homes[call_for(home.signal)].append(home)
            self._entrances.update((_entrance(home, route), None) for route in home.routes)
        self._listen(circuits)
        self.on(wires.CONTROL, lambda function, up: self._controls.take(function[1], up))
        self.on(wires.CODE, lambda _, carried: self._controls.take_code(carried))
        self.on(wires.TRACK, self._take_approach)
        self.on(wires.KEY, lambda *_: self._turn_key())
        self.on(wires.RELEASE, lambda signal, _: self._release(signal))
        for wire in _ACT_AT_REST:
            self.on(wire, self._leave_rest)

    def _listen(self, circuits: PlantCircuits) -> None:
        self.listen(wires.CODE, [self._name])
        self.listen(wires.KEY, [self._name])
        self.listen(wires.RELEASE, (home.signal.name for home in circuits.homes))
        self.listen(wires.CONTROL, ((self._name, control.name) for control in circuits.controls))
        self.listen(wires.PRESSED, (button.name for button in circuits.emergency_releases))
        self.listen(wires.BLOCK, self._entrances)
        for switch, sections in circuits.switches:
            self.listen(wires.SWITCH, [switch.name])
            self.listen(wires.TRACK, sections)
            self.listen(wires.RELAY, switch.needs)
        for signal in (*(home.signal for home in circuits.homes), *circuits.distants):
            self.listen(wires.LAMP_OUT, [signal.name])
            self.listen(wires.RELAY, signal.needs)
        for home in circuits.homes:
            self.listen(wires.TRACK, [*(home.approach or ()), home.rear or ""])
            for route in home.routes:
                self.listen(wires.ASPECT, [route.following or ""])
                self.listen(wires.TRACK, [*route.sections, *route.crosses, route.beyond or ""])

    def _leave_rest(self, *_: object) -> None:
        self._at_rest = False

    def resume(self, resume: Resume) -> None:
        """Signals are at stop until they are asked for again, and switches are time-locked."""
        homes = self._circuits.homes
        saved = next((wire.value for wire in resume.driven if wires.LOCKS.carries(wire)), ())
        self._locks, self._dead = [RouteLock.restore(lock, homes) for lock in saved], resume.dead
        self._time_locked_until_us = self.now_us + max(home.signal.release_us for home in homes)
        super().resume(resume)
        self._controls.spend_switch_calls()
        for call, its_homes in self._homes.items():
            if resume.dead or not any(home.signal.cleared_by for home in its_homes):
                self._controls.ask(call, False)

    def work(self) -> None:
        if self._at_rest and not self._controls.signal_calls:
            self._indications.repeat_tracks()
            return
        for lock in list(self._locks):
            self._follow(lock)
        if throws := self._controls.spend_switch_calls():
            self._drive_signals()  # one that has just been taken away is at stop first
            for lever, position in throws:
                self._throw(lever, position)
            self._indications.repeat_switches()
        wanted: dict[wires.Entrance | None, wires.Want]
        wanted = {self._answer(call): "asked" for call in list(self._controls.signal_calls)}
        for lock in self._locks:
            wanted[_entrance(lock.home, lock.route)] = "entered" if lock.entered else "asked"
        proceeding = self._drive_signals()
        for entrance in self._entrances:
            self.drive(wires.WANT, entrance, wanted.get(entrance))
        self._indications.work(self._locks, proceeding)
        self.drive(wires.LOCKS, self._name, tuple(map(RouteLock.save, self._locks)))
        self._at_rest = not (self._locks or self._controls.signal_calls)

    def _take_approach(self, section: str, occupied: bool) -> None:
        """At an automatic plant a train asks for its own signal, unless it is on its way out."""
        for home in self._circuits.homes:
            if home.signal.cleared_by == section:
                receding = section in (lock.route.beyond for lock in self._locks if lock.entered)
                self._controls.ask(call_for(home.signal), occupied and not receding)

    def _turn_key(self) -> None:
        for lock in self._locks:
            if lock.entered and lock.route.trap and not self.occupied(lock.held):
                lock.held.clear()

    def _release(self, signal: str) -> None:
        locks = [lock for lock in self._locks if lock.entered and lock.route.signal == signal]
        if self._dead or not locks:
            why = "no power" if self._dead else "no route entered"
            self.report(events.Refused(self._name, signal, "release", lock=why))
            return
        for lock in locks:
            lock.release(self.now_us)
            self.report(events.Release(self._name, signal, (lock.free_us - self.now_us) / 1e6))

    def _follow(self, lock: RouteLock) -> None:
        call, before = lock.call, lock.kind
        lock.follow_train(self.now_us, self.occupied)
        if lock.entered and before != "sectional":
            self._controls.ask(call, False)  # a stick signal: its lever must be worked again
        if lock.cleared and call not in self._controls.signal_calls:
            lock.take_away(self.now_us, self.occupied)
        if self._controls.is_wound(call.lever):
            lock.start_clockwork(self.now_us)
        left_out = not lock.cleared and lock.kind in self._circuits.without
        if not lock.held or left_out or self.reached(lock.free_us):
            self._locks.remove(lock)
            self._report_route(lock, "free")
        elif lock.kind != before:
            self._report_route(lock, lock.kind)

    def _throw(self, lever: str, position: Position) -> None:
        if self._switches.lies(lever) == position:
            return
        cut_out = self._cut_out()
        sections = [section for section in self._switches.sections[lever] if section not in cut_out]
        refusals = [_Refusal("detector")] if self.occupied(sections) else []
        if self._dead or not self.is_fed(self._switches.needs[lever]):
            refusals.append(_Refusal("no power"))
        if self.now_us < self._time_locked_until_us:
            refusals.append(_Refusal("time"))
        for lock in self._locks:
            if any(lock.holds_ahead(section, self.occupied) for section in sections):
                refusals.append(_refusal_by(lock))
        without = self._circuits.without
        if refusal := next((each for each in refusals if each.lock not in without), None):
            self._report_refusal(lever, position, refusal)
        else:
            self._switches.throw(lever, position)

    def _cut_out(self) -> list[str]:
        """The sections that emergency releases have cut out of the locking."""
        used = (it for it in self._circuits.emergency_releases if self.read(wires.PRESSED, it.name))
        return [section for release in used for section in release.cuts_out]

    def _answer(self, call: Call) -> wires.Entrance | None:
        """Lock a route for a call if that is safe. Gives its block, once all else is ready."""
        cleared = any(lock.call == call and lock.cleared for lock in self._locks)
        if cleared or call not in self._homes:  # a distant's lever has no route
            return None
        routes = ((home, route) for home in self._homes[call] for route in home.routes)
        chosen = next((it for it in routes if self._switches.choose(it[1], self._controls)), None)
        if chosen is None:
            self._refuse(call, _Refusal("no route"))
            return None
        home, route = chosen
        if refusal := self._refusal(route):
            self._refuse(call, refusal)
            return None
        if not self._switches.are_lined_for(route):
            return None
        if self._aspect(home, route) != "stop":
            self._lock(home, route)
        elif lock := _BLOCK_REFUSALS.get(self._block(home, route)):
            self._refuse(call, _Refusal(lock))
        return _entrance(home, route)

    def _refusal(self, route: Route) -> _Refusal | None:
        """The lock in this plant that refuses a route, if any. Its own time locking does not."""
        if self._dead:
            return _Refusal("no power")
        needed = {*route.sections, *route.crosses}
        for lock in () if "route" in self._circuits.without else self._locks:
            if not needed.isdisjoint(lock.held) and not lock.is_timing_out(route):
                return _refusal_by(lock)
        return _Refusal("detector") if self.occupied(needed) else None

    def _lock(self, home: Home, route: Route) -> None:
        self._locks = [lock for lock in self._locks if not lock.is_timing_out(route)]
        lock = RouteLock(home, route)
        lock.look_around(self.occupied)
        self._locks.append(lock)
        self._report_route(lock, "route")

    def _block(self, home: Home, route: Route) -> wires.BlockAnswer:
        if route.target not in self._circuits.blocks:
            return "clear"
        return self.read(wires.BLOCK, _entrance(home, route)) or "unasked"

    def _aspect(self, home: Home, route: Route) -> Aspect:
        if self.occupied((*route.sections, *route.crosses)):
            return "stop"
        signal, controls = home.signal, self._controls
        lined = self._switches.are_lined_for(route)
        if not (lined and self.is_fed(signal.needs)) or self._cut_out():
            return "stop"
        called_on = controls.calls_on(signal)
        match self._block(home, route):
            case "clear" if route.dark or (called_on and not controls.is_over(call_for(signal))):
                return "restricting"
            case "occupied" | "following" if called_on:
                return "restricting"
            case "clear":
                return leading_to(self.aspect_of(route.following, route.to_buffer), route.diverging)
            case "following" if signal.call_on and controls.calling_on:
                return "restricting"
        return "stop"

    def _drive_signals(self) -> set[Call]:
        """Show each signal's aspect. Returns the levers that have a signal at proceed."""
        cleared = {lock.route.signal: lock.route for lock in self._locks if lock.cleared}
        proceeding = set()
        for home in self._circuits.homes:
            route = cleared.get(home.signal.name)
            aspect = self._aspect(home, route) if route else "stop"
            self.show(home.signal, aspect)
            if aspect != "stop":
                proceeding.add(call_for(home.signal))
        proceeding.update(work_distants(self, self._circuits.distants, self._controls))
        return proceeding

    def _refuse(self, call: Call, refusal: _Refusal) -> None:
        if self._controls.signal_calls[call] != refusal.lock:
            self._controls.signal_calls[call] = refusal.lock
            self._report_refusal(call.lever, call.way, refusal)

    def _report_refusal(self, lever: str, wanted: str, refusal: _Refusal) -> None:
        lock, release = refusal
        self.report(events.Refused(self._name, lever, wanted, lock=lock, release=release))

    def _report_route(self, lock: RouteLock, state: str) -> None:
        route = lock.route
        self.report(events.Route(self._name, route.signal, route.sections, state))


def _refusal_by(lock: RouteLock) -> _Refusal:
    return _Refusal(lock.kind, lock.route.signal if lock.entered else None)


def _entrance(home: Home, route: Route) -> wires.Entrance:
    return route.target, home.signal.facing
