"""A plant behind a real field unit. The network is the one in the guide."""

import shlex
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

import compose
from codeline.bridges.cmri.bus import Cards
from codeline.gateway.port import POLL_US
from codeline.gateway.standin import StandinAdapter, StandinPort
from compose.conformance.practice.rig import Rig
from compose.live.bridges import Bridges
from compose.live.gateways import Gateway
from compose.loading.loader import read_order
from compose.simulation.drive import work_until
from compose.simulation.run import Run
from protocols.events import Event
from tests.compose.live.mosquitto import MOSQUITTO
from tests.helpers import (
    codeline,
    journaled,
    json_lines,
    needs,
    pick,
    problems,
    status,
    wait_for,
    write,
)
from tests.test_manual import first_block

GUIDE = "guides/real-plant.md"
CONTROLS = ["1NWZ", "1RWZ", "1LGZ", "1RGZ", "MCZ"]
NO_TASKS = SimpleNamespace(start_soon=lambda task: None)  # so that a bridge connects to nothing


def network(*more_bindings):
    written = yaml.safe_load(first_block(GUIDE, "yaml"))
    written["bridges"]["unit"]["bindings"] += more_bindings
    return written


class Bench:
    """A practice unit in emulated time. The test is the board between it and the bridge."""

    def __init__(self):
        self.run = run = Run(compose.loads(network()), 10**10)
        self.rig = Rig(run.network.lines["main"].profile.figures, "field", "234")
        self.port = StandinPort(StandinAdapter(self.rig))
        self.gateway = Gateway(run, "main", self.port)
        self.origin_us, self.records, self.late = self.port.now_us(), [], set()
        run.hub.listeners.append(self.records.append)
        run.roster.build()
        self.bridges = Bridges(run, ExitStack())
        self.bridges.start(NO_TASKS, self.stamp, self.stamp)
        ((self.terminals, _),) = self.bridges._opened
        self.bindings = run.network.bridges["unit"].bindings
        self.gateway.start()
        self.linked = False
        self.link(True)
        self.wait(6)

    def stamp(self):
        return max(self.port.now_us() - self.origin_us, self.run.hub.now_us + 1)

    def link(self, up):
        self.linked = up
        self.terminals.up() if up else self.terminals.down("the broker went away")
        self.wait(1)

    def wait(self, seconds):
        for tick in range(round(seconds * 1e6 / POLL_US)):
            self.port.wait(POLL_US)
            self.gateway.poll()
            while (due_us := self.run.hub.due_us()) <= self.port.now_us() - self.origin_us:
                work_until(self.run, due_us)
                self.gateway.follow()
            if self.linked and tick % 20 == 0:
                self._work_board()

    def _work_board(self):
        for number, binding in enumerate(self.bindings[:5], 1):
            if binding.control not in self.late:
                self.terminals.take({binding: number in self.rig.relays})
        for binding in self.terminals.changes():
            number = int(binding.light.split("-")[1])
            self.rig.move(self.port.now_us(), number, self.terminals.shown(binding))

    def order(self, seconds=0, **written):
        self.run.take_order(self.stamp(), read_order(self.run.network, written))
        self.wait(seconds)

    def send(self, *up, seconds=16):
        self.order(seconds, station="ash-west", send={name: name in up for name in CONTROLS})

    def of(self, event, **fields):
        found = (each for each in self.records if isinstance(each, Event) and each.event == event)
        return [each.fields() for each in found if fields.items() <= each.fields().items()]

    def lit(self, name):
        return pick(self.of("indication", name=name), "value")[-1:] == [True]

    def aspects(self):
        return pick(self.of("aspect", signal="1R"), "aspect")

    def switch_has_moved(self):
        return bool(self.of("input", name="1NWK", value=False))

    def refuse_a_switch(self):
        self.order(1, fault={"kind": "failed_track_circuit", "section": "1T"})
        self.send("1RWZ")
        self.order(12, clear="all")
        assert set(pick(self.of("refused"), "lock")) == {"detector"}
        assert self.lit("1NWK")


@pytest.fixture
def bench():
    return Bench()


def test_a_signal_waits_for_a_switch_relay_that_is_told_of_late(bench):
    bench.late = {"1NWZ", "1RWZ"}
    bench.send("1RWZ", "1RGZ")
    assert bench.rig.relays == {2, 4}
    assert bench.of("route") == []
    bench.late = set()
    bench.wait(25)
    assert bench.lit("1RWK") and bench.lit("1RGK")
    assert pick(bench.of("route"), "state") == ["route"]


def test_a_refused_switch_is_tried_again_by_a_code_and_not_by_a_link_coming_up(bench):
    bench.refuse_a_switch()
    bench.link(False)
    bench.link(True)
    bench.wait(10)
    assert not bench.switch_has_moved()
    bench.send("1RWZ")
    assert bench.switch_has_moved()


def test_a_code_that_moves_no_relay_tries_a_refused_switch_again(bench):
    bench.refuse_a_switch()
    bench.send("1RWZ")
    assert bench.switch_has_moved()


def test_a_code_that_takes_a_refused_switch_away_does_not_throw_it_however_late_its_relays(bench):
    bench.refuse_a_switch()
    bench.late = set(CONTROLS)
    bench.send("1NWZ")
    bench.late = set()
    bench.wait(5)
    assert not bench.switch_has_moved()


def test_a_dead_link_puts_a_signal_to_stop_until_it_is_cleared_afresh(bench):
    bench.send("1NWZ", "1RGZ")
    assert bench.lit("1RGK")
    bench.link(False)
    before = bench.aspects()
    assert before[-1] == "stop"
    bench.link(True)
    bench.send("1NWZ", "1RGZ", "MCZ")
    assert bench.aspects() == before
    assert bench.of("control", name="MCZ", value=True)
    bench.send("1NWZ")
    bench.send("1NWZ", "1RGZ")
    assert bench.aspects()[-1] != "stop"


def test_nothing_is_taken_while_one_relay_is_unheard(bench):
    bench.link(False)
    bench.late = {"1NWZ"}
    bench.link(True)
    bench.send("1RWZ", "1RGZ")
    assert bench.of("control") == bench.of("route") == []


def test_over_cmri_one_inverted_bit_can_be_both_of_a_switchs_relays():
    bindings = [
        {"bit": 1, "plant": "ash.left", "control": "1RWZ", "opposite": "1NWZ", "invert": True},
        {"bit": 1, "plant": "ash.left", "indication": "1RWK", "opposite": "1NWK"},
        {"bit": 2, "plant": "ash.left", "indication": "1RWK", "invert": True},
    ]
    unit = {"kind": "cmri", "port": "unopened", "bindings": bindings}
    run = Run(compose.loads(network() | {"bridges": {"layout": None, "unit": unit}}), 10**10)
    run.roster.build()
    with ExitStack() as stack:
        bridges = Bridges(run, stack)
        bridges.start(NO_TASKS, lambda: run.hub.now_us + 1, lambda: 0)
        cards = Cards(run.network.bridges["unit"], 0, bridges._opened[0][0])
        outputs = []
        for inputs in b"\1\0\0", b"\0\0\0", b"\1\0\0":
            cards.take(inputs)
            work_until(run, run.hub.now_us + 30_000_000)
            outputs.append(cards.give()[0])
    assert outputs == [0b10, 0b01, 0b10]


@pytest.mark.slow
def test_the_dispatcher_takes_a_train_past_it(bench):
    bench.order(dispatcher=True)
    bench.order(train="No 1", run={"from": "west", "to": "east", "kind": "passenger"})
    for _ in range(60):
        if not bench.of("train", state="gone"):
            bench.wait(10)
    assert bench.of("train", state="gone")
    assert pick(bench.of("indication", name="1TK"), "value")[-2:] == [True, False]
    assert bench.of("control", station="ash-west", name="1RGZ", value=True)


@pytest.mark.parametrize(
    ("binding", "said"),
    [
        ({"station": "ash-west", "control": "1RWZ"}, "write 'plant: ash.left, control: 1RWZ'"),
        ({"station": "ash-west", "input": "1TK"}, "write 'plant: ash.left, indication: 1TK'"),
        ({"station": "ash-west", "indication": "1TK"}, "'indication' is a plant's"),
        ({"plant": "ash.left", "input": "1TK"}, "'plant' goes with 'control' or 'indication'"),
        ({"plant": "ash.left", "station": "ash-west", "control": "MCZ"}, "Keep one"),
        ({"plant": "ash.lfet", "control": "MCZ"}, "unknown plant 'ash.lfet'"),
        ({"plant": "ash-west", "control": "MCZ"}, "Its plant is 'ash.left'"),
        ({"plant": "ash.right", "control": "MCZ"}, "no real unit works plant 'ash.right'"),
        ({"plant": "ash.left", "control": "9RWZ"}, "has no control '9RWZ'"),
        ({"plant": "ash.left", "control": "1TK"}, "Write 'indication: 1TK'"),
        ({"plant": "ash.left", "control": "MCZ"}, "'MCZ' is bound twice"),
        ({"plant": "ash.left", "indication": "1TK", "dead": True}, "'dead' is for an input"),
    ],
)
def test_a_bad_binding_is_named_with_its_line(binding, said):
    (problem,) = problems(network({"sensor": "x", **binding}))
    assert said in problem
    assert problem.startswith("net.yaml:")


def test_a_function_that_an_emulated_station_works_cannot_be_bound():
    written = network()
    stations = written["lines"]["main"]["stations"]
    lamps = pick(written["bridges"]["unit"]["bindings"][5:], "indication")
    stations["ash-west"] |= {"controls": CONTROLS[:4], "indications": lamps}
    stations["hut"] = {"address": "auto", "mile": 1, "plant": "ash.left", "controls": ["MCZ"]}
    (problem,) = problems(written)
    assert "'MCZ' belongs to 'hut', which is emulated" in problem


def test_check_lists_the_wiring_and_warns_of_what_is_not_bound():
    written = network()
    del written["bridges"]["unit"]["bindings"][4:6]
    records = json_lines(codeline("check", write(written), "--json").stdout)
    wiring = {each["bound"]: each for each in records if each["event"] == "binding"}
    assert wiring["control 1RGZ of plant ash.left"]["dead"] == {"1RGZ": False}
    assert wiring["control 1RGZ of plant ash.left"]["direction"] == "in"
    assert wiring["indication 1TK of plant ash.left"]["direction"] == "out"
    controls, indications = (each["message"] for each in records if each["event"] == "warning")
    assert ": MCZ." in controls
    assert ": 1NWK." in indications


@pytest.mark.parametrize(
    "options", [["a b"], ["1", "--role", "office"], ["1", "--profile", "genisys"]]
)
def test_a_practice_unit_refuses_a_broker_that_it_cannot_use(options):
    assert "--mqtt" in codeline("unit", "--mqtt", *options, status=2).stderr


@pytest.mark.slow
@needs(MOSQUITTO, "mosquitto")
def test_a_practice_unit_behind_a_gateway_works_a_plant_through_mosquitto(spawn, broker):
    commands = first_block(GUIDE, "sh").replace("1883", str(broker.port)).splitlines()
    unit, up, order = (shlex.split(line, comments=True)[1:] for line in commands)
    written = network()
    written["bridges"]["unit"]["port"] = broker.port
    write(written, up[1])

    def shows(name):
        lamps = dict(pick(journaled("indication"), "name", "value"))
        return lamps.get(name)

    def send_until(condition, *arguments):
        """A stall of a busy computer can spoil a code, which must then be sent again."""
        while not condition():
            unanswered = len(journaled("no_answer"))
            assert unanswered < 5
            codeline(*arguments)
            wait_for(lambda had=unanswered: condition() or len(journaled("no_answer")) > had)

    practice = spawn(*unit)
    wait_for(Path("west.port").exists)
    running = spawn(*up, "--journal", "j", "--no-panel")
    wait_for(lambda: shows("1NWK"))
    send_until(lambda: shows("1RWK"), *order, "1RGZ")
    wait_for(lambda: shows("1RGK"))
    points = {point["bound"]: point["state"] for point in status()[0]["points"]}
    assert points["control 1RWZ of plant ash.left"] == "on"
    assert points["indication 1NWK of plant ash.left"] == "off"

    practice.kill()  # its last will puts the signal to stop
    wait_for(lambda: dict(pick(journaled("aspect"), "signal", "aspect"))["1R"] == "stop")
    running.terminate()
    assert running.wait(30) == 0
    broker.stop()
    assert compose.replay("j").ok
