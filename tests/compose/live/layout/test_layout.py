"""`codeline up` works the stand-in layout, through mosquitto and through a C/MRI pty."""

import signal

import pytest

import compose
from tests.compose.live.layout.rig import (
    abuse,
    by_direct_wire,
    cedar_valley,
    connected,
    crowded_layout,
    meddled_network,
)
from tests.compose.live.layout.standin.layout import OPPOSING, UNDER_A_TRAIN, Layout
from tests.compose.live.layout.standin.track import LEFT, RIGHT
from tests.compose.live.mosquitto import MOSQUITTO
from tests.helpers import codeline, journaled, needs, pick, send

pytestmark = pytest.mark.slow
needs_a_broker = needs(MOSQUITTO, "mosquitto")
LINKS = [pytest.param("mqtt", marks=needs_a_broker), "cmri"]


@pytest.mark.parametrize("link", LINKS)
def test_the_dispatcher_makes_a_meet_of_two_real_trains(link):
    layout = Layout(reversed_turnouts={"3", "13"})
    trains = [
        layout.place("No 1", "1.toe", RIGHT, feet=900, speed=95),
        layout.place("No 2", "15.toe", LEFT, feet=2600, speed=75),
    ]
    trip = {"at": "0 s", "from": "WT", "to": "east", "kind": "passenger", "real": True}
    network = cedar_valley(dispatcher=True, timetable={"No 1": trip})
    # The fast clock does not hurry the polls, so they are set to keep up with it.
    settings = {"poll_every": "10 ms", "timeout": "2 s"} if link == "cmri" else {}
    with connected(layout, link, network, 50, **settings) as rig:
        rig.until(lambda: journaled("link"))
        codeline("train", "No 2", "--real", "--from", "ET", "--to", "west")
        rig.until(lambda: layout.mishaps or not layout.trains)
        assert not layout.mishaps
        assert layout.left_at == {"No 1": "east", "No 2": "west"}
        rig.until(lambda: pick(journaled("real_train"), "state").count("arrived") == 2)
        rig.until(lambda: not layout.clear_signals())
        events = rig.end()

    # One of them went through a siding while the other held the main track.
    assert [piece for train in trains for piece in train.been_on if piece.block is None]
    assert "violation" not in pick(events, "event")
    assert compose.replay("j").ok


@needs_a_broker
def test_random_levers_flicker_and_a_killed_broker_do_no_harm():
    layout = crowded_layout(seed=1)
    work = abuse(layout, "mqtt", meddled_network(seed=1), rounds=3)
    assert not layout.mishaps
    assert not work["violations"]
    assert work["links restored"] >= 2
    for done in "turnouts thrown", "signals cleared", "controls refused", "drop-outs":
        assert work[done] >= 10, work
    assert work["false occupancies"]
    assert compose.replay("j").ok


@needs_a_broker
@pytest.mark.parametrize(("lock", "mishap"), [("detector", UNDER_A_TRAIN), ("traffic", OPPOSING)])
def test_the_layout_sees_what_a_missing_lock_allows(lock, mishap):
    layout = crowded_layout(seed=1)
    abuse(layout, "mqtt", meddled_network(seed=1, without=[lock]), rounds=20)
    assert mishap in {what for what, _ in layout.mishaps}


@needs_a_broker
def test_a_track_relay_takes_its_whole_time_after_the_computer_has_stalled():
    layout = Layout()
    # There is something to do each second, so a stall leaves the run behind the wall clock.
    script = [send(at, "yard", **{"2RGZ": True}) for at in range(1, 200)]
    with connected(layout, "mqtt", by_direct_wire(cedar_valley()) | {"script": script}, 5) as rig:
        rig.until(layout.clear_signals)
        layout.mislead("B1", True, 1000)
        rig.until(lambda: not layout.clear_signals())
        rig.process.send_signal(signal.SIGSTOP)
        layout.mislead("B1", True, 10)
        rig.until(lambda: not layout.detectors()["B1"])
        clear_at = layout.now
        rig.process.send_signal(signal.SIGCONT)
        rig.until(layout.clear_signals)
        assert layout.signals["2R"].clear_since - clear_at > 4


@pytest.mark.parametrize("link", LINKS)
def test_a_signal_goes_to_stop_before_the_one_that_waited_for_it_clears(link):
    """5RA and 7LA face each other across B2, and are on different C/MRI nodes."""
    ends = [("alder-e", "5RGZ"), ("birch-w", "7LGZ")]
    script = [send(1, "alder-e", **{"5RGZ": True})]
    for turn in range(200):
        (station, lever), (far_station, far_lever) = ends[turn % 2], ends[1 - turn % 2]
        script += [send(5 * turn + 3, far_station, **{far_lever: True})]
        script += [send(5 * turn + 5, station, **{lever: False})]
    layout = Layout()
    with connected(layout, link, by_direct_wire(cedar_valley()) | {"script": script}, 20) as rig:
        rig.until(lambda: layout.work["signals cleared"] >= 12)
    assert not layout.mishaps
