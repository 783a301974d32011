"""A real unit's place on a line, with a stand-in behind a batching cable, in emulated time."""

import random
from itertools import pairwise

import pytest

import compose
from codeline.gateway.port import POLL_US, STALLED
from codeline.gateway.standin import StandinAdapter, StandinPort
from codeline.records import Contacts
from compose.conformance.practice.unit import PracticeUnit
from compose.live.gateways import Gateway
from compose.simulation import journaling
from compose.simulation.nodes import build_node
from compose.simulation.run import Run
from protocols.adapter import WRAP
from protocols.events import Event
from protocols.messages import Condition, Send, SetInputs
from tests.codeline.gateway.test_port import stalling
from tests.helpers import (
    FUNCTIONS,
    PROFILES,
    change,
    codeline,
    document,
    fault,
    journaled,
    json_lines,
    pick,
    problems,
    send,
    wait_for,
    write,
)

PORT = {"port": "stand-in"}
# In the order in which they win the line.
RANKED = {"grs-k": [20, 22, 28, 5, 54, 40]} | dict.fromkeys(
    ["uss-506", "uss-504b"], (357, 368, 578, 457, 235, 246)
)


class Bench:
    def __init__(self, written, skew=1.0, seconds=60, cable=StandinPort):
        self.run = Run(compose.loads(written), seconds * 10**6)
        ((line, real),) = self.run.network.gateways.items()
        spec = next(it for it in self.run.hub.units if (it.role, it.name) == real[:2])
        self.unit = PracticeUnit(build_node(spec), 5000)
        self.unit.at(0, Condition(skew=skew))
        adapter = StandinAdapter(self.unit, drift=0.004, first_stamp=WRAP - 20_000_000)
        self.port = cable(adapter, batch_us=16_000)
        self.gateway = Gateway(self.run, line, self.port)
        self.origin_us = self.port.now_us()
        self.records = []
        self.run.hub.listeners.append(self.records.append)

    def at(self, seconds, stimulus):
        self.unit.at(self.origin_us + round(seconds * 1e6), stimulus)

    def go(self, stall=None, journal=None):
        run, hub, port = self.run, self.run.hub, self.port
        nodes = [build_node(unit) for unit in hub.specs]
        self.gateway.start()
        with journaling.journaled(run, journal):
            while not run.ended:
                now_us = port.now_us() - self.origin_us
                port.wait(stall[1] if stall and 0 <= now_us - stall[0] < POLL_US else POLL_US)
                self.gateway.poll()
                while (now_us := run.next_us()) <= port.now_us() - self.origin_us:
                    if run.is_over(now_us):
                        break
                    calls = hub.begin(now_us)
                    hub.finish({node: nodes[node].step(now_us, calls[node]) for node in calls})
                    self.gateway.follow()
        return self

    def of(self, event):
        """Of the emulated units and of the real one."""
        ours = [it.fields() for it in self.records if isinstance(it, Event) and it.event == event]
        return ours + [it.fields() for it in self.unit.reports if it.event == event]


def six_stations(profile, script):
    stations = {
        f"s{n}": {
            "address": address,
            "mile": n + 1,
            "controls": FUNCTIONS,
            "indications": FUNCTIONS,
        }
        for n, address in enumerate(RANKED[profile])
    }
    stations["s2"]["gateway"] = PORT
    return document(script, profile=profile, stations=stations)


@pytest.mark.parametrize(("profile", "skew"), list(zip(PROFILES, [0.8, 1.0, 1.2], strict=True)))
def test_a_real_unit_takes_its_true_turn_among_five_emulated_ones(profile, skew):
    script = [change(1, f"s{n}", A=True) for n in (0, 1, 3, 4, 5)]
    bench = Bench(six_stations(profile, script), skew, seconds=36)
    bench.at(1.03, SetInputs({"A": True}))
    bench.go()
    assert pick(bench.of("code"), "station") == [f"s{n}" for n in range(6)]
    assert bench.of("rejected") == bench.of("overrun") == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_whenever_it_starts_beside_another_both_get_through(seed):
    rng, times = random.Random(seed), range(1, 60, 10)
    script = [change(at, rng.choice(["s0", "s4"]), **{"ABCDEA"[at // 10]: at < 50}) for at in times]
    script += [send(61, "s2", B=True)]
    bench = Bench(six_stations("uss-506", script), rng.uniform(0.8, 1.2), seconds=75)
    for n, at in enumerate([*times, 61]):
        # From well before the other's first edge, to the moment that its echo arrives.
        bench.at(at + rng.uniform(-0.04, 0.04), SetInputs({"A": n % 2 == 0}))
    bench.go()
    assert bench.of("rejected") == bench.of("overrun") == bench.of("no_answer") == []
    changes = [
        sorted(pick(bench.of(it), "station", "name", "value")) for it in ("input", "indication")
    ]
    assert changes[0] == changes[1]
    assert pick(bench.of("control"), "station", "name") == [("s2", "B")]


def test_its_steps_are_measured_and_its_journal_replays_without_it(tmp_path):
    bench = Bench(six_stations("uss-506", []), skew=1.1, seconds=25)
    bench.at(18, SetInputs({"B": True}))
    edges = [it.at_us for it in bench.go(journal=tmp_path / "j").records if type(it) is Contacts]
    (code,) = pick(bench.of("code"), "steps")
    meant = [{"S": 110_000, "L": 366_300}[step] for step in code[:-1]]
    assert [b - a for a, b in pairwise(edges)] == pytest.approx(meant, abs=500)
    again = compose.replay("j")
    assert again.ok
    assert pick(again.of("indication"), "station", "name") == [("s2", "B")]


def test_a_real_office_works_emulated_stations_and_beats_them_to_the_line():
    bench = Bench(document([change(1, "far", C=True)], gateway=PORT), seconds=15)
    bench.at(1.02, Send("mid", {"A": True}))
    bench.go()
    assert pick(bench.of("control"), "station", "name") == [("mid", "A")]
    assert pick(bench.of("dropout"), "node", "step")[0] == ("far", 1)
    assert pick(bench.of("indication"), "station", "name") == [("far", "C")] * 2  # ours, and its
    assert bench.of("rejected") == bench.of("no_answer") == []


def test_an_open_in_the_emulated_line_cuts_the_real_unit_off_until_it_is_mended():
    written = six_stations("uss-506", []) | {"faults": [fault("open", 1, 8, mile=2.5)]}
    bench = Bench(written, seconds=14)
    bench.at(2, SetInputs({"A": True}))
    bench.go()
    (arrival,) = (it for it in bench.records if isinstance(it, Event) and it.event == "code")
    assert arrival.at_us > 8e6
    assert pick(bench.of("rejected"), "node") == ["s3", "s4", "s5", "s2"]


def test_a_stall_of_the_computer_is_journaled_as_an_overrun():
    bench = Bench(six_stations("uss-506", [send(1, "s2")]), seconds=5).go(
        stall=(1_300_000, 150_000)
    )
    assert "an edge reached the adapter late" in pick(bench.of("overrun"), "reason")


def test_a_stalled_port_spoils_one_code_and_the_link_stays_up():
    written = six_stations("uss-506", [send(1, "s2", A=True), send(12, "s2", A=True)])
    bench = Bench(written, seconds=25, cable=stalling(3, 3.6)).go()
    assert STALLED in pick(bench.of("overrun"), "reason")
    assert pick(bench.of("link"), "state") == ["up"]
    assert pick(bench.of("no_answer"), "station") == ["s2"]
    assert pick(bench.of("control"), "station", "name") == [("s2", "A")]


def with_real(**keys):
    written = document(keys.pop("script", ()), keys.pop("faults", ()), **keys)
    written["lines"]["east"]["stations"]["mid"]["gateway"] = PORT
    return written


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (with_real(script=[change(1, "mid", A=True)]), "'mid' is a real unit, which 'set' cannot"),
        (with_real(faults=[fault("dead_unit", station="mid")]), "cannot be given a fault"),
        (with_real(gateway=PORT), "a second gateway"),
        (document([send(1, "mid")], gateway=PORT), "'tower' is a real unit, which 'send' cannot"),
        (document(gateway={**PORT, "round_trip": "0.1 s"}), "well under 100 ms"),
        (document(gateway={"prot": "x"}), "Did you mean 'port'?"),
    ],
)
def test_what_a_real_unit_cannot_do_is_refused(written, words):
    (problem,) = problems(written)
    assert words in problem


def test_the_office_can_be_written_as_a_gateway_in_place():
    line = compose.loads(document(office={"name": "kouts", "gateway": PORT})).lines["east"]
    assert (line.office, line.gateway.port) == ("kouts", "stand-in")


@pytest.mark.slow
def test_only_up_at_true_speed_can_have_a_real_unit_and_a_missing_port_leaves_no_journal(tmp_path):
    write(with_real())
    assert "Use `codeline up`" in codeline("run", "net.yaml", status=2).stderr
    assert "Leave out --speed" in codeline("up", "net.yaml", "--speed", 2, status=2).stderr
    assert "no such port" in codeline("up", "net.yaml", "--journal", "j", status=2).stderr
    assert not (tmp_path / "j").exists()


@pytest.mark.slow
def test_over_a_pty_the_link_comes_back_after_an_unplug_and_the_run_replays(spawn):
    def plug_in():
        unit = spawn("unit", "--address", 357, "--link", PORT["port"], "--every", "4s", "--json")
        unit.stdout.readline()
        return unit

    unit = plug_in()
    up = spawn("up", write(with_real()), "--journal", "j")
    wait_for(lambda: journaled("link"))
    unit.kill()
    wait_for(lambda: journaled("link")[-1]["state"] == "down")
    assert not json_lines(codeline("ps", "--json").stdout)[0]["links"]["east"]["up"]
    heard = len(journaled("indication"))
    plug_in()
    wait_for(lambda: len(journaled("indication")) > heard)
    up.terminate()
    assert up.wait(30) == 0
    assert compose.replay("j").ok
