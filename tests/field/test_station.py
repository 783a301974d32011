import pytest

import compose
from tests.helpers import PROFILES, change, document, fault, pick, play, send


@pytest.mark.parametrize("profile", PROFILES)
def test_values_that_change_together_go_in_one_code(profile):
    result = play([change(1, "mid", A=True, C=True), change(1, "mid", E=True)], profile=profile)
    assert len(result.of("code")) == 1
    assert pick(result.of("indication"), "name") == ["A", "C", "E"]


def test_setting_an_input_to_what_it_is_starts_nothing():
    assert play([change(1, "mid", A=False)]).events == []


def test_an_input_that_changes_during_its_code_causes_another():
    result = play([change(1, "mid", A=True), change(1.2, "mid", E=True)])
    assert [steps[8:13] for steps in pick(result.of("code"), "steps")] == ["LSSSS", "LSSSL"]


def test_a_brief_change_is_stored_until_it_has_been_sent():
    busy = change(1, "near", A=True)
    result = play([busy, change(1.5, "far", B=True), change(1.6, "far", B=False)])
    assert pick(result.of("indication", station="far"), "value") == [True, False]


def test_however_often_an_input_changes_the_office_ends_right():
    flurry = [change(1 + n / 100, "far", B=n % 2 == 0) for n in range(41)]
    assert pick(play(flurry).of("indication"), "value") == [True, False, True]


def test_an_interrupted_station_sends_again():
    result = play([change(1, "far", A=True)], [fault("short", 2, 3, mile=1)])
    assert len(result.of("dropout", node="far")) == 1
    assert pick(result.of("indication"), "station", "name") == [("far", "A")]


def test_a_skipped_step_is_short_and_works_nothing():
    network = document([send(1, "near", Y=True), change(20, "near", Z=True)])
    network["lines"]["east"]["stations"]["near"] |= {
        "controls": ["X", None, "Y"],
        "indications": [None, "Z"],
    }
    codes = pick(compose.run(compose.loads(network)).of("code"), "steps")
    assert [steps[8:15] for steps in codes] == ["SSLSSSS", "SSSSSSS", "SLSSSSS"]


def test_the_cut_out_silences_a_busy_station_and_frees_the_line():
    chatter = [change(1 + n / 2, "mid", A=n % 2 == 0) for n in range(120)]
    result = play([*chatter, change(2, "near", B=True)])
    (off_at, _), (on_at, _) = pick(result.of("cutout", station="mid"), "t", "state")
    assert 31 < off_at < 46
    assert on_at == pytest.approx(off_at + 60)
    assert not [t for t in pick(result.of("sending", node="mid"), "t") if off_at <= t < on_at]
    # It ranks below the chatterer, so this is its first chance.
    assert off_at < result.of("indication", station="near")[0]["t"] < off_at + 5
    assert result.of("indication", station="mid")[-1]["value"] is False


def test_a_station_that_sends_under_two_thirds_of_the_time_never_cuts_out():
    result = play([change(1 + n * 5, "mid", A=n % 2 == 0) for n in range(40)])
    assert (len(result.of("code")), result.of("cutout")) == (40, [])
