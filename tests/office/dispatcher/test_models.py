"""The dispatcher on model railways, and round ovals."""

import pytest

import compose
from tests.field.railway.test_ovals import piece, plan, siding
from tests.office.dispatcher.models import drawn, model
from tests.office.dispatcher.railways import all_arrive, eastward, westward


def passed(result, train):
    return [event["at"] for event in result.of("train", train=train, state="passed")]


@pytest.mark.parametrize("section", [None, "ST"])
def test_the_inferior_train_takes_the_siding_with_or_without_a_detector(section):
    timetable = {"goods": westward(0), "express": eastward(0.05, "passenger")}
    result = all_arrive(model([{"siding_section": section}], timetable, oval=False, block="60 ft"))
    assert (passed(result, "express"), passed(result, "goods")) == (["1R", "3RA"], ["3L", "1LB"])
    (entering,) = result.of("train", train="goods", at="3L")
    assert entering["aspect"] == ("medium_clear" if section else "restricting")
    lamp = [event["value"] for event in result.of("indication", name="SBK")]
    assert lamp == ([True, False] if section else [])


def test_two_freights_meet_at_a_six_foot_siding():
    result = all_arrive(model([{}], {"a": eastward(0), "b": westward(0)}, oval=False))
    signals = [event["at"] for event in result.of("train", state="passed")]
    assert set(signals[:2]) == {"1R", "3L"} and len(signals) == 4


def test_a_train_alone_makes_its_laps_and_its_stop_on_each():
    trip = eastward(0, "passenger", laps=3, stops={"s0.right": "10 min"})
    result = all_arrive(model([{}], {"local": trip}))
    assert passed(result, "local") == ["1R", "3RA"] * 3
    (arrival,) = result.of("train", state="arrived")
    assert arrival["at"] == "east" and 1800 < arrival["t"] < 2400
    assert result.of("train", state="gone")


@pytest.mark.parametrize("sidings", [1, 2])
def test_opposing_trains_take_their_laps_in_turn(sidings):
    timetable = {"a": eastward(0, laps=3), "b": westward(0, laps=3)}
    result = all_arrive(model([{}] * sidings, timetable))
    assert len(passed(result, "a")) == len(passed(result, "b")) == 6 * sidings
    first_arrival = result.of("train", state="arrived")[0]["t"]
    before = [it["train"] for it in result.of("train", state="passed") if it["t"] < first_arrival]
    assert min(before.count("a"), before.count("b")) >= 3 * sidings


def test_a_train_goes_through_its_destination_until_its_last_lap():
    trip = {"at": "0 s", "from": "1.siding", "to": "1.siding", "way": "left", "laps": 2}
    result = all_arrive(model([{}], {"a": trip}))
    signals = passed(result, "a")
    assert len(signals) == 4 and signals[0] == "1LB"
    assert not result.of("train", state="gone")


def test_a_second_train_the_same_way_does_not_lock_up_an_oval_with_one_siding():
    all_arrive(model([{}], {"a": eastward(0, laps=2), "b": eastward(0, laps=2)}))


@pytest.mark.parametrize("oval", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_every_train_of_a_drawn_model_arrives(seed, oval):
    all_arrive(drawn(seed, oval))


def dispatched(ground, **timetable):
    ground["railway"] |= {"dispatcher": True, "timetable": timetable}
    return all_arrive(compose.loads({"version": 1, **ground}))


def test_trains_pass_on_the_double_track_of_an_oval():
    ground = plan(
        piece("west", "s", "WT"),
        {"layout": "start-of-double-track", "name": "s", "lever": 1},
        piece("s.rightward", "e.rightward", "RT") | {"one_way": "right"},
        piece("s.leftward", "e.leftward", "LT") | {"one_way": "left"},
        {"layout": "end-of-double-track", "name": "e", "lever": 3},
        piece("e", "east", "ET"),
        plants=["s", "e"],
    )
    result = dispatched(ground, a=eastward(0, laps=2), b=westward(0, laps=2))
    assert (passed(result, "a"), passed(result, "b")) == (["1R", "3R"] * 2, ["3L", "1L"] * 2)


def test_a_train_leaves_an_oval_for_a_yard_only_on_its_last_lap():
    ground = plan(
        piece("west", "ash.left", "WT"),
        siding("ash", 1),
        piece("ash.right", "j", "JT"),
        {"layout": "siding-left-end", "name": "j", "lever": 5},
        piece("5.main", "east", "ET"),
        piece("5.siding", "yard"),
        ends={"west": "east", "yard": "open"},
        plants=["ash.left", "ash.right", "j"],
    )
    result = dispatched(ground, a=eastward(0, to="yard", laps=3))
    assert passed(result, "a").count("5R") == 3
    assert [event["at"] for event in result.of("train", state="arrived")] == ["yard"]


def test_a_journal_holds_lengths_as_built_and_replays_the_same(tmp_path):
    network = model([{}], {"a": eastward(0, laps=2), "b": westward(0)})
    first = compose.run(network, journal=tmp_path / "oval.journal")
    again = compose.loads(network.as_written())
    assert again.as_written() == network.as_written()
    assert again.railway.as_written()["track"][-1]["length"] == "5 ft"
    assert (
        compose.run(again).events == first.events == [*compose.read_log(tmp_path / "oval.journal")]
    )
