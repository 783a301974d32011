from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.genisys.dialect import SPELLINGS, Dialect
from protocols.genisys.frames import Frame, Header, build, crc16, parse
from protocols.genisys.reader import Reader

BARE = Dialect(0xFFFF, bare_crc=True)
POLL, NOTHING = Frame(Header.POLL, 1), Frame(Header.NOTHING, 1)

pairs = st.lists(st.tuples(st.integers(0, 0xE0), st.integers(0, 255)), max_size=6).map(tuple)
frames = st.builds(
    lambda header, station, data, short: Frame(
        header, station, data * header.has_data, short and header is Header.POLL
    ),
    st.sampled_from(Header),
    st.integers(0, 255),
    pairs,
    st.booleans(),
)


def read(data, dialect, size):
    reader = Reader(dialect)
    pieces = (data[at : at + size] for at in range(0, len(data), size))
    return [it for piece in pieces for it in reader.feed(piece)]


@pytest.mark.parametrize(
    ("frame", "spelled"),
    [
        (POLL, "FB 01 82 F0 00 F6"),
        (Frame(Header.RECALL, 1), "FD 01 81 50 F6"),
        (
            Frame(Header.INDICATION, 1, ((0, 0xF6), (1, 0), (0xE0, 4))),
            "F2 01 00 F0 06 01 00 E0 04 1F B7 F6",
        ),
        (Frame(Header.NOTHING, 0xF6), "F1 F0 06 F6"),
        (Frame(Header.POLL, 1, short=True), "FB 01 F6"),
    ],
)
def test_known_frames_are_built_byte_for_byte(frame, spelled):
    assert build(frame) == bytes.fromhex(spelled)
    assert parse(bytes.fromhex(spelled)).sound == frame


def test_the_crc_has_the_catalogued_check_values():
    assert (crc16(b"123456789"), crc16(b"123456789", 0xFFFF)) == (0xBB3D, 0x4B37)


@given(st.lists(frames, max_size=8), st.sampled_from(SPELLINGS), st.integers(1, 20))
def test_frames_survive_any_cutting_up(sent, dialect, size):
    data = b"".join(build(it, dialect) for it in sent)
    assert [it.sound for it in read(data, dialect, size)] == sent


def test_a_bare_crc_may_be_any_two_bytes():
    marks = {0xF0, 0xF1, 0xF6, 0xFB}
    high = [
        Frame(Header.INDICATION, 1, ((number, value),))
        for number, value in product(range(0xE0), range(256))
        if marks & set(crc16(bytes([0xF2, 1, number, value]), 0xFFFF).to_bytes(2))
    ]
    for place in -3, -2:
        assert marks <= {build(it, BARE)[place] for it in high}
    data = b"".join(build(it, BARE) + build(NOTHING) for it in high)
    assert [it.sound for it in read(data, BARE, 1)] == [x for it in high for x in (it, NOTHING)]


@pytest.mark.parametrize("dialect", SPELLINGS)
@pytest.mark.parametrize("after", [POLL, NOTHING])
def test_damage_is_never_believed_and_spares_the_next_frame(dialect, after):
    whole = build(Frame(Header.INDICATION, 7, ((0, 0xF3), (1, 0x55))), dialect)
    cut = [whole[:end] for end in range(1, len(whole))]
    flipped = [
        whole[:at] + bytes([whole[at] ^ 1 << bit]) + whole[at + 1 :]
        for at in range(len(whole))
        for bit in range(8)
    ]
    for damaged in cut + flipped:
        *before, last = Reader(dialect).feed(damaged + build(after, dialect), last=True)
        assert last.sound == after
        assert not any(it.crc_ok for it in before)


@given(st.binary(max_size=200), st.sampled_from(SPELLINGS))
def test_every_byte_of_noise_is_accounted_for(noise, dialect):
    noise = bytes(byte | 0xF0 if byte % 2 else byte for byte in noise)
    reader = Reader(dialect)
    assert sum(len(it.raw) for it in reader.feed(noise, last=True)) + reader.noise == len(noise)


def test_a_frame_without_end_is_given_up():
    assert [it.flaw for it in read(b"\xf2" + bytes(5000), BARE, 100)] == ["it is cut off"]
