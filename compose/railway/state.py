"""How the railway really stands, as the run's events tell it."""

from collections import Counter, defaultdict
from typing import Any, Final, get_args

from codeline.records import Event, Record
from protocols.track.aspects import Aspect
from protocols.track.plan import Plan

# What `expect` can ask. Of a train it can also ask a section's name: whether its head is there.
FACTS: Final = {
    "signal": (*get_args(Aspect), "lit"),
    "switch": ("normal", "reverse", "unlocked"),
    "section": ("occupied",),
    "train": ("moving", "standing", "arrived", "wrecked"),
}


class RailwayState:
    def __init__(self, plan: Plan) -> None:
        self._facts: defaultdict[tuple[str, str], dict[str, str | None]] = defaultdict(dict)
        self._sections = {(piece.left, piece.right): piece.section for piece in plan.pieces}
        self._counts: Counter[str] = Counter()
        self._refusals: Counter[str] = Counter()
        for signal in plan.signals:
            self._facts["signal", signal.name] = {"aspect": "approach", "lit": "lit"}

    def facts(self, noun: str, name: str) -> set[str | None]:
        return set(self._facts[noun, name].values())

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
        fields, facts = record.fields, self._facts
        match record.event:
            case "aspect":
                facts["signal", fields["signal"]]["aspect"] = fields["aspect"]
            case "lit":
                facts["signal", fields["signal"]]["lit"] = "lit" if fields["lit"] else None
            case "switch":
                facts["switch", fields["switch"]]["lies"] = fields["position"]
            case "electric_lock":
                facts["switch", fields["switch"]]["lock"] = (
                    "unlocked" if fields["unlocked"] else None
                )
            case "track":
                facts["section", fields["section"]]["is"] = (
                    "occupied" if fields["occupied"] else None
                )
            case "motion":
                ends = fields["joints"][-2:]
                train = facts["train", fields["train"]]
                train["on"] = self._sections[
                    tuple(ends if fields["way"] == "right" else ends[::-1])
                ]
                train["is"] = "moving" if fields["mph"] or fields["gaining"] else "standing"
                if train["is"] == "moving":
                    train["fate"] = None
            case "train":
                self._counts[fields["state"]] += 1
                if fields["state"] in ("arrived", "wrecked"):
                    facts["train", fields["train"]]["fate"] = fields["state"]
                elif fields["state"] == "gone":
                    facts["train", fields["train"]].update({"on": None, "is": None})
            case "route":
                self._counts[fields["state"]] += 1
            case "refused":
                self._refusals[fields["lock"]] += 1
