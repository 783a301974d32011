"""A plant's calls and locks as they stand, followed from its events with the plant's own relays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from field.plant.controls import Call, Controls, call_for
from field.plant.locking import RouteLock
from office.panel.tables import State
from protocols import events
from protocols.messages import NEVER
from protocols.track.circuits import Home, PlantCircuits
from protocols.track.plan import Position, Switch
from protocols.track.routes import Route


class Holder(NamedTuple):
    """A lock that refuses a control."""

    lock: str
    free_us: int = NEVER
    route: RouteLock | None = None


class PlantLocks:
    def __init__(self, circuits: PlantCircuits) -> None:
        self.circuits = circuits
        self.controls = Controls(circuits)
        self.routes: dict[tuple[str, tuple[str, ...]], RouteLock] = {}  # by signal and sections
        self.taken: dict[Call, int] = {}  # when a train took a signal's last call, if one did
        self.restarted_us = 0
        self.refused: dict[str, str] = {}  # each switch lever's last refusal, until it moves
        self.machines: defaultdict[str, list[Switch]] = defaultdict(list)
        self.homes: defaultdict[Call, list[Home]] = defaultdict(list)
        self._sections: defaultdict[str, list[str]] = defaultdict(list)
        self._lever_of: dict[str, str] = {}
        self._lay: dict[str, Position] = {}  # how each switch's points last closed
        self._occupied: set[str] = set()
        self._dead = False
        self._time_locked_until_us = 0
        for switch, sections in circuits.switches:
            if switch.kind == "power":
                self.machines[switch.lever].append(switch)
                self._sections[switch.lever] += sections
                self._lever_of[switch.name] = switch.lever
        for home in circuits.homes:
            self.homes[call_for(home.signal)].append(home)

    @property
    def subjects(self) -> set[tuple[str, str]]:
        """The things whose events it must be given, besides its stations and its host."""
        sections = {name for names in self._sections.values() for name in names}
        for home in self.circuits.homes:
            sections.update([home.rear or "", home.signal.cleared_by or ""])
            for route in home.routes:
                sections.update([*route.sections, *route.crosses, route.beyond or ""])
        switches = {("switch", switch.name) for switch, _ in self.circuits.switches}
        return {("plant", self.circuits.name), *switches, *(("section", it) for it in sections)}

    def occupied(self, sections: Iterable[str]) -> bool:
        return not self._occupied.isdisjoint(sections)

    def take_event(self, event: events.Event) -> None:
        match event:
            case events.Control(name=name, value=up):
                if any(control.name == name for control in self.circuits.controls):
                    self.controls.take(name, up)
            case events.Track(section, occupied):
                self._take_track(section, occupied)
            case events.Switch(switch, None):
                self.refused.pop(self._lever_of.get(switch, ""), None)
            case events.Switch(switch, position) if position:
                self._lay[switch] = position
            case events.Refused(plant=None, lock="detector bar"):
                self.refused[self._lever_of.get(event.lever, "")] = event.lock
            case events.Refused(plant=str(), wanted="left" | "right" as way):
                self.controls.signal_calls[Call(event.lever, way)] = event.lock
            case events.Refused(plant=str(), wanted="normal" | "reverse"):
                self.refused[event.lever] = event.lock
            case events.Route():
                self._take_route(event)
            case events.Release(signal=signal):
                for lock in self.routes.values():
                    if lock.entered and lock.route.signal == signal:
                        lock.release(event.at_us)
            case events.Host():
                self._restart(event.at_us, dead=event.state == "down")
        for lock in self.routes.values():
            lock.follow_train(event.at_us, self.occupied)
            if self.controls.is_wound(lock.call.lever):
                lock.start_clockwork(event.at_us)

    def on_switch(self, lever: str, state: State, now_us: int) -> list[Holder]:
        """Every lock that would refuse a switch lever's control. The plant names the first."""
        office = state["office"]
        used = (it for it in self.circuits.emergency_releases if office["buttons"].get(it.name))
        cut_out = {section for release in used for section in release.cuts_out}
        sections = [section for section in self._sections[lever] if section not in cut_out]
        needs = (relay for switch in self.machines[lever] for relay in switch.needs)
        found = [Holder("detector")] if self.occupied(sections) else []
        if self._dead or not all(office["relays"].get(relay) for relay in needs):
            found.append(Holder("no power"))
        if now_us < self._time_locked_until_us:
            found.append(Holder("time", self._time_locked_until_us))
        for lock in self.routes.values():
            if any(lock.holds_ahead(section, self.occupied) for section in sections):
                found.append(Holder(lock.kind, lock.free_us, lock))
        # No event tells when the wheels leave a detector bar, so it lasts as long as the train.
        if self.refused.get(lever) == "detector bar" and self.occupied(self._sections[lever]):
            found.append(Holder("detector bar"))
        return [holder for holder in found if holder.lock not in self.circuits.without]

    def on_route(self, route: Route) -> list[Holder]:
        """Likewise for a route, within the plant."""
        needed = {*route.sections, *route.crosses}
        found = [Holder("no power")] if self._dead else []
        for lock in () if "route" in self.circuits.without else self.routes.values():
            if not needed.isdisjoint(lock.held) and not lock.is_timing_out(route):
                found.append(Holder(lock.kind, lock.free_us, lock))
        return [*found, Holder("detector")] if self.occupied(needed) else found

    def routes_of(self, call: Call) -> Iterator[Route]:
        return (route for home in self.homes.get(call, ()) for route in home.routes)

    def astray(self, route: Route) -> list[tuple[str, Position]]:
        """The switch levers that must be moved before a signal lever chooses this route."""
        return [(lever, lie) for lever, lie in route.levers if self._asked(lever) != lie]

    def _asked(self, lever: str) -> Position:
        return self.controls.position(lever) or self._lies(self.machines[lever][0].name)

    def _lies(self, switch: str) -> Position:
        return self._lay.get(switch, "normal")

    def _take_track(self, section: str, occupied: bool) -> None:
        (self._occupied.add if occupied else self._occupied.discard)(section)
        for home in self.circuits.homes:
            if home.signal.cleared_by == section and not occupied:
                self.controls.ask(call_for(home.signal), False)

    def _take_route(self, event: events.Route) -> None:
        key = event.signal, tuple(event.sections)
        if event.state == "route":
            locks = [
                RouteLock(home, it)
                for home in self.circuits.homes
                for it in home.routes
                if (it.signal, it.sections) == key
            ]
            lined = (
                lock
                for lock in locks
                if all(self._lies(name) == lie for name, lie in lock.route.switches)
            )
            if not (lock := next(chain(lined, locks), None)):
                return  # only in a damaged journal
            self.routes[key] = lock
            self.controls.signal_calls[lock.call] = None
            self.taken.pop(lock.call, None)
        elif event.state == "free":
            self.routes.pop(key, None)
        elif (held := self.routes.get(key)) and event.state == "sectional":
            self.controls.ask(held.call, False)
            self.taken[held.call] = event.at_us
        elif held:
            held.take_away(event.at_us, lambda _: True)  # the plant has found a train near

    def _restart(self, now_us: int, dead: bool) -> None:
        self._dead, self.restarted_us = dead, now_us
        homes = self.circuits.homes
        self._time_locked_until_us = now_us + max(home.signal.release_us for home in homes)
        self.controls.signal_calls.clear()
        self.taken.clear()
