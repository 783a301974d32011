"""Puts faults on and takes them off at their times."""

from functools import partial

from codeline.faults.base import Fault, UnitFault, WireFault
from codeline.hub import Hub, Turn
from protocols.messages import SOUND


class FaultBoard:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._faults: list[Fault] = []
        self._on: set[int] = set()

    def arm(self, fault: Fault) -> None:
        number = len(self._faults)
        self._faults.append(fault)
        self._hub.at(fault.from_us, Turn.FAULT, partial(self._switch, number, on=True))
        if fault.to_us is not None:
            self._hub.at(fault.to_us, Turn.FAULT, partial(self._switch, number, on=False))

    def _switch(self, number: int, on: bool) -> None:
        hub, fault = self._hub, self._faults[number]
        (self._on.add if on else self._on.discard)(number)
        written = {k: v for k, v in fault.as_written().items() if k not in ("kind", "from", "to")}
        hub.report("fault", kind=fault.kind, state="on" if on else "off", **written)
        present = [self._faults[each] for each in sorted(self._on)]
        if isinstance(fault, WireFault):
            line = next(line for line in hub.lines if line.name == fault.line)
            circuit = line.sound
            for each in present:
                if isinstance(each, WireFault) and each.line == line.name:
                    circuit = each.spoil(circuit)
            line.rewire(circuit)
            line.settle(hub.now_us)
        elif isinstance(fault, UnitFault):
            for node, unit in enumerate(hub.units):
                if fault.is_on(unit):
                    condition = SOUND
                    for each in present:
                        if isinstance(each, UnitFault) and each.is_on(unit):
                            condition = each.spoil(condition)
                    hub.tell(node, condition)
