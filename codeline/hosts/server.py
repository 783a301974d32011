"""The hub's end of the link to the hosts. It knows when one joins, and when one is lost.

Timeouts are counted in ticks and not by the clock, so that a stalled hub does not blame its hosts.
"""

from collections.abc import Mapping
from typing import Final, NoReturn, Protocol

import trio
import zmq

from codeline.hosts.state import HostState, refusal
from codeline.hub import Calls
from codeline.sockets import Socket
from protocols.envelope import (
    Answers,
    Assign,
    BadMessage,
    Dismissal,
    Goodbye,
    Hello,
    Message,
    Ping,
    Refusal,
    Serial,
    pack,
    unpack,
)
from protocols.messages import Answer

_TICK_S: Final = 0.25
_PING_PATIENCE_TICKS: Final = 6
# This is long, because a live host that owes an answer is most likely on a busy computer. That
# must only delay the run, and not change its history.
_ROUND_PATIENCE_TICKS: Final = 120
_BLOCKING_MS: Final = 3  # nearly every answer comes within this, and trio would double the wait
_MOST_AT_ONCE: Final = 200  # messages, or a flood would stop the clock


class Observer(Protocol):
    def joined(self, host: HostState) -> None: ...

    def lost(self, host: HostState) -> None: ...

    def heard(self, host: HostState, serial: Serial) -> None: ...

    def warn(self, text: str) -> None: ...


class HostServer:
    def __init__(
        self, router: Socket, hosts: Mapping[str, HostState], ours: Hello, observer: Observer
    ) -> None:
        self.hosts = hosts
        self._router, self._ours, self._observer = router, ours, observer
        self._has_keys = any(host.key is not None for host in hosts.values())
        self._connected: dict[bytes, HostState] = {}
        self._awaited: set[HostState] = set()
        self._answers: dict[int, Answer] = {}
        self._answered = trio.Event()
        router.zmq.setsockopt(zmq.RCVTIMEO, _BLOCKING_MS)

    async def listen(self) -> NoReturn:
        while True:
            await self._router.wait_readable()
            self._drain()

    async def watch(self) -> NoReturn:
        """Ping the hosts, and give up on those that do not answer."""
        while True:
            await trio.sleep(_TICK_S)
            self._drain()
            for host in self.hosts.values():
                self._tick(host)
            self._drain()

    async def exchange(self, now_us: int, rounds: Mapping[str, Calls]) -> dict[int, Answer]:
        """One round, in which the hosts work at once. The nodes of a lost one have no answers."""
        self._answers = {}
        for name, calls in rounds.items():
            host = self.hosts[name]
            if foreseen := host.foreseen(now_us, calls):
                self._answers.update(foreseen)
            elif host.assigned:
                self._awaited.add(host)
                self._send(host, host.ask(now_us, calls))
        if not self._awaited:
            return self._answers
        for _ in range(_MOST_AT_ONCE):
            if not (self._awaited and self._take_one()):
                break
        self._drain()
        while self._awaited:
            self._answered = trio.Event()
            await self._answered.wait()
        return self._answers

    def assign(self, host: HostState, at_work: bool = True) -> None:
        """Have a host build its nodes afresh, or drop them."""
        host.assigned = at_work and bool(host.peer or host.expected)
        host.forecasts.clear()
        self.send(host, Assign(host.specs if at_work else {}))

    def send(self, host: HostState, message: Message) -> None:
        self._send(host, message)
        self._drain()  # sending can clear the signal that `listen` waits for

    def disconnect(self, host: HostState) -> None:
        if host.peer:
            del self._connected[host.peer]
        host.peer, host.asked, host.unsent, host.quiet_ticks = None, None, [], 0
        host.assigned = host.expected = host.stopped = False
        host.forecasts.clear()
        self._stop_awaiting(host)

    def give_up(self, host: HostState, trouble: str) -> None:
        """Count a host as lost, and tell the observer."""
        if host.external:
            self._send(host, Dismissal())
        host.trouble = trouble
        self.disconnect(host)
        self._observer.lost(host)

    def close(self) -> None:
        for host in self._connected.values():
            if host.external:
                self._send(host, Goodbye())

    def _send(self, host: HostState, message: Message) -> None:
        if host.peer:
            self._reply(host.peer, message)
        elif host.expected:
            host.unsent.append(message)

    def _reply(self, peer: bytes, message: Message) -> None:
        self._router.zmq.send(peer, zmq.SNDMORE)  # a ROUTER never blocks
        self._router.zmq.send(pack(message))

    def _tick(self, host: HostState) -> None:
        pinged = host.stopped or (host.external and host.peer is not None)
        host.quiet_ticks = host.quiet_ticks + 1 if pinged else 0
        host.asked_ticks += 1
        if host.quiet_ticks >= _PING_PATIENCE_TICKS:
            self.give_up(host, "its process is frozen" if host.stopped else "it has fallen silent")
        elif host.asked and host.asked_ticks >= _ROUND_PATIENCE_TICKS:
            self.give_up(host, "it has left a round unanswered")
        elif pinged:
            self._send(host, Ping())

    def _drain(self) -> None:
        for _ in range(_MOST_AT_ONCE):
            if not (self._router.is_readable() and self._take_one()):
                return

    def _take_one(self) -> bool:
        socket = self._router.zmq
        try:
            peer = socket.recv()
        except zmq.Again:
            return False
        part = socket.recv(copy=False)
        while part.more:
            part = socket.recv(copy=False)
        host = self._connected.get(peer)
        try:
            message = unpack(part.bytes)
            if host:
                self._take(host, message)
            elif isinstance(message, Hello):
                self._admit(peer, message, self._key_of(part))
        except BadMessage as error:
            if host:
                self.give_up(host, f"it sent {error}")
            else:
                cure = "Install the same codeline on both."
                self._refuse(peer, Refusal(f"it sent {error}", cure))
        return True

    def _take(self, host: HostState, message: Message) -> None:
        host.quiet_ticks = 0
        match message:
            case Answers(nodes) if host.asked:
                host.take(message)
                self._answers.update(nodes)
                self._stop_awaiting(host)
            case Serial():
                self._observer.heard(host, message)
            case Ping() | Hello():
                pass
            case _:
                raise BadMessage(f"an unexpected {type(message).__name__}")

    def _stop_awaiting(self, host: HostState) -> None:
        self._awaited.discard(host)
        if not self._awaited:
            self._answered.set()

    def _key_of(self, part: zmq.Frame) -> str | None:
        try:
            return str(part.get("User-Id")) if self._has_keys else None
        except zmq.ZMQError:  # it has come by the private socket
            return None

    def _admit(self, peer: bytes, hello: Hello, key: str | None) -> None:
        if refused := refusal(hello, key, self._ours, self.hosts):
            if hello.program:  # a process of our own gives none, and has been killed since
                self._refuse(peer, refused)
            return
        host = self._connected[peer] = self.hosts[hello.host]
        host.peer, host.pid, host.expected, host.quiet_ticks = peer, hello.pid, False, 0
        unsent, host.unsent = host.unsent, []
        for message in unsent:
            self._reply(peer, message)
        self._observer.joined(host)

    def _refuse(self, peer: bytes, refused: Refusal) -> None:
        self._reply(peer, refused)
        if not refused.passing:
            self._observer.warn(f"a host was refused: {refused.cause}")
