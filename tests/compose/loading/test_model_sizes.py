"""Scales, time elements and joined ends, as a file gives them."""

import pytest

import compose
from compose.loading.inspection.cautions import warnings
from compose.model.railway.entries import Trip
from compose.model.railway.plan import schedule

FILE = """\
version: 1
railway:
  scale: HO
  time_elements: 10 s
  track:
    - {from: west, to: ash.left, length: 48 in, section: WT}
    - {layout: siding, name: ash, left: 1, right: 3, length: 6 ft}
    - {layout: spur, from: ash.right, to: mill, number: 9}
    - {from: mill, to: east, length: 150 cm, section: ET}
  ends: {west: east}
  timetable:
    a: {at: 0 s, from: west, to: east}
    b: {at: 0 s, from: east, to: west, kind: passenger}
"""


def load(old="", new=""):
    assert old in FILE
    return compose.loads(FILE.replace(old, new))


def plan_of(network):
    return network.circuits.layout.track.plan


def feet(network, left):
    return next(piece.feet for piece in plan_of(network).pieces if piece.left == left)


@pytest.mark.parametrize(
    ("scale", "ratio"), [("HO", 87.1), ("h0", 87.1), ("N", 160), ("1:87", 87), ("1/43.5", 43.5)]
)
def test_given_lengths_are_as_built_and_a_layouts_own_are_a_fifth_of_full_size(scale, ratio):
    network = load("scale: HO", f"scale: {scale}")
    assert (feet(network, "west"), feet(network, "1.main")) == pytest.approx((4 * ratio, 6 * ratio))
    assert feet(network, "ash.left") == pytest.approx(20, rel=1e-3)
    assert feet(load(", length: 6 ft"), "1.main") == pytest.approx(1000, rel=1e-3)


def test_the_scale_of_an_including_file_reaches_the_layouts_of_another(tmp_path):
    (tmp_path / "plan.yaml").write_text(FILE.replace("  scale: HO\n", ""))
    (tmp_path / "top.yaml").write_text("version: 1\ninclude: plan.yaml\nrailway: {scale: HO}\n")
    assert compose.load(tmp_path / "top.yaml").railway == load().railway


@pytest.mark.parametrize(
    "layout",
    [
        "lap-siding, main: 5, sidings: 7, upper_section: UT, lower_section: LT",
        "tandem-sidings, upper: 5, lower: 7, upper_section: UT, lower_section: LT",
    ],
)
def test_each_of_a_pair_of_sidings_can_have_a_detector(layout):
    network = load("layout: siding", f"layout: {layout}")
    assert {"UT", "LT"} <= set(network.circuits.blocks) and not list(warnings(network))


@pytest.mark.parametrize(("real", "stay_us"), [(None, 0), (True, None)])
def test_only_an_emulated_train_is_taken_off_at_the_join(real, stay_us):
    network, trip = load(), Trip.model_validate({"from": "east", "to": "west", "real": real})
    train = schedule("a", trip, network.railway, network.circuits.layout.track)
    assert (train.way, train.joins, train.stay_us) == ("left", 1, stay_us)


def test_time_elements_are_shortened_and_the_pick_up_is_not():
    plan = plan_of(load())
    assert {signal.release_us for signal in plan.signals} == {10_000_000}
    assert [it.lock.time_us for it in plan.switches if it.lock] == [10_000_000]
    assert plan.pick_up_us == 5_000_000
    assert plan_of(load("10 s", "1 h")).signals[0].release_us == 180_000_000
    assert plan_of(load("time_elements: 10 s", "pick_up: 2 s")).pick_up_us == 2_000_000


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("length: 6 ft", "length: 3 ft", "3.4 ft (1.05 m) long, and no siding holds more than 33"),
        ("48 in", "1 mi", "'west' to 'ash.left' is 5,280 ft long. With 'scale', give lengths as"),
        ("10 s", "3 s", "frees its route 3 s after"),
        ("scale: HO", "scale: 1:8", "on the oval its head would reach"),
    ],
)
def test_check_warns_of_what_will_not_work(old, new, words):
    assert not list(warnings(load()))
    assert words in "\n".join(warnings(load(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("scale: HO", "scale: HP", 3, "'HP' is not a scale"),
        ("scale: HO", "scale: 1:0", 3, "out of range"),
        ("48 in", "1 mm", 6, "Give at least 0.138 in (0.35 cm)"),
        ("west: east", "west: opne, east: open", 10, "Did you mean 'open'?"),
        ("west: east", "west: mill", 10, "the track goes on past 'mill'"),
        ("west: east", "east: 9.end", 10, "on the same side"),
        ("west: east", "west: west", 10, "on the same side"),
        ("west: east", "west: east, east: buffer", 10, "'east' has a buffer"),
        ("west: east", "west: east, 9.end: west", 10, "joined to another end too"),
        ("from: west, to: east", "from: WTT, to: east", 12, "or section 'WTT'. Did you mean 'WT'?"),
        ("from: west, to: east", "from: mill, to: mill", 12, "Add 'way: left'"),
        ("from: west, to: east", "from: 9.spur, to: 9.end, laps: 2", 12, "no oval to go round"),
        ("from: west, to: east", "from: west, to: 9.end, way: left", 12, "going left"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, line, words):
    with pytest.raises(compose.Unusable) as refusal:
        load(old, new)
    assert words in str(refusal.value) and f":{line}:" in str(refusal.value)


ONE_PLANT = """\
version: 1
railway:
  scale: HO
  track:
    - {from: west, to: gate.left, length: 4 ft, section: WT}
    - {layout: holding-signals, name: gate, lever: 2}
    - {from: gate.right, to: east, length: 8 ft, section: ET}
  ends: {west: east}
  dispatcher: true
  signals: %s
  kinds: {local: {length: %s in, speed: 25 mph, acceleration: 1 mph/s, braking: 4 mph/s, class: 2}}
  timetable: {a: {at: 0 s, from: west, to: east, kind: local}}
direct: {gate: {office: tower, plant: gate}}
"""
DIVIDED = "{5R: {at: west}, 5L: {at: west}}"


@pytest.mark.parametrize(
    ("signals", "inches", "words"),
    [
        ("{}", 20, "the block beyond signal 2R runs round the oval and back to it"),
        (DIVIDED, 46, None),
        (DIVIDED, 47, "holds the signal at stop. There is room for 3.9 ft"),
    ],
)
def test_check_warns_of_an_oval_exactly_when_a_train_holds_its_own_signal(signals, inches, words):
    network = compose.loads(ONE_PLANT % (signals, inches))
    found = "\n".join(warnings(network))
    assert words in found if words else not found
    assert bool(compose.run(network).summary["stranded"]) == bool(words)
