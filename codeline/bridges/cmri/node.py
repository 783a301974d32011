"""We are the nodes: another host sends our outputs, and polls our inputs."""

import math
from typing import Final, NoReturn

import trio

from codeline.bridges.cmri.bus import Bus, Cards, cards_of
from codeline.bridges.cmri.entry import CmriEntry
from codeline.bridges.stream import Talk
from codeline.bridges.terminals import Terminals
from protocols.cmri import Frame, Type

_GAP_S: Final = 0.5


class Nodes:
    def __init__(self, entry: CmriEntry, terminals: Terminals) -> None:
        self._entry, self._terminals = entry, terminals
        self._cards = {it.address: it for it in cards_of(entry, terminals)}
        # A host sends outputs only when they change, so after a mere pause the last still stand.
        self._latched: dict[int, bytes] = {}

    async def converse(self, talk: Talk) -> NoReturn:
        bus, silence_s = Bus(talk, self._terminals, _GAP_S), self._entry.silence / 1e6
        self._latched = {}
        dead_at_s = dict.fromkeys(self._cards, trio.current_time() + silence_s)
        while True:
            polled = {}  # polls that have piled up get one answer
            for frame in await bus.hear(min(dead_at_s.values())):
                if (cards := self._cards.get(frame.address)) and self._take(cards, frame):
                    dead_at_s[frame.address] = trio.current_time() + silence_s
                    if frame.type == Type.POLL:
                        polled[frame.address] = cards
            for address, at_s in dead_at_s.items():
                if at_s <= trio.current_time():
                    self._terminals.down("the host says nothing to it", address)
                    dead_at_s[address] = math.inf
            for address, cards in polled.items():
                await trio.sleep(self._entry.reply_after / 1e6)
                bus.send(Frame(address, Type.INPUTS, cards.give()))

    def _take(self, cards: Cards, frame: Frame) -> bool:
        """Whether it is a sound frame from the host."""
        match frame.type:
            case Type.INITIALISE:
                self._latched.pop(cards.address, None)
            case Type.OUTPUTS if len(frame.body) == cards.taken_bytes:
                self._latched[cards.address] = frame.body
            case Type.POLL if not frame.body:
                pass
            case Type.OUTPUTS | Type.POLL:
                self._terminals.drop("wrong length")
                return False
            case Type.INPUTS:  # our own, on a two-wire bus
                return False
            case _:
                self._terminals.drop("unknown type")
                return False
        self._terminals.up(cards.address)
        if cards.address in self._latched:
            cards.take(self._latched[cards.address])
        return True
