"""The express comes on at 1 s, passes 2R at 80 s, is on 3T from 93 s, and leaves 1T at 103 s."""

from tests.field.railway.scenes import (
    JUNCTION,
    defect,
    do,
    press,
    refusals,
    scene,
    see,
    start,
    when,
)

CLEAR = press(0, "junction", "2RGZ"), press(0, "diamond", "6RGZ")
EXPRESS = *CLEAR, start(1, "passenger", "west", "east")


def test_a_switch_takes_time_and_is_out_of_correspondence_meanwhile():
    scene(
        JUNCTION,
        see(0, "1NWK -1RWK", station="junction"),
        press(1, "junction", "1RWZ 2RGZ"),
        see(6.9, "-1NWK -1RWK -2RGK", station="junction"),
        see(6.9, "-normal -reverse", switch="1"),
        see(7, "1RWK 2RGK", station="junction"),
        see(7, "medium_clear", signal="2R"),
    )


def test_a_lever_with_both_relays_up_asks_for_nothing():
    result = scene(JUNCTION, press(1, "junction", "1NWZ 1RWZ 2LGZ 2RGZ"))
    assert not result.of("route") and not result.of("switch", position=None)


def test_detector_locking_and_a_refused_control_is_not_stored():
    result = scene(
        JUNCTION,
        *EXPRESS,
        press(85, "junction", "1RWZ"),
        see(200, "normal", switch="1"),
        press(201, "junction"),
        see(207, "reverse", switch="1"),
    )
    assert refusals(result) == [("1", "detector")]


def test_route_locking_holds_switches_and_bars_other_routes():
    result = scene(
        JUNCTION,
        press(0, "junction", "2RGZ"),
        press(1, "junction", "3RWZ"),
        press(2, "diamond", "6LGZ"),
        press(3, "junction", "-3RWZ -2RGZ"),
        press(4, "diamond", "4RGZ"),
        see(20, "normal", switch="3"),
        see(20, "stop", signal="4R"),
    )
    assert refusals(result) == [("3", "route"), ("6", "traffic"), ("4", "route")]


def test_sectional_locking_holds_ahead_of_a_train_and_frees_behind_it():
    result = scene(
        JUNCTION,
        *EXPRESS,
        press(85, "junction", "3RWZ"),
        press(110, "junction", "-3RWZ 1RWZ"),
        see(116, "reverse", switch="1"),
        see(116, "occupied", section="3T"),
    )
    assert refusals(result) == [("3", "sectional")]


def test_with_no_train_near_one_press_takes_the_signal_away_and_throws_the_switch():
    result = scene(
        JUNCTION, *CLEAR, press(5, "junction", "-2RGZ 1RWZ"), see(11, "reverse", switch="1")
    )
    assert refusals(result) == []


def test_approach_locking_holds_for_the_release_time():
    result = scene(
        JUNCTION,
        *EXPRESS,
        press(10, "junction", "-2RGZ 1RWZ"),
        press(99, "junction"),
        press(100, "junction"),
        see(106, "reverse", switch="1"),
        see(200, "standing WT", train="passenger"),
    )
    assert refusals(result) == [("1", "approach")] * 2


def test_a_signal_can_be_given_back_while_its_time_runs():
    result = scene(
        JUNCTION,
        *EXPRESS,
        press(10, "junction", "-2RGZ"),
        press(20, "junction", "2RGZ"),
        see(20, "clear", signal="2R"),
    )
    states = [it["state"] for it in result.of("route", signal="2R")]
    assert states == ["route", "approach", "route", "sectional", "free"]


def test_a_train_that_cannot_stop_keeps_its_route():
    result = scene(
        JUNCTION,
        *EXPRESS,
        press(78, "junction", "-2RGZ 3RWZ"),
        press(90, "junction"),
        see(900, "arrived", train="passenger"),
        see(600, "normal", switch="3"),
    )
    assert result.of("train", state="overran", at="2R")
    assert refusals(result) == [("3", "approach"), ("3", "sectional")]


def test_time_locking_holds_with_no_train_near():
    result = scene(
        JUNCTION,
        press(0, "junction", "1RWZ 2LGZ"),
        press(10, "junction", "-2LGZ -1RWZ 1NWZ"),
        press(100, "junction"),
        see(106, "normal", switch="1"),
    )
    assert refusals(result) == [("1", "time")]
    assert when(result, "route", state="free") == [100]


def test_a_signal_is_stick():
    scene(
        JUNCTION,
        *EXPRESS,
        press(300, "junction"),
        see(301, "stop", signal="2R"),
        press(302, "junction", "-2RGZ"),
        press(303, "junction", "2RGZ"),
        see(303, "approach", signal="2R"),
    )


def test_a_signal_lever_with_no_route_is_refused():
    plan = {"railway": {"signals": {"2LC": {"lever": "8"}}}, **JUNCTION}
    assert refusals(scene(plan, press(0, "junction", "8LGZ"))) == [("8", "no route")]


def test_call_on_closes_a_train_up_behind_another():
    result = scene(
        JUNCTION,
        press(0, "junction", "2RGZ"),
        start(1, "passenger", "west", "east"),
        start(150, "engine", "west", "east"),
        press(200, "junction", "-2RGZ"),
        press(201, "junction", "2RGZ"),
        see(202, "stop", signal="2R"),
        press(203, "junction", "COZ"),
        see(203, "restricting", signal="2R"),
        see(900, "standing MT", train="engine"),
        see(900, "standing MT", train="passenger"),
    )
    assert refusals(result) == [("2", "occupied")]
    assert result.of("aspect", aspect="restricting")[0]["lights"] == "RRY"
    leader, follower = (result.of("motion", train=it)[-1] for it in ("passenger", "engine"))
    assert 100 <= leader["head"] - 900 - follower["head"] <= 120


def test_no_call_on_against_a_train_that_is_coming():
    """Even where a failed track circuit made it seem that one had gone ahead."""
    scene(
        JUNCTION,
        press(0, "junction", "1RWZ 2RGZ"),
        start(20, "passenger", "branch", "west"),
        press(30, "junction", "COZ"),
        see(150, "stop", signal="2R"),
        faults=[defect("failed_track_circuit", 10, 25, section="1T")],
    )


def test_no_call_on_for_a_failed_track_circuit():
    scene(
        JUNCTION,
        press(0, "junction", "2RGZ COZ"),
        see(10, "stop", signal="2R"),
        faults=[defect("failed_track_circuit", 5, 20, section="MT")],
    )


def test_dual_control():
    result = scene(
        JUNCTION,
        *CLEAR,
        do(1, switch="1", throw="reverse"),
        do(2, switch="1", selector="hand"),
        see(2, "-1NWK -2RGK", station="junction"),
        do(3, switch="1", throw="reverse"),
        press(10, "junction", "-2RGZ 1NWZ"),
        see(20, "reverse", switch="1"),
        do(21, switch="1", selector="motor"),
        see(21, "-1NWK -1RWK", station="junction"),
        press(22, "junction"),
        see(28, "1NWK", station="junction"),
    )
    assert refusals(result) == [("1", "selector")]


def test_a_spring_switch_is_trailed_and_never_moves():
    result = scene(
        JUNCTION,
        start(0, "engine", "s.end", "east"),
        press(1, "diamond", "4RGZ"),
        see(1, "medium_clear", signal="4R"),
        press(300, "diamond", "-4RGZ 6LGZ"),
        start(301, "passenger", "east", "west"),
        see(600, "standing MT", train="passenger"),
        see(600, "arrived", train="engine"),
    )
    assert len(result.of("switch", switch="5")) == 1


def test_an_automatic_crossing_is_cleared_by_its_train_and_holds_the_other_road():
    result = scene(
        JUNCTION,
        start(0, "engine", "north", "south"),
        see(34, "stop", signal="9R"),
        see(35, "restricting", signal="9R"),
        press(36, "diamond", "6RGZ"),
        see(71, "stop", signal="6RA"),
        see(72, "clear", signal="6RA"),
        see(200, "arrived", train="engine"),
    )
    assert refusals(result) == [("6", "route"), ("6", "sectional")]
    assert not result.of("route", signal="9L"), "a train on its way out asks for nothing"


def test_an_automatic_crossing_waits_for_the_other_road():
    scene(
        JUNCTION,
        press(0, "diamond", "6RGZ"),
        start(0, "engine", "south", "north"),
        see(100, "standing ST", train="engine"),
        press(101, "diamond", "-6RGZ"),
        see(300, "arrived", train="engine"),
    )


def test_the_trap_holds_until_the_key_is_turned():
    scene(
        JUNCTION,
        start(0, "engine", "north", "x.north"),
        do(80, key="diamond"),
        do(100, train="engine", go="north"),
        press(900, "diamond", "6RGZ"),
        see(901, "-occupied", section="9T"),
        see(901, "9TK -6RGK", station="diamond"),
        do(902, key="diamond"),
        see(902, "-9TK 6RGK", station="diamond"),
    )


def test_the_trap_holds_for_a_car_that_hides_on_the_crossing():
    car = {"length": "20 ft", "speed": "2 mph", "acceleration": "1 mph/s", "braking": "1 mph/s"}
    scene(
        JUNCTION,
        start(0, "car", "n.home", "south"),
        press(50, "diamond", "6RGZ"),
        see(99, "-occupied", section="9T"),
        see(99, "9TK -6RGK", station="diamond"),
        see(900, "-9TK 6RGK", station="diamond"),
        kinds={"car": car},
    )


def test_a_failed_track_circuit_drops_the_signal_and_time_frees_the_route():
    plan = {**JUNCTION, "railway": {"signals": {"2R": {"release": "60 s"}}}}
    result = scene(
        plan,
        press(0, "junction", "2RGZ"),
        see(10, "stop", signal="2R"),
        see(10, "1TK", station="junction"),
        press(30, "junction", "3RWZ"),
        see(200, "stop", signal="2R"),
        faults=[defect("failed_track_circuit", 10, 20, section="1T")],
    )
    assert refusals(result) == [("3", "sectional")]
    assert when(result, "route", state="free") == [20 + 5 + 60]


def test_a_failed_track_circuit_does_not_free_a_route_into_a_dark_siding():
    result = scene(
        {"direct": {"ash": {"office": "tower", "plant": "ash.left"}}},
        press(0, "ash", "1RWZ 1RGZ"),
        start(10, "freight", "west", "3.siding"),
        press(107, "ash", "-1RWZ 1NWZ"),
        see(107, "moving WT", train="freight"),
        faults=[defect("failed_track_circuit", 100, 101, section="1T")],
        track=[
            {"from": "west", "to": "ash.left", "length": "1 mi", "section": "WT"},
            {"layout": "siding", "name": "ash", "left": 1, "right": 3},
            {"from": "ash.right", "to": "east", "length": "1 mi", "section": "ET"},
        ],
        ends={"west": "open", "east": "open"},
    )
    assert refusals(result) == [("1", "sectional")]


def test_an_obstructed_switch_stays_out_of_correspondence_and_can_go_back():
    scene(
        JUNCTION,
        press(2, "junction", "1RWZ 2RGZ"),
        see(60, "-1NWK -1RWK -2RGK", station="junction"),
        press(61, "junction", "-1RWZ 1NWZ"),
        see(67, "1NWK 2RGK", station="junction"),
        faults=[defect("obstructed_switch", 1, 100, switch="1")],
    )


def test_a_brief_loss_of_shunt_is_hidden_and_a_long_one_does_not_free_the_route():
    result = scene(
        JUNCTION,
        *EXPRESS,
        see(84, "occupied", section="1T"),
        see(91, "-occupied", section="1T"),
        press(91, "junction", "1RWZ"),
        faults=[
            defect("loss_of_shunt", 81, 84.5, section="1T"),
            defect("loss_of_shunt", 85, 92, section="1T"),
        ],
    )
    assert refusals(result) == [("1", "sectional")]
