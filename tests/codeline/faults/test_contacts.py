import pytest

from tests.codeline.faults.scope import FAR, MID, NEAR, Scope, heard
from tests.helpers import change, fault, pick, play, send

FAR_A = [change(1, "far", A=True)]
SOUND = [100] * 5 + [333] * 4 + [100] * 6


@pytest.mark.parametrize(("step", "reason"), [(3, "line stayed on"), (4, "line stayed off")])
def test_a_contact_that_drops_a_step_stalls_the_code_and_it_is_sent_again(step, reason):
    result = play(FAR_A, [fault("dropped_step", station="far", code=1, step=step)])
    assert pick(result.of("rejected", node="tower"), "reason") == [reason]
    assert (len(result.of("sending")), heard(result)) == (2, {"far"})


def test_a_relay_that_drops_a_step_runs_three_together_for_that_unit_alone():
    scope = Scope(FAR_A, [fault("dropped_step", station="mid", part="relay", step=3)])
    assert scope.steps_ms(MID) == [100, 300, *SOUND[4:]]
    assert scope.steps_ms(NEAR) == SOUND


def test_a_split_at_a_relay_makes_three_steps_of_one():
    scope = Scope(FAR_A, [fault("split_step", office="tower", part="relay", code=1, step=7)])
    assert scope.steps_ms()[6:9] == [40, 20, 273]
    assert scope.steps_ms(FAR) == SOUND
    assert pick(scope.result.of("rejected"), "reason") == ["invalid station call"]


def test_a_split_at_the_contact_ends_the_step_for_its_sender_too():
    scope = Scope(FAR_A, [fault("split_step", station="far", code=1, step=7)])
    assert scope.steps_ms()[6] == 40
    assert pick(scope.result.of("dropout"), "step", "reason") == [(7, "read short")]


def test_bounce_briefer_than_the_relays_only_delays_each_edge():
    scope = Scope(FAR_A, [fault("bounce", station="far", gap="2 ms", times=3)])
    assert scope.steps_ms() == [ms + 12 for ms in SOUND]


def test_bounce_that_the_relays_can_follow_spoils_the_code():
    scope = Scope(FAR_A, [fault("bounce", 0, 5, station="far", gap="8 ms")])
    assert scope.steps_ms()[0] == 8
    assert heard(scope.result, before=5) == set()


def test_a_sluggish_relay_lengthens_odd_steps_and_shortens_even_ones():
    slow = fault("sluggish_relay", station="mid", pick_up="40 ms", drop_away="10 ms")
    scope = Scope(FAR_A, [slow])
    assert scope.steps_ms(MID) == [ms + (30 if n % 2 else -30) for n, ms in enumerate(SOUND, 1)]
    assert scope.steps_ms(NEAR) == SOUND


def test_a_relay_slower_than_a_short_step_never_sees_it():
    slow = fault("sluggish_relay", station="mid", drop_away="150 ms")
    assert len(Scope(FAR_A, [slow]).edges_ms(MID)) == 4


@pytest.mark.parametrize("unit", [{"station": "mid"}, {"office": "tower"}])
def test_a_stuck_contact_holds_the_whole_line_off(unit):
    scope = Scope(
        [change(3, "near", A=True), send(3, "far")], [fault("stuck_shunt", 2, 20, **unit)]
    )
    assert {tuple(scope.edges_ms(each)[:2]) for each in range(4)} == {(2005, 20005)}
    assert heard(scope.result) == {"near"}
