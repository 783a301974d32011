"""The journal: a header and then records, each with its own checksum.

See docs/reference/journal.md.

It is only ever appended to, so whatever stops a run, all but the last record is whole.
"""

import errno
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from math import isfinite
from pathlib import Path
from struct import Struct
from typing import Any, BinaryIO, Final, NamedTuple
from zlib import crc32

import msgpack

from codeline.checksums import LARGEST_RECORD_BYTES, checked, holds_a_record, read_checked
from codeline.errors import Place, Problem, Unusable, file_error, file_errors
from codeline.file_kinds import JOURNAL, refuse_other_kinds
from codeline.output import discard, open_new, sync_folder, writing
from codeline.records import Contacts, End, Outside, Record, Relays
from protocols.events import Event, Logged
from protocols.messages import NEVER

MAGIC: Final[bytes] = msgpack.packb("codeline journal")
VERSION: Final = 2

_LONGEST_LIST: Final = 2**13  # in a record; msgpack makes room for one before it has read it
_LONGEST_MASK: Final = 128
_DEEPEST: Final = 32
_BATCH: Final = 256  # records
_TAGS: Final = {Contacts: "c", Relays: "r", Outside: "o", End: "z"}
# Nearly all records are edges, and this packs one in a third of the time that msgpack takes.
_EDGE: Final = Struct("<cQHQ")
_pack_edge: Final = _EDGE.pack
_RECORD_OF_VERSION_1: Final = re.compile(rb"[\x93-\x95]\xa1[ecroz]")
_SIMPLE: Final = frozenset((str, int, bool, type(None)))
_DAMAGE: Final = ValueError, msgpack.UnpackException
_make: Final = tuple.__new__  # a named tuple, in half the time that calling its class takes


class Header(NamedTuple):
    network: Mapping[str, Any]  # a compose document that needs no other file, the seed included
    program: str
    plugins: Mapping[str, str] = {}  # where each of the user's own kinds of fault came from
    # Each earlier release that wrote a part of it, and the count of records when that left off.
    earlier: tuple[tuple[str, int], ...] = ()

    def as_written(self) -> dict[str, Any]:
        written = self._asdict().items()
        return {key: value for key, value in written if value or key not in self._field_defaults}


class Reopened(NamedTuple):
    """A journal that has been begun already, open at its end."""

    file: BinaryIO
    position: int  # as the checksums count it


class SoundPart(NamedTuple):
    """What a journal holds before any damage. An `End` counts only for its time."""

    records: int
    size: int  # in bytes
    last_us: int
    damaged_at: int | None


class JournalWriter:
    def __init__(self, path: Path, start: Header | Reopened, overwrite: bool = False) -> None:
        self.path = path
        self._pack = msgpack.Packer().pack
        self._batch: list[bytes] = []
        self._file = start.file if isinstance(start, Reopened) else open_new(path, overwrite)
        self._put: Callable[[bytes], object] = self._file.write
        # The position of the batch, and that up to which the disk itself has the journal.
        self._position = start.position if isinstance(start, Reopened) else self._begin(start)
        self._synced = 0

    def _begin(self, header: Header) -> int:
        data = MAGIC + self._pack({"version": VERSION})
        body = self._pack(header.as_written())
        data += checked([body], len(data))
        try:
            with writing(self.path):
                self._put(data)
                self._file.flush()
        except Unusable:
            with suppress(OSError):
                self._file.close()
            discard(self.path)
            raise
        return crc32(body) + len(data)

    def write(self, record: Record) -> None:
        if type(record) is Relays or type(record) is Contacts:
            at_us, line, mask, reversed_ = record
            if reversed_ or mask >> 64:
                body = self._pack(_wide_edge(record))
            else:
                body = _pack_edge(b"r" if type(record) is Relays else b"c", at_us, line, mask)
        elif isinstance(record, Event):
            body = self._pack(("e", record.at_us, record.event, record.fields()))
        else:
            body = self._pack((_TAGS[type(record)], *record))
        self._batch.append(body)
        if len(self._batch) >= _BATCH:
            self.flush()

    def flush(self) -> None:
        data = checked(self._batch, self._position)
        self._batch.clear()
        try:
            self._put(data)
            self._file.flush()
        except OSError as error:
            raise self._failed(error) from None
        self._position += len(data)

    def sync(self) -> None:
        """Wait until what has been flushed would outlast a power cut. Any thread may call this."""
        position = self._position
        if position == self._synced:
            return
        try:
            os.fsync(self._file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # as for a pipe
                raise self._failed(error) from None
        if not self._synced:
            sync_folder(self.path)
        self._synced = position

    def close(self) -> None:
        try:
            with self._file:
                self.flush()
                if self._synced:  # whoever has synced it so far wants its end kept too
                    self.sync()
        except OSError as error:
            raise self._failed(error) from None

    def _failed(self, error: OSError) -> Unusable:
        self._put = len  # discard later records, which would follow a gap
        (problem,) = file_error(self.path, "write the journal", error).problems
        cure = "Make room, or choose another disk. What it holds so far can be read and replayed."
        return Unusable(problem._replace(cure=cure))


def _wide_edge(edge: Contacts | Relays) -> tuple[Any, ...]:
    """A line may have more units than a msgpack integer has bits."""
    size = (edge.mask.bit_length() + 7) // 8
    written = _TAGS[type(edge)], edge.at_us, edge.line, edge.mask.to_bytes(size, "little")
    return (*written, edge.reversed.to_bytes(size or 1, "little")) if edge.reversed else written


class Journal:
    """A journal to read. Its records are streamed, and can be gone through more than once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.version = VERSION
        self.salt = 0  # what checksums add to a position, so that no other journal's records pass
        self._most_records: int | None = None
        with self._open() as file:
            self.header, self._start = self._read_header(file)

    def __iter__(self) -> Iterator[Record]:
        """Every whole record. The last is an `End` unless the run was cut off or is going on.

        Times never go back. Events are `Logged`, and they and orders hold only what JSON can.
        """
        for record, offset in islice(self._read(), self._most_records):
            if record is None:
                raise self._unusable(
                    f"the journal is damaged at byte {offset}",
                    "What comes before that is sound, and `codeline log` prints it.",
                )
            yield record

    def keep_to_sound_part(self) -> SoundPart:
        """From now on, give only the records that it has now and that come before any damage."""
        count, records, size, last_us, damaged_at = 0, 0, self._start, 0, None
        for record, offset in self._read():
            if record is None:
                damaged_at = offset
                break
            count, last_us = count + 1, record.at_us
            if type(record) is not End:
                records, size = records + 1, offset
        self._most_records = count
        return SoundPart(records, size, last_us, damaged_at)

    def goes_on_after(self, damaged_at: int) -> bool:
        """Whether more of its records follow the damage, and not only zeros or stale bytes."""
        with self._open() as file:
            file.seek(damaged_at)
            rest = file.read()
        if self.version == 1:
            return bool(_RECORD_OF_VERSION_1.search(rest, 1))
        return holds_a_record(rest, self.salt + damaged_at)

    def _read(self) -> Iterator[tuple[Record | None, int]]:
        """Each record with the offset after it; and for damage, None with the offset of that."""
        with self._open() as file:
            offset, now_us = file.seek(self._start), 0
            with suppress(*_DAMAGE):
                for record, at_us, end in self._decode(file):
                    if type(at_us) is not int or not now_us <= at_us < NEVER:
                        break
                    yield record, end
                    offset, now_us = end, at_us
                else:
                    return
        yield None, offset

    def _decode(self, file: BinaryIO) -> Iterator[tuple[Record, Any, int]]:
        """Each record, its time, and the offset after it."""
        if self.version == 1:
            values = msgpack.Unpacker(
                file, max_buffer_size=LARGEST_RECORD_BYTES, max_array_len=_LONGEST_LIST
            )
            for value in values:
                yield _record(value), value[1], self._start + values.tell()
        else:
            for body, position in read_checked(file, self.salt + self._start):
                record = _unpack(body)
                yield record, record.at_us, position - self.salt

    @contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        with file_errors(self.path, "read the journal"):
            if self.path.is_fifo():
                cause = "this is a pipe, and a journal is read more than once"
                raise self._unusable(cause, "Save it to a file first.")
            with self.path.open("rb") as file:
                if file.read(len(MAGIC)) != MAGIC:
                    refuse_other_kinds(self.path, JOURNAL.noun, JOURNAL)
                    raise self._unusable(
                        "this is not a codeline journal",
                        "Make one with: codeline run NET --journal FILE",
                    )
                yield file

    def _read_header(self, file: BinaryIO) -> tuple[Header, int]:
        """The header, and the offset after it."""
        with suppress(*_DAMAGE):
            # Skipping allocates nothing, so a damaged length cannot use up memory.
            values = msgpack.Unpacker(file, max_buffer_size=LARGEST_RECORD_BYTES)
            values.skip()
            file.seek(len(MAGIC))
            written = msgpack.unpackb(file.read(min(values.tell(), LARGEST_RECORD_BYTES)))
            end = file.tell()
            match written:
                case {"version": int(version)} if version > VERSION:
                    raise self._unusable(
                        f"the journal has format version {version}, and this program reads up to "
                        f"{VERSION}",
                        "Upgrade codeline. If no later release wrote the journal, it is damaged.",
                    )
                case {"version": 2}:
                    body, end = next(read_checked(file, end), (b"", 0))
                    self.salt, written = crc32(body), msgpack.unpackb(body)
                case {"version": 1}:
                    self.version = 1
                case _:
                    written = None
            match written:
                case {"network": dict(network), "program": str(program), **rest}:
                    plugins = rest.get("plugins", {})
                    earlier = _read_earlier(rest.get("earlier", []))
                    if _is_plain(network) and type(plugins) is dict and _is_plain(plugins):
                        return Header(network, program, plugins, earlier), end
        raise self._unusable("the journal's header is cut off or damaged", "Run the network again.")

    def _unusable(self, cause: str, cure: str) -> Unusable:
        return Unusable(Problem(Place(str(self.path)), cause, cure))


def _read_earlier(value: Any) -> tuple[tuple[str, int], ...]:
    if type(value) is not list or any(
        type(part) is not list or list(map(type, part)) != [str, int] for part in value
    ):
        raise ValueError("not a list of releases")
    return tuple((release, records) for release, records in value)


def _unpack(body: bytes) -> Record:
    if len(body) == _EDGE.size and body[0] in b"rc":
        tag, at_us, line, mask = _EDGE.unpack(body)
        parts = at_us, line, mask, 0
        return _make(Relays, parts) if tag == b"r" else _make(Contacts, parts)
    return _record(msgpack.unpackb(body, max_array_len=_LONGEST_LIST))


def _record(value: Any) -> Record:
    """Decode one record. It avoids `match`, whose class patterns would be the slowest part."""
    tag = value[0] if type(value) is list and value else None
    if tag == "r" or tag == "c":
        _, at_us, line, mask, reversed_ = value if len(value) > 4 else (*value, b"")
        sound = type(mask) is type(reversed_) is bytes and len(reversed_) <= len(mask) + 1
        if sound and type(line) is int and line >= 0 and len(mask) <= _LONGEST_MASK:
            parts = at_us, line, int.from_bytes(mask, "little"), int.from_bytes(reversed_, "little")
            return _make(Relays, parts) if tag == "r" else _make(Contacts, parts)
    elif tag == "e":
        _, at_us, event, fields = value
        if type(event) is str and type(fields) is dict and _is_plain(fields):
            return Logged(event, fields, at_us=at_us)
    elif tag == "o":
        _, at_us, order = value
        if type(order) is dict and _is_plain(order):
            return Outside(at_us, order)
    elif tag == "z":
        _, at_us, reason = value
        if type(reason) is str:
            return End(at_us, reason)
    raise ValueError("not a record")


def _is_plain(value: Any, depth: int = 0) -> bool:
    """Whether JSON can hold it. msgpack also has bytes, dates, and numbers that are not finite."""
    if type(value) is dict:
        if bytes in map(type, value):
            return False
        value = value.values()
    elif type(value) is not list:
        return type(value) is float and isfinite(value)
    for part in value:
        if type(part) not in _SIMPLE and not (depth < _DEEPEST and _is_plain(part, depth + 1)):
            return False
    return True
