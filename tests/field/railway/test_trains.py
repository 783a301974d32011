from itertools import pairwise

import pytest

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

FEET_A_SECOND = 5280 / 3600


def plain(*speeds):
    """A mile of dark track at each speed, from j0 onwards."""
    track = [
        {"from": f"j{n}", "to": f"j{n + 1}", "length": "1 mi", "speed": f"{mph} mph"}
        for n, mph in enumerate(speeds)
    ]
    return {"railway": {"track": track, "ends": {"j0": "open", f"j{len(speeds)}": "open"}}}


def test_a_train_keeps_to_its_own_speed_and_has_length():
    result = scene(plain(60), start(0, "freight", "j0", "j1"))
    seconds = (5280 + 2600) / (40 * FEET_A_SECOND)
    assert when(result, "train", state="arrived") == [pytest.approx(seconds)]


def test_it_brakes_in_time_for_a_limit_and_keeps_it_until_its_tail_is_clear():
    result = scene(plain(60, 15, 60), start(0, "passenger", "j0", "j3"))
    motions = result.of("motion")
    braking = next(it for it in motions if it["gaining"] < 0)
    feet = (60**2 - 15**2) * FEET_A_SECOND / (2 * 1.3)
    assert (braking["gaining"], braking["head"]) == (-1.3, pytest.approx(5280 - feet, abs=1))
    on_the_limit = [it for it in motions if it["joints"][-1] == "j2"]
    assert max(it["mph"] for it in on_the_limit) == 15
    gaining = next(it for it in motions if it["gaining"] > 0)
    assert (gaining["gaining"], gaining["joints"], gaining["head"]) == (0.5, ["j2", "j3"], 900)


def test_its_speed_never_jumps():
    result = scene(SINGLE_TRACK, press(200, "a", "1RGZ"), start(0, "freight", "west", "end"))
    for before, after in pairwise(result.of("motion")):
        gained = before["gaining"] * (after["t"] - before["t"])
        assert after["mph"] == pytest.approx(before["mph"] + gained, abs=0.02)


def test_it_makes_its_stops_and_is_taken_off():
    trip = start(0, "passenger", "j0", "j2", stops={"j1": "2 min"}, stay="1 min")
    result = scene(plain(60, 60, 60), trip)
    stopped, arrived = when(result, "motion", mph=0, gaining=0)
    assert when(result, "motion", mph=0, gaining=0.5) == [pytest.approx(stopped + 120)]
    assert when(result, "train", state="gone") == [pytest.approx(arrived + 60)]


def test_it_stops_short_of_a_home_signal_and_of_a_buffer():
    result = scene(
        SINGLE_TRACK,
        start(0, "passenger", "west", "end"),
        see(300, "standing WT", train="passenger"),
        press(301, "a", "1RGZ"),
        press(301, "b", "3RGZ"),
        see(900, "arrived ET", train="passenger"),
    )
    assert [it["head"] for it in result.of("motion", mph=0, gaining=0)] == [2950, 2950]


def test_approach_holds_it_to_medium_speed():
    result = scene(SINGLE_TRACK, press(0, "a", "1RGZ"), start(1, "passenger", "west", "end"))
    (passed,) = when(result, "train", at="23R", aspect="approach")
    assert any(it["t"] > passed for it in result.of("motion", mph=30, gaining=0))


def test_it_stops_and_proceeds_at_restricted_speed():
    result = scene(
        SINGLE_TRACK,
        press(0, "a", "1RGZ"),
        start(1, "passenger", "west", "end"),
        faults=[defect("failed_track_circuit", 0, 900, section="CT")],
    )
    stopped, _ = when(result, "motion", mph=0, gaining=0)
    (passed,), (freed,) = when(result, "train", at="21R"), when(result, "train", at="23R")
    assert passed > stopped + 60
    assert max(it["mph"] for it in result.of("motion") if passed <= it["t"] <= freed) == 15


def test_it_turns_back_only_when_standing_and_only_to_somewhere():
    result = scene(
        JUNCTION,
        start(0, "engine", "west", "w.home"),
        do(10, train="engine", go="west"),
        do(400, train="engine", go="north"),
        do(401, train="engine", go="west"),
        do(2000, train="engine", go="east"),
    )
    assert [it["at"] for it in result.of("train", state="arrived")] == ["w.home", "west"]
    assert [lock for _, lock in refusals(result)] == ["moving", "no route", "no such train"]
    assert result.summary["railway"]["trains"]["arrived"] == 1


def test_a_flagged_train_passes_one_signal_and_stops_short_of_a_wrong_switch():
    scene(
        JUNCTION,
        start(0, "engine", "b.home", "west"),
        do(1, train="engine", flag=True),
        see(100, "standing 1T", train="engine"),
        do(101, switch="1", selector="hand", throw="reverse"),
        see(900, "arrived", train="engine"),
    )


def test_one_that_waits_in_a_spur_stands_clear_of_the_main_track():
    scene(
        SINGLE_TRACK,
        start(0, "engine", "clear", "west"),
        press(0, "a", "1RGZ"),
        start(1, "passenger", "west", "b.west"),
        see(900, "arrived", train="passenger"),
    )


@pytest.mark.parametrize("destination", ["j2", "j0"])
def test_trains_that_face_each_other_at_restricted_speed_stop_short(destination):
    """One that means to stop at j2 must still look beyond it."""
    scene(
        plain(60, 60, 60, 60),
        start(0, "freight", "j1", "j4"),
        start(0, "passenger", "j3", destination, stops={"j3": "45 s"}),
        see(900, "standing -wrecked", train="freight"),
    )


def test_one_that_comes_on_over_dark_track_looks_out():
    slow = {"length": "80 ft", "speed": "8 mph", "acceleration": "1 mph/s", "braking": "1 mph/s"}
    scene(
        JUNCTION,
        start(0, "passenger", "north", "south"),
        start(30, "engine", "south", "north"),
        see(900, "standing -wrecked", train="engine"),
        kinds={"engine": slow},
    )


def test_none_is_put_in_a_block_to_face_a_train_that_is_running():
    result = scene(
        SINGLE_TRACK,
        press(0, "a", "1RGZ"),
        start(1, "passenger", "west", "first", stay="1 min"),
        start(60, "engine", "second", "a.east"),
    )
    assert when(result, "train", state="entered")[1] > when(result, "train", state="gone")[0]


def test_a_train_waits_off_the_plan_until_there_is_room():
    result = scene(
        SINGLE_TRACK,
        start(0, "freight 1", "west", "end"),
        start(1, "freight 2", "west", "end"),
        press(300, "a", "1RGZ"),
    )
    (cleared,) = when(result, "track", section="WT", occupied=False)
    assert when(result, "train", state="entered") == [0, pytest.approx(cleared, abs=10)]


def test_none_comes_on_against_a_train_that_cannot_stop():
    result = scene(
        JUNCTION,
        press(0, "junction", "2RGZ"),
        press(0, "diamond", "6RGZ"),
        start(1, "passenger", "west", "east"),
        press(149, "diamond", "-6RGZ"),
        start(150, "freight", "east", "west"),
    )
    assert result.of("train", state="overran")
    assert when(result, "train", state="entered")[1] > when(result, "train", state="gone")[0]
