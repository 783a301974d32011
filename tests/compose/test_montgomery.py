"""Montgomery-Mobile's counts, and the start of its day. The whole day is a benchmark."""

from collections import Counter

import pytest

import compose
from compose.views.inventory import inventory_as_json
from tests.helpers import codeline


@pytest.fixture(scope="module")
def network():
    return compose.load("montgomery-mobile")


def test_it_has_the_articles_levers(network):
    levers = {
        it["office"]: (len(it["signal_levers"]), len(it["switch_levers"]))
        for it in inventory_as_json(network)
        if it["event"] == "office"
    }
    assert levers == {"georgiana": (47, 34), "mobile": (22, 16), "flomaton": (4, 4)}


def test_it_has_the_articles_switches_and_bridges(network):
    plan = network.circuits.layout.track.plan
    kinds = Counter((it.kind, it.dual_control, bool(it.lock)) for it in plan.switches)
    assert kinds == {
        ("power", True, False): 50,
        ("power", False, False): 4,  # at Flomaton
        ("spring", False, False): 18,
        ("hand", False, True): 45,
    }
    assert sum(it.lock is not None and it.name.endswith("L") for it in plan.switches) == 12
    assert sum(name.endswith(".lap") for name in network.circuits.plants) == 7
    assert sum((it.mph, it.feet) == (15, 1320) for it in plan.pieces) == 5


def test_it_has_the_articles_trains(network):
    names = Counter(name.split()[0] for name in network.railway.timetable)
    assert names == {"passenger": 14 + 4, "freight": 8, "local": 2, "extra": 22}


@pytest.mark.slow
def test_every_line_works_dry_and_wet():
    assert "warning" not in codeline("check", "montgomery-mobile").stdout


def test_the_dispatcher_has_every_train_under_way(network):
    result = compose.run(network, until="15 min")
    assert result.ok
    started = {"passenger 1", "passenger 2", "extra 11 north"}
    assert {it["train"] for it in result.of("train", state="passed")} == started
    assert {it["train"] for it in result.of("line_up")} == started
