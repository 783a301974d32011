import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.cmri import Frame, Make, Reader, Type, build, is_on, pack

AWKWARD = st.sampled_from([0x02, 0x03, 0x10, 0x13, 0xFF, 0x41, 0x52])
FRAMES = st.builds(
    Frame,
    st.integers(0, 127),
    st.sampled_from(Type),
    st.lists(AWKWARD | st.integers(0, 255), max_size=12).map(bytes),
)


@pytest.mark.parametrize(
    ("frame", "written"),
    [
        (Frame(0, Type.POLL), "FF FF 02 41 50 03"),
        (Frame(127, Type.OUTPUTS, b"\x02\x03\x10\x13"), "FF FF 02 C0 54 10 02 10 03 10 10 13 03"),
        (Frame(1, Type.INITIALISE, Make().setup()), "FF FF 02 42 49 4D 00 00 00 03"),
        (
            Frame(0, Type.INITIALISE, Make("susic", "IOOIO", 260).setup()),
            "FF FF 02 41 49 58 01 04 10 02 69 10 02 03",
        ),
    ],
)
def test_frames_are_built_byte_for_byte(frame, written):
    assert build(frame) == bytes.fromhex(written)


def test_sizes_follow_the_cards_and_bit_1_is_the_low_bit_of_the_first_byte():
    makes = Make(), Make("usic", "IOO"), Make("susic", "II"), Make("cpnode", "IOO")
    assert [(it.input_bytes, it.output_bytes) for it in makes] == [(3, 6), (3, 6), (8, 0), (1, 2)]
    assert pack([1, 10, 24], 3) == b"\x01\x02\x80"
    assert [bit for bit in range(1, 25) if is_on(b"\x01\x02\x80", bit)] == [1, 10, 24]


@given(st.lists(FRAMES, max_size=5), st.integers(1, 40))
def test_frames_come_back_however_the_stream_is_cut(frames, size):
    data, reader = b"".join(map(build, frames)), Reader()
    assert [
        it for n in range(0, len(data), size) for it in reader.feed(data[n : n + size])
    ] == frames
    assert not reader.dropped


@pytest.mark.parametrize("length", range(1, 9))
def test_a_frame_that_is_cut_off_is_counted_and_does_not_take_the_next_with_it(length):
    reader, whole = Reader(), Frame(0, Type.INPUTS, b"\x01\x00\x00")
    cut = build(Frame(0, Type.INPUTS, b"\x07\x08\x09"))[:length]
    assert reader.feed(cut + build(whole)) == [whole]
    assert reader.dropped


@pytest.mark.parametrize("body", [b"\x02\x00\x02", b"\xff\xff\x02", b"\xff\x02\x41"])
def test_a_node_that_leaves_02_bare_is_understood(body):
    assert Reader().feed(b"\xff\xff\x02AR" + body + b"\x03") == [Frame(0, Type.INPUTS, body)]


def test_a_third_ff_and_noise_lose_nothing_and_an_endless_frame_is_dropped():
    reader, poll = Reader(), Frame(0, Type.POLL)
    assert reader.feed(b"\x00\x03\xff" + build(poll)) == [poll]
    assert reader.feed(b"\xff\xff\x02AT" + bytes(5000) + b"\x03" + build(poll)) == [poll]
    assert reader.dropped["too long"] == 1
    assert reader.dropped["noise bytes"] > 4000


def test_the_two_halves_of_a_frame_with_a_silence_between_are_not_joined():
    reader, data = Reader(), build(Frame(0, Type.INPUTS, b"\x01\x00\x00"))
    assert reader.feed(data[:6]) == []
    reader.give_up()
    assert reader.feed(data[6:]) == []
    assert reader.dropped["cut off"] == 1
