"""Track that is joined end to end: every walk over it ends, and the locking holds round it."""

import random

import pytest

import compose
from tests.field.railway.scenes import do, press, refusals, scene, see, start, when


def plan(*track, ends=None, plants=(), **railway):
    railway = {"scale": "HO", "time_elements": "10 s", "track": track, **railway}
    direct = {plant: {"office": "tower", "plant": plant} for plant in plants}
    return {"railway": {"ends": ends or {"west": "east"}, **railway}, "direct": direct}


def piece(left, right, section=None, length="6 ft"):
    return {"from": left, "to": right, "length": length, "section": section}


def siding(name, lever, **keys):
    return {"layout": "siding", "name": name, "left": lever, "right": lever + 2, **keys}


BARE = plan(piece("west", "a"), piece("a", "b"), piece("b", "east"))
AUTOMATIC = plan(
    piece("west", "a", "AT"),
    piece("a", "b", "BT"),
    piece("b", "c", "CT"),
    piece("c", "d", "DT"),
    piece("d", "east", "AT"),
    signals={f"{n}R": {"at": joint} for n, joint in enumerate("abcd", 1)},
)
ONE_SIDING = plan(
    piece("west", "ash.left", "WT"),
    siding("ash", 1, length="6 ft"),
    {"layout": "spur", "from": "ash.right", "to": "mill", "number": 9},
    piece("mill", "east", "ET"),
    plants=["ash.left", "ash.right"],
)
# Its join is at a home signal.
TWO_SIDINGS = plan(
    siding("ash", 1, length="6 ft", siding_section="AST"),
    {
        "layout": "intermediates",
        "from": "ash.right",
        "to": "elm.left",
        "number": 20,
        "each": "6 ft",
    },
    siding("elm", 5, length="6 ft"),
    piece("elm.right", "east", "ET"),
    ends={"east": "ash.left"},
    plants=["ash.left", "ash.right", "elm.left", "elm.right"],
)


def test_a_train_makes_its_laps_on_a_circle_with_no_signal():
    laps = [start(0, "engine 1", "west", "east", laps=count) for count in (1, 2, 4)]
    one, two, four = (when(scene(BARE, lap), "train", state="arrived")[0] for lap in laps)
    lap_s = 18 * 87.1 / 22  # at 15 mph
    assert (two - one, four - two) == pytest.approx((lap_s, 2 * lap_s), rel=0.01)


def test_a_train_that_would_meet_its_own_tail_never_comes_on():
    kind = {"length": "12 ft", "speed": "20 mph", "acceleration": "1 mph/s", "braking": "3 mph/s"}
    result = scene(BARE, start(0, "long 1", "west", "east"), kinds={"long": kind})
    assert result.summary["stranded"] == ["long 1"] and not result.of("train", state="entered")


@pytest.mark.parametrize("overlap", [False, True])
def test_automatic_signals_guard_a_block_across_the_join(overlap):
    scene(
        AUTOMATIC,
        start(0, "engine 1", "a", "a", way="right", stops={"a": "1 min"}),
        see(10, "stop_and_proceed", signal="4R"),
        see(10, "stop_and_proceed" if overlap else "approach", signal="3R"),
        see(10, "approach" if overlap else "clear", signal="2R"),
        see(10, "clear", signal="1R"),
        overlap=overlap,
    )


def test_trains_follow_one_another_round_automatic_signals():
    trains = [
        start(0, "passenger 1", "a", "a", way="right", laps=4, stay="0 s"),
        start(0, "engine 2", "c", "c", way="right", laps=4, stay="0 s"),
    ]
    result = scene(AUTOMATIC, *trains)
    for train in "passenger 1", "engine 2":
        assert len(result.of("train", train=train, state="passed")) == 16
        assert result.of("train", train=train, state="arrived")


def test_traffic_is_locked_across_the_join():
    result = scene(
        ONE_SIDING,
        press(1, "ash.right", "3RGZ"),
        press(2, "ash.left", "1LGZ"),
        see(5, "approach", signal="3RA"),
        see(5, "stop", signal="1LA"),
    )
    assert refusals(result) == [("1", "traffic")]


def test_a_train_beyond_the_join_holds_approach_locking_for_the_shortened_time():
    result = scene(
        ONE_SIDING,
        start(0, "engine 1", "east", "3.main", way="right", stops={"east": "1 h"}),
        press(1, "ash.left", "1RGZ"),
        press(5, "ash.left", "-1RGZ"),
    )
    assert when(result, "route", state="approach") == [5]
    assert when(result, "route", state="free") == [15]


def test_an_engine_goes_round_and_into_a_spur():
    scene(
        ONE_SIDING,
        start(0, "engine 1", "east", "9.points", way="right"),
        press(1, "ash.left", "1RGZ"),
        press(45, "ash.right", "3RGZ"),
        do(200, switch="9", door="open"),
        do(220, switch="9", throw="reverse"),
        do(240, train="engine 1", go="9.end"),
        see(400, "arrived standing", train="engine 1"),
        see(400, "-occupied", section="9T"),
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ground", [ONE_SIDING, TWO_SIDINGS], ids=["one", "two"])
def test_no_lever_move_is_unsafe_on_an_oval(ground, seed):
    result = meddled(ground, seed)
    assert not result.of("violation") and not result.of("train", state="wrecked")
    assert len(result.of("train", state="passed")) >= 2 and result.of("refused")


def meddled(ground, seed, **railway):
    chance, starts = random.Random(seed), [("3.main", "right"), ("1.siding", "left")]
    script = [
        start(chance.randint(0, 60), f"{kind} {n}", at, at, way=way, laps=100)
        for n, (at, way) in enumerate(starts)
        for kind in [chance.choice(["passenger", "freight", "engine"])]
    ]
    railway = ground["railway"] | {"meddling": {"every": "2 s"}, **railway}
    document = {"version": 1, **ground, "railway": railway, "script": script, "seed": seed}
    return compose.run(compose.loads(document), until="40 min")


def test_the_monitor_finds_what_traffic_locking_prevents_across_the_join():
    opposing = press(1, "ash.right", "3RGZ"), press(2, "ash.left", "1LGZ")
    scene(ONE_SIDING, *opposing, without=["traffic"], violations=["conflicting_aspects"])
