"""The base of a node on local wires, which protocols/wires.py declares."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final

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

# A pulse is not kept: some are named for trains, and there is no end to those.
_STANDING: Final = frozenset(kind for kind, wire in DECLARED.items() if type(wire) is Wire)


class WiredNode:
    """Like a relay room, it works out all its outputs afresh whenever an input moves."""

    def __init__(self) -> None:
        self.now_us = 0
        self._listens: dict[AnyWire[Any, Any], dict[object, None]] = {}
        self._handlers: dict[str, list[Callable[[Any, Any], object]]] = {}
        self._inputs: dict[tuple[str, object], Any] = {}
        self._outputs: dict[tuple[str, object], object] = {}
        self._actions: list[Action] = []
        self._alarm_us = NEVER

    def listen(self, wire: AnyWire[Name, Value], names: Iterable[Name]) -> None:
        """Be woken by these wires. An order that is told straight to a node needs no listening."""
        self._listens.setdefault(wire, {}).update(dict.fromkeys(names))

    def on(self, wire: AnyWire[Name, Value], handler: Callable[[Name, Value], object]) -> None:
        """Have `handler` called, before `work`, with each value that comes on this kind of wire."""
        self._handlers.setdefault(wire.kind, []).append(handler)

    def step(self, now_us: int, stimuli: Sequence[Stimulus]) -> Answer:
        self.now_us, self._alarm_us = now_us, NEVER
        for stimulus in stimuli:
            if type(stimulus) is WireValue:
                if stimulus.kind in _STANDING:
                    self._inputs[stimulus.kind, stimulus.name] = stimulus.value
                for handler in self._handlers.get(stimulus.kind, ()):
                    handler(stimulus.name, stimulus.value)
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
        self._outputs = {(wire.kind, wire.name): wire.value for wire in resume.driven}
        self._inputs = {(wire.kind, wire.name): wire.value for wire in resume.heard}
        for wire in resume.heard:
            for handler in self._handlers.get(wire.kind, ()):
                handler(wire.name, wire.value)

    def read(self, wire: Wire[Name, Value], name: Name) -> Value | None:
        """The value of a wire that the node listens to. None until it has been driven."""
        return self._inputs.get((wire.kind, name))

    def drive(self, wire: Wire[Name, Value], name: Name, value: Value) -> bool:
        """Set a wire. True if that changes it."""
        if self._outputs.get(key := (wire.kind, name), ...) == value:
            return False
        self._outputs[key] = value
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
