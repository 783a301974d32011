"""A plant whose process is killed with its station's, and comes back."""

from tests.field.railway.abuse import HERE
from tests.field.railway.scenes import defect, press, refusals, scene, see, start

CODED = {"include": str(HERE / "junction-coded.yaml")}


def killed(first, last):
    return [defect("kill", first, last, station="switches")]


def test_a_signal_goes_to_stop_and_stays_there_until_its_lever_is_worked_again():
    scene(
        CODED,
        press(1, "signals", "2RGZ"),
        see(19, "-stop", signal="2R"),
        see(21, "stop", signal="2R"),
        press(50, "signals"),
        see(70, "stop", signal="2R"),
        press(70, "signals", "-2RGZ"),
        press(90, "signals", "2RGZ"),
        see(110, "-stop", signal="2R"),
        faults=killed(20, 30),
    )


def test_no_switch_moves_until_a_release_time_has_run():
    result = scene(
        CODED,
        press(50, "switches", "1RWZ"),
        see(240, "normal", switch="1"),
        press(240, "switches"),
        see(270, "reverse", switch="1"),
        faults=killed(20, 30),
    )
    assert refusals(result) == [("1", "time")]


def test_a_route_that_a_train_has_entered_is_kept_and_freed_behind_it():
    script = press(1, "signals", "2RGZ"), start(1, "freight", "west", "east")
    sound = scene(CODED, *script).of("route")
    entered = next(it["t"] for it in sound if it["state"] == "sectional")
    result = scene(CODED, *script, faults=killed(round(entered + 1), round(entered + 3)))
    assert result.of("host", state="up")
    assert [(it["t"], it["state"]) for it in result.of("route")] == [
        (it["t"], it["state"]) for it in sound
    ]
