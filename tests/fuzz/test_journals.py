"""Journals, spoiled as bytes and as records, through everything that reads one."""

import pytest
from hypothesis import given

from tests.fuzz.journals import packed, read, sample, spoil_header, spoil_records
from tests.fuzz.spoil import CHANGES, examples, read_or_refused, spoil
from tests.helpers import ROOT

READINGS = [
    *((it, "line") for it in ("log", "replay", "shrink", "view", "vcd", "network", "wav")),
    *((it, "railway") for it in ("view", "graph", "pens")),
]
WORDS = [
    b"\xc1",
    b"\x91" * 1100,
    b"\xdd\0\x0f\xff\xff" * 300,
    b"\xdb\x03\xff\xff\xff",
    b"\xdf\x7f\0\0\0",
]


@pytest.mark.parametrize(("reader", "name"), READINGS)
def test_the_samples_are_sound(reader, name):
    read(reader, packed(sample(name)))


@pytest.mark.parametrize("version", [1, 2])
@given(CHANGES)
def test_bytes(version, chances):
    data = spoil((ROOT / f"tests/fixtures/format-{version}.journal").read_bytes(), chances, WORDS)
    with read_or_refused():
        read("log", data)


@pytest.mark.parametrize(
    ("reader", "name"), [it for it in READINGS if it[0] not in ("network", "replay", "wav")]
)
@examples(0.25)
@given(chances=CHANGES)
def test_records(reader, name, chances):
    data = packed(spoil_records(sample(name), chances))
    with read_or_refused(placed=name == "line"):
        read(reader, data)


@pytest.mark.parametrize(("reader", "name"), READINGS[1:])
@examples(0.1)
@given(chances=CHANGES)
def test_the_header(reader, name, chances):
    data = packed(spoil_header(sample(name), chances))
    with read_or_refused(placed=name == "line"):
        read(reader, data)
