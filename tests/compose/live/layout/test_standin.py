"""The stand-in on its own: it is independent, and each of its checks can fail."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.compose.live.layout.standin.layout import (
    COLLISION,
    OPPOSING,
    RUN_THROUGH,
    UNDER_A_TRAIN,
    Layout,
)
from tests.compose.live.layout.standin.track import LEFT, RIGHT

PACKAGES = {"protocols", "codeline", "field", "office", "compose", "tests"}


def run(layout, seconds):
    for _ in range(seconds * 2):
        layout.advance(layout.now + 0.5)


def occupied(layout):
    return {block for block, on in layout.detectors().items() if on}


def test_it_imports_nothing_of_ours():
    here = Path(__file__).parent
    modules = ", ".join(f"standin.{path.stem}" for path in here.glob("standin/*.py"))
    program = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=here, text=True).split()
    assert "standin.wiring" in loaded
    assert not PACKAGES & {name.partition(".")[0] for name in loaded}


@pytest.mark.parametrize(("reverse", "blocks"), [(False, {"3MT"}), (True, set())])
def test_a_train_waits_for_its_signal_and_goes_where_the_turnout_leads(reverse, blocks):
    layout = Layout()
    layout.place("No 1", "3.toe", RIGHT)
    layout.throw("3", reverse)
    run(layout, 30)
    assert occupied(layout) == {"B1"}
    layout.show({"3R": True})
    run(layout, 8)
    assert {"B1", "3T"} <= occupied(layout)
    run(layout, 120)
    assert occupied(layout) == blocks
    assert not layout.mishaps


def test_it_notes_a_turnout_that_moves_under_a_train():
    layout = Layout()
    layout.place("cars", "3.main", RIGHT, speed=0)
    layout.throw("3", True)
    layout.throw("5", True)
    run(layout, 1)
    assert list(layout.mishaps) == [(UNDER_A_TRAIN, "3")]


@pytest.mark.parametrize(
    ("signals", "reversed_turnouts", "opposing"),
    [
        ("5RA 7LA", "", True),
        ("3R 3LA", "", True),
        ("3R 5L", "", True),
        ("3R 5L", "3 5", True),
        ("3R 5L", "5", False),
        ("3LA 5RA", "", False),
        ("3R 5RA 7R", "", False),
    ],
)
def test_it_notes_opposing_signals_by_how_the_turnouts_lie(signals, reversed_turnouts, opposing):
    layout = Layout(reversed_turnouts.split())
    layout.show(dict.fromkeys(signals.split(), True))
    assert [what for what, _ in layout.mishaps] == [OPPOSING] * opposing


def test_it_notes_a_collision():
    layout = Layout()
    layout.place("No 1", "3.toe", RIGHT)
    layout.place("No 2", "5.main", RIGHT)
    layout.show({"3R": True})
    run(layout, 70)
    assert list(layout.mishaps) == [(COLLISION, "No 1 and No 2")]


def test_it_notes_a_train_that_trails_through_a_turnout():
    layout = Layout()
    layout.place("No 2", "3.side", LEFT)
    layout.show({"3LB": True})
    run(layout, 20)
    assert list(layout.mishaps) == [(RUN_THROUGH, "3")]
