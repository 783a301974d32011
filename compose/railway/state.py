"""How the railway really stands, as the run's events tell it."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, Final, get_args

from codeline.records import Event, Record
from protocols.track.aspects import Aspect
from protocols.track.plan import Plan

_LEVER_LIGHTS: Final = ("light", "locked", "pushed", "running", "refused")
# What `expect` can ask. Of a train it can also ask a section's name: whether its head is there.
FACTS: Final = {
    "signal": (*get_args(Aspect), "lit"),
    "switch": ("normal", "reverse", "unlocked"),
    "section": ("occupied",),
    "relay": ("up",),
    "button": ("pressed",),
    "lever": ("normal", "reverse", "left", "right", "part_way", "green", "red", *_LEVER_LIGHTS),
    "train": ("moving", "standing", "arrived", "wrecked"),
}


class RailwayState:
    def __init__(self, plan: Plan) -> None:
        self._facts: defaultdict[tuple[str, str], dict[str, str | None]] = defaultdict(dict)
        self._sections = {(piece.left, piece.right): piece.section for piece in plan.pieces}
        self._levers: dict[tuple[str, str], dict[str, str | None]] = {}
        self._counts: Counter[str] = Counter()
        self._refusals: Counter[str] = Counter()
        self._arrived: set[str] = set()
        for signal in plan.signals:  # a fixed blade is never heard from
            self._facts["signal", signal.name] = {"aspect": "approach", "lit": "lit"}

    def facts(self, noun: str, name: str) -> set[str | None]:
        return set(self._facts[noun, name].values())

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

    def listen(self, record: Record) -> None:
        if type(record) is not Event:
            return
        fields = record.fields
        match record.event:
            case "aspect":
                self._note("signal", fields, aspect=fields["aspect"])
            case "lit":
                self._note("signal", fields, lit="lit" if fields["lit"] else None)
            case "switch":
                self._note("switch", fields, lies=fields["position"])
            case "electric_lock":
                self._note("switch", fields, lock="unlocked" if fields["unlocked"] else None)
            case "track":
                self._note("section", fields, relay="occupied" if fields["occupied"] else None)
            case "relay":
                self._note("relay", fields, armature="up" if fields["up"] else None)
            case "button":
                self._note("button", fields, position="pressed" if fields["pressed"] else None)
            case "stroke":
                position = "part_way" if fields["part_way"] else fields["position"]
                self._lever(fields["frame"], fields["lever"]).update(position=position)
            case "lever_lights":
                lit = {it: it if fields[it] else None for it in _LEVER_LIGHTS}
                self._lever(fields["frame"], fields["lever"]).update(lit, slot=fields["slot"])
            case "motion":
                self._take_motion(fields)
            case "train":
                self._take_train(fields)
            case "route":
                self._counts[fields["state"]] += 1
            case "refused":
                self._refusals[fields["lock"]] += 1

    def _lever(self, frame: str, lever: str) -> dict[str, str | None]:
        return self._levers.setdefault((frame, lever), {"position": "normal"})

    def _note(self, noun: str, fields: Mapping[str, Any], /, **facts: str | None) -> None:
        self._facts[noun, fields[noun]].update(facts)

    def _take_motion(self, fields: Mapping[str, Any]) -> None:
        behind, ahead = fields["joints"][-2:]
        section = self._sections[(behind, ahead) if fields["way"] == "right" else (ahead, behind)]
        if fields["mph"] or fields["gaining"]:
            self._note("train", fields, on=section, motion="moving", fate=None)
        else:
            self._note("train", fields, on=section, motion="standing")

    def _take_train(self, fields: Mapping[str, Any]) -> None:
        name, state = fields["train"], fields["state"]
        # One that is sent on from its destination has arrived only once.
        self._counts[state] += state != "arrived" or name not in self._arrived
        if state == "arrived":
            self._arrived.add(name)
        if state in ("arrived", "wrecked"):
            self._note("train", fields, fate=state)
        elif state == "entered":
            self._note("train", fields, fate=None)
        elif state == "gone":
            self._note("train", fields, on=None, motion=None)
            self._arrived.discard(name)
