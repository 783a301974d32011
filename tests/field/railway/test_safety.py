"""A few of the runs that tests/bench/safety.py makes a thousand of."""

from collections import Counter

import pytest

import compose
from tests.field.railway.abuse import GROUNDS, abused, tally, trial


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.slow
def test_no_code_line_fault_and_no_lever_move_is_unsafe(ground):
    total = Counter()
    for seed in range(8):
        total.update(tally(trial(ground, seed)))
    assert total["violations"] == 0
    assert total["counted"] >= 4 and total["trains"] and total["refusals"]
    assert (total["wrong_codes"] and total["restarts"]) or ground == "direct"


def test_separate_processes_give_the_same_history():
    """Each process hashes strings its own way, so this also finds a set that reaches the log."""
    one, many = (trial("wilders", 1, single_process=it) for it in (True, False))
    assert tally(one)["counted"] and one.events == many.events


def test_once_the_meddling_stops_the_run_comes_to_rest():
    network = abused("direct", 1)
    meddling = network.railway.meddling.model_copy(update={"to_us": 600_000_000})
    railway = network.railway.model_copy(update={"meddling": meddling})
    assert compose.run(network.model_copy(update={"railway": railway})).summary["ended"] == "rest"
    with pytest.raises(compose.Unusable, match="never comes to rest"):
        compose.run(network)
