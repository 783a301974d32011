"""Finds the frames in a stream of bytes, however it is cut up.

By the manuals that is easy: no header or terminator can stand inside a frame. Where the CRC is
bare, its two bytes can be either, so the first such byte means only that the frame ends here or
within two more. The CRC itself tells which.
"""

import re
from typing import Final

from protocols.genisys.dialect import STANDARD, Dialect
from protocols.genisys.frames import TERMINATOR, Header, Heard, parse

LONGEST_FRAME: Final = 1024  # every byte that there is, each escaped, takes under 700

_HEADER: Final = re.compile(b"[%s]" % bytes(Header))
_MARK: Final = re.compile(b"[%s]" % (bytes(Header) + TERMINATOR))
_WITHOUT_CRC: Final = re.compile(rb"[\xf1\xfb][^\xf0-\xff]\xf6")


class Reader:
    def __init__(self, dialect: Dialect = STANDARD) -> None:
        self.dialect = dialect
        self.noise = 0  # bytes that were in no frame
        self._open = b""

    def feed(self, data: bytes, last: bool = False) -> list[Heard]:
        """With `last`, the stream has ended or broken, and nothing is kept back."""
        data, at = self._open + data, 0
        found: list[Heard] = []
        while header := _HEADER.search(data, at):
            self.noise += header.start() - at
            heard = self._frame(data, header.start(), last)
            if heard is None:
                self._open = data[header.start() :]
                return found
            found.append(heard)
            at = header.start() + len(heard.raw)
        self.noise += len(data) - at
        self._open = b""
        return found

    def _frame(self, data: bytes, start: int, last: bool) -> Heard | None:
        """None if more bytes are needed to tell."""
        mark = _MARK.search(data, start + 1, start + LONGEST_FRAME)
        if mark is None:
            waits = not last and len(data) < start + LONGEST_FRAME
            return None if waits else _cut_off(data[start : start + LONGEST_FRAME])
        first = mark.start()
        reach = first + (3 if self.dialect.bare_crc and data[start] != Header.NOTHING else 1)
        readings = [
            parse(data[start : end + 1], self.dialect)
            for end in range(first, min(reach, len(data)))
            if data[end] == TERMINATOR[0]
        ]
        for heard in readings:
            if heard.sound:
                return heard
        if reach > len(data) and not last:
            return None
        # It is damaged, and must not take the next frame with it.
        if _WITHOUT_CRC.match(data, first) or not readings:
            return _cut_off(data[start:first])
        return readings[-1]


def _cut_off(raw: bytes) -> Heard:
    return Heard(raw, None, "it is cut off")
