import hashlib
import io
import struct
import zlib
from pathlib import Path

import msgpack
import pytest

import compose
from codeline.journal import MAGIC, Header, Journal, JournalWriter
from codeline.records import Contacts, End, Outside, Relays
from protocols.events import Logged
from tests.helpers import ROOT, codeline, write

RECORDS = [
    Relays(5, 0, 2**200 - 1),
    Contacts(6, 1, 0),
    Relays(6, 1, 3, 2),
    Outside(6, {"say": "long " * 60}),
    Logged("code", {"station": "Göta"}, at_us=7),
    Outside(8, {"cancel": "east"}),
    End(9, "rest"),
]


def written(records, name="x", flush_every=0):
    path = Path("written")
    writer = JournalWriter(path, Header({"name": name}, "test"), overwrite=True)
    for count, record in enumerate(records):
        writer.write(record)
        if flush_every and count % flush_every == 0:
            writer.flush()
    writer.close()
    return path.read_bytes()


@pytest.fixture
def path():
    Path("j").write_bytes(written(RECORDS))
    return Path("j")


def test_every_kind_of_record_reads_back(path):
    assert [(type(it), it) for it in Journal(path)] == [(type(it), it) for it in RECORDS]


def test_cut_anywhere_it_reads_to_its_last_whole_record_or_says_why_not(path):
    data, counts = path.read_bytes(), []
    for length in range(len(data) + 1):
        path.write_bytes(data[:length])
        try:
            records = list(Journal(path))
        except compose.Unusable:
            assert not counts, "only a cut in the header makes it unreadable"
        else:
            assert records == RECORDS[: len(records)]
            counts.append(len(records))
    assert sorted(set(counts)) == list(range(len(RECORDS) + 1))


def test_damage_is_reported_with_its_place(path):
    size = path.stat().st_size
    path.write_bytes(path.read_bytes() + bytes(9))
    with pytest.raises(compose.Unusable, match=f"damaged at byte {size}"):
        list(Journal(path))


def test_every_flipped_bit_is_noticed_and_each_record_before_it_reads(path):
    data = path.read_bytes()
    ends = [len(written(RECORDS[:count])) for count in range(1, len(RECORDS) + 1)]
    for bit in range(8 * len(data)):
        spoiled, records = bytearray(data), []
        spoiled[bit // 8] ^= 1 << bit % 8
        with path.open("r+b") as file:
            file.write(spoiled)
        with pytest.raises(compose.Unusable):
            records += Journal(path)
        assert records == RECORDS[: sum(end <= bit // 8 for end in ends)]


def test_a_record_from_another_place_or_another_journal_is_damage():
    one, two = written([Contacts(1, 0, 1)]), written([Contacts(1, 0, 1)] * 2)
    other = written([Contacts(1, 0, 1)] * 2, name="y")
    for stale in one[len(one) - len(two) :], other[len(one) :]:
        Path("j").write_bytes(one + stale)
        with pytest.raises(compose.Unusable, match=f"damaged at byte {len(one)}"):
            list(Journal(Path("j")))


@pytest.mark.slow
def test_a_later_format_is_refused_by_its_number():
    Path("j").write_bytes(MAGIC + msgpack.packb({"version": 3}))
    assert "format version 3" in codeline("log", "j", status=2).stderr


def test_a_journal_is_never_overwritten_unasked():
    Path("j").write_text("precious")
    run = "run", "demo", "--single-process", "--journal", "j"
    assert "--overwrite" in codeline(*run, status=2).stderr
    assert Path("j").read_text() == "precious"
    codeline(*run, "--overwrite")
    codeline("replay", "j", "--journal", "j", "--overwrite", status=2)
    assert compose.replay("j").ok


def test_the_bytes_do_not_depend_on_when_they_are_flushed():
    records = [Outside(at_us, {"say": "x" * (at_us % 300)}) for at_us in range(900)]
    records.append(Outside(900, {"say": "x" * 200_000}))
    assert len({written(records, flush_every=count) for count in (0, 1, 7)}) == 1
    assert list(Journal(Path("written"))) == records


def test_a_journal_of_format_2_is_as_the_manual_says():
    stored = ROOT / "tests/fixtures/format-2.journal"
    file, salt, bodies = io.BytesIO(stored.read_bytes()), 0, []
    assert file.read(27) == b"\xb0codeline journal\x81\xa7version\x02"
    while head := file.read(6):
        offset = file.tell() - 6
        size, complement, checksum = struct.unpack("<BBI", head)
        assert size + complement == 255
        if size == 255:
            size, complement = struct.unpack("<II", file.read(8))
            assert size + complement == 2**32 - 1
        bodies.append(file.read(size))
        assert zlib.crc32(bodies[-1], (salt + offset) % 2**32) == checksum
        salt = zlib.crc32(bodies[0])
    header, *records = bodies
    assert msgpack.unpackb(header)["network"] == Journal(stored).header.network
    edges = [struct.unpack("<xQHQ", body) for body in records if body[:1] == b"r"]
    assert edges == [record[:3] for record in Journal(stored) if type(record) is Relays]
    assert edges


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_journal_opens_and_replays(version):
    stored = ROOT / f"tests/fixtures/format-{version}.journal"
    again = compose.replay(stored)
    assert again.ok
    assert again.events == list(compose.read_log(stored))
    assert again.of("code")


def test_a_railway_of_format_1_with_hosts_opens_whole():
    """It need not replay: a later model of trains may be a better one."""
    stored = ROOT / "tests/fixtures/format-1-railway.journal"
    log = codeline("log", stored, "--json").stdout
    assert hashlib.sha256(log.encode()).hexdigest()[:16] == "25050de9d6767874"
    codeline("export", "graph", stored, "--out", "graph.svg")
    exported = compose.load(write(codeline("export", "network", stored).stdout))
    assert exported == compose.load(stored.with_suffix(".yaml"))
