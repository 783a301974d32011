from itertools import pairwise
from pathlib import Path

import pytest

import compose
from codeline.journal import Journal
from codeline.records import Relays
from tests.helpers import change, document, fault, pick, play, send


def step_lengths_ms(script, faults, unit=0):
    """As one unit's line relay sees them; the office is 0."""
    compose.run(compose.loads(document(script, faults)), journal="j", overwrite=True)
    edges, level = [], 1
    for record in Journal(Path("j")):
        if isinstance(record, Relays) and record.mask >> unit & 1 != level:
            edges.append(record.at_us)
            level ^= 1
    return [(end - start) / 1000 for start, end in pairwise(edges)]


def test_the_relay_delay_adds_nothing_to_a_step():
    assert set(step_lengths_ms([change(1, "far", A=True)], [])) == {100, 333}


def test_skew_scales_the_steps_of_its_own_unit_only():
    skew = [fault("skew", station="far", factor=1.2)]
    assert set(step_lengths_ms([change(1, "far", A=True)], skew)) == {120, 399.6}
    assert set(step_lengths_ms([change(1, "mid", A=True)], skew)) == {100, 333}


def test_an_office_can_be_skewed():
    lengths = step_lengths_ms([send(1, "far")], [fault("skew", office="tower", factor=0.9)])
    assert set(lengths[:15]) == {90, 299.7}


def test_a_sender_too_fast_to_read_its_own_long_steps_drops_out_until_mended():
    result = play([change(1, "near", A=True)], [fault("skew", 0, 10, station="near", factor=0.6)])
    assert set(pick(result.of("dropout"), "step", "reason")) == {(2, "read short")}
    assert result.of("indication")[0]["t"] == pytest.approx(13, abs=1)
