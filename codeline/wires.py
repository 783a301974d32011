"""Local wires: all that joins nodes and is not a code line. They take no time."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from protocols.messages import Listen, Name, Stimulus, Value, WireValue
from protocols.wires import DECLARED, Wire

_Key = tuple[str, object]  # a wire's kind and name
_Values = tuple[WireValue[Any, Any], ...]


class Wires:
    def __init__(self, tell: Callable[[int, Stimulus], None]) -> None:
        self._tell = tell
        self._listeners: defaultdict[_Key, list[int]] = defaultdict(list)
        self._standing: dict[_Key, tuple[WireValue[Any, Any], int | None]] = {}  # with its driver
        self._watchers: dict[_Key, list[Callable[[Any], None]]] = {}

    def watch(self, wire: Wire[Name, Value], name: Name, hear: Callable[[Value], None]) -> None:
        """For what is no node: `hear` is given each value that is put on the wire."""
        self._watchers.setdefault((wire.kind, name), []).append(hear)

    def listen(self, node: int, listen: Listen) -> None:
        for name in listen.names:
            self._listeners[key := (listen.kind, name)].append(node)
            if key in self._standing:
                self._tell(node, self._standing[key][0])

    def standing_at(self, node: int) -> tuple[_Values, _Values]:
        """The wires that a node drives, and those that it listens to."""
        standing = self._standing.items()
        return (
            tuple(wire for _, (wire, driver) in standing if driver == node),
            tuple(wire for key, (wire, _) in standing if node in self._listeners.get(key, ())),
        )

    def put(self, wire: WireValue[Any, Any], driver: int | None = None) -> None:
        """Give a wire its value, and tell the nodes that listen to it."""
        key = wire.kind, wire.name
        if type(DECLARED[wire.kind]) is Wire:
            self._standing[key] = wire, driver
        for node in self._listeners.get(key, ()):
            self._tell(node, wire)
        for hear in self._watchers.get(key, ()) if self._watchers else ():
            hear(wire.value)
