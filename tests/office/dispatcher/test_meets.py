"""Meets and passes, and that there is no deadlock."""

import pytest

import compose
from tests.helpers import pick
from tests.office.dispatcher.railways import all_arrive, drawn, eastward, railway, westward


def sidings_taken(result, train):
    return [it["into"] for it in result.of("line_up", train=train) if "siding" in it["into"]]


def stops(result, train):
    return [it for it in result.of("motion", train=train) if not it["mph"] and not it["gaining"]]


def arrivals(result):
    return pick(result.of("train", state="arrived"), "train")


@pytest.mark.parametrize("layout", ["siding", "lap-siding", "tandem-sidings"])
def test_the_freight_takes_the_siding_and_the_passenger_train_is_not_stopped(layout):
    timetable = {"freight": eastward(0), "express": westward(0, "passenger")}
    result = all_arrive(railway([layout] * 4, timetable, each="3 mi"))
    assert len(sidings_taken(result, "freight")) == 1
    assert not sidings_taken(result, "express")
    assert not stops(result, "express")


def test_a_passenger_train_passes_a_freight():
    timetable = {"freight": eastward(0), "express": eastward(4, "passenger")}
    result = all_arrive(railway(["siding"] * 4, timetable))
    assert arrivals(result) == ["express", "freight"]
    assert not sidings_taken(result, "express")


def test_a_train_alone_holds_the_main_and_is_lined_up_no_sooner_than_it_need_be():
    result = all_arrive(railway(["siding", "lap-siding", "siding"], {"freight": eastward(0)}))
    assert not sidings_taken(result, "freight")
    assert not stops(result, "freight")
    passed = dict(pick(result.of("train", state="passed"), "at", "t"))
    assert all(passed[it["signal"]] - it["t"] < 330 for it in result.of("line_up"))


def test_trains_do_not_meet_at_a_siding_that_holds_neither():
    short = "siding", {"length": "1500 ft"}
    result = all_arrive(railway([short, "siding", short], {"a": eastward(0), "b": westward(2)}))
    assert sidings_taken(result, "a") + sidings_taken(result, "b") == ["11.siding to 13.siding"]


def test_queues_at_both_ends_are_let_on_only_as_there_is_room():
    timetable = {f"{way.__name__} {n}": way(0) for way in (eastward, westward) for n in range(3)}
    all_arrive(railway(["siding"], timetable))


def test_trains_that_a_script_starts_head_on_are_got_past_each_other():
    script = [
        {"at": "0 s", "train": "a", "run": {"from": "west", "to": "east"}},
        {"at": "0 s", "train": "b", "run": {"from": "east", "to": "west"}},
    ]
    assert set(arrivals(all_arrive(railway(["siding"] * 2, {}, script)))) == {"a", "b"}


def test_trains_go_round_one_that_has_ended_its_run_on_the_main():
    timetable = {"work": eastward(0, to="3.main"), "a": eastward(5), "b": westward(5)}
    result = all_arrive(railway(["siding"] * 2, timetable))
    assert "1.siding to 3.siding" in sidings_taken(result, "a")


def test_a_train_that_its_levers_cannot_take_is_left_to_a_person():
    network = railway(["siding"], {"a": eastward(0, "engine", to="1.points")})
    assert pick(compose.run(network).of("not_dispatched"), "train") == ["a"]


@pytest.mark.parametrize("seed", [0, 2, 5, 13])  # at 5 and 13, a freight is longer than a siding
def test_a_crowded_timetable_gets_through_any_plan(seed):
    all_arrive(drawn(seed))
