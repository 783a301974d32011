"""We are the host: each real node is initialised, sent its outputs and polled, in turn."""

from dataclasses import dataclass
from typing import Final, NoReturn

import trio

from codeline.bridges.cmri.bus import Bus, Cards, cards_of
from codeline.bridges.cmri.entry import CmriEntry
from codeline.bridges.stream import Connection
from codeline.bridges.terminals import Terminals
from protocols.cmri import Frame, Type

# These two are JMRI's.
_MOST_MISSES: Final = 6
_SETTLE_S: Final = 0.5

_RETRY_S: Final = 1.0  # each poll of a dead node keeps the others waiting
_REFRESH_S: Final = 1.0  # outputs are never acknowledged, and a node may have restarted
_LOOK_FOR_STOPS_S: Final = 0.01  # between rounds
_BITS_A_BYTE: Final = 11
_POLLS_FIRST: Final = 2
_SILENT: Final = "it does not answer"


@dataclass
class _NodeState:
    """What the host knows of one node."""

    cards: Cards
    initialised: bool = False
    misses: int = _MOST_MISSES  # in a row
    why: str = ""  # of the last poll: empty if it was answered
    next_s: float = 0
    outputs: bytes | None = None
    refresh_s: float = 0
    polls: int = 0


class Host:
    def __init__(self, entry: CmriEntry, terminals: Terminals) -> None:
        self._entry, self._terminals = entry, terminals
        self._cards = cards_of(entry, terminals)
        self._nodes: dict[int, _NodeState] = {}

    async def converse(self, connection: Connection) -> NoReturn:
        bus = Bus(connection, self._terminals, self._entry.timeout / 1e6)
        self._nodes = {cards.address: _NodeState(cards) for cards in self._cards}
        has_signals = any(binding.signal for binding in self._entry.bindings)
        while True:
            round_ends_s = trio.current_time() + self._entry.poll_every / 1e6
            for node in self._nodes.values():
                if node.next_s <= trio.current_time():
                    await (self._poll if node.initialised else self._initialise)(bus, node)
            while trio.current_time() < round_ends_s:
                look_s = trio.current_time() + _LOOK_FOR_STOPS_S if has_signals else round_ends_s
                self._take(await bus.hear(min(look_s, round_ends_s)))
                if has_signals and self._terminals.changes():
                    self._send_stops(bus)

    async def _initialise(self, bus: Bus, node: _NodeState) -> None:
        sent = bus.send(Frame(node.cards.address, Type.INITIALISE, node.cards.make.setup()))
        node.initialised, node.outputs, node.polls = True, None, 0
        node.next_s = trio.current_time() + self._on_the_wire_s(sent) + _SETTLE_S
        await trio.lowlevel.checkpoint()

    async def _poll(self, bus: Bus, node: _NodeState) -> None:
        cards, now_s, sent = node.cards, trio.current_time(), 0
        # Outputs cannot leave a turnout out, so its contacts, on whichever node, are read first.
        outputs = b"" if cards.has_turnouts and node.polls < _POLLS_FIRST else cards.give()
        node.polls += 1
        if outputs and outputs != node.outputs:
            sent = self._send_stops(bus, before=node)
        if outputs and (outputs != node.outputs or now_s >= node.refresh_s):
            sent += bus.send(Frame(cards.address, Type.OUTPUTS, outputs))
            node.outputs, node.refresh_s = outputs, now_s + _REFRESH_S
        sent += bus.send(Frame(cards.address, Type.POLL))

        longest_reply = 6 + 2 * cards.taken_bytes
        until_s = now_s + self._entry.timeout / 1e6 + self._on_the_wire_s(sent + longest_reply)
        until_s += longest_reply * cards.make.delay / 1e5
        node.why = _SILENT
        while node.why and trio.current_time() < until_s:
            self._take(await bus.hear(until_s))
        if node.why:
            node.misses, node.outputs = node.misses + 1, None
            if node.misses >= _MOST_MISSES:
                fail = self._terminals.down if node.why == _SILENT else self._terminals.misfit
                fail(node.why, cards.address)
                node.initialised, node.next_s = False, trio.current_time() + _RETRY_S

    def _send_stops(self, bus: Bus, before: _NodeState | None = None) -> int:
        """A signal goes to stop without waiting for its node's turn, or for that of any other."""
        sent = 0
        for node in self._nodes.values():
            last = None if node is before else node.outputs
            if last and (outputs := node.cards.give_stops(last)) != last:
                sent += bus.send(Frame(node.cards.address, Type.OUTPUTS, outputs))
                node.outputs = outputs
        return sent

    def _take(self, frames: list[Frame]) -> None:
        """A late answer is as good as any. A two-wire bus also gives us back our own frames."""
        for address, _, body in (frame for frame in frames if frame.type == Type.INPUTS):
            if not (node := self._nodes.get(address)):
                self._terminals.drop("from another node")
            elif len(body) != node.cards.taken_bytes:
                self._terminals.drop("wrong length")
                node.why = f"it sends {len(body)} bytes of inputs, not {node.cards.taken_bytes}"
            else:
                node.misses, node.why = 0, ""
                self._terminals.up(address)
                node.cards.take(body)

    def _on_the_wire_s(self, count: int) -> float:
        return count * _BITS_A_BYTE / self._entry.baud
