import pytest

from tests.helpers import PROFILES, change, fault, pick, play, send


@pytest.mark.parametrize("profile", PROFILES)
def test_a_control_works_its_station_alone_and_is_answered(profile):
    result = play([send(1, "mid", B=True, E=True)], profile=profile)
    assert pick(result.of("control"), "station", "name") == [("mid", "B"), ("mid", "E")]
    assert pick(result.of("code"), "kind", "station") == [("control", "mid"), ("indication", "mid")]
    assert result.of("no_answer") == result.of("rejected") == []


@pytest.mark.parametrize(("profile", "instants"), [("uss-506", 2), ("uss-504b", 1), ("grs-k", 1)])
def test_only_the_506_delivers_step_by_step(profile, instants):
    result = play([send(1, "mid", B=True, E=True)], profile=profile)
    assert len(set(pick(result.of("control"), "t"))) == instants


def test_unchanged_levers_are_a_recall():
    result = play([change(1, "far", C=True), send(10, "far")])
    assert pick(result.of("code", kind="indication"), "steps") == ["SSSSSLLLSSLSSSSL"] * 2
    assert result.of("control") == []


@pytest.mark.parametrize("profile", PROFILES)
def test_the_office_beats_a_station_that_starts_with_it(profile):
    result = play([change(1, "mid", A=True), send(1, "near", A=True)], profile=profile)
    assert pick(result.of("dropout"), "node", "step")[0] == ("mid", 1)
    assert result.of("code")[0]["kind"] == "control"


def test_the_next_control_waits_for_the_answer():
    result = play([send(1, "far", A=True), send(1, "near", A=True)])
    assert pick(result.of("code"), "station") == ["far", "far", "near", "near"]


def test_no_answer_comes_after_three_seconds_of_rest_and_frees_the_next_control():
    result = play([send(1, "far", A=True), send(1, "near", A=True)], [fault("open", mile=5)])
    (report,) = result.of("no_answer")
    last_edge = result.of("code")[0]["t"] - 0.22
    assert (report["station"], report["t"]) == ("far", pytest.approx(last_edge + 3))
    assert result.of("sending", station="near")[0]["t"] == report["t"]


def test_on_a_busy_line_the_next_control_waits_ten_seconds_at_most():
    chatter = [change(2 + n, "mid", A=n % 2 == 0) for n in range(25)]
    result = play([send(1, "far"), send(1, "near"), *chatter], [fault("open", mile=5)])
    waited = result.of("sending", station="near")[0]["t"] - result.of("sent")[0]["t"]
    assert 10 <= waited < 13.5  # it must still let the code on the line finish
    assert pick(result.of("no_answer"), "station") == ["far"]


def test_a_stored_start_takes_the_levers_as_they_stand_when_it_goes_out():
    result = play([send(1, "near"), send(1.5, "far", A=True), send(2, "far", A=False, B=True)])
    assert len(result.of("code", kind="control", station="far")) == 1
    assert pick(result.of("control"), "name") == ["B"]


def test_cancel_clears_stored_starts_but_lets_the_code_on_the_line_finish():
    cancel = {"at": "2 s", "cancel": "east"}
    result = play([send(1, "near", A=True), send(1, "far", A=True), cancel])
    assert pick(result.of("control"), "station") == ["near"]


def test_an_interrupted_control_is_sent_again_unless_cancelled():
    short = [fault("short", 2, 4, mile=1)]
    assert play([send(1, "far", E=True)], short).of("control")
    assert not play([send(1, "far", E=True), {"at": "1.5 s", "cancel": "east"}], short).of(
        "control"
    )
