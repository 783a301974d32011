from pathlib import Path

import pytest

import compose
from tests.helpers import pick

TOWER = Path(__file__).with_name("tower.yaml")
STATION = {"plant": "tower", "mile": 2, "spread": True}
WIRINGS = {
    "direct": {"direct": {"plant": {"office": "cabin", "plant": "tower"}}},
    "coded": {
        "lines": {"main": {"profile": "uss-506", "office": "cabin", "stations": {"plant": STATION}}}
    },
}
either_wiring = pytest.mark.parametrize("wiring", WIRINGS)


def tower(wiring="direct", script=(), faults=(), **railway):
    whole = {"version": 1, "include": str(TOWER), **WIRINGS[wiring], "faults": list(faults)}
    return {**whole, "script": list(script), "railway": railway}


def play(script, wiring="direct", faults=(), **railway):
    result = compose.run(compose.loads(tower(wiring, script, faults, **railway)))
    assert [it for it in result.of("expect") if not it["ok"]] == []
    assert not result.of("violation")
    return result


def pull(at, lever, position="reverse", **more):
    return {"at": f"{at} s", "lever": lever, "pull": position, **more}


def line_up(at, *levers):
    return [pull(at, lever, wait=True) for lever in levers]


def see(at, name, of="lever", **facts):
    return {"at": f"{at} s", of: name, "expect": facts}


def run(at, origin, goal, name="7", kind="engine"):
    return {"at": f"{at} s", "train": name, "run": {"from": origin, "to": goal, "kind": kind}}


def refusals(result):
    return pick([it for it in result.of("refused") if "frame" in it], "lever", "lock", "by")


def strokes(result, lever):
    return [it for it in result.of("stroke") if it["lever"] == lever]


@either_wiring
def test_a_switch_lever_completes_its_stroke_only_on_the_indication(wiring):
    script = [pull(100, 3), see(101, 3, part_way=True, light=True), pull(102, 2)]
    result = play([*script, see(200, 3, reverse=True, light=False)], wiring)
    lit = next(it for it in result.of("indication") if it["name"] == "3RWK")
    assert pick(strokes(result, "3"), "t", "part_way") == [(100, True), (lit["t"], False)]
    assert refusals(result) == [("2", "mechanical", "3")]


@either_wiring
def test_the_mechanical_locking(wiring):
    script = [
        pull(100, 1),
        *line_up(101, 3, 2, 1),
        see(200, 1, "signal", clear=True),
        pull(201, 5),
        pull(202, 12),
        pull(203, 8),
        pull(204, 2, "normal"),
        see(205, 2, reverse=True, refused=True, locked=True),
        see(205, 1, locked=False),
    ]
    held = [(lever, by) for lever, _, by in refusals(play(script, wiring))]
    assert held == [("1", "2"), ("5", "1"), ("12", "2"), ("8", "3"), ("2", "1")]


def test_a_distant_is_not_free_for_a_diverging_route():
    result = play([*line_up(1, 5, 3, 2), pull(30, 1)])
    assert refusals(result) == [("1", "mechanical", "5")]


def test_tied_levers_move_together_but_indicate_apart():
    faults = [{"kind": "obstructed_switch", "switch": 8}]
    script = [pull(1, 7), see(30, 7, reverse=True), see(30, 8, part_way=True), pull(31, 10, "left")]
    result = play([*script, pull(32, 7, "normal"), see(60, 8, normal=True)], faults=faults)
    assert refusals(result) == [("10", "mechanical", "8")]


@either_wiring
def test_a_time_lock_keeps_the_lever_part_way(wiring):
    script = [
        pull(1, 7, wait=True),
        pull(1, 10, "left", wait=True),
        pull(199, 10, "right"),
        pull(200, 10, "normal"),
        see(280, 10, part_way=True, running=True),
        pull(281, 7, "normal"),
        see(320, 10, normal=True, running=False),
    ]
    assert pick(play(script, wiring).of("refused"), "lever", "by") == [("10", "10"), ("7", "10")]


@either_wiring
def test_a_clockwork_release_runs_only_once_it_is_wound(wiring):
    script = [
        *line_up(1, 3, 2),
        {"at": "150 s", "lever": 2, "wind": True},
        run(150, "west", "w"),
        pull(200, 2, "normal"),
        see(599, 2, part_way=True, running=False),
        {"at": "600 s", "lever": 2, "wind": True},
        pull(601, 5, wait=True),
        see(719, 2, part_way=True, running=True),
        see(800, 5, "switch", reverse=True),
    ]
    assert refusals(play(script, wiring)) == [("2", "lever over", "2")]


def test_with_no_train_near_a_signal_lever_goes_straight_back():
    play([*line_up(1, 3, 2), pull(20, 2, "normal"), see(20.1, 2, normal=True)])


@pytest.mark.parametrize(
    ("lever", "trip", "probe", "behind_is_free"),
    [(2, ("west", "east"), 3, True), (12, ("east", "west"), 5, False)],
)
def test_a_train_holds_the_levers_ahead_of_it_and_perhaps_behind(
    lever, trip, probe, behind_is_free
):
    script = [*line_up(1, 3, lever), run(10, *trip)]
    tracks = [it for it in play(script).of("track") if it["section"] in ("3T", "5T") and it["t"]]
    entered, _, left_first, _ = pick(tracks, "t")
    moves = {3: "normal", 5: "reverse"}
    script += [pull(entered + 1, lever, "normal"), see(entered + 2, lever, normal=True)]
    script += [pull(entered + 3, it, moves[it]) for it in (probe, 8 - probe)]
    script += [pull(left_first + 1, probe, moves[probe])]
    expected = [("detector", f"{probe}T"), ("sectional", str(lever))]
    expected += [] if behind_is_free else [("sectional", str(lever))]
    assert [it[1:] for it in refusals(play(script))] == expected


def test_a_sealed_release_frees_a_lever_from_a_failed_track_circuit():
    faults = [{"kind": "failed_track_circuit", "section": "5T"}]
    script = [pull(10, 5), {"at": "11 s", "button": "seal", "press": True}, pull(12, 5)]
    result = play([*script, see(30, 5, reverse=True)], faults=faults)
    assert refusals(result) == [("5", "detector", "5T")]


@either_wiring
def test_slot_lights_and_a_stick_button(wiring):
    script = [
        run(0, "west", "w"),
        run(0, "east", "e", name="8"),
        see(100, 2, green=False, red=False),
        {"at": "100 s", "lever": 2, "push": True},
        *line_up(101, 3, 5),
        see(290, 2, green=True),
        pull(291, 5, "normal"),
        see(350, 2, red=True),
        pull(351, 2, push=True),
        see(352, 2, pushed=True),
        pull(353, 2, "normal"),
        see(354, 2, pushed=False),
    ]
    assert refusals(play(script, wiring)) == [("2", "lever normal", "2")]


def test_a_call_on_lever_works_alone_and_locks_the_signals_own():
    script = [{"at": "0 s", "train": "7", "run": {"from": "d", "to": "west", "kind": "engine"}}]
    script += [*line_up(1, 3, 13), see(9, 13, reverse=True, light=False), pull(9, 12)]
    result = play([*script, see(9, 12, "signal", restricting=True), see(9, 12, light=False)])
    assert refusals(result) == [("12", "mechanical", "13")]


def test_a_control_that_is_lost_is_sent_again():
    faults = [{"kind": "open", "line": "main", "mile": 1, "from": "99 s", "to": "130 s"}]
    play([pull(100, 5), see(129, 5, part_way=True), see(400, 5, reverse=True)], "coded", faults)


def test_levers_follow_controls_that_are_sent_past_them():
    def send(at, **controls):
        return {"at": f"{at} s", "station": "plant", "send": controls}

    script = [
        send(1, **{"5RWZ": True, "3RWZ": True, "2RGZ": True}),
        see(2, 5, part_way=True),
        see(20, 2, reverse=True, light=False),
        pull(21, 5, "normal"),
        send(22, **{"2RGZ": False}),
        pull(23, 5, "normal"),
        see(40, 5, "switch", normal=True),
    ]
    assert refusals(play(script)) == [("5", "mechanical", "2")]


TRIPS = [("west", "east"), ("north", "south"), ("branch", "west"), ("south", "north")]
TIMETABLE = {
    f"no. {n}": {"at": f"{10 * n} min", "from": origin, "to": goal, "kind": "engine"}
    for n, (origin, goal) in enumerate(TRIPS)
}


@either_wiring
def test_the_frame_ends_in_step_with_the_dispatcher(wiring):
    script = [see(7200, it, part_way=False, light=False) for it in (2, 3, 5, 7, 8, 10, 12, 14)]
    script += [see(7200, name, "train", arrived=True) for name in TIMETABLE]
    result = play(script, wiring, dispatcher=True, timetable=TIMETABLE)
    assert {"right", "left"} <= set(pick(strokes(result, "10"), "position"))
    assert strokes(result, "5")[-1]["position"] == "reverse"


@either_wiring
def test_meddling_sets_routes_and_never_beats_the_locking(wiring):
    meddling = {"every": "5 s", "to": "70 min"}
    result = play([], wiring, meddling=meddling, timetable=TIMETABLE)
    assert len([it for it in result.of("train") if it["state"] == "passed"]) >= 4
    assert {"mechanical", "detector"} <= {lock for _, lock, _ in refusals(result)}
    over = set()
    for it in result.of("stroke"):
        (over.add if it["part_way"] or it["position"] != "normal" else over.discard)(it["lever"])
        assert len(over & {"2", "10", "12", "13", "14"}) <= 1
        assert not {"3", "7"} <= over
        assert "2" in over or "1" not in over
