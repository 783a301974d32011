"""What a long run keeps is bounded. tests/bench/month.py measures whole processes."""

import base64
import gc
from collections import Counter
from types import FunctionType, ModuleType

import pytest

import compose
from codeline.records import Outside
from compose.analysis import railway
from compose.cli.panel.describe import setting_of
from compose.cli.panel.documents import SpeechLog
from office.panel.picture import Picture
from tests.helpers import document

TRACK = [{"from": "west", "to": "east", "length": "1 mi", "section": "T"}]
PLAIN = {"version": 1, "railway": {"track": TRACK, "ends": {"west": "open", "east": "open"}}}
TRIP = {"kind": "passenger", "from": "west", "to": "east"}


def reachable(*roots):
    """The objects that these hold, but not through a module, a class or a function's globals."""
    found, unseen = {}, list(roots)
    while unseen:
        each = unseen.pop()
        if id(each) not in found and not isinstance(each, type | ModuleType):
            found[id(each)] = each
            if isinstance(each, FunctionType):
                unseen += each.__closure__ or ()
            else:
                unseen += gc.get_referents(each)
                unseen += each if isinstance(each, dict) else ()  # it may not give keys of text
    return list(found.values())


def simulation(network):

    sim = compose.Simulation(compose.loads(network))
    return sim, sim._run


def run_trains(sim, numbers):
    for number in numbers:
        sim.order({"train": f"extra {number}", "run": TRIP})
        sim.run_until(sim.now + 1)
        sim.order({"train": f"extra {number}", "go": "east"})
        sim.order({"train": f"extra {number}", "flag": True})  # it is refused, as it is moving
        assert sim.run_until(sim.now + 3600, event="train", state="gone")


def test_nothing_keeps_the_name_of_a_train_that_left_long_ago(monkeypatch):
    monkeypatch.setattr(railway, "MOST_GONE_KEPT", 3)
    script = [{"at": "1000 h", "train": "extra 1", "expect": {"arrived": True}}]
    first = {"at": "0 s", "train": "extra 1", "run": TRIP}
    sim, run = simulation(PLAIN | {"script": [first, *script]})
    picture = Picture(setting_of(run.network, "live"))
    sim.run_until("1 h")
    run.hub.listeners.append(lambda record: picture.take([record]))
    run_trains(sim, range(2, 60))
    picture.at(run.hub.now_us)
    held = reachable(run.summary, run.roster.steps, picture)
    names = {each for each in held if isinstance(each, str) and each.startswith("extra ")}
    assert {"extra 1", "extra 59"} <= names
    assert not names & {f"extra {number}" for number in range(2, 30)}
    assert sim.facts(train="extra 1") == sim.facts(train="extra 59") == {"arrived"}


@pytest.mark.parametrize("placing", [{}, {"probability": 0.5}])
def test_faults_that_have_been_cleared_are_let_go_and_their_names_are_not_reused(placing):
    sim, run = simulation(document())
    for _ in range(20):
        sim.order({"fault": {"kind": "open", "line": "east", "mile": 3, **placing}})
        sim.run_until(sim.now + 1)
        (name,) = {armed.name for armed in run.faults.called("all")}
        sim.order({"clear": "all"})
        sim.run_until(sim.now + 1)
    assert name == "open-20"
    assert Counter(type(each).__name__ for each in reachable(run.faults))["Armed"] == 1


def test_a_run_that_is_up_keeps_only_the_latest_speech_of_each_telephone():
    speeches = SpeechLog(compose.loads(document()), only_latest=True)
    for at_us in range(1, 50):
        say = {"name": "words", "pcm": base64.b64encode(bytes([at_us]) * 100).decode()}
        speeches.take([Outside(at_us, {"phone": ("desk", "booth")[at_us % 2], "say": say})])
    assert speeches.last("desk", 50).endswith(bytes([48]) * 100)
    assert speeches.last("booth", 50).endswith(bytes([49]) * 100)
    assert Counter(type(each).__name__ for each in reachable(speeches))["Speech"] == 2
