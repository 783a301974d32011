"""Local wires: all that joins nodes and is not a code line. They take no time."""

from collections.abc import Callable
from typing import Any, Final

from protocols.messages import Listen, Name, Stimulus, Value, WireValue
from protocols.wires import DECLARED, Wire

_Values = tuple[WireValue[Any, Any], ...]
_STANDING: Final = {kind for kind, wire in DECLARED.items() if type(wire) is Wire}


class _Connections:
    """All that is joined to one wire."""

    def __init__(self) -> None:
        self.value: WireValue[Any, Any] | None = None
        self.driver: int | None = None
        self.listeners: list[int] = []
        self.watchers: list[Callable[[Any], None]] = []


class Wires:
    def __init__(self, tell: Callable[[int, Stimulus], None]) -> None:
        self._tell = tell
        self._wires: dict[str, dict[object, _Connections]] = {kind: {} for kind in DECLARED}
        self._standing: list[_Connections] = []  # in the order in which they were first driven

    def watch(self, wire: Wire[Name, Value], name: Name, hear: Callable[[Value], None]) -> None:
        """For what is no node: `hear` is given each value that is put on the wire."""
        self._find(wire.kind, name).watchers.append(hear)

    def listen(self, node: int, listen: Listen) -> None:
        for name in listen.names:
            wire = self._find(listen.kind, name)
            wire.listeners.append(node)
            if wire.value is not None:
                self._tell(node, wire.value)

    def standing_at(self, node: int) -> tuple[_Values, _Values]:
        """The wires that a node drives, and those that it listens to."""
        return (
            tuple(wire.value for wire in self._standing if wire.value and wire.driver == node),
            tuple(wire.value for wire in self._standing if wire.value and node in wire.listeners),
        )

    def put(self, value: WireValue[Any, Any], driver: int | None = None) -> None:
        """Give a wire its value, and tell the nodes that listen to it."""
        wire = self._wires[value.kind].get(value.name)
        if value.kind in _STANDING:
            wire = wire or self._find(value.kind, value.name)
            if wire.value is None:
                self._standing.append(wire)
            wire.value, wire.driver = value, driver
        elif wire is None:
            return  # and nothing is kept, for some pulses are named for trains
        for node in wire.listeners:
            self._tell(node, value)
        for hear in wire.watchers:
            hear(value.value)

    def _find(self, kind: str, name: object) -> _Connections:
        return self._wires[kind].setdefault(name, _Connections())
