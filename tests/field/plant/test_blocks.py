"""On the single track, the express is on AT from 38 s, BT from 95 s and DT from 152 s."""

from typing import get_args

import pytest

from protocols.track.aspects import Aspect
from tests.field.railway.scenes import (
    JUNCTION,
    SINGLE_TRACK,
    defect,
    do,
    press,
    refusals,
    scene,
    see,
    start,
    when,
)

EXPRESS = press(0, "a", "1RGZ"), press(0, "b", "3RGZ"), start(1, "passenger", "west", "end")


def shows(at, **aspects):
    """R21 is signal 21R."""
    return [see(at, it, signal=name[1:] + name[0]) for name, it in aspects.items()]


def test_every_aspect():
    result = scene(
        JUNCTION,
        *shows(0, R11="approach", L11="stop_and_proceed", R2="stop"),
        press(1, "junction", "2RGZ"),
        *shows(1, R11="clear", R2="approach"),
        press(2, "diamond", "6RGZ"),
        *shows(2, R2="clear"),
        press(3, "junction", "-2RGZ 1RWZ"),
        press(10, "junction", "2RGZ"),
        *shows(10, R11="approach_medium", R2="medium_clear"),
        press(11, "junction", "-2RGZ -1RWZ 1NWZ 3RWZ"),
        press(20, "junction", "2RGZ"),
        *shows(20, R11="approach", R2="restricting"),
        press(21, "junction", "-2RGZ 2LGZ"),
        see(30, "medium_approach", signal="2LB"),
        faults=[defect("lamp_out", 25, 40, signal="11L")],
    )
    assert {it["aspect"] for it in result.of("aspect")} == set(get_args(Aspect))


def test_automatic_signals_follow_a_train():
    scene(
        SINGLE_TRACK,
        *EXPRESS,
        *shows(2, R21="clear", R23="clear", R3="approach", L21="stop_and_proceed"),
        *shows(100, R21="stop_and_proceed"),
        press(111, "a", "-1RGZ"),
        press(112, "a", "1RGZ"),
        *shows(112, R1="approach"),
        *shows(170, R1="clear", R21="approach", R23="stop_and_proceed"),
    )


def test_traffic_is_locked_by_a_signal_and_then_by_its_train():
    result = scene(
        SINGLE_TRACK,
        press(0, "a", "1RGZ"),
        start(1, "passenger", "west", "end"),
        press(2, "b", "3LGZ"),
        see(2, "ARFK -ALFK", station="a"),
        see(900, "stop", signal="3L"),
    )
    assert refusals(result) == [("3", "traffic")]


def test_when_both_ends_ask_at_once_only_one_is_answered():
    result = scene(SINGLE_TRACK, press(1, "b", "3LGZ"), press(1, "a", "1RGZ"))
    assert [it["signal"] for it in result.of("route")] == ["1R"]


def test_traffic_reverses_in_cascade_and_stays_as_last_used():
    result = scene(
        SINGLE_TRACK,
        press(10, "b", "3LGZ"),
        see(11, "-ALFK -ARFK", station="a"),
        press(20, "b", "-3LGZ"),
        see(900, "ALFK", station="a"),
    )
    changes = [(it["t"], it["signal"], it["aspect"]) for it in result.of("aspect") if it["t"]]
    assert [it for it in changes if it[2] != "approach" or it[1] != "21R"][:5] == [
        (10.5, "23R", "stop_and_proceed"),
        (11, "21R", "stop_and_proceed"),
        (11.5, "21L", "approach"),
        (12, "23L", "clear"),
        (12, "3L", "clear"),
    ]


def test_a_train_that_is_put_in_a_block_takes_its_traffic():
    result = scene(
        SINGLE_TRACK,
        start(0, "engine", "second", "a.east"),
        press(1, "a", "1RGZ"),
        *shows(1, R1="stop", L23="clear"),
    )
    assert refusals(result) == [("1", "traffic")]


def test_nothing_is_indicated_falsely_at_power_up():
    assert [it["name"] for it in scene(SINGLE_TRACK).of("input")] == ["ARFK"]


@pytest.mark.parametrize(
    ("circuits", "section", "west", "east"),
    [
        ("coded", "AT", "ABK", "-DBK"),
        ("coded", "BT", "ABK", "-DBK"),  # by 75 in place of 180
        ("coded", "DT", "-ABK", "DBK"),
        ("steady", "DT", "ABK", "DBK"),
    ],
)
def test_coded_track_circuits_tell_each_end_of_its_half(circuits, section, west, east):
    scene(
        SINGLE_TRACK,
        see(2, west, station="a"),
        see(2, east, station="b"),
        see(10, "-ABK", station="a"),
        faults=[defect("failed_track_circuit", 1, 3, section=section)],
        track_circuits=circuits,
    )


def test_three_wires_light_the_intermediates_and_put_out_the_motor_car_indicator():
    result = scene(
        SINGLE_TRACK,
        *shows(0, R21="-lit", L21="-lit", R23="-lit"),
        press(0.5, "a", "1RGZ"),
        *EXPRESS[1:],
        *shows(0.5, R21="lit clear", L21="lit stop_and_proceed", R23="lit"),
        *shows(160, R21="lit", L21="lit"),
        *shows(170, R21="-lit", L21="-lit", R23="lit"),
        *shows(230, R23="-lit", L23="-lit"),
        line_circuit="three-wire",
    )
    assert when(result, "motor_car", end="right", lit=False) == [0.5]
    assert when(result, "motor_car", end="right", lit=True) == [0, pytest.approx(225.7, abs=0.1)]
    assert not result.of("motor_car", end="left", lit=False)


def test_a_lamp_out_is_taken_as_stop():
    result = scene(
        SINGLE_TRACK,
        *EXPRESS,
        *shows(2, R23="dark", R21="approach"),
        see(900, "arrived", train="passenger"),
        faults=[defect("lamp_out", 1, 900, signal="23R")],
    )
    assert result.of("train", state="passed", at="23R", aspect="dark")


def test_an_electric_lock_drops_the_signals_and_runs_its_time():
    result = scene(
        SINGLE_TRACK,
        do(1, switch="7", throw="reverse"),
        do(10, switch="7", door="open"),
        *shows(10, R21="stop_and_proceed"),
        see(10, "ABK", station="a"),
        see(129, "-unlocked", switch="7"),
        see(130, "unlocked", switch="7"),
        do(131, switch="7", throw="reverse"),
        press(140, "a", "1RGZ"),
        *shows(140, R1="stop", R23="stop_and_proceed"),
        do(141, switch="7", door="closed"),
        do(142, switch="7", throw="normal"),
        do(150, switch="7", door="closed"),
        see(150, "normal -unlocked", switch="7"),
        *shows(150, R1="clear"),
    )
    assert refusals(result) == [("7", "electric lock"), ("1", "traffic"), ("7", "switch open")]


def test_a_train_on_the_release_circuit_frees_the_lock_at_once():
    scene(
        SINGLE_TRACK,
        start(0, "engine", "first", "points"),
        do(110, switch="7", door="open"),
        see(110, "unlocked", switch="7"),
        do(111, switch="7", throw="reverse"),
        do(120, train="engine", go="spur"),
        do(300, switch="7", throw="normal"),
        do(310, switch="7", door="closed"),
        see(310, "arrived", train="engine"),
        see(310, "-ABK", station="a"),
    )


def test_the_emergency_release_does_not_wait():
    scene(
        SINGLE_TRACK,
        do(1, switch="7", door="emergency", throw="reverse"),
        see(7, "reverse -unlocked", switch="7"),
        *shows(7, R21="stop_and_proceed"),
    )


def test_a_hand_crossover_has_one_door_and_protects_both_tracks():
    track = [
        {"from": f"{a}{n}", "to": f"{b}{n}", "length": "3000 ft", "section": f"{n}{name}"}
        | {"one_way": "right"}
        for n in "12"
        for a, b, name in ("wsA", "spB", "peB")
    ]
    lock = {"kind": "hand", "lock": {"time": "1 min"}}
    scene(
        {},
        do(1, switch="5A", door="open"),
        *shows(1, R1="stop_and_proceed", R2="stop_and_proceed"),
        do(62, switch="5A", throw="reverse"),
        do(62, switch="5B", throw="reverse"),
        start(70, "engine", "s1", "e2"),
        see(300, "2B", train="engine"),
        do(601, switch="5A", throw="normal"),
        do(610, switch="5A", door="closed"),
        *shows(610, R1="stop_and_proceed"),
        do(611, switch="5B", throw="normal"),
        do(620, switch="5B", door="closed"),
        *shows(620, R1="clear", R2="clear"),
        track=[*track, {"from": "p1", "to": "p2", "length": "200 ft"}],
        ends=dict.fromkeys(["w1", "w2", "e1", "e2"], "open"),
        switches={
            "5A": {"at": "p1", "reverse": "p2", **lock},
            "5B": {"at": "p2", "reverse": "p1", **lock},
        },
        signals={"1R": {"at": "s1"}, "2R": {"at": "s2"}},
    )
