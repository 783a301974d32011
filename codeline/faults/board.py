"""Holds a run's faults, and works out what those that are on do to its lines and units."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from codeline.chance import Chance
from codeline.circuit import Load
from codeline.faults.base import Fault, UnitFault, WireFault
from codeline.faults.field import FieldFault
from codeline.faults.placing import Armed
from codeline.faults.steps import StepCounter
from codeline.hub import Hub
from codeline.line import Wear
from codeline.names import claim_name
from protocols import wires
from protocols.messages import HEALTHY, Condition


def fault_names(faults: Iterable[Fault]) -> list[str]:
    """What each is called: its `name`, or else its kind, with a number from the second on."""
    faults = list(faults)
    taken = {fault.name for fault in faults if fault.name}
    return [fault.name or claim_name(fault.kind, taken, "-") for fault in faults]


def _as_declared(condition: Condition) -> Condition:
    """A user's fault may give numbers of any type, which the compiled core would refuse."""
    return replace(
        condition,
        skew=float(condition.skew),
        extra_us=round(condition.extra_us),
        timing_relay=float(condition.timing_relay),
        dead=bool(condition.dead),
    )


class FaultBoard:
    def __init__(self, hub: Hub, seed: int, faults: Iterable[Fault]) -> None:
        self.armed: list[Armed] = []
        self.watchers: list[Callable[[], None]] = []  # called when any fault's effect changes
        self._hub = hub
        self._seed = seed
        self._names: set[str] = set()  # none is given out twice
        self._owners: Counter[str] = Counter()
        self._counters: dict[int, StepCounter] = {}
        self._conditions: dict[int, Condition] = {}
        self._dead: set[int] = set()  # the units whose hosts are down
        self._loads: dict[int, dict[str, Load]] = {}
        faults = [fault for fault in faults if not fault.never_fires]
        for fault, name in zip(faults, fault_names(faults), strict=True):
            self.arm(fault, name)

    def arm(self, fault: Fault, name: str | None = None) -> None:
        """Schedule a fault on each unit or line that it names."""
        hub = self._hub
        self._forget_spent()
        name = name or fault.name or claim_name(fault.kind, set(self._names), "-")
        sites = {n: f"{it.line}/{it.name}" for n, it in enumerate(hub.units) if fault.is_on(it)}
        if isinstance(fault, FieldFault):
            sites = {hub.find("railway"): fault.subject}
        for node, site in sites.items():
            if not fault.never_fires:
                # Not by its place in the list, or taking one fault out would reshuffle the rest.
                owner = f"fault/{fault.name or fault.kind}/{site}"
                self._owners[owner] += 1
                stream = partial(self._stream, f"{owner}/{self._owners[owner]}")
                armed = Armed(fault, name, node, hub, stream, self._apply)
                self.armed.append(armed)
                self._names.add(name)
                if fault.occasion or type(fault).at_step is not Fault.at_step:
                    if armed.line not in self._counters:
                        self._counters[armed.line] = StepCounter(hub, armed.line)
                    self._counters[armed.line].watchers.append(armed.see)

    def called(self, word: str) -> list[Armed]:
        """Those still armed that have this name; failing that, this kind; or `all`."""
        live = [each for each in self.armed if not each.spent]
        named = [each for each in live if each.name == word != "all"]
        return named or [each for each in live if word in (each.fault.kind, "all")]

    def present(self) -> list[Fault]:
        return [each.fault for each in self.armed if each.on]

    def load(self, line: str, owner: str, load: Load | None) -> None:
        """Put something across a line, or with None take it off."""
        number = [each.name for each in self._hub.lines].index(line)
        loads = self._loads.setdefault(number, {})
        loads.pop(owner, None)
        if load:
            loads[owner] = load
        self._rewire(number)

    def set_dead(self, node: int, dead: bool) -> Condition:
        """Mark a unit's host as down or up, and return the unit's new condition."""
        (self._dead.add if dead else self._dead.discard)(node)
        self._conditions[node] = self._condition(node)
        return self._conditions[node]

    def _forget_spent(self) -> None:
        """Or a run that is given faults all day would keep them all, and look through them."""
        for spent in [each for each in self.armed if each.spent]:
            self.armed.remove(spent)
            if (counter := self._counters.get(spent.line)) and spent.see in counter.watchers:
                counter.watchers.remove(spent.see)

    def _stream(self, owner: str, purpose: str) -> Chance:
        return Chance(self._seed, owner + purpose)

    def _apply(self, changed: Armed) -> None:
        if isinstance(changed.fault, WireFault):
            self._rewire(changed.line)
        elif isinstance(changed.fault, UnitFault):
            self._impair(changed.node, changed.line)
        elif isinstance(changed.fault, FieldFault):
            defect = changed.fault.kind, changed.fault.subject
            present = [(it.kind, it.subject) for it in self.present() if isinstance(it, FieldFault)]
            self._hub.tell(changed.node, wires.DEFECT(defect, present.count(defect)))
        for watcher in self.watchers:
            watcher()

    def _rewire(self, number: int) -> None:
        line = self._hub.lines[number]
        circuit = replace(line.healthy, loads=tuple(self._loads.get(number, {}).values()))
        for each in self.armed:
            if each.level and each.line == number and isinstance(each.fault, WireFault):
                circuit = each.fault.spoil(circuit)
        line.rewire(circuit)
        self._hub.disturb(number)

    def _condition(self, node: int) -> Condition:
        condition = Condition(dead=True) if node in self._dead else HEALTHY
        for each in self.armed:
            if each.level and each.node == node and isinstance(each.fault, UnitFault):
                condition = _as_declared(each.fault.impair(condition, each.level))
        return condition

    def _impair(self, node: int, number: int) -> None:
        if (condition := self._condition(node)) != self._conditions.get(node, HEALTHY):
            self._conditions[node] = condition
            self._hub.tell(node, condition)
        wear = Wear()
        for each in self.armed:
            if each.level and each.line == number and isinstance(each.fault, UnitFault):
                wear = each.fault.wear(wear, each.bit, each.level)
        self._hub.lines[number].wear_out(wear)
        self._hub.disturb(number)
