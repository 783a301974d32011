"""How the railway really stands, as the run's events tell it."""

from collections import Counter, defaultdict
from collections.abc import Container
from typing import Any, Final

from compose.analysis.refusals import Refusals
from compose.model.orders.levers import LEVER_LIGHTS
from protocols import events
from protocols.track.plan import Plan

# The safety monitor needs to know just where a train is for these, and how fast it is going.
_UNSEEN_OF_REAL_TRAINS: Final = ("collision", "derailment", "switch_in_route")
MOST_GONE_KEPT: Final = 1000  # trains that have left the railway, besides the script's


class RailwayState:
    def __init__(self, plan: Plan, expected: Container[str] = ()) -> None:
        """`expected` has the trains that may be asked about however long ago they left."""
        self._expected = expected
        self._gone: dict[str, None] = {}  # the other trains that have left, oldest first
        self._facts: defaultdict[tuple[str, str], dict[str, str | None]] = defaultdict(dict)
        self._sections = {(piece.left, piece.right): piece.section for piece in plan.pieces}
        self._levers: dict[tuple[str, str], dict[str, str | None]] = {}
        self._counts: Counter[str] = Counter()
        self._refusals: Counter[str] = Counter()
        self._news = Refusals()
        self._arrived: set[str] = set()
        self.not_judged: tuple[str, ...] = ()  # of the safety monitor's rules
        for signal in plan.signals:  # a fixed blade is never heard from
            self._facts["signal", signal.name] = {"aspect": "approach", "lit": "lit"}

    def facts(self, noun: str, name: str) -> set[str | None]:
        return set(self._facts.get((noun, name), {}).values())

    def lever_facts(self, frame: str, lever: str) -> set[str | None]:
        return set(self._lever(frame, lever).values())

    def as_json(self) -> dict[str, Any]:
        counts = self._counts
        return {
            "trains": {
                state: counts[state] for state in ("entered", "arrived", "wrecked", "overran")
            },
            "routes_cleared": counts["route"],
            "refusals": dict(self._refusals),
        }

    def listen(self, event: events.Event) -> None:
        facts = self._facts
        match event:  # the commonest first
            case events.Track():
                facts["section", event.section]["relay"] = "occupied" if event.occupied else None
            case events.Motion():
                self._take_motion(event)
            case events.SignalAspect():
                facts["signal", event.signal]["aspect"] = event.aspect
            case events.Lit():
                facts["signal", event.signal]["lit"] = "lit" if event.lit else None
            case events.Route():
                self._counts[event.state] += 1
            case events.Switch():
                facts["switch", event.switch]["lies"] = event.position
            case events.ElectricLock():
                facts["switch", event.switch]["lock"] = "unlocked" if event.unlocked else None
            case events.Relay():
                facts["relay", event.relay]["armature"] = "up" if event.up else None
            case events.Button():
                facts["button", event.button]["position"] = "pressed" if event.pressed else None
            case events.Stroke():
                position = "part_way" if event.part_way else event.position
                self._lever(event.frame, event.lever).update(position=position)
            case events.LeverLights():
                fields = event.fields()
                lit = {light: light if fields[light] else None for light in LEVER_LIGHTS}
                self._lever(event.frame, event.lever).update(lit, slot=event.slot)
            case events.Train():
                self._take_train(event)
            case events.RealTrain():
                facts["train", event.train]["fate"] = event.state
                self._note_presence(event.train, gone=event.state == "withdrawn")
            case events.Detector():
                self.not_judged = _UNSEEN_OF_REAL_TRAINS
            case events.Refused() | events.Received() if not self._news.is_new(event):
                pass
            case events.Refused():
                self._refusals[event.lock] += 1

    def _lever(self, frame: str, lever: str) -> dict[str, str | None]:
        return self._levers.setdefault((frame, lever), {"position": "normal"})

    def _take_motion(self, motion: events.Motion) -> None:
        behind, ahead = motion.joints[-2:]
        section = self._sections[(behind, ahead) if motion.way == "right" else (ahead, behind)]
        facts = self._facts["train", motion.train]
        if motion.moving:
            facts.update(on=section, motion="moving", fate=None)
        else:
            facts.update(on=section, motion="standing")

    def _take_train(self, event: events.Train) -> None:
        name, state, facts = event.train, event.state, self._facts["train", event.train]
        # A train that is sent on from its destination has arrived only once.
        self._counts[state] += state != "arrived" or name not in self._arrived
        if state == "arrived":
            self._arrived.add(name)
        if state in ("arrived", "wrecked"):
            facts.update(fate=state)
        elif state == "entered":
            facts.update(fate=None)
        elif state == "gone":
            facts.update(on=None, motion=None)
            self._arrived.discard(name)
        self._note_presence(name, gone=state == "gone")

    def _note_presence(self, train: str, gone: bool) -> None:
        self._gone.pop(train, None)
        if gone and train not in self._expected:
            self._gone[train] = None
        if len(self._gone) > MOST_GONE_KEPT:
            oldest = next(iter(self._gone))
            del self._gone[oldest], self._facts["train", oldest]
