"""What host and node have alike: frames on a stream, and bindings on the bits of a frame."""

import trio

from codeline.bridges.cmri.entry import CmriEntry
from codeline.bridges.stream import Connection
from codeline.bridges.terminals import Terminals
from protocols.cmri import Frame, Reader, build, is_on, pack
from protocols.track.aspects import AT_STOP


class Bus:
    def __init__(self, connection: Connection, terminals: Terminals, gap_s: float) -> None:
        """A frame with a silence of `gap_s` in it is cut off."""
        self._connection, self._terminals, self._gap_s = connection, terminals, gap_s
        self._reader = Reader()
        self._heard_s = trio.current_time()

    def send(self, frame: Frame) -> int:
        """Send a frame, and return its length in bytes."""
        self._connection.send(data := build(frame))
        return len(data)

    async def hear(self, until_s: float) -> list[Frame]:
        """The next whole frames, or none if that time comes first."""
        frames: list[Frame] = []
        with trio.move_on_at(until_s):
            while not frames:
                with trio.move_on_at(max(self._heard_s + self._gap_s, 0)) as gap:
                    frames = self._reader.feed(await self._connection.receive())
                if gap.cancelled_caught:
                    self._reader.give_up()
                self._heard_s = trio.current_time()
                while self._reader.dropped:
                    self._terminals.drop(*self._reader.dropped.popitem())
        return frames


class Cards:
    """One node's bits. Which of them are its inputs depends on the end that we are."""

    def __init__(self, entry: CmriEntry, address: int, terminals: Terminals) -> None:
        self.address, self.make = address, entry.make(address)
        self._terminals = terminals
        own = [binding for binding in entry.bindings if binding.node == address]
        self._outward = [binding for binding in own if binding.outward]
        self.has_turnouts = any(binding.switch for binding in self._outward)
        self._taken = [binding for binding in own if not binding.outward]
        sizes = self.make.output_bytes, self.make.input_bytes
        self._given_bytes, self.taken_bytes = sizes if entry.role == "host" else sizes[::-1]

    def give(self) -> bytes:
        """The bytes that we send: outputs as the host, or inputs as a node."""
        on = [binding.bit for binding in self._outward if self._terminals.bit(binding)]
        return pack(on, self._given_bytes)

    def give_stops(self, last: bytes) -> bytes:
        """The bytes that were `last` sent, changed only for the signals that are now at stop."""
        terminals = self._terminals
        on = [
            binding.bit
            for binding in self._outward
            if (
                terminals.bit(binding)
                if binding.signal and terminals.mast(binding).aspect in AT_STOP
                else is_on(last, binding.bit)
            )
        ]
        return pack(on, self._given_bytes)

    def take(self, body: bytes) -> None:
        self._terminals.take({binding: is_on(body, binding.bit) for binding in self._taken})


def cards_of(entry: CmriEntry, terminals: Terminals) -> list[Cards]:
    return [Cards(entry, it, terminals) for it in sorted({it.node for it in entry.bindings})]
