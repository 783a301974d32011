import pytest

import compose
from tests.helpers import PROFILES, change, fault, pick, play, send

EVERYONE = [change(5, station, A=True) for station in ("near", "mid", "far")]


def heard(result, before=1e9):
    return {it["station"] for it in result.of("indication") if it["t"] < before}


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
