import pytest

from tests.codeline.faults.scope import Scope, heard
from tests.helpers import change, fault, pick, play, send, standing


def test_a_dead_station_is_deaf_and_dumb_but_keeps_its_relays():
    script = [send(1, "mid", A=True), change(12, "mid", C=True), send(15, "mid", B=True)]
    result = play(script, [fault("dead_unit", 10, 30, station="mid")])
    assert pick(result.of("no_answer"), "station") == ["mid"]
    assert standing(result, "control") == {("mid", "A")}
    assert (heard(result, before=30), heard(result)) == (set(), {"mid"})


def test_a_sender_that_dies_lets_go_of_the_line():
    scope = Scope([change(1, "mid", A=True)], [fault("dead_unit", 1.05, station="mid")])
    assert scope.steps_ms() == [50]
    assert pick(scope.result.of("dropout"), "reason") == ["unit is dead"]


def test_a_station_without_power_drops_its_controls_and_reports_when_it_is_back():
    brief = [change(12, "mid", B=True), change(13, "mid", B=False, C=True)]
    result = play([send(1, "mid", A=True), *brief], [fault("power_loss", 10, 20, station="mid")])
    assert pick(result.of("control"), "name", "value") == [("A", True), ("A", False)]
    assert pick(result.of("indication"), "name") == ["C"]
    assert result.of("sending")[-1]["t"] == 20


def test_an_office_without_power_goes_dark_and_then_recalls_every_station():
    result = play([change(1, "far", A=True)], [fault("power_loss", 10, 20, office="tower")])
    assert pick(result.of("indication"), "value") == [True, False, True]
    assert pick(result.of("received"), "station") == ["near", "mid", "far"]


def test_a_chattering_input_starves_the_others_until_the_cutout_frees_the_line():
    chatter = fault("chatter", 1, 50.1, station="mid", input="A")
    result = play([change(2, "far", B=True)], [chatter])
    (cut_out,) = pick(result.of("cutout", state="on"), "t")
    assert cut_out < result.of("indication", station="far")[0]["t"] < cut_out + 5
    assert standing(result, "input") == standing(result, "indication") == {("far", "B")}


@pytest.mark.parametrize("end", [2.2, 2.5])
def test_a_chattering_input_ends_as_it_really_is(end):
    result = play(
        [change(1.4, "mid", A=True)], [fault("chatter", 1, end, station="mid", input="A")]
    )
    assert standing(result, "indication") == {("mid", "A")}


def test_two_stations_on_one_address_both_obey_and_the_office_mixes_them_up():
    twin = fault("same_address", station="far", **{"as": "mid"})
    result = play([send(1, "mid", A=True), change(20, "far", B=True), send(30, "far")], [twin])
    assert standing(result, "control") == {("mid", "A"), ("far", "A")}
    assert standing(result, "indication") == {("mid", "B")}
    assert pick(result.of("no_answer"), "station") == ["far"]
