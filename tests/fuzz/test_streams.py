"""What comes down a wire: the adapter's frames, C/MRI and Genisys."""

import binascii

from hypothesis import given
from hypothesis import strategies as st

from codeline.gateway.link import AdapterLink, Linked, Sensed
from protocols import adapter, cmri
from protocols.adapter import WRAP, Deframer, Drive, Hello, Identity, Sample
from protocols.genisys import frames as genisys
from protocols.genisys.dialect import SPELLINGS
from protocols.genisys.reader import Reader
from tests.fuzz.spoil import CUTS, bounded, cut_up, examples, spoiled

BYTE = st.integers(0, 255)
IDENTITY = Identity(1, 16, 500, "uno ~}")
MESSAGES = [Hello(), IDENTITY, Drive(0x7E, 0x7D7E, 1), Sample(0x7D, WRAP - 1, 4, 0)]
CMRI = [
    cmri.Frame(0, cmri.Type.POLL),
    cmri.Frame(1, cmri.Type.INITIALISE, cmri.Make("susic", "IOO").setup()),
    cmri.Frame(127, cmri.Type.OUTPUTS, b"\x02\x03\x10\xff\xff\x02AT"),
    cmri.Frame(5, cmri.Type.INPUTS, b"\x01\x00\x10"),
]
GENISYS = [
    genisys.Frame(genisys.Header.POLL, 1),
    genisys.Frame(genisys.Header.POLL, 1, short=True),
    genisys.Frame(genisys.Header.NOTHING, 1),
    genisys.Frame(genisys.Header.INDICATION, 0xF6, tuple((n, 0xEC + n) for n in range(20))),
    genisys.Frame(genisys.Header.CONTROL, 2, ((0, 0xF0),)),
]
ADAPTER_BYTES = spoiled([b"".join(map(adapter.frame, MESSAGES))], [b"\x7e", b"\x7d", b"\x7d\x5e"])
CMRI_BYTES = spoiled(
    [b"".join(map(cmri.build, CMRI))],
    [b"\xff\xff\x02", b"\xff\xff\x02AT", b"\xff", b"\x02", b"\x03", b"\x10", bytes(250)],
)
GENISYS_BYTES = spoiled(
    [b"".join(genisys.build(it, dialect) for it in GENISYS) for dialect in SPELLINGS],
    [*(bytes([n]) for n in range(0xF0, 0x100)), b"\xf2" + bytes(1021), b"\xf1\x01\xf6"],
)


def fed(reader, pieces):
    with bounded():
        return [it for piece in pieces for it in reader.feed(piece)]


def sealed(body):
    """With a good CRC, which chance alone would never get past."""
    raw = body + binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "little")
    return b"\x7e" + raw.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def bodies(kind, size):
    return st.binary(min_size=size, max_size=size).map(bytes([kind]).__add__)


SEALED = st.one_of(
    st.binary(max_size=30),
    *(bodies(*it) for it in ((0x01, 1), (0x02, 6), (0x81, 20), (0x82, 7), (0x83, 7))),
).map(sealed)


@examples(2)
@given(ADAPTER_BYTES | SEALED, CUTS, st.sampled_from(MESSAGES))
def test_adapter_frames(rubbish, cuts, message):
    data = rubbish + adapter.frame(message)
    found = fed(Deframer(), [data])
    assert fed(Deframer(), cut_up(data, cuts)) == found
    assert found[-1] == message


STAMPS = st.integers(0, WRAP - 1) | st.sampled_from([0, 250_000, WRAP // 2, WRAP - 1])
SAMPLES = st.builds(Sample, BYTE, STAMPS, BYTE, BYTE).map(adapter.frame)
ARRIVALS = st.tuples(st.sampled_from([0, 1, 50_000, 300_000, 2_000_000]), SAMPLES | SEALED)


@given(st.booleans(), st.lists(ARRIVALS, min_size=8, max_size=30))
def test_the_link_outlives_an_adapter_that_talks_nonsense(was_up, arrivals):
    link, now_us, news = AdapterLink(), 0, []

    def talk_sense():
        nonlocal now_us
        news.extend(link.exchange(now_us, adapter.frame(IDENTITY)))
        for number in range(10):
            now_us += 200_000
            sample = Sample(number, now_us % WRAP, 4, 0)
            news.extend(link.exchange(now_us, adapter.frame(sample)))

    with bounded():
        if was_up:
            talk_sense()
        link.exchange(now_us, b"" if was_up else adapter.frame(IDENTITY))
        for after_us, data in arrivals:
            now_us += after_us
            news += link.exchange(now_us, data)
            link.hold(now_us, holding=bool(after_us))
        talk_sense()  # it has been reset
    assert news[-2:] == [Linked(news[-1].at_us, True), Sensed(news[-1].at_us, True, False)]
    assert abs(link.through_us - now_us) < 1000
    times_us = [it.at_us for it in news if type(it) is Sensed]
    assert times_us == sorted(times_us)
    assert all(Deframer().feed(bytes(link.outgoing)))


@examples(2)
@given(CMRI_BYTES, CUTS, st.sampled_from(CMRI))
def test_cmri_frames(rubbish, cuts, frame):
    data, whole, pieces = rubbish + cmri.build(frame), cmri.Reader(), cmri.Reader()
    found = fed(whole, [data])
    assert (fed(pieces, cut_up(data, cuts)), pieces.dropped) == (found, whole.dropped)
    assert found[-1:] == [frame]


@examples(2)
@given(GENISYS_BYTES, CUTS, st.sampled_from(GENISYS), st.sampled_from(SPELLINGS))
def test_genisys_frames(rubbish, cuts, frame, dialect):
    data, whole, pieces = rubbish + genisys.build(frame, dialect), Reader(dialect), Reader(dialect)
    found = whole.feed(data, last=True)
    assert fed(pieces, cut_up(data, cuts)) + pieces.feed(b"", last=True) == found
    assert pieces.noise == whole.noise == len(data) - sum(len(it.raw) for it in found)
    assert found[-1].sound == frame
