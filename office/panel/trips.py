"""Which trains wait for room, where each train is bound, and which are real.

No event tells of a trip, so it is read from the orders: the file's, and those from outside.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Final, NamedTuple

from office.panel.tables import Json, Table
from protocols import events

_UNFOLLOWED: Final = "arrived", "not_dispatched"  # the dispatcher says no more of such a real train


class PlannedOrder(NamedTuple):
    at_us: int
    order: Json  # as written
    scripted: bool  # or else it is the timetable's


class Trips:
    def __init__(self, planned: Iterable[PlannedOrder], stretches: Json) -> None:
        self.waiting: Table = {}
        self.destinations: Table = {}  # of the trains on the railway
        self.real: Table = {}  # those that the dispatcher has been told of
        self._stretches = stretches
        self._is_bound = False  # or else an emulated train takes the place of a real one
        self._said_real: set[str] = set()
        self._planned = sorted(planned, key=lambda plan: plan.at_us)
        self._script_on = True
        self._called: list[tuple[str, Json]] = []  # a script may call one name twice
        self._before_go: dict[str, str] = {}  # in case the order is refused

    def lapse(self, now_us: int) -> None:
        while self._planned and self._planned[0].at_us <= now_us:
            at_us, order, scripted = self._planned.pop(0)
            if self._script_on or not scripted:
                self._obey(at_us, order)

    def take_order(self, at_us: int, order: Mapping[str, Any]) -> None:
        self.lapse(at_us)
        self._obey(at_us, order)

    def take_event(self, event: events.Event) -> None:
        self.lapse(event.at_us)
        match event:
            case events.Script(state):
                self._script_on = state == "on"
            case events.Train(name, "entered"):
                if trip := self._strike_off(name):
                    self.destinations[name] = trip["to"]
            case events.Train(name, "gone"):
                self.destinations.pop(name, None)
                self._before_go.pop(name, None)
                self._forget_if_not_called(name)
            case events.Withdrawn(name) | events.Refused(None, name, "run"):
                self._strike_off(name)
            case events.RealTrain(name, "withdrawn"):
                self.real.pop(name, None)
                self._forget_if_not_called(name)
            case events.RealTrain(name, state, place):
                self._believe(name, state, place)
            case events.NotDispatched(name) if self._is_bound and name in self._said_real:
                self._believe(name, "not_dispatched", None)
            case events.Detector(section, reading):
                self._is_bound = True
                if reading == "clear":
                    self._forget_arrivals(section)
            case events.Refused(None, name, "go") if name in self._before_go:
                self.destinations[name] = self._before_go.pop(name)

    def _believe(self, name: str, state: str, place: str | None) -> None:
        trip = self.real.get(name)
        if not trip or trip["state"] in _UNFOLLOWED:
            trip = self._strike_off(name) or trip
        if trip:
            self.real[name] = trip | {"state": state, "at": place}

    def _forget_if_not_called(self, name: str) -> None:
        if name not in self.waiting:
            self._said_real.discard(name)

    def _forget_arrivals(self, section: str) -> None:
        """Nobody follows a train that has arrived, so its name would pass to the next one there."""
        for name, train in list(self.real.items()):
            sections = self._stretches.get(train["at"], {}).get("sections", ())
            if train["state"] == "arrived" and section in sections:
                del self.real[name]

    def _obey(self, at_us: int, order: Mapping[str, Any]) -> None:
        name = order.get("train", "")
        if run := order.get("run"):
            kind = run.get("kind", "freight")
            trip = {"t": at_us / 1e6, "kind": kind, "from": run["from"], "to": run["to"]}
            self._called.append((name, trip))
            self.waiting.setdefault(name, trip)
            (self._said_real.add if run.get("real") else self._said_real.discard)(name)
        if order.get("withdraw") and self.real.get(name, {}).get("state") in _UNFOLLOWED:
            del self.real[name]
        if "go" in order and name in self.destinations:
            self._before_go[name], self.destinations[name] = self.destinations[name], order["go"]

    def _strike_off(self, name: str) -> Json | None:
        trip: Json | None = self.waiting.pop(name, None)
        if trip:
            self._called.remove((name, trip))
        if again := [later for called, later in self._called if called == name]:
            self.waiting[name] = again[0]
        return trip
