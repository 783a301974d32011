"""What a plant gives its station to send to the office."""

from collections import defaultdict
from typing import Any, Final

from field.plant.controls import Call
from field.plant.locking import RouteLock
from field.plant.switches import SwitchLevers
from field.plant.wayside import Wayside
from protocols.messages import Key
from protocols.track.circuits import Function, PlantCircuits

_CLEAR_RATE: Final = 180
_RATE_TOLERANCE: Final = 0.05  # one maker's "180" runs at 184.5


def wire_repeated_by(function: Function) -> Key | None:
    if function.means == "block":
        return "rate", function.of, function.value
    return (function.means, function.of) if function.means in ("track", "traffic") else None


class Indications:
    """Each kind is looked at only when what it repeats has moved, for a plant has many."""

    def __init__(self, node: Wayside, circuits: PlantCircuits, switches: SwitchLevers) -> None:
        self._node, self._plant, self._switches = node, circuits.name, switches
        self._meaning: defaultdict[str, list[Function]] = defaultdict(list)
        self._repeating: defaultdict[Key | None, list[Function]] = defaultdict(list)
        for function in circuits.indications:
            self._meaning[function.means].append(function)
            self._repeating[wire_repeated_by(function)].append(function)
        self._proceeding: set[Call] | None = None
        self._timing: set[str] | None = None  # the levers whose time is running
        self._trapped: set[str] = set()
        self._moved = {it.of for it in self._meaning["track"]}  # the sections to look at again

    def take(self, key: Key, value: Any) -> None:
        if key[0] == "switch":
            self.repeat_switches()
        for it in self._repeating.get(key, ()):
            if it.means == "block":
                self._indicate(it, abs(value / _CLEAR_RATE - 1) > _RATE_TOLERANCE)
            elif it.means == "traffic":
                self._indicate(it, value == it.value)
            else:
                self._moved.add(it.of)

    def repeat_switches(self) -> None:
        for it in self._meaning["switch"]:
            self._indicate(it, self._switches.lies(it.of) == it.value)

    def repeat_tracks(self) -> None:
        inputs = self._node.inputs
        for it in self._meaning["track"] if self._moved else ():
            if it.of in self._moved:
                self._indicate(it, bool(inputs.get(("track", it.of))) or it.of in self._trapped)
        self._moved.clear()

    def work(self, locks: list[RouteLock], proceeding: set[Call]) -> None:
        if proceeding != self._proceeding:
            self._proceeding = proceeding
            for it in self._meaning["signal"]:
                self._indicate(it, (it.of, it.value) in proceeding)
        trapped = {
            it for lock in locks if lock.route.trap for it in lock.held if it in lock.shunted
        }
        self._moved |= trapped ^ self._trapped
        self._trapped = trapped
        self.repeat_tracks()
        if (timing := {lock.call.lever for lock in locks if lock.timing}) != self._timing:
            self._timing = timing
            for it in self._meaning["time"]:
                self._indicate(it, it.of in timing if it.of else bool(timing))

    def _indicate(self, function: Function, value: bool) -> None:
        self._node.drive(("input", self._plant, function.name), value)
