import pytest

from tests.codeline.faults.scope import Scope
from tests.helpers import change, fault, pick, play, send, standing

FAR_A = [change(1, "far", A=True)]  # SSSSSLLLLSSSSSS and the closing step
SOUND = [100] * 5 + [333] * 4 + [100] * 6


def test_the_relay_delay_adds_nothing_to_a_step():
    assert Scope(FAR_A, []).steps_ms() == SOUND


def test_skew_scales_the_steps_of_its_own_unit_only():
    skew = [fault("skew", station="far", factor=1.2)]
    assert set(Scope(FAR_A, skew).steps_ms()) == {120, 399.6}
    assert set(Scope([change(1, "mid", A=True)], skew).steps_ms()) == {100, 333}


def test_an_office_can_be_skewed():
    lengths = Scope([send(1, "far")], [fault("skew", office="tower", factor=0.9)]).steps_ms()
    assert set(lengths[:15]) == {90, 299.7}


def test_a_sender_too_fast_to_read_its_own_long_steps_drops_out_until_mended():
    result = play([change(1, "near", A=True)], [fault("skew", 0, 10, station="near", factor=0.6)])
    assert set(pick(result.of("dropout"), "step", "reason")) == {(2, "read short")}
    assert result.of("indication")[0]["t"] == pytest.approx(13, abs=1)


def test_drift_grows_steadily_and_then_stays():
    script = [change(at, "far", A=at != 50) for at in (0, 50, 200)]
    steps = Scope(script, [fault("drift", station="far", factor=1.4, over="100 s")]).steps_ms()
    assert steps[::16] == [100, 120, 140]


def test_jitter_gives_each_step_its_own_error_within_the_spread():
    steps = Scope(FAR_A, [fault("jitter", station="far", spread="20 ms")]).steps_ms()
    errors = [got - meant for got, meant in zip(steps, SOUND, strict=True)]
    assert len(set(errors)) == 15
    assert -20 <= min(errors) < -5 < 5 < max(errors) <= 20


@pytest.mark.parametrize("step", [3, 4])
@pytest.mark.parametrize(("kind", "length"), [("stretched_step", 160), ("shortened_step", 40)])
def test_one_step_is_stretched_or_shortened(kind, length, step):
    steps = Scope(FAR_A, [fault(kind, station="far", step=step, by="60 ms")]).steps_ms()
    assert steps == [length if n == step else ms for n, ms in enumerate(SOUND, 1)]


def test_a_sender_sees_its_own_step_stretched_to_a_long_one_and_sends_again():
    result = play(FAR_A, [fault("stretched_step", station="far", code=1, step=11, by="200 ms")])
    assert pick(result.of("dropout"), "step", "reason") == [(11, "read long")]
    assert standing(result, "indication") == {("far", "A")}


@pytest.mark.parametrize(
    ("factor", "works"), [(0.45, False), (0.46, True), (1.51, True), (1.52, False)]
)
def test_a_timing_relay_works_while_it_falls_between_short_and_long(factor, works):
    slow = fault("timing_relay", 0, 4, station="mid", factor=factor)
    assert bool(play([send(1, "mid", A=True)], [slow]).of("received")) == works
