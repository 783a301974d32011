import pytest

import compose
from tests.codeline.faults.scope import FAR, MID, NEAR, OFFICE, Scope, heard
from tests.helpers import PROFILES, change, fault, pick, play, send, standing

EVERYONE = [change(5, station, A=True) for station in ("near", "mid", "far")]


@pytest.mark.parametrize("profile", PROFILES)
def test_an_open_loses_only_the_stations_beyond_it_until_it_is_mended(profile):
    script = [*EVERYONE, send(20, "near", B=True), send(20, "far", B=True)]
    result = play(script, [fault("open", 2, 60, mile=3)], profile=profile)
    assert heard(result, before=60) == {"near"}
    assert heard(result) == {"near", "mid", "far"}
    assert pick(result.of("control"), "station") == ["near"]
    assert pick(result.of("no_answer"), "station") == ["far"]
    assert pick(result.of("fault"), "t", "kind", "state") == [
        (2, "open", "on"),
        (60, "open", "off"),
    ]


def test_a_station_at_the_very_mile_of_an_open_keeps_the_line():
    assert heard(play(EVERYONE, [fault("open", mile=4)])) == {"near", "mid"}


def test_overlapping_opens_each_last_their_own_time():
    result = play(EVERYONE, [fault("open", 1, 20, mile=3), fault("open", 2, 40, mile=3)])
    assert heard(result, before=40) == {"near"}
    assert len(heard(result)) == 3


def test_a_short_stops_the_whole_line_while_it_lasts():
    result = play(EVERYONE, [fault("short", 2, 30, mile=5)])
    assert heard(result, before=30) == set()
    assert len(heard(result)) == 3
    assert pick(result.of("rejected", node="tower"), "reason") == ["line stayed off"]


def test_a_short_of_high_resistance_is_only_a_load():
    assert len(heard(play(EVERYONE, [fault("short", mile=5, resistance="20 kohm")]))) == 3


@pytest.mark.parametrize(("weather", "works"), [("dry", True), ("wet", True), ("sleet", False)])
def test_the_55_mile_line_works_wet_and_fails_in_sleet(weather, works):
    station = {
        "for": {"n": {"from": 1, "to": 20}, "mile": {"from": 2.75, "step": 2.75}},
        "address": "auto",
        "mile": "$mile",
        "indications": ["A"],
    }
    result = play(
        [change(5, "s1", A=True), change(5, "s20", A=True)],
        [fault("leakage", weather=weather)],
        stations={"s$n": station},
        circuit={"wire": "copperweld-6"},
    )
    assert heard(result) == ({"s1", "s20"} if works else set())


def test_wilders_works_in_sleet():
    sleet = fault("leakage", line="wilders", weather="sleet")
    assert compose.run(compose.loads({"include": "wilders", "faults": [sleet]})).ok


def test_a_swinging_open_is_seen_only_beyond_it_and_a_swinging_short_by_all():
    scope = Scope([], [fault("swinging_open", 1, 60, mile=5)])
    made, sound = scope.steps_ms(FAR)[:-1:2], scope.steps_ms(FAR)[1::2]
    assert len(set(made)) > 20
    assert 75 <= min(made) <= max(made) <= 225
    assert 1000 <= min(sound) <= max(sound) <= 3000
    assert scope.edges_ms(MID) == scope.edges_ms(OFFICE) == []

    scope = Scope([], [fault("swinging_short", 1, 60, mile=5)])
    assert scope.edges_ms(OFFICE) == scope.edges_ms(FAR) != []


def test_an_open_that_stretches_a_step_unseen_by_the_office_works_a_wrong_function():
    # Step 9 is long for `far`, and the long step 10 loses what step 9 gains.
    brief = fault("open", mile=5, code=1, step=9, lasting="225 ms")
    result = play([send(1, "far", B=True)], [brief])
    assert standing(result, "control") == {("far", "A")}
    assert not result.of("rejected") + result.of("dropout")


def test_leakage_over_a_stretch_counts_for_that_stretch_alone():
    def stations_heard(**stretch):
        return len(heard(play(EVERYONE, [fault("leakage", conductance="150 uS", **stretch)])))

    assert (stations_heard(), stations_heard(from_mile=5, to_mile=6)) == (0, 3)


def test_a_reversed_pair_holds_down_the_relays_beyond_it_and_a_second_puts_it_right():
    assert heard(play(EVERYONE, [fault("reversed_pair", mile=3)])) == {"near"}
    twice = [fault("reversed_pair", mile=3), fault("reversed_pair", mile=5)]
    assert heard(play(EVERYONE, twice)) == {"near", "far"}


def test_foreign_battery_holds_the_stations_relays_up_through_the_offices_off_steps():
    cross = fault("foreign_battery", mile=5, voltage="110 V", resistance="5 kohm")
    scope = Scope([send(1, "mid", A=True)], [cross])
    assert (len(scope.edges_ms(OFFICE)), scope.edges_ms(MID)) == (16, [])
    assert pick(scope.result.of("no_answer"), "station") == ["mid"]


def test_lightning_knocks_every_relay_down_for_the_length_of_the_surge():
    scope = Scope([], [fault("lightning", 1, mile=3)])
    assert [scope.steps_ms(unit) for unit in (OFFICE, NEAR, FAR)] == [[20]] * 3


def test_on_a_low_battery_relays_stay_up_but_cannot_pick_up_again():
    # 34 V leaves 0.59 mA: above the drop-away, and below the pick-up.
    scope = Scope([send(5, "mid")], [fault("low_battery", 1, voltage="34 V")])
    assert scope.edges_ms(MID) == [5005]
    assert play([send(5, "mid")], [fault("low_battery", 1, voltage="42 V")]).of("received")
