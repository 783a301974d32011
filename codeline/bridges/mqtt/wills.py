"""Whether the clients that a bridge watches are there, as their last wills tell."""

from codeline.bridges.mqtt.entry import MqttEntry, Watch


class Wills:
    def __init__(self, entry: MqttEntry) -> None:
        self.topics = {entry.prefix + watch.topic: watch for watch in entry.watch or ()}
        self._lost: dict[str, Watch] = {}

    @property
    def why(self) -> str | None:
        """Why the link is down, if a client is lost."""
        for topic, watch in self._lost.items():
            return f"{topic} says '{watch.lost}'"
        return None

    def hear(self, topic: str, word: bytes) -> None:
        """`word` is a payload in capitals."""
        watch = self.topics[topic]
        if word == watch.lost.encode().upper():
            self._lost[topic] = watch
        elif watch.back is None or word == watch.back.encode().upper():
            self._lost.pop(topic, None)

    def hear_layout(self) -> None:
        """A new message has come in. That is the only sign of a client that says nothing itself."""
        self._lost = {topic: watch for topic, watch in self._lost.items() if watch.back}
