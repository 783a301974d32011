"""The connection to a broker. paho speaks MQTT, and trio waits on its socket.

Each connection has a client of its own, so nothing that was meant for one is left over to the next.
"""

import secrets
import socket
import ssl
import struct
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, Final, NoReturn

import trio
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from codeline.bridges.mqtt.credentials import read_password, tls_context
from codeline.bridges.mqtt.entry import MqttEntry
from codeline.bridges.mqtt.topics import Topics
from codeline.bridges.stream import reason_for
from codeline.bridges.terminals import Terminals
from codeline.gateway.port import REOPEN_S

_KEEPALIVE_S: Final = 5  # a broker that falls silent is missed within twice this
_TICK_S: Final = 0.5
_NO_TOPIC: Final = "codeline/none"


class Broker:
    def __init__(self, entry: MqttEntry, terminals: Terminals) -> None:
        self._entry, self._terminals = entry, terminals
        self._password = read_password(entry.password_env) if entry.password_env else None
        self._context = tls_context(entry.tls) if entry.tls else None
        self._topics = Topics(entry, terminals)
        self._arrived: list[tuple[str, bytes, bool]] = []
        # paho's callbacks only queue their work, so that a bug in it is not blamed on the broker.
        self._queued: list[Callable[[], None]] = []
        self._ready = False
        self._ready_by_s = inf  # even if the broker has not answered our last question
        self._why = ""

    async def keep(self) -> NoReturn:
        """Stay connected for as long as the run lasts, reconnecting when necessary."""
        while True:
            client = self._client()
            self._ready, self._why = False, "the broker hung up without an answer"
            self._ready_by_s, self._arrived, self._queued = inf, [], []
            try:
                await trio.to_thread.run_sync(
                    client.connect, *self._entry.address, _KEEPALIVE_S, abandon_on_cancel=True
                )
                await self._serve(client)
            except ssl.SSLCertVerificationError as error:
                self._why = f"its certificate is not trusted ({error.verify_message})"
            except ssl.SSLError as error:
                self._why = f"TLS failed ({error.reason})"
            except OSError as error:
                self._why = reason_for(error)
            if self._ready_by_s < inf:
                self._terminals.misfit(self._why)
            else:
                self._terminals.down(self._why)
            await trio.sleep(REOPEN_S)

    def _client(self) -> Client:
        name = f"codeline{secrets.token_hex(6)}"  # a broker drops the older of two of one name
        client = Client(CallbackAPIVersion.VERSION2, name, reconnect_on_failure=False)
        if self._entry.username:
            client.username_pw_set(self._entry.username, self._password)  # type: ignore[arg-type]
        if self._context:
            client.tls_set_context(self._context)
        if will := self._entry.will_topic:
            client.will_set(will, b"lost", retain=True)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_unsubscribe = lambda *_: self._queued.append(self._come_up)
        client.on_message = self._on_message
        client.on_socket_open = _send_at_once
        return client

    async def _serve(self, client: Client) -> None:
        try:
            while sock := client.socket():
                if not (isinstance(sock, ssl.SSLSocket) and sock.pending()):
                    await self._wait(client, sock.fileno())
                await trio.lowlevel.checkpoint()
                try:
                    client.loop_read()
                except (ValueError, LookupError, struct.error):  # paho trusts what it is sent
                    self._why = "what it sends is not MQTT"
                    return
                while self._queued:
                    self._queued.pop(0)()
                if trio.current_time() > self._ready_by_s:
                    self._come_up()
                while self._ready and self._arrived:
                    self._topics.hear(*self._arrived.pop(0))
                # While the broker is not reading, changes wait as states, which cannot pile up.
                if self._ready and not client.want_write():
                    self._publish(client, self._topics.news())
                client.loop_write()
                client.loop_misc()
        finally:
            self._say(client, b"stopped")  # a clean disconnection cancels the will
            client.disconnect()
            if sock := client.socket():
                with suppress(OSError):
                    sock.close()

    async def _wait(self, client: Client, descriptor: int) -> None:
        async def first(wait: Any, *arguments: float) -> None:
            await wait(*arguments)
            nursery.cancel_scope.cancel()

        async with trio.open_nursery() as nursery:
            nursery.start_soon(first, trio.sleep, _TICK_S)
            nursery.start_soon(first, trio.lowlevel.wait_readable, descriptor)
            if client.want_write():
                nursery.start_soon(first, trio.lowlevel.wait_writable, descriptor)
            elif self._ready:
                nursery.start_soon(first, self._terminals.wait_for_change)

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        if reason.is_failure:
            self._why = f"the broker refuses us ({str(reason).lower()})"
        elif topics := self._topics.heard:
            client.subscribe([(topic, 0) for topic in topics])
        else:
            self._queued.append(partial(self._begin, client))

    def _on_subscribe(
        self, client: Client, _: Any, __: int, reasons: list[ReasonCode], ___: Any
    ) -> None:
        if any(reason.is_failure for reason in reasons):
            self._why = "the broker refuses us one of the topics"
            client.disconnect()
        else:
            self._queued.append(partial(self._begin, client))

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        self._arrived.append((message.topic, bytes(message.payload), message.retain))

    def _begin(self, client: Client) -> None:
        """Some brokers refuse a message by hanging up, so the link is not up until ours are in.

        A broker takes packets in order, so its answer to any later one shows that.
        """
        self._why = "the broker hangs up when we publish, so it may forbid retained messages"
        self._ready_by_s = trio.current_time() + _KEEPALIVE_S
        self._publish(client, self._topics.afresh())
        self._say(client, b"up")
        client.unsubscribe(_NO_TOPIC)

    def _say(self, client: Client, state: bytes) -> None:
        if will := self._entry.will_topic:
            self._publish(client, [(will, state)])

    def _come_up(self) -> None:
        if self._ready_by_s < inf:
            self._ready, self._ready_by_s, self._why = True, inf, "the broker went away"
            self._terminals.up()

    def _publish(self, client: Client, messages: list[tuple[str, bytes]]) -> None:
        for topic, payload in messages:
            client.publish(topic, payload, retain=True)


def _send_at_once(_: Client, __: Any, connection: Any) -> None:
    """Nagle's algorithm would hold each message until the last one was acknowledged."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
