"""The hub's end of the link to the hosts. It knows when one joins, and when one is lost.

Patience is counted in ticks and not by the clock, so a hub that has been stalled blames nobody.
"""

from collections.abc import Mapping
from typing import Final, NoReturn, Protocol

import trio
import zmq

from codeline.hosts.seat import Seat, refusal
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
    Round,
    Serial,
    check_answers,
    pack,
    unpack,
)
from protocols.messages import Answer

_TICK_S: Final = 0.25
_PING_PATIENCE_TICKS: Final = 6
# A host that has not ended, stopped or missed its pings, but owes an answer, is most likely on a
# busy computer, which must make a run late and not wrong.
_ROUND_PATIENCE_TICKS: Final = 120
_BLOCKING_MS: Final = 3  # nearly every answer comes within this, and trio would double the wait
_MOST_AT_ONCE: Final = 200  # messages, or a flood would stop the clock


class Operator(Protocol):
    def joined(self, seat: Seat) -> None: ...

    def lost(self, seat: Seat) -> None: ...

    def heard(self, seat: Seat, serial: Serial) -> None: ...

    def warn(self, text: str) -> None: ...


class Switchboard:
    def __init__(
        self, router: Socket, seats: Mapping[str, Seat], ours: Hello, operator: Operator
    ) -> None:
        self.seats = seats
        self._router, self._ours, self._operator = router, ours, operator
        self._has_keys = any(seat.key is not None for seat in seats.values())
        self._seated: dict[bytes, Seat] = {}
        self._awaited: set[Seat] = set()
        self._answers: dict[int, Answer] = {}
        self._answered = trio.Event()
        router.zmq.setsockopt(zmq.RCVTIMEO, _BLOCKING_MS)

    async def listen(self) -> NoReturn:
        while True:
            await self._router.wait_readable()
            self._take_what_waits()

    async def watch(self) -> NoReturn:
        while True:
            await trio.sleep(_TICK_S)
            self._take_what_waits()
            for seat in self.seats.values():
                self._tick(seat)
            self._take_what_waits()

    async def exchange(self, now_us: int, rounds: Mapping[str, Calls]) -> dict[int, Answer]:
        """One round, in which the hosts work at once. The nodes of a lost one have no answers."""
        self._answers = {}
        for name, calls in rounds.items():
            if (seat := self.seats[name]).assigned:
                seat.asked, seat.asked_ticks = Round(now_us, calls), 0
                self._awaited.add(seat)
                self._send(seat, seat.asked)
        for _ in range(_MOST_AT_ONCE):
            if not (self._awaited and self._take_one()):
                break
        self._take_what_waits()
        while self._awaited:
            self._answered = trio.Event()
            await self._answered.wait()
        return self._answers

    def assign(self, seat: Seat, at_work: bool = True) -> None:
        """Have it build its nodes afresh, or drop them."""
        seat.assigned = at_work and bool(seat.peer or seat.expected)
        self.send(seat, Assign(seat.specs if at_work else {}))

    def send(self, seat: Seat, message: Message) -> None:
        self._send(seat, message)
        self._take_what_waits()  # the send may have used up the listener's wake-up

    def vacate(self, seat: Seat) -> None:
        if seat.peer:
            del self._seated[seat.peer]
        seat.peer, seat.asked, seat.unsent, seat.quiet_ticks = None, None, [], 0
        seat.assigned = seat.expected = seat.stopped = False
        self._await_no_more(seat)

    def give_up(self, seat: Seat, trouble: str) -> None:
        if seat.external:
            self._send(seat, Dismissal())
        seat.trouble = trouble
        self.vacate(seat)
        self._operator.lost(seat)

    def close(self) -> None:
        for seat in self._seated.values():
            if seat.external:
                self._send(seat, Goodbye())

    def _send(self, seat: Seat, message: Message) -> None:
        if seat.peer:
            self._reply(seat.peer, message)
        elif seat.expected:
            seat.unsent.append(message)

    def _reply(self, peer: bytes, message: Message) -> None:
        self._router.zmq.send(peer, zmq.SNDMORE)  # a ROUTER never blocks
        self._router.zmq.send(pack(message))

    def _tick(self, seat: Seat) -> None:
        pinged = seat.stopped or (seat.external and seat.peer is not None)
        seat.quiet_ticks = seat.quiet_ticks + 1 if pinged else 0
        seat.asked_ticks += 1
        if seat.quiet_ticks >= _PING_PATIENCE_TICKS:
            self.give_up(seat, "its process is frozen" if seat.stopped else "it has fallen silent")
        elif seat.asked and seat.asked_ticks >= _ROUND_PATIENCE_TICKS:
            self.give_up(seat, "it has left a round unanswered")
        elif pinged:
            self._send(seat, Ping())

    def _take_what_waits(self) -> None:
        for _ in range(_MOST_AT_ONCE):
            if not (self._router.is_readable() and self._take_one()):
                return

    def _take_one(self) -> bool:
        socket = self._router.zmq
        try:
            peer = socket.recv()
        except zmq.Again:
            return False
        frame = socket.recv(copy=False)
        while frame.more:
            frame = socket.recv(copy=False)
        seat = self._seated.get(peer)
        try:
            message = unpack(frame.bytes)
            if seat:
                self._take(seat, message)
            elif isinstance(message, Hello):
                self._admit(peer, message, self._key_of(frame))
        except BadMessage as error:
            if seat:
                self.give_up(seat, f"it sent {error}")
            else:
                self._refuse(
                    peer, Refusal(f"it sent {error}", "Install the same codeline on both.")
                )
        return True

    def _take(self, seat: Seat, message: Message) -> None:
        seat.quiet_ticks = 0
        match message:
            case Answers(nodes) if seat.asked:
                check_answers(message, seat.asked, seat.specs)
                self._answers.update(nodes)
                seat.asked = None
                self._await_no_more(seat)
            case Serial():
                self._operator.heard(seat, message)
            case Ping() | Hello():
                pass
            case _:
                raise BadMessage(f"an unexpected {type(message).__name__}")

    def _await_no_more(self, seat: Seat) -> None:
        self._awaited.discard(seat)
        if not self._awaited:
            self._answered.set()

    def _key_of(self, frame: zmq.Frame) -> str | None:
        try:
            return str(frame.get("User-Id")) if self._has_keys else None
        except zmq.ZMQError:  # it has come by the private socket
            return None

    def _admit(self, peer: bytes, hello: Hello, key: str | None) -> None:
        if refused := refusal(hello, key, self._ours, self.seats):
            if not hello.program:
                return  # a process of our own, which has been killed since
            self._refuse(peer, refused)
            return
        seat = self._seated[peer] = self.seats[hello.host]
        seat.peer, seat.pid, seat.expected, seat.quiet_ticks = peer, hello.pid, False, 0
        unsent, seat.unsent = seat.unsent, []
        for message in unsent:
            self._reply(peer, message)
        self._operator.joined(seat)

    def _refuse(self, peer: bytes, refused: Refusal) -> None:
        self._reply(peer, refused)
        if not refused.passing:
            self._operator.warn(f"a host was refused: {refused.cause}")
