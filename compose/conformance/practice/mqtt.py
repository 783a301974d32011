"""Wires a practice unit's relays and inputs to an MQTT broker, as an I/O board would a real one's.

paho keeps the connection in a thread of its own, so that a slow broker cannot spoil a step.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any, Final

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from codeline.bridges.entry import Address
from compose.conformance.practice.rig import Rig
from protocols.events import Logged

_KEEPALIVE_S: Final = 5
_INPUT_STATES: Final = {b"ON": True, b"OFF": False}


class MqttBoard:
    def __init__(self, rig: Rig, client: Client) -> None:
        self.state_topic = f"track/{rig.address}/state"
        self._rig, self._client = rig, client
        self._inputs = {f"track/light/{rig.address}-{n + 1}": n + 1 for n in range(rig.input_count)}
        self._published: set[int] = set()
        self._why_down: str | None = ""
        # A message; or why the link is down, which is None when it has come up.
        self._arrived = SimpleQueue[MQTTMessage | str | None]()
        client.on_connect = self._on_connect
        client.on_connect_fail = lambda *_: self._arrived.put("it does not answer")
        client.on_disconnect = lambda *_: self._arrived.put("it hung up")
        client.on_message = lambda _, __, message: self._arrived.put(message)

    def work(self, now_us: int) -> None:
        while not self._arrived.empty():
            if isinstance(arrived := self._arrived.get(), MQTTMessage):
                self._move_input(now_us, arrived)
            else:
                self._follow_link(now_us, arrived)
        self._publish_relays(self._rig.relays ^ self._published)

    def _on_connect(self, _: Client, __: Any, ___: Any, reason: ReasonCode, ____: Any) -> None:
        self._arrived.put(f"it refuses us ({str(reason).lower()})" if reason.is_failure else None)

    def _move_input(self, now_us: int, message: MQTTMessage) -> None:
        value = _INPUT_STATES.get(bytes(message.payload).strip().upper())
        if value is not None and (number := self._inputs.get(message.topic)):
            self._rig.move(now_us, number, value)

    def _follow_link(self, now_us: int, why_down: str | None) -> None:
        if why_down is None:
            self._client.subscribe([(topic, 0) for topic in self._inputs])
            # The relays go first, so that nobody takes an earlier unit's for ours.
            self._publish_relays({n + 1 for n in range(self._rig.relay_count)})
            self._client.publish(self.state_topic, "up", retain=True)
        elif self._why_down:
            return  # it has been said
        self._why_down = why_down
        state = {"state": "down" if why_down else "up", "reason": why_down}
        self._rig.reports.append(Logged("broker", state, at_us=now_us))

    def _publish_relays(self, numbers: set[int]) -> None:
        self._published = set(self._rig.relays)
        for number in sorted(numbers):
            word = "ACTIVE" if number in self._published else "INACTIVE"
            self._client.publish(f"track/sensor/{self._rig.address}-{number}", word, retain=True)


@contextmanager
def wired_to_broker(rig: Rig, address: Address) -> Iterator[MqttBoard]:
    client = Client(CallbackAPIVersion.VERSION2)
    board = MqttBoard(rig, client)
    client.will_set(board.state_topic, "lost", retain=True)
    client.reconnect_delay_set(1, 1)
    client.connect_async(*address, _KEEPALIVE_S)
    client.loop_start()
    try:
        yield board
    finally:
        client.publish(board.state_topic, "lost", retain=True)  # leaving cleanly cancels the will
        client.disconnect()
        client.loop_stop()
