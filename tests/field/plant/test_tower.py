"""Derails, frogs, distants, releases and written-out relays, on one small plant."""

from pathlib import Path

import pytest

import compose
from protocols.track.relays import Contact, is_made, read_circuit
from tests.helpers import pick, problems

TOWER = str(Path(__file__).with_name("tower.yaml"))
LINED = {"10RWZ": True, "2RGZ": True}


def written(*script, faults=(), home=None, **railway):
    railway["signals"] = {"2R": home or {}}
    return {"include": TOWER, "railway": railway, "script": script, "faults": faults}


def play(*script, violations=(), **keys):
    result = compose.run(compose.loads(written(*script, **keys)))
    assert result.of("expect", ok=False) == []
    assert set(pick(result.of("violation"), "rule")) == set(violations)
    return result


def at(seconds, **keys):
    return {"at": f"{seconds} s", **keys}


def send(seconds, levers):
    return at(seconds, station="desk", send=levers)


def shows(seconds, signal, aspect):
    return at(seconds, signal=signal, expect={aspect: True})


def run(seconds, to="east", name="A", origin="west", **trip):
    return at(seconds, train=name, run={"kind": "engine", "from": origin, "to": to, **trip})


def test_a_signal_needs_its_derail_off_and_a_heedless_train_meets_it():
    result = play(
        send(1, {"2RGZ": True}),
        shows(10, "2R", "stop"),
        run(10),
        at(11, train="A", heedless=True),
        violations=["derailment"],
    )
    assert pick(result.of("train"), "state") == ["entered", "overran", "wrecked"]


def test_a_frog_opens_one_track_at_a_time_and_a_dwarf_shows_no_more_than_restricting():
    result = play(
        send(1, {"3RGZ": True}),
        shows(9, "3R", "stop"),
        send(10, {"11RWZ": True}),
        shows(20, "3R", "restricting"),
        send(21, {"11RWZ": False, "11NWZ": True}),
        run(22, "south", origin="north"),
        at(200, train="A", expect={"arrived": True}),
    )
    assert pick(result.of("refused", lever="11"), "lock") == ["route"]


def test_a_distant_clears_only_for_a_straight_route_through():
    play(
        send(1, {"1RGZ": True, "12RWZ": True, **LINED}),
        shows(10, "2R", "medium_approach"),
        shows(10, "1R", "approach"),
        send(11, {"2RGZ": False}),
        send(12, {"12RWZ": False, "12NWZ": True, "2RGZ": True}),
        shows(20, "1R", "clear"),
        send(21, {"1RGZ": False}),
        shows(22, "1R", "approach"),
    )


def test_a_clockwork_release_runs_only_once_it_is_started():
    result = play(
        send(1, LINED),
        send(10, {"2RGZ": False}),
        send(300, {"2TEZ": True}),
        home={"locking": "time", "clockwork": True},
    )
    assert pick(result.of("route"), "t", "state") == [(7, "route"), (10, "time"), (360, "free")]


@pytest.mark.parametrize(
    ("home", "free"),
    [
        ({}, True),
        ({"whole_route": True}, False),
        ({"whole_route": True, "early_release": "3T"}, True),
    ],
)
def test_a_route_is_freed_by_sections_or_whole_or_early_past_one(home, free):
    play(
        send(1, LINED),
        run(10, "c"),
        send(200, {"11RWZ": True}),
        at(210, switch="11", expect={"reverse": free}),
        home=home,
    )


@pytest.mark.parametrize(
    ("by", "levers"), [("2", {"2RGZ": True, "2COZ": True}), ("9", {"9COZ": True})]
)
def test_a_call_on_of_its_own_leads_into_an_occupied_track(by, levers):
    play(
        run(0, "dock", origin="s", name="B"),
        at(0, train="B", flag=True),
        send(100, {"10RWZ": True, "12RWZ": True, "2RGZ": True}),
        shows(110, "2R", "stop"),
        send(111, {"2RGZ": False}),
        send(112, levers),
        shows(113, "2R", "restricting"),
        home={"call_on_by": by},
    )


def test_an_emergency_release_frees_a_switch_and_holds_every_signal_at_stop():
    result = play(
        send(2, {"12RWZ": True, "11RWZ": True, "3RGZ": True}),
        shows(10, "3R", "restricting"),
        at(11, button="seal", press=True),
        shows(12, "3R", "stop"),
        send(13, {}),
        at(20, switch="12", expect={"reverse": True}),
        buttons={"seal": {"plant": "tower", "cuts_out": ["4T"]}},
        faults=[{"kind": "failed_track_circuit", "section": "4T", "from": "1 s"}],
    )
    assert pick(result.of("refused"), "t", "lock") == [(2, "detector")]


def test_no_code_can_work_an_emergency_release():
    seal = {"seal": {"plant": "tower", "cuts_out": ["4T"]}, "horn": {"plant": "tower"}}
    controls = compose.loads(written(buttons=seal)).direct["desk"].controls
    assert ("sealZ" in controls, "hornZ" in controls) == (False, True)


def test_a_stick_relay_holds_and_is_indicated():
    play(
        send(1, {**LINED, "hornZ": True}),
        at(2, relay="S", expect={"up": True}),
        send(3, {"hornZ": False}),
        at(4, station="desk", expect={"SK": True}),
        run(10),
        at(300, station="desk", expect={"SK": False}),
        buttons={"horn": {"plant": "tower"}},
        relays={"S": {"when": "(pressed(horn) or S) and not occupied(3T)", "plant": "tower"}},
    )


def test_without_power_tracks_drop_and_switches_stay_until_the_generator_runs():
    result = play(
        at(11, section="5T", expect={"occupied": True}),
        send(12, {"12RWZ": True}),
        send(40, {}),
        at(50, switch="12", expect={"reverse": True}),
        relays={
            "MAINS": {"when": True, "starts": "up"},
            "SET": {"when": "not MAINS", "pick_up": "18 s"},
            "BUS": {"when": "MAINS or SET", "starts": "up"},
        },
        track_power="BUS",
        faults=[{"kind": "failed_relay", "relay": "MAINS", "from": "10 s"}],
    )
    assert pick(result.of("relay", relay="BUS"), "t", "up")[1:] == [(10.02, False), (28.02, True)]


def test_a_relay_that_is_down_holds_what_needs_it():
    result = play(
        send(1, {**LINED, "11NWZ": True}),
        shows(10, "2R", "stop"),
        send(11, {"12RWZ": True}),
        relays={"BREAKER": {"when": "not true"}},
        switches={"12": {"needs": ["BREAKER"]}},
        home={"needs": ["BREAKER"]},
    )
    assert pick(result.of("refused"), "lever", "lock") == [("12", "no power")]


def test_a_reserve_lamp_keeps_a_signal_lit_until_it_fails_too():
    lamps = [{"kind": "lamp_out", "signal": "2R", "from": f"{n} s"} for n in (1, 5)]
    play(shows(2, "2R", "stop"), shows(6, "2R", "dark"), faults=lamps, home={"reserve_lamp": True})


def test_a_buzzer_does_not_hang_a_run():
    with pytest.raises(compose.Unusable, match=r"relay 'B' is still working.*--until"):
        play(relays={"B": {"when": "not B", "pick_up": "1 s"}})


def test_a_spread_station_works_the_plant_over_a_code_line():
    station = {"mile": 1, "plant": "tower", "spread": True}
    line = {"profile": "uss-504b", "office": "far", "stations": {"s": station}}
    script = [at(1, station="s-1", send={"10RWZ": True}), at(1, station="s-2", send={"2RGZ": True})]
    over = written(*script, shows(60, "2R", "clear")) | {"direct": None, "lines": {"code": line}}
    network = compose.loads(over)
    assert network.stations["s-1"].controls == ("10NWZ", "10RWZ", "11NWZ", "11RWZ")
    assert compose.run(network).ok


def test_and_binds_before_or():
    circuit = read_circuit("A or not(B) and occupied(track 1)")
    assert is_made(circuit, lambda it: it == Contact("occupied", "track 1"))
    assert not is_made(circuit, lambda it: it.of in ("B", "track 1"))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"relays": {"R": {"when": "occupied(33T)"}}}, "unknown section '33T'. Did you mean '3T'?"),
        ({"relays": {"R": {"when": "ocupied(3T)"}}}, "'ocupied' is no kind of contact"),
        ({"relays": {"R": {"when": "R and"}}}, "a contact is missing"),
        ({"relays": {"R": {"when": "(R or R"}}}, "a bracket is not closed"),
        ({"relays": {"R": {"when": "R R"}}}, "an 'and' or an 'or' missing"),
        ({"relays": {"R": {"when": "(" * 900}}}, "past the limit"),
        ({"home": {"needs": ["R"]}}, "unknown relay 'R'"),
        ({"switches": {"11": {"reverse": "m"}}}, "frog '11' is not at a crossing"),
        ({"switches": {"10": {"reverse": "a"}}}, "a derail has no legs"),
    ],
)
def test_wrong_wiring_is_named(keys, words):
    (problem,) = problems(written(**keys))
    assert words in problem
