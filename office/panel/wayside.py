"""The railway as it really is: signals, switches, tracks, routes and trains."""

from office.panel.tables import Json, Table, amend
from protocols import events
from protocols.track.aspects import lights


class RailwayTables:
    def __init__(self, railway: Json | None) -> None:
        plan = railway or {"signals": {}, "switches": {}, "pieces": [], "stretches": {}}
        at_rest = {"position": "normal", "unlocked": False, "door": "closed", "selector": "motor"}
        self.tables: dict[str, Table] = {
            "signals": {name: _unheard(signal) for name, signal in plan["signals"].items()},
            "switches": dict.fromkeys(plan["switches"], at_rest),
            "tracks": {piece["section"]: False for piece in plan["pieces"] if piece["section"]},
            "detectors": {},
            "routes": {},
            "traffic": {name: {"way": None} for name in plan["stretches"]},
            "trains": {},
        }
        self._entered: dict[str, Json] = {}  # until its first motion says where it is

    def take_event(self, event: events.Event) -> None:
        tables = self.tables
        match event:
            case events.SignalAspect(signal, aspect, shown):
                amend(tables["signals"], signal, aspect=aspect, lights=shown)
            case events.Lit(signal, lit):
                amend(tables["signals"], signal, lit=lit)
            case events.Switch(switch, position):
                amend(tables["switches"], switch, position=position)
            case events.ElectricLock(switch, unlocked):
                amend(tables["switches"], switch, unlocked=unlocked)
            case events.Trainman(switch, deed, value) if deed != "throw":
                amend(tables["switches"], switch, **{deed: value})
            case events.Track(section, occupied):
                tables["tracks"][section] = occupied
            case events.Detector(section, state):
                tables["detectors"][section] = state
            case events.Route(signal=signal, state="free"):
                tables["routes"].pop(signal, None)
            case events.Route(plant, signal, sections, state):
                tables["routes"][signal] = {"plant": plant, "sections": sections, "state": state}
            case events.Traffic(block, way):
                tables["traffic"][block] = {"way": way}
            case events.Motion():
                self._take_motion(event)
            case events.Train():
                self._take_train(event)

    def _take_motion(self, motion: events.Motion) -> None:
        trains, where = self.tables["trains"], motion.fields()
        row = self._entered.pop(where.pop("train"), None) or trains[motion.train]
        if motion.moving:
            state = "moving"
        else:
            state = "standing" if row["state"] == "moving" else row["state"]
        trains[motion.train] = row | where | {"t": motion.at_us / 1e6, "state": state}

    def _take_train(self, event: events.Train) -> None:
        trains, name = self.tables["trains"], event.train
        if event.state == "entered":
            self._entered[name] = {"state": "standing", "feet": event.feet, "rank": event.rank}
        elif event.state == "gone":
            trains.pop(name, None)
        elif event.state in ("arrived", "wrecked"):
            amend(trains if name in trains else self._entered, name, state=event.state)


def _unheard(signal: Json) -> Json:
    """A fixed blade is never heard from."""
    if signal["kind"] == "fixed":
        return {"aspect": "approach", "lights": lights("approach", signal["arms"]), "lit": True}
    return {"aspect": "stop", "lights": lights("stop", signal["arms"]), "lit": True}
