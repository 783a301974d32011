"""Which trains a running network has, and where each is."""

from typing import Any

from codeline.errors import Problem, Unusable, suggest
from codeline.records import Event, Record
from compose.network import Deed, Network


class TrainRoll:
    def __init__(self, network: Network) -> None:
        railway = network.railway
        self.dispatcher = bool(railway and railway.dispatcher)
        self._sections = {
            frozenset((it.left, it.right)): it.section for it in (railway.track if railway else ())
        }
        self._motions: dict[str, Event | None] = {}  # of the trains on the plan
        self._wrecked: set[str] = set()
        # Those that have yet to come on, each with when it is ready.
        timetable = railway.timetable if railway else {}
        self._called = [(trip.at, name) for name, trip in timetable.items()]
        for step in network.script:
            self.note(step.at, step)

    def note(self, at_us: int, order: Deed) -> None:
        if order.run and order.train:
            self._called.append((at_us, order.train))

    def check(self, now_us: int, order: Deed) -> None:
        if (name := order.train) is None:
            return
        waiting = name in self._waiting(now_us)
        if order.run and (waiting or name in self._motions):
            raise Unusable(Problem(None, f"there is a train '{name}' already", "Use another name."))
        if not order.run and name not in self._motions:
            known = suggest(name, self._motions) if self._motions else "Start one with --from."
            cure = "It is waiting for room to come on." if waiting else known
            raise Unusable(Problem(None, f"no train '{name}' is on the railway", cure))

    def listen(self, record: Record) -> None:
        match record:
            case Event(_, "dispatcher", {"state": "on" | "off" as state}):
                self.dispatcher = state == "on"
            case Event(_, "motion", {"train": name}):
                self._motions[name] = record
            case Event(_, "train", {"train": name, "state": "entered"}):
                self._motions.setdefault(name)
                if calls := [it for it in self._called if it[1] == name]:
                    self._called.remove(min(calls))
            case Event(_, "train", {"train": name, "state": "wrecked"}):
                self._wrecked.add(name)
            case Event(_, "train", {"train": name, "state": "gone"}):
                self._motions.pop(name, None)
                self._wrecked.discard(name)

    def as_json(self, now_us: int) -> dict[str, dict[str, Any]]:
        waiting = {name: {"state": "waiting"} for name in self._waiting(now_us)}
        motions = self._motions.items()
        return waiting | {name: self._place(name, it, now_us) for name, it in motions if it}

    def _waiting(self, now_us: int) -> list[str]:
        return [name for at_us, name in self._called if at_us <= now_us]

    def _place(self, name: str, motion: Event, now_us: int) -> dict[str, Any]:
        at_us, _, fields = motion
        state = "moving" if fields["mph"] or fields["gaining"] else "standing"
        return {
            "state": "wrecked" if name in self._wrecked else state,
            "way": fields["way"],
            "mph": round(max(fields["mph"] + fields["gaining"] * (now_us - at_us) / 1e6, 0), 1),
            "section": self._sections[frozenset(fields["joints"][-2:])],
            "short_of": fields["joints"][-1],
        }
