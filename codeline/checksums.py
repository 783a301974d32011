"""Puts a length and a checksum before each of a file's records, and checks them.

The length is followed by its complement, so a damaged one cannot pass for a file that was cut off.
The checksum starts from the record's position, so bytes that belong elsewhere do not pass either.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from struct import Struct
from typing import BinaryIO, Final
from zlib import crc32

LARGEST_RECORD_BYTES: Final = 64 * 2**20

_SHORT: Final = Struct("<BBI")  # the length, its complement, and the checksum
_LONG: Final = Struct("<BBIII")  # 255 and 0, the checksum, and then the length and its complement
_ALL_ONES: Final = 2**32 - 1
_CHUNK_BYTES: Final = 2**16
_pack_short: Final = _SHORT.pack


def checked(bodies: Iterable[bytes], position: int) -> bytes:
    """Records as they are written, the first at this position."""
    parts: list[bytes] = []
    for body in bodies:
        size = len(body)
        if size < 255:
            parts.append(_pack_short(size, size ^ 255, crc32(body, position)))
            position += 6 + size
        else:
            parts.append(_LONG.pack(255, 0, crc32(body, position), size, size ^ _ALL_ONES))
            position += _LONG.size + size
        parts.append(body)
    return b"".join(parts)


def read_checked(file: BinaryIO, position: int) -> Iterator[tuple[bytes, int]]:
    """Each whole record from here on, with the position after it. Damage raises ValueError."""
    data, at, wanted = b"", 0, 0
    while more := file.read(max(wanted, _CHUNK_BYTES)):
        data, position, at = data[at:] + more, position + at, 0
        while at + _SHORT.size <= len(data):
            start, end, checksum = _bounds(data, at)
            wanted = end - len(data)
            if wanted > 0:
                break
            body = data[start:end]
            if crc32(body, position + at) != checksum:
                raise ValueError("a wrong checksum")
            yield body, position + end
            at = end


def holds_a_record(data: bytes, position: int) -> bool:
    """Whether there is any sound record among damaged bytes, which begin at `position`."""
    for at, (size, complement) in enumerate(pairwise(data)):
        if size ^ complement == 255 and at + _SHORT.size <= len(data):
            with suppress(ValueError):
                start, end, checksum = _bounds(data, at)
                if end <= len(data) and crc32(data[start:end], position + at) == checksum:
                    return True
    return False


def _bounds(data: bytes, at: int) -> tuple[int, int, int]:
    """Where a record's body starts and ends, and its checksum. The end may lie past the data."""
    size, complement, checksum = _SHORT.unpack_from(data, at)
    if size ^ complement != 255:
        raise ValueError("a damaged length")
    if size < 255:
        return at + 6, at + 6 + size, checksum
    start = at + _LONG.size
    if start > len(data):
        return start, start, checksum
    size, complement = _LONG.unpack_from(data, at)[3:]
    if size ^ complement != _ALL_ONES or size > LARGEST_RECORD_BYTES:
        raise ValueError("a damaged length")
    return start, start + size, checksum
