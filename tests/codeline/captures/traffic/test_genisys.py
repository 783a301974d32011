import gzip
import io
import random
import tracemalloc
from pathlib import Path

import dpkt
import pytest

from codeline.captures.traffic.formats import open_traffic
from codeline.captures.traffic.genisys import Listener, detect
from protocols.genisys.dialect import SPELLINGS
from protocols.genisys.frames import Frame, Header, build
from tests.helpers import ROOT, codeline, json_lines

SHARED = ROOT.parent / "shared" / "data" / "genisys"
FRAMES = [
    Frame(Header.RECALL, 1),
    Frame(Header.INDICATION, 1, tuple((n, 0xE8 + n) for n in range(20))),
    Frame(Header.POLL, 1),
    Frame(Header.NOTHING, 1),
    Frame(Header.INDICATION, 1, ((0x10, 0x11), (0x12, 0x13))),
]
RAW = [build(it) for it in FRAMES]
STREAM = b"".join(RAW)


def decoded(content):
    Path("capture").write_bytes(content.encode() if isinstance(content, str) else content)
    with open_traffic(Path("capture")) as traffic:
        listener = Listener(detect(traffic))
        return [heard.sound for _, heard in listener.read(traffic)], listener, traffic.notes


def segment(sequence, data, port=5000, flags=0):
    tcp = dpkt.tcp.TCP(sport=port, dport=10001, seq=sequence % 2**32, flags=flags, data=data)
    return dpkt.ip.IP(src=bytes([127, 0, 0, 1]), dst=bytes([127, 0, 0, 2]), p=6, data=tcp)


def capture(packets, writer=dpkt.pcap.Writer, link=1):
    wrap = {
        0: lambda ip: b"\2\0\0\0" + bytes(ip),
        1: lambda ip: bytes(dpkt.ethernet.Ethernet(data=ip)).ljust(60, b"\xf6"),
        101: bytes,
        113: lambda ip: bytes(dpkt.sll.SLL(data=ip)),
    }[link]
    file = io.BytesIO()
    writing = writer(file, linktype=link)
    for number, packet in enumerate(packets):
        writing.writepkt(wrap(packet), 1000 + number / 4)
    return file.getvalue()


def cut_up(size, first=0, **keys):
    starts = range(0, len(STREAM), size)
    return [segment(first + at, STREAM[at : at + size], **keys) for at in starts]


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the icsnpp-genisys capture")
@pytest.mark.parametrize("name", ["genisys.pcap", "frames.txt"])
@pytest.mark.slow
def test_a_real_capture_agrees_with_zeek(name):
    done = codeline("decode", SHARED / name, "--profile", "genisys", "--json")
    events = json_lines(done.stdout)
    lines = (SHARED / "zeek-baseline.log").read_text().splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    headers = {"Poll": 0xFB, "Recall": 0xFD, "Acknowledge": 0xF1, "Indication": 0xF2}
    assert len(events) == 688
    assert [it["crc_ok"] for it in events] == [it["header"] != 0xF1 or None for it in events]
    assert [
        (it["header"], it["station"], ",".join(f"{n}={v}" for n, v in it["data"]) or "-")
        for it in events
    ] == [(headers[row[7].split()[0]], int(row[8]), row[12]) for row in rows]
    assert "seed-ffff,bare-crc,no-ack" in done.stderr


@pytest.mark.parametrize("dialect", SPELLINGS)
@pytest.mark.slow
def test_the_dialect_is_found_however_late_it_shows(dialect):
    frames = FRAMES[:1] * 5000 + [Frame(Header.INDICATION, 1, ((0, n),)) for n in range(256)]
    found, listener, _ = decoded(b"".join(build(it, dialect) for it in frames))
    assert (found, listener.dialect) == (frames, dialect)


@pytest.mark.parametrize("writer", [dpkt.pcap.Writer, dpkt.pcapng.Writer])
@pytest.mark.parametrize("link", [0, 1, 101, 113])
def test_tcp_is_put_back_in_order(writer, link):
    first = 2**32 - 20
    packets = cut_up(5, first) + cut_up(7, first)
    random.Random(link).shuffle(packets)
    opening = segment(first - 1, b"", flags=dpkt.tcp.TH_SYN)
    assert decoded(capture([opening, *packets], writer, link))[0] == FRAMES


def test_connections_are_kept_apart_and_ports_may_be_used_again():
    mixed = [it for two in zip(cut_up(4), cut_up(4, port=5001), strict=True) for it in two]
    again = [segment(9, b"", flags=dpkt.tcp.TH_SYN), *cut_up(9, 10)]
    assert sorted(decoded(capture(mixed + again))[0]) == sorted(FRAMES * 3)


def test_a_lost_packet_costs_one_frame():
    packets = cut_up(5)
    found, _, notes = decoded(capture(packets[:3] + packets[4:]))
    assert found == [FRAMES[0], None, *FRAMES[2:]]
    assert "gaps" in notes[0]


@pytest.mark.parametrize("writer", [dpkt.pcap.Writer, dpkt.pcapng.Writer])
def test_a_damaged_capture_is_read_as_far_as_it_goes(writer):
    whole, chance = capture(cut_up(30), writer), random.Random(1)
    found, _, notes = decoded(whole[:-3])
    assert found[0] == FRAMES[0] and "cut off" in notes[0]
    for _ in range(300):
        damaged = bytearray(whole)
        damaged[chance.randrange(4, len(whole))] = chance.randrange(256)
        assert {it for it in decoded(damaged)[0] if it and it.has_crc} <= set(FRAMES)


def lines(spell):
    return "\n".join(map(spell, RAW))


def dump(spell):
    return "\n".join(spell(at, STREAM[at : at + 16]) for at in range(0, len(STREAM), 16))


PASTED = {
    "plain": lines(bytes.hex),
    "one line": STREAM.hex(" ").upper(),
    "sides": lines(lambda it: f"M {it.hex()}"),
    "arrows": lines(lambda it: f"-> {it.hex('-')}  # fade to 01"),
    "colons": lines(lambda it: it.hex(":")),
    "log": lines(lambda it: f"2024-03-12 10:11:12.345 COM3 TX (12 bytes): {it.hex(' ')}"),
    "stamped": lines(lambda it: f"[10:11:12] {it.hex(' ')} poll of station 10"),
    "csv": "time;bytes\n" + lines(lambda it: f'12.50;"{it.hex(" ")}"'),
    "c": lines(lambda it: "{" + ", ".join(map(hex, it)) + "},"),
    "python": lines(lambda it: "b'" + "".join(f"\\x{byte:02x}" for byte in it) + "'"),
    "dollars": lines(lambda it: " ".join(f"${byte:02X}" for byte in it)),
    "a byte a line": STREAM.hex("\n"),
    "xxd": dump(lambda at, it: f"{at:08x}: {it.hex(' ', -2):<39}  ab..F1.."),
    "hexdump": dump(lambda at, it: f"{at:08x}  {it[:8].hex(' ')}  {it[8:].hex(' '):<23}  |ab|")
    + f"\n{len(STREAM):08x}",
    "wireshark": dump(lambda at, it: f"{at:04x}   {it.hex(' '):<47}   ab......"),
}


@pytest.mark.parametrize("style", PASTED)
def test_hex_as_people_paste_it(style):
    found, listener, _ = decoded(PASTED[style])
    assert (found, listener.noise) == (FRAMES, 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_hex_as_people_save_it(encoding, ending):
    text = "Stellwerk Süd\n" + lines(lambda it: it.hex(" ").replace(" ", "\xa0"))
    assert decoded(text.replace("\n", ending).encode(encoding))[0] == FRAMES


@pytest.mark.parametrize("before", [b"", b"\0", b"\xff\xfe", b"CONNECT 9600\r\n"])
def test_raw_bytes_are_not_taken_for_text(before):
    assert decoded(before + STREAM)[0][-5:] == FRAMES
    assert decoded(gzip.compress(before + RAW[0]))[0][-1:] == FRAMES[:1]


@pytest.mark.parametrize("spell", [bytes, lambda it: it.hex().encode()])
@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(spell):
    peaks = []
    for count in 300, 1200:
        Path("big").write_bytes(spell((RAW[0] + bytes(1000)) * count))
        tracemalloc.start()
        with open_traffic(Path("big")) as traffic:
            assert sum(1 for _ in Listener(SPELLINGS[0]).read(traffic)) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 300_000


@pytest.mark.slow
def test_the_command_shows_damage_and_exits_0():
    spoiled = build(FRAMES[0], spoil=1)
    packets = [segment(0, RAW[0]), segment(5, spoiled + RAW[3] + RAW[1][:4])]
    Path("line.txt").write_bytes(capture(packets))
    done = codeline("decode", "line.txt", "--profile", "genisys", "--json")
    assert [(it["t"], it["event"], it.get("crc_ok")) for it in json_lines(done.stdout)] == [
        (0, "frame", True),
        (0.25, "frame", False),
        (0.25, "frame", None),
        (0.25, "rejected", None),
    ]
    assert "3 frames, 1 damaged" in done.stderr
    Path("empty").touch()
    assert "0 frames" in codeline("decode", "empty", "--profile", "genisys").stderr
    assert "absent" in codeline("decode", "absent", "--profile", "genisys", status=2).stderr
