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
from tests.office.dispatcher.troubles import left_behind, meddled, troubled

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


def test_it_winds_the_clockwork_release_of_a_route_that_is_in_its_way():
    script = [
        duty(0, False),
        send(5, "p0.left", **{"1RWZ": True, "1RGZ": True}),
        send(60, "p0.left", **{"1RGZ": False}),
        duty(100, True),
    ]
    written = railway(["siding"], ALONE, script).as_written()
    written["railway"]["signals"]["1R"] |= {"clockwork": True}
    written["lines"]["main"]["stations"]["p0.left"]["controls"] += ["1TEZ"]
    assert all_arrive(compose.loads(written)).of("control", name="1TEZ", value=True)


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


def test_no_train_comes_on_behind_one_that_a_dead_office_cannot_see_until_its_crew_ring():
    timetable = {"a": eastward(0, "passenger"), "b": eastward(2, "passenger")}
    killed = field_fault("kill", 60, 800, office="tower")
    result = all_arrive(railway(["siding"] * 2, timetable, faults=[killed]))
    assert result.of("train", train="a", at="1R")[0]["t"] < 800
    rang = result.of("crew_report", train="a")[0]["t"]
    assert result.of("train", train="b", state="entered")[0]["t"] >= rang > 500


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
    for seed in (14, 16, 21):
        result = all_arrive(upset(kind, seed))
        assert result.of("fault") or result.of("dispatcher")


def test_a_block_lamp_that_the_train_before_lit_is_no_proof_that_the_next_has_gone_by():
    failed = {"kind": "failed_track_circuit", "section": "3T", "from": "10 min", "to": "15 min"}
    result = all_arrive(
        compose.loads({"include": "two-sidings", "script": None, "faults": [failed]})
    )
    asked, answer = (result.of(event)[0] for event in ("crew_asked", "crew_report"))
    assert answer["t"] >= asked["t"] + 120
    assert result.of("crew_report", expected=False)


def test_no_train_is_sent_head_on_into_a_dark_siding_that_another_may_not_have_left():
    timetable = {"a": eastward(0), "b": eastward(1), "c": westward(2, "passenger")}
    sound = all_arrive(railway(["tandem-sidings", "siding"], timetable))
    for leaving in sound.of("line_up"):
        if leaving["signal"].endswith("B"):  # out of a siding; its circuit fails as it is cleared
            start, section = round(leaving["t"]) + 12, leaving["signal"][:-2] + "T"
            failed = field_fault("failed_track_circuit", start, start + 60, section=section)
            result = all_arrive(railway(["tandem-sidings", "siding"], timetable, faults=[failed]))
            assert result.of("back_up") == []
    assert start


def test_a_route_that_was_given_up_is_tried_again_when_the_fault_is_over():
    dead = field_fault("dead_unit", 0, 8 * 3600, station="p0.right")
    result = all_arrive(railway(["siding"], ALONE, faults=[dead]))
    assert 8 * 3600 < result.of("train", state="arrived")[0]["t"] < 8 * 3600 + 900


def test_of_two_trains_that_a_person_has_put_head_to_head_one_is_backed_up():
    script = [
        duty(0, False),
        send(5, "p0.left", **{"1RWZ": True, "1RGZ": True}),
        send(600, "p0.right", **{"3RWZ": True, "3LGZ": True}),  # both into the one siding
        duty(1500, True),
    ]
    result = all_arrive(railway(["siding"], MEET, script))
    assert len(result.of("back_up")) == 1
    assert sorted(pick(result.of("train", state="arrived"), "train", "at")) == [
        ("a", "east"),
        ("b", "west"),
    ]


def test_with_no_siding_between_them_one_is_backed_off_the_railway_and_comes_on_again():
    script = [
        {"at": "1 s", "train": "a", "run": {"from": "west", "to": "east"}},
        {"at": "1 s", "train": "b", "run": {"from": "east", "to": "west"}},
    ]
    result = all_arrive(railway(["holding-signals"], {}, script))
    assert pick(result.of("back_up"), "into") == [None]
    assert len(result.of("train", state="entered")) == 3
    assert sorted(pick(result.of("train", state="arrived"), "at")) == ["east", "west"]


@pytest.mark.parametrize("seed", [*range(7), 513])
def test_every_train_arrives_after_faults_of_any_kind(seed):
    """A few of the runs that tests/bench/dispatcher.py makes."""
    network = troubled(seed)
    assert left_behind(network, all_arrive(network)) == []


@pytest.mark.parametrize("seed", [23, 37, 60, 67, 84, 145, 150, 208, 232])
def test_the_tangles_that_random_levers_leave_are_undone(seed):
    """Among them are trains that overhang a plant, and trains that face each other."""
    assert all_arrive(meddled(seed)).of("crew_report")
