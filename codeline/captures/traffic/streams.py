"""Puts TCP segments back in order, and gives each byte once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from codeline.captures.traffic.piece import Piece

MOST_STREAMS: Final = 256  # past this, the one that has been quiet longest is closed

_WRAP: Final = 2**32
_MOST_EARLY: Final = 64  # segments kept behind a gap, before it is taken for lost
_MOST_EARLY_BYTES: Final = 1 << 16
_WINDOW: Final = 1 << 24  # a segment further off than this is of another connection


@dataclass
class _Stream:
    next: int  # which does not wrap
    opened_at: int | None = None
    early: dict[int, tuple[float, bytes]] = field(default_factory=dict)

    def place(self, sequence: int) -> int:
        return self.next + (sequence - self.next + _WRAP // 2) % _WRAP - _WRAP // 2


class Streams:
    def __init__(self) -> None:
        self.gaps = 0
        self._streams: dict[str, _Stream] = {}

    def segment(
        self, name: str, at_s: float, sequence: int, data: bytes, opens: bool
    ) -> Iterator[Piece]:
        sequence += opens
        if (old := self._streams.get(name)) and (
            (opens and old.opened_at != sequence) or abs(old.place(sequence) - old.next) > _WINDOW
        ):
            yield from self._close(name, at_s)
        stream = self._streams.pop(name, None) or _Stream(sequence, sequence if opens else None)
        self._streams[name] = stream
        if len(self._streams) > MOST_STREAMS:
            yield from self._close(next(iter(self._streams)), at_s)

        place, early = stream.place(sequence), stream.early
        if len(data) > len(early.get(place, (0, b""))[1]):
            early[place] = at_s, data
        yield from self._drain(name, stream, at_s)
        if len(early) > _MOST_EARLY or sum(len(it) for _, it in early.values()) > _MOST_EARLY_BYTES:
            yield from self._skip(name, stream)

    def acknowledged(self, name: str, sequence: int) -> Iterator[Piece]:
        """What the other end has had will not be sent again, so it is no use waiting for it."""
        if stream := self._streams.get(name):
            while stream.early and min(stream.early) <= stream.place(sequence):
                yield from self._skip(name, stream)

    def close(self, at_s: float) -> Iterator[Piece]:
        for name in list(self._streams):
            yield from self._close(name, at_s)

    def _drain(self, name: str, stream: _Stream, not_before_s: float) -> Iterator[Piece]:
        while stream.early and (place := min(stream.early)) <= stream.next:
            at_s, data = stream.early.pop(place)
            if fresh := data[stream.next - place :]:
                stream.next += len(fresh)
                yield Piece(fresh, False, name, max(at_s, not_before_s))

    def _skip(self, name: str, stream: _Stream) -> Iterator[Piece]:
        self.gaps += 1
        stream.next = min(stream.early)
        yield Piece(b"", True, name, stream.early[stream.next][0])
        yield from self._drain(name, stream, 0)

    def _close(self, name: str, at_s: float) -> Iterator[Piece]:
        stream = self._streams.pop(name)
        while stream.early:
            yield from self._skip(name, stream)
        yield Piece(b"", True, name, at_s)
