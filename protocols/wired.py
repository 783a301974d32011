"""The base of a node on local wires, which protocols/wires.py declares."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from protocols.events import Event
from protocols.messages import (
    NEVER,
    Action,
    Answer,
    Connect,
    Name,
    Resume,
    Stimulus,
    Value,
    WireValue,
)
from protocols.wires import DECLARED, AnyWire, Pulse, Wire


class _Wires:
    """A node's wires of one kind, by name."""

    def __init__(self, wire: AnyWire[Any, Any]) -> None:
        # A pulse is not kept: some are named for trains, and there is no end to those.
        self.stands = type(wire) is Wire
        self.heard: dict[object, Any] = {}
        self.driven: dict[object, object] = {}
        self.handlers: list[Callable[[Any, Any], object]] = []

    def take(self, name: object, value: object) -> None:
        if self.stands:
            self.heard[name] = value
        for handler in self.handlers:
            handler(name, value)


class WiredNode:
    """Like a relay room, it works out all its outputs afresh whenever an input moves."""

    def __init__(self) -> None:
        self.now_us = 0
        self.has_heard = False  # of any wire that keeps its value
        self._listens: dict[AnyWire[Any, Any], dict[object, None]] = {}
        self._wires = {kind: _Wires(wire) for kind, wire in DECLARED.items()}
        self._actions: list[Action] = []
        self._alarm_us = NEVER

    def listen(self, wire: AnyWire[Name, Value], names: Iterable[Name]) -> None:
        """Be woken by these wires. An order that is told straight to a node needs no listening."""
        self._listens.setdefault(wire, {}).update(dict.fromkeys(names))

    def on(self, wire: AnyWire[Name, Value], handler: Callable[[Name, Value], object]) -> None:
        """Have `handler` called, before `work`, with each value that comes on this kind of wire."""
        self._wires[wire.kind].handlers.append(handler)

    def step(self, now_us: int, stimuli: Sequence[Stimulus]) -> Answer:
        self.now_us, self._alarm_us = now_us, NEVER
        for stimulus in stimuli:
            if type(stimulus) is WireValue:
                wires = self._wires[stimulus.kind]
                self.has_heard |= wires.stands
                wires.take(stimulus.name, stimulus.value)
            elif type(stimulus) is Connect:
                self._actions += (wire.listen(names) for wire, names in self._listens.items())
            elif type(stimulus) is Resume:
                self.resume(stimulus)
        self.work()
        actions, self._actions = self._actions, []
        return actions, self._alarm_us

    def work(self) -> None:
        """Work out the outputs, once all of a step's stimuli have been taken."""

    def resume(self, resume: Resume) -> None:
        self.has_heard = bool(resume.heard)
        for wires in self._wires.values():
            wires.heard, wires.driven = {}, {}
        for wire in resume.driven:
            self._wires[wire.kind].driven[wire.name] = wire.value
        for wire in resume.heard:  # a handler may read any of them
            self._wires[wire.kind].heard[wire.name] = wire.value
        for wire in resume.heard:
            self._wires[wire.kind].take(wire.name, wire.value)

    def read(self, wire: Wire[Name, Value], name: Name) -> Value | None:
        """The value of a wire that the node listens to. None until it has been driven."""
        return self._wires[wire.kind].heard.get(name)

    def drive(self, wire: Wire[Name, Value], name: Name, value: Value) -> bool:
        """Set a wire. True if that changes it."""
        driven = self._wires[wire.kind].driven
        if driven.get(name, ...) == value:
            return False
        driven[name] = value
        self._actions.append(WireValue(wire.kind, name, value))
        return True

    def pulse(self, wire: Pulse[Name, Value], name: Name, value: Value) -> None:
        self._actions.append(wire(name, value))

    def report(self, event: Event) -> None:
        self._actions.append(event)

    def reached(self, at_us: int) -> bool:
        """Whether that time has come. If not, the node is woken when it does."""
        if self.now_us < at_us < self._alarm_us:
            self._alarm_us = at_us
        return at_us <= self.now_us
