from hypothesis import given
from hypothesis import strategies as st

from protocols.adapter import Deframer, Drive, Hello, Identity, Sample, frame, since

BYTE = st.sampled_from([0, 1, 0x5D, 0x5E, 0x7D, 0x7E, 255])
STAMP = st.lists(BYTE, min_size=4, max_size=4).map(lambda it: int.from_bytes(bytes(it)))
MESSAGES = st.one_of(
    st.builds(Hello, BYTE),
    st.builds(Drive, BYTE, STAMP, BYTE),
    st.builds(Sample, BYTE, STAMP, BYTE, BYTE),
    st.builds(Identity, BYTE, BYTE, BYTE, st.just("uno ~}")),
)


def test_the_bytes_of_a_frame():
    assert frame(Hello()).hex(" ") == "7e 01 01 1f 3e 7e"
    assert frame(Drive(0x7E, 0x0102037D, 1)).hex(" ").startswith("7e 02 7d 5e 7d 5d 03 02 01 01")


@given(st.lists(MESSAGES), st.integers(1, 20), st.binary(max_size=200))
def test_messages_survive_any_cutting_up_and_noise_before_them(messages, size, noise):
    data, deframer = noise + b"".join(map(frame, messages)), Deframer()
    found = [it for n in range(0, len(data), size) for it in deframer.feed(data[n : n + size])]
    assert [it for it in found if it] == messages


@given(MESSAGES)
def test_no_flipped_bit_gives_a_message(message):
    data = frame(message)
    for bit in range(8, len(data) * 8 - 8):
        damaged = (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))
        assert not any(Deframer().feed(damaged))


def test_stamps_are_compared_across_the_wrap():
    assert (since(5, 2**32 - 5), since(2**32 - 5, 5)) == (10, -10)
