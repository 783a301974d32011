"""The journal: a header and then records, as msgpack values end to end. See docs/journal.md.

It is only ever appended to, so whatever stops a run, all but the last record is whole.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Final, NamedTuple

import msgpack

from codeline.errors import Place, Problem, Unusable, file_error
from codeline.output import open_new, writing
from codeline.records import Contacts, End, Event, Outside, Record, Relays

MAGIC: Final[bytes] = msgpack.packb("codeline journal")
VERSION: Final = 1
LARGEST_RECORD_BYTES: Final = 64 * 2**20

_TAGS: Final = {Event: "e", Contacts: "c", Relays: "r", Outside: "o", End: "z"}


class Header(NamedTuple):
    network: Mapping[str, Any]  # a compose document that needs no other file, the seed included
    program: str


class JournalWriter:
    def __init__(self, path: Path, header: Header, overwrite: bool = False) -> None:
        self._path = path
        self._pack = msgpack.Packer().pack
        self._file = open_new(path, overwrite)
        with writing(self._path):
            self._file.write(MAGIC + self._pack({"version": VERSION, **header._asdict()}))
            self._file.flush()

    def write(self, record: Record) -> None:
        fields: list[object] = [_TAGS[type(record)], *record]
        if isinstance(record, Contacts | Relays):
            # A line may have more units than a msgpack integer has bits.
            fields[-1] = record.mask.to_bytes((record.mask.bit_length() + 7) // 8, "little")
        try:
            self._file.write(self._pack(fields))
        except OSError as error:
            raise file_error(self._path, "write the file", error) from None

    def flush(self) -> None:
        with writing(self._path):
            self._file.flush()

    def close(self) -> None:
        with writing(self._path):
            self._file.close()


class Journal:
    """A journal to read. Its records are streamed, and can be gone through more than once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as file:
            self.header = self._read_header(self._unpacker(file))

    def __iter__(self) -> Iterator[Record]:
        """Every whole record. The last is an `End` unless the run was cut off or is going on."""
        with self._open() as file:
            values = self._unpacker(file)
            self._read_header(values)
            offset = values.tell()
            try:
                for value in values:
                    yield _record(value)
                    offset = values.tell()
            except (ValueError, TypeError, msgpack.UnpackException):
                raise self._unusable(
                    f"the journal is damaged at byte {len(MAGIC) + offset}",
                    "What comes before that is sound.",
                ) from None

    @contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        try:
            file = self.path.open("rb")
        except OSError as error:
            raise file_error(self.path, "read the journal", error) from None
        with file:
            if file.read(len(MAGIC)) != MAGIC:
                raise self._unusable(
                    "this is not a codeline journal",
                    "Make one with: codeline run NET --journal FILE",
                )
            yield file

    @staticmethod
    def _unpacker(file: BinaryIO) -> Any:
        return msgpack.Unpacker(file, max_buffer_size=LARGEST_RECORD_BYTES, max_array_len=2**20)

    def _read_header(self, values: Iterator[Any]) -> Header:
        try:
            match next(values):
                case {"version": int(version)} if version > VERSION:
                    raise self._unusable(
                        f"the journal has format version {version}, and this program reads up to "
                        f"{VERSION}",
                        "Upgrade codeline.",
                    )
                case {"version": 1, "network": dict(network), "program": str(program)}:
                    return Header(network, program)
        except (StopIteration, ValueError, TypeError, msgpack.UnpackException):
            pass
        raise self._unusable("the journal's header is cut off or damaged", "Run the network again.")

    def _unusable(self, cause: str, cure: str) -> Unusable:
        return Unusable(Problem(Place(str(self.path)), cause, cure))


def _record(value: object) -> Record:
    match value:
        case ["r", int(at_us), int(line), bytes(mask)]:
            return Relays(at_us, line, int.from_bytes(mask, "little"))
        case ["c", int(at_us), int(line), bytes(mask)]:
            return Contacts(at_us, line, int.from_bytes(mask, "little"))
        case ["e", int(at_us), str(event), dict(fields)]:
            return Event(at_us, event, fields)
        case ["o", int(at_us), dict(order)]:
            return Outside(at_us, order)
        case ["z", int(at_us), str(reason)]:
            return End(at_us, reason)
    raise ValueError("not a record")
