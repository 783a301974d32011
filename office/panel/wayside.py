"""The railway as it really is: signals, switches, tracks, routes and trains."""

from collections.abc import Mapping
from typing import Any

from office.panel.tables import Json, Table, amend
from protocols.track.aspects import lights


class Wayside:
    def __init__(self, railway: Json | None) -> None:
        plan = railway or {"signals": {}, "switches": {}, "pieces": [], "stretches": {}}
        at_rest = {"position": "normal", "unlocked": False, "door": "closed", "selector": "motor"}
        self.tables: dict[str, Table] = {
            "signals": {name: _unheard(it) for name, it in plan["signals"].items()},
            "switches": dict.fromkeys(plan["switches"], at_rest),
            "tracks": {it["section"]: False for it in plan["pieces"] if it["section"]},
            "routes": {},
            "traffic": {name: {"way": None} for name in plan["stretches"]},
            "trains": {},
        }
        self._entered: dict[str, Json] = {}  # until its first motion says where it is

    def take_event(self, t: float, event: str, fields: Mapping[str, Any]) -> None:
        tables = self.tables
        match event:
            case "aspect":
                amend(tables["signals"], fields["signal"], **_pick(fields, "aspect", "lights"))
            case "lit":
                amend(tables["signals"], fields["signal"], lit=fields["lit"])
            case "switch":
                amend(tables["switches"], fields["switch"], position=fields["position"])
            case "electric_lock":
                amend(tables["switches"], fields["switch"], unlocked=fields["unlocked"])
            case "trainman" if fields["deed"] != "throw":
                amend(tables["switches"], fields["switch"], **{fields["deed"]: fields["value"]})
            case "track":
                tables["tracks"][fields["section"]] = fields["occupied"]
            case "route" if fields["state"] == "free":
                tables["routes"].pop(fields["signal"], None)
            case "route":
                tables["routes"][fields["signal"]] = _pick(fields, "plant", "sections", "state")
            case "traffic":
                tables["traffic"][fields["block"]] = {"way": fields["way"]}
            case "motion":
                self._take_motion(t, fields)
            case "train":
                self._take_train(fields)

    def _take_motion(self, t: float, fields: Mapping[str, Any]) -> None:
        trains, name = self.tables["trains"], fields["train"]
        row = self._entered.pop(name, None) or trains[name]
        if fields["mph"] or fields["gaining"]:
            state = "moving"
        else:
            state = "standing" if row["state"] == "moving" else row["state"]
        motion = _pick(fields, "way", "joints", "head", "mph", "gaining")
        trains[name] = row | motion | {"t": t, "state": state}

    def _take_train(self, fields: Mapping[str, Any]) -> None:
        trains, name, state = self.tables["trains"], fields["train"], fields["state"]
        if state == "entered":
            self._entered[name] = {"state": "standing", **_pick(fields, "feet", "rank")}
        elif state == "gone":
            trains.pop(name, None)
        elif state in ("arrived", "wrecked"):
            amend(trains if name in trains else self._entered, name, state=state)


def _unheard(signal: Json) -> Json:
    """A fixed blade is never heard from."""
    if signal["kind"] == "fixed":
        return {"aspect": "approach", "lights": lights("approach", signal["arms"]), "lit": True}
    return {"aspect": "stop", "lights": lights("stop", signal["arms"]), "lit": True}


def _pick(fields: Mapping[str, Any], *keys: str) -> Json:
    return {key: fields[key] for key in keys}
