"""The rules of a bound railway, from messages in to messages out."""

import pytest

import compose
from tests.codeline.bridges.wired_layout import SECTIONS, WiredLayout, siding
from tests.helpers import pick

DETECTORS = [{"sensor": name, "section": name} for name in SECTIONS]
TURNOUT = {"turnout": "1", "switch": "1"}
MAST = {"mast": "1R", "signal": "1R"}


def bound(*bindings, **keys):
    return WiredLayout(siding(bindings=[*DETECTORS, *bindings], **keys))


def test_until_it_is_heard_from_nothing_clears_or_moves():
    layout = WiredLayout()
    layout.connect()
    layout.send("ash-west", "1RWZ", "1RGZ")
    assert all(map(layout.occupied, SECTIONS))
    assert (layout.lies("1"), layout.lies("3")) == (None, None)
    assert layout.said("signalmast/1R") == ["Stop; Lit; Unheld"]
    assert layout.said("turnout/1") == layout.said("turnout/3") == []


def test_a_turnout_is_thrown_only_when_the_locks_allow():
    layout = WiredLayout().ready()
    layout.on("1T")
    layout.send("ash-west", "1RWZ")
    assert layout.of("refused")[-1]["lock"] == "detector"
    layout.off("1T")
    assert layout.wait(60).said("turnout/1") == ["CLOSED"]
    assert layout.send("ash-west", "1RGZ").said("turnout/1") == ["CLOSED", "THROWN"]
    thrown, lying = layout.of("throw")[-1], layout.of("switch", switch="1")[-1]
    assert (lying["position"], round(lying["t"] - thrown["t"], 3)) == ("reverse", 6)
    assert layout.aspect("1R") == "Restricting"


def test_no_signal_clears_until_the_contacts_agree_and_a_new_code_throws_again():
    layout = WiredLayout().ready()
    assert (layout.lies("3"), layout.said("turnout/3")) == ("normal", [])
    layout.send("ash-east", "3RWZ", "3LGZ")
    assert layout.aspect("3L") == "Stop"
    assert layout.send("ash-east").said("turnout/3") == ["THROWN"] * 2
    layout.on("3R")  # both contacts at once prove nothing
    assert layout.wait(9).aspect("3L") == "Stop"
    layout.off("3N")
    assert layout.wait(1).aspect("3L") == "Restricting"
    layout.hear("track/sensor/3R", "UNKNOWN")
    assert layout.wait(1).aspect("3L") == "Stop"


@pytest.mark.parametrize(("contact", "other"), [("reverse", "normal"), ("normal", "reverse")])
def test_one_contact_proves_its_own_position_and_can_disprove_the_other(contact, other):
    layout = bound(TURNOUT, {"sensor": "c", "switch": "1", "detects": contact})
    layout.on("c")
    assert (layout.ready().lies("1"), layout.said("turnout/1")) == (contact, [])
    layout.send("ash-west", f"1{other[0].upper()}WZ")
    assert layout.lies("1") == contact
    layout.off("c")
    assert layout.wait(1).lies("1") == other


@pytest.mark.parametrize("topics", [None, {"turnout_state": "state/{0}"}])
def test_a_turnout_s_own_report_counts_and_the_echo_of_its_command_does_not(topics):
    layout = bound(TURNOUT, TURNOUT | {"detects": "both"}, topics=topics).ready()
    layout.hear("track/turnout/1", "CLOSED")
    assert (layout.said("turnout/1"), layout.wait(9).lies("1")) == (["CLOSED"], None)
    layout.hear("state/1" if topics else "track/turnout/1", "CLOSED")
    assert layout.wait(1).lies("1") == "normal"


def test_after_a_dead_link_a_throw_is_repeated_but_never_under_a_train():
    layout = WiredLayout().ready().send("ash-west", "1RWZ")
    layout.disconnect()
    assert (layout.wait(1).lies("1"), layout.occupied("ET")) == (None, True)
    layout.connect()
    layout.on("1T")
    assert layout.wait(60).said("turnout/1") == ["CLOSED", "THROWN"]
    layout.off("1T")
    assert (layout.wait(12).said("turnout/1")[2:], layout.lies("1")) == (["THROWN"], "reverse")


def test_a_detector_that_drops_out_under_a_train_frees_nothing():
    layout = WiredLayout().ready()
    for _ in range(5):
        layout.on("1T")
        layout.wait(1).order(station="ash-west", send={"1RWZ": True})
        layout.off("1T")
        layout.wait(4)
    assert layout.said("turnout/1") == ["CLOSED"]


@pytest.mark.parametrize(
    ("station", "controls", "signal", "train_on", "held"),
    [
        ("ash-west", ("1RWZ", "1LGZ"), "1LB", None, True),  # it may be in the dark siding
        ("ash-east", ("3NWZ", "3RGZ"), "3RA", "1T", True),  # near, but not yet at the signal
        ("ash-east", ("3NWZ", "3RGZ"), "3RA", None, False),
    ],
)
def test_a_dead_link_is_not_taken_for_a_train_that_passed(
    station, controls, signal, train_on, held
):
    layout = WiredLayout().ready().send(station, *controls).wait(20)
    assert layout.aspect(signal) != "Stop"
    layout.disconnect()
    layout.wait(2).connect()
    layout.sensors(**{name: name == train_on for name in SECTIONS}, **{"3N": True, "3R": False})
    assert bool(layout.wait(170).of("route", signal=signal, state="free")) != held
    assert layout.wait(30).of("route", signal=signal, state="free")


@pytest.mark.parametrize("trouble", ["flicker", "dead link"])
def test_trouble_in_front_of_a_train_leaves_its_route_locked_for_its_time(trouble):
    layout = WiredLayout().ready()
    layout.on("WT")
    assert layout.send("ash-west", "1RGZ").aspect("1R") == "Approach"
    if trouble == "flicker":
        layout.on("1T")
    else:
        layout.disconnect()
        layout.wait(2).connect()
        layout.on("WT")
    layout.wait(1).off("1T", "1MT")
    layout.wait(10).send("ash-west", "1RWZ", down=["1RGZ"])
    assert (layout.aspect("1R"), layout.of("refused")[-1]["lock"]) == ("Stop", "sectional")
    assert layout.wait(180).send("ash-west").said("turnout/1")[-1] == "THROWN"


def test_an_operator_releases_a_route_that_a_detector_holds_but_not_its_switch():
    layout = WiredLayout().ready().send("ash-west", "1RGZ")
    layout.order(signal="1R", release=True)
    assert layout.wait(1).of("refused")[-1]["lock"] == "no route entered"
    layout.on("1T")
    layout.wait(600).send("ash-west", "1LGZ", down=["1RGZ"])
    assert pick(layout.of("refused")[-1:], "lock", "release") == [("sectional", "1R")]
    layout.order(signal="1R", release=True)
    assert layout.wait(179).of("route")[-1]["state"] == "sectional"
    assert layout.wait(2).of("route")[-1]["state"] == "free"
    layout.send("ash-west", "1RWZ")
    assert (layout.said("turnout/1"), layout.aspect("1LA")) == (["CLOSED"], "Stop")


def test_a_signal_that_cannot_be_reached_holds_the_section_beyond_it():
    written = siding(bindings=DETECTORS)
    written["bridges"]["masts"] = {"kind": "mqtt", "bindings": [MAST]}
    layout = WiredLayout(written).ready()
    assert [name for name in SECTIONS if layout.occupied(name)] == ["1T"]
    layout.connect("masts")
    assert not layout.wait(6).occupied("1T")


def test_masts_take_other_names_lamps_follow_the_heads_and_all_end_at_stop():
    names = {"stop": "R292", "restricting": "R290", "approach": "R285", "clear": "R281"}
    lamps = [
        {"light": f"{head}{colour}", "signal": "1R", "head": head, "shows": colour}
        for head in (1, 2)
        for colour in ("red", "yellow")
    ]
    railway = {"signals": {"1R": {"arms": 2}}}
    layout = WiredLayout(siding(railway, bindings=[*DETECTORS, MAST, *lamps], aspects=names))

    def shown():
        lit = [it["light"] for it in lamps if layout.said(f"light/{it['light']}")[-1] == "ON"]
        return layout.said("signalmast/1R")[-1], lit

    layout.ready().send("ash-west", "1RWZ", "1RGZ")
    assert shown() == ("R290; Lit; Unheld", ["1red", "2yellow"])
    layout.order(fault={"kind": "lamp_out", "signal": "1R"})
    layout.wait(1)
    assert shown() == ("R292; Unlit; Unheld", [])
    layout.outdoors.close()
    layout.connect()
    assert shown() == ("R292; Lit; Unheld", ["1red", "2red"])


def test_a_watched_will_kills_the_link_and_what_was_retained_is_not_believed():
    layout = WiredLayout(siding(watch="track/$state")).ready()
    layout.hear("track/$state", "lost")
    layout.hear("track/sensor/WT", "INACTIVE", retained=True)
    assert all(map(layout.wait(9).occupied, SECTIONS))
    assert layout.of("link")[-1]["reason"] == "track/$state says 'lost'"
    layout.off("ET")
    assert [name for name in SECTIONS if not layout.wait(9).occupied(name)] == ["ET"]


def test_a_client_that_says_when_it_is_back_is_lost_until_then():
    watch = {"topic": "node", "lost": "offline", "back": "online"}
    layout = WiredLayout(siding(watch=watch)).ready()
    layout.hear("node", "offline")
    layout.off("ET")
    assert layout.wait(9).occupied("ET")
    layout.hear("node", "online")
    assert not layout.wait(9).occupied("ET")


def test_a_bit_starts_as_the_contacts_say_that_its_turnout_lies():
    turnout = {"bit": 1, "switch": "1"}
    written = siding(bindings=[{"sensor": "c", "switch": "1", "detects": "both"}])
    written["bridges"]["bits"] = {"kind": "cmri", "port": "x", "bindings": [turnout]}
    layout = WiredLayout(written)
    (binding,), board = layout.network.bridges["bits"].bindings, layout.boards["bits"]
    layout.on("c")
    assert board.bit(binding)
    layout.off("c")  # a contact that flickers must not move it
    assert board.bit(binding)


def test_the_monitor_judges_by_the_detectors_and_says_what_it_cannot():
    layout = WiredLayout(siding({"without": ["detector"]})).ready()
    layout.on("1T", "1MT")
    layout.send("ash-west", "1RWZ")
    layout.order(fault={"kind": "loss_of_shunt", "section": "1MT"})
    layout.send("ash-east", "3LGZ")
    assert pick(layout.of("violation"), "story") == [
        "switch 1 moved with a train detected on 1T",
        "signal 3L showed approach with a train detected on 1MT",
    ]
    assert "collision" in layout.run.summary.as_json()["not_judged"]


TRIP = {"from": "west", "to": "east", "kind": "engine"}


def test_an_emulated_train_is_refused_on_bound_track_unless_it_is_asked_for():
    timetable = {"a": TRIP | {"at": "0 s"}, "b": TRIP | {"at": "1 s", "emulated": True}}
    layout = WiredLayout(siding({"timetable": timetable})).ready()
    assert pick(layout.of("refused"), "lever", "lock") == [("a", "bound track")]
    assert pick(layout.of("train", state="entered"), "train") == ["b"]
    assert layout.run.summary.trains.waiting(layout.now_us) == []
    with pytest.raises(compose.Unusable, match="Add --real"):
        layout.order(train="c", run=TRIP)


def test_an_emulated_train_may_use_the_rest_but_is_not_sent_on_into_bound_track():
    layout = WiredLayout(siding(bindings=DETECTORS[-1:])).ready()
    layout.order(train="a", run=TRIP | {"to": "ash.left"})
    layout.wait(5).order(train="a", go="east")
    assert pick(layout.wait(5).of("refused"), "wanted", "by") == [("go", "ET")]


def test_a_real_train_is_lined_up_followed_and_can_be_told_of_again():
    layout = WiredLayout(siding({"dispatcher": True})).ready()
    layout.on("ET")
    layout.order(train="7", run={"from": "WT", "to": "east", "real": True})
    layout.wait(1).order(train="7", run={"from": "ET", "to": "west", "real": True})
    with pytest.raises(compose.Unusable, match="a real train, which you drive"):
        layout.wait(300).order(train="7", flag=True)
    assert layout.aspect("3L") != "Stop"
    layout.order(train="7", withdraw=True)
    assert layout.wait(60).aspect("3L") == "Stop"
    assert pick(layout.of("real_train"), "state", "at") == [
        ("in", "WT"),
        ("withdrawn", None),
        ("in", "ET"),
        ("withdrawn", None),
    ]
    assert layout.of("motion") == []


def test_with_nothing_connected_an_emulated_train_takes_a_real_one_s_place():
    timetable = {"7": TRIP | {"at": "0 s", "from": "WT", "real": True}}
    result = compose.run(compose.loads(siding({"dispatcher": True, "timetable": timetable})))
    assert "arrived" in pick(result.of("train"), "state")
    assert result.summary["not_judged"] == []
