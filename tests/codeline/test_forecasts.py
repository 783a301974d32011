"""Answers that are taken from a host's forecasts change no history."""

import pytest

import compose
from codeline.hosts.host import Host
from codeline.hosts.state import HostState
from compose.simulation.nodes import build_node
from compose.simulation.run import Run
from protocols.envelope import Answers, Assign, BadMessage, Round, check_answers, pack, unpack
from protocols.messages import NEVER, Contact, Doze
from tests.helpers import PROFILES, document, fault, send
from tests.structures import random_profile

FAULTS = [
    fault("swinging_short", 20, 35, mile=3),
    fault("swinging_open", 45, 60, mile=3),
    fault("sluggish_relay", 65, 80, station="mid", pick_up="90 ms", drop_away="30 ms"),
    fault("power_loss", 86, 89.5, station="far"),
    fault("timing_relay", 95, 110, station="near", factor=0.4),
    fault("timing_relay", 115, 125, office="tower", factor=1.6),
]
HASTY = {"like": "uss-506", "no_answer": "200 ms"}  # the office's own timer runs out within codes


def history(network, forecasts):
    """Each unit has a host, which is reached through the bytes. Also gives how many were asked."""
    run = Run(network, 130_000_000)
    hub, records, asked = run.hub, [], 0
    hub.listeners.append(records.append)
    ends = [
        (HostState("", {node: spec}, False, None), Host(build_node))
        for node, spec in enumerate(hub.specs)
    ]
    for state, host in ends:
        host.answer(Assign(state.specs))
    while not run.is_over(now_us := run.next_us()):
        answers = {}
        for node, stimuli in hub.begin(now_us).items():
            state, host = ends[node]
            if foreseen := state.foreseen(now_us, {node: stimuli}):
                answers |= foreseen
                continue
            asked += 1
            reply = unpack(pack(host.answer(unpack(pack(state.ask(now_us, {node: stimuli}))))))
            state.take(reply if forecasts else Answers(reply.nodes))
            answers |= reply.nodes
        hub.finish(answers)
    return records, asked


def busy(profile, faults=FAULTS):
    script = [send(at, "far", A=at % 2 == 1) for at in range(3, 120, 17)]
    traffic = {"every": "4.3 s"}
    if isinstance(profile, int):
        network = document(script, faults, traffic=traffic)
        line = network["lines"]["east"]
        line["profile"] = random_profile(profile)
        for station in line["stations"].values():
            station.update(address="auto", controls=["A", "B", "C"], indications=["A", "B", "C"])
        return compose.loads(network)
    return compose.loads(document(script, faults, profile, traffic=traffic))


@pytest.mark.parametrize("profile", [*PROFILES, HASTY, *range(6)], ids=str)
def test_the_history_is_the_same_with_fewer_messages(profile):
    network = busy(profile)
    (foreseen, fewer), (asked, more) = history(network, True), history(network, False)
    assert foreseen == asked
    assert fewer < more


def test_most_steps_on_a_healthy_line_need_no_message():
    network = busy("uss-506", faults=())
    assert history(network, True)[1] < history(network, False)[1] / 3


@pytest.mark.parametrize(
    "forecasts",
    [
        {0: 5},
        {0: [(0, 0, (), ())]},
        {0: [(0, "soon", (), (), 5)]},
        {0: [(0, 0, (), (), -1)]},
        {0: [(0, 0, (), (Doze(),), 5)]},
        {1: [(0, 0, (), (Contact(True),), 5)]},
    ],
)
def test_a_forecast_that_the_hub_could_not_use_is_refused(forecasts):
    specs = dict(enumerate(Run(busy("uss-506"), 1).hub.specs))
    answers = unpack(pack(Answers({0: ((), NEVER)}, forecasts)))
    with pytest.raises(BadMessage, match="forecast"):
        check_answers(answers, Round(0, {0: ()}), specs)
