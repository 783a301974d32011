"""Local wires: all that joins nodes and is not a code line. They take no time."""

from collections import defaultdict
from collections.abc import Callable

from protocols.messages import Key, Listen, Pulse, Stimulus, Wire


class Wires:
    def __init__(self, tell: Callable[[int, Stimulus], None]) -> None:
        self._tell = tell
        self._listeners: defaultdict[Key, list[int]] = defaultdict(list)
        self._standing: dict[Key, Wire] = {}
        self._drivers: dict[Key, int] = {}

    def take(self, node: int, action: Listen | Wire | Pulse) -> None:
        if isinstance(action, Listen):
            for key in action.keys:
                self._listeners[key].append(node)
                if key in self._standing:
                    self._tell(node, self._standing[key])
        else:
            self._drivers[action.key] = node
            self.put(action)

    def standing_at(self, node: int) -> tuple[tuple[Wire, ...], tuple[Wire, ...]]:
        """The wires that it drives, and those that it listens to."""
        standing = self._standing.items()
        return (
            tuple(wire for key, wire in standing if self._drivers.get(key) == node),
            tuple(wire for key, wire in standing if node in self._listeners.get(key, ())),
        )

    def put(self, signal: Wire | Pulse) -> None:
        if isinstance(signal, Wire):
            self._standing[signal.key] = signal
        for node in self._listeners.get(signal.key, ()):
            self._tell(node, signal)
