"""Lost codes, faults in the field, and a person at the levers."""

import pytest

import compose
from tests.helpers import pick, send, standing
from tests.office.dispatcher.railways import (
    UPSETS,
    all_arrive,
    duty,
    eastward,
    railway,
    upset,
    westward,
)

ALONE = {"a": eastward(0, "passenger")}
MEET = {"a": eastward(0), "b": westward(0)}
RELIEVED = [duty(30, False), duty(900, True)]


def field_fault(kind, start, end=None, **subject):
    return {"kind": kind, "from": f"{start} s", **({"to": f"{end} s"} if end else {}), **subject}


@pytest.mark.parametrize("coded", [False, True])
def test_no_one_code_that_is_lost_strands_a_train(coded):
    timetable = {"a": eastward(0, "passenger"), "b": eastward(8, "passenger")}
    sound = all_arrive(railway(["siding"], timetable, coded=coded))
    first_trains = [it for it in sound.of("code") if it["t"] < 470]
    assert len(first_trains) > 10
    for code in first_trains:
        # The office misreads it, or the station misses it, and its sender never knows.
        deaf = {"office": "tower"} if code["kind"] == "indication" else {"station": code["station"]}
        lost = field_fault("dead_unit", round(code["t"] - 1, 3), round(code["t"] + 0.05, 3), **deaf)
        result = all_arrive(railway(["siding"], timetable, faults=[lost], coded=coded))
        assert result.summary["first_trouble"]


def test_a_switch_that_is_refused_is_tried_again():
    failed = field_fault("failed_track_circuit", 0, 400, section="1T")
    result = all_arrive(railway(["siding"], MEET, faults=[failed]))
    assert result.of("refused", lever="1", lock="detector")


def test_a_track_circuit_that_fails_under_a_clear_signal_is_not_taken_for_the_train():
    blip = field_fault("failed_track_circuit", 40, 55, section="1T")
    result = all_arrive(railway(["siding"] * 2, MEET, faults=[blip]))
    assert len(result.of("route", signal="1R", state="route")) == 2


def test_an_obstructed_switch_holds_trains_only_while_it_lasts():
    stone = field_fault("obstructed_switch", 0, 900, switch="1")
    all_arrive(railway(["siding"], MEET, faults=[stone]))


def test_a_plant_that_never_answers_does_not_keep_the_run_from_rest():
    dead = field_fault("dead_unit", 0, station="p0.right")
    result = compose.run(railway(["siding"], ALONE, faults=[dead]))
    assert result.summary["ended"] == "rest"
    assert not result.of("train", state="arrived")


def test_off_duty_it_sends_nothing_and_then_takes_over_from_a_person():
    script = [
        duty(0, False),
        send(5, "p0.left", **{"1RWZ": True, "1RGZ": True}),  # into the siding
        send(20, "p1.right", **{"13NWZ": True, "13RGZ": True}),  # for no train at all
        duty(900, True),
    ]
    timetable = {"a": eastward(1), "b": eastward(20), "c": westward(20)}
    result = all_arrive(railway(["siding"] * 2, timetable, script))
    assert all(it["t"] in (5, 20) or it["t"] >= 900 for it in result.of("lever"))
    assert pick(result.of("line_up", train="a"), "signal")[0] == "3RB"
    assert not [name for _, name in standing(result, "lever") if name.endswith("GZ")]


def test_a_signal_that_a_person_takes_away_is_cleared_again():
    script = [send(30, "p0.left", **{"1RGZ": False})]
    result = all_arrive(railway(["siding"], {"a": eastward(0)}, script))
    assert len(result.of("route", signal="1R", state="route")) == 2


def test_a_train_that_comes_on_against_its_plan_is_met():
    script = [{"at": "30 s", "train": "b", "run": {"from": "east", "to": "west"}}]
    result = all_arrive(railway(["siding"] * 2, ALONE, script))
    assert result.of("train", train="b", state="arrived")


def test_while_it_is_relieved_no_train_comes_on_into_a_deadlock():
    network = railway(["holding-signals"], {"a": eastward(1), "b": westward(1)}, RELIEVED)
    first, second = pick(all_arrive(network).of("train", state="entered"), "t")
    assert first == 60 and second > 900


def test_if_it_has_never_been_on_duty_every_train_comes_on_when_it_is_due():
    network = railway(["holding-signals"], {"a": eastward(1), "b": westward(1)})
    by_hand = network.railway.model_copy(update={"dispatcher": False})
    result = compose.run(network.model_copy(update={"railway": by_hand}))
    assert pick(result.of("train", state="entered"), "t") == [60, 60]


def test_no_train_comes_on_behind_one_that_a_dead_office_cannot_see_leave():
    timetable = {"a": eastward(0, "passenger"), "b": eastward(2, "passenger")}
    killed = field_fault("kill", 60, 800, office="tower")
    result = all_arrive(railway(["siding"] * 2, timetable, faults=[killed]))
    assert result.of("train", train="a", at="1R")[0]["t"] < 800
    assert result.of("train", train="b", state="entered")[0]["t"] > 800


@pytest.mark.parametrize("seed", [17, 34])
def test_no_train_is_sent_after_one_that_dark_track_could_hide(seed):
    all_arrive(upset("office", seed))


@pytest.mark.parametrize("seed", [26, 201])
def test_a_train_that_left_a_dark_siding_unseen_is_given_up(seed):
    all_arrive(upset("office", seed))


@pytest.mark.parametrize(("kind", "seed"), [("line", 17), ("power", 1), ("power", 5)])
def test_a_train_that_is_seen_further_on_is_past_the_signals_before(kind, seed):
    all_arrive(upset(kind, seed))


@pytest.mark.parametrize("kind", UPSETS)
def test_every_train_gets_through_after_spells_of_trouble(kind):
    """A few of the runs that tests/bench/dispatcher.py makes."""
    for seed in (14, 16, 21):
        result = all_arrive(upset(kind, seed))
        assert result.of("fault") or result.of("dispatcher")
