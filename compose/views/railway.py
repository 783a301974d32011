"""A railway's events in plain words. Those that the codes tell of anyway are left out."""

from collections.abc import Mapping
from typing import Any, Final

from rich.text import Text

from codeline.records import Event
from compose.network import Network

LOCKS: Final = {
    "detector": "detector locking: the track is occupied",
    "route": "route locking: a signal is clear over it or across it",
    "sectional": "sectional locking: a train has yet to pass through",
    "approach": "approach locking: a signal was taken away with a train near",
    "time": "time locking: a signal was taken away, and its time is running",
    "traffic": "traffic locking: the block is held for the other way",
    "occupied": "the block is occupied",
    "no route": "no route leads that way",
    "no power": "its machine has no power",
    "detector bar": "wheels are on its detector bar",
    "no stand": "it has no stand of its own",
    "mechanical": "the frame's locking holds it",
    "indication": "its lever is still on its way back",
    "lever normal": "its lever is not over",
    "not timing": "there is nothing to release",
    "selector": "its selector is not turned to hand",
    "electric lock": "its electric lock is on",
    "switch open": "the switch is not normal",
    "moving": "it must stop before it can turn back",
    "wrecked": "it is wrecked",
}
_DEEDS: Final = {
    "door": "the door of the lock at switch {switch} is {value}",
    "selector": "the selector of switch {switch} is turned to {value}",
    "throw": "switch {switch} is thrown {value} by hand",
}


def aspect_name(aspect: str) -> str:
    return aspect.title().replace("_And_", "-and-").replace("_", "-")


class RailwayTeller:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._homes = network.circuits.layout.homes if network.circuits else {}
        self._open_ends = {
            joint
            for joint, end in (network.railway.ends if network.railway else {}).items()
            if end == "open"
        }

    def tell(self, event: Event) -> Text | None:
        fields = event.fields
        match event.event:
            case "violation":
                return _labelled("VIOLATION", fields["story"], "bold red", "bold red")
            case "refused":
                lever = "lever " if fields["plant"] else ""
                plant = f" at {fields['plant']}" if fields["plant"] else ""
                why = LOCKS.get(fields["lock"], fields["lock"])
                why += f" ({fields['by']})" if fields.get("by") else ""
                words = f"{lever}{fields['lever']} {fields['wanted']}{plant}; {why}"
                return _labelled("refused", words, "bold magenta")
            case "lever" if fields["station"] in self._network.direct:
                office = self._network.direct[fields["station"]].office
                words = f"{fields['name']} {'on' if fields['value'] else 'off'}"
                return _labelled("direct", f"{office} > {fields['station']}: {words}", "yellow")
            case "train":
                return _labelled("train", self._train(fields), "bold blue")
        # At the start every relay takes up its position, which is no news.
        return _labelled("railway", self._wayside(event), "blue") if event.at_us else None

    def _train(self, fields: Mapping[str, Any]) -> str | None:
        train, at, aspect = fields["train"], fields.get("at"), fields.get("aspect", "")
        match fields["state"]:
            case "entered":
                return f"{train} {'comes on' if at in self._open_ends else 'is ready'} at {at}"
            case "passed" if at in self._homes:
                return f"{train} takes signal {at} at {aspect_name(aspect)}"
            case "passed" if aspect != "clear":
                return f"{train} passes signal {at} at {aspect_name(aspect)}"
            case "overran":
                return f"{train} cannot stop, and overruns signal {at}"
            case "arrived":
                return f"{train} {'leaves at' if at in self._open_ends else 'stops short of'} {at}"
            case "wrecked":
                return f"{train} is wrecked"
        return None

    def _wayside(self, event: Event) -> str | None:
        match event.event, event.fields:
            case "aspect", {"signal": name, "aspect": shown} if (
                name in self._homes and shown != "stop"
            ):
                return f"signal {name} shows {aspect_name(shown)}"
            case "route", {"signal": name, "state": "approach" | "time" as lock}:
                return f"signal {name} is taken away, and {lock} locking holds its route"
            case "traffic", {"block": block, "way": str(way)}:
                return f"traffic in block {block} is now to the {way}"
            case "key_release", {"plant": plant}:
                return f"the key release is turned at {plant}"
            case "trainman", {"switch": name, "value": "emergency"}:
                return f"the emergency release of switch {name} is used"
            case "trainman", {"deed": deed} if deed in _DEEDS:
                return _DEEDS[deed].format_map(event.fields)
            case "electric_lock", {"switch": name, "unlocked": unlocked}:
                return f"switch {name} is {'unlocked' if unlocked else 'locked'}"
            case "dispatcher", {"state": "on" | "off" as state}:
                return f"the dispatcher goes {state} duty"
            case "line_up", {"train": train, "signal": name}:
                return f"the dispatcher lines up signal {name} for {train}"
        return None


def _labelled(label: str, words: str | None, style: str, words_style: str = "") -> Text | None:
    return Text.assemble((f"{label:<11}", style), (words, words_style)) if words else None
