"""What JMRI's messages mean to the bindings, and which of them are not to be acted on."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Final

from codeline.bridges.entry import Binding
from codeline.bridges.mqtt.entry import MqttBinding, MqttEntry
from codeline.bridges.mqtt.wills import Wills
from codeline.bridges.terminals import Terminals
from protocols.track.aspects import AT_STOP

_WORDS: Final[dict[str, dict[bool | None, bytes]]] = {
    "turnout": {True: b"THROWN", False: b"CLOSED", None: b"INCONSISTENT"},
    "sensor": {True: b"ACTIVE", False: b"INACTIVE", None: b"UNKNOWN"},
    "light": {True: b"ON", False: b"OFF"},
}
_NO_STATE: Final = (b"UNKNOWN", b"INCONSISTENT", b"")  # an empty one clears a retained message
_MOST_UNECHOED: Final = 64


class Topics:
    def __init__(self, entry: MqttEntry, terminals: Terminals) -> None:
        self._entry, self._terminals = entry, terminals
        self._wills = Wills(entry)
        self._held: dict[str, bytes] = {}  # what has come in while a watched client is lost
        self._going_out: dict[Binding, tuple[str, MqttBinding]] = {}
        self._coming_in: defaultdict[str, list[MqttBinding]] = defaultdict(list)
        for binding in entry.bindings:
            topic = entry.whole_point(binding)
            if binding.outward:
                self._going_out[binding] = topic, binding
            else:
                self._coming_in[topic].append(binding)
        self._shared = {topic for topic, _ in self._going_out.values() if topic in self._coming_in}
        self._published: dict[str, bytes] = {}
        self._unechoed = {topic: deque[bytes](maxlen=_MOST_UNECHOED) for topic in self._shared}
        self._reported: dict[str, bytes] = {}  # the last payload from another client

    @property
    def heard(self) -> list[str]:
        return [*self._wills.topics, *self._coming_in]  # a retained will comes first

    def afresh(self) -> list[tuple[str, bytes]]:
        """What a new connection begins with. It replaces whatever an earlier run left retained."""
        self._published, self._held, self._wills = {}, {}, Wills(self._entry)
        for unechoed in self._unechoed.values():
            unechoed.clear()
        # A turnout moves only when it is thrown, since a train may be on it.
        return self._messages(binding for binding in self._going_out if not binding.switch)

    def news(self) -> list[tuple[str, bytes]]:
        return self._messages(self._terminals.changes())

    def hear(self, topic: str, payload: bytes, retained: bool) -> None:
        word = payload.strip().upper()
        was_lost = self._wills.why
        if topic in self._wills.topics:
            self._wills.hear(topic, word)
            self._follow_wills(was_lost)
            return
        if topic in self._shared:
            # What is retained here may be a command of our own, which proves nothing.
            if retained and word != self._reported.get(topic):
                self._terminals.drop("stale")
                return
            if not retained and payload in self._unechoed[topic]:
                self._unechoed[topic].remove(payload)
                return
            self._reported[topic] = word
        if not was_lost:
            self._take(topic, word, retained)
        elif not retained:  # what is retained may be from before that client was lost
            self._held[topic] = word
            self._wills.hear_layout()
            self._follow_wills(was_lost)

    def _follow_wills(self, was_lost: str | None) -> None:
        if why := self._wills.why:
            self._terminals.down(why)
        elif was_lost:
            self._terminals.up()
            held, self._held = self._held, {}
            for topic, word in held.items():
                self._take(topic, word, retained=True)

    def _take(self, topic: str, word: bytes, retained: bool) -> None:
        readings: dict[Binding, bool | None] = {}
        for binding in self._coming_in.get(topic, ()):
            states = {text: state for state, text in _WORDS[binding.thing].items()}
            if word not in (*states, *_NO_STATE):
                self._terminals.drop("unknown payload")
            # A word that we do not know may have been meant as "occupied".
            if not (retained and binding.button):
                readings[binding] = states.get(word)
        self._terminals.take(readings, commanded=not retained)

    def _messages(self, bindings: Iterable[Binding]) -> list[tuple[str, bytes]]:
        messages = []
        # Signals go to stop before anything else moves or clears.
        for topic, binding in sorted(map(self._going_out.__getitem__, bindings), key=self._turn):
            word = self._word(binding)
            if word is None:
                self._published.pop(topic, None)
            elif word != self._published.get(topic) or binding.switch:  # a throw may be a retry
                self._published[topic] = word
                messages.append((topic, word))
                if topic in self._shared:
                    self._unechoed[topic].append(word)
        return messages

    def _turn(self, going_out: tuple[str, MqttBinding]) -> bool:
        binding = going_out[1]
        return not (binding.signal and self._terminals.mast(binding).aspect in AT_STOP)

    def _word(self, binding: MqttBinding) -> bytes | None:
        if binding.mast:
            aspect, lit = self._terminals.mast(binding)
            name = self._entry.aspect_name(binding, aspect)
            return f"{name}; {'Lit' if lit else 'Unlit'}; Unheld".encode()
        state = self._terminals.shown(binding)
        # A switch that is called neither way is left alone.
        left_alone = state is None and not (binding.lamp or binding.indication)
        return None if left_alone else _WORDS[binding.thing].get(state)
