"""A station that dozes through others' codes changes no history."""

import pytest

import compose
from codeline.journal import Journal
from codeline.relays import LineRelays
from field.station import Station
from tests.helpers import PROFILES, document, fault, send

FAULTS = [
    fault("swinging_short", 40, 70, mile=3),
    fault("swinging_open", 90, 120, mile=3),
    fault("sluggish_relay", 130, 170, station="mid", pick_up="90 ms", drop_away="30 ms"),
    fault("power_loss", 181, 184.5, station="far"),
    fault("timing_relay", 200, 230, station="near", factor=0.4),
]


@pytest.mark.parametrize("profile", PROFILES)
def test_the_journal_is_the_same_with_fewer_steps(profile, monkeypatch, tmp_path):
    script = [send(at, "far", A=at % 2 == 1) for at in range(3, 240, 17)]
    network = compose.loads(document(script, FAULTS, profile, traffic={"every": "4.3 s"}))
    steps, step = [], Station.step
    monkeypatch.setattr(Station, "step", lambda *given: steps.append(0) or step(*given))

    def history(name):
        steps.clear()
        compose.run(network, until="4 min", journal=tmp_path / name)
        return list(Journal(tmp_path / name)), len(steps)

    dozing, fewer = history("dozing")
    awake = property(lambda _: 0, lambda *_: None)
    monkeypatch.setattr(LineRelays, "dozing", awake, raising=False)
    waking, more = history("waking")
    assert dozing == waking
    assert fewer < 0.9 * more
