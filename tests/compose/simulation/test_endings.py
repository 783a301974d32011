"""Every run ends, and says which trains it left behind."""

import pytest

import compose
from compose.simulation.run import Run
from protocols import events
from tests.field.railway.scenes import do, start
from tests.helpers import codeline, document, write
from tests.office.dispatcher.railways import all_arrive, eastward, westward

FAILED_CIRCUIT = {
    "version": 1,
    "include": "two-sidings",
    "script": None,
    "faults": [{"kind": "failed_track_circuit", "section": "3T", "from": "10 min"}],
}


def two_plants(block="1 mi", plant="200 ft", script=(), **keys):
    track = [
        {"from": "west", "to": "a.left", "length": block, "section": "WT"},
        {"layout": "holding-signals", "name": "a", "lever": 2, "length": plant},
        {"from": "a.right", "to": "b.left", "length": block, "section": "MT"},
        {"layout": "holding-signals", "name": "b", "lever": 4, "length": plant},
        {"from": "b.right", "to": "east", "length": block, "section": "ET"},
    ]
    return {
        "version": 1,
        "railway": {"track": track, "ends": {"west": "open", "east": "open"}, **keys},
        "direct": {name: {"office": "tower", "plant": name} for name in "ab"},
        "script": list(script),
    }


def strandings(summary):
    assert summary["stranded"] == [stranded["train"] for stranded in summary["strandings"]]
    return {train: (where, why) for train, where, why in map(dict.values, summary["strandings"])}


def test_the_summary_says_where_trains_are_stranded_and_when_the_dispatcher_gave_up():
    result = compose.run(compose.loads(FAILED_CIRCUIT), journal="j")
    found = strandings(result.summary)
    assert result.ok
    assert set(found) == {"freight 72", "express 5"}
    assert found["express 5"][0] == "on 1MT, 50 ft short of 3.main"
    assert found["express 5"][1].startswith(
        "signal 3RA is at stop; its plant refused to clear it (sectional)"
    )
    assert result.summary["dispatcher_gave_up"] == result.of("lever")[-1]["t"]
    assert strandings(compose.replay("j").summary) == found


def test_the_command_prints_them_and_still_succeeds():
    write(FAILED_CIRCUIT)
    printed = codeline("run", "net.yaml", "--single-process").stdout
    assert "came to rest at 2:57:45.0, with 2 trains stranded" in printed
    assert "STRANDED express 5, on 1MT" in printed
    assert "the dispatcher gave up: no lever was worked after 2:41:56.2" in printed


@pytest.mark.parametrize(
    ("network", "until"),
    [
        (document(), None),
        ({"version": 1, "include": "two-sidings"}, None),
        (FAILED_CIRCUIT, "5 min"),
    ],
)
def test_none_is_stranded_without_a_railway_once_arrived_or_while_under_way(network, until):
    summary = compose.run(compose.loads(network), until=until).summary
    assert (summary["stranded"], summary["dispatcher_gave_up"]) == ([], None)


def test_trains_that_nobody_signals_and_those_that_wait_behind_them():
    timetable = {"first": eastward(0), "second": eastward(1), "home": westward(0, to="b.right")}
    summary = compose.run(compose.loads(two_plants(timetable=timetable))).summary
    assert strandings(summary) == {
        "first": ("on WT, 50 ft short of a.left", "signal 2R is at stop; no dispatcher is on duty"),
        "second": ("waiting to come on at west", "no room was found for it"),
    }
    assert summary["dispatcher_gave_up"] is None


def left_by(plan):
    return strandings(compose.run(compose.loads(plan)).summary)


def test_a_train_behind_another():
    script = [
        start(0, "engine 1", "a.right", "east"),
        start(600, "engine 2", "a.left", "east"),
        do(601, train="engine 2", flag=True),
    ]
    found = left_by(two_plants(script=script))
    assert found["engine 1"][1].startswith("signal 4R is at stop")
    assert found["engine 2"] == ("on MT, 230 ft short of b.left", "engine 1 is in its way")


def test_a_train_that_set_off_again_after_it_arrived():
    script = [start(0, "engine", "a.right", "b.left"), do(600, train="engine", go="west")]
    assert left_by(two_plants(script=script))["engine"][1].startswith("signal 2L is at stop")


def test_a_train_before_a_switch_that_is_wrong():
    track = [
        {"from": "west", "to": "points", "length": "1000 ft"},
        {"from": "points", "to": "east", "length": "1000 ft"},
        {"from": "points", "to": "yard", "length": "1000 ft"},
    ]
    plan = {
        "track": track,
        "ends": dict.fromkeys(["west", "east", "yard"], "open"),
        "switches": {"9": {"at": "points", "reverse": "yard", "kind": "hand"}},
        "timetable": {"7": westward(0, "engine", **{"from": "yard"})},
    }
    assert left_by({"version": 1, "railway": plan}) == {
        "7": ("on dark track, 130 ft short of points", "switch 9 is not set for it")
    }


def test_trains_that_are_wrecked():
    found = left_by({"version": 1, "include": "devore"})
    assert [why for _, why in found.values()] == ["it is wrecked"] * 2


@pytest.mark.parametrize("block", ["96 in", "2.4 m", "30 ft", "48 ft", "49 ft", "67 ft"])
@pytest.mark.parametrize("kind", ["engine", "freight"])
def test_trains_get_past_signals_that_are_closer_than_they_stop_short(block, kind):
    timetable = {"one": eastward(0, kind), "two": westward(0, kind)}
    network = compose.loads(two_plants(block, "2 ft", dispatcher=True, timetable=timetable))
    assert all_arrive(network).summary["t"] < 1800


def test_a_run_comes_to_rest_though_a_signal_stays_clear_for_a_train_that_never_comes():
    plan = two_plants("2000 ft", dispatcher=True, timetable={"one": eastward(0, "engine")})
    result = compose.run(compose.loads(plan | {"faults": [{"kind": "lamp_out", "signal": "2R"}]}))
    assert (result.summary["ended"], result.summary["stranded"]) == ("rest", ["one"])


def test_a_run_is_given_up_if_levers_are_worked_for_ever_and_no_train_moves():
    run = Run(compose.loads(two_plants()), None)
    for hours, restless in (11, False), (13, True):
        run.hub.publish(events.Lever(None, "a", "2RGZ", True, at_us=hours * 3_600_000_000))
        assert run.is_over(0) == restless
    with pytest.raises(compose.Unusable, match="no train moves, and lever '2RGZ' is still worked"):
        run.insist_on_rest()


def test_the_dispatcher_learns_from_the_crew_that_a_train_has_a_new_destination():
    script = [do(1, train="one", go="a.left")]
    plan = two_plants(script=script, dispatcher=True, timetable={"one": eastward(0, "engine")})
    result = all_arrive(compose.loads(plan))
    assert result.of("aspect", signal="4R")[-1]["aspect"] == "stop"


def test_a_long_station_stop_is_waited_out():
    timetable = {"one": eastward(0, stops={"a.left": "20 h"})}
    network = compose.loads(two_plants("2000 ft", dispatcher=True, timetable=timetable))
    result = all_arrive(network)
    assert result.of("lever")[-1]["t"] > 20 * 3600
